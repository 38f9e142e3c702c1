"""A customer's list of weights as a draft job."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.forms.words import tr
from masslab.calc.rules.sets import MOST_WEIGHTS
from masslab.io.exchange.importing.columns import JOB_LAYOUT, MARK, OF_THE_JOB, SERIAL, VAGUE_NOMINAL
from masslab.io.exchange.importing.given import Given, ListedWeight
from masslab.io.exchange.importing.weights import check_counts, check_said_midway, read_weights
from masslab.io.exchange.imports import Import, change_of
from masslab.io.exchange.spreadsheets.model import Row
from masslab.io.exchange.spreadsheets.questions import Account, Answers
from masslab.io.exchange.spreadsheets.roles import recall
from masslab.io.exchange.tables import read_table
from masslab.io.station.following import returning_set
from masslab.io.station.station import Station

__all__ = ["MOST_WEIGHTS", "check_class", "plan_job"]


def check_class(station: Station, shared: Given) -> None:
    known = list(dict.fromkeys(name for rules in station.rulebooks.values() for name in rules.classes))
    if (name := shared.values.get("class")) and name not in known:
        raise shared.cells["class"].error(tr("“{text}” is not one of: {options}", text=name, options=", ".join(known)))


def _serials_as_marks(rows: Sequence[Row]) -> Sequence[Row]:
    """A serial number that changes from row to row is the weight's, not the set's."""
    texts = {
        key: {c.text for row in rows for c in row if c.heading.column.key == key} - {""} for key in ("id", "serial")
    }
    if texts["id"] or len(texts["serial"]) < 2:
        return rows
    rows = [[cell for cell in row if cell.key != "id"] for row in rows]
    return [
        [replace(c, heading=replace(c.heading, column=MARK)) if c.heading.column is SERIAL else c for c in row]
        for row in rows
    ]


def _check_vague_nominals(weights: Sequence[ListedWeight], account: Account) -> None:
    """Under a heading such as Mass, a value with more digits than 125 g has may be a measured one."""
    vague = (weight for weight in weights if weight.cells["nominal"].heading.column is VAGUE_NOMINAL)
    if odd := [each.cells["nominal"] for each in vague if len(str(each.nominal_mg * 1000).rstrip("0")) > 3]:
        cause = tr("looks like a measured mass, not a nominal value")
        account.ask(odd[0].error(cause, tr("it is the nominal value"), odd[1:]))


def plan_job(station: Station, path: Path, sheet: str = "", answers: Answers | None = None) -> Import:
    """A customer's weights as a new draft job."""
    table = read_table(path, JOB_LAYOUT, sheet, answers=answers, remembered=recall(station.store.root))
    check_said_midway(table, table.rows, table.above)
    given = Given().take(table.above)
    weights = read_weights(_serials_as_marks(table.rows), given, (column.key for column in OF_THE_JOB), table.account)
    check_counts(table, weights)
    _check_vague_nominals(weights, table.account)
    check_class(station, given)
    for position, weight in enumerate(weights):
        given.take_under(f"test.{position}", weight)
    settings = {key: value for key, value in station.settings_for("job").items() if key not in given.values}
    entries = [station.entry(key, value, "file") for key, value in given.values.items()]
    blank, notes = station.blank("job", settings, "program"), table.account.notes
    if "serial" in given.values:  # as when the serial number is typed
        known = returning_set(station, evaluate_record(blank.with_entries(entries), station.rulebooks).ws)
        known.pop("range", "")  # the file's list stands, whatever the set held last time
        entries += [station.entry(key, value, "carried") for key, value in known.items()]
        if number := known.get("previous_certificate"):
            notes.append(tr("This set is known from certificate {number}: its data is filled in.", number=number))
    effect = tr("a new job with {count} weights", count=len(weights))
    return Import([change_of(station, blank, entries, given.cells, effect)], notes, table.headings, table.learnt)
