"""The conditions that a job as a whole must meet (JJG 99-1990, 17 to 25)."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.report import time_text
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.fields import hours_between
from masslab.calc.forms.words import joined, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.keys import DETAILS, INSPECTION, MAGNETISM, SCHEMES
from masslab.calc.jobs.plan.history import left_behind, measurement_of
from masslab.calc.jobs.plan.tasks import Task, partners_of
from masslab.calc.jobs.results.soak import soak_check
from masslab.calc.jobs.results.steadiness import HUMIDITY_WINDOW_H, LONG_WINDOW_H, Seen
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.compute.beam_weighing import BeamResult
from masslab.calc.parts.compute.conditions import instrument_validity_checks, room_checks
from masslab.calc.parts.compute.doubts import unit_read_in
from masslab.calc.parts.compute.evidence import standard_validity_checks
from masslab.calc.parts.compute.outcome import WeighingResult
from masslab.calc.parts.read.air import Timed
from masslab.calc.parts.read.premises import DISTURBANCES
from masslab.calc.parts.weights import names_of
from masslab.calc.procedures.cycles.compute import CyclesResult
from masslab.calc.room_log.logged import Logged

# A sheet sees only its own minutes of the room, and one verifier's U; the job checks these itself.
_JOB_WIDE = ("temperature", "temperature-change", "humidity", "humidity-change", "uncertainty", "density")
_FROM_THE_LOG = {"temperature": (2, "K"), "humidity": (15, "%")}  # beyond two uncalibrated instruments' errors
_LEAST_DIVISION = Fraction(3, 4)


def inspection_checks(intake: Intake) -> list[Check]:
    checks = []
    for item, passed in intake.inspection.items():
        kind, group = DETAILS.get(item) or (INSPECTION[item], item)
        clause = intake.judging.clause(item, intake.judging.clause(group))
        found = "" if passed is None else kind.shown(str(passed).lower())
        if item == "magnetism" and intake.magnetism == "not-checked" and passed is not False:
            found, passed = MAGNETISM[intake.magnetism], None
        elif item == "magnetism" and found:
            found = joined([found, MAGNETISM[intake.magnetism]], ", ")
        rule = tr("Inspection: {what}", what=kind.label)
        checks.append(Check("inspection", clause, rule, found, tr("acceptable"), passed, decides=True))
    return checks


def room_conditions(intake: Intake, tasks: Sequence[Task]) -> list[Check]:
    judging, typed, logged = intake.judging, intake.room_log, intake.logged
    if not judging.rules or not judging.weight_class:
        return []
    airs = [task.weighed.air for task in tasks if task.weighed]
    results = (sheet.result for sheet in left_behind(intake, tasks).values())
    rooms = [air.room for air in airs], [result.air.room for result in results if isinstance(result, WeighingResult)]
    temperatures = [[timed for room in own for timed in room.timed_temperatures_c] for own in rooms]
    humidities = [[timed for room in own for timed in room.timed_humidities_percent] for own in rooms]

    def seen(name: str, timed: Sequence[Sequence[Timed]], window_h: Fraction, stated: Fraction | None) -> Seen:
        return Seen(timed[0], timed[1], window_h, stated, logged.changes.get(name), logged.gaps.get(name, ""))

    short = seen("temperature_change", temperatures, judging.rules.change_window_h, typed.temperature_change_k)
    long = seen("temperature_change_12h", temperatures, LONG_WINDOW_H, typed.temperature_change_12h_k)
    moist = seen("humidity_change", humidities, HUMIDITY_WINDOW_H, typed.humidity_change_percent)
    checks = room_checks(
        judging,
        [*(t for air in airs for t in air.room.temperatures_c), *logged.extremes.get("temperature", ())],
        [*(rh for air in airs for rh in air.humidities_percent), *logged.extremes.get("humidity", ())],
        short.change,
        moist.change,
    )
    if (most_k := judging.weight_class.temperature_change_12h_k) is not None:
        rule = tr("Temperature change in {hours} h", hours=12)
        checks.append(within("temperature-change-12h", judging.clause("room"), rule, long.change, "K", high=most_k))
    by_name = {"temperature-change": short, "temperature-change-12h": long, "humidity-change": moist}
    checks = [by_name[check.name].as_far_as_it_goes(check) if check.name in by_name else check for check in checks]
    used_on = max((task.weighed.weighing.date for task in tasks if task.weighed), default="")
    checks += instrument_validity_checks(used_on, logged.instruments, judging.clause("validity"))
    return [*checks, *_log_checks(logged, airs), *soak_check(intake, tasks), *_disturbance_checks(intake)]


def _log_checks(logged: Logged, airs: Sequence[Air]) -> list[Check]:
    """Shown only where it fails: then a sheet's air density is wrong, or the log is of another room."""
    on_sheets = {
        "temperature": [t for air in airs for t in air.room.temperatures_c],
        "humidity": [rh for air in airs for rh in air.humidities_percent],
    }
    checks, rule = [], tr("The sheets agree with the room's log")
    for name, (most, unit) in _FROM_THE_LOG.items():
        if extremes := logged.extremes.get(name):
            apart = max((max(min(extremes) - x, x - max(extremes)) for x in on_sheets[name]), default=0)
            check = within(f"log-{name}", "", rule, apart, unit, high=most, subject=unit)
            advice = tr("Correct the sheet's value, or withdraw a log that is of another room.")
            checks += [replace(check, advice=advice)] * (apart > most)
    return checks


def _disturbance_checks(intake: Intake) -> list[Check]:
    """JJG 99-1990, 17.1 and 17.4. One that nobody answered prints as not recorded."""
    checks = []
    for name, free in intake.free_of.items():
        if free is not None:
            kind, clause = DISTURBANCES[name], intake.judging.clause("room")
            checks.append(Check(name, clause, kind.label, kind.shown(str(free).lower()), kind.shown("true"), free))
    return checks


