"""Budgets of many correlated terms, against NumPy and against matrices whose answer is known by construction."""

import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from benchmarks.budgets import correlated_budget
from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.calc.formulas.uncertainty import can_coexist
from support import RULES

HAIR = Fraction(1, 10**30)


def matrix_of(size, correlations):
    matrix = np.eye(size)
    for (i, j), r in correlations.items():
        matrix[i, j] = matrix[j, i] = float(r)
    return matrix


def test_correlations_can_coexist_when_no_eigenvalue_is_negative():
    chooser, verdicts = random.Random(1), []
    for _ in range(400):
        size = chooser.randint(2, 12)
        pairs = [pair for pair in combinations(range(size), 2) if chooser.random() < 0.4]
        correlations = {pair: Fraction(chooser.randint(-70, 70), 100) for pair in pairs}
        least = np.linalg.eigvalsh(matrix_of(size, correlations))[0]
        if abs(least) > 1e-9:
            verdicts.append(can_coexist(correlations))
            assert verdicts[-1] == (least > 0), correlations
    assert 100 < sum(verdicts) < 300


def test_the_edge_of_the_possible_is_decided_exactly():
    # One term with r = 0.1 to each of 100 independent others: the least eigenvalue is 1 − √(Σr²) = 0.
    star = {(0, j): Fraction(1, 10) for j in range(1, 101)}
    assert can_coexist(star) and not can_coexist(star | {(0, 7): Fraction(1, 10) + HAIR})
    alike = dict.fromkeys(combinations(range(60), 2), Fraction(1))
    assert can_coexist(alike) and not can_coexist(alike | {(3, 40): 1 - HAIR})


@pytest.mark.parametrize("reach", [1, 8])
def test_a_hundred_correlated_terms(reach):
    tables = correlated_budget(100, reach)
    u = np.array([float(each["value"]) for each in tables["component"]])
    correlations = {(int(each["first"]) - 1, int(each["second"]) - 1): each["r"] for each in tables["correlation"]}
    budget = evaluate_tables(tables, RULES).result.budget
    assert budget.u_c == pytest.approx((u @ matrix_of(100, correlations) @ u) ** 0.5, rel=1e-12)
    assert budget.dof == pytest.approx(9)


def test_groups_join_through_any_pair_but_not_through_a_zero():
    correlations = {(4, 5): 0.2, (0, 2): 0.1, (1, 3): 0.0, (2, 5): 0.3, (0, 4): 0.1}
    assert Budget("", [Term("", "", 1)] * 7, correlations=correlations).groups == [[0, 2, 4, 5], [1], [3], [6]]
