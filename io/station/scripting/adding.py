"""A worksheet as a new record, completed as its sheet would complete it."""

from collections.abc import Mapping
from typing import Any

from masslab.calc.evaluation.evaluate import evaluate_record, evaluate_tables
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.members import counted_out
from masslab.calc.parts.follow import unlisted_members
from masslab.io.station.entering import Entering
from masslab.io.station.following import returning_set
from masslab.io.station.offers import offer_named, offers_for
from masslab.io.station.station import Station

_OF_THE_ORIGINAL: tuple[str, ...] = ("issued", "reviewer", "job", "deviation", "reopened", "repair", "members")
_OF_THE_ORIGINAL += ("log", "control", "check_standard", "for_job", "resolved", "baseline")
# Never the inspection or arrival: those are evidence.
_USUAL_ANSWERS = ("use", "method", "cycle", "drift_order", "scheme")


def copied_values(ws: Worksheet) -> dict[str, str]:
    """A copy is a new record: it is part of no job, and has been neither reviewed nor issued."""
    return {key: value for key, value in ws.values.items() if key.partition(".")[0] not in _OF_THE_ORIGINAL}


def new_record(station: Station, tables: Mapping[str, Any], source: str) -> Entering:
    """The lab has only one entry, which a further worksheet changes."""
    given = evaluate_tables(tables, station.rulebooks).ws
    procedure, values = given.procedure, copied_values(given)
    settings = station.settings_for(procedure) if procedure in ("job", "check-standard") else {}
    record = station.blank(procedure, {key: text for key, text in settings.items() if key not in values}, "program")
    if station.store.exists(record.id):
        record = station.store.load(record.id)
    entering = Entering(station, evaluate_record(record, station.rulebooks))
    entering.fill(values, source)
    if procedure == "standard-set":
        entering.fill(unlisted_members(entering.ws, "weight"), "program")
    elif procedure == "job":
        _complete_job(entering)
    elif procedure == "check-standard":
        _fill_from_register(entering, "balance.name")
        _take_standard(entering, "standard.0")
    if problems := entering.evaluation.result.problems:
        raise problems[0]
    return entering


def _complete_job(entering: Entering) -> None:
    entering.fill(counted_out(entering.ws), "program")
    entering.fill(unlisted_members(entering.ws, "test"), "program")
    known = returning_set(entering.station, entering.ws)
    if entering.ws.count("test"):
        known.pop("range", "")  # the worksheet's list stands, whatever the set held last time
    entering.fill(known, "carried")
    entering.take_measurement_standard()
    for key in _USUAL_ANSWERS:
        slot = entering.evaluation.slots.get(key)
        if slot and slot in entering.evaluation.missing:
            entering.fill({key: slot.default}, "program")
    for key in ("customer", "balance.name"):
        _fill_from_register(entering, key)
    for key in job_result(entering.evaluation).intake.standards:
        _take_standard(entering, key)


def _fill_from_register(entering: Entering, key: str) -> None:
    """A name brings its entry's other values, unless the worksheet has its own."""
    slot = entering.evaluation.slots[key]
    described = key == "balance.name" and len(entering.ws.table("balance")) > 1
    if not slot.value or described:
        return
    if offer := offer_named(offers_for(entering.station, entering.evaluation, slot), slot, slot.value):
        entering.fill({name: text for name, text in offer.values.items() if name not in entering.ws}, "register")


def _take_standard(entering: Entering, key: str) -> None:
    """What Enter would pick in that box. The worksheet may narrow it to a set or a mark, or give its own values."""
    slot, given = entering.evaluation.slots[f"{key}.id"], entering.ws.table(key)
    if given.keys() - {"nominal", "set", "id"}:
        return
    named = {f"{key}.{name}": text for name, text in given.items() if name != "nominal"}
    for offer in offers_for(entering.station, entering.evaluation, slot):
        if named.items() <= offer.values.items() and (named or not offer.warning):
            entering.pick(slot.key, offer)
            return
