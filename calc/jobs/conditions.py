"""The conditions that a job as a whole must meet (JJG 99-1990, 17 to 25 and 30)."""

from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction

from masslab.calc.evaluation.result import Check, within
from masslab.calc.forms.fields import hours_between
from masslab.calc.forms.words import tr
from masslab.calc.jobs.intake import INSPECTION, SCHEMES, Intake
from masslab.calc.jobs.intake_form import inspected
from masslab.calc.jobs.tasks import Task, partner_of
from masslab.calc.parts.conditions import room_checks
from masslab.calc.parts.outcome import WeighingResult
from masslab.calc.rules.rulebook import KILOGRAM_MG

# A sheet sees only its own minutes of the room, and one verifier's U; the job checks these itself.
_JOB_WIDE = ("temperature", "temperature-change", "humidity", "humidity-change", "uncertainty", "density")


def inspection_checks(intake: Intake) -> list[Check]:
    ws = intake.ws
    return [
        Check(
            "inspection",
            intake.judging.clause("" if intake.by_uncertainty else INSPECTION[key][1]).strip(),
            tr("Inspection: {what}", what=ws.kind(key).label),
            ws.shown(key),
            tr("acceptable"),
            ws.flag(key) if key in ws else None,
            decides=True,
        )
        for key in inspected(intake)
    ]


def _largest_change(tasks: Sequence[Task], name: str, window_h: Fraction, logged: Fraction | None) -> Fraction | None:
    """Between any two of the sheets' values taken within the window, or as the room's own log has it."""
    taken = [
        (ws.time_of(key), value)
        for ws in (task.sheet.ws for task in tasks if task.sheet)
        for key in (f"air.{name}.0", f"air.{name}.1")
        if key in ws
        and ws.record
        and ws.record.latest[key].source != "carried"
        and (value := ws.number(key)) is not None
    ]
    timed = sorted((hours_between("2000-01-01", at), value) for at, value in taken if at)
    changes = [abs(b - a) for i, (start, a) in enumerate(timed) for end, b in timed[i + 1 :] if end - start <= window_h]
    return max([*changes, *([] if logged is None else [logged])], default=None)


def room_conditions(intake: Intake, tasks: Sequence[Task]) -> list[Check]:
    ws, rules, limits = intake.ws, intake.judging.rules, intake.judging.weight_class
    if not rules or not limits:
        return []
    airs = [task.sheet.result.air for task in tasks if task.sheet and isinstance(task.sheet.result, WeighingResult)]
    checks = room_checks(
        intake.judging,
        [t for air in airs for t in air.temperatures_c],
        [rh for air in airs for rh in air.humidities_percent],
        _largest_change(tasks, "temperature", rules.change_window_h, ws.number("room.temperature_change")),
        _largest_change(tasks, "humidity", Fraction(4), ws.number("room.humidity_change")),
    )
    if limits.temperature_change_12h_k is not None:
        change = _largest_change(tasks, "temperature", Fraction(12), ws.number("room.temperature_change_12h"))
        rule, clause = tr("Temperature change in {hours} h", hours=12), intake.judging.clause("C.1")
        checks.append(within("temperature-change-12h", clause, rule, change, "K", high=limits.temperature_change_12h_k))
    if limits.soak_h is not None:
        sheets = [task.sheet for task in tasks if task.sheet and not task.measurement.is_volume]
        first = min((entry.at for sheet in sheets for entry in sheet.ws.first_readings), default="")
        soaked_h = hours_between(ws.text("arrived"), first) if first and "arrived" in ws else None
        rule = tr("Time in the room before weighing")
        checks.append(within("soak", intake.judging.clause("20"), rule, soaked_h, "h", low=limits.soak_h))
    return checks


def plan_checks(intake: Intake, tasks: Sequence[Task]) -> list[Check]:
    limits, checks = intake.judging.weight_class, []
    if limits and limits.combination:
        scheme, rule = SCHEMES.get(intake.ws.text("scheme"), ""), tr("Compared in combination")
        checks.append(
            Check("combination", intake.judging.clause("24"), rule, scheme, tr("Combination"), intake.combined)
        )
    pairs = [
        (task, partner)
        for task in tasks
        if task.turn and task.done and (partner := partner_of(task, tasks)) and partner.done
    ]
    if pairs:
        people = ", ".join(sorted({person for pair in pairs for task in pair for person in task.people}))
        apart = not any(partner.was_weighed_by(name) for task, partner in pairs for name in task.people)
        checks.append(
            Check("two-people", intake.judging.clause("25"), tr("Two people weigh separately"), people, "2", apart)
        )
    return checks


def sheet_checks(tasks: Sequence[Task]) -> list[Check]:
    """The finished sheets' own checks. A standard's validity is shown once, by its latest use."""
    checks = [check for task in tasks if task.done and task.sheet for check in task.sheet.result.checks]
    merged = {(check.name, check.subject, check.passed): check for check in checks if check.name not in _JOB_WIDE}
    return list(merged.values())


def longest_validity_months(intake: Intake, downgraded_to: Sequence[str] = ()) -> int | None:
    """30: two years for kilogram sets of the finer classes, otherwise one. OIML R 111 sets no period."""
    rules, limits = intake.judging.rules, intake.judging.weight_class
    if rules is None or limits is None or intake.by_uncertainty:
        return None
    heavy = min(intake.members.values(), default=0) >= KILOGRAM_MG
    certified = [limits, *(rules.classes[name] for name in downgraded_to if name)]
    return min(int(12 * (each.kilogram_set_years if heavy and each.kilogram_set_years else 1)) for each in certified)


def valid_until(verified_on: str, months: int) -> str:
    """The day before the same date that many months on."""
    start = date.fromisoformat(verified_on)
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    first = date(year, month + 1, 1)
    last_day = (first + timedelta(31)).replace(day=1) - timedelta(1)
    return min(first + timedelta(start.day - 2), last_day).isoformat()
