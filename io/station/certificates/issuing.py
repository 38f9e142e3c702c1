"""Review and issue: what stands in the way, and a number that is unique on this station."""

import base64
import os
import re
from collections.abc import Sequence
from typing import NamedTuple

from masslab.calc.certificates.dates import date_obstacles
from masslab.calc.certificates.imprint import Imprint
from masslab.calc.certificates.obstacles import Obstacle, failed_inspection, may_review, obstacles
from masslab.calc.evaluation.common_keys import ISSUING
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import unmet_words
from masslab.calc.forms.fields import Field, fold
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.record import Record, Summary
from masslab.calc.forms.words import InputError, Words, joined, symbols, tr
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.equipment.as_registered import unsupported_by_registers
from masslab.calc.jobs.equipment.discrepancies import discrepancies
from masslab.calc.jobs.equipment.shortfalls import no_standard
from masslab.calc.jobs.settling import settled
from masslab.io.documents.language import Language
from masslab.io.station.catching_up import registers_of, store_catch_up
from masslab.io.station.certificates.frozen import digest_of, freeze, issued_for, list_subject, render_certificate
from masslab.io.station.draft import Draft
from masslab.io.station.jobs import Job
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError, cause_of
from masslab.io.store.index import Term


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
    return list(dict.fromkeys([*found, *date_obstacles(evaluation, station.today()), *obstacles(evaluation)]))


def register_doubts(station: Workplace, evaluation: Evaluation) -> list[Words]:
    """For the reviewer of a job. Once it is issued, the registers move on without it."""
    if evaluation.procedure.name != "job" or "issued" in evaluation.ws:
        return []
    return [
        *discrepancies(evaluation.ws, job_result(evaluation), registers_of(station)),
        *_other_jobs(station, evaluation),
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
    return "issued" in record.values or bool(issued_for(station, record.id))


def check_ready(station: Workplace, evaluation: Evaluation, reviewer: str, reason: str) -> None:
    assert evaluation.ws.record is not None
    check_issuable(evaluation)
    if found := obstacles_at(station, evaluation):
        shown = [symbols("[{name}] {text}", name=each.name, text=each.text) for each in _some_of_each(found)]
        raise InputError(joined([tr("It cannot be issued yet:"), *shown], "\n"))
    check_reviewer(evaluation, reviewer)
    if is_revision(station, evaluation.ws.record) and not cleaned(Field(""), reason, "reason"):
        raise InputError(tr("A revision needs a reason."), "reason")


def _some_of_each(found: Sequence[Obstacle]) -> list[Obstacle]:
    """So that two hundred sheets still to do hide no other obstacle."""
    names = dict.fromkeys(each.name for each in found)
    return [each for name in names for each in [other for other in found if other.name == name][:3]]


def issue(draft: Draft, reviewer: str, language: Language, reason: str = "", seen: Evaluation | None = None) -> Record:
    """A record that has a certificate gets a revision of it, which needs a `reason`. `seen` is what was reviewed."""
    station = draft.station
    draft.claim()
    draft.reload()
    if seen and _entries_of_sheets(seen) != _entries_of_sheets(draft.evaluation):
        raise InputError(tr("A sheet was changed at another terminal during the review. Go back, and review it again."))
    if draft.evaluation.sheets and is_revision(station, draft.record):
        check_ready(station, settled(draft.evaluation), reviewer, reason)  # so that a refusal stores nothing
        store_catch_up(draft)
    check_ready(station, draft.evaluation, reviewer, reason)
    signed = [station.entry("reviewer", check_reviewer(draft.evaluation, reviewer), "keypad")]
    reviewed = draft.evaluate(draft.record.with_entries(signed))
    assert reviewed.ws.record is not None
    while True:  # drawn outside the lock, for which other terminals' readings wait; again if the number was taken
        numbering = _numbering(station, draft.record)
        certificate = _certificate(station, reviewed, numbering, language, cleaned(Field(""), reason, "reason"))
        try:
            with station.store.locks.writing():
                if _numbering(station, draft.record) == numbering:
                    draft.append(signed)
                    station.store.save(certificate)
                    break
        except OSError as error:
            raise StoreError(cause_of(error)) from None
    draft.fill({"issued": numbering.number}, "program")
    return certificate


def _entries_of_sheets(job: Evaluation) -> dict[str, object]:
    return {task: sheet.ws.record.entries for task, sheet in job.sheets.items() if sheet.ws.record}


class _Numbering(NamedTuple):
    number: str
    stem: str  # in the file's name
    revision: int = 0
    replaces: str = ""


def _next_serial(station: Workplace, year: str) -> int:
    """From the files' names, so that a damaged certificate still holds its number."""
    names = (path.name for path in (station.store.root / "certificates").glob(f"{year}??/C*.json"))
    serials = [int(match[1]) for name in names if (match := re.match(r"C\d{8}-(\d+)-", name))]
    lab = next((entry.record for entry in station.register("lab")), None)
    floor = lab.latest.get("first_serial") if lab else None
    return max([*serials, int(float(floor.value)) - 1 if floor and floor.at.startswith(year) else 0]) + 1


def _numbering(station: Workplace, record: Record) -> _Numbering:
    earlier = [station.store.load(row.id).values["number"] for row in issued_for(station, record.id)[:1]]
    # The record's own note of its number outlives a damaged certificate file.
    matches = (re.fullmatch(r"(.+?)(?:-R(\d+))?", number) for number in (*earlier, record.values.get("issued", "")))
    if numbers := [(int(match[2] or 0), match[1], match[0]) for match in matches if match]:
        last, base, replaces = max(numbers)
        return _Numbering(f"{base}-R{last + 1}", f"r{last + 1}", last + 1, replaces)
    year = station.today()[:4]
    serial = _next_serial(station, year)
    return _Numbering(f"{station.lab().get('certificate_prefix', '')}{year}-{serial:04}", f"{serial:06}")


def _certificate(
    station: Workplace, evaluation: Evaluation, numbering: _Numbering, language: Language, reason: str
) -> Record:
    assert evaluation.ws.record is not None
    number, stem, revision, replaces = numbering
    imprint = Imprint(dict(station.lab()), number, station.today(), replaces, reason if replaces else "")
    data = freeze(evaluation, imprint, language)
    pdf = render_certificate(evaluation, imprint, language, data)
    values = {"number": number, "record": evaluation.ws.record.id, "revision": str(revision), "replaces": replaces}
    values |= {"data": data, "pdf": base64.b64encode(pdf).decode(), "digest": digest_of(data, pdf)}
    summary = evaluation.summary
    subject = list_subject(number, summary.subject, evaluation.findings[0].valid_until)
    return Record(
        f"C{imprint.issued_on.replace('-', '')}-{stem}-{os.urandom(3).hex()}",
        "certificate",
        station.now(),
        station.operator,
        tuple(station.entry(key, value, "program") for key, value in values.items() if value),
        Summary(subject, summary.customer, evaluation.result.verdict or "issued", summary.simulated),
    )
