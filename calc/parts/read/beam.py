"""Rows of readings on the forms of JJG 99-1990: a worksheet's `readings`, with its small weights."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, MassUnit, Quantity, Reading, Schema
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read.indications import Indication, read_indications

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
_MOST_IN_A_ROW = 4


@dataclass(frozen=True)
class Row:
    key: str  # "readings.0"
    readings: tuple[Indication, ...]
    boxes: int  # up to the last one that is filled
    left_mg: Fraction  # small weights
    right_mg: Fraction

    @property
    def has_gap(self) -> bool:
        return len(self.readings) < self.boxes

    def key_of(self, place: int = 0) -> str:
        return f"{self.key}.l.{place}"


@dataclass(frozen=True)
class Readings:
    """The last row is the one with the sensitivity weight r."""

    rows: tuple[Row, ...]
    per_row: int
    unit_mg: Fraction | None  # an electronic balance's; a beam is read in divisions
    sensitivity_weight_mg: Fraction | None
    u_sensitivity_weight_mg: Fraction | None
    u_small_weights_mg: Fraction | None

    def first_of_rows(self, count: int) -> list[Indication]:
        return [each for row in self.rows[:count] for each in row.readings if each.key == row.key_of(0)]


def readings_per_row(ws: Worksheet, rows: int) -> int:
    if "per_row" in ws:
        return int(ws.text("per_row"))
    if "unit" in ws:
        return 1
    counts = [count for row in range(rows) if (count := ws.count(f"readings.{row}.l"))]
    if 1 < len(counts) < rows:  # in a draft the last row begun may be unfinished
        counts.pop()
    return min(_MOST_IN_A_ROW, *counts) if counts else 2


def _read_row(ws: Worksheet, key: str, remarks: Remarks) -> Row:
    boxes = ws.count(f"{key}.l")
    if boxes > _MOST_IN_A_ROW:
        remarks.refuse(f"{key}.l.{_MOST_IN_A_ROW}", tr("a row holds at most four readings"))
    readings = read_indications(ws, (f"{key}.l.{place}" for place in range(boxes)))
    return Row(key, readings, boxes, ws.number(f"{key}.left") or Fraction(0), ws.number(f"{key}.right") or Fraction(0))


def read_readings(ws: Worksheet, rows: int, remarks: Remarks) -> Readings:
    if ws.count("readings") > rows:
        cause = tr("this method has {rows} rows, not {given}", rows=rows, given=ws.count("readings"))
        remarks.refuse(f"readings.{rows}", cause)
    return Readings(
        rows=tuple(_read_row(ws, f"readings.{row}", remarks) for row in range(rows)),
        per_row=readings_per_row(ws, rows),
        unit_mg=ws.unit_mg(),
        sensitivity_weight_mg=ws.number("sensitivity_weight"),
        u_sensitivity_weight_mg=ws.number("u_sensitivity_weight"),
        u_small_weights_mg=ws.number("u_small_weights"),
    )


def refuse_unit(ws: Worksheet, remarks: Remarks) -> None:
    """For a method that an electronic balance cannot do."""
    if "unit" in ws:
        remarks.refuse("unit", tr("this method needs a beam that is read in divisions"))
