"""The U that each weight will have, and what stands in the way of its verdict, said before the weighing."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget
from masslab.calc.forms.rounding import significant
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.equipment.picking import Pick
from masslab.calc.jobs.equipment.shortfalls import Shortfall, shortfalls_of
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.plan.volumes import Volume, expected_volume
from masslab.calc.jobs.plan.weighings import Finding, finding_of, sheet_values
from masslab.calc.jobs.results.by_designs import designed_findings, runs_of
from masslab.calc.jobs.results.combining import combine, combined_findings, difference_of


@dataclass(frozen=True)
class Expected:
    budget: Budget | None  # a go/no-go check has none
    allowed_mg: Fraction | None
    shortfalls: Sequence[Shortfall]

    @property
    def U_text(self) -> str:
        return f"~{self.budget.U_text}" if self.budget and self.budget.U_text else ""

    @property
    def words(self) -> Words:
        """Where the verdict will stand."""
        limit = tr("U may be {mass}", mass=significant(self.allowed_mg, 2)) if self.allowed_mg and self.budget else ""
        if not self.shortfalls:
            return limit
        return joined(filter(None, [limit, tr("will get no verdict")]), ": ")

    def figures(self) -> dict[str, object]:
        return {
            "U_mg": self.budget.U if self.budget else None,
            "allowed_U_mg": float(self.allowed_mg) if self.allowed_mg else None,
            "shortfalls": list(dict.fromkeys(shortfall.name for shortfall in self.shortfalls)),
        }


@dataclass(frozen=True)
class Forecast:
    weights: Mapping[str, Expected] = field(default_factory=dict)  # those still to be weighed, by key
    others: Sequence[Shortfall] = ()  # of sheets that belong to no one weight
    comparisons: int = 0  # of a combination, for one verifier

    @property
    def shortfalls(self) -> list[Shortfall]:
        """One for each thing to put right."""
        first: dict[Hashable, Shortfall] = {}
        for each in (*self.others, *(shortfall for weight in self.weights.values() for shortfall in weight.shortfalls)):
            first.setdefault((each.name, each.register, each.entry, each.hopeless), each)
        return sorted(first.values(), key=lambda shortfall: not shortfall.hopeless)


def forecast(result: JobResult, pick_for: Callable[[Task], Pick]) -> Forecast:
    """`pick_for` gives the equipment that a new sheet would get."""
    intake, waiting = result.intake, [task for task in result.tasks if not task.done]
    if not waiting or result.verdict:
        return Forecast()
    volumes = {weight.member.key: expected_volume(intake, weight.member, weight.volume) for weight in result.weights}
    unbegun = [task for task in waiting if not task.begun]
    others = [shortfall for task in unbegun if task.measurement.is_volume for shortfall in pick_for(task).shortfalls]
    # One verifier's sheets stand for both, and none shows what was weighed on it.
    measurements = {task.measurement.key: task.measurement for task in (result.tasks if intake.combined else unbegun)}
    tasks = [
        Task(each, 1, 0, None, sheet_values(intake, volumes, each))
        for each in measurements.values()
        if not each.is_volume
    ]
    if intake.combined:
        found = _of_combination(intake, volumes, tasks, [pick_for(task) for task in tasks], others)
        return replace(found, comparisons=len(tasks))
    weights, of_a_kind = dict[str, Expected](), dict[Hashable, list[Expected]]()
    for task in tasks:  # a batch's sheets differ only in their marks, so one stands for all
        kind = frozenset(pair for pair in (task.values or {}).items() if not pair[0].endswith(".id"))
        if kind not in of_a_kind:
            of_a_kind[kind] = _expected(intake, task, pick_for(task))
        weights |= {member.key: each for member, each in zip(task.measurement.tests, of_a_kind[kind], strict=True)}
    return Forecast(weights, others)


def _expected(intake: Intake, task: Task, pick: Pick) -> list[Expected]:
    rehearsed, found = replace(task, sheet=pick.sheet), []
    for place, member in enumerate(task.measurement.tests):
        budget = finding_of(rehearsed, place, intake.basis).budget if pick.sheet else None
        found.append(Expected(budget, _allowed_mg(intake, member), pick.shortfalls))
    return found


def found_shortfalls(result: JobResult) -> list[Shortfall]:
    """Of the weights that have been weighed, and got no verdict."""
    found = {}
    last_sheets = {
        member.key: task.sheet.ws
        for task in result.tasks
        if task.sheet
        for member in task.measurement.on_sheet.values()
    }
    for weight in (weight for weight in result.weights if weight.findings and weight.withheld):
        ws = last_sheets[weight.member.key]
        standards = [each.weight.set_name for each in result.intake.standards.values()] or [ws.text("standard.0.set")]
        entries, allowed_mg = (
            {"balance": ws.text("balance.name"), "standard-set": standards[0]},
            _allowed_mg(result.intake, weight.member),
        )
        shortfalls = shortfalls_of(weight.checks, weight.budget, allowed_mg, entries)
        found[weight.member.key] = Expected(weight.budget, allowed_mg, shortfalls)
    return Forecast(found).shortfalls


def _allowed_mg(intake: Intake, member: Member) -> Fraction | None:
    allowed = intake.judging.allowed_U([member.nominal_mg])
    return allowed.U_mg if allowed else None


def _rehearsed_findings(intake: Intake, volumes: Mapping[str, Volume], tasks: Sequence[Task]) -> dict[str, Finding]:
    if intake.decades:
        (runs,) = runs_of(intake, volumes, [tasks])
        return designed_findings(intake, runs) if runs else {}
    combination = combine(intake, volumes, tasks)
    return {} if combination.first_fault() else combined_findings(intake, combination, tasks)


def _of_combination(
    intake: Intake, volumes: Mapping[str, Volume], tasks: Sequence[Task], picks: Sequence[Pick], others: list[Shortfall]
) -> Forecast:
    others = [*others, *(shortfall for pick in picks for shortfall in pick.shortfalls)]
    rehearsals = [replace(task, sheet=pick.sheet) for task, pick in zip(tasks, picks, strict=True)]
    if not rehearsals or not all(map(difference_of, rehearsals)):
        return Forecast({}, others)
    findings = _rehearsed_findings(intake, volumes, rehearsals)
    if not findings:
        return Forecast({}, others)
    set_name = next(standard.weight.set_name for standard in intake.standards.values())
    balances = {
        member.key: pick.balance.get("balance.name", "")
        for task, pick in zip(tasks, picks, strict=True)
        for member in task.measurement.on_sheet.values()
    }
    weights = {}
    for key, finding in findings.items():
        entries, allowed_mg = (
            {"balance": balances[key], "standard-set": set_name},
            _allowed_mg(intake, intake.members[key]),
        )
        # Rehearsed loads are all equal, which two standards with different corrections contradict.
        checks = [check for check in finding.checks if check.name not in ("f-test", "t-test")]
        weights[key] = Expected(finding.budget, allowed_mg, shortfalls_of(checks, finding.budget, allowed_mg, entries))
    return Forecast(weights, others)
