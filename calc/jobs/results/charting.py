"""What a series of a job gives the chart of its check standard."""

import math

from masslab.calc.control.chart import Point
from masslab.calc.control.in_designs import METHOD
from masslab.calc.evaluation.model import linear, u_of
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import mass_text
from masslab.calc.formulas.least_squares import RESTRAINT
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.plan.designs import REFERENCE
from masslab.calc.jobs.results.by_designs import Run, reference_share_mg
from masslab.calc.parts.read.balance import SIGMAS
from masslab.calc.procedures.design.series import TYPE_A


def chart_identity(intake: Intake, check: Member) -> dict[str, str]:
    reference = intake.standards[REFERENCE]
    values = {"check_set": check.weight.set_name, "test.0.id": check.weight.name}
    return values | {"standard.0.set": reference.weight.set_name, "standard.0.id": reference.weight.name}


def heaviest_sheet(run: Run) -> Worksheet:
    """Its balance is the chart's."""
    task = max(run.tasks, key=lambda task: task.measurement.load_mg)
    assert task.sheet is not None
    return task.sheet.ws


def chart_entry(run: Run) -> dict[str, str]:
    """For a check standard that has no chart on that balance yet."""
    sheet, values = heaviest_sheet(run), chart_identity(run.intake, run.check)
    name = " ".join(filter(None, [values["check_set"], values["test.0.id"], "/", sheet.text("balance.name")]))
    values |= {key: sheet.text(key) for key in ("balance.name", "balance.ref")} | {"name": name, "method": METHOD}
    values["load"] = mass_text(max(task.measurement.load_mg for task in run.tasks))
    values["standard.0.nominal"] = mass_text(run.intake.standards[REFERENCE].nominal_mg)
    return values | {"test.0.nominal": mass_text(run.check.nominal_mg)}


def point_of(run: Run, job_id: str) -> Point | None:
    """None while its comparisons disagree. Its share of the reference is taken off, so no new certificate moves it."""
    series, intake, name = run.series, run.intake, str(run.decade.layout.check.index(1))
    found_mg = run.check.weight.rebased_mg(linear(series.check).value, intake.basis, "conventional")
    if found_mg is None or any(check.name == "f-test" and check.passed is False for check in run.tests):
        return None
    gains, sigmas = series.solution.gains[name], [each.indicated.sigmas or 1.0 for each in run.comparisons]
    sheets, indicated = [task.sheet for task in run.tasks if task.sheet], run.comparisons[0].indicated
    one_balance = len({(each.indicated.balance.name, each.indicated.balance.d_mg) for each in run.comparisons}) == 1
    shifts = (
        sum(g * sign for g, sign in zip(gains, own, strict=True)) for own in zip(*run.decade.layout.rows, strict=True)
    )
    residuals = zip(series.solution.residuals_mg, sigmas, strict=True)
    return Point(
        id=f"{job_id}.series{series.number}{'ab'[run.tasks[0].turn]}",
        at=max((entry.at[:19] for sheet in sheets for entry in sheet.ws.first_readings), default=""),
        difference_mg=float(found_mg - reference_share_mg(intake, run.check)),
        by=sorted({name for task in run.tasks for name in task.people}),
        squares_mg2=sum((float(mg) / own) ** 2 for mg, own in residuals) * one_balance,
        dof=series.solution.dof * one_balance,
        sigmas=math.hypot(*(gain * own for gain, own in zip(gains, sigmas, strict=True))),
        known_sigma_mg=indicated.known.sigma_mg if indicated.known else None,
        between_factor=math.hypot(*shifts) / SIGMAS["difference"],
        inherited_mg=abs(series.solution.shares[name][RESTRAINT]) * (u_of(series.restraint, TYPE_A) or 0.0),
        simulated=any(sheet.simulated for sheet in sheets),
        sent_back=run.failed is not None,
        job=job_id,
    )
