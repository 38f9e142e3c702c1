"""Linked series from their raw readings. All is solved in vacuum mass, and then stated on the record's basis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Term
from masslab.calc.evaluation.model import Source, first_order, linear
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.rounding import exact
from masslab.calc.forms.words import tr
from masslab.calc.formulas.kinds import Linear, Varying
from masslab.calc.formulas.least_squares import Solution
from masslab.calc.formulas.redundant.design import (
    expansion_factor,
    load_deflection,
    mean_deflections,
    sensitivity_deflection,
)
from masslab.calc.formulas.statistics import mean
from masslab.calc.parts.compute.adjusted import error_of
from masslab.calc.parts.compute.air import Air, air_of
from masslab.calc.parts.compute.comparison import rebased, varied_air, varied_volume, with_unmeasured_air
from masslab.calc.parts.compute.conditions import balance_validity_check, instrument_validity_checks
from masslab.calc.parts.weights import Weight, gradient_mg, note_lacking_heights
from masslab.calc.procedures.design.layouts import side_of, signed_sum
from masslab.calc.procedures.design.read import Inputs, Measured
from masslab.calc.procedures.design.series import Series, combined, fit

_PASSES = 4  # each settles the volumes by a further factor of ρa/ρ
_ODD_DEFLECTION = Fraction(1, 10)  # of the median
_OTHER_VOLUME = Fraction(1, 500)


@dataclass(frozen=True)
class Found:
    """`series` is None until it and those that it rests on are complete."""

    measured: Measured
    air: Air
    series: Series | None = None
    volumes: Sequence[Varying] = ()  # as they were in the air

    def correction_mg(self, place: int, basis: str) -> Fraction | None:
        vacuum_mg = linear(self.series.corrections[place]).value if self.series else None
        return self.measured.weights[place].rebased_mg(vacuum_mg, "vacuum", basis)

    def figures(self) -> dict[str, object]:
        if self.series is None:
            return self.air.figures() | {"results": []}
        results = [
            own
            | {"nominal_mg": weight.nominal_mg}
            | {f"{basis}_correction_mg": self.correction_mg(place, basis) for basis in ("vacuum", "conventional")}
            for place, (own, weight) in enumerate(zip(self.series.results(), self.measured.weights, strict=True))
        ]
        return self.air.figures() | self.series.figures() | {"results": results}


@dataclass(frozen=True, kw_only=True)
class DesignResult(Result):
    inputs: Inputs
    found: Sequence[Found]

    def figures(self) -> dict[str, object]:
        return {"basis": self.inputs.basis, "series": [each.figures() for each in self.found]}


def compute(inputs: Inputs, remarks: Remarks) -> DesignResult:
    found: list[Found] = []
    for measured in inputs.series:
        own = Remarks()
        air = air_of(measured.room, own)
        remarks.take_in(own.under(measured.key))
        found.append(_found(inputs, Found(measured, air), found, remarks))
    solved = [each.series for each in found if each.series]
    checks = [check for series in solved for check in (*series.f_test(), *series.t_test())]
    if inputs.date:
        checks += balance_validity_check(inputs.date, inputs.balance)
        checks += instrument_validity_checks(inputs.date, [x for each in found for x in each.air.room.instruments])
    budgets = [budget for series in solved for budget in series.budgets]
    return DesignResult(remarks=remarks, checks=checks, budgets=budgets, inputs=inputs, found=found)


def temperature_c(air: Air) -> Fraction:
    """With only a density, the weights are taken to be at 20 °C."""
    return mean(air.room.temperatures_c) if air.room.temperatures_c else Fraction(20)


def effective_weight_mg(measured: Measured, air: Air) -> Fraction | None:
    """S* = S − ρa·V_S: what the sensitivity weight presses on the pan with."""
    weight = measured.sensitivity
    if weight is None or weight.volume_cm3 is None or air.density_mg_cm3 is None:
        return None
    volume_cm3 = weight.volume_cm3 * expansion_factor(weight.expansion_per_k, temperature_c(air))
    return weight.mass_mg - air.density_mg_cm3 * volume_cm3


def _indicated_mg(measured: Measured, air: Air, remarks: Remarks) -> list[Fraction] | None:
    rows = [[each for each in row if each is not None] for row in measured.readings]
    if rows != measured.readings:
        return None
    if measured.division_mg:
        return [row[0] * measured.division_mg for row in rows]
    deflections, weight_mg = list(map(sensitivity_deflection, rows)), effective_weight_mg(measured, air)
    usual = sorted(deflections)[len(deflections) // 2]
    for row, deflection in enumerate(deflections):
        key = f"{measured.key}.readings.{row}.l.2"
        if deflection * usual <= 0:
            remarks.refuse(key, tr("the sensitivity weight shows nothing, or the wrong way: check the readings' order"))
        elif abs(deflection / usual - 1) > _ODD_DEFLECTION:
            remarks.doubts[key] = tr("the sensitivity weight shows over 10 % more or less than in the other rows")
    if weight_mg is None or remarks.problems:
        return None
    loads_mg = [sum(side_of(row, measured.nominals_mg, 1), Fraction(0)) for row in measured.layout.rows]
    means = mean_deflections(deflections, loads_mg)
    return [exact(float(weight_mg / shown * load_deflection(row))) for row, shown in zip(rows, means, strict=True)]


def _growths(measured: Measured, air: Air, corrections_mg: Sequence[Fraction]) -> list[Fraction]:
    """From each volume at 20 °C and at the nominal mass, to what it is."""
    return [
        expansion_factor(expansion, temperature_c(air)) * (1 if weight.volume_given else 1 + mg / nominal_mg)
        for weight, expansion, nominal_mg, mg in zip(
            measured.weights, measured.expansions_per_k, measured.nominals_mg, corrections_mg, strict=True
        )
    ]


def _settled(found: Found, level_mg: Sequence[Fraction], restraint_mg: Fraction) -> tuple[list[Fraction], Solution]:
    """The growth of each volume, which depends on the very masses that are sought."""
    measured, density = found.measured, found.air.density_mg_cm3 or Fraction(0)
    corrections_mg, rows = [Fraction(0)] * len(measured.weights), measured.layout.rows
    for _ in range(_PASSES):
        growths = _growths(measured, found.air, corrections_mg)
        volumes_cm3 = [(weight.volume_cm3 or 0) * each for weight, each in zip(measured.weights, growths, strict=True)]
        differences_mg = [mg + density * signed_sum(row, volumes_cm3) for mg, row in zip(level_mg, rows, strict=True)]
        solution = fit(measured.layout, differences_mg, [None] * len(rows), restraint_mg)
        corrections_mg = list(solution.corrections_mg.values())
    return growths, solution


def _accepted_restraint(measured: Measured, volumes: Sequence[Varying], basis: str) -> Varying | None:
    """A certificate's one u may stand for both types, as type B."""
    signs, (u_a_mg, u_b_mg) = measured.layout.restraint, measured.restraint_u_mg
    if any(sign and weight.accepted_mg is None for sign, weight in zip(signs, measured.weights, strict=True)):
        return None
    accepted = [
        rebased(Linear(weight.accepted_mg or Fraction(0), {}), [weight], volume, basis, "vacuum")
        for weight, volume in zip(measured.weights, volumes, strict=True)
    ]
    terms = [Term("standard", tr("Restraint, type B"), u_b_mg, needs=tr("the type B u of the restraint"))]
    terms += [Term("restraint", tr("Restraint, type A"), u_a_mg)] if u_a_mg else []
    return sum((first_order(Source(term, measured.key), Fraction(0)) for term in terms), combined(signs, accepted))


