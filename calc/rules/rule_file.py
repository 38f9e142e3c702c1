"""Rules from the text of a rule file. docs/rules.md describes the format."""

import re
from collections.abc import Mapping
from dataclasses import fields
from fractions import Fraction
from typing import Any

from masslab.calc.forms.quantities import MASS, decimal_text, parse_quantity
from masslab.calc.forms.words import InputError, tr
from masslab.calc.rules.decisions import DECISIONS
from masslab.calc.rules.materials import BASES, MATERIALS
from masslab.calc.rules.rulebook import COLUMNS, DOCUMENTS, Column, Rules, WeightClass

Tables = dict[str, Any]

_OF_A_CLASS = {each.name: each.type for each in fields(WeightClass) if each.name != "name" and each.type != Column}
_TABLES = [each.name for each in fields(WeightClass) if each.type == Column]
_OF_THE_WHOLE = {
    each.name: each.type for each in fields(Rules) if each.name not in ("name", "classes", "text", "confirmation")
}
_SECTIONS = ("every_class", "every_grade", "class", "table")
_ALLOWED = {
    "basis": tuple(BASES),
    "document": DOCUMENTS,
    "usual_method": ("cycles", "double-substitution", "double-transposition", "single-substitution"),
    "air_formula": ("jjg99-1990", "approximate", "cipm-2007"),
    "columns": COLUMNS,
    "plain_columns": COLUMNS,
    "least_cycles": ("ABBA", "ABA", "AB1BnA"),
    "material_density_kg_m3": tuple(MATERIALS),
}


def parse_rules(name: str, text: str) -> Rules:
    tables = _toml(text)
    for key in tables.keys() - {"decision", *_OF_THE_WHOLE, *_SECTIONS}:
        raise InputError(tr("unknown key"), key)
    for key in ("title", "source", "class", "table", *(() if "decision" in tables else ("document",))):
        if not tables.get(key):
            raise InputError(tr("missing"), key)
    layers = [tables]
    if "decision" in tables:
        layers.insert(0, _toml(DECISIONS[_one_of(tables["decision"], tuple(DECISIONS), "decision")]))
    whole: Tables = {}
    for layer in layers:
        _overlay(whole, _settings("", {key: layer[key] for key in layer.keys() & _OF_THE_WHOLE}, _OF_THE_WHOLE))
    columns = _columns(tables)
    classes = {name: _weight_class(name, own, layers) for name, own in columns.items()}
    for weight_class in classes.values():
        if not weight_class.tolerance_mg or (weight_class.made_to and weight_class.made_to not in classes):
            raise InputError(tr("missing"), f"table.tolerance_mg.{weight_class.made_to or weight_class.name}")
    return Rules(name=name, classes=classes, text=text, **whole)


def _toml(text: str) -> Tables:
    import tomllib

    try:
        return tomllib.loads(text, parse_float=str)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(tr("not valid TOML: {error}", error=str(error))) from None


def _weight_class(name: str, columns: Mapping[str, Column], layers: list[Tables]) -> WeightClass:
    """Its own settings lie over those of every grade, and those over those of every class."""
    settings: Tables = {}
    for layer in layers:
        sections = {key: layer.get(key, {}) for key in _SECTIONS[: 2 if "accuracy_mg" in columns else 1]}
        for path, given in (sections | {f"class.{name}": layer["class"].get(name, {})}).items():
            _overlay(settings, _settings(f"{path}.", _table(given, path), _OF_A_CLASS))
    return WeightClass(name, **settings, **columns)  # type: ignore[arg-type]


def _overlay(settings: Tables, more: Tables) -> None:
    for key, value in more.items():
        settings[key] = settings.get(key, {}) | value if isinstance(value, dict) else value


def _table(given: object, path: str) -> Tables:
    if not isinstance(given, dict):
        raise InputError(tr("a table or list is expected here, not a single value"), path)
    return given


def _one_of(value: object, options: tuple[str, ...], path: str) -> str:
    if not isinstance(value, str) or (options and value not in options):
        cause = tr("“{text}” is not one of: {options}", text=str(value), options=", ".join(options))
        raise InputError(cause if options else tr("“{text}” is not allowed here", text=str(value)), path)
    return value


def rule_number(value: object, path: str) -> Fraction:
    """A decimal, or a share such as "1/3"."""
    if share := re.fullmatch(r"([0-9]{1,4}) */ *([1-9][0-9]{0,3})", str(value)):
        return Fraction(int(share[1]), int(share[2]))
    try:
        return Fraction(decimal_text(str(value)))
    except InputError as error:
        raise InputError(error.cause, path) from None


def _settings(prefix: str, given: Tables, kinds: Mapping[str, object]) -> Tables:
    for key in given.keys() - kinds.keys():
        raise InputError(tr("unknown key"), prefix + key)
    return {key: _value(value, kinds[key], _ALLOWED.get(key, ()), prefix + key) for key, value in given.items()}


def _value(value: object, kind: object, options: tuple[str, ...], path: str) -> object:
    if kind == Fraction | None and value == "":  # lifts a limit that every class has
        return None
    if kind in (Fraction, Fraction | None):
        return rule_number(value, path)
    if kind == Mapping[str, Fraction]:
        return {_one_of(key, options, path): rule_number(each, path) for key, each in _table(value, path).items()}
    if kind == Mapping[str, str]:
        return {key: _one_of(each, (), f"{path}.{key}") for key, each in _table(value, path).items()}
    if kind == tuple[str, ...] and isinstance(value, list):
        return tuple(_one_of(each, options, path) for each in value)
    if kind is str:
        return _one_of(value, options, path)
    if kind is bool and isinstance(value, bool):
        return value
    raise InputError(tr("“{text}” is not allowed here", text=str(value)), path)


def _columns(tables: Tables) -> dict[str, dict[str, dict[Fraction, Fraction]]]:
    """By class, and then by table."""
    columns: dict[str, dict[str, dict[Fraction, Fraction]]] = {name: {} for name in _table(tables["class"], "class")}
    for key, table in _table(tables["table"], "table").items():
        path = f"table.{key}"
        if key not in _TABLES or not str(table).strip():
            raise InputError(tr("unknown key"), path)
        head, *rows = ([cell.strip() for cell in line.split(",")] for line in str(table).splitlines() if line.strip())
        for name in head[1:]:
            if name not in columns:
                raise InputError(tr("missing"), f"class.{name}")
        for nominal, *limits in rows:
            if len(limits) != len(head) - 1:
                raise InputError(tr("the row of {nominal} does not match the heading", nominal=nominal), path)
            for name, limit in zip(head[1:], limits, strict=True):
                if limit:
                    column = columns[name].setdefault(key, {})
                    column[parse_quantity(nominal, MASS)] = rule_number(limit, f"{path}.{nominal}")
    return columns
