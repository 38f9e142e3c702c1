"""JJG 99-1990, appendix 2: the volume of a solid weight by hydrostatic weighing."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction

from masslab.calc.comparison import Comparison, Process, sensitivity_term, small_weights_term, standard_terms
from masslab.calc.evaluation.budget import Budget, Term, known_sum
from masslab.calc.evaluation.procedure import COMMON
from masslab.calc.evaluation.result import step, within
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Number, Quantity, Schema, under
from masslab.calc.forms.quantities import DENSITY, TEMPERATURE, TEMPERATURE_CHANGE
from masslab.calc.forms.rounding import exact, fixed, places_for, plain
from masslab.calc.forms.words import InputError, symbols, tr
from masslab.calc.formulas.air import water_density_g_cm3
from masslab.calc.parts import balance, beam, conditions, judging, outcome, room, weights
from masslab.calc.parts.beam import bracket
from masslab.calc.parts.beam_weighing import BeamResult
from masslab.calc.rules.materials import MATERIALS, RHO_C

EXPANSION = Number(tr("Volume expansion β, 1/K"), low="0", high="0.0002")
SCHEMA: Schema = {
    **COMMON,
    **judging.SCHEMA,
    **outcome.STYLE,
    **beam.SCHEMA,
    **room.SCHEMA,
    **balance.SCHEMA,
    "job": outcome.SCHEMA["job"],
    **under("test.*", {key: weights.STANDARD[key] for key in ("id", "nominal", "material", "correction")}),
    "test.*.expansion": EXPANSION,
    "counterpoise": Quantity(tr("Standards added, in all"), unit="g", positive=True),
    **under("standard.*", weights.STANDARD),
    "water.temperature": Quantity(tr("Water temperature"), TEMPERATURE, "°C", low="0 °C", high="40 °C"),
    "water.u_temperature": Quantity(tr("u of water temperature"), TEMPERATURE_CHANGE, "K", low="0 K"),
    "water.density": Quantity(tr("Water density"), DENSITY, "g/cm3", low="0.6 g/cm3", high="2 g/cm3"),
    "water.u_density": Quantity(tr("u of water density"), DENSITY, "g/cm3", low="0 g/cm3"),
}
_CLAUSE = tr("JJG 99-1990 appendix 2")
_LOSS = {0: Fraction(1), 1: Fraction(-1)}  # y1 − y2
_THERMOMETER_K = 0.1  # appendix 2, step 3: the limit of error of the water's temperature
_DISSOLVED_AIR_MG_CM3 = 0.0025  # by which air-saturated water is lighter than the formula's


@dataclass
class VolumeResult(BeamResult):
    water_mg_cm3: Fraction | None = None
    expansion_per_k: Fraction | None = None
    loss_mg: Fraction | None = None
    volume_cm3: Fraction | None = None
    volume_20_cm3: Fraction | None = None
    density_g_cm3: Fraction | None = None
    budget: Budget = field(default_factory=lambda: Budget("", ()))

    @property
    def u_volume_cm3(self) -> float | None:
        return self.budget.u_c if self.budget.terms else None

    @property
    def places(self) -> int:
        """Of the volume: U's last digit, or else six significant digits."""
        return self.budget.stated[1] if self.budget.stated else places_for(self.volume_20_cm3 or Fraction(1), 6)

    def figures(self) -> dict[str, object]:
        return {
            **self.air.figures(),
            **(self.beam.figures() if self.beam else {}),
            "water_density_g_cm3": None if self.water_mg_cm3 is None else self.water_mg_cm3 / 1000,
            "volume_cm3": self.volume_cm3,
            "volume_20_cm3": self.volume_20_cm3,
            "density_g_cm3": self.density_g_cm3,
            "u_volume_cm3": self.u_volume_cm3,
            "U_cm3": self.budget.U if self.budget.terms else None,
        }


