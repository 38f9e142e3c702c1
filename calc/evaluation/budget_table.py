"""An uncertainty budget as blocks. A screen's table is abridged so that each source takes a line of 80 columns."""

import math
from decimal import Decimal

from masslab.calc.evaluation.budget import DISTRIBUTIONS, Budget, Term
from masslab.calc.forms.document import Block, Cell, Heading, Medium, Paragraph, Table
from masslab.calc.forms.rounding import Real, exact, fixed, places_for, plain, significant, with_unit
from masslab.calc.forms.words import Words, joined, symbols, tr

_BRIEF = {"normal": tr("norm"), "rectangular": tr("rect"), "triangular": tr("tri"), "u-shaped": tr("U-sh")}
_BAR = 6  # characters for the whole variance


def short_number(value: Real | None, digits: int) -> str:
    """With an exponent rather than more than three leading zeros."""
    if value and not 1e-4 <= abs(float(value)) < 1e8:
        return f"{Decimal(fixed(value, places_for(value, digits))):.{digits - 1}e}"
    return significant(value, digits)


def _input_text(value: Real) -> str:
    """A typed input keeps its digits, up to four; a computed one gets three."""
    for digits in range(1, 5):
        if Decimal(text := short_number(value, digits)) == exact(value):
            return text
    return short_number(value, 3)


def _divisor_text(divisor: float) -> str:
    square = round(divisor**2)
    is_root = math.isclose(square, divisor**2) and math.isqrt(square) ** 2 != square
    return f"√{square}" if is_root else plain(divisor, 3)


def _dof_text(dof: float | None) -> str:
    if dof is None:
        return ""
    if dof >= 1e5:
        return "∞"
    return plain(dof, 1 if dof < 100 else 0)


def _term_row(budget: Budget, term: Term, *, abridged: bool) -> list[Cell]:
    share, unit = budget.share(term), "" if abridged and term.unit == budget.unit else term.unit
    minus = "-" if term.subtracts else ""
    unknown = tr("missing") if term.contribution is None else "—"
    return [
        joined([term.source, "*"], " ") if term.assumed else term.source,
        unknown if term.value is None else with_unit(_input_text(term.value), unit),
        (_BRIEF if abridged else DISTRIBUTIONS)[term.distribution],
        _divisor_text(term.divisor),
        "" if term.contribution is None else _input_text(term.sensitivity),
        (minus if term.contribution else "") + short_number(term.contribution, 2),
        _dof_text(term.dof),
        "" if budget.missing else f"{minus + fixed(100 * share, 0):>3}% {'█' * round(_BAR * share)}".rstrip(),
    ]


def budget_statement(budget: Budget) -> Words:
    """The rounded result with its U, or what is still missing."""
    if budget.missing:
        return tr("No uncertainty yet. Missing: {inputs}", inputs=joined(budget.missing, "; "))
    if budget.U is None:
        return tr("No uncertainty: the covariances outweigh the variances.") if budget.terms else ""
    U = with_unit(budget.U_text, budget.unit)
    if budget.value is None or budget.stated is None:
        return f"U = {U} (k = {budget.k_text})"
    value = with_unit(fixed(budget.value, budget.stated[1], signed=budget.signed), budget.unit)
    return f"{value} ± {U} (k = {budget.k_text})"


def budget_blocks(budget: Budget, medium: Medium = Medium.ALL) -> list[Block]:
    contribution = with_unit("|c|u", budget.unit)
    heads: dict[Medium, list[Words]] = {
        Medium.SCREEN: [tr("Dist."), tr("Div."), "c"],
        Medium.PDF: [tr("Distribution"), tr("Divisor"), tr("Sensitivity c")],
    }
    blocks: list[Block] = [Heading(tr("Uncertainty budget: {title}", title=budget.title), medium=medium)]
    for own, middle in heads.items():
        rows = [_term_row(budget, term, abridged=own is Medium.SCREEN) for term in budget.terms]
        head = [tr("Source"), tr("Value"), *middle, contribution, "ν", tr("Share")]
        blocks.append(Table(head, rows, "lrlrrrrl", medium=own & medium))
    lines: list[Words] = [
        symbols("r({one}, {other}) = {r}", one=budget.terms[i].source, other=budget.terms[j].source, r=plain(r, 4))
        for (i, j), r in budget.correlations.items()
    ]
    if any(term.subtracts and term.contribution for term in budget.terms):
        lines.append(tr("A negative term is a covariance: its square is subtracted."))
    if any(term.assumed for term in budget.terms):
        lines.append(tr("* rests on an assumed value."))
    if budget.U is not None:
        u_c, U = (with_unit(significant(value, 4), budget.unit) for value in (budget.u_c, budget.U))
        totals = "u_c = {u}   ν_eff = {dof}   k = {k}   U = {U}"
        lines.append(symbols(totals, u=u_c, dof=_dof_text(budget.dof), k=budget.k_text, U=U))
    blocks += [Paragraph(line, medium=medium) for line in lines]
    return [*blocks, Paragraph(budget_statement(budget), strong=True, medium=medium)]
