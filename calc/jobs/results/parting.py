"""Which document each weight of a finished job goes into (JJG 99-1990, 28 and 29)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from masslab.calc.forms.words import Words, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.results.verdicts import Judged


@dataclass(frozen=True)
class Share:
    kind: str  # one of evaluation.findings.KINDS
    weights: Sequence[Judged]


def shares_of(intake: Intake, weights: Sequence[Judged], verdict: str | None, *, inspected: bool) -> list[Share]:
    """The passes come first. `inspected` is false where the set as a whole failed its inspection."""
    if verdict is None:
        return []
    if intake.judging.is_calibration:
        return [Share("calibration", weights)]
    apart = verdict == "pass" or (intake.failures_apart and inspected)
    passes = [weight for weight in weights if apart and weight.verdict == "pass"]
    others = [weight for weight in weights if not apart or weight.verdict != "pass"]
    shares = Share("stamp" if intake.proof == "stamp" else "certificate", passes), Share("notice", others)
    return [share for share in shares if share.weights]


def tally_words(weights: Sequence[Judged]) -> Words:
    """What a batch has come to so far, which one verdict for all would not say."""
    counts = Counter(weight.verdict for weight in weights)
    return tr("{passed} pass, {failed} fail", passed=counts["pass"], failed=counts["fail"])