def evaluate(ws: Worksheet) -> VolumeResult:
    result = VolumeResult(basis="vacuum")
    result.judging, result.air = judging.read_judging(ws, result), room.read_air(ws, result)
    result.tests = weights.read_weights(ws, "test", "vacuum", None, result)
    result.standards = weights.read_weights(ws, "standard", "vacuum", result.judging.rules, result)
    result.beam = beam.read_beam(ws, 3, result)
    if len(result.tests) > 1:
        result.problems.append(InputError(tr("a volume record holds one weight"), "test.1.nominal"))
    t_c, material = ws.number("water.temperature"), MATERIALS.get(ws.text("test.0.material"))
    result.water_mg_cm3 = ws.number("water.density")
    if result.water_mg_cm3 is None and t_c is not None:
        result.water_mg_cm3 = exact(water_density_g_cm3(float(t_c))) * 1000
        formula = "ρ_S = 0.99997495[1 − (t − 3.983035)²(t + 301.797)/(522528.9(t + 69.34881))]"
        numbers = f"ρ({plain(t_c)} °C) = {fixed(result.water_mg_cm3 / 1000, 7)} g/cm³"
        result.working.append(step(tr("Water density"), formula, numbers, "Tanaka 2001"))
    result.expansion_per_k = ws.number("test.0.expansion")
    if result.expansion_per_k is None and material and material.expansion_per_k:
        result.expansion_per_k = Fraction(material.expansion_per_k)
    _measure(ws, result)
    result.checks += conditions.validity_checks(ws, [weight.key for weight in result.standards])
    return result


def _measure(ws: Worksheet, result: VolumeResult) -> None:
    assert result.beam is not None
    air, water, t_c = result.air.density_mg_cm3, result.water_mg_cm3, ws.number("water.temperature")
    nominal_mg, loss_mg, beta = ws.number("test.0.nominal"), result.beam.combine_mg(_LOSS), result.expansion_per_k
    added_mg = known_sum([weights.nominal_sum(result.standards), weights.correction_sum(result.standards)])
    added_cm3 = weights.volume_sum(result.standards)
    if result.beam.electronic and not result.standards:
        added_mg = added_cm3 = Fraction(0)
    if air is None or water is None or t_c is None or loss_mg is None or added_mg is None or added_cm3 is None:
        return
    if nominal_mg is None or beta is None:
        return
    # An electronic balance was adjusted with weights of the conventional density, in this air.
    result.loss_mg = loss_mg * (1 - air / RHO_C) if result.beam.electronic else loss_mg
    volume = (added_mg - added_cm3 * air + result.loss_mg) / (water - air)
    if volume <= 0 or not 1000 <= nominal_mg / volume <= 25_000:
        cause = tr("the readings give an impossible volume of {value} cm³", value=plain(volume, 4))
        result.problems.append(InputError(cause, "readings.1.l.0"))
        return
    mass_mg = nominal_mg + (ws.number("test.0.correction") or 0)
    result.volume_cm3, result.volume_20_cm3 = volume, volume * (1 + beta * (20 - t_c))
    result.density_g_cm3 = mass_mg / result.volume_20_cm3 / 1000
    result.budget = _budget(ws, result, float(volume), float(water - air), float(added_cm3))
    result.budgets.append(result.budget)

    fine, v_20, density = result.places + 1, fixed(result.volume_20_cm3, result.places), fixed(result.density_g_cm3, 4)
    points = " − ".join(bracket(point, 12) for point in result.beam.rest_points[:2])
    loss = f"({points}) × {bracket(result.beam.division_mg, 7)} − {bracket(result.beam.small_weights_mg(_LOSS))}"
    factor, factor_numbers = (
        ("·(1 − ρ_K/8000)", f" × (1 − {plain(air, 5)}/8000)") if result.beam.electronic else ("", "")
    )
    numbers = f"({plain(added_mg, 5)} − {plain(added_cm3, 6)} × {plain(air, 5)} + {bracket(result.loss_mg)})"
    result.working += [
        step(
            tr("From the balance: {name}", name="A"),
            f"Δ = [(L_1 − L_2)·d − (n_1 − n_2)]{factor}",
            f"[{loss}]{factor_numbers} = {plain(result.loss_mg, 5)} mg",
            _CLAUSE,
        ),
        step(
            tr("Volume at t"),
            "V_t = (m_B − V_B·ρ_K + Δ)/(ρ_S − ρ_K)",
            f"{numbers}/({plain(water, 4)} − {plain(air, 5)}) = {fixed(volume, fine)} cm³",
            _CLAUSE,
        ),
        step(
            tr("Volume at 20 °C"),
            "V_20 = V_t[1 + β(20 − t)]",
            f"{fixed(volume, fine)} × [1 + {plain(beta)} × (20 − {plain(t_c)})] = {v_20} cm³",
            _CLAUSE,
        ),
        step(
            tr("Density"),
            "D = m_A/V_20",
            f"{plain(mass_mg / 1000)}/{fixed(result.volume_20_cm3, fine)} = {density} g/cm³",
            _CLAUSE,
        ),
    ]
    result.headline = symbols("V_20 = {volume} cm³  D = {density} g/cm³", volume=v_20, density=density)
    if accuracy_cm3 := volume_accuracy_cm3(result.judging, nominal_mg, result.volume_20_cm3):
        clause, rule = result.judging.clause("10.1"), tr("U of the volume within table 3")
        result.checks.append(
            within(
                "volume-accuracy", clause, rule, result.budget.U, "cm3", high=accuracy_cm3, subject=result.tests[0].name
            )
        )


