"""A job's sheets, filled in from the job, the registers and the sheet before; and sets that come back."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

from masslab.calc.evaluation.catalogue import procedure_named
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import hours_between
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.record import Entry
from masslab.calc.jobs.progress import JobResult
from masslab.calc.jobs.returning import returning_values
from masslab.calc.jobs.tasks import Task
from masslab.calc.parts import balance, beam, room
from masslab.calc.parts.set_members import mark_of, members_of
from masslab.calc.registers.balance import balance_offers, balance_values
from masslab.calc.registers.lab import SETTINGS
from masslab.calc.registers.standard_offers import standard_offers
from masslab.calc.registers.standard_set import standard_values
from masslab.io.station.certificates import frozen_of
from masslab.io.station.draft import Draft
from masslab.io.station.offers import TWO_PANS
from masslab.io.station.workplace import Station
from masslab.io.store.disk import StoreError
from masslab.io.store.index import Term

ROOM_FRESH_H = Fraction(1, 2)
"""Room conditions measured longer ago than this are asked for again."""

_BALANCE_KEYS = (*balance.SCHEMA, *beam.INDICATION)


def job_result(job: Draft) -> JobResult:
    assert isinstance(job.evaluation.result, JobResult)
    return job.evaluation.result


def _earlier_sheets(job: Draft) -> list[Worksheet]:
    """The latest first."""
    sheets = [sheet.ws for sheet in job.evaluation.ws.sheets.values()]
    return sorted(sheets, key=lambda ws: ws.record.updated if ws.record else "", reverse=True)


def _nominals_mg(job: Draft, task: Task) -> list[Fraction]:
    return [job.evaluation.ws.number(f"{key}.nominal") or Fraction(0) for key in task.measurement.tests]


def _last_sheet(job: Draft, procedure: str) -> Worksheet | None:
    return next((earlier for earlier in _earlier_sheets(job) if earlier.procedure == procedure), None)


def _suits(entry: Worksheet, procedure: str) -> bool:
    """An electronic balance, which has a reading unit, has no second pan; cycles need such a balance."""
    electronic = "unit" in entry
    return not electronic if procedure in TWO_PANS else electronic or procedure != "cycles"


def _balance_values(job: Draft, task: Task) -> Mapping[str, str]:
    """The job's own balance if it takes the load; else the best in the register; else that of the sheet before."""
    ws, nominals_mg, procedure = job.evaluation.ws, _nominals_mg(job, task), task.measurement.procedure
    load_mg = sum(nominals_mg, Fraction(0))
    if "balance.name" in ws and load_mg <= (ws.number("balance.max") or load_mg):
        return {key: ws.text(key) for key in _BALANCE_KEYS}
    limit_mg = job_result(job).intake.judging.limit_mg(nominals_mg)
    entries = [
        entry
        for entry in job.station.register("balance")
        if (entry.number("max") or 0) >= load_mg and _suits(entry, procedure)
    ]
    if offers := balance_offers(entries, load_mg, limit_mg, job.station.today()):
        return offers[0].values
    earlier = _last_sheet(job, procedure)
    return {key: earlier.text(key) for key in _BALANCE_KEYS} if earlier else {}


def _standard_values(job: Draft, task: Task) -> dict[str, str]:
    """The standards that fit best. Where none does, the sheet asks, and shows what there is with its warnings."""
    if task.measurement.is_volume or task.measurement.standards or task.measurement.procedure == "ratio":
        return {}
    named = job.evaluation.ws.text("standard_set")
    entries = [entry for entry in job.station.register("standard-set") if named in ("", entry.text("name"))]
    values: dict[str, str] = {}
    used: set[tuple[str, str]] = set()
    nominals = _nominals_mg(job, task)
    for place, (key, nominal_mg) in enumerate(zip(task.measurement.tests, nominals, strict=True)):
        limit_mg = job_result(job).intake.judging.limit_mg([nominal_mg])
        offers = standard_offers(
            entries,
            nominal_mg,
            limit_mg,
            job.station.today(),
            position=place,
            used=used,
            singles_only=len(nominals) > 1,
        )
        offers = [offer for offer in offers if named or not offer.warning]
        if not offers:
            break
        mark = job_result(job).intake.mark(key)  # 200 g* goes against 200 g*, where that is as good
        first = offers[0].values[f"standard.{place}.set"]
        twins = [
            o for o in offers if (o.values[f"standard.{place}.set"], o.values[f"standard.{place}.id"]) == (first, mark)
        ]
        values |= (twins or offers)[0].values
        used.add((first, values[f"standard.{place}.id"]))
    return values


def _room_entries(job: Draft) -> list[Entry]:
    """The latest conditions, if they are fresh. A carried entry's `raw` is the time at which it was measured."""
    station, measured = job.station, []
    for ws in _earlier_sheets(job):
        keys = {name: f"air.{name}.{int(f'air.{name}.1' in ws)}" for name in room.MEASURED if ws.count(f"air.{name}")}
        keys = {f"air.{name}.0": key for name, key in keys.items()} | (
            {"air.density": "air.density"} if "air.density" in ws else {}
        )
        if keys:
            measured.append((min(ws.time_of(key) for key in keys.values()), ws, keys))
    for at, ws, keys in sorted(measured, key=lambda found: found[0], reverse=True)[:1]:
        if at and 0 <= hours_between(at, station.now()) <= ROOM_FRESH_H:
            return [
                replace(station.entry(new, ws.text(old), "carried"), raw=ws.time_of(old)) for new, old in keys.items()
            ]
    return []


