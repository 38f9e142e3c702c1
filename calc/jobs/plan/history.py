"""A job's sheets that no longer count. A repeat or a change of the intake sets them aside, but does not unsay them."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.formulas.distributions import t_quantile
from masslab.calc.formulas.scatter import CONFIDENCE
from masslab.calc.jobs.intake import Intake, is_begun
from masslab.calc.jobs.plan.tasks import Measurement, Task
from masslab.calc.parts.compute.outcome import WeighingResult
from masslab.calc.parts.weights import names_of


def measurement_of(task_key: str) -> str:
    return task_key.rpartition("-")[0]


@dataclass(frozen=True)
class Said:
    """What one finished sheet says of one weight."""

    verdict: str | None
    correction_mg: Fraction | None = None
    u_mg: float | None = None

    def contradicts(self, other: "Said") -> bool:
        """By its figure, beyond chance."""
        if self.correction_mg is None or other.correction_mg is None or not (self.verdict and other.verdict):
            return False
        u_mg = math.hypot(self.u_mg or 0, other.u_mg or 0)
        return abs(self.correction_mg - other.correction_mg) > t_quantile(CONFIDENCE, math.inf) * u_mg


def said_on(sheet: Evaluation) -> dict[str, Said]:
    """By mark, or by both sides' marks for a comparison. Empty for an unfinished sheet."""
    result = sheet.result
    if not isinstance(result, WeighingResult) or not sheet.complete:
        return {}
    if result.weighing.difference_only and result.outcomes:
        label, word = (
            f"{names_of(result.weighing.tests)} = {names_of(result.weighing.standards)}",
            None if result.sent_back else "weighed",
        )
        return {label: Said(word, result.outcomes[0].comparison.difference_mg, result.outcomes[0].budget.u_c)}
    if not result.outcomes:
        return {weight.name: Said(result.verdict) for weight in result.weighing.tests}
    return {
        each.name: Said(result.verdict_on(each), each.comparison.correction_on(each.judged_basis), each.budget.u_c)
        for each in result.outcomes
    }


def subjects_of(measurement: Measurement) -> list[str]:
    """What its sheets say something of."""
    sides = [[member.mark for member in side] for side in (measurement.tests, measurement.standards)]
    return [" = ".join(map(" + ".join, sides))] if measurement.standards else sides[0]


def left_behind(intake: Intake, tasks: Sequence[Task]) -> dict[str, Evaluation]:
    """Those with readings, by task. What a weight was before its repair is no such sheet."""
    counted = {task.key for task in tasks} | intake.before_repair.keys()
    return {key: sheet for key, sheet in intake.sheets.items() if key not in counted and is_begun(sheet)}


def earlier_sheets(
    measurement: Measurement, behind: Mapping[str, Evaluation], planned: Collection[str]
) -> dict[str, Evaluation]:
    """Its own, and those of the same weights under an earlier plan. `planned` are today's measurements."""
    if measurement.is_volume:
        return {}
    marks = {member.mark for member in measurement.on_sheet.values()}
    return {
        key: sheet
        for key, sheet in behind.items()
        if measurement_of(key) == measurement.key
        or (measurement_of(key) not in planned and marks & said_on(sheet).keys())
    }


History = Mapping[str, Mapping[str, Said]]
"""By mark and then by task, oldest first."""


def fails_undone(sheet: Evaluation) -> list[Evaluation]:
    """States of the sheet that failed. One mistyped reading, put right, is no weighing of its own."""

    def is_a_slip(state: Evaluation) -> bool:
        changed = [entry for entry in state.ws.first_readings if state.ws.text(entry.key) != sheet.ws.text(entry.key)]
        return sheet.complete and len(changed) <= 1 and state.ws.count("rejected") == sheet.ws.count("rejected")

    return [state for state in sheet.earlier_states if state.result.verdict == "fail" and not is_a_slip(state)]


def weights_history(intake: Intake) -> History:
    history: dict[str, dict[str, Said]] = {}
    in_order = sorted(
        intake.sheets.items(), key=lambda pair: (pair[1].ws.record.created if pair[1].ws.record else "", pair[0])
    )
    for key, sheet in in_order:
        states = {f"{key}~{place}": state for place, state in enumerate(fails_undone(sheet))} | {key: sheet}
        repaired = intake.before_repair.get(key, set())
        if repaired and sheet.ws.flag("comparison"):
            continue
        for name, state in states.items():
            for mark, said in said_on(state).items():
                if mark not in repaired:
                    history.setdefault(mark, {})[name] = said
    return history


def is_unconfirmed(task: Task, history: History) -> bool:
    """A repeat that passes after a fail, or contradicts an earlier figure, needs another that agrees with it."""
    for subject in subjects_of(task.measurement):
        others = dict(history.get(subject, {}))
        if (own := others.pop(task.key, None)) is None:
            continue
        disputed = any(
            own.contradicts(other) or (other.verdict, own.verdict) == ("fail", "pass") for other in others.values()
        )
        if disputed and not any(
            other.verdict == own.verdict and not own.contradicts(other) for other in others.values()
        ):
            return True
    return False


def counts_against(key: str, mark: str, history: History) -> bool:
    """Whether that sheet failed the weight, or the next one contradicted it."""
    own = history.get(mark, {})
    if key not in own:
        return False
    following = list(own.values())[list(own).index(key) + 1 :]
    return own[key].verdict == "fail" or any(own[key].contradicts(other) for other in following[:1])
