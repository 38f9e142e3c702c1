"""The largest change that a log shows within a window, and the stretches of which it shows nothing."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median

Trace = Sequence[tuple[datetime, float]]
"""One quantity of one instrument, oldest first, by the lab's wall clock."""
Stretch = tuple[datetime, datetime]

_LEAST_GAP, _SLACK = timedelta(minutes=5), timedelta(minutes=1)
_INTERVALS_IN_A_GAP = 2.5  # so that one missed value is none
_VALUES_IN_A_WINDOW = 4


def watched(weighings: Iterable[Stretch], window: timedelta) -> list[Stretch]:
    """Each weighing with the window before it. Those that overlap are joined."""
    stretches: list[Stretch] = []
    for start, end in sorted(weighings):
        if stretches and start - window <= stretches[-1][1]:
            stretches[-1] = stretches[-1][0], max(end, stretches[-1][1])
        else:
            stretches.append((start - window, end))
    return stretches


def during(trace: Trace, stretch: Stretch) -> Trace:
    first = bisect_left(trace, stretch[0], key=lambda each: each[0])
    return trace[first : bisect_right(trace, stretch[1], key=lambda each: each[0])]


def largest_change(trace: Trace, window: timedelta) -> float | None:
    """Between any two values that are at most a window apart."""
    lows, highs, largest = deque[tuple[datetime, float]](), deque[tuple[datetime, float]](), 0.0
    for at, value in trace:
        for extremes, sign in ((lows, 1), (highs, -1)):
            while extremes and sign * (extremes[-1][1] - value) >= 0:
                extremes.pop()
            extremes.append((at, value))
            while at - extremes[0][0] > window:
                extremes.popleft()
        largest = max(largest, highs[0][1] - lows[0][1])
    return largest if trace[1:] else None


def longest_pause(trace: Trace) -> timedelta:
    """That is not yet a gap, by the log's own interval."""
    intervals_s = [(later - at).total_seconds() for (at, _), (later, _) in pairwise(trace) if later > at]
    return max(_LEAST_GAP, timedelta(seconds=_INTERVALS_IN_A_GAP * median(intervals_s or [0])))


def gaps_in(trace: Trace, stretch: Stretch, window: timedelta) -> list[Stretch]:
    """A log that is too sparse for the window is all gaps."""
    own = during(trace, stretch)
    allowed = min(longest_pause(own), window / _VALUES_IN_A_WINDOW + _SLACK)
    moments = [stretch[0], *(at for at, _ in own), stretch[1]]
    return [(start, end) for start, end in pairwise(moments) if end - start > allowed]
