"""What a job puts into each of its documents (JJG 99-1990, 28 and 29)."""

from collections import Counter
from collections.abc import Sequence

from masslab.calc.evaluation.findings import Findings, Item
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.documents.conclusions import conclusion_of
from masslab.calc.jobs.documents.equipment import grade_words, method_pairs, room_pairs, rules_words, standards_of
from masslab.calc.jobs.documents.figures import is_named_by_mass, mark_runs, weights_words
from masslab.calc.jobs.documents.results import is_valid_longer, result_blocks
from masslab.calc.jobs.results.parting import Share
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.rules.sets import range_text

_LOTS_NAMED, _RUNS_NAMED = 4, 12  # what fits a line of the cover


def extent_text(result: JobResult, weights: Sequence[Judged]) -> str:
    """`1 mg – 500 g` of a set, and `20 kg × 59` of a batch."""
    counts = Counter(weight.member.nominal_mg for weight in weights)
    if result.intake.is_batch and len(counts) <= _LOTS_NAMED:
        return ", ".join(f"{mass_text(nominal_mg)} × {count}" for nominal_mg, count in counts.items())
    return range_text(list(counts))


def item_of(ws: Worksheet, result: JobResult, weights: Sequence[Judged]) -> Item:
    """Those weights only."""
    intake, members = result.intake, [weight.member for weight in weights]
    name = tr("Standard weights") if intake.used_as_standards else tr("Working weights")  # 28
    name = tr("Weights") if intake.judging.is_calibration else name
    classes = dict.fromkeys(weight.downgraded_to or ws.text("class") for weight in weights)
    model = [ws.text("model"), *map(grade_words, classes), extent_text(result, weights)]
    serial: Words = ws.text("serial")
    if not any(map(is_named_by_mass, members)) and len(runs := mark_runs([m.mark for m in members])) <= _RUNS_NAMED:
        serial = tr("{serial} (no. {marks})", serial=serial, marks=", ".join(runs))
    counted = (
        tr("{kind} ({count} pieces)", kind=name, count=len(weights))
        if weights[1:]
        else tr("{kind} (1 piece)", kind=name)
    )
    return Item(counted, joined(filter(None, model), "; "), serial, ws.text("maker"), ws.text("equipment_number"))


def received_on(ws: Worksheet) -> str:
    """Unless it was given, the day of the intake, or that of the weights' arrival in the room if that was earlier."""
    return ws.text("received") or min(filter(None, (ws.text("date"), ws.text("arrived")[:10])), default="")


def _findings(ws: Worksheet, result: JobResult, share: Share) -> Findings:
    others = [weight.member for other in result.shares if other is not share for weight in other.weights]
    valid_until = min(filter(None, map(result.valid_until_of, share.weights)), default="")
    return Findings(
        kind=share.kind,
        item=item_of(ws, result, share.weights),
        rules=rules_words(result),
        conclusion=conclusion_of(result, share),
        standards=standards_of(ws, result),
        serving=ws.text("class"),
        place=ws.text("place"),
        conditions=room_pairs(result),
        particulars=method_pairs(ws, result),
        results=result_blocks(ws, result, share),
        received_on=received_on(ws),
        measured_on=result.verified_on or ws.text("date"),
        valid_until="" if share.kind == "calibration" else valid_until,
        valid_longer=is_valid_longer(result, share),
        others=weights_words(others) if others else "",
        other_marks=frozenset(member.mark for member in others),
    )


def findings(ws: Worksheet, result: JobResult) -> list[Findings]:
    return [_findings(ws, result, share) for share in result.shares]
