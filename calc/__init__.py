"""Mass-metrology formulas with no files, ports, clock or UI. The names in `__all__` are the public library."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from masslab.calc.forms.words import InputError
from masslab.calc.formulas.air import air_density_approximate, air_density_cipm2007, air_density_jjg99
from masslab.calc.formulas.water import water_density_g_cm3

if TYPE_CHECKING:
    from masslab.calc.rules.rulebook import Rules

__all__ = [
    "InputError",
    "air_density_approximate",
    "air_density_cipm2007",
    "air_density_jjg99",
    "calculate",
    "water_density_g_cm3",
]


def calculate(worksheet: Mapping[str, Any], rules: "Mapping[str, Rules] | None" = None) -> dict[str, Any]:
    """What `masslab calc --json` prints, for a worksheet given as nested dicts and lists.

    A worksheet that names `rules` needs them passed in: `masslab.io.load_rules()`. Raises `InputError`.
    """
    from masslab.calc.evaluation.evaluate import evaluate_tables

    evaluation = evaluate_tables(worksheet, rules or {})
    if fault := evaluation.first_fault():
        raise fault
    return evaluation.to_json()
