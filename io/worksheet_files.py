"""Worksheets as TOML or JSON files."""

import json
import tomllib
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from masslab.calc.evaluate import evaluate_tables
from masslab.calc.keys import nest
from masslab.calc.procedure import Evaluation
from masslab.calc.rules import Rules
from masslab.calc.words import InputError, tr
from masslab.calc.worksheet import Worksheet
from masslab.io.text_files import read_text


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(tr("given twice"), key)
        table[key] = value
    return table


def parse_worksheet(text: str) -> Mapping[str, Any]:
    """Numbers are read as decimals, so they keep their digits."""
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
