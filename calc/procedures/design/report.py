"""The report of a solved series: its design and residuals, tests, corrections, budgets and covariance."""

from collections.abc import Sequence
from dataclasses import replace

from masslab.calc.evaluation.budget_table import short_number
from masslab.calc.evaluation.model import ROWS, linear, u_of
from masslab.calc.evaluation.report import checks_table
from masslab.calc.forms.checks import Check
from masslab.calc.forms.deferred import Deferred
from masslab.calc.forms.document import Block, Cell, Medium, Paragraph, Table
from masslab.calc.forms.rounding import fixed, places_for, significant
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.working.outcome import star_of
from masslab.calc.procedures.design.layouts import Signs
from masslab.calc.procedures.design.series import TYPE_A, Series

_SIGN_TEXTS = ("", "+", "−")


def sign_cells(signs: Signs) -> list[Cell]:
    return [_SIGN_TEXTS[sign] for sign in signs]


def letters_of(count: int) -> list[str]:
    """The weights of a series go by letters, and its comparisons by numbers."""
    return [chr(ord("A") + place % 26) for place in range(count)]


def places_of(series: Series) -> int:
    scales_mg = filter(None, (*series.u_rows_mg, series.solution.s_mg))
    return min(9, max(0, places_for(next(scales_mg, 0.001), 3)))


def scatter_words(series: Series, deciding: Sequence[Check] = ()) -> Words:
    """With the t of the `deciding` tests, where those are not the reported ones."""
    solution = series.solution
    parts = [f"s = {significant(solution.s_mg, 3)} mg" if solution.dof else "", f"ν = {solution.dof}"]
    parts.append("" if solution.variance_ratio is None else f"F = {fixed(solution.variance_ratio, 2)}")
    t = next((check.value for check in deciding if check.name == "t-test"), fixed(series.t, 2))
    return "  ".join(filter(None, [*parts, f"t = {t}" if t else ""]))


def differences_table(series: Series) -> Table:
    places, solution, rows = places_of(series), series.solution, list[list[Cell]]()
    for i, (signs, model) in enumerate(zip(series.layout.rows, series.differences, strict=True)):
        indicated_mg, difference_mg = series.indicated_mg[i], linear(model).value
        figures = (indicated_mg, difference_mg - indicated_mg, difference_mg, solution.residuals_mg[i])
        texts = [*(fixed(mg, places, signed=True) for mg in figures), fixed(solution.normalised[i], 1, signed=True)]
        rows.append([str(i + 1), *sign_cells(signs), *texts])
    failed = any(check.passed is False for check in series.f_test())
    head: list[Words] = ["", *letters_of(len(series.names)), "Δ mg", "y − Δ mg", "y mg", tr("Residual mg"), "× u"]
    return Table(head, rows, "r" + "c" * len(series.names) + "rrrrr", frozenset(series.suspects if failed else ()))


def corrections_table(series: Series, basis: str, other: Sequence[tuple[Words, Sequence[str]]] = ()) -> Table:
    """`other` are further columns."""
    rows: list[list[Cell]] = []
    for place, (letter, budget) in enumerate(zip(letters_of(len(series.names)), series.budgets, strict=True)):
        u_a_mg, layout = u_of(series.models[place], TYPE_A), series.layout
        roles = [tr("restraint")] * abs(layout.restraint[place]) + [tr("check")] * any(layout.check[place : place + 1])
        figures = [fixed(budget.value, places_of(series), signed=True), *(cells[place] for _, cells in other)]
        spread = [short_number(u_a_mg, 3), budget.U_text, budget.k_text]
        rows.append([letter, series.names[place], joined(roles), *figures, *spread])
    head: list[Words] = ["", tr("Weight"), "", f"K{star_of(basis)} mg", *(name for name, _ in other)]
    return Table([*head, tr("Type A u, mg"), "U mg", "k"], rows, "lll" + "r" * (4 + len(other)))


def _budget_rows(series: Series) -> list[list[Cell]]:
    by_name = [{term.name: term for term in budget.terms} for budget in series.budgets]
    rows: list[list[Cell]] = []
    for name in ROWS:
        terms = [own.get(name) for own in by_name]
        if any(term and term.contribution != 0 for term in terms):
            first = next(filter(None, terms))
            cells = [
                tr("missing")
                if term.contribution is None
                else "-" * term.subtracts + short_number(term.contribution, 2)
                for term in (term or replace(first, value=0) for term in terms)
            ]
            assumed = any(term and term.assumed for term in terms)
            rows.append([joined([first.source, tr("(assumed)")], " ") if assumed else first.source, *cells])
    return [*rows, [tr("Combined u"), *(short_number(budget.u_c, 3) for budget in series.budgets)]]


def _covariance_rows(series: Series) -> list[list[Cell]]:
    """In µg², the lower half."""
    rows = zip(letters_of(len(series.names)), series.covariance_mg2 or (), strict=False)
    return [
        [letter, *(short_number(round(1e6 * mg2, 9), 3) if j <= i else "" for j, mg2 in enumerate(row))]
        for i, (letter, row) in enumerate(rows)
    ]


def findings_blocks(series: Series, corrections: Table, deciding: Sequence[Check] = ()) -> list[Block]:
    """A sheet leaves the budgets to their own screen."""
    letters, checks = letters_of(len(series.names)), [*deciding, *series.f_test(), *series.t_test()]
    align, paper = "l" + "r" * len(letters), Medium.PAPER
    return [
        corrections,
        Paragraph(scatter_words(series, deciding), True),
        *([checks_table(checks)] if checks else []),
        differences_table(series),
        Paragraph(
            tr("Δ is the + side less the − side as indicated, and y the same corrected for buoyancy and any heights."),
            medium=paper,
        ),
        Table([tr("Budget, u in mg"), *letters], Deferred(lambda: _budget_rows(series)), align, medium=paper),
        Table([tr("Covariance, µg²"), *letters], Deferred(lambda: _covariance_rows(series)), align, medium=paper),
    ]
