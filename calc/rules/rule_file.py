"""Rules from the text of a rule file. docs/methods.md describes the format."""

from dataclasses import fields
from fractions import Fraction
from typing import Any

from masslab.calc.forms.quantities import MASS, decimal_text, parse_quantity
from masslab.calc.forms.words import InputError, tr
from masslab.calc.rules.rulebook import DECISIONS, Column, Rules, WeightClass

_SETTINGS = {setting.name: setting for setting in fields(WeightClass)}


def parse_rules(name: str, text: str) -> Rules:
    import tomllib

    try:
        tables = tomllib.loads(text, parse_float=str)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(tr("not valid TOML: {error}", error=str(error))) from None
    for key in tables.keys() - {"title", "source", "decision", "change_window_h", "class", "table"}:
        raise InputError(tr("unknown key"), key)
    for key, kind in (("title", str), ("source", str), ("decision", str), ("class", dict), ("table", dict)):
        if not tables.get(key) or not isinstance(tables[key], kind):
            raise InputError(tr("missing"), key)
    if tables["decision"] not in DECISIONS:
        options = ", ".join(DECISIONS)
        raise InputError(tr("“{text}” is not one of: {options}", text=tables["decision"], options=options), "decision")
    settings = {name: _settings(f"class.{name}", given) for name, given in tables["class"].items()}
    for key, table in tables["table"].items():
        _add_table(settings, key, str(table))
    classes = {name: WeightClass(name, **given) for name, given in settings.items()}
    for weight_class in classes.values():
        if not weight_class.tolerance_mg or (weight_class.made_to and weight_class.made_to not in classes):
            raise InputError(tr("missing"), f"table.tolerance_mg.{weight_class.made_to or weight_class.name}")
    window_h = _number(tables.get("change_window_h", 4), "change_window_h")
    return Rules(name, tables["title"], tables["source"], tables["decision"], classes, text, window_h)


def _number(value: object, key: str) -> Fraction:
    try:
        return Fraction(decimal_text(str(value)))
    except InputError as error:
        raise InputError(error.cause, key) from None


def _settings(path: str, given: object) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise InputError(tr("a table or list is expected here, not a single value"), path)
    settings: dict[str, Any] = {}
    for key, value in given.items():
        if key not in _SETTINGS or key == "name" or _SETTINGS[key].type == Column:
            raise InputError(tr("unknown key"), f"{path}.{key}")
        default = _SETTINGS[key].default
        if default is None:
            settings[key] = _number(value, f"{path}.{key}")
        elif key == "least_cycles" and isinstance(value, dict):
            settings[key] = {cycle: _number(count, f"{path}.{key}") for cycle, count in value.items()}
        elif type(value) is type(default) and (key != "basis" or value in ("vacuum", "conventional")):
            settings[key] = value
        else:
            raise InputError(tr("“{text}” is not allowed here", text=str(value)), f"{path}.{key}")
    return settings


def _add_table(settings: dict[str, dict[str, Any]], key: str, table: str) -> None:
    path = f"table.{key}"
    if key not in _SETTINGS or _SETTINGS[key].type != Column or not table.strip():
        raise InputError(tr("unknown key"), path)
    head, *rows = ([cell.strip() for cell in line.split(",")] for line in table.splitlines() if line.strip())
    for name in head[1:]:
        if name not in settings:
            raise InputError(tr("missing"), f"class.{name}")
    for nominal, *limits in rows:
        if len(limits) != len(head) - 1:
            raise InputError(tr("the row of {nominal} does not match the heading", nominal=nominal), path)
        for name, limit in zip(head[1:], limits, strict=True):
            if limit:
                column = settings[name].setdefault(key, {})
                column[parse_quantity(nominal, MASS)] = _number(limit, f"{path}.{nominal}")
