"""The weighings that a job needs, and what each verifier found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.comparison import standard_terms
from masslab.calc.evaluation.budget import Budget, mean
from masslab.calc.evaluation.catalogue import procedure_named
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.result import Check, Result, within
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import mass_text, plain
from masslab.calc.forms.words import tr
from masslab.calc.jobs.intake import Intake, wanted_standards
from masslab.calc.jobs.tasks import Measurement, Task, key_for, tasks_of
from masslab.calc.jobs.volumes import Volume
from masslab.calc.parts import judging, outcome, pairings
from masslab.calc.parts.outcome import WeighingResult
from masslab.calc.parts.weights import WEIGHT, read_weight
from masslab.calc.procedures.combination import CombinationResult
from masslab.calc.procedures.weighing import CONTINUOUS, MOST_PAIRS
from masslab.calc.rules.designs import Pairing
from masslab.calc.rules.rulebook import KILOGRAM_MG


@dataclass(frozen=True)
class Finding:
    """One verifier's result for one weight. A go/no-go check has only a verdict."""

    correction_mg: Fraction | None  # on the job's basis
    budget: Budget | None = None
    verdict: str | None = None


def findings_of(task: Task, key: str, basis: str) -> Finding:
    assert task.sheet is not None
    result = task.sheet.result
    if not isinstance(result, WeighingResult) or not result.outcomes:
        return Finding(None, verdict=result.verdict)
    found = result.outcomes[min(task.measurement.tests.index(key), len(result.outcomes) - 1)]
    return Finding(found.comparison.correction_on(basis), found.budget)


def agreement(intake: Intake, key: str, findings: Sequence[Finding]) -> list[Check]:
    """JJG 99-1990, 25: within 4/5 of a grade's accuracy, or half of a class's tolerance."""
    limits, limit_mg = intake.judging.weight_class, intake.judging.limit_mg([intake.members[key]])
    corrections = [finding.correction_mg for finding in findings if finding.correction_mg is not None]
    if len(corrections) < 2 or not limits or limit_mg is None:
        return []
    allowed_mg, apart_mg = (
        limit_mg * (Fraction(4, 5) if limits.is_grade else Fraction(1, 2)),
        abs(corrections[0] - corrections[1]),
    )
    rule = tr("The two results agree")
    return [
        within(
            "agreement", intake.judging.clause("25"), rule, apart_mg, "mg", high=allowed_mg, subject=intake.mark(key)
        )
    ]


def outside_tolerance(intake: Intake, key: str, findings: Sequence[Finding]) -> list[bool]:
    """25 also wants each result of a class weight within the tolerance."""
    limits, limit_mg = intake.judging.weight_class, intake.judging.limit_mg([intake.members[key]])
    if len(findings) < 2 or not limits or limits.is_grade or limit_mg is None:
        return []
    return [abs(finding.correction_mg) > limit_mg for finding in findings if finding.correction_mg is not None]


def _sheet_values(intake: Intake, volumes: Mapping[str, Volume], measurement: Measurement) -> dict[str, str] | None:
    ws = intake.ws
    values = {name: ws.text(name) for name in judging.SCHEMA} | {"basis": intake.basis}
    values["comparison"] = "true" if measurement.standards else ""
    for side, keys in (("test", measurement.tests), ("standard", measurement.standards)):
        for place, key in enumerate(keys):
            own = volumes[key].values if key in volumes else _standard_values(intake, key)
            if own is None:
                return None
            values |= {
                f"{side}.{place}.{name}": value for name, value in own.items() if side == "standard" or name in WEIGHT
            }
    return values


def _standard_values(intake: Intake, key: str) -> dict[str, str]:
    values = {
        name.removeprefix(f"{key}."): value for name, value in intake.ws.values.items() if name.startswith(f"{key}.")
    }
    return dict.fromkeys(WEIGHT, "") | values | {"id": intake.mark(key)}


def _sides(intake: Intake, pairing: Pairing) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Sides A and B of the sheet. B is the one that is known first, as on the regulation's forms."""
    upward = len(pairing.plus) == 1 and intake.members.get(pairing.plus[0], 0) >= KILOGRAM_MG
    standards = [key for key in wanted_standards(intake) if not intake.is_borrowed(key)]
    if any(key in pairing.plus for key in standards) or (
        intake.design and not upward and pairing in intake.design.pairings
    ):
        return pairing.minus, pairing.plus
    return pairing.plus, pairing.minus


