"""Stations, drafts and spreadsheet files for the tests of import, export and backup. All data is made up."""

import contextlib

from masslab.calc.certificates.deviations import deviation_values, unexcused
from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.io.documents.language import Language
from masslab.io.station.certificates.issuing import issue
from masslab.io.station.draft import Draft
from support import RULES, case

SET_CSV = """\
Name,E2-007
Class,E2
Certificate number,C-1
Calibrated on,2026-03-05
Nominal (g),Mark,Correction (mg),U (mg),Volume (cm3),Material
200,007,-0.120,0.10,25.480,stainless steel
100,A,0.05,0.05,12.74,stainless steel
"""


def stored(station, procedure, values):
    """The ID of a new record, which is left closed."""
    with contextlib.closing(station.add(procedure, values)) as draft:
        return draft.record.id


def stored_case(station, name, **changes):
    ws = evaluate_tables(case(name, **changes), RULES).ws
    return stored(station, ws.procedure, ws.values)


def change(station, record_id, values):
    """At the level of the store, where a sheet needs no job around it."""
    with contextlib.closing(Draft(station, station.store.load(record_id))) as draft:
        draft.fill(values, "keypad")


def issuable(station):
    """A draft that lacks nothing for a certificate. The station's lab must have a name."""
    more = {"customer": "示例单位", "standard": [{"set": "Made-up set", "class": "E2"}]}
    draft = station.open(stored_case(station, "comparator-abba", **more))
    for check in unexcused(draft.evaluation):
        draft.fill(deviation_values(draft.evaluation, check, "Tester R", "made up"))
    return draft


def issued(station):
    with contextlib.closing(issuable(station)) as draft:
        return issue(draft, "Tester R", Language("zh"))[0]


def snapshot(station, *, ledger=True):
    """The bytes of every file that is not a cache or a lock."""
    root = station.store.root
    files = (path for path in root.rglob("*") if path.is_file() and (ledger or not path.name.startswith("ledger")))
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in files if p.parent.name not in ("cache", "locks")}


def write_workbook(path, rows, formats=None, merged=()):
    from openpyxl import Workbook

    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(path)
    return path
