import math
import random

import pytest
from scipy import stats

from masslab.calc.formulas.distributions import f_quantile, t_quantile


def test_student_t_agrees_with_scipy():
    draw = random.Random(1)
    for dof in (1, 2, 3, 9, 1e5, 1e9, math.inf, *(10 ** draw.uniform(0, 4) for _ in range(60))):
        coverage = draw.choice((0.6827, 0.95, 0.9545, 0.99, 0.9973))
        assert t_quantile(coverage, dof) == pytest.approx(stats.t.ppf((1 + coverage) / 2, dof), rel=2e-6)


def test_fisher_f_agrees_with_scipy():
    draw = random.Random(2)
    for _ in range(80):
        probability, dof, reference = draw.choice((0.05, 0.95, 0.99)), draw.randint(1, 60), 10 ** draw.uniform(0, 3)
        assert f_quantile(probability, dof, reference) == pytest.approx(stats.f.ppf(probability, dof, reference))
        assert f_quantile(probability, dof) == pytest.approx(stats.chi2.ppf(probability, dof) / dof, rel=1e-5)
