"""Review and issue: what stands in the way, and a number that is unique on this station."""

from collections.abc import Sequence
from dataclasses import replace

from masslab.calc.certificates.dates import date_obstacles, expiry_obstacles
from masslab.calc.certificates.obstacles import Obstacle, failed_inspection, may_review, obstacles
from masslab.calc.evaluation.common_keys import ISSUING
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import unmet_words
from masslab.calc.forms.fields import Field, fold
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, Words, joined, symbols, tr
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.equipment.as_registered import unsupported_by_registers
from masslab.calc.jobs.equipment.discrepancies import discrepancies
from masslab.calc.jobs.equipment.shortfalls import no_standard
from masslab.calc.jobs.settling import settled
from masslab.calc.registers.numbering import COMMON_SERIES
from masslab.io.documents.language import Language
from masslab.io.station.catching_up import registers_of, store_catch_up
from masslab.io.station.certificates.documents import SEPARATOR, Issued, events_of
from masslab.io.station.certificates.drawing import drawn_certificates
from masslab.io.station.certificates.frozen import records_of, stands_as_issued
from masslab.io.station.certificates.ledger import ledger_of, whole_ledger
from masslab.io.station.certificates.numbers import number_obstacles, plan_numbers
from masslab.io.station.clock import clock_doubt, with_way_out
from masslab.io.station.control.in_jobs import control_doubts, control_obstacles
from masslab.io.station.draft import Draft
from masslab.io.station.jobs import Job
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import naming_output
from masslab.io.store.index import Term

_LAST_ANSWERS = 20


def obstacles_at(station: Workplace, evaluation: Evaluation) -> list[Obstacle]:
    """The station's, and then the record's own. Empty when it is ready for its reviewer."""
    assert evaluation.ws.record is not None
    found = []
    if "name" not in station.lab():
        found.append(Obstacle("lab", tr("The lab has no name yet: enter it in the registers.")))
    for task in sorted(station.store.sheet_ids(evaluation.ws.record.id).keys() - evaluation.sheets.keys()):
        found.append(Obstacle("damaged", tr("The sheet {task} is damaged: restore it from a backup.", task=task)))
    if evaluation.procedure.name == "job":
        found += [Obstacle(each.name, each.text) for each in Job(station, evaluation).forecast.shortfalls]
        unpicked = (each for each in job_result(evaluation).intake.standards.values() if not each.weight.id)
        found += [Obstacle("no-standard", no_standard(each.nominal_mg).text) for each in unpicked]
        unsupported = unsupported_by_registers(evaluation, registers_of(station))
        found += [
            Obstacle(check.name, unmet_words(check)) for check in unsupported if not failed_inspection(evaluation)
        ]
        found += [] if stands_as_issued(station, evaluation) else control_obstacles(station, evaluation)
    found += date_obstacles(evaluation, station.today()) or _clock_obstacles(station, evaluation)
    found += [*number_obstacles(station, _kinds(evaluation)), *expiry_obstacles(evaluation, station.today())]
    return list(dict.fromkeys([*found, *obstacles(evaluation)]))


def _kinds(evaluation: Evaluation) -> list[str]:
    return [each.kind for each in evaluation.findings] if evaluation.complete else [COMMON_SERIES]


def entry_times(evaluation: Evaluation) -> list[str]:
    return [record.updated for record in records_of(evaluation).values()]


def _clock_obstacles(station: Workplace, evaluation: Evaluation) -> list[Obstacle]:
    doubt = clock_doubt(station, entry_times(evaluation))
    return [Obstacle("clock", with_way_out(doubt))] if doubt else []


def register_doubts(station: Workplace, evaluation: Evaluation) -> list[Words]:
    """For the reviewer of a job. Once it is issued, the registers move on without it."""
    if evaluation.procedure.name != "job" or "issued" in evaluation.ws:
        return []
    return [
        *discrepancies(evaluation.ws, job_result(evaluation), registers_of(station)),
        *_other_jobs(station, evaluation),
        *control_doubts(station, evaluation),
    ]


def _other_jobs(station: Workplace, job: Evaluation) -> list[Words]:
    """A set that failed or stopped could otherwise just be taken in again."""
    serial, customer, own_id = job.ws.text("serial"), job.ws.text("customer"), job.ws.record.id if job.ws.record else ""
    if not serial or job.result.verdict != "pass":
        return []
    station.store.index.refresh(["records"])
    rows = station.store.index.rows("records", procedure="job", terms=[Term(word) for word in serial.split()])
    return [
        tr("this set was also weighed in job {id}, which was not issued", id=row.id)
        for row in rows
        if row.id != own_id
        and row.status != "issued"
        and fold(row.customer) == fold(customer)
        and f"{row.subject} ".casefold().startswith(f"{serial} ".casefold())
        and station.store.sheet_ids(row.id)
    ]


def check_issuable(evaluation: Evaluation) -> None:
    if evaluation.procedure.findings is None:
        raise InputError(tr("only a job or a comparator calibration is issued"), "id")


def check_reviewer(evaluation: Evaluation, name: str) -> str:
    """The name as it will be stored."""
    name = cleaned(ISSUING["reviewer"], name, "reviewer")
    if not may_review(evaluation, name):
        raise InputError(tr("A second person, who did not take the readings, must review."), "reviewer")
    return name


def is_revision(station: Workplace, record: Record) -> bool:
    """Whether a document of it stands, or of a copy of it that a restore made."""
    return bool(standing_documents(station, record))


