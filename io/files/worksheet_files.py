"""Worksheets as TOML or JSON files."""

import json
import re
import tomllib
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.keys import nest
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, tr
from masslab.calc.rules.rulebook import Rules
from masslab.io.files.text_files import read_text

DEEPEST_NESTING = 32
_TEXT_OR_COMMENT = re.compile(
    r"""("{3}(?:\\.|[^\\])*?"{3}|'{3}.*?'{3}|"(?:\\.|[^"\\\n])*+"?|'[^'\n]*+'?|“[^“”"\n]*+”|#[^\n]*)""", re.DOTALL
)
# In a list whose items are otherwise set apart by spaces, two whole numbers with only a comma between them.
_DECIMAL_COMMAS = re.compile(
    r"""\b(?:l|readings)"?\s*[=:]\s*\[(?=[^][{]*[,;]\s+-?[0-9])[^][{]*?(?<![0-9.])(-?[0-9]+,[0-9]+)(?![0-9.])"""
)


def _typed_plainly(text: str) -> str:
    """Outside its texts and comments, what a Chinese input method or a word processor put in becomes ASCII."""
    parts = _TEXT_OR_COMMENT.split(text)
    parts[::2] = [narrow(f"|{part}|")[1:-1] for part in parts[::2]]
    parts[1::2] = [f'"{part[1:-1]}"' if part.startswith("“") else part for part in parts[1::2]]
    skeleton, depth = "x".join(parts[::2]), 0
    for bracket in re.findall(r"[][{}]", skeleton):
        depth += 1 if bracket in "[{" else -1
        if depth > DEEPEST_NESTING:
            raise InputError(tr("nested too deeply"))
    if any(key.count(".") > DEEPEST_NESTING for key in re.split(r"[,=\n]", skeleton)):
        raise InputError(tr("nested too deeply"))
    return "".join(parts)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(tr("given twice"), key)
        table[key] = value
    return table


def parse_worksheet(text: str) -> Mapping[str, Any]:
    """Numbers are read as decimals, so they keep their digits."""
    text = _typed_plainly(text)
    if doubtful := _DECIMAL_COMMAS.search(text):  # it would parse, as twice as many whole numbers
        line = text.count("\n", 0, doubtful.start(1)) + 1
        cause = tr("line {line}: “{text}” in a list is two numbers; write a decimal point", line=line, text=doubtful[1])
        raise InputError(cause)
    is_json = text.lstrip().startswith("{")
    try:
        if not is_json:
            return tomllib.loads(text, parse_float=Decimal)
        tables: dict[str, Any] = json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
        return tables
    except InputError:
        raise
    except RecursionError:
        raise InputError(tr("nested too deeply")) from None
    except (ValueError, ArithmeticError) as error:
        cause = (
            tr("not valid JSON: {error}", error=str(error))
            if is_json
            else tr("not valid TOML: {error}", error=str(error))
        )
        raise InputError(cause) from None


def read_worksheet(path: Path, rulebooks: Mapping[str, Rules]) -> Evaluation:
    return evaluate_tables(parse_worksheet(read_text(path)), rulebooks)


def worksheet_toml(ws: Worksheet) -> str:
    import tomli_w

    return tomli_w.dumps({"procedure": ws.procedure} | nest(ws.values, ws.schema))
