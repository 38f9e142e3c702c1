"""A weight's volume and density from its weighings in air and in water, with the volume's budget."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.evaluation.model import Source, Vary, constant, first_order, terms_of
from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.rounding import exact, places_for, plain
from masslab.calc.forms.words import tr
from masslab.calc.formulas.kinds import Varying
from masslab.calc.formulas.substitution import single_substitution_mg
from masslab.calc.formulas.uncertainty import HALF_WIDTH_DIVISORS
from masslab.calc.formulas.volume import hydrostatic_volume_cm3, indicated_force_mg, volume_at_20_cm3, volume_limit_cm3
from masslab.calc.formulas.water import water_density_g_cm3, water_density_slope_g_cm3_k
from masslab.calc.parts.compute.air import Air, air_of
from masslab.calc.parts.compute.beam import Beam, RowFormula, beam_of
from masslab.calc.parts.compute.beam_weighing import BeamResult
from masslab.calc.parts.compute.comparison import standard_correction, total, varied_air, varied_volume
from masslab.calc.parts.compute.conditions import capacity_check, instrument_validity_checks, validity_checks
from masslab.calc.parts.compute.evidence import dues_of
from masslab.calc.parts.compute.indicated import beam_indicated
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import correction_sum, nominal_sum, volume_sum
from masslab.calc.procedures.volume.read import Inputs, Water
from masslab.calc.rules.judging import Judging

IN_AIR_LESS_IN_WATER = RowFormula(single_substitution_mg, (1, 0))
_THERMOMETER_K = 0.1  # appendix 2, step 3: the limit of error of the water's temperature
_DISSOLVED_AIR_MG_CM3 = 0.0025  # by which air-saturated water is lighter than the formula's


@dataclass(frozen=True, kw_only=True)
class Immersion:
    """A finished measurement."""

    nominal_mg: Fraction
    mass_mg: Fraction  # nominal while the weight's correction is unknown
    expansion_per_k: Fraction
    temperature_c: Fraction
    water_mg_cm3: Fraction
    air_mg_cm3: Fraction
    added_mg: Fraction  # the standards that joined the pan
    added_cm3: Fraction
    loss_mg: Fraction

    @cached_property
    def volume_cm3(self) -> Fraction:
        return hydrostatic_volume_cm3(self.added_mg, self.added_cm3, self.loss_mg, self.water_mg_cm3, self.air_mg_cm3)

    @property
    def volume_20_cm3(self) -> Fraction:
        return volume_at_20_cm3(self.volume_cm3, self.expansion_per_k, self.temperature_c)

    @property
    def density_g_cm3(self) -> Fraction:
        return self.mass_mg / self.volume_20_cm3 / 1000


@dataclass(frozen=True, kw_only=True)
class VolumeResult(BeamResult):
    inputs: Inputs
    water_mg_cm3: Fraction | None
    immersion: Immersion | None

    @property
    def budget(self) -> Budget | None:
        return self.budgets[0] if self.budgets else None

    @property
    def places(self) -> int:
        """Of the volume: U's last digit, or else six significant digits."""
        if self.budget and self.budget.stated:
            return self.budget.stated[1]
        return places_for(self.immersion.volume_20_cm3 if self.immersion else 1, 6)

    def figures(self) -> dict[str, object]:
        found, budget = self.immersion, self.budget
        return {
            **self.air.figures(),
            **self.beam.figures(),
            "water_density_g_cm3": None if self.water_mg_cm3 is None else self.water_mg_cm3 / 1000,
            "volume_cm3": found.volume_cm3 if found else None,
            "volume_20_cm3": found.volume_20_cm3 if found else None,
            "density_g_cm3": found.density_g_cm3 if found else None,
            "u_volume_cm3": budget.u_c if budget else None,
            "U_cm3": budget.U if budget else None,
        }


def compute(inputs: Inputs, remarks: Remarks) -> VolumeResult:
    weighing, water_mg_cm3 = inputs.weighing, _water_mg_cm3(inputs.water)
    air, beam = air_of(weighing.room, remarks), beam_of(inputs.readings, weighing.balance, remarks)
    immersion = _immersion(inputs, air, beam, water_mg_cm3)
    if immersion and not _possible(immersion):
        cause = tr("the readings give an impossible volume of {value} cm³", value=plain(immersion.volume_cm3, 4))
        remarks.refuse(inputs.readings.rows[1].key_of(0), cause)
        immersion = None
    budgets, checks = [], []
    if immersion:
        budgets = [_budget(inputs, air, beam, immersion)]
        checks = _accuracy_check(weighing, immersion, budgets[0])
    checks += capacity_check(inputs.weight.nominal_mg if inputs.weight else None, weighing.balance)
    checks += validity_checks(weighing.date, dues_of(weighing.standards), weighing.balance)
    checks += instrument_validity_checks(weighing.date, air.room.instruments)
    return VolumeResult(
        remarks=remarks,
        checks=checks,
        budgets=budgets,
        weighing=weighing,
        air=air,
        beam=beam,
        inputs=inputs,
        water_mg_cm3=water_mg_cm3,
        immersion=immersion,
    )


def _water_mg_cm3(water: Water) -> Fraction | None:
    if water.density_mg_cm3 is not None or water.temperature_c is None:
        return water.density_mg_cm3
    return exact(water_density_g_cm3(float(water.temperature_c))) * 1000