def standing_documents(station: Workplace, record: Record) -> list[Issued]:
    return whole_ledger(station.store, [record]).standing(record.id)


def own_approver(station: Workplace, evaluation: Evaluation) -> str:
    """Whom the documents name if nobody else is given."""
    return evaluation.ws.text("approver", station.lab().get("approver", ""))


def usual_names(station: Workplace, evaluation: Evaluation) -> tuple[str, str]:
    """The reviewer and the approver to offer: the record's own, the lab's, or else the last that are allowed."""
    latest = ledger_of(station.store).documents[::-1][:_LAST_ANSWERS]
    reviewers = (evaluation.ws.text("reviewer"), *(each.reviewer for each in latest))
    approvers = (own_approver(station, evaluation), *(each.approver for each in latest[:1]))
    allowed = (name for name in dict.fromkeys(reviewers) if may_review(evaluation, name))
    return next(allowed, ""), next(filter(None, approvers), "")


def check_ready(station: Workplace, evaluation: Evaluation, reviewer: str, reason: str) -> None:
    assert evaluation.ws.record is not None
    check_issuable(evaluation)
    if found := obstacles_at(station, evaluation):
        shown = [symbols("[{name}] {text}", name=each.name, text=each.text) for each in _some_of_each(found)]
        raise InputError(joined([tr("It cannot be issued yet:"), *shown], "\n"))
    check_reviewer(evaluation, reviewer)
    if not cleaned(Field(""), reason, "reason") and (standing := standing_documents(station, evaluation.ws.record)):
        raise _reason_needed([each.number for each in standing])


def _reason_needed(numbers: Sequence[str]) -> InputError:
    issued = tr("It has been issued as {numbers}.", numbers=SEPARATOR.join(numbers))
    return InputError(joined([tr("A revision needs a reason."), issued], " "), "reason")


def _some_of_each(found: Sequence[Obstacle]) -> list[Obstacle]:
    """So that two hundred sheets still to do hide no other obstacle."""
    names = dict.fromkeys(each.name for each in found)
    return [each for name in names for each in [other for other in found if other.name == name][:3]]


def planned_documents(station: Workplace, evaluation: Evaluation) -> list[Issued]:
    """As they would be numbered now."""
    record = evaluation.ws.record
    assert record is not None
    return plan_numbers(station, whole_ledger(station.store, [record]), record, _kinds(evaluation))


class NumbersTakenError(InputError):
    def __init__(self) -> None:
        super().__init__(tr("Nothing was issued: the numbers have changed since they were shown. Check them again."))


def issue(
    draft: Draft,
    reviewer: str,
    language: Language,
    reason: str = "",
    seen: Evaluation | None = None,
    *,
    approver: str = "",
    confirmed: Sequence[Issued] = (),
) -> list[Record]:
    """All of the record's documents, or none. Where some stand already, it needs a `reason`.

    `seen` is what was reviewed, and `confirmed` the numbers that were shown.
    """
    station = draft.station
    draft.claim()
    station.store.finish_pending()
    draft.reload()
    if seen and _entries_of_sheets(seen) != _entries_of_sheets(draft.evaluation):
        raise InputError(tr("A sheet was changed at another terminal during the review. Go back, and review it again."))
    if seen and _rules_text(seen) != _rules_text(draft.evaluation):
        raise InputError(tr("The rules were changed during the review. Go back, and review it again."))
    approver = cleaned(ISSUING["approver"], approver, "approver")
    if draft.evaluation.sheets and is_revision(station, draft.record):
        check_ready(station, settled(draft.evaluation), reviewer, reason)  # so that a refusal stores nothing
        store_catch_up(draft)
    check_ready(station, draft.evaluation, reviewer, reason)
    names = {"reviewer": check_reviewer(draft.evaluation, reviewer), "approver": approver}
    signed = draft.record.with_entries(station.entry(key, name, "keypad") for key, name in names.items() if name)
    reviewed = draft.evaluate(signed)
    while True:  # drawn outside the lock, for which other terminals' readings wait; again if a number was taken
        planned = planned_documents(station, draft.evaluation)
        if confirmed and planned != list(confirmed):
            raise NumbersTakenError
        certificates = drawn_certificates(station, reviewed, planned, language, cleaned(Field(""), reason, "reason"))
        numbers = SEPARATOR.join(each.number for each in planned)
        record = signed.with_entries([station.entry("issued", numbers, "program")])
        record = replace(record, summary=draft.evaluate(record).summary)
        if _stored_if_still_free(draft, planned, reason, certificates, record):
            break
    draft.reload()
    return certificates


def _stored_if_still_free(
    draft: Draft, planned: Sequence[Issued], reason: str, certificates: Sequence[Record], record: Record
) -> bool:
    store, superseded = draft.station.store, [number for each in planned for number in each.supersedes]
    if superseded and not reason.strip():  # a copy of the record was issued meanwhile
        raise _reason_needed(superseded)
    with naming_output(store.root), store.locks.writing():
        ledger = whole_ledger(store, [draft.record])
        if plan_numbers(draft.station, ledger, draft.record, [each.kind for each in planned]) != planned:
            return False
        ledger.write(store, [event for each in certificates for event in events_of(each)], [*certificates, record])
    return True


def _rules_text(evaluation: Evaluation) -> str:
    rules = evaluation.ws.rules
    return rules.text if rules else ""


def _entries_of_sheets(job: Evaluation) -> dict[str, object]:
    return {task: sheet.ws.record.entries for task, sheet in job.sheets.items() if sheet.ws.record}
