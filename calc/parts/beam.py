"""Rows of readings on the forms of JJG 99-1990: rest points, small weights, and the scale's signed division.

The forms leave every ± to the technician. One model gives them all: with n the small weights on the right pan
less those on the left, y = L·d − n is the excess of the right pan's own load, whichever way the scale runs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Result, step
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, MassUnit, Quantity, Reading, Schema
from masslab.calc.forms.keys import positions_in
from masslab.calc.forms.rounding import fixed, places_of, plain, significant, with_unit
from masslab.calc.forms.words import InputError, Words, tr

PER_ROW: dict[str, Words] = {
    "1": tr("one rest point"),
    "2": tr("two damped readings"),
    "3": tr("three turning points"),
    "4": tr("four turning points"),
}
INDICATION: Schema = {
    "unit": MassUnit(tr("Reading unit")),
    "per_row": Choice(tr("Each row"), PER_ROW),
    "sensitivity_weight": Quantity(tr("Sensitivity weight r"), positive=True),
    "u_sensitivity_weight": Quantity(tr("u of r"), low="0 mg"),
    "u_small_weights": Quantity(tr("u of small weights"), low="0 mg"),
}
SCHEMA: Schema = {
    **INDICATION,
    "readings.*.l.*": Reading(tr("Reading")),
    "readings.*.left": Quantity(tr("Small weights, left pan"), low="0 mg"),
    "readings.*.right": Quantity(tr("Small weights, right pan"), low="0 mg"),
}
_REST_POINT_WEIGHTS = {1: (1,), 2: (1, 1), 3: (1, 2, 1), 4: (1, 3, 3, 1)}
_STEADY_DIVISIONS = 5  # a beam that repeats worse than this was probably misread


def rest_point(readings: Sequence[Fraction]) -> Fraction:
    """JJG 99-1990, 21, eq. 4 and 5."""
    weights = _REST_POINT_WEIGHTS[len(readings)]
    return sum((w * reading for w, reading in zip(weights, readings, strict=True)), Fraction(0)) / sum(weights)


@dataclass(frozen=True)
class Loading:
    """One row of a form: the letters on each pan, and what they stand for."""

    left: str
    right: str
    advice: Words
    load_mg: Fraction | None = None  # on the right pan, as far as it is known
    against: tuple[int, int] | None = None  # the row shows L[first] − L[second]


@dataclass(frozen=True)
class Beam:
    """The last row is the one with r. On an electronic balance it may be left out, and d is then 1."""

    electronic: bool
    per_row: int
    places: int  # of the readings
    rest_points: tuple[Fraction | None, ...]
    small_mg: tuple[Fraction, ...]
    division_mg: Fraction | None  # signed, for one unit of reading
    scale: Fraction = Fraction(1)  # mg in an electronic balance's unit

    @property
    def has_sensitivity(self) -> bool:
        return self.rest_points[-1] is not None

    def combine_mg(self, factors: Mapping[int, Fraction]) -> Fraction | None:
        """Σ factor·y over rows."""
        points = [self.rest_points[row] for row in factors]
        if self.division_mg is None or None in points:
            return None
        moved = sum((f * (point or 0) for f, point in zip(factors.values(), points, strict=True)), Fraction(0))
        return moved * self.division_mg - self.small_weights_mg(factors)

    def small_weights_mg(self, factors: Mapping[int, Fraction]) -> Fraction:
        return sum((factor * self.small_mg[row] for row, factor in factors.items()), Fraction(0))

    def point_text(self, value: Fraction | None, *, signed: bool = False) -> str:
        return fixed(value, self.places + (self.per_row > 1), signed=signed)

    @property
    def division_pairs(self) -> list[tuple[Words, Words]]:
        """For a form. An electronic balance has only the factor that its r row gives."""
        if self.electronic:
            factor = plain(self.division_mg / self.scale, 6) if self.division_mg and self.has_sensitivity else ""
            return [(tr("Sensitivity factor"), factor)] if factor else []
        if self.division_mg is None:
            return [(tr("Division d"), ""), (tr("Scale"), "")]
        direction = tr("rises with the right pan (+)") if self.division_mg > 0 else tr("falls with the right pan (−)")
        return [
            (tr("Division d"), tr("{value} mg/div", value=significant(abs(self.division_mg), 4))),
            (tr("Scale"), direction),
        ]

    def figures(self) -> dict[str, object]:
        division = None if self.division_mg is None else abs(self.division_mg) / self.scale
        sign = None if self.division_mg is None else 1 if self.division_mg > 0 else -1
        return {"rest_points": self.rest_points, "division_mg": division, "scale_sign": sign}


def _per_row(ws: Worksheet, rows: int) -> int:
    if "per_row" in ws:
        return int(ws.text("per_row"))
    if "unit" in ws:
        return 1
    counts = [count for row in range(rows) if (count := ws.count(f"readings.{row}.l"))]
    if 1 < len(counts) < rows:  # in a draft the last row begun may be unfinished
        counts.pop()
    return min(4, *counts) if counts else 2


def read_beam(ws: Worksheet, rows: int, result: Result) -> Beam:
    if ws.count("readings") > rows:
        cause = tr("this method has {rows} rows, not {given}", rows=rows, given=ws.count("readings"))
        result.problems.append(InputError(cause, f"readings.{rows}"))
    per_row, points, small, places = _per_row(ws, rows), [], [], 0
    for row in range(rows):
        key = f"readings.{row}"
        count, readings = ws.count(f"{key}.l"), ws.numbers(f"{key}.l")
        if count > 4:
            result.problems.append(InputError(tr("a row holds at most four readings"), f"{key}.l.4"))
        points.append(rest_point(readings) if per_row <= len(readings) == count <= 4 else None)
        small.append((ws.number(f"{key}.right") or Fraction(0)) - (ws.number(f"{key}.left") or 0))
        places = max([places, *(places_of(ws.text(f"{key}.l.{i}")) for i in range(count))])
        if "unit" not in ws and len(readings) == count:
            _doubt_unsteady(key, readings, max(per_row, count), result)
    unit_mg = ws.unit_mg()
    division = _division_mg(ws, points, small, result) if ws.count(f"readings.{rows - 1}.l") else unit_mg
    beam = Beam(bool(unit_mg), per_row, places, tuple(points), tuple(small), division, unit_mg or Fraction(1))
    if unit_mg and division and abs(division / unit_mg - 1) > Fraction(1, 20):
        result.doubts[f"readings.{rows - 1}.l.0"] = tr("the indication did not change by the sensitivity weight")
    usual_mg = None if unit_mg else ws.number("balance.d")
    if usual_mg and division and abs(abs(division) / usual_mg - 1) > Fraction(1, 4):
        doubt = tr("gives a division far from this balance's {d}: is a reading wrong?", d=ws.shown("balance.d"))
        result.doubts[f"readings.{rows - 1}.l.0"] = doubt
    _add_working(ws, beam, result)
    return beam


def _doubt_unsteady(key: str, readings: Sequence[Fraction], per_row: int, result: Result) -> None:
    """Turning points on one side of a swing lie close together, as do two damped readings."""
    gap = 2 if per_row > 2 else 1
    for i in range(gap, len(readings)):
        if abs(readings[i] - readings[i - gap]) > _STEADY_DIVISIONS:
            result.doubts[f"{key}.l.{i}"] = tr("far from the earlier reading of this row")


def _division_mg(
    ws: Worksheet, points: Sequence[Fraction | None], small: Sequence[Fraction], result: Result
) -> Fraction | None:
    before, after, r_mg = points[-2], points[-1], ws.number("sensitivity_weight")
    if before is None or after is None or r_mg is None:
        return None
    added_mg, key = r_mg + small[-1] - small[-2], f"readings.{len(points) - 1}"
    if after == before:
        result.problems.append(InputError(tr("the sensitivity weight moved nothing"), f"{key}.l.0"))
    elif not added_mg:
        result.problems.append(InputError(tr("the small weights cancel the sensitivity weight"), f"{key}.right"))
    else:
        return added_mg / (after - before)
    return None


def _add_working(ws: Worksheet, beam: Beam, result: Result) -> None:
    for row, point in enumerate(beam.rest_points):
        count = ws.count(f"readings.{row}.l")
        if point is not None and count > 1:
            factors = ["" if weight == 1 else f"{weight}×" for weight in _REST_POINT_WEIGHTS[count]]
            total = sum(_REST_POINT_WEIGHTS[count])
            formula = " + ".join(f"{factor}l_{i + 1}" for i, factor in enumerate(factors))
            numbers = " + ".join(factor + ws.text(f"readings.{row}.l.{i}") for i, factor in enumerate(factors))
            name, numbers = tr("Rest point {row}", row=row + 1), f"({numbers})/{total} = {plain(point)}"
            result.working.append(step(name, f"L_{row + 1} = ({formula})/{total}", numbers, "JJG 99-1990 21"))
    if beam.has_sensitivity and beam.division_mg is not None:
        last, (before, after) = len(beam.rest_points), (plain(point) for point in beam.rest_points[-2:])
        formula = f"d = (m_r + n_{last} − n_{last - 1})/(L_{last} − L_{last - 1})"
        added = (
            f"{plain(ws.number('sensitivity_weight'))} + {bracket(beam.small_mg[-1])} − {bracket(beam.small_mg[-2])}"
        )
        numbers = f"({added})/({after} − {before}) = {significant(beam.division_mg, 6, signed=True)} mg"
        name = tr("Signed division (n: small weights, right less left)")
        result.working.append(step(name, formula, numbers, "JJG 99-1990 22"))


def bracket(value: Fraction | None, places: int = 6) -> str:
    """A term of a written-out sum."""
    text = plain(value, places)
    return f"({text})" if text.startswith("-") else text


def follow_readings(ws: Worksheet, key: str, same_loading: Sequence[Sequence[int]]) -> dict[str, str]:
    """Small weights stay with their loading in the rows still to be read; the first reading fixes `per_row`."""
    if not key.startswith("readings."):
        return {}
    row, name = positions_in(key)[0], key.split(".")[2]
    if name == "l":
        others = Worksheet(ws.procedure, ws.schema, {k: v for k, v in ws.values.items() if k != key})
        rows = 1 + max(max(group) for group in same_loading)
        return {} if "per_row" in ws or "unit" in ws else {"per_row": str(_per_row(others, rows))}
    later = [other for group in same_loading if row in group for other in group if other > row]
    return {f"readings.{other}.{name}": ws.text(key) for other in later if not ws.count(f"readings.{other}.l")}


def doubt_strays(
    ws: Worksheet,
    keys: Sequence[str],
    allowed_mg: Fraction,
    result: Result,
    unit_key: str = "unit",
    *,
    nominal_mg: Fraction | None = None,
) -> None:
    """Flag electronic readings of one nominal load that lie far from the first, or were typed a digit short."""
    unit_mg, present = ws.unit_mg(unit_key), [key for key in keys if key in ws]
    if unit_mg and nominal_mg and present:
        first_mg = Fraction(ws.text(present[0])) * unit_mg
        # A comparator that is zeroed under load shows next to nothing, which is as good as the nominal value.
        if (
            abs(first_mg) > nominal_mg / 100 + allowed_mg
            and abs(first_mg - nominal_mg) > nominal_mg / 1000 + allowed_mg
        ):
            result.doubts[present[0]] = tr("far from the nominal value: wrong weight or slipped point?")
            present = present[1:]
    for key in present[1:] if unit_mg else ():
        gap_mg = abs(Fraction(ws.text(key)) - Fraction(ws.text(present[0]))) * (unit_mg or 1)
        typed = ws.record is not None and ws.record.latest[key].source == "keypad"
        if gap_mg > allowed_mg:
            gap = with_unit(significant(gap_mg, 3), "mg")
            result.doubts[key] = tr("{gap} from the first reading: wrong weight or slipped point?", gap=gap)
        elif typed and places_of(ws.text(key)) != places_of(ws.text(present[0])):
            result.doubts[key] = tr("not as many decimals as the first reading")


def plausible_gap_mg(nominal_mg: Fraction | None, mpe_mg: Fraction | None) -> Fraction:
    """How far two weights of one nominal value may differ before a reading is doubted."""
    return 5 * mpe_mg if mpe_mg else max((nominal_mg or Fraction(10**6)) / 2000, Fraction(1, 5))


def doubt_repeats(beam: Beam, pairs: Sequence[tuple[int, int]], result: Result) -> None:
    """Flag a mechanical balance's rest point that does not repeat that of the same loading."""
    for first, second in () if beam.electronic else pairs:
        one, other = beam.rest_points[first], beam.rest_points[second]
        same_load = beam.small_mg[first] == beam.small_mg[second]
        if same_load and one is not None and other is not None and abs(one - other) > _STEADY_DIVISIONS:
            doubt = tr("far from row {row}, which had the same load", row=first + 1)
            result.doubts.setdefault(f"readings.{second}.l.{beam.per_row - 1}", doubt)
