"""What someone answers for with a name and a reason: a deviation, a reopening, a corrected date."""

from contextlib import closing
from dataclasses import replace

from masslab.calc.certificates.dates import check_new_date, wrongly_dated
from masslab.calc.certificates.deviations import deviation_values, failed_conditions, may_deviate
from masslab.calc.evaluation.report import unmet_words
from masslab.calc.forms.fields import Date, Field, fold
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.words import InputError, tr
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.plan.stops import reopening_values
from masslab.calc.parts.compute.evidence import unmet
from masslab.io.station.catching_up import settle
from masslab.io.station.certificates.issuing import check_issuable, entry_times
from masslab.io.station.clock import clock_doubt, confirm_clock
from masslab.io.station.draft import Draft


def signed(by: str, reason: str) -> tuple[str, str]:
    texts = {key: cleaned(Field(""), text, key) for key, text in (("by", by), ("reason", reason))}
    for key, text in texts.items():
        if not text:
            raise InputError(tr("missing"), key)
    return texts["by"], texts["reason"]


def deviate(draft: Draft, check: str, by: str, reason: str) -> None:
    """Accept a failed condition as it now stands. The certificate prints it."""
    check_issuable(draft.evaluation)
    settle(draft)
    evaluation = draft.evaluation
    failed = failed_conditions(evaluation)
    if essential := [each for each in unmet(evaluation.result.checks) if each.name == check]:
        raise InputError(tr("no deviation can excuse this; {why}", why=unmet_words(essential[0])), "check")
    if check not in failed:
        names = ", ".join(failed) or "—"
        raise InputError(tr("“{text}” is not a failed condition; those are: {names}", text=check, names=names), "check")
    by, reason = signed(by, reason)
    if not may_deviate(evaluation, by):
        raise InputError(tr("Someone who did not weigh must accept a deviation."), "by")
    draft.fill(deviation_values(evaluation, check, by, reason), "keypad")


def reopen(draft: Draft, mark: str, by: str, reason: str) -> None:
    """Each stopped weighing of the weight with that mark."""
    if draft.record.procedure != "job":
        raise InputError(tr("only a job has sheets"), "id")
    stops = job_result(draft.evaluation).stops
    own = [stop for stop in stops if fold(mark) in map(fold, stop.marks)]
    if not own:
        marks = ", ".join(dict.fromkeys(each for stop in stops for each in stop.marks)) or "—"
        raise InputError(
            tr("no weighing of “{mark}” has stopped; those that have: {marks}", mark=mark, marks=marks), "weight_id"
        )
    draft.fill(reopening_values(draft.evaluation.ws, own, *signed(by, reason)), "keypad")


def checked_day(draft: Draft, typed: str) -> str:
    check_issuable(draft.evaluation)
    day = cleaned(Date(""), typed, "date")
    check_new_date(draft.evaluation, day, draft.station.today())
    return day


def redate(draft: Draft, day: str, by: str, reason: str) -> None:
    """The readings keep the times that the clock gave them."""
    station, (by, reason) = draft.station, signed(by, reason)
    entry = replace(station.entry("date", checked_day(draft, day), "keypad", reason=reason), by=by)
    if clock_doubt(station, times := entry_times(draft.evaluation)):  # whoever signs this says that it is right now
        confirm_clock(station, by, reason, times)
    for record in (ws.record for ws in wrongly_dated(draft.evaluation, station.today()) if ws.record):
        if record.id == draft.record.id:
            draft.append([entry])
        else:
            with closing(Draft(station, record)) as sheet:
                sheet.append([entry])
    draft.reload()
