"""The public operations of a station. docs/scripting.md describes them."""

import contextlib
import os
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from typing import Any

from masslab.calc.control.watch import Watch
from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.fields import Field
from masslab.calc.forms.keys import cleaned, text_of
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.parts.read.air import is_room_key
from masslab.io.documents.language import DOCUMENT_LANGUAGES, Language, language_from
from masslab.io.station import clock, repairing
from masslab.io.station.at_hand import job_at_hand, next_at_hand
from masslab.io.station.catching_up import bring_up_to_date, caught_up
from masslab.io.station.certificates import issuing, numbers, signing, voiding
from masslab.io.station.certificates.printed import print_certificate
from masslab.io.station.certificates.reading import departure
from masslab.io.station.control import acting
from masslab.io.station.control.in_jobs import due_checks
from masslab.io.station.control.watches import watch_named
from masslab.io.station.draft import Draft
from masslab.io.station.jobs import Job
from masslab.io.station.recall.moves import effects_of
from masslab.io.station.recall.uses import recall
from masslab.io.station.room.taking import Looker, take_after
from masslab.io.station.rules import confirm_rules
from masslab.io.station.scripting.adding import new_record
from masslab.io.station.scripting.due_sheet import due_check, due_sheet
from masslab.io.station.scripting.typing_in import type_all
from masslab.io.station.station import Station
from masslab.io.store.disk import StoreError
from masslab.io.store.folder import NoRecordError
from masslab.io.store.locks import OpenElsewhereError


