"""Readings of an electronic balance that are accepted, but look like a slip."""

from collections.abc import Sequence
from fractions import Fraction
from statistics import median

from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.quantities import MASS
from masslab.calc.forms.rounding import significant, with_unit
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.indications import Indication
from masslab.calc.parts.series import Series


def plausible_gap_mg(nominal_mg: Fraction | None, mpe_mg: Fraction | None) -> Fraction:
    """How far two weights of one nominal value may differ before a reading is doubted."""
    return 5 * mpe_mg if mpe_mg else max((nominal_mg or Fraction(10**6)) / 2000, Fraction(1, 5))


def doubt_strays(
    readings: Sequence[Indication],
    unit_mg: Fraction | None,
    allowed_mg: Fraction,
    remarks: Remarks,
    *,
    nominal_mg: Fraction | None = None,
) -> None:
    """Flag readings of one nominal load that lie far from the first, or were typed a digit short."""
    if not unit_mg or not readings:
        return
    if nominal_mg and not _shows_nominal(readings[0].value * unit_mg, nominal_mg, allowed_mg):
        remarks.doubts[readings[0].key] = tr("far from the nominal value: wrong weight or slipped point?")
        readings = readings[1:]
    elif nominal_mg and (unit := unit_read_in([readings[0].value], unit_mg, nominal_mg)):
        doubt = tr("this is the load in {unit}, but the sheet is not in {unit}: type the unit after it", unit=unit)
        remarks.doubts[readings[0].key] = doubt
    for reading in readings[1:]:
        gap_mg = abs(reading.value - readings[0].value) * unit_mg
        if gap_mg > allowed_mg:
            gap = with_unit(significant(gap_mg, 3), "mg")
            remarks.doubts[reading.key] = tr("{gap} from the first reading: wrong weight or slipped point?", gap=gap)
        elif reading.typed and reading.places != readings[0].places:
            remarks.doubts[reading.key] = tr("not as many decimals as the first reading")


def unit_read_in(readings: Sequence[Fraction], unit_mg: Fraction, load_mg: Fraction) -> str:
    """A larger unit than the sheet's, in which every reading is the load."""
    larger = (unit for unit in ("g", "kg") if readings and MASS.units[unit] > unit_mg)
    return next(
        (unit for unit in larger if all(abs(each * MASS.units[unit] / load_mg - 1) < 0.01 for each in readings)), ""
    )


def _shows_nominal(shown_mg: Fraction, nominal_mg: Fraction, allowed_mg: Fraction) -> bool:
    """A comparator that is zeroed under load shows next to nothing, which is as good as the nominal value."""
    zeroed = abs(shown_mg) <= nominal_mg / 100 + allowed_mg
    return zeroed or abs(shown_mg - nominal_mg) <= nominal_mg / 1000 + allowed_mg


def doubt_outliers(series: Series, s_mg: Fraction, d_mg: Fraction, remarks: Remarks) -> None:
    """Flag a cycle whose difference lies further from the others than a balance of that s explains."""
    if len(series.accepted) < 3:
        return
    for load, places in enumerate(series.pattern.compared):
        centre_mg = median(series.differences_mg(load))
        for cycle in series.accepted:
            if abs(cycle.differences_mg[load] - centre_mg) > 5 * s_mg + d_mg:
                doubt = tr("cycle {number} is far from the others: repeat it?", number=cycle.number)
                remarks.doubts.setdefault(cycle.keys[places[-1]], doubt)
