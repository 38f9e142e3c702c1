"""A Monte Carlo check as blocks: both methods side by side, the histogram and the finding."""

from masslab.calc.forms.document import Block, Cell, Drawing, Heading, Medium, Paragraph, Table
from masslab.calc.forms.rounding import exact, fixed, places_for, plain, round_uncertainty, significant, with_unit
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.compute.monte_carlo import SEED, Simulation

_HEIGHT = 8
_MARGIN = 4


def _value_text(run: Simulation, departure: float) -> str:
    """One digit finer than U is stated."""
    places = places_for(run.budget.U or run.high, 3)
    return fixed(exact(run.budget.value or 0) + exact(departure), places, signed=run.budget.signed)


def _histogram(run: Simulation) -> list[Words]:
    bins, tallest, U = len(run.counts), max(run.counts), run.budget.U or 0.0

    def column(departure: float) -> int:
        return min(bins - 1, int((departure + run.reach) / (2 * run.reach) * bins))

    def span(low: float, high: float, label: Words) -> Words:
        first, last = column(low), column(high)
        bar = f"{'':{_MARGIN + first}}├{'─' * (last - first - 1)}{'┤' * (last > first)}"
        return joined([symbols(bar), label], " ")

    halves = [round(2 * _HEIGHT * count / tallest) for count in run.counts]
    rows = [
        "".join("█" if height >= 2 * level else "." if height == 2 * level - 1 else " " for height in halves)
        for level in range(_HEIGHT, 0, -1)
    ]
    left, middle, right = (_value_text(run, departure) for departure in (-run.reach, 0.0, run.reach))
    axis = left + middle.center(bins - 2 * max(len(left), len(right))).center(bins - len(left) - len(right)) + right
    lines: list[Words] = [" " * _MARGIN + line for line in (*rows, axis)]
    return [*lines, span(run.low, run.high, tr("Monte Carlo")), span(-U, U, tr("First order"))]


def finding_words(run: Simulation) -> Words:
    budget = run.budget
    if run.finding == "confirmed":
        return tr("The first-order budget holds: its interval agrees within 5 %.")
    if run.finding == "ample":
        return tr("The first-order budget holds, and is wider than it need be.")
    needed = fixed(*round_uncertainty(max(-run.low, run.high), budget.style.digits))
    return tr(
        "The first-order budget is TOO SMALL: U should be {needed}, not {stated}.",
        needed=with_unit(needed, budget.unit),
        stated=with_unit(budget.U_text, budget.unit),
    )


def simulation_blocks(run: Simulation) -> list[Block]:
    budget, U = run.budget, run.budget.U or 0.0
    u_text: Words = tr("undefined") if run.u is None else significant(run.u, 3)
    rows: list[list[Cell]] = [
        [tr("First order"), _value_text(run, 0), significant(budget.u_c, 3), _value_text(run, -U), _value_text(run, U)],
        [tr("Monte Carlo"), "" if run.u is None else _value_text(run, run.mean), u_text],
    ]
    rows[1] += [_value_text(run, run.low), _value_text(run, run.high)]
    percent = plain(100 * run.coverage, 2)
    head: list[Words] = [with_unit(" ", budget.unit).strip(), tr("Result"), "u"]
    head += [tr("{percent} % from", percent=percent), tr("{percent} % to", percent=percent)]
    return [
        Heading(budget.title),
        Paragraph(finding_words(run), strong=True),
        Table(head, rows, "lrrrr"),
        Drawing(_histogram(run), medium=Medium.SCREEN),
        Paragraph(tr("{trials} trials with seed {seed}, by the method of JCGM 101.", trials=run.trials, seed=SEED)),
    ]