def _passed_restraint(
    before: Found, measured: Measured, volumes: Sequence[Varying], remarks: Remarks
) -> Varying | None:
    """What was passed down is the restraint's own weights, so its volume's error is theirs."""
    if before.series is None:
        return None
    passed, there = before.measured.pass_down, combined(before.measured.pass_down, before.volumes)
    here = combined(measured.layout.restraint, volumes)
    if abs(linear(here).value / linear(there).value - 1) > _OTHER_VOLUME:
        remarks.doubts[f"{before.measured.key}.pass_down"] = tr("its volume is not that of the next series' restraint")
    return combined(passed, before.series.corrections) + error_of(here - there) * (before.air.density_mg_cm3 or 0)


def _scatter(measured: Measured, solution: Solution) -> Term:
    """With no accepted s, that of the residuals."""
    if measured.sigma_within_mg or not solution.dof:
        needs = tr("the accepted within-run s")
        return Term("process", tr("Process"), measured.sigma_within_mg, dof=measured.dof, needs=needs)
    return Term("process", tr("Process, as observed"), solution.s_mg, dof=solution.dof)


def _row_errors(measured: Measured, indicated_mg: Sequence[Fraction], scatter: Term) -> list[Varying]:
    items, weight = [(measured.key, row) for row in range(len(indicated_mg))], measured.sensitivity
    errors = [first_order(Source(scatter, item, item, measured.key), Fraction(0)) for item in items]
    if weight is None or weight.u_mg is None:
        return errors
    scale = first_order(Source(Term("sensitivity", tr("Sensitivity"), weight.u_mg / weight.mass_mg, "")), Fraction(0))
    return [error + scale * mg for error, mg in zip(errors, indicated_mg, strict=True)]


