"""What can be done with a check standard: weigh it, resolve its hold, change its baseline, take up its s."""

from collections.abc import Callable
from contextlib import closing

from masslab.calc.control.checks import balance_of, sheet_values
from masslab.calc.control.register import OUTCOMES
from masslab.calc.control.watch import Watch
from masslab.calc.evaluation.catalogue import procedure_named
from masslab.calc.evaluation.report import fault_words
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice
from masslab.calc.forms.keys import cleaned, pattern_of
from masslab.calc.forms.words import InputError, joined, tr
from masslab.io.station.certificates.signing import signed
from masslab.io.station.control.points import check_ids, tag_of
from masslab.io.station.control.watches import watch_of
from masslab.io.station.draft import Draft
from masslab.io.station.workplace import Workplace


def open_check(station: Workplace, watch: Watch, job_id: str = "") -> Draft:
    """Today's check that was left unfinished, or else a new one. That is stored with its first entry."""
    entry, known, today = watch.entry, check_ids(station, watch.id), station.today().replace("-", "")
    station.named_operator()
    if watch.in_designs:
        raise InputError(tr("{name} is weighed in jobs by designs, which plot its values themselves.", name=watch.name))
    if fault := station.evaluate(watch.id).first_fault():
        raise InputError(joined([watch.name, fault_words(entry.schema, fault.key, fault.cause)], ": "))
    if entry.flag("retired"):
        raise InputError(tr("{name} has been set aside: bring it back in the registers first.", name=watch.name))
    counted = {point.id.removesuffix("~") for point in watch.checks} | set(watch.damaged)
    if known and known[-1] not in counted and known[-1][1:9] == today:
        return Draft(station, station.store.load(known[-1]))
    method, place = entry.text("method"), station.lab().get("place", "")
    values = station.settings_for(method) | {"rules": ""} | station.instruments_for(method, place)
    values |= sheet_values(entry, station.register("balance"), station.register("standard-set")) | {"for_job": job_id}
    own = {key: text for key, text in values.items() if pattern_of(key) in procedure_named(method).schema}
    serial = max((int(each.split("-")[2]) for each in known), default=0) + 1
    return Draft(station, station.blank(method, own, "register", f"R{today}-{tag_of(watch.id)}-{serial:05}"))


def _sign(station: Workplace, watch: Watch, values_of: Callable[[Watch], dict[str, str]]) -> None:
    """On the chart as it stands once its entry is locked, which must be the one that was seen."""
    with closing(Draft(station, station.store.load(watch.id))) as draft:
        draft.claim()
        present = watch_of(station, draft.evaluation.ws)
        if len(present.points) != len(watch.points):
            raise InputError(tr("Another check has been weighed meanwhile. Look at the chart again."))
        draft.fill(values_of(present), "keypad")


def resolve(station: Workplace, watch: Watch, outcome: str, by: str, reason: str) -> None:
    outcome, (by, reason) = cleaned(Choice("", OUTCOMES), outcome, "outcome"), signed(by, reason)
    _sign(station, watch, lambda present: present.resolution_values(outcome, by, reason, station.now()))


def change_baseline(station: Workplace, watch: Watch, by: str, reason: str, *, without: str = "") -> None:
    by, reason = signed(by, reason)
    _sign(station, watch, lambda present: present.baseline_values(by, reason, station.now(), without=without))


def offered(station: Workplace, watch: Watch) -> tuple[Worksheet, dict[str, str]]:
    """The balance's entry, and what the chart would put there."""
    balance = balance_of(watch.entry, station.register("balance"))
    return balance, watch.register_values(balance)


def take_up(station: Workplace, watch: Watch) -> dict[str, str]:
    balance, values = offered(station, watch)
    assert balance.record is not None
    with closing(Draft(station, station.store.load(balance.record.id))) as draft:
        draft.fill(values, "program", watch.id)
    return values
