"""From rows of readings to rest points, the scale's signed division, and differences of mass."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import tr
from masslab.calc.formulas.rest_points import REST_POINT_WEIGHTS, pan_excess_mg, rest_point, signed_division_mg
from masslab.calc.formulas.substitution import single_substitution_mg
from masslab.calc.parts.read.balance import Balance
from masslab.calc.parts.read.beam import Readings, Row

_STEADY_DIVISIONS = 5  # a beam that repeats worse than this was probably misread


@dataclass(frozen=True)
class RowFormula:
    """A formula that is linear in the y of some rows, such as one of `formulas.substitution`."""

    formula: Callable[..., Fraction]
    rows: tuple[int, ...]  # whose y it takes, in order

    def of(self, by_row: Sequence[Fraction]) -> Fraction:
        return self.formula(*(by_row[row] for row in self.rows))

    @cached_property
    def factors(self) -> dict[int, Fraction]:
        """What each row's y is multiplied by."""
        return {
            row: self.formula(*(Fraction(1) if other == row else Fraction(0) for other in self.rows))
            for row in self.rows
        }


SECOND_LESS_FIRST = RowFormula(single_substitution_mg, (0, 1))


@dataclass(frozen=True)
class Beam:
    """On an electronic balance the last row, with r, may be left out, and d is then 1."""

    readings: Readings
    rest_points: tuple[Fraction | None, ...]
    small_mg: tuple[Fraction, ...]  # n: on the right pan less on the left
    division_mg: Fraction | None  # signed, for one unit of reading

    @property
    def electronic(self) -> bool:
        return self.readings.unit_mg is not None

    @property
    def per_row(self) -> int:
        return self.readings.per_row

    @cached_property
    def places(self) -> int:
        """Of the readings."""
        return max((reading.places for row in self.readings.rows for reading in row.readings), default=0)

    @property
    def has_sensitivity(self) -> bool:
        return self.rest_points[-1] is not None

    @property
    def division(self) -> Fraction | None:
        """In mg for a beam, and a plain factor for an electronic balance."""
        return None if self.division_mg is None else self.division_mg / (self.readings.unit_mg or 1)

    def difference_mg(self, formula: RowFormula) -> Fraction | None:
        excesses_mg = []
        for row in formula.rows:
            point = self.rest_points[row]
            if point is None or self.division_mg is None:
                return None
            excesses_mg.append(pan_excess_mg(point, self.division_mg, self.small_mg[row]))
        return formula.formula(*excesses_mg)

    def figures(self) -> dict[str, object]:
        size = sign = None
        if self.division is not None:
            size, sign = abs(self.division), 1 if self.division > 0 else -1
        return {"rest_points": self.rest_points, "division_mg": size, "scale_sign": sign}


def beam_of(readings: Readings, balance: Balance, remarks: Remarks) -> Beam:
    points = tuple(_rest_point(row, readings.per_row) for row in readings.rows)
    small_mg = tuple(row.right_mg - row.left_mg for row in readings.rows)
    division_mg = _division_mg(readings, points, small_mg, remarks) if readings.rows[-1].boxes else readings.unit_mg
    beam = Beam(readings, points, small_mg, division_mg)
    if not beam.electronic:
        for row in readings.rows:
            _doubt_unsteady(row, readings.per_row, remarks)
    _doubt_division(beam, balance, remarks)
    return beam


def _rest_point(row: Row, per_row: int) -> Fraction | None:
    if row.has_gap or row.boxes < per_row or row.boxes not in REST_POINT_WEIGHTS:
        return None
    return rest_point([reading.value for reading in row.readings])


def _division_mg(
    readings: Readings, points: Sequence[Fraction | None], small_mg: Sequence[Fraction], remarks: Remarks
) -> Fraction | None:
    before, after, r_mg, last = points[-2], points[-1], readings.sensitivity_weight_mg, readings.rows[-1]
    if before is None or after is None or r_mg is None:
        return None
    added_mg = r_mg + small_mg[-1] - small_mg[-2]
    if after == before:
        remarks.refuse(last.key_of(0), tr("the sensitivity weight moved nothing"))
        return None
    if not added_mg:
        remarks.refuse(f"{last.key}.right", tr("the small weights cancel the sensitivity weight"))
        return None
    return signed_division_mg(added_mg, before, after)


def _doubt_unsteady(row: Row, per_row: int, remarks: Remarks) -> None:
    """Turning points on one side of a swing lie close together, as do two damped readings."""
    if row.has_gap:
        return
    apart = 2 if max(per_row, row.boxes) > 2 else 1
    for earlier, later in zip(row.readings, row.readings[apart:], strict=False):
        if abs(later.value - earlier.value) > _STEADY_DIVISIONS:
            remarks.doubts[later.key] = tr("far from the earlier reading of this row")


def _doubt_division(beam: Beam, balance: Balance, remarks: Remarks) -> None:
    if beam.division is None:
        return
    key = beam.readings.rows[-1].key_of(0)
    if beam.electronic:
        if abs(beam.division - 1) > Fraction(1, 20):
            remarks.doubts[key] = tr("the indication did not change by the sensitivity weight")
    elif balance.d_mg and abs(abs(beam.division) / balance.d_mg - 1) > Fraction(1, 4):
        d_text = mass_text(balance.d_mg)
        remarks.doubts[key] = tr("gives a division far from this balance's {d}: is a reading wrong?", d=d_text)


def doubt_repeats(beam: Beam, pairs: Sequence[tuple[int, int]], remarks: Remarks) -> None:
    """Flag a mechanical balance's rest point that does not repeat that of the same loading."""
    if beam.electronic:
        return
    for first, second in pairs:
        one, other = beam.rest_points[first], beam.rest_points[second]
        same_load = beam.small_mg[first] == beam.small_mg[second]
        if same_load and one is not None and other is not None and abs(one - other) > _STEADY_DIVISIONS:
            doubt = tr("far from row {row}, which had the same load", row=first + 1)
            remarks.doubts.setdefault(beam.readings.rows[second].key_of(beam.per_row - 1), doubt)