class ScriptedStation:
    """What `masslab.io.open_station` gives. A refusal is an `InputError`, and changes nothing."""

    def __init__(self, station: Station, *, simulated: bool = False, looker: Looker | None = None) -> None:
        self._station, self._simulated, self._looker = station, simulated, looker
        self.room_troubles: list[Words] = []  # why the last `enter` got no value from a connected instrument

    @property
    def operator(self) -> str:
        """Whose name goes on the entries."""
        return self._station.operator

    @operator.setter
    def operator(self, name: str) -> None:
        self._station.operator = cleaned(Field(""), text_of(name, "operator"), "operator")

    def add(self, worksheet: Mapping[str, Any]) -> str:
        """Store a record, a register entry or a job's intake, and give its ID."""
        if not isinstance(worksheet, Mapping):
            raise InputError(tr("a table is expected here, not a list"), "worksheet")
        entering = new_record(self._station, worksheet, "file")
        if self._simulated:
            entering.fill({"simulated": "true"}, "program")
        with _refusals(), closing(Draft(self._station, entering.start)) as draft:
            draft.append(entering.entries)
        if draft.record.procedure == "job":
            self._remember("customer", draft.evaluation.ws.text("customer"))
        return draft.record.id

    def next_sheet(self, job: str) -> dict[str, Any] | None:
        """Begin the sheet that is due. None when nothing can be weighed now."""
        with _refusals():
            if self._station.remembered_record(job).procedure != "job":
                raise InputError(tr("only a job has sheets"), "id")
            plan = next_at_hand(self._station, job) or self._up_to_date(job)
            due = [] if plan.result.verdict else plan.due()
            task = next((task for task in due if not plan.lacks_equipment(task)), None)
            if task is None:
                checks = [] if due else due_checks(self._station, plan.evaluation)
                return self._begin_check(checks[0], job) if checks else None
            plan.pick_again(task)
            record = self._station.store.load(f"{job}.{task.key}") if task.sheet else self._begin(plan, task)
        # The room's values are taken over only with the first reading, which may come hours later.
        carried = [] if _has_room(record.values) else plan.fresh_room()
        return due_sheet(plan, task, evaluate_record(record.with_entries(carried), self._station.rulebooks))

    def enter(self, id: str, values: Mapping[str, str]) -> None:
        """Store values as if they were typed, in one write. An empty one clears its key."""
        if not isinstance(values, Mapping):
            raise InputError(tr("a table is expected here, not a list"), "values")
        with _refusals():
            with closing(self._station.open(id)) as draft:
                draft.claim()
                before, entering = draft.evaluation, draft.entering()
                type_all(entering, values, "simulated" if self._simulated else "keypad")
                if "." in id and entering.ws.first_readings and not _has_room(entering.ws.values):
                    entering.add(self._station.job_near(id).fresh_room())
                draft.append(entering.entries)
                self.room_troubles = take_after(draft, before, self._looker) if self._looker else []
            if draft.record.procedure == "job" or ("." in id and not job_at_hand(self._station, id)):
                self._up_to_date(id.partition(".")[0])

    def result(self, id: str) -> dict[str, Any]:
        """What `masslab show --json` prints, at any stage."""
        evaluation = self.evaluation(id)
        result = evaluation.to_json()
        if evaluation.procedure.name == "job":
            job = Job(self._station, evaluation)
            expected, other = job.forecast.weights, job.by_clause_24
            if other.comparisons:
                budgets = (other.weights[key].budget if key in other.weights else None for key in expected)
                result["clause_24"] = {"comparisons": other.comparisons, "U_mg": [each and each.U for each in budgets]}
            for figures, weight in zip(result["results"], job_result(evaluation).weights, strict=True):
                figures["forecast"] = expected[weight.member.key].figures() if weight.member.key in expected else None
        if warning := departure(self._station, evaluation):
            result["warnings"].append(str(warning))
        if evaluation.procedure.findings:
            result["warnings"] += map(str, issuing.register_doubts(self._station, evaluation))
            result["obstacles"] = [each.figures() for each in issuing.obstacles_at(self._station, evaluation)]
        return result

    def deviate(self, id: str, check: str, *, by: str, reason: str) -> None:
        """Accept the failed condition of that name, as it now stands."""
        with _refusals(), closing(self._station.open(id)) as draft:
            draft.claim()
            signing.deviate(draft, check, text_of(by, "by"), text_of(reason, "reason"))

    def reopen(self, job: str, weight_id: str, *, by: str, reason: str) -> None:
        """Let a job go on that stopped at a weighing of that weight. `reason` is the cause, or what has changed."""
        with _refusals(), closing(self._station.open(job)) as draft:
            draft.claim()
            signing.reopen(draft, text_of(weight_id, "weight_id"), text_of(by, "by"), text_of(reason, "reason"))

    def reject(self, job: str, weight_id: str, reason: str) -> None:
        """Fail one weight on inspection. It is not weighed."""
        with _refusals(), closing(self._station.open(job)) as draft:
            repairing.reject(draft, text_of(weight_id, "weight_id"), text_of(reason, "reason"))

    def adjusted(self, job: str, weight_id: str, note: str = "") -> None:
        """Keep the weight's result so far as `as_found_mg`, and plan it again."""
        self._repair(job, weight_id, "adjusted", note)

    def replaced(self, job: str, weight_id: str, note: str = "") -> None:
        """Another weight takes that one's place and mark, and is judged as new."""
        self._repair(job, weight_id, "replaced", note)

    def _repair(self, job: str, weight_id: str, kind: str, note: str) -> None:
        with _refusals(), closing(self._station.open(job)) as draft:
            repairing.repair(draft, text_of(weight_id, "weight_id"), kind, text_of(note, "note"))

    def redate(self, id: str, date: str, *, by: str, reason: str) -> None:
        """Correct the date of readings that were taken while the clock was wrong."""
        with _refusals(), closing(self._station.open(id)) as draft:
            draft.claim()
            signing.redate(draft, text_of(date, "date"), text_of(by, "by"), text_of(reason, "reason"))

    def repeat(self, sheet: str) -> None:
        """Set a job's finished sheet aside. It stays on record, and `next_sheet` gives its repeat."""
        with _refusals():
            self._station.named_operator()
            plan = self._station.job(text_of(sheet, "id"))
            task = plan.task_for(sheet)
            if not task.done:
                raise InputError(tr("Nothing has been measured on this line yet."), "id")
            with closing(plan.open(plan.repeat_of(task))) as draft:
                entering = draft.entering()
                entering.sign()
                draft.append(entering.entries)

    def issue(self, id: str, *, reviewer: str, language: str = "", reason: str = "", approver: str = "") -> list[str]:
        """The numbers of the documents that were issued. A revision needs a `reason`."""
        if language and language not in DOCUMENT_LANGUAGES:
            options = ", ".join(DOCUMENT_LANGUAGES)
            raise InputError(tr("“{text}” is not one of: {options}", text=language, options=options), "language")
        reviewer, reason = text_of(reviewer, "reviewer"), text_of(reason, "reason")
        issuing.check_ready(self._station, self.evaluation(id), reviewer, reason)
        with _refusals(), closing(self._station.open(id)) as draft:
            draft.claim()
            if draft.record.procedure == "job":
                bring_up_to_date(draft)
            spoken = Language(language or language_from(os.environ).code)
            certificates = issuing.issue(draft, reviewer, spoken, reason, approver=text_of(approver, "approver"))
        self._remember("person", draft.evaluation.ws.text("reviewer"))
        for certificate in certificates:
            with suppress(StoreError):  # it is issued, and `masslab reprint` gives the same file
                print_certificate(self._station, certificate)
        return [certificate.values["number"] for certificate in certificates]

    def void(self, number: str, reason: str) -> None:
        """Withdraw a document. It stays on record, and its number is never used again."""
        with _refusals():
            voiding.void(self._station, text_of(number, "number"), text_of(reason, "reason"))

    def last_number(self, number: str, kind: str = "") -> None:
        """State the last number that was used in its series, or "none" for the series of that `kind`."""
        numbers.state_last_number(self._station, text_of(number, "number"), text_of(kind, "kind"))

    def confirm_clock(self, *, by: str, reason: str) -> None:
        """Say that the clock is right, though the station has later entries."""
        clock.confirm_clock(self._station, text_of(by, "by"), text_of(reason, "reason"))

    def confirm_rules(self, name: str, *, by: str) -> None:
        """That person has held these rules, as they now stand, against the lab's own copy of the regulation."""
        confirm_rules(self._station, name, by)

    def begin_check(self, name: str) -> dict[str, Any]:
        """Begin a check of that check standard. It is described like a job's sheet, and `enter` takes its readings."""
        with _refusals():
            return self._begin_check(self._watch(name))

    def chart(self, name: str) -> dict[str, Any]:
        """What `masslab control chart NAME --json` prints."""
        return self._watch(name).figures()

    def resolve_hold(self, name: str, outcome: str, *, by: str, reason: str) -> None:
        """`outcome` is "release" or "reweigh", for what was weighed since the last good check."""
        with _refusals():
            signed = text_of(by, "by"), text_of(reason, "reason")
            acting.resolve(self._station, self._watch(name), text_of(outcome, "outcome"), *signed)

    def change_baseline(self, name: str, *, by: str, reason: str, without: str = "") -> None:
        """Begin a new one; or leave the check with the ID `without` out of the present one."""
        with _refusals():
            signed = text_of(by, "by"), text_of(reason, "reason")
            acting.change_baseline(self._station, self._watch(name), *signed, without=text_of(without, "without"))

    def take_up_s(self, name: str) -> dict[str, str]:
        """Save the chart's pooled s and between-run s to its balance, and give the keys that were set."""
        with _refusals():
            return acting.take_up(self._station, self._watch(name))

    def uses(self, name: str, weight: str = "") -> list[dict[str, Any]]:
        """The documents that rest on a standard set or one `weight` of it, a balance or a room instrument."""
        return [use.figures() for use in recall(self._station, text_of(name, "name"), text_of(weight, "weight")).uses]

    def effects(self, name: str, weight: str = "") -> list[dict[str, Any]]:
        """What a standard set's new values would do to each standing document that rests on its earlier ones."""
        found = effects_of(self._station, text_of(name, "name"), text_of(weight, "weight"))
        return [effect.figures() for effect in found.effects]

    def _watch(self, name: str) -> Watch:
        return watch_named(self._station, text_of(name, "name"))

    def _begin_check(self, watch: Watch, job_id: str = "") -> dict[str, Any]:
        with closing(acting.open_check(self._station, watch, job_id)) as draft:
            draft.append([])
        return due_check(self._station, watch.name, draft.evaluation)

    def evaluation(self, id: str, *, whole: bool = False) -> Evaluation:
        """For the commands. A job is shown as it is once its sheets have caught up with it."""
        with _refusals():
            evaluation = self._station.view(id, whole=whole)
        return caught_up(self._station, evaluation) if evaluation.procedure.name == "job" else evaluation

    def _up_to_date(self, job_id: str) -> Job:
        with closing(self._station.open(job_id)) as draft:
            return self._station.whole_job(draft)

    def _begin(self, job: Job, task: Task) -> Record:
        with closing(Draft(self._station, job.blank_sheet(task))) as draft:
            draft.append([])
        return draft.record

    def _remember(self, register: str, name: str) -> None:
        with suppress(StoreError):  # the record is stored, and has the name
            self._station.remember(register, name)


def _has_room(values: Mapping[str, str]) -> bool:
    return any(map(is_room_key, values))


@contextlib.contextmanager
def _refusals() -> Iterator[None]:
    """A wrong ID and a record that is open elsewhere are the caller's to put right; a failing disk is not."""
    try:
        yield
    except (NoRecordError, OpenElsewhereError) as error:
        raise InputError(error.message, "id") from None
