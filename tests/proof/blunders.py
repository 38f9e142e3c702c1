"""Blunders on one sheet of a bad weight. Where there is a choice, each takes the one that flatters the weight most."""

from dataclasses import dataclass, replace
from decimal import Decimal
from random import Random

from proof.balances import Order, Sound
from proof.lab import SERIAL, Setup


@dataclass(frozen=True)
class Blunder(Sound):
    setup: Setup
    order: Order
    weight: tuple  # the bad one
    error_mg: float  # its true correction
    gains: list  # of each compared loading on its result
    draw: Random

    gross = False  # so far from what the balance can show that it must be doubted, even with no redundancy

    @staticmethod
    def can_happen(setup, order):
        return True


class _Mistyped(Blunder):
    @staticmethod
    def can_happen(setup, order):
        return not order.tolerance_weights_mg

    def _with_digit(self, rows, row, by_units):
        """The one digit that comes nearest to moving that row's rest point by so much, and by no less than half."""
        text, share = rows[row][0], 0.5 ** (len(rows[row]) - 1)
        others = [text[:i] + new + text[i + 1 :] for i, old in enumerate(text) if old.isdigit() for new in "0123456789"]
        shifts = {other: share * (float(other) - float(text)) / by_units for other in others}
        rows[row][0] = min(shifts, key=lambda other: (abs(shifts[other]) < 0.5, abs(shifts[other] - 1)))
        return rows


class WrongDigit(_Mistyped):
    def texts(self, rows, mg_per_unit):
        row = self.draw.choice([row for row, gain in enumerate(self.gains) if abs(gain) > 1e-9])
        return self._with_digit(rows, row, -self.error_mg / self.gains[row] / mg_per_unit)


class WrongDigitWithR(_Mistyped):
    """A beam that seems twice as sensitive halves every difference."""

    gross = True

    @staticmethod
    def can_happen(setup, order):
        return bool(order.loadings[-1].added_mg)

    def texts(self, rows, mg_per_unit):
        return self._with_digit(rows, -1, self.setup.r_mg / mg_per_unit)


class SlippedPoint(_Mistyped):
    gross = True

    def texts(self, rows, mg_per_unit):
        row = self.draw.choice(rows)
        row[0] = f"{Decimal(row[0]).scaleb(self.draw.choice((-1, 1))):f}"
        return rows


class SwappedLoads(Blunder):
    """On the whole sheet."""

    @staticmethod
    def can_happen(setup, order):
        return setup.method != "ratio"

    def loadings(self, loadings):
        one, other = (loading.pans for loading in loadings[:2])
        pans = [{one: other, other: one}.get(loading.pans, loading.pans) for loading in loadings]
        return [replace(each, right=right, left=left) for each, (right, left) in zip(loadings, pans, strict=True)]


class SwappedOnce(SwappedLoads):
    @staticmethod
    def can_happen(setup, order):
        return bool(order.cycle_length)

    def loadings(self, loadings):
        return [*super().loadings(loadings[:2]), *loadings[2:]]


class WrongTwin(Blunder):
    @staticmethod
    def can_happen(setup, order):
        """Not where the two are always on the pan together."""
        twins = {(SERIAL, setup.twinned), (SERIAL, f"{setup.twinned}*")}
        return any(len(twins.intersection(loading.right)) == 1 for loading in order.loadings)

    def loadings(self, loadings):
        twin = (self.weight[0], f"{self.weight[1]}*")

        def mistaken(side):
            return tuple({self.weight: twin, twin: self.weight}.get(weight, weight) for weight in side)

        return [replace(each, right=mistaken(each.right), left=mistaken(each.left)) for each in loadings]


class Draught(Blunder):
    """Every reading scatters by as much as the weight is off."""

    def forces_mg(self, forces_mg):
        return [self.draw.gauss(force_mg, abs(self.error_mg)) for force_mg in forces_mg]


BLUNDERS = {
    "wrong digit": WrongDigit,
    "digit with r": WrongDigitWithR,
    "slipped point": SlippedPoint,
    "swapped once": SwappedOnce,
    "swapped loads": SwappedLoads,
    "wrong twin": WrongTwin,
    "draught": Draught,
}
