"""One verifier's finished comparisons as the series of their designs, and what each series calls for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial

from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.evaluation.model import ROWS, first_order, linear, terms_of, u_of
from masslab.calc.forms.checks import Check
from masslab.calc.forms.rounding import exact
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.kinds import Varying
from masslab.calc.formulas.scatter import CONFIDENCE
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.plan.designs import REFERENCE, Decade
from masslab.calc.jobs.plan.stops import Stop
from masslab.calc.jobs.plan.tasks import Measurement, Task
from masslab.calc.jobs.plan.volumes import Volume, weight_of
from masslab.calc.jobs.plan.weighings import Finding
from masslab.calc.jobs.results.combining import as_in_job, difference_of
from masslab.calc.parts.compute.comparison import (
    Comparison,
    rebased,
    standard_correction,
    varied_volume,
    with_unmeasured_air,
)
from masslab.calc.parts.compute.evidence import (
    class_checks,
    dues_of,
    limit_error_checks,
    limit_error_mg,
    standard_validity_checks,
    summed_error_mg,
    uncertainty_check,
)
from masslab.calc.parts.compute.indicated import BALANCE_ROWS
from masslab.calc.parts.compute.outcome import was_sent_back
from masslab.calc.parts.compute.terms import certificate_term, whole_u_mg
from masslab.calc.parts.read.balance import SIGMAS
from masslab.calc.parts.weights import Weight
from masslab.calc.procedures.design.series import TYPE_A, Series, combined

_OF_A_ROW = (*BALANCE_ROWS, "small-weights")
_CHANGING = ("eccentricity", "sensitivity", "small-weights", "air")  # from job to job, beside type A


@dataclass(frozen=True)
class Run:
    """A decade as one verifier weighed it."""

    intake: Intake
    decade: Decade
    tasks: Sequence[Task]
    comparisons: Sequence[Comparison]
    series: Series
    weights: Mapping[str, Weight]  # of the whole job, by key

    @property
    def check(self) -> Member:
        return self.intake.standards[self.decade.check]

    @cached_property
    def tests(self) -> list[Check]:
        """At the confidence that sends a series back. The accepted value has its own error, which t then allows for."""
        series, weight = self.series, self.check.weight
        if charted := self.intake.charted.get(self.decade.check):
            others = [u_of(series.check, _CHANGING), float(charted[1])]
        else:
            of_type_b = u_of(series.check, [name for name in ROWS if name not in TYPE_A])
            others = [of_type_b, whole_u_mg(weight) or certificate_term(weight).contribution]
        f_test = series.f_test(CONFIDENCE)
        t_test = series.t_test(CONFIDENCE, math.hypot(*(u_mg or 0.0 for u_mg in others)))
        return list(map(as_in_job, (*f_test, *t_test)))

    @property
    def failed(self) -> Check | None:
        return next((check for check in self.tests if check.passed is False), None)

    @property
    def suspects(self) -> list[Task]:
        """Where only the check standard is off: of the comparisons that pull it that way, the one that does most."""
        if self.failed is None or self.failed.name == "f-test":
            return [self.tasks[place] for place in self.series.suspects]
        solution, side = self.series.solution, math.copysign(1, self.series.check_error_mg or 0)
        gains = solution.gains[str(self.decade.layout.check.index(1))]
        pulls = [(side * gain * float(mg), abs(gain)) for gain, mg in zip(gains, solution.residuals_mg, strict=True)]
        return [self.tasks[max((place for place, gain in enumerate(gains) if abs(gain) > 1e-9), key=pulls.__getitem__)]]

    @property
    def why_again(self) -> Words:
        if self.failed and self.failed.name == "t-test":
            return tr("{series}: the check standard {mark} is off.", series=self.series.title, mark=self.check.mark)
        return tr("{series}: the comparisons disagree with each other.", series=self.series.title)

    @property
    def stop(self) -> Stop:
        """Each repeat was a failure, and so is this. Comparisons that the design cannot tell apart count as one."""

        def repeats(task: Task) -> int:
            return sum(sheet.complete and not was_sent_back(sheet.result) for sheet in task.set_aside)

        tied = list(map(repeats, self.suspects))
        failures = 1 + sum(map(repeats, self.tasks)) - sum(count - min(tied) for count in tied)
        members = [self.intake.member(key) for item in self.decade.items for key in item]
        label = f"{members[0].mark} … {self.check.mark}"
        measurement = Measurement(f"series{self.series.number}", "design", label, members)
        sheets = (sheet for task in self.tasks for sheet in (*task.set_aside, task.sheet) if sheet)
        return Stop(measurement, failures, [name for sheet in sheets for name in sheet.ws.readers], self.why_again)


def tasks_by_decade(intake: Intake, tasks: Sequence[Task]) -> list[Sequence[Task]]:
    left = iter(tasks)
    return [[next(left) for _ in decade.layout.rows] for decade in intake.decades]


def _comparison(task: Task) -> Comparison:
    """Its series has the shifts between runs. A rehearsed sheet has no ID."""
    outcome = difference_of(task)
    assert outcome is not None
    indicated = outcome.comparison.indicated
    within_run = replace(indicated, sheet=task.key, balance=replace(indicated.balance, between_run_mg=None))
    return replace(outcome.comparison, indicated=within_run)


def _between(tasks: Sequence[Task]) -> Term:
    """A balance's figure is that of one difference, and so of two weights."""
    balance = max(
        (task.weighed.weighing.balance for task in tasks if task.weighed), key=lambda b: b.between_run_mg or 0
    )
    s_mg = float(balance.between_run_mg or 0) / SIGMAS["difference"]
    return Term("between-run", tr("Between runs"), s_mg, dof=balance.between_run_dof)


