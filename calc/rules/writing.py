"""Rules as the text of a rule file, which `parse_rules` reads back to the same values."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from decimal import Decimal
from fractions import Fraction

import tomli_w

from masslab.calc.rules.rule_file import Tables
from masslab.calc.rules.rulebook import Rules, WeightClass
from masslab.calc.rules.soundness import faults_of
from masslab.calc.rules.values import OF_A_CLASS, OF_THE_WHOLE, TABLES, number_text, row_name


def _written(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _written(each) for key, each in value.items()}
    if not isinstance(value, Fraction):
        return value
    text = number_text(value)
    if "/" in text:
        return text
    return Decimal(text) if "." in text else int(text)


def _stated(limits: WeightClass) -> Tables:
    blank = WeightClass(limits.name)
    return {key: _written(getattr(limits, key)) for key in OF_A_CLASS if getattr(limits, key) != getattr(blank, key)}


def table_cells(rules: Rules, key: str) -> tuple[list[str], dict[str, list[str]]]:
    """The classes that have this table, and their cells by nominal value, the heaviest first."""
    columns = {name: getattr(each, key) for name, each in rules.classes.items() if getattr(each, key)}
    nominals_mg = sorted({nominal_mg for column in columns.values() for nominal_mg in column}, reverse=True)
    return list(columns), {
        row_name(nominal_mg): [number_text(each[nominal_mg]) if nominal_mg in each else "" for each in columns.values()]
        for nominal_mg in nominals_mg
    }


def _table_text(names: list[str], cells: Mapping[str, list[str]]) -> str:
    rows = [["nominal", *names], *([nominal, *row] for nominal, row in cells.items())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join(", ".join(map(str.rjust, row, widths)).rstrip() + "\n" for row in rows)


def tables_of(rules: Rules) -> Tables:
    tables = {key: _written(getattr(rules, key)) for key in OF_THE_WHOLE if getattr(rules, key)}
    if rules.needs_confirmation:
        tables["needs_confirmation"] = True
    if faults := [fault.place.path for fault in faults_of(rules)]:  # which release 1.0.0 let through
        tables["known_faults"] = faults
        tables["change_window_h"] = _written(rules.change_window_h)
    if rules.confirmation:
        tables["confirmation"] = asdict(rules.confirmation)
    stated = {name: _stated(limits) for name, limits in rules.classes.items()}
    first = next(iter(stated.values()))
    shared = {key: value for key, value in first.items() if all(own.get(key) == value for own in stated.values())}
    tables["every_class"] = shared
    tables["class"] = {name: {key: own[key] for key in own if key not in shared} for name, own in stated.items()}
    grids = {key: table_cells(rules, key) for key in TABLES}
    tables["table"] = {key: _table_text(names, cells) for key, (names, cells) in grids.items() if names}
    if rules.standing:
        standings = rules.standing.items()
        tables["standing"] = {name: f"{each.kind}: {each.note}".removesuffix(": ") for name, each in standings}
    return tables


def toml_text(tables: Tables) -> str:
    return tomli_w.dumps(tables, multiline_strings=True)


def rewritten(rules: Rules) -> Rules:
    """With a `text` that says what its values now are."""
    return replace(rules, text=toml_text(tables_of(rules)))