def volume_accuracy_cm3(rules: judging.Judging, nominal_mg: Fraction, volume_cm3: Fraction) -> Fraction | None:
    """JJG 99-1990, table 3. Where it limits the density, this is the same relative limit on the volume."""
    if rules.weight_class is None:
        return None
    if density_g_cm3 := rules.weight_class.density_accuracy_g_cm3.get(nominal_mg):
        return density_g_cm3 * 1000 * volume_cm3**2 / nominal_mg
    return rules.weight_class.volume_accuracy_cm3.get(nominal_mg)


def _budget(ws: Worksheet, result: VolumeResult, volume_cm3: float, lift_mg_cm3: float, added_cm3: float) -> Budget:
    """Eq. 2 and 3 to first order. `lift_mg_cm3` is ρ_S − ρ_K."""
    assert result.beam is not None
    known, r_mg, air = balance.read_balance(ws), ws.number("sensitivity_weight") or 1, result.air
    others = [small_weights_term(ws.number("u_small_weights"))] if result.beam.small_weights_mg(_LOSS) else []
    if result.beam.has_sensitivity:
        others.append(
            sensitivity_term(result.loss_mg, r_mg, ws.number("u_sensitivity_weight"), r_mg, known.repeatability_mg)
        )
    weighing = Comparison((), (), "vacuum", air, known, None, Process(known.repeatability_mg, 1, known.dof), others)
    terms = weighing.balance_terms()
    if result.standards:
        u_added = known_sum([weight.u_volume_cm3 for weight in result.standards])
        needs, pull = tr("u of the standard's volume"), -float(air.density_mg_cm3 or 0)
        terms = [*standard_terms(result.standards), *terms]
        terms.append(Term("standard-volume", tr("Standard volume"), u_added, "cm3", sensitivity=pull, needs=needs))
    displaced_cm3 = volume_cm3 - added_cm3 - (float((result.loss_mg or 0) / RHO_C) if result.beam.electronic else 0)
    terms.append(
        Term(
            "air",
            tr("Air density"),
            air.u_density_mg_cm3,
            "mg/cm3",
            sensitivity=displaced_cm3,
            needs=tr("u of air density"),
        )
    )

    t_c, u_t, u_water = (ws.number(f"water.{key}") for key in ("temperature", "u_temperature", "u_density"))
    water = Term(
        "water", tr("Water density"), u_water, "mg/cm3", sensitivity=-volume_cm3, needs=tr("u of water density")
    )
    slope = 0.0  # dρ_S/dt, mg/cm³ per K
    if "water.density" not in ws:
        slope = 1000 * (water_density_g_cm3(float(t_c or 0) + 0.5) - water_density_g_cm3(float(t_c or 0) - 0.5))
        if u_water is None:
            water = replace(water, value=_DISSOLVED_AIR_MG_CM3, distribution="rectangular", divisor=math.sqrt(3))
    per_k = -volume_cm3 * (slope + float(result.expansion_per_k or 0) * lift_mg_cm3)
    warmth = Term("water-temperature", tr("Water temperature"), u_t, "K", sensitivity=per_k)
    if u_t is None:
        warmth = replace(warmth, value=_THERMOMETER_K, distribution="rectangular", divisor=math.sqrt(3))
    in_cm3 = [replace(term, sensitivity=term.sensitivity / lift_mg_cm3) for term in (*terms, water, warmth)]
    return Budget(result.tests[0].name, in_cm3, "cm3", result.volume_20_cm3, style=outcome.style_of(ws))