def _volume(weight: Weight) -> Varying:
    return varied_volume(first_order, weight, of_standard=weight.key == REFERENCE)


def _accepted_mg(intake: Intake, check: Member) -> Fraction | None:
    """The centre of its chart, or else its certificate's value."""
    if check.key not in intake.charted:
        return check.weight.correction_mg
    return check.weight.rebased_mg(
        intake.charted[check.key][0] + reference_share_mg(intake, check), "conventional", intake.basis
    )


def reference_share_mg(intake: Intake, check: Member) -> Fraction:
    """What a check standard has of the reference's certified correction, in conventional mass."""
    reference = intake.standards[REFERENCE]
    correction_mg = reference.weight.rebased_mg(reference.weight.correction_mg, intake.basis, "conventional")
    return (correction_mg or 0) * check.nominal_mg / reference.nominal_mg


def _item_name(intake: Intake, item: Sequence[str]) -> str:
    return intake.mark(item[0]) if len(item) == 1 else f"Σ {intake.mark(item[0])} … {intake.mark(item[-1])}"


def _run(intake: Intake, weights: Mapping[str, Weight], tasks: Sequence[Task], earlier: Sequence[Run]) -> Run:
    decade, comparisons = intake.decades[len(earlier)], list(map(_comparison, tasks))
    volumes = {weight.name: _volume(weight) for weight in weights.values()}
    signs = [
        1 if tuple(member.key for member in task.measurement.tests) == pairing.plus else -1
        for task, pairing in zip(tasks, decade.pairings, strict=True)
    ]
    differences = [
        each.difference(first_order, lambda weight: volumes[weight.name]) * sign
        for each, sign in zip(comparisons, signs, strict=True)
    ]
    if decade.source:
        restraint = combined(decade.source[1], earlier[decade.source[0]].series.corrections)
    else:
        reference = weights[REFERENCE]
        restraint = standard_correction(first_order, reference, volumes[reference.name], intake.basis, whole=False)
    rows = [Budget("", terms_of(each, _OF_A_ROW)) for each in differences]

    def stated(place: int, model: Varying) -> Varying:
        return with_unmeasured_air(
            first_order, model, comparisons[0].air, [weights[key] for key in decade.items[place]]
        )

    series = Series(
        number=len(earlier) + 1,
        run=tasks[0].key,
        layout=decade.layout,
        names=[_item_name(intake, item) for item in decade.items],
        indicated_mg=[sign * (each.indicated_mg or Fraction(0)) for each, sign in zip(comparisons, signs, strict=True)],
        differences=differences,
        u_rows_mg=[row.u_c for row in rows],
        dof=min(row.dof or math.inf for row in rows),
        between=_between(tasks),
        restraint=restraint,
        accepted_mg=_accepted_mg(intake, intake.standards[decade.check]),
        stated=stated,
        style=comparisons[0].style,
    )
    return Run(intake, decade, tasks, comparisons, series, weights)


