"""The residuals of a series, against a least-squares fit by NumPy."""

import random

import numpy as np
import pytest
from scipy import stats

from masslab.calc.formulas.scatter import residual_squares, variance_ratio_limit


@pytest.mark.parametrize(("loads", "count"), [("ABBA", 1), ("ABBA", 4), ("ABA", 1), ("ABA", 3), ("ABCDA", 3)])
def test_the_residuals_are_those_of_a_value_for_each_load_and_a_line_for_each_cycle(loads, count):
    chance = random.Random(count)
    cycles = [[chance.gauss(5 * ord(load) + place, 0.3) for place, load in enumerate(loads)] for _ in range(count)]
    design = [
        [load == each for each in sorted(set(loads))]
        + [(cycle == own) * place**power for own in range(count) for power in (0, 1)]
        for cycle in range(count)
        for place, load in enumerate(loads)
    ]
    design, readings = np.array(design, float), np.ravel(cycles)
    fit, _, rank, _ = np.linalg.lstsq(design, readings, rcond=None)
    squares, dof = residual_squares(cycles, abba=loads == "ABBA")
    assert dof == len(readings) - rank
    assert squares == pytest.approx(np.sum((readings - design @ fit) ** 2), abs=1e-9)


@pytest.mark.parametrize("dof", [1, 5, 19])
def test_the_limit_is_that_of_chi_squared_or_f(dof):
    assert variance_ratio_limit(dof, float("inf")) == pytest.approx(stats.chi2.ppf(0.999, dof) / dof, rel=1e-5)
    assert variance_ratio_limit(dof, 9) == pytest.approx(stats.f.ppf(0.999, dof, 9), rel=1e-5)