def _immersion(inputs: Inputs, air: Air, beam: Beam, water_mg_cm3: Fraction | None) -> Immersion | None:
    weight, standards, temperature_c = inputs.weight, inputs.weighing.standards, inputs.water.temperature_c
    if weight is None or weight.nominal_mg is None or inputs.expansion_per_k is None:
        return None
    if air.density_mg_cm3 is None or water_mg_cm3 is None or temperature_c is None:
        return None
    added_mg, added_cm3 = known_sum([nominal_sum(standards), correction_sum(standards)]), volume_sum(standards)
    if beam.electronic and not standards:
        added_mg = added_cm3 = Fraction(0)
    loss_mg = beam.difference_mg(IN_AIR_LESS_IN_WATER)
    if loss_mg is None or added_mg is None or added_cm3 is None:
        return None
    return Immersion(
        nominal_mg=weight.nominal_mg,
        mass_mg=weight.nominal_mg + (weight.correction_mg or 0),
        expansion_per_k=inputs.expansion_per_k,
        temperature_c=temperature_c,
        water_mg_cm3=water_mg_cm3,
        air_mg_cm3=air.density_mg_cm3,
        added_mg=added_mg,
        added_cm3=added_cm3,
        loss_mg=indicated_force_mg(loss_mg, air.density_mg_cm3) if beam.electronic else loss_mg,
    )


def _possible(immersion: Immersion) -> bool:
    return immersion.volume_cm3 > 0 and 1000 <= immersion.nominal_mg / immersion.volume_cm3 <= 25_000


def volume_accuracy_cm3(judging: Judging, nominal_mg: Fraction, volume_cm3: Fraction) -> Fraction | None:
    """JJG 99-1990, table 3, which limits the volume of some weights and the density of others."""
    if judging.weight_class is None:
        return None
    if density_g_cm3 := judging.weight_class.density_accuracy_g_cm3.get(nominal_mg):
        return volume_limit_cm3(density_g_cm3 * 1000, nominal_mg, volume_cm3)
    return judging.weight_class.volume_accuracy_cm3.get(nominal_mg)


def _accuracy_check(weighing: Weighing, immersion: Immersion, budget: Budget) -> list[Check]:
    accuracy_cm3 = volume_accuracy_cm3(weighing.judging, immersion.nominal_mg, immersion.volume_20_cm3)
    if not accuracy_cm3:
        return []
    clause, rule, name = (
        weighing.judging.clause("volume-accuracy"),
        tr("U of the volume within table 3"),
        weighing.tests[0].name,
    )
    return [within("volume-accuracy", clause, rule, budget.U, "cm3", high=accuracy_cm3, subject=name)]


def _budget(inputs: Inputs, air: Air, beam: Beam, immersion: Immersion) -> Budget:
    terms = terms_of(_volume_20(first_order, inputs, air, beam, immersion))
    return Budget(inputs.weighing.tests[0].name, terms, "cm3", immersion.volume_20_cm3, style=inputs.weighing.style)


def _volume_20(vary: Vary, inputs: Inputs, air: Air, beam: Beam, immersion: Immersion) -> Varying:
    """The measurement model: eq. 2 and 3."""
    standards, air_mg_cm3 = inputs.weighing.standards, varied_air(vary, air)
    indicated = replace(beam_indicated(inputs.weighing, beam, IN_AIR_LESS_IN_WATER), factor=Fraction(1))
    loss_mg = indicated.model(vary)
    if beam.electronic:
        loss_mg = indicated_force_mg(loss_mg, air_mg_cm3)
    volumes = [varied_volume(vary, weight, of_standard=True) for weight in standards]
    masses_mg = [
        standard_correction(vary, weight, volume, "vacuum", whole=len(standards) > 1) + (weight.nominal_mg or 0)
        for weight, volume in zip(standards, volumes, strict=True)
    ]
    temperature_c, water_mg_cm3 = _varied_water(vary, inputs.water, immersion)
    added_mg, added_cm3 = total(masses_mg, loss_mg), total(volumes, loss_mg)
    volume_cm3 = hydrostatic_volume_cm3(added_mg, added_cm3, loss_mg, water_mg_cm3, air_mg_cm3)
    return volume_at_20_cm3(volume_cm3, constant(volume_cm3, immersion.expansion_per_k), temperature_c)


def _varied_water(vary: Vary, water: Water, immersion: Immersion) -> tuple[Varying, Varying]:
    """Its temperature, and its density, which follows that unless it was typed."""
    root_3 = HALF_WIDTH_DIVISORS["rectangular"]
    warmth = Term("water-temperature", tr("Water temperature"), water.u_temperature_k, "K")
    if water.u_temperature_k is None:
        warmth = replace(warmth, value=_THERMOMETER_K, distribution="rectangular", divisor=root_3, assumed=True)
    temperature_c = vary(Source(warmth), immersion.temperature_c)
    density = Term("water", tr("Water density"), water.u_density_mg_cm3, "mg/cm3", needs=tr("u of water density"))
    if water.density_mg_cm3 is not None:
        return temperature_c, vary(Source(density), immersion.water_mg_cm3)
    if water.u_density_mg_cm3 is None:
        density = replace(
            density, value=_DISSOLVED_AIR_MG_CM3, distribution="rectangular", divisor=root_3, assumed=True
        )
    slope_mg_cm3_k = 1000 * water_density_slope_g_cm3_k(float(immersion.temperature_c))
    warmer_k = temperature_c - immersion.temperature_c
    return temperature_c, vary(Source(density), immersion.water_mg_cm3) + warmer_k * slope_mg_cm3_k
