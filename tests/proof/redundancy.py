"""Whether a job's readings could have shown a blunder, by a least-squares fit of our own to all of them at once."""

import numpy as np
from scipy.special import fdtri

from proof.lab import SERIAL

_BY_CHANCE = 1e-6  # well beyond the program's 1e-3, so that no case turns on how its tests are divided up
_KNOWN = 10**6  # degrees of freedom


def _design(orders, weights):
    """A column for each weight, an offset for each cycle, and a drift for each cycle that comes back to its start."""
    rows, nuisances = [], []
    for order in orders:
        loadings = order.compared
        for place, loading in enumerate(loadings):
            step = place % (order.cycle_length or len(loadings))
            if step == 0:
                nuisances += [{}, {}]
            nuisances[-2][len(rows)], nuisances[-1][len(rows)] = 1, step if order.cycle_length else 0
            rows.append([loading.right.count(weight) - loading.left.count(weight) for weight in weights])
    return np.array([[*row, *(column.get(i, 0) for column in nuisances)] for i, row in enumerate(rows)], float)


def _weights(orders):
    return sorted({weight for order in orders for each in order.loadings for weight in (*each.right, *each.left)})


def gains(orders, measurement, weight):
    """By how much each compared loading of that measurement moves the weight's result."""
    ordered = [orders[measurement], *(order for key, order in orders.items() if key != measurement)]
    tests = [each for each in _weights(ordered) if each[0] == SERIAL]
    return np.linalg.pinv(_design(ordered, tests))[tests.index(weight), : len(ordered[0].compared)]


def _residuals(sheets):
    """Their sum of squares in mg², and its degrees of freedom."""
    if not sheets:
        return 0.0, 0
    orders = [sheet.order for sheet in sheets]
    design = _design(orders, _weights(orders))
    errors_mg = np.array([error for sheet in sheets for error in sheet.errors_mg[: len(sheet.order.compared)]])
    fitted, _, rank, _ = np.linalg.lstsq(design, errors_mg, rcond=1e-9)
    return float(np.sum((errors_mg - design @ fitted) ** 2)), len(errors_mg) - rank


def could_show(setup, taken, task):
    """Whether that sheet adds more to the first round's residuals than the balance's scatter explains."""
    first = {key: sheet for key, sheet in taken.items() if key[:-1].endswith("-1")}
    squares, dof = _residuals(list(first.values()))
    others, others_dof = _residuals([sheet for key, sheet in first.items() if key != task])
    if dof == others_dof or not (setup.s_kind or others_dof):
        return False
    variance, known_dof = setup.sigma_mg() ** 2, setup.s_dof or _KNOWN
    if not setup.s_kind:
        variance, known_dof = others / others_dof, others_dof
    ratio = (squares - others) / (dof - others_dof) / (variance + setup.d_mg**2 / 12)
    return bool(ratio > fdtri(dof - others_dof, known_dof, 1 - _BY_CHANCE))