def runs_of(intake: Intake, volumes: Mapping[str, Volume], turns: Sequence[Sequence[Task]]) -> list[list[Run]]:
    """For each verifier, the series from the first to the last that all of them have finished."""
    by_turn = [tasks_by_decade(intake, tasks) for tasks in turns]
    done = [all(difference_of(task) for tasks in each for task in tasks) for each in zip(*by_turn, strict=True)]
    weights = {key: weight_of(intake, member, volumes[key]) for key, member in intake.members.items()}
    weights |= {key: member.weight for key, member in intake.standards.items()}
    weights = {key: replace(weight, key=key, id=intake.mark(key)) for key, weight in weights.items()}
    found: list[list[Run]] = [[] for _ in turns]
    for decades, runs in zip(by_turn, found, strict=True):
        for tasks in decades[: [*done, False].index(False)] if weights[REFERENCE].correction_mg is not None else ():
            runs.append(_run(intake, weights, tasks, runs))
    return found


def _varied_on(run: Run, place: int, basis: str) -> Varying:
    weight = run.weights[run.decade.items[place][0]]
    return rebased(run.series.models[place], [weight], _volume(weight), run.intake.basis, basis)


def designed_findings(intake: Intake, runs: Sequence[Run]) -> dict[str, Finding]:
    """Every weight rests on every series, and on the reference being valid on the last day of them."""
    judging, reference, findings = intake.judging, runs[0].weights[REFERENCE], {}
    sheets = [task.weighed for run in runs for task in run.tasks if task.weighed]
    used_on = max(sheet.weighing.date for sheet in sheets)
    shared = [
        *class_checks(judging, [reference], None),
        *standard_validity_checks(used_on, dues_of([reference]), needed=True, clause=judging.clause("validity")),
        *(check for run in runs for check in run.tests),
        *(check for sheet in sheets for check in sheet.checks if check.essential),
    ]
    for run in runs:
        for place, (key, *others) in enumerate(run.decade.items):
            if others or key not in intake.members:
                continue
            member, model, budget = intake.members[key], run.series.models[place], run.series.budgets[place]
            share = float(member.nominal_mg / intake.standards[REFERENCE].nominal_mg)
            standards_mg = summed_error_mg([(share, limit_error_mg(reference)), (2.0, _small_weights_mg(model))])
            own = [
                *uncertainty_check(judging, [member.nominal_mg], budget, member.mark),
                *limit_error_checks(judging, [run.weights[key]], standards_mg, u_of(model, BALANCE_ROWS)),
            ]
            correction_mg = exact(linear(model).value)
            findings[key] = Finding(correction_mg, budget, None, partial(_varied_on, run, place), [*own, *shared])
    return findings


def _small_weights_mg(model: Varying) -> float | None:
    return u_of(model, ["small-weights"]) if terms_of(model, ["small-weights"]) else 0.0


def most_discordant(runs: Sequence[Sequence[Run]], key: str) -> Task:
    """The comparison that does most to set two verifiers' results for that weight apart, in its series or above."""
    number = next(number for number, run in enumerate(runs[0]) if (key,) in run.decade.items)
    signs, share, effects = [int(item == (key,)) for item in runs[0][number].decade.items], 1.0, []
    while True:
        first, second = runs[0][number], runs[1][number]
        gains = [
            sum(s * g for s, g in zip(signs, row, strict=True))
            for row in zip(*first.series.solution.gains.values(), strict=True)
        ]
        rows = zip(gains, first.series.differences, second.series.differences, first.tasks, strict=True)
        effects += [(abs(share * gain * float(linear(one - other).value)), task) for gain, one, other, task in rows]
        if first.decade.source is None:
            return max(effects, key=lambda effect: effect[0])[1]
        share *= sum(s * sum(own.values()) for s, own in zip(signs, first.series.solution.shares.values(), strict=True))
        number, signs = first.decade.source[0], list(first.decade.source[1])
