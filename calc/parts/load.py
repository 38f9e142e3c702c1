"""Standards that make up a stated load, for the methods that have no test weight of that size or need no air."""

from collections.abc import Sequence
from fractions import Fraction

from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Cell, Need, Table
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import InputError, tr
from masslab.calc.parts.weights import Weight, nominal_sum, read_weights
from masslab.calc.parts.weights_form import letter_of, standard_row
from masslab.calc.rules.rulebook import Rules


def check_sum(ws: Worksheet, standards: Sequence[Weight], stated_key: str, result: Result) -> None:
    """The standards must make up the nominal mass that the worksheet states, if it states one."""
    given_mg, stated_mg = nominal_sum(standards), ws.number(stated_key)
    if given_mg and stated_mg and given_mg != stated_mg:
        cause = tr("the standards add up to {given}, not {sum}", given=mass_text(given_mg), sum=mass_text(stated_mg))
        result.problems.append(InputError(cause, f"{standards[-1].key}.nominal"))


def read_plain_standards(ws: Worksheet, rules: Rules | None, result: Result) -> list[Weight]:
    """For a method that works out no buoyancy: a volume is needed only to convert a vacuum correction."""
    standards = read_weights(ws, "standard", "conventional", rules, result)
    for weight in standards:
        if weight.nominal_mg and weight.correction_mg is None and f"{weight.key}.correction" in ws:
            result.problems.append(InputError(tr("needed to convert a vacuum correction"), f"{weight.key}.volume"))
    return standards


def plain_standards_table(
    ws: Worksheet, standards: Sequence[Weight], wanted_mg: Fraction | None, *, corrected: bool = True
) -> Table:
    """The table for `read_plain_standards`. Rows are asked for until they add up to `wanted_mg`."""
    rows: list[list[Cell]] = []
    for i, weight in enumerate([*standards, None]):
        key, open_mg = f"standard.{i}", wanted_mg if wanted_mg and wanted_mg > 0 else None
        row = standard_row(ws, key, letter_of("B", i, max(len(standards), i + 1)), weight, open_mg, "conventional")
        if weight:
            certified, picked = f"{key}.correction" in ws or f"{key}.U" in ws, f"{key}.set" in ws
            prompt = tr("Class of the standard, if it is used at its nominal value")
            row[3:] = [
                ws.slot(f"{key}.class", Need.OPTIONAL if certified or picked else Need.ASKED, prompt=prompt),
                row[6] if corrected else ws.slot(f"{key}.correction", Need.OPTIONAL, bare=True),
                ws.slot(f"{key}.U", Need.OPTIONAL if weight.at_nominal or picked else Need.ASKED, bare=True),
                ws.slot(f"{key}.volume", Need.OPTIONAL, bare=True),
            ]
            wanted_mg = wanted_mg - weight.nominal_mg if wanted_mg and weight.nominal_mg else None
        if weight or open_mg or not i:
            rows.append(row)
    return Table(["", tr("Nominal"), tr("Mark"), tr("Class"), "K mg", "U mg", "V cm³"], rows, "lrllrrr")
