"""What a logger's file would add to an instrument's log, and adding it."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache, partial
from itertools import islice
from pathlib import Path

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Paragraph, Table
from masslab.calc.forms.fields import Choice, fold, wall_clock
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.parts.read.instruments import ROLES
from masslab.calc.registers.room.instrument import roles_of
from masslab.io.exchange.imports import Report, unreported
from masslab.io.exchange.loggers import rows
from masslab.io.exchange.loggers.columns import Column, Layout, columns_of, folded, layout_of, number_in
from masslab.io.exchange.loggers.moments import ORDERS, Clock, Day, day_of, local_time, moment_in, order_of
from masslab.io.instruments.room.answer import value_text
from masslab.io.station.workplace import Workplace
from masslab.io.store import room_files
from masslab.io.store.disk import naming_output

_TOP_ROWS, _LISTED, _REPORTED_EVERY = 300, 12, 20_000
_NO_VALUE = {"", "na", "n/a", "nan", "null", "none", "nc", "无"}
_AHEAD = timedelta(minutes=10)  # a logger's clock may be this fast


@dataclass
class LogImport:
    entry: Worksheet
    layout: Layout
    columns: Mapping[str, Column]
    sheet: str = ""
    other_sheets: Sequence[str] = ()  # which also hold a log
    days: dict[date, list[str]] = field(default_factory=lambda: defaultdict(list))  # the lines of each
    unread: list[tuple[int, Words]] = field(default_factory=list)  # by row
    blanks: int = 0  # cells with no value
    new: int = 0
    conflicts: int = 0  # of the new rows, those whose time an earlier file has too

    @property
    def count(self) -> int:
        return sum(map(len, self.days.values()))

    @property
    def span(self) -> str:
        first, last = min(self.days), max(self.days)
        return f"{first} {min(self.days[first])[:5]} – {last} {max(self.days[last])[:5]}"

    def _column_row(self, quantity: str, column: Column) -> list[Cell]:
        role, place = ROLES[quantity], room_files.QUANTITIES.index(quantity) + 1
        texts = {line.split(",")[place] for lines in self.days.values() for line in lines} - {""}
        values = sorted(
            role.value.number(f"{text} {'Pa' if quantity == 'pressure' else role.value.unit}") for text in texts
        )
        unit = {"c": "°C", "f": "°F", "k": "K"}.get(column.unit) or (
            value_text(quantity, "0", column.unit) or ""
        ).split()[-1]
        unit = column.unit if quantity == "pressure" and fold(unit) != fold(column.unit) else unit
        span = " – ".join(dict.fromkeys(role.text(value, 2) for value in (*values[:1], *values[-1:])))
        return [
            self.layout.name(column.place),
            role.value.label,
            unit if column.stated else tr("{unit}, assumed", unit=unit),
            span,
        ]

    def blocks(self) -> list[Block]:
        layout, used = self.layout, {column.place for column in self.columns.values()}
        times = dict.fromkeys((layout.date_place, layout.clock_place))
        listed: list[list[Cell]] = [[" + ".join(map(layout.name, times)), tr("Time"), "", self.span]]
        listed += [self._column_row(*each) for each in self.columns.items()]
        others = (place for place in range(len(layout.headings)) if place not in {*used, *times})
        listed += [
            [layout.name(x), tr("not imported"), "", ""] for x in others if any(layout.cells(x)) or layout.headings[x]
        ]
        pairs: list[tuple[Words, Cell]] = [
            (tr("Room instrument"), self.entry.text("name")),
            (tr("Workbook sheet"), self.sheet),
        ]
        pairs += [(tr("Rows with values"), str(self.count)), (tr("New to the log"), str(self.new))]
        blocks: list[Block] = [
            Fields(pairs),
            Table([tr("Column"), tr("Read as"), tr("Unit"), tr("Values")], listed, "llll"),
        ]
        if self.conflicts:
            conflict = tr(
                "An earlier file gave other values for the times of {count} rows. Both will count. "
                "If it was the wrong file, open it with d on the room's screen and press j, "
                "or run: masslab room import FILE --withdraw",
                count=self.conflicts,
            )
            blocks.append(Paragraph(conflict, True))
        if self.blanks:
            blocks.append(Paragraph(tr("{count} cells have no value, and are gaps in the log.", count=self.blanks)))
        if self.other_sheets:
            blocks.append(
                Paragraph(
                    tr("Not imported, though they hold a log too: {names}", names=", ".join(self.other_sheets)), True
                )
            )
        if self.unread:
            heading = Heading(tr("{count} rows are not understood, and are left out", count=len(self.unread)))
            blocks += [
                heading,
                Table([tr("row"), tr("Reason")], [[str(n), why] for n, why in self.unread[:_LISTED]], "rl"),
            ]
        return blocks

    def figures(self) -> dict[str, object]:
        return {
            "instrument": self.entry.text("name"),
            "rows": self.count,
            "new": self.new,
            "conflicts": self.conflicts,
            "span": self.span,
            "columns": {name: self.layout.name(column.place) for name, column in self.columns.items()},
            "unread": [{"row": number, "cause": str(cause)} for number, cause in self.unread],
        }


def _value(quantity: str, unit: str, cell: str) -> str:
    """In °C, Pa or %. Empty where the logger has none."""
    if folded(cell).strip("-–—*./ ") in _NO_VALUE:
        return ""
    number, kind = number_in(cell), ROLES[quantity].value
    text = value_text(quantity, number[0], number[1] or unit) if number else None
    if text is None:
        raise InputError(joined([kind.label, tr("“{text}” is not a number", text=_quoted(cell))], ": "))
    try:
        value = kind.number(kind.clean(text))
    except InputError as error:
        raise InputError(joined([kind.label, error.cause], ": ")) from None
    if quantity == "humidity" and value < 1:
        raise InputError(joined([kind.label, tr("under 1 %: is it a fraction, such as 0.45 for 45 %?")], ": "))
    return plain(value, 4)


def _quoted(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text).strip()[:50]


def _table_of(path: Path, sheet: str) -> tuple[rows.Table, Layout, list[str]]:
    found = [
        (table, layout)
        for table in rows.tables_in(path)
        if (layout := layout_of(list(islice(table.rows(), _TOP_ROWS))))
    ]
    if not found:
        raise InputError(tr("no table was found whose rows have a date, a time of day and a value"))
    named = [each for each in found if not sheet or fold(each[0].sheet) == fold(sheet)]
    if not named:
        options = ", ".join(filter(None, (table.sheet for table, _ in found))) or "—"
        raise InputError(tr("“{text}” is not one of: {options}", text=sheet, options=options), "sheet")
    table, layout = max(named, key=lambda each: len(each[1].samples))
    return table, layout, [other.sheet for other, own in found if other.sheet != table.sheet and own.samples[2:]]


def _read_rows(table: rows.Table, found: LogImport, report: Report) -> dict[Day, list[tuple[int, Clock, str]]]:
    layout, by_day = found.layout, defaultdict(list)
    readers: list[tuple[int, Callable[[str], str]] | None] = [
        (column.place, cache(partial(_value, name, column.unit))) if (column := found.columns.get(name)) else None
        for name in room_files.QUANTITIES
    ]
    width, most = len(layout.headings), max(len(cells) for cells in layout.samples[:1])
    most = max([most, *(place + 1 for place, text in enumerate(layout.headings) if text)])
    for number, cells in table.rows():
        if not number % _REPORTED_EVERY:
            report(number, number + 10 * _REPORTED_EVERY)
        if number < layout.body_row or not any(map(str.strip, cells)):
            continue
        cells = [*cells, *[""] * (width - len(cells))]
        day, clock = moment_in(cells[layout.date_place])
        clock = clock if layout.clock_place == layout.date_place else moment_in(cells[layout.clock_place])[1]
        try:
            if not day or not clock:
                if [cell.strip() for cell in cells[:width]] == list(layout.headings):  # again, on a new page
                    continue
                raise InputError(tr("no date and time: {text}", text=_quoted(" ".join(cells))))
            if any(map(number_in, cells[most:])):  # as when a decimal comma parts a value
                raise InputError(tr("more values than columns: {text}", text=_quoted(" ".join(cells))))
            values = [each[1](cells[each[0]]) if each else "" for each in readers]
        except InputError as error:
            found.unread.append((number, error.cause))
            continue
        found.blanks += len(found.columns) - sum(map(bool, values))
        if any(values):
            by_day[day].append((number, clock, ",".join(values)))
    return by_day


def read_log_file(
    station: Workplace, path: Path, entry: Worksheet, choices: Mapping[str, str], report: Report = unreported
) -> LogImport:
    """Nothing is stored. `choices` may name the `sheet`, the order of the `dates`, and each quantity's column."""
    quantities = [role.quantity for role in roles_of(entry)]
    for quantity in choices.keys() & ROLES.keys() - set(quantities):
        raise InputError(tr("{name} has no {what}", name=entry.text("name"), what=ROLES[quantity].label), quantity)
    table, layout, others = _table_of(path, choices.get("sheet", ""))
    found = LogImport(entry, layout, columns_of(layout, quantities, choices), table.sheet, others)
    by_day, latest = _read_rows(table, found, report), wall_clock(station.now()) + _AHEAD
    given = cleaned(Choice("", ORDERS), choices["dates"], "dates") if "dates" in choices else ""
    order, last = given or order_of(list(by_day), latest.date()), (latest.date(), f"{latest:%H:%M:%S}")
    while by_day:
        parts, own = by_day.popitem()
        day = day_of(parts, order)
        for number, clock, values in own:
            moment = local_time(day, clock) if day else None
            if moment is None:
                found.unread.append((number, tr("“{text}” is not a date such as 2026-03-05", text="-".join(parts))))
            elif moment > last:
                found.unread.append((number, tr("its time is still to come: is the logger's clock right?")))
            else:
                found.days[moment[0]].append(f"{moment[1]},{values},file")
    found.unread.sort(key=lambda each: each[0])
    if not found.days:
        first = [tr("row {row}: {cause}", row=number, cause=cause) for number, cause in found.unread[:1]]
        raise InputError(joined([tr("no row has a value that can be imported"), *first], "; "))
    for day_path, lines in _by_file(station, found):
        with naming_output(day_path):
            found.new += len(news := room_files.news_in(day_path, lines))
            found.conflicts += room_files.conflicts_in(day_path, news) if news and day_path.exists() else 0
    return found


def _by_file(station: Workplace, found: LogImport) -> list[tuple[Path, list[str]]]:
    entry_id = found.entry.record.id if found.entry.record else ""
    return [(room_files.path_of(station.store, entry_id, day), lines) for day, lines in sorted(found.days.items())]


def withdraw_log(station: Workplace, found: LogImport) -> int:
    """The number of that file's rows that the log had."""
    return sum(room_files.withdraw(station.store, path, lines) for path, lines in _by_file(station, found))


def store_log(station: Workplace, found: LogImport, report: Report = unreported) -> int:
    """The number of new rows. One that is stopped half-way can be run again."""
    files, added = _by_file(station, found), 0
    for done, (path, lines) in enumerate(files):
        report(done, len(files))
        added += room_files.merge(station.store, path, lines)
    return added