def small_weights_check(intake: Intake, tasks: Sequence[Task]) -> list[Check]:
    """They are standards too (JJG 99-1990, 16)."""
    used_on = max((task.weighed.weighing.date for task in tasks if task.weighed), default="")
    clause = intake.judging.clause("validity")
    return standard_validity_checks(used_on, [intake.small_weights_due], needed=False, clause=clause) if used_on else []


def _unchanged_checks(intake: Intake, tasks: Sequence[Task]) -> list[Check]:
    """A check standard tests nothing if its value, or the reference's, is chosen once the result is known."""
    sheets = (sheet for task in tasks if task.measurement.standards for sheet in (*task.set_aside, task.sheet) if sheet)
    first = min((entry.at for sheet in sheets for entry in sheet.ws.first_readings[:1]), default="")
    rule = tr("Its values were entered before the weighing")
    return [
        Check("standard-changed", "", rule, time_text(at), f"≤ {time_text(first)}", False, intake.mark(key))
        for key, at in intake.standards_changed.items()
        if first and key in intake.standards and hours_between(first, at) > 0
    ]


def plan_checks(intake: Intake, tasks: Sequence[Task]) -> list[Check]:
    judging, checks = intake.judging, []
    if judging.weight_class and judging.weight_class.combination:
        scheme, rule = SCHEMES.get(intake.scheme, ""), tr("Compared in combination")
        checks.append(
            Check("combination", judging.clause("combination"), rule, scheme, tr("Combination"), intake.combined)
        )
    checks += _unchanged_checks(intake, tasks)
    seconds = [task for task in tasks if task.turn and task.done]
    partners = partners_of(tasks)
    pairs = [(task, partner) for task in seconds if (partner := partners.get(task.key)) and partner.done]
    if pairs:
        people = ", ".join(sorted({person for pair in pairs for task in pair for person in task.people}))
        apart = not any(partner.was_weighed_by(name) for task, partner in pairs for name in task.people)
        rule, advice = tr("Two people weigh separately"), tr("Have it repeated by two people.")
        checks.append(
            Check("two-people", judging.clause("repeats"), rule, people, "2", apart, essential=True, advice=advice)
        )
    return checks


def sheet_checks(tasks: Sequence[Task]) -> list[Check]:
    """The finished sheets' own checks."""
    checks = (check for task in tasks if task.done and task.sheet for check in task.sheet.result.checks)
    return [
        *(check for check in checks if check.name not in _JOB_WIDE),
        *(check for task in tasks for check in _scale_checks(task)),
    ]


def _scale_checks(task: Task) -> list[Check]:
    """A slip in the unit, or in the reading that calibrates the scale, scales the whole difference."""
    result, subject = task.weighed if task.done else None, str(task.measurement.label)
    if result is None or task.sheet is None:
        return []
    ratio = None
    if isinstance(result, BeamResult) and result.beam.division is not None:
        expected = 1 if result.beam.electronic else result.weighing.balance.d_mg
        ratio = abs(result.beam.division) / expected if expected else None
    elif isinstance(result, CyclesResult) and result.inputs.sensitivity:
        ratio = result.inputs.sensitivity.factor
    checks = []
    if ratio is not None and ratio < _LEAST_DIVISION:  # which flatters the weight; d may be a vernier's finer step
        rule = tr("Division as found, over the balance's d")
        check = within("division", "", rule, ratio, "", low=_LEAST_DIVISION, subject=subject)
        advice = tr("Correct the reading with the sensitivity weight, or the balance's d.")
        checks.append(replace(check, essential=True, advice=advice))
    return [*checks, *_unit_check(task.sheet.ws, task.measurement.load_mg, subject)]


def _unit_check(ws: Worksheet, load_mg: Fraction, subject: str) -> list[Check]:
    """A tared balance may show that figure by chance, but not with digits that it does not have."""
    readings, unit_mg = [Fraction(ws.text(entry.key)) for entry in ws.first_readings], ws.unit_mg()
    if not unit_mg or not (unit := unit_read_in(readings, unit_mg, load_mg)):
        return []
    d_mg = ws.number("balance.d")
    too_fine = d_mg is not None and any(each * unit_mg % (d_mg / 10) for each in readings)
    rule, advice = tr("Readings are in the balance's unit"), tr("Type them again, in that unit or with their own.")
    return [Check("unit", "", rule, unit, ws.text("unit"), False, subject, essential=too_fine, advice=advice)]


def dropped_checks(intake: Intake, tasks: Sequence[Task]) -> list[Check]:
    """A comparison that has been weighed cannot just be taken out of its design, where it might disagree."""
    planned, checks = {task.measurement.key for task in tasks}, []
    marks = {member.mark for member in (*intake.members.values(), *intake.standards.values())}
    for key, sheet in left_behind(intake, tasks).items() if intake.combined else ():
        if measurement_of(key) not in planned and isinstance(result := sheet.result, WeighingResult) and sheet.complete:
            sides = result.weighing.tests, result.weighing.standards
            if result.weighing.difference_only and marks >= {weight.name for side in sides for weight in side}:
                rule, subject = tr("Every comparison that was weighed counts"), " = ".join(map(names_of, sides))
                checks.append(Check("dropped", "", rule, tr("no"), tr("yes"), False, subject))
    return checks


def without_repeats(checks: Iterable[Check]) -> list[Check]:
    """Those that failed come first. A standard's validity is shown once, by its latest use."""
    merged = {(check.name, check.rule, check.subject, check.passed): check for check in checks}
    return sorted(merged.values(), key=lambda check: {False: 0, None: 1, True: 2}[check.passed])
