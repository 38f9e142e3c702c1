"""Readings from a spreadsheet into a draft of any procedure, through the boxes of its form."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from masslab.calc.forms.document import Slot
from masslab.calc.forms.fields import Field, Reading
from masslab.calc.forms.keys import LONGEST_LIST
from masslab.calc.forms.quantities import split_quantity
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, Words, tr
from masslab.io.exchange.cells.vocabulary import DIVISIONS, printable
from masslab.io.exchange.importing.filling import Filling, series_key
from masslab.io.exchange.importing.loads import (
    IN_THE_RECORDS_ORDER,
    Loads,
    check_nominal_said,
    check_order_said,
    sides_named,
)
from masslab.io.exchange.importing.reading_tables import (
    IN_A_ROW,
    IN_ROWS_LAYOUT,
    KEY,
    LAYOUT,
    LOAD,
    PANS,
    READING,
    ROWS_OF_READINGS,
    check_columns,
    check_gaps,
    check_units,
    is_reading,
)
from masslab.io.exchange.imports import Import, Report, change_of, unreported
from masslab.io.exchange.spreadsheets.model import UNIT, Cell, Row, Table, cell_of
from masslab.io.exchange.spreadsheets.questions import Answers
from masslab.io.exchange.spreadsheets.roles import recall
from masslab.io.exchange.tables import read_table
from masslab.io.station.station import Station

__all__ = ["IN_A_ROW", "KEY", "LAYOUT", "PANS", "READING", "UNIT", "plan_readings", "refuse_issued"]

_NO_BOX = tr("the record has no box left for this reading: check its number of cycles or rows")


def _reading(cell: Cell, unit: str) -> str:
    """In the record's `unit`, which is empty for scale divisions."""
    try:
        if cell.fault or not cell.text:
            raise InputError(cell.fault or tr("missing"))
        number, own_unit = split_quantity(Field("").clean(cell.figure))
        given = cell.heading.column.unit_in(own_unit) if own_unit else cell.heading.unit
        if given == DIVISIONS and unit:
            raise InputError(tr("is in scale divisions, but the record is read in {unit}", unit=unit))
        if given not in ("", DIVISIONS) and not unit:
            raise InputError(tr("is in {unit}, but the record has no reading unit: set it on the sheet", unit=given))
        return READING.kind.clean(f"{number} {given}" if given and unit else number, unit)
    except InputError as error:
        raise cell.error(error.cause) from None


@dataclass(frozen=True)
class _Placed:
    """A reading, the row that it stands in, and the box that it goes to."""

    cell: Cell
    row: Row
    slot: Slot


def _by_key(filling: Filling, row: Row) -> list[_Placed]:
    cells = {cell.key: cell for cell in row}
    if not cells["reading"].text:
        return []
    slot = filling.box(cells["key"].text)
    if slot is None or not slot.is_reading:
        raise cells["key"].error(tr("the record has no box for a reading “{key}”", key=printable(cells["key"].text)))
    filling.put(slot.key, _reading(cells["reading"], slot.unit), cells["reading"])
    return [_Placed(cells["reading"], row, slot)]


def _as_row(filling: Filling, number: int, row: Row) -> list[_Placed]:
    """One row of tables 4 to 8, or of a form like them."""
    readings = sorted(filter(is_reading, row), key=lambda cell: cell.key)
    first = filling.box(f"readings.{number}.l.0")
    if first is None:
        raise readings[0].error(_NO_BOX)
    while len(readings) > 1 and not readings[-1].text:
        readings.pop()
    for place, cell in enumerate(readings):
        filling.put(f"readings.{number}.l.{place}", _reading(cell, first.unit), cell, follow=False)
    for cell in row:
        if cell.heading.column in PANS and cell.text:
            filling.put(f"readings.{number}.{cell.key}", cell.value(), cell, follow=False)
    return [_Placed(cell, row, first) for cell in readings]


def _already_there(filling: Filling, cells: Sequence[Cell]) -> list[Slot]:
    """The boxes that hold the file's first readings: the file may repeat the record's, or have been imported."""
    filled = [slot for slot in filling.boxes() if slot.value]

    def same(slots: Sequence[Slot]) -> bool:
        return all(Fraction(_reading(cell, s.unit)) == Fraction(s.value) for cell, s in zip(cells, slots, strict=False))

    if same(filled):
        return filled[: len(cells)]
    return filled[-len(cells) :] if len(filled) > len(cells) and same(filled[-len(cells) :]) else []


