"""What shows only when a column's figures are seen together: decimal commas, and totals that have no label."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.forms.fields import Number, Quantity
from masslab.calc.forms.quantities import narrow, split_quantity
from masslab.calc.forms.words import InputError, tr
from masslab.io.exchange.spreadsheets.lines import AS_A_ROW
from masslab.io.exchange.spreadsheets.model import Cell, Row, cell_of
from masslab.io.exchange.spreadsheets.questions import Account

_LEADING_NUMBER = re.compile(r"[+±-]? *[0-9.,]*[0-9]")
_GROUPED = re.compile(r"[+±-]? *[1-9][0-9]{0,2}[.,][0-9]{3}")
_USUAL_NOMINAL = re.compile(r"(?:1/)?(?:1|2|25|5)0*")


def with_decimal_points(rows: Sequence[Row]) -> list[Row]:
    """`6,250` is a decimal only if the file's other numbers have decimal commas, and none has a point."""

    def number_in(cell: Cell) -> str:
        match = _LEADING_NUMBER.match(narrow(cell.text)) if isinstance(cell.heading.column.kind, Number) else None
        return match[0] if match else ""

    telling = "".join(n for row in rows for cell in row if not _GROUPED.fullmatch(n := number_in(cell)))
    commas = "," in telling and "." not in telling

    def settled(cell: Cell) -> Cell:
        if not (commas and _GROUPED.fullmatch(number := number_in(cell))):
            return cell
        if "," in number:
            return replace(cell, text=narrow(cell.text).replace(",", ".", 1))
        cause = tr("“{text}” is ambiguous among numbers with decimal commas: use one style", text=cell.text)
        return replace(cell, fault=cause)

    return [[settled(cell) for cell in row] for row in rows]


def _number(cell: Cell | None) -> Fraction | None:
    try:
        if cell is None or not cell.text or not isinstance(cell.heading.column.kind, Number):
            return None
        if isinstance(cell.heading.column.kind, Quantity):
            return cell.heading.column.kind.number(cell.value())
        return Fraction(split_quantity(cell.figure)[0])
    except InputError:
        return None


def check_for_sums(rows: Sequence[Row], unlabelled: Sequence[bool], account: Account) -> None:
    """1 + 2 + 2 is 5 in every set, so a sum must also differ from the weights above it in some way."""
    nominals = [_number(cell_of(row, "nominal")) for row in rows]
    counts = [_number(cell_of(row, "quantity")) or 1 for row in rows]
    start, plain_sum, weighted_sum = 0, Fraction(0), Fraction(0)
    for position, (row, nominal) in enumerate(zip(rows, nominals, strict=True)):
        if nominal is None:
            return
        name, first_name = cell_of(row, "name"), cell_of(rows[start], "name")
        if name and first_name and name.text not in ("", first_name.text):  # another set
            start, plain_sum, weighted_sum = position, Fraction(0), Fraction(0)
        if position - start > 1 and nominal in (plain_sum, weighted_sum):
            lacks = any(
                not cell.text and all(each[n].text for each in rows[start:position]) for n, cell in enumerate(row)
            )
            is_odd = not _USUAL_NOMINAL.fullmatch(str(nominal * 1000))
            if (
                lacks
                or is_odd
                or _is_named_in_words(rows[start:position], row)
                or unlabelled[position]
                or _others_add_up(rows[start:position], row)
            ):
                cell = next(cell for cell in row if cell.key == "nominal")
                account.ask(cell.error(tr("is the sum of the rows above it: is it a total?"), AS_A_ROW))
        plain_sum, weighted_sum = plain_sum + nominal, weighted_sum + nominal * counts[position]


def _is_named_in_words(above: Sequence[Row], row: Row) -> bool:
    """Where the rows above it have short marks or numbers, it has what may be one more word for a total."""

    def is_word(cells: Row) -> bool:
        mark = cell_of(cells, "id")
        return mark is not None and re.fullmatch(r"[^\x00-\x7f]+|[A-Za-z :.]{3,}", mark.text) is not None

    return is_word(row) and not all(map(is_word, above))


def _others_add_up(above: Sequence[Row], row: Row) -> bool:
    columns = [n for n, cell in enumerate(row) if cell.key in ("correction", "quantity") and _number(cell)]
    return any(_number(row[n]) == sum(_number(each[n]) or 0 for each in above) for n in columns)


def check_for_means(rows: Sequence[Row], unlabelled: Sequence[bool], account: Account) -> None:
    """A steady balance repeats its mean, so the last row must also lack its number or have more digits."""
    columns = [n for n, cell in enumerate(rows[-1]) if _number(cell) is not None] if len(rows) > 2 else []
    for n in columns:
        values = [value for row in rows[:-1] if (value := _number(row[n])) is not None]
        last, places = _number(rows[-1][n]) or Fraction(0), _decimals(rows[-1][n])
        total = sum(values, Fraction(0))
        if not values or (abs(total / len(values) - last) * 2 * 10**places > 1 and total != last):
            return
    has_more_digits = any(_decimals(rows[-1][n]) > max(_decimals(row[n]) for row in rows[:-1]) for n in columns)
    if columns and (unlabelled[-1] or has_more_digits):
        cause = tr("is the mean or the sum of the rows above it: is it a reading?")
        account.ask(rows[-1][columns[0]].error(cause, AS_A_ROW))


def _decimals(cell: Cell) -> int:
    return len(re.split(r"[^0-9]", re.sub(r"^[^.,]*[.,]?", "", cell.figure))[0])
