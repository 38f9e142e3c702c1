"""Readings from a spreadsheet into a draft of any procedure, through the boxes of its form."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.document import Need, Slot
from masslab.calc.forms.fields import Field, Reading
from masslab.calc.forms.keys import LONGEST_LIST
from masslab.calc.forms.quantities import narrow, split_quantity
from masslab.calc.forms.record import Entry, Record
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.parts.read.weighing import BEAM_SCHEMA
from masslab.calc.procedures.tables.read import METHODS
from masslab.io.exchange.headings import DIVISIONS, Column
from masslab.io.exchange.imports import Import, Report, change_of, unreported
from masslab.io.exchange.tables import Cell, Layout, Table, read_table
from masslab.io.station.entering import Entering
from masslab.io.station.station import Station

_KIND = Reading(tr("Reading"))
READING = Column("reading", _KIND, "readings|value|indication|l|i|示值|天平示值|天平读数|数值")
KEY = Column("key", Field(tr("Key")))
UNIT = Column("unit", Field(tr("Unit")), "reading unit|读数单位")
LOAD = Column("load", Field(tr("Pan")), "load|weight|载荷|砝码")
IN_A_ROW = tuple(Column(f"l{n}", _KIND, f"i{n}|reading {n}|读数{n}|示值{n}", f"l{n}") for n in range(1, 5))
PANS = (
    Column("left", BEAM_SCHEMA["readings.*.left"], "+left|left pan|左|+左|左盘|左盘小砝码"),
    Column("right", BEAM_SCHEMA["readings.*.right"], "+right|right pan|右|+右|右盘|右盘小砝码"),
)
_LOADS = tuple(Column(load, _KIND, "|".join(f"{load}{n}" for n in range(1, 6)), load) for load in "AB")
_LAYOUT = Layout((READING, *IN_A_ROW, *_LOADS, *PANS, KEY, UNIT, LOAD), ["reading", "l1", "A"], [UNIT], repeats=True)
_NO_BOX = tr("the record has no box left for this reading: check its number of cycles or rows")
ROWS_OF_READINGS = "readings.*.l.*"


class _Filling:
    """The record as it grows. A form shows its next boxes only once the ones before them are filled."""

    def __init__(self, station: Station, record: Record) -> None:
        self._station, self._record = station, record
        self.entries: list[Entry] = []
        self.cells: dict[str, Cell] = {}
        self.notes: list[Words] = []
        self._evaluation: Evaluation | None = None

    @property
    def evaluation(self) -> Evaluation:
        if self._evaluation is None:
            self._evaluation = evaluate_record(self._record.with_entries(self.entries), self._station.rulebooks)
        return self._evaluation

    def sign(self) -> None:
        entering = Entering(self._station, self.evaluation)
        entering.sign()
        self._add(entering.entries)

    def boxes(self) -> list[Slot]:
        return [slot for slot in self.evaluation.slots.values() if slot.is_reading]

    def put(self, key: str, value: str, cell: Cell, *, follow: bool = True) -> None:
        """A value that is there already is never replaced."""
        ws = self.evaluation.ws
        if key in ws:
            if ws.kind(key).number(value) != ws.number(key):
                raise cell.error(tr("the record already has {value} here; correct it on the sheet", value=ws.text(key)))
            return
        self.cells[key] = cell
        self._add([replace(self._station.entry(key, value, "file"), raw="" if cell.text == value else cell.text)])
        if follow and (following := self.evaluation.procedure.follow):
            ws = self.evaluation.ws
            self._add([self._station.entry(k, v, "program") for k, v in following(ws, key).items() if v != ws.text(k)])

    def _add(self, entries: Sequence[Entry]) -> None:
        if entries:
            self.entries += entries
            self._evaluation = None


def _reading(cell: Cell, unit: str) -> str:
    """In the record's `unit`, which is empty for scale divisions."""
    try:
        if cell.fault or not cell.text:
            raise InputError(cell.fault or tr("missing"))
        number, own_unit = split_quantity(Field("").clean(cell.text))
        given = cell.heading.column.unit_in(own_unit) if own_unit else cell.heading.unit
        if given == DIVISIONS and unit:
            raise InputError(tr("is in scale divisions, but the record is read in {unit}", unit=unit))
        if given not in ("", DIVISIONS) and not unit:
            raise InputError(tr("is in {unit}, but the record has no reading unit: set it on the sheet", unit=given))
        return _KIND.clean(f"{number} {given}" if given and unit else number, unit)
    except InputError as error:
        raise cell.error(error.cause) from None