def _found(inputs: Inputs, found: Found, earlier: Sequence[Found], remarks: Remarks) -> Found:
    measured, air, layout, items = found.measured, found.air, found.measured.layout, found.measured.weights
    indicated_mg = _indicated_mg(measured, air, remarks) if measured.sound and not remarks.problems else None
    if indicated_mg is None or air.density_mg_cm3 is None or not all(item.volume_cm3 for item in items):
        return found
    at_20 = [
        varied_volume(first_order, item, of_standard=bool(sign) and not measured.linked)
        for item, sign in zip(items, layout.restraint, strict=True)
    ]
    if measured.linked:
        restraint = _passed_restraint(earlier[-1], measured, at_20, remarks)
    else:
        restraint = _accepted_restraint(measured, at_20, inputs.basis)
    if restraint is None:
        return found
    note_lacking_heights(items, remarks)
    with_heights = all(item.height_mm is not None for item in items)
    gradients_mg = (gradient_mg(*(side_of(row, items, sign) for sign in (1, -1))) for row in layout.rows)
    level_mg = [mg + (own if own and with_heights else 0) for mg, own in zip(indicated_mg, gradients_mg, strict=True)]
    growths, solution = _settled(found, level_mg, linear(restraint).value)
    # The growth is too small to matter to an uncertainty, and must not keep a volume's error from cancelling.
    volumes = [each + linear(each).value * (growth - 1) for each, growth in zip(at_20, growths, strict=True)]
    density, errors = varied_air(first_order, air), _row_errors(measured, indicated_mg, _scatter(measured, solution))

    def stated(place: int, model: Varying) -> Varying:
        model = with_unmeasured_air(first_order, model, air, [items[place]])
        return rebased(model, [items[place]], at_20[place], "vacuum", inputs.basis)

    checked = [sign * item.accepted_mg if item.accepted_mg is not None else None for sign, item in _checked(measured)]
    series = Series(
        number=len(earlier) + 1,
        run=measured.key,
        layout=layout,
        names=[item.name for item in items],
        indicated_mg=indicated_mg,
        differences=[
            e + mg + density * combined(r, volumes) for e, mg, r in zip(errors, level_mg, layout.rows, strict=True)
        ],
        u_rows_mg=[float(measured.sigma_within_mg) if measured.sigma_within_mg else None] * len(layout.rows),
        dof=measured.dof,
        between=Term("between-run", tr("Between runs"), measured.sigma_between_mg, needs=tr("the between-run s")),
        restraint=restraint,
        accepted_mg=known_sum(checked),
        stated=stated,
        style=inputs.style,
    )
    _doubt_rows(series, measured, remarks)
    return replace(found, series=series, volumes=volumes)


def _checked(measured: Measured) -> list[tuple[int, Weight]]:
    return [(sign, item) for sign, item in zip(measured.layout.check, measured.weights, strict=False) if sign]


def _doubt_rows(series: Series, measured: Measured, remarks: Remarks) -> None:
    if any(check.passed is False for check in series.f_test()):
        doubt = tr("one of the marked comparisons is wrong")
        if len(series.suspects) == 1:
            doubt = tr("this comparison disagrees with the others")
        remarks.doubts.update({f"{measured.key}.readings.{row}.l.0": doubt for row in series.suspects})
