"""What a general budget costs at its usual size and at ten times that."""

import random
import time

from benchmarks.measuring import report
from masslab.calc.evaluation.evaluate import evaluate_tables
from support import RULES

USUAL_TERMS = 10


def correlated_budget(terms, reach=1):
    """A worksheet in which each term is correlated with the next `reach` terms."""
    chooser = random.Random(terms)
    components = [{"name": f"source {i}", "value": f"{chooser.uniform(0.1, 2):.3f}", "dof": 9} for i in range(terms)]
    correlations = [
        {"first": str(i + 1), "second": str(j + 1), "r": f"{chooser.uniform(0.1, 0.45) / reach:.4f}"}
        for i in range(terms)
        for j in range(i + 1, min(terms, i + 1 + reach))
    ]
    return {"procedure": "budget", "unit": "mg", "component": components, "correlation": correlations}


def budget_ms(terms, reach=1):
    """From the worksheet to the result and its sheet: the least processor time of three runs."""
    tables, times_ms = correlated_budget(terms, reach), []
    for _ in range(3):
        start = time.process_time()
        evaluation = evaluate_tables(tables, RULES)
        assert evaluation.complete and evaluation.result.budget.U
        times_ms.append(1000 * (time.process_time() - start))
    return min(times_ms)


def budget_growth_ms():
    """For 10 correlated terms, and for 100."""
    return budget_ms(USUAL_TERMS), budget_ms(10 * USUAL_TERMS)


def run(_scratch):
    usual_ms, tenfold_ms = budget_growth_ms()
    report("Budget of 100 correlated terms against 10", tenfold_ms, "ms", usual_ms, times=12)