def _with_units(row: Sequence[Cell], above: Sequence[Cell]) -> list[Cell]:
    """A unit may also stand in a column of its own, or above the heading."""
    cells = [cell for cell in row if cell.heading.column is not UNIT]
    for given in [cell for cell in (*row, *above) if cell.heading.column is UNIT and cell.text][:1]:
        try:
            unit = READING.unit_in(given.text)
        except InputError as error:
            raise given.error(error.cause) from None
        for place, cell in enumerate(cells):
            if cell.heading.column.kind is _KIND and not cell.heading.unit:
                cells[place] = replace(cell, heading=replace(cell.heading, unit=unit))
    return cells


def _by_key(filling: _Filling, row: Sequence[Cell]) -> None:
    cells = {cell.heading.column.key: cell for cell in row}
    if cells["reading"].text:
        slot = filling.evaluation.slots.get(cells["key"].text)
        if slot is None or not slot.is_reading:
            raise cells["key"].error(tr("the record has no box for a reading “{key}”", key=cells["key"].text[:60]))
        filling.put(slot.key, _reading(cells["reading"], slot.unit), cells["reading"])


def _as_row(filling: _Filling, number: int, row: Sequence[Cell]) -> None:
    """One row of tables 4 to 8, or of a form like them."""
    readings = sorted((cell for cell in row if cell.heading.column not in PANS), key=lambda c: c.heading.column.key)
    first = filling.evaluation.slots.get(f"readings.{number}.l.0")
    if first is None:
        raise readings[0].error(_NO_BOX)
    while len(readings) > 1 and not readings[-1].text:
        readings.pop()
    for place, cell in enumerate(readings):
        filling.put(f"readings.{number}.l.{place}", _reading(cell, first.unit), cell, follow=False)
    for cell in row:
        if cell.heading.column in PANS and cell.text:
            filling.put(f"readings.{number}.{cell.heading.column.key}", cell.value(), cell, follow=False)


def _already_there(filling: _Filling, cells: Sequence[Cell]) -> int:
    """How many of the file's readings the record has: the file may repeat the record's, or have been imported."""
    filled = [slot for slot in filling.boxes() if slot.value]

    def same(slots: Sequence[Slot]) -> bool:
        return all(Fraction(_reading(cell, s.unit)) == Fraction(s.value) for cell, s in zip(cells, slots, strict=False))

    if same(filled):
        return min(len(filled), len(cells))
    return len(cells) if len(filled) > len(cells) and same(filled[-len(cells) :]) else 0


def _in_order(filling: _Filling, cells: list[Cell], report: Report) -> None:
    while cells and not cells[-1].text:
        cells.pop()
    start, series = _already_there(filling, cells), ""
    if start:
        filling.notes.append(tr("The first {count} readings of the file are on the sheet already.", count=start))
    for done in range(start, len(cells)):
        report(done, len(cells))
        empty = [slot for slot in filling.boxes() if not slot.value and slot.need is not Need.OPTIONAL]
        if not empty:
            raise cells[done].error(_NO_BOX)
        slot, before, series = empty[0], series, re.sub(r"(\.[0-9]+|\.l)+$", "", empty[0].key)
        if before not in ("", series):  # more cycles than were planned would slip into the next test
            where = slot.prompt or slot.kind.label
            filling.notes.append(tr("From row {row}, the readings go on into: {box}", row=cells[done].row, box=where))
        filling.put(slot.key, _reading(cells[done], slot.unit), cells[done])