def _in_order(filling: Filling, table: Table, report: Report) -> list[_Placed]:
    def across(row: Row) -> list[Cell]:
        return sorted(filter(is_reading, row), key=lambda cell: cell.key if cell.heading.column in IN_A_ROW else "")

    pairs = [(cell, row) for row in table.rows for cell in across(row)]
    while pairs and not pairs[-1][0].text:
        pairs.pop()
    slots, series = _already_there(filling, [cell for cell, _ in pairs]), ""
    if slots:
        table.account.note(tr("The first {count} readings of the file are on the sheet already.", count=len(slots)))
    while len(slots) < len(pairs):
        empty = filling.empty_boxes()
        if not empty:
            raise pairs[len(slots)][0].error(_NO_BOX)
        for slot, (cell, _) in zip(empty, pairs[len(slots) :], strict=False):
            report(len(slots), len(pairs))
            before, series = series, series_key(slot.key)
            if before not in ("", series):  # more cycles than were planned would slip into the next test
                where = slot.prompt or slot.kind.label
                table.account.note(tr("From row {row}, the readings go on into: {box}", row=cell.row, box=where))
            slots.append(slot)
            if filling.put(slot.key, _reading(cell, slot.unit), cell):
                break
    return [_Placed(cell, row, slot) for (cell, row), slot in zip(pairs, slots, strict=True)]


def _check_loads(placed: Sequence[_Placed], filling: Filling, table: Table) -> None:
    loads, unchecked, lettered = Loads(filling.evaluation), list[Cell](), False
    for each in placed:
        heading, given = each.cell.heading, cell_of(each.row, LOAD.key)
        names = [heading.column.key] if heading.told else heading.parts
        named = [replace(each.cell, text=name, line=None) for name in names if sides_named(name)]
        for cell in [*named, *([given] if given and given.text else [])]:
            lettered = lettered or any(side in ("A", "B") for side, _ in sides_named(cell.text))
            if not loads.confirms(cell, each.slot):
                unchecked.append(cell)
    check_order_said(table.remarks, filling.evaluation, table.account)
    check_nominal_said(table.remarks, filling.evaluation, table.account)
    if lettered:
        loads.check_definitions(table.remarks)
    if unchecked:
        cause = tr("the load “{text}” cannot be checked against the record's order", text=printable(unchecked[0].text))
        question = unchecked[0].error(cause, IN_THE_RECORDS_ORDER)
        question.leave_out = []
        table.account.ask(question)


def refuse_issued(station: Station, record: Record) -> None:
    job_id = record.id.partition(".")[0]
    if "issued" in (station.store.load(job_id) if job_id != record.id else record).values:
        raise InputError(tr("the record has been issued, so its readings cannot change"))


def plan_readings(
    station: Station,
    record: Record,
    path: Path,
    sheet: str = "",
    report: Report = unreported,
    answers: Answers | None = None,
) -> Import:
    refuse_issued(station, record)
    filling = Filling(station, record)
    in_rows = ROWS_OF_READINGS in filling.evaluation.ws.schema
    layout = IN_ROWS_LAYOUT if in_rows else LAYOUT
    table = read_table(path, layout, sheet, bare=READING, answers=answers, remembered=recall(station.store.root))
    if "." in record.id:
        job = station.job(record.id)
        job.check_turn(job.task_for(record.id))
        filling.sign()
    if len(table.rows) > LONGEST_LIST:
        raise InputError(tr("more than {limit} entries", limit=LONGEST_LIST))
    if not filling.boxes():
        raise InputError(tr("this record has no boxes for readings yet: fill in its setup, or choose a job's sheet"))
    check_columns(table, filling.evaluation)
    names, placed = {cell.key for cell in table.rows[0]}, list[_Placed]()
    by_key = {"key", "reading"} <= names
    if not by_key:
        check_gaps(table, filling.evaluation)
    if by_key or (in_rows and names & {"l1", "left", "right"}):
        for number, row in enumerate(table.rows):
            report(number, len(table.rows))
            placed += _by_key(filling, row) if by_key else _as_row(filling, number, row)
    else:
        placed = _in_order(filling, table, report)
    _check_loads(placed, filling, table)
    check_units([(each.cell, each.slot.unit) for each in placed], table, is_keyed=by_key)
    count = sum(isinstance(cell.heading.column.kind, Reading) for cell in filling.cells.values())
    effect: Words = tr("{count} readings are added", count=count)
    change = change_of(station, record, filling.entries, filling.cells, effect)
    return Import([change], table.account.notes, table.headings, table.learnt)
