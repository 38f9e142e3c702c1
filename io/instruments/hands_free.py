"""When a reading may be taken with no key: the load was changed, and the one that is due has settled.

An empty pan between two weights is stable too, and so is a weight that nobody has touched yet.
"""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from masslab.calc.forms.document import Slot
from masslab.calc.forms.quantities import MASS
from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.frames import Frame, Kind

HOLD_S = 1.0
_SHARE = Fraction(1, 1000)  # of the load: a weight that is further out is read with Enter
_LEAST_DIGITS = 20
_LEAST_MG = Fraction(1, 5)


class LoadChange:
    def __init__(self, expected_mg: Fraction | None, load_mg: Fraction, step_mg: Fraction = Fraction(0)) -> None:
        """`expected_mg` is the indication that is due, and `step_mg` how far that lies from the one before."""
        self._expected_mg, self._load_mg, self._step_mg = expected_mg, load_mg, step_mg
        self._changed, self._unit = False, ""
        self._resting_mg: Fraction | None = None  # the last stable indication, which follows any drift
        self._since: float | None = None
        self.advice: Words = ""

    def is_ready(self, frame: Frame, stable: bool, now: float) -> bool:
        if frame.is_reading:  # some protocols leave out the unit while the load is moving
            self._unit = frame.unit or self._unit
            frame = replace(frame, unit=self._unit)
        shown_mg, since, self._since = frame.mass_mg, self._since, None
        self._changed |= frame.kind in (Kind.OVERLOAD, Kind.UNDERLOAD)
        if self._expected_mg is None:
            self.advice = tr("Hands-free cannot tell which load is due here: press Enter to read it.")
        if shown_mg is None or self._expected_mg is None:
            return False
        least_mg = _LEAST_DIGITS * frame.digit_mg
        gap_mg = abs(shown_mg - self._expected_mg)
        due = gap_mg <= self._window_mg(least_mg)
        self._changed |= not due and (stable or gap_mg >= self._load_mg / 4)  # a draught is not a change
        if not stable:
            return False
        if self._resting_mg is not None and abs(self._step_mg) >= least_mg:  # a small weight, added with no lifting
            self._changed |= abs(shown_mg - self._resting_mg - self._step_mg) <= abs(self._step_mg) / 4
        self._resting_mg = shown_mg
        if not due:
            self.advice = tr("Hands-free: waiting for this load. If it is on the pan, press Enter.")
        elif not self._changed:
            self.advice = tr("Hands-free: change the load, or lift it and put it back. Enter reads it as it is.")
        else:
            self._since = now if since is None else since
            return now - self._since >= HOLD_S
        return False

    def _window_mg(self, least_mg: Fraction) -> Fraction:
        window_mg = max(self._load_mg * _SHARE, least_mg, _LEAST_MG)
        return min(window_mg, self._load_mg / 2) if self._load_mg else window_mg


def load_change(slot: Slot, slots: Iterable[Slot]) -> LoadChange:
    """Reckoned from the reading before, so that a balance may have been zeroed with a load on."""
    before = None
    for other in slots:
        if other.key == slot.key:
            break
        if other.is_reading and other.value and other.unit:
            before = other
    if before is None or before.load_mg is None or slot.load_mg is None:
        return LoadChange(slot.load_mg, abs(slot.load_mg or Fraction(0)))
    shown_mg = Fraction(before.value) * MASS.units[before.unit]
    step_mg = slot.load_mg - before.load_mg
    return LoadChange(shown_mg + step_mg, abs(slot.load_mg) or abs(before.load_mg), step_mg)