def _measurements(intake: Intake) -> list[Measurement]:
    method, keys = intake.ws.text("method"), list(intake.members)
    blank = Measurement("", method, "", (), turns=intake.turns, two_people=intake.two_people)
    if intake.combined:
        found: list[Measurement] = []
        for pairing in intake.pairings:
            label = " = ".join(" + ".join(map(intake.mark, side)) for side in (pairing.plus, pairing.minus))
            tests, standards = _sides(intake, pairing)
            key = key_for("c", tests, standards)
            key += "r" * sum(earlier.key.rstrip("r") == key for earlier in found)  # a comparison may be listed twice
            found.append(replace(blank, key=key, label=label, tests=tests, standards=standards))
        return found
    size = MOST_PAIRS if method == CONTINUOUS else 1
    groups = [tuple(keys[start : start + size]) for start in range(0, len(keys), size)]
    return [
        replace(
            blank,
            key=key_for("w", group),
            label=" … ".join(dict.fromkeys(map(intake.mark, (group[0], group[-1])))),
            tests=group,
        )
        for group in groups
    ]


def plan_weighings(intake: Intake, volumes: Mapping[str, Volume]) -> list[list[Task]]:
    """Each measurement's tasks."""

    def must_repeat(tasks: Sequence[Task]) -> bool:
        for key in () if intake.combined else tasks[0].measurement.tests:
            findings = [findings_of(task, key, intake.basis) for task in tasks]
            if any(not check.passed for check in agreement(intake, key, findings)):
                return True
            # One in and one out is weighed again, once. After that, or with both out, the weight has failed.
            if tasks[0].round == 1 and len(set(outside_tolerance(intake, key, findings))) > 1:
                return True
        return False

    return [
        tasks_of(intake.ws, each, _sheet_values(intake, volumes, each), must_repeat) for each in _measurements(intake)
    ]


def difference_of(task: Task) -> tuple[Fraction, Budget] | None:
    """A − B of a finished comparison."""
    result = task.sheet.result if task.sheet and task.done else None
    if not isinstance(result, WeighingResult) or not result.outcomes:
        return None
    difference_mg = result.outcomes[0].comparison.difference_mg
    return None if difference_mg is None else (difference_mg, result.outcomes[0].budget)


def combine(intake: Intake, volumes: Mapping[str, Volume], tasks: Sequence[Task]) -> Evaluation:
    """One verifier's finished comparisons as a combination record."""
    ws = intake.ws
    values = {name: ws.text(name) for name in (*judging.SCHEMA, *outcome.STYLE, "customer")} | {"basis": intake.basis}
    values["operator"] = ", ".join(sorted({person for task in tasks for person in task.people}))
    values["date"] = max(task.sheet.ws.text("date") for task in tasks if task.sheet)
    tests = [dict(volumes[key].values or {}) for key in intake.members]
    standards = []
    for key in wanted_standards(intake):
        own = _standard_values(intake, key)
        if intake.is_borrowed(key):
            tests.append({name: own[name] for name in WEIGHT} | {"borrowed": "true"} | _accepted(intake, key))
        else:
            standards.append(own)
    for side, listed in (("test", tests), ("standard", standards)):
        values |= {f"{side}.{i}.{name}": value for i, weight in enumerate(listed) for name, value in weight.items()}
    airs = []
    for i, (task, pairing) in enumerate(zip(tasks, intake.pairings, strict=True)):
        found = difference_of(task)
        assert found and task.sheet and isinstance(task.sheet.result, WeighingResult)
        sign = 1 if task.measurement.tests == pairing.plus else -1
        marked = Pairing(*(tuple(map(intake.mark, side)) for side in (pairing.plus, pairing.minus)))
        values |= pairings.pairing_values(f"comparison.{i}", marked)
        values[f"comparison.{i}.difference"] = f"{plain(sign * found[0], 7)} mg"
        values[f"comparison.{i}.u"] = f"{plain(found[1].u_c, 7)} mg" if found[1].u_c else ""
        airs.append(task.sheet.result.air.density_mg_cm3 or Fraction(0))
    values["air.density"] = f"{plain(mean(airs), 5)} mg/cm3"
    procedure = procedure_named("combination")
    return Evaluation(
        procedure, Worksheet(procedure.name, procedure.schema, {k: v for k, v in values.items() if v}, ws.rulebooks)
    )


def _accepted(intake: Intake, key: str) -> dict[str, str]:
    """A borrowed weight with a certificate of its own serves as a check standard."""
    weight = read_weight(intake.ws, key, intake.basis, intake.judging.rules, Result())
    u_mg = sum(term.variance for term in standard_terms([weight])) ** 0.5
    if weight.correction_mg is None or not u_mg:
        return {}
    return {"accepted": mass_text(weight.correction_mg, "mg"), "u_accepted": f"{plain(u_mg, 7)} mg"}


def combined_findings(intake: Intake, combination: Evaluation) -> dict[str, Finding]:
    assert isinstance(combination.result, CombinationResult)
    solved = zip(intake.members, combination.result.solved, strict=False)
    return {key: Finding(each.correction_mg, each.budget) for key, each in solved}
