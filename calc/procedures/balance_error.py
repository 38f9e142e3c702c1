"""What the checks of a balance share: an error, held against the one that is permitted."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.common_keys import COMMON
from masslab.calc.evaluation.report import unmet_words
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.checks import Check
from masslab.calc.forms.document import Cell
from masslab.calc.forms.fields import Quantity, Schema
from masslab.calc.forms.rounding import fixed, mass_text, plain, significant, with_unit
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.compute.conditions import capacity_check, validity_checks
from masslab.calc.parts.read.balance import SCHEMA as BALANCE_SCHEMA
from masslab.calc.parts.read.balance import Balance
from masslab.calc.rules.judging import verdict_of, verdict_words

LIMIT = Quantity(tr("Permitted error"), positive=True)
BEAM_CHECK_SCHEMA: Schema = {
    **COMMON,
    **BALANCE_SCHEMA,
    "load": Quantity(tr("Load Q on each pan"), unit="g", positive=True),
    "limit": LIMIT,
}


@dataclass(frozen=True, kw_only=True)
class BeamErrorResult(Result):
    error_mg: Fraction | None  # positive where the right pan seems the heavier
    division_mg: Fraction | None

    @property
    def error_divisions(self) -> Fraction | None:
        if self.error_mg is None or not self.division_mg:
            return None
        return self.error_mg / abs(self.division_mg)

    def figures(self) -> dict[str, object]:
        return {"error_mg": self.error_mg, "error_divisions": self.error_divisions, "verdict": self.verdict}


def balance_checks(balance: Balance, load_mg: Fraction | None, date: str) -> list[Check]:
    return [*capacity_check(load_mg, balance), *validity_checks(date, {}, balance)]


def no_verdict_words(checks: Sequence[Check]) -> Words:
    """Empty unless a check has failed."""
    failed = next((check for check in checks if check.passed is False), None)
    return tr("No verdict, {why}", why=unmet_words(failed)) if failed else ""


def supported_verdict(passed: bool | None, checks: Sequence[Check], remarks: Remarks) -> str | None:
    """None where a condition is not met. The balance may be overdue: it is what is being checked."""
    if passed is None or remarks.problems:
        return None
    if withheld := no_verdict_words([check for check in checks if check.name != "balance-valid"]):
        remarks.notes.append(withheld)
        return None
    return verdict_of(passed)


def is_within(error_mg: Fraction | None, limit_mg: Fraction | None) -> bool | None:
    return None if error_mg is None or limit_mg is None else abs(error_mg) <= limit_mg


def error_headline(statement: str, U_text: str, limit_mg: Fraction | None, verdict: str | None) -> Words:
    parts: list[Words] = [statement]
    if U_text:
        parts.append(f"U = {U_text} mg")
    if limit_mg:
        parts += [tr("limit {band} mg", band=f"±{plain(limit_mg)}"), verdict_words(verdict)]
    return joined(parts, "  ")


def error_pairs(result: BeamErrorResult) -> list[tuple[Words, Cell]]:
    return [
        (tr("Error"), with_unit(significant(result.error_mg, 3, signed=True), "mg")),
        (tr("In divisions"), fixed(result.error_divisions, 2, signed=True)),
    ]


def balance_and_load(ws: Worksheet) -> str:
    return f"{ws.text('balance.name')} {mass_text(ws.number('load'))}".strip()
