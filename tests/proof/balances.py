"""What a technician reads off the balance, from the forces on its pans."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

_MIDDLE = 150  # of a beam's scale, in divisions
_SWINGS = {1: (0,), 2: (0.5, -0.5), 3: (8, -7, 6)}  # about the rest point: damped readings, or turning points


@dataclass(frozen=True)
class Loading:
    keys: tuple  # of its readings
    right: tuple  # weights, each as its set and its mark
    left: tuple = ()
    added_mg: float = 0.0
    in_water: bool = False

    @property
    def pans(self):
        return self.right, self.left


@dataclass(frozen=True)
class Order:
    """What a sheet asks for."""

    loadings: tuple
    tolerance_weights_mg: dict = field(default_factory=dict)  # of a go/no-go trial on a beam, by the lighter side

    @property
    def compared(self):
        """All but the loading with r."""
        return [loading for loading in self.loadings if not loading.added_mg]

    @property
    def cycle_length(self):
        """0 where the first loading never comes back, and so nothing cancels a drift."""
        first, *later = (loading.pans for loading in self.compared)
        return later.index(first) + 2 if first in later else 0


@dataclass(frozen=True)
class Taken:
    order: Order
    values: dict  # as they are entered
    errors_mg: list  # by how much each loading's entry is off the force that the sheet asked for


class Sound:
    """A weighing with no blunder. Each blunder changes one of these steps."""

    def loadings(self, loadings):
        return loadings

    def forces_mg(self, forces_mg):
        return forces_mg

    def texts(self, rows, mg_per_unit):
        return rows


def weigh(truth, task, order, blunder=None):
    """`task` names the sheet, and so its noise."""
    setup, draw, blunder = truth.setup, truth.chance.stream(task), blunder or Sound()
    load_mg = sum(round(truth.body(weight).nominal_mg) for weight in order.loadings[0].right)
    sigma_mg = truth.sigma_mg(load_mg)
    drift_mg = draw.gauss(0, 0.5 if order.cycle_length else 0.2) * sigma_mg  # from one loading to the next
    forces_mg = blunder.forces_mg([truth.force_mg(loading) for loading in blunder.loadings(order.loadings)])
    felt_mg = [draw.gauss(force_mg + place * drift_mg, sigma_mg) for place, force_mg in enumerate(forces_mg)]
    if setup.bend_sigmas:
        bend_mg = draw.gauss(0, setup.bend_sigmas) * sigma_mg
        felt_mg = [mg + bend_mg * (place / len(felt_mg)) ** 2 for place, mg in enumerate(felt_mg)]
    asked_mg = [truth.force_mg(loading) for loading in order.loadings]
    if order.tolerance_weights_mg:
        return Taken(order, _trial(felt_mg, order), [a - b for a, b in zip(felt_mg, asked_mg, strict=True)])

    zero_mg = draw.uniform(-5, 5) * setup.d_mg
    if setup.per_row:
        mg_per_unit, swings = setup.d_mg, _SWINGS[setup.per_row]
        zero_mg += asked_mg[0] - _MIDDLE * setup.d_mg  # the tare
        rows = [[f"{(mg - zero_mg) / setup.d_mg + by:.{setup.read_places}f}" for by in swings] for mg in felt_mg]
    else:
        mg_per_unit, swings = 1 - truth.air / 8000, (0,)  # it was adjusted in this air with a weight of 8000 kg/m³
        places = max(0, round(-math.log10(setup.d_mg)))
        rows = [[f"{round((mg - zero_mg) / mg_per_unit / setup.d_mg) * setup.d_mg:.{places}f}"] for mg in felt_mg]
    rows = blunder.texts(rows, mg_per_unit)
    values = {
        key: text
        for each, row in zip(order.loadings, rows, strict=True)
        for key, text in zip(each.keys, row, strict=True)
    }
    entered_mg = [zero_mg + mg_per_unit * _rest_point(list(map(float, row))) for row in rows]
    return Taken(order, values, [a - b for a, b in zip(entered_mg, asked_mg, strict=True)])


def _rest_point(readings):
    """Midway between each swing's two ends."""
    while len(readings) > 1:
        readings = [(one + other) / 2 for one, other in pairwise(readings)]
    return readings[0]


def _trial(felt_mg, order):
    """The standard is tared, the test weight takes its place, and the tolerance weight joins the lighter side."""
    heavier_mg = felt_mg[1] - felt_mg[0]
    lighter = "tare" if heavier_mg > 0 else "test"
    return {"lighter": lighter, "reached": str(abs(heavier_mg) <= order.tolerance_weights_mg[lighter]).lower()}
