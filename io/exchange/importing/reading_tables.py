"""The columns of a table of readings, and what could shift its readings into other boxes or another unit."""

from collections.abc import Sequence
from dataclasses import replace

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.fields import Field, Reading
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read.weighing import BEAM_SCHEMA
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.headings import Column
from masslab.io.exchange.importing.loads import LETTER_OF, PATTERNS, series_of
from masslab.io.exchange.spreadsheets.model import Cell, Gap, Layout, Table, cell_of
from masslab.io.exchange.spreadsheets.questions import QuestionError
from masslab.io.exchange.spreadsheets.units import it_is_in, own_unit
from masslab.io.exchange.spreadsheets.unread import NONE_IS_MISSING

ROWS_OF_READINGS = "readings.*.l.*"
_KIND = Reading(tr("Reading"))
READING = Column(
    "reading",
    _KIND,
    "readings|value|indication|indications|display|balance reading|l|i|"
    "显示值|示值|天平示值|天平读数|比较仪示值|数值|测量值",
)
KEY = Column("key", Field(tr("Key")))
LOAD = Column("load", Field(tr("Pan")), "load|weight|weight on pan|on pan|载荷|砝码|负载|加载|加载顺序|砝码类型")
IN_A_ROW = tuple(Column(f"l{n}", _KIND, f"i{n}|reading {n}|读数{n}|示值{n}", f"l{n}") for n in range(1, 5))
PANS = (
    Column("left", BEAM_SCHEMA["readings.*.left"], "+left|left pan|左|+左|左盘|左盘小砝码"),
    Column("right", BEAM_SCHEMA["readings.*.right"], "+right|right pan|右|+右|右盘|右盘小砝码"),
)
_TITLES: dict[str, Words] = {"A": "A", "B": "B", "standard": tr("the standard"), "test": tr("the test weight")}
_LOADS = tuple(Column(side, _KIND, label=_TITLES[side], pattern=pattern) for side, pattern in PATTERNS.items())
_BOX = Column("box", Field(tr("Box")), "位置")
_WORKED_OUT = Column(
    "difference",
    Field(""),
    "diff|δi|δm|δ|b-a|a-b|mean|average|差值|示值差|质量差|质量差值|平均|平均值|平衡位置|rest point|date|日期",
)
LAYOUT = Layout(
    "readings",
    (READING, *IN_A_ROW, *_LOADS, *PANS, KEY, LOAD),
    ["reading", "l1", *PATTERNS],
    unused=(_BOX, _WORKED_OUT),
    ordered=True,
    loads=list(PATTERNS),
    turns_at=["reading", *PATTERNS],
)
IN_ROWS_LAYOUT = replace(LAYOUT, turns_at=["reading"])
"""For tables 4 to 8 and their like, where the readings beside a load are that load's, not one from each cycle."""


def is_reading(cell: Cell) -> bool:
    return isinstance(cell.heading.column.kind, Reading)


def _cycle_length(evaluation: Evaluation) -> int:
    """0 for a method without cycles, or with cycles that share a reading."""
    patterns = [series.pattern for series in series_of(evaluation)]
    return len(patterns[0].loads) if patterns and not patterns[0].chained else 0


def check_columns(table: Table, evaluation: Evaluation) -> None:
    first, ws = table.rows[0], evaluation.ws
    for row in table.rows:
        if [cell.key for cell in row] != [cell.key for cell in first]:
            raise row[0].error(tr("this table has other columns than the one above it: import one at a time"))
    readings = list(filter(is_reading, first))
    names = [cell.key for cell in readings]
    if set(PATTERNS) & set(names):
        cycle = ws.text("cycle", "ABBA").replace("B1Bn", "B" * ws.count("test")) if "cycle" in ws.schema else ""
        letters = "".join(LETTER_OF.get(name, "?") for name in names)
        cycles = len(letters) // len(cycle) if cycle and len(table.rows) == 1 else 1
        if letters != cycle * cycles:
            given = vocabulary.printable(" ".join(cell.heading.text for cell in readings))
            raise _about_columns(readings, tr("the columns {given} are not the record's cycle", given=given))
    elif names != ["reading"] and sorted(names) != [column.key for column in IN_A_ROW[: len(names)]]:
        raise _about_columns(readings, tr("give one column of readings, or l1 to l4 with none left out"))
    elif len(names) > 1 and _cycle_length(evaluation) not in (0, len(names)):
        cause = tr(
            "a row has {count} readings and a cycle {length}: name each row's load",
            count=len(names),
            length=_cycle_length(evaluation),
        )
        table.account.ask(readings[0].error(cause, tr("the readings go across, row after row")))
    for cell in (cell for row in table.rows for cell in row) if ROWS_OF_READINGS not in ws.schema else ():
        if cell.heading.column in PANS and cell.text:
            raise cell.error(tr("this method has no small weights on a left or right pan"))
    keys = [key for row in table.rows if (key := cell_of(row, KEY.key)) and key.text]
    if keys and names != ["reading"]:
        raise keys[0].error(tr("a key names one box, so it needs one column of readings"))


def _about_columns(readings: Sequence[Cell], cause: Words) -> QuestionError:
    first = readings[0].heading
    return QuestionError(
        first.place or readings[0].place, cause, heading=first.text, columns=[cell.heading for cell in readings]
    )


def check_gaps(table: Table, evaluation: Evaluation) -> None:
    """After a lost reading, each of the others would land in the wrong box. An empty row may part whole cycles."""
    width, length = sum(map(is_reading, table.rows[0])), _cycle_length(evaluation)
    ends = [len(table.rows), *(gap.before for gap in table.gaps)]
    in_whole_cycles = bool(length) and all(rows * width % length == 0 for rows in ends)
    captioned = {table.rows_above(cell) for cell in table.remarks if not vocabulary.is_ordinal(cell.text)}

    def is_harmless(gap: Gap) -> bool:
        if gap.place.column is None:  # the heading again, perhaps for another weighing
            return gap.before not in captioned
        return gap.is_blank and in_whole_cycles

    gaps = [gap for gap in table.gaps if not is_harmless(gap)]
    blank = [gap.place for gap in gaps if gap.is_blank and gap.place.column is not None]
    for gap in gaps:
        if gap.place.column is None:
            cause = tr("another table begins here: is it part of the same weighing?")
            table.account.ask(QuestionError(gap.place, cause, accept=tr("its readings follow the others")))
        elif gap.place not in blank[1:]:
            cause = tr("holds no reading, so those after it would move up into the wrong boxes")
            alike = blank[1:] if gap.place in blank else []
            table.account.ask(QuestionError(gap.place, cause, accept=NONE_IS_MISSING, alike=alike))


def check_units(readings: Sequence[tuple[Cell, str]], table: Table, *, is_keyed: bool) -> None:
    """A bare number is in its box's unit, given here beside it, unless the sheet speaks of another anywhere."""
    stated = {own_unit(cell) or cell.heading.unit for cell, _ in readings if not cell.heading.unit_remembered} - {""}
    assumed = {
        (cell.heading.unit or unit or vocabulary.DIVISIONS): cell
        for cell, unit in reversed(readings)
        if not own_unit(cell) and (cell.heading.unit_remembered or not cell.heading.unit)
    }
    for unit, cell in assumed.items():
        if (others := stated - {unit}) and not is_keyed:
            cause = tr("has no unit, while other readings are in {unit}", unit=pretty_unit(min(others)))
            table.account.ask(cell.error(cause, it_is_in(unit)))
        for key, question in table.hints.items():
            if key.removeprefix("unit ") in set(READING.units) - {unit}:
                table.account.ask(question)