def open_task(job: Draft, task: Task) -> Draft:
    """The task's sheet, with nothing left to enter but its readings wherever that can be done."""
    station, ws, procedure = job.station, job.evaluation.ws, task.measurement.procedure
    sheet_id = f"{job.record.id}.{task.key}"
    if station.store.exists(sheet_id):
        return station.open(sheet_id)
    known = procedure_named(procedure)
    presets = {**known.presets, **({"air.formula": "cipm-2007"} if job_result(job).intake.by_uncertainty else {})}
    if earlier := _last_sheet(job, procedure):
        presets |= {key: earlier.text(key) for key in known.carried if key in earlier and key not in _BALANCE_KEYS}
    values = {
        **presets,
        **{key: ws.text(key) for key in (*SETTINGS, "customer", "cycle") if key in ws},
        "job": job.record.id,
    }
    values |= task.values or {}
    result = job_result(job)
    last = [other.key for other in result.tasks if not other.done] == [task.key]
    if last and any(check.passed is None and "-change" in check.name for check in result.checks):
        values["air.ask_end"] = "true"  # the room's steadiness cannot be judged from one measurement

    def own(found: Mapping[str, str]) -> dict[str, str]:
        return {key: value for key, value in found.items() if value and pattern_of(key) in known.schema}

    picked = own({**_balance_values(job, task), **_standard_values(job, task)})
    record = station.blank(procedure, own(values), "job", sheet_id)
    record = record.with_entries(station.entry(key, value, "register") for key, value in picked.items())
    return Draft(
        station, record.with_entries(entry for entry in _room_entries(job) if pattern_of(entry.key) in known.schema)
    )


def bring_up_to_date(job: Draft) -> None:
    """Read the sheets again, and pass on to them whatever has changed in the job: a class, a volume."""
    job.reload()
    if job.holder is not None:
        return
    if "issued" not in job.evaluation.ws:
        _complete_budgets(job)
    for _ in ("volumes", "weighings"):  # a volume sheet that changes in turn changes its weighings
        _pass_on(job, [(task, task.changes) for task in job_result(job).tasks], "job")


def _pass_on(job: Draft, changes: Sequence[tuple[Task, Mapping[str, str]]], source: str) -> None:
    """A sheet that cannot be written just now is left for the next time."""
    stale = [(task, values) for task, values in changes if values]
    for task, values in stale:
        with contextlib.suppress(StoreError), contextlib.closing(open_task(job, task)) as sheet:
            sheet.fill(values, source)
    if stale:
        job.reload()


def _gaps_in(station: Station, ws: Worksheet) -> dict[str, str]:
    """Inputs of a budget that the record lacks, and that the registers now have for the same equipment."""
    known = {key: value for key, value in station.lab().items() if key.startswith("air.u_")}
    for entry in station.register("balance"):
        if entry.record and entry.record.id == ws.text("balance.ref"):
            known |= {key: value for key, value in balance_values(entry).items() if key.startswith(("balance.", "u_"))}
    for entry, i in product(station.register("standard-set"), range(ws.count("standard"))):
        own = [ws.text(f"standard.{i}.{name}") for name in ("set", "certificate", "id")]
        for key in members_of(entry, "weight"):
            if own == [entry.text("name"), entry.text("certificate"), mark_of(entry, key)]:
                values = standard_values(entry, key).items()
                known |= {
                    f"standard.{i}.{n}": v for n, v in values if n.startswith(("U", "u_", "instability", "history"))
                }
    return {key: value for key, value in known.items() if value and key not in ws and pattern_of(key) in ws.schema}


def _complete_budgets(job: Draft) -> None:
    """So that a gap in a register, found only after the weighing, does not mean weighing again."""
    if not any(budget.missing for budget in job_result(job).budgets):
        return
    with contextlib.suppress(StoreError):  # a job in a read-only folder can still be read
        job.fill(_gaps_in(job.station, job.evaluation.ws))
    tasks = job_result(job).tasks
    _pass_on(job, [(task, _gaps_in(job.station, task.sheet.ws)) for task in tasks if task.sheet], "register")


def returning_set(station: Station, ws: Worksheet) -> dict[str, str]:
    """What the last certificate of this customer's set knows of it. Empty for a set that is new here."""
    serial = ws.text("serial")
    station.store.index.refresh(["certificates"])
    for row in station.store.index.rows("certificates", terms=[Term(word) for word in serial.split()]):
        if row.customer == ws.text("customer") and (ws.record is None or row.parent != ws.record.id):
            with contextlib.suppress(StoreError, ValueError, KeyError):
                frozen = frozen_of(station.store.load(row.id))
                earlier = frozen.records[""]
                if earlier.procedure == "job" and earlier.values.get("serial") == serial:
                    return returning_values(ws, earlier.values, frozen.data["result"], frozen.imprint.number)
    return {}
