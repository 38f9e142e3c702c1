"""What a simulated balance shows: its load, with settling, noise and drift."""

import math
import random
import time
from decimal import Decimal
from fractions import Fraction

from masslab.calc.forms.quantities import MASS

USUAL_D_MG = Fraction(1, 1000)
_DRIFT_D_PER_S = 1 / 60
_MOST_DRIFT_D = 20


class Pan:
    def __init__(
        self, d_mg: Fraction = USUAL_D_MG, unit: str = "g", settling_s: float = 0.3, seed: int | None = None
    ) -> None:
        self.d_mg, self.unit, self.settling_s = d_mg, unit, settling_s
        self._random, self._began = random.Random(seed), time.monotonic()
        self._loading = (Fraction(0), 0.0, -math.inf)  # load in mg, its error in d, and when it lands

    @property
    def load_mg(self) -> Fraction:
        return self._loading[0]

    def put(self, load_mg: Fraction, after_s: float = 0.0) -> None:
        """The pan is empty until then. Each loading has its own error, of about one d."""
        self._loading = (load_mg, self._random.gauss(0, 0.8), time.monotonic() + after_s)

    def shown(self, columns: int, unit: str = "", *, shaken: bool = False) -> tuple[bool, str]:
        """Whether it is stable, and the value. Digits that a frame has no room for are dropped."""
        (load_mg, error_d, lands), now = self._loading, time.monotonic()
        left = min(1.0, 1 - (now - lands) / self.settling_s) if self.settling_s else float(now < lands)
        stable = left <= 0 and not shaken
        error_d += _MOST_DRIFT_D * math.sin((now - self._began) * _DRIFT_D_PER_S / _MOST_DRIFT_D)
        if not stable:
            error_d += self._random.choice((-1, 1)) * self._random.uniform(5, 50) * (1 + 10 * max(left, 0))
        steps = round((load_mg if now >= lands else 0) / self.d_mg + Fraction(error_d))
        d = self.d_mg / MASS.units[unit or self.unit]
        value = steps * (Decimal(d.numerator) / d.denominator)
        places = len(f"{value:f}".partition(".")[2])
        room = columns - len(str(abs(int(value)))) - 1
        return stable, f"{value:.{max(0, min(places, room))}f}"
