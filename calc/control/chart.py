"""A control chart: its baseline, its limits and run rules, and whether it holds results (NIST/SEMATECH, 2.3.5)."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.distributions import t_quantile
from masslab.calc.formulas.statistics import mean, standard_deviation

WARNS_FROM, HOLDS_FROM = 7, 25  # points of the baseline
WARNING_S, ACTION_S = 2, 3
_GROSS = 0.99999
STATES: dict[str, Words] = {
    "early": tr("too early to judge"),
    "good": tr("in control"),
    "warning": tr("warning"),
    "out": tr("beyond the action limit"),
}


@dataclass(frozen=True)
class Point:
    """One check. Its value is the check weight less its reference, which a new certificate does not move."""

    id: str
    at: str  # by the lab's wall clock
    difference_mg: float
    by: Sequence[str] = ()
    d_mg: float = 0.0
    squares_mg2: float = 0.0  # of the residuals of its readings
    dof: int = 0
    sigmas: float = 1.0  # its s, in units of that of one reading
    known_sigma_mg: float | None = None
    between_factor: float = 1.0  # how much it has of the shift between runs that one difference has
    inherited_mg: float = 0.0  # the s that the series above it give it
    U_mg: float | None = None
    scatters: bool = False  # beyond the balance's known s, and so it joins no baseline
    sent_back: bool = False  # its series failed its t-test, and so it joins no baseline either
    simulated: bool = False
    job: str = ""


class Limits(NamedTuple):
    centre_mg: float
    s_mg: float
    checks: int

    @property
    def frozen(self) -> bool:
        return self.checks >= HOLDS_FROM


@dataclass(frozen=True)
class Plotted:
    point: Point
    deviation: float | None = None  # from the centre, in s; by the baseline as it stood before this check
    signals: Sequence[Words] = ()
    in_baseline: bool = False

    @property
    def state(self) -> str:
        if self.deviation is None:
            return "early"
        return "out" if abs(self.deviation) > ACTION_S else "warning" if self.signals else "good"


@dataclass(frozen=True)
class Alarm:
    """From a check beyond the action limit, until the next one is good or someone has resolved it."""

    since: str  # the last good check
    checks: Sequence[Plotted]
    held: bool  # it stayed out; else it awaits its repeat


@dataclass(frozen=True)
class ControlChart:
    plotted: Sequence[Plotted] = ()  # since the baseline was last begun
    limits: Limits | None = None
    alarm: Alarm | None = None
    former: Sequence[Plotted] = ()  # under earlier baselines

    @property
    def baseline(self) -> list[Point]:
        return [each.point for each in self.plotted if each.in_baseline]

    @property
    def last(self) -> Plotted | None:
        return next(reversed([*self.former, *self.plotted]), None)


def limits_of(baseline: Sequence[Point]) -> Limits | None:
    """Readings that all round alike still scatter by their rounding."""
    values = [point.difference_mg for point in baseline]
    if len(values) < WARNS_FROM:
        return None
    s_mg = max(standard_deviation(values) or 0.0, max(point.d_mg for point in baseline) / math.sqrt(12))
    return Limits(mean(values), s_mg, len(values)) if s_mg else None


def _gross(baseline: Sequence[Point]) -> Point | None:
    """A blunder or a jump would widen the limits until they showed nothing. Chance leaves out one in 100 000."""
    middle_mg = median(point.difference_mg for point in baseline)
    worst = max(baseline, key=lambda point: abs(point.difference_mg - middle_mg))
    if not (rest := limits_of([point for point in baseline if point is not worst])):
        return None
    apart = abs(worst.difference_mg - rest.centre_mg) / rest.s_mg / math.sqrt(1 + 1 / rest.checks)
    return worst if apart > ACTION_S and apart > t_quantile(_GROSS, rest.checks - 1) else None


def _left_out(plotted: Plotted) -> Plotted:
    return replace(plotted, signals=[*plotted.signals, tr("too far out to join the baseline")], in_baseline=False)


def _signals(deviations: Sequence[float], values: Sequence[float]) -> list[Words]:
    """Of the runs that end in the last point."""
    side = math.copysign(1, deviations[-1])

    def beyond(limit: float, needed: int, among: int) -> bool:
        return side * deviations[-1] > limit and sum(side * each > limit for each in deviations[-among:]) >= needed

    steps = [later - value for value, later in pairwise(values[-6:])]
    rules = [
        (beyond(ACTION_S, 1, 1), tr("beyond 3 s")),
        (beyond(WARNING_S, 1, 1) and not beyond(ACTION_S, 1, 1), tr("beyond 2 s")),
        (beyond(WARNING_S, 2, 3), tr("two of three beyond 2 s")),
        (beyond(1, 4, 5), tr("four of five beyond 1 s")),
        (beyond(0, 8, 8), tr("eight in a row on one side")),
        (len(steps) == 5 and (min(steps) > 0 or max(steps) < 0), tr("six rising or falling")),
    ]
    return [words for holds, words in rules if holds]


def _plotted(point: Point, before: Sequence[Plotted], limits: Limits | None, *, in_baseline: bool) -> Plotted:
    sent_back: list[Words] = [tr("its series was sent back")] * point.sent_back
    if limits is None:
        return Plotted(point, None, sent_back, in_baseline)
    recent = before[-7:]
    deviation = (point.difference_mg - limits.centre_mg) / limits.s_mg
    deviations = [*(each.deviation for each in recent if each.deviation is not None), deviation]
    signals = _signals(deviations, [*(each.point.difference_mg for each in recent), point.difference_mg])
    signals += [tr("its readings scatter beyond the known s")] * point.scatters
    return Plotted(point, deviation, [*signals, *sent_back], in_baseline)


def chart_of(
    points: Sequence[Point],
    *,
    holds: bool = True,
    resolved_after: Collection[str] = (),
    begun_after: Collection[str] = (),
    left_out: Collection[str] = (),
) -> ControlChart:
    """Oldest first. The others name the checks after which a hold was resolved or the baseline begun again."""
    former, plotted, baseline = list[Plotted](), list[Plotted](), list[Point]()
    limits, alarm, good_at = None, None, ""
    for point in points:
        frozen = limits is not None and limits.frozen
        joins = not (frozen or point.scatters or point.sent_back or point.id in left_out)
        plotted.append(last := _plotted(point, plotted, limits, in_baseline=joins))
        if alarm and (alarm.held or last.state == "out"):
            alarm = Alarm(alarm.since, [*alarm.checks, last], held=True)
        elif holds and frozen and last.state == "out":
            alarm = Alarm(good_at, [last], held=False)
        elif point.scatters:  # it shows nothing, so it is no good check
            alarm = alarm and Alarm(alarm.since, [*alarm.checks, last], held=False)
        else:
            alarm, good_at = None, point.at
        if joins:
            baseline.append(point)
            while gross := _gross(baseline):
                baseline.remove(gross)
                plotted = [_left_out(each) if each.point is gross else each for each in plotted]
            limits = limits_of(baseline)
        if point.id in resolved_after:
            alarm, good_at = None, point.at
        if point.id in begun_after:
            former, plotted, baseline, limits = [*former, *plotted], [], [], None
    return ControlChart(plotted, limits, alarm, former)
