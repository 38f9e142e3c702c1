"""Rejecting one weight of a job on inspection, and recording that one was adjusted or replaced."""

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.fields import Field
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.words import InputError, tr
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.repairs import inspection_values, repair_values, weight_marked, withdrawal_values
from masslab.io.station.catching_up import bring_up_to_date
from masslab.io.station.draft import Draft


def _job_of(draft: Draft) -> Evaluation:
    """As it is now, for someone who may see its results."""
    if draft.record.procedure != "job":
        raise InputError(tr("only a job has sheets"), "id")
    draft.station.named_operator()
    draft.claim()
    bring_up_to_date(draft)
    if not job_result(draft.evaluation).weights:
        raise InputError(tr("Complete the intake first."), "id")
    return draft.evaluation


def reject(draft: Draft, mark: str, reason: str, defect: str = "") -> None:
    draft.fill(inspection_values(_job_of(draft), mark, cleaned(Field(""), reason, "reason"), defect), "keypad")


def take_back_rejection(draft: Draft, mark: str, reason: str) -> None:
    """Both stay in the history, and the reviewer is told."""
    key = weight_marked(job_result(_job_of(draft)), mark).member.key
    draft.fill({f"{key}.rejected": "", f"{key}.defect": ""}, "keypad", cleaned(Field(""), reason, "reason"))


def repair(draft: Draft, mark: str, kind: str, note: str) -> None:
    values = repair_values(_job_of(draft), mark, kind, cleaned(Field(""), note, "note"))
    draft.fill(values, "program")


def take_back_repair(draft: Draft, mark: str, reason: str) -> None:
    draft.fill(withdrawal_values(_job_of(draft), mark), "program", cleaned(Field(""), reason, "reason"))


def dispose_of(draft: Draft, mark: str, disposal: str) -> None:
    draft.fill({f"{weight_marked(job_result(_job_of(draft)), mark).member.key}.disposal": disposal}, "keypad")
