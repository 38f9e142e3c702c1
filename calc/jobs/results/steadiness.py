"""How steady the room was during a job: from its sheets, the lab's log, and what was typed from another recorder."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.checks import Check
from masslab.calc.forms.fields import hours_between, wall_clock
from masslab.calc.forms.words import joined, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.parts.read.air import Timed
from masslab.calc.parts.read.instruments import HYGROMETER, THERMOMETER
from masslab.calc.room_log.logged import Window
from masslab.calc.room_log.steadiness import Stretch

HUMIDITY_WINDOW_H, LONG_WINDOW_H = Fraction(4), Fraction(12)


def windows_of(intake: Intake) -> dict[str, Window]:
    """Of the changes that its class limits, by their keys."""
    rules, limits = intake.judging.rules, intake.judging.weight_class
    if not rules or not limits:
        return {}
    limited = {
        "temperature_change": (limits.temperature_change_k, THERMOMETER, rules.change_window_h),
        "temperature_change_12h": (limits.temperature_change_12h_k, THERMOMETER, LONG_WINDOW_H),
        "humidity_change": (limits.humidity_change_percent, HYGROMETER, HUMIDITY_WINDOW_H),
    }
    return {
        name: Window(role, timedelta(hours=float(window_h)))
        for name, (limit, role, window_h) in limited.items()
        if limit is not None
    }


def stretch_of(sheet: Evaluation) -> Stretch | None:
    """From its first reading to its last."""
    times = sorted(wall_clock(entry.at) for entry in sheet.ws.first_readings if entry.source != "file")
    return (times[0], times[-1]) if times else None


def weighing_times(tasks: Sequence[Task]) -> list[Stretch]:
    return sorted(stretch for task in tasks if task.sheet and (stretch := stretch_of(task.sheet)))


class Seen(NamedTuple):
    """All that is known of one quantity's change within one window."""

    taken: Sequence[Timed]  # on the sheets that count
    aside: Sequence[Timed]  # on those that were set aside, which count only against them
    window_h: Fraction
    typed: Fraction | None  # from a recorder that the station does not have
    logged: Fraction | None
    gap: str  # in that log

    @property
    def change(self) -> Fraction | None:
        changes, last_seen_h = [x for x in (self.typed, self.logged) if x is not None], dict[Fraction, Fraction]()
        for now_h, value in sorted((hours_between("2000-01-01", at), value) for at, value in self.taken):
            changes += [abs(value - other) for other, then_h in last_seen_h.items() if now_h - then_h <= self.window_h]
            last_seen_h[value] = now_h
        for at, value in self.aside:
            changes += [abs(value - own) for then, own in self.taken if abs(hours_between(at, then)) <= self.window_h]
        return max(changes, default=None)

    def as_far_as_it_goes(self, check: Check) -> Check:
        """A log with a gap can only fail. With no log, a pass holds for the time that the sheets span, and says so."""
        if check.passed is False or self.typed is not None:
            return check
        if self.gap:
            rule = joined([check.rule, tr("the log has a gap, {when}", when=self.gap)], "; ")
            return replace(check, rule=rule, value="", passed=None)
        times = sorted(at for at, _ in self.taken)
        if not check.passed or self.logged is not None or not times:
            return check
        if (span_h := hours_between(times[0], times[-1])) >= self.window_h:
            return check
        rule = tr("{rule}, seen for {minutes} min only", rule=check.rule, minutes=round(60 * span_h))
        return replace(check, rule=rule)
