"""The reference cases of `assets/cases`, computed as any worksheet is."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from masslab.calc import calculate
from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.words import Words, tr
from masslab.io.assets import ASSETS
from masslab.io.documents.figure_words import figure_words
from masslab.io.files.rule_files import load_rules
from masslab.io.files.worksheet_files import parse_worksheet
from masslab.io.selftest.findings import Case, Figure

_SIMULATED = tr("A simulation: the expected values are the true masses of its weights")
_BY_HAND = tr("By hand, from the limits of JJG 99-1990")
_COMPARATOR = tr("Simulated readings, worked by the formulas of JJF 1326-2011")
_INDICATION = tr("A published example, worked again without its misprints")
SOURCES: Mapping[str, Words] = {
    "air-approximate": tr("A published capability budget, by the formula of OIML R 111-1, E.3"),
    "air-cipm-2007": tr("CIPM-2007: a value on which two public implementations agree"),
    "air-psychrometer": tr("JJG 99-1990, equation 10"),
    "budget-10kg": tr("EA-4/02, example S2 (known second-hand); GTC gives the same"),
    "capability": tr("A published capability budget, with its printed answers"),
    "circular": _SIMULATED,
    "comparator-ababa": _COMPARATOR,
    "comparator-abba": _COMPARATOR,
    "comparator-worked-example": tr("JJF 1326-2011, appendix A"),
    "cycles-aba": _SIMULATED,
    "cycles-abba": _SIMULATED,
    "design": _SIMULATED,
    **{f"indication-error-{model}": _INDICATION for model in ("dt100", "gt2a", "tg328a", "tg328b")},
    "monte-carlo-jcgm101": tr("JCGM 101, example 9.3 (known second-hand)"),
    "set-1kg-to-20kg": tr("JJG 99-1990, 24.1.3, with the errors of its handbook"),
    "set-500g-to-1g": _SIMULATED,
    **{f"table{number}{scale}": _SIMULATED for number in (4, 5, 6, 7) for scale in ("", "-falling-scale")},
    "table6-electronic-initial": _BY_HAND,
    "table6-electronic-on-the-limit": _BY_HAND,
    "table8": _SIMULATED,
    "volume": _SIMULATED,
}
"""By name. A case whose files are missing fails, and is not just left out."""


def _at(result: Any, path: str) -> object:
    try:
        for part in path.split("."):
            result = result[int(part)] if isinstance(result, list) else result[part]
    except (LookupError, TypeError):
        return None
    return result


def reference_case(name: str, tamper: Callable[[str], str] = str) -> Case:
    """Under the built-in rules, whatever the lab has made of them. `tamper` changes the worksheet's text."""
    folder = ASSETS / "cases"
    tables = parse_worksheet(tamper((folder / f"{name}.toml").read_text("utf-8")))
    result, figures = calculate(tables, load_rules()), []
    for path, wanted in json.loads((folder / f"{name}.expected.json").read_bytes()).items():
        expected, tolerance = wanted if isinstance(wanted, list) else (wanted, None)
        figures.append(Figure(path, figure_words(path), expected, _at(result, path), tolerance))
    return Case(name, CATALOGUE[result["procedure"]].title, SOURCES[name], figures)