def _check_columns(table: Table, evaluation: Evaluation) -> None:
    first_row = [cell for cell in table.rows[0] if isinstance(cell.heading.column.kind, Reading)]
    names = [cell.heading.column.key for cell in first_row]
    if {"A", "B"} & set(names):
        cycle = evaluation.ws.text("cycle", "ABBA") if "cycle" in evaluation.ws.schema else ""
        if "".join(names) != cycle.replace("B1Bn", "B" * evaluation.ws.count("test")):
            raise first_row[0].error(tr("the columns {given} are not the record's cycle", given=" ".join(names)))
    elif names != ["reading"] and sorted(names) != [column.key for column in IN_A_ROW[: len(names)]]:
        raise first_row[-1].error(tr("give one column of readings, or l1 to l4 with none left out"))
    for cell in table.rows[0] if ROWS_OF_READINGS not in evaluation.ws.schema else ():
        if cell.heading.column in PANS and any(row[table.rows[0].index(cell)].text for row in table.rows):
            raise cell.error(tr("this method has no small weights on a left or right pan"))


def _check_loads(table: Table, evaluation: Evaluation) -> None:
    """A column that says A or B for each reading must agree with the form, or the difference changes its sign."""
    ws, method = evaluation.ws, METHODS.get(evaluation.ws.procedure)
    order = [pans[1] for pans in (*method.pans, method.pans[-1])] if method else list(ws.text("cycle", "ABBA"))
    given = [cell for row in table.rows for cell in row if cell.heading.column is LOAD and cell.text]
    in_step = ws.count("readings") == 0 and (len(given) <= len(order) if method else ws.procedure == "cycles")
    for cell, expected in (
        zip(given, itertools.cycle(order), strict=False) if in_step and set(order) == {"A", "B"} else ()
    ):
        if (letter := narrow(cell.text)[:1].upper()) in "AB" and letter != expected:
            raise cell.error(tr("the record expects {letter} here", letter=expected))


def refuse_issued(station: Station, record: Record) -> None:
    job_id = record.id.partition(".")[0]
    if "issued" in (station.store.load(job_id) if job_id != record.id else record).values:
        raise InputError(tr("the record has been issued, so its readings cannot change"))


def plan_readings(station: Station, record: Record, path: Path, sheet: str = "", report: Report = unreported) -> Import:
    refuse_issued(station, record)
    table, filling = read_table(path, _LAYOUT, sheet, bare=READING), _Filling(station, record)
    if "." in record.id:
        job = station.job(record.id)
        job.check_turn(job.task_for(record.id))
        filling.sign()
    if len(table.rows) > LONGEST_LIST:
        raise InputError(tr("more than {limit} entries", limit=LONGEST_LIST))
    if not filling.boxes():
        raise InputError(tr("this record has no boxes for readings yet: fill in its setup, or choose a job's sheet"))
    _check_columns(table, filling.evaluation)
    _check_loads(table, filling.evaluation)
    table = replace(table, rows=[[cell for cell in row if cell.heading.column is not LOAD] for row in table.rows])
    names = {heading.column.key for heading in table.headings.values()}
    by_key, in_rows = {"key", "reading"} <= names, ROWS_OF_READINGS in filling.evaluation.ws.schema
    rows = [[c for c in _with_units(row, table.above) if by_key or c.heading.column is not KEY] for row in table.rows]
    if by_key or (in_rows and names & {"l1", "left", "right"}):
        for number, row in enumerate(rows):
            report(number, len(rows))
            if by_key:
                _by_key(filling, row)
            else:
                _as_row(filling, number, row)
    else:
        order = (lambda cell: cell.heading.column.key) if "l1" in names else (lambda cell: "")
        _in_order(
            filling,
            [cell for row in rows for cell in sorted(row, key=order) if cell.heading.column not in PANS],
            report,
        )
    count = sum(isinstance(cell.heading.column.kind, Reading) for cell in filling.cells.values())
    effect: Words = tr("{count} readings are added", count=count)
    return Import([change_of(station, record, filling.entries, filling.cells, effect)], [*table.notes, *filling.notes])
