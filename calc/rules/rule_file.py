"""Rules from the text of a rule file. docs/rules.md describes the format."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from masslab.calc.forms.quantities import MASS, parse_quantity
from masslab.calc.forms.words import InputError, tr
from masslab.calc.rules.decisions import DECISIONS, FIRST_CLASS_KEYS, FIRST_KEYS
from masslab.calc.rules.materials import BASES, MATERIALS
from masslab.calc.rules.rulebook import (
    COLUMNS,
    DOCUMENTS,
    STANDINGS,
    Column,
    Confirmation,
    Rules,
    Standing,
    WeightClass,
)
from masslab.calc.rules.soundness import faults_of
from masslab.calc.rules.values import CLASSES, OF_A_CLASS, OF_THE_WHOLE, TABLES, digest_of, rule_number

Tables = dict[str, Any]

_OF_THE_FILE = {**OF_THE_WHOLE, "needs_confirmation": bool}
_SECTIONS = ("every_class", "every_grade", "class", "table")
_BESIDE_THE_VALUES = ("decision", "standing", "known_faults", "confirmation", "history", "last_confirmed")
ALLOWED = {
    "basis": tuple(BASES),
    "document": DOCUMENTS,
    "usual_method": ("cycles", "double-substitution", "double-transposition", "single-substitution"),
    "air_formula": ("jjg99-1990", "approximate", "cipm-2007"),
    "columns": COLUMNS,
    "plain_columns": COLUMNS,
    "material_density_kg_m3": tuple(MATERIALS),
}


def parse_rules(name: str, text: str) -> Rules:
    return rules_from(name, toml_tables(text), text)


def rules_from(name: str, tables: Tables, text: str) -> Rules:
    for key in tables.keys() - {*_OF_THE_FILE, *_SECTIONS, *_BESIDE_THE_VALUES}:
        raise InputError(tr("unknown key"), key)
    for key in ("title", "source", "class", "table", *(() if "decision" in tables else ("document",))):
        if not tables.get(key):
            raise InputError(tr("missing"), key)
    layers = [tables]
    if "decision" in tables:
        layers.insert(0, toml_tables(DECISIONS[one_of(tables["decision"], tuple(DECISIONS), "decision")]))
    whole: Tables = {}
    for layer in layers:
        _overlay(whole, _settings("", {key: layer[key] for key in layer.keys() & _OF_THE_FILE}, _OF_THE_FILE))
    columns = _columns(tables)
    classes = {name: _weight_class(name, own, layers) for name, own in columns.items()}
    for weight_class in classes.values():
        if not weight_class.tolerance_mg or (weight_class.made_to and weight_class.made_to not in classes):
            raise InputError(tr("missing"), f"table.tolerance_mg.{weight_class.made_to or weight_class.name}")
    rules = Rules(name=name, classes=classes, text=text, standing=_standings(tables, classes), **whole)
    if not _is_of_the_first_release(tables):
        known = _value(tables.get("known_faults", []), tuple[str, ...], (), "known_faults")
        for fault in faults_of(rules):
            if fault.place.path not in known:
                raise InputError(fault.cause, fault.place.path)
    return with_confirmation(rules, tables)


def _is_of_the_first_release(tables: Tables) -> bool:
    """Release 1.0.0 took any number, and certificates keep such files."""
    return tables.keys() <= FIRST_KEYS and all(own.keys() <= FIRST_CLASS_KEYS for own in tables["class"].values())


def with_confirmation(rules: Rules, tables: Tables) -> Rules:
    """Rules that were once confirmed always need it, and it holds only for the values that it covered."""
    if "confirmation" not in tables:
        return rules
    confirmation = Confirmation(**texts_of(tables["confirmation"], "confirmation", ("by", "on", "digest")))
    holds = bool(confirmation.by.strip()) and confirmation.digest == digest_of(rules)
    return replace(rules, needs_confirmation=True, confirmation=confirmation if holds else None)


def texts_of(given: object, path: str, needed: tuple[str, ...], optional: tuple[str, ...] = ()) -> dict[str, str]:
    """A table whose values are all text."""
    texts = _settings(f"{path}.", _table(given, path), dict.fromkeys((*needed, *optional), str))
    for key in needed:
        if key not in texts:
            raise InputError(tr("missing"), f"{path}.{key}")
    return texts


def _standings(tables: Tables, classes: Mapping[str, WeightClass]) -> dict[str, Standing]:
    standings = {}
    for name, text in _table(tables.get("standing", {}), "standing").items():
        path, (key, _, rest) = f"standing.{name}", name.partition(".")
        of_a_class = not rest or any(f"{rest}.".startswith(f"{each}.") for each in classes)
        if key not in ("*", CLASSES.key, *OF_THE_WHOLE) and not (key in (*OF_A_CLASS, *TABLES) and of_a_class):
            raise InputError(tr("unknown key"), path)
        kind, _, note = one_of(text, (), path).partition(":")
        standings[name] = Standing(one_of(kind.strip(), tuple(STANDINGS), path), note.strip())
    return standings


def toml_tables(text: str) -> Tables:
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
            _overlay(settings, _settings(f"{path}.", _table(given, path), OF_A_CLASS))
    return WeightClass(name, **settings, **columns)  # type: ignore[arg-type]


def _overlay(settings: Tables, more: Tables) -> None:
    for key, value in more.items():
        settings[key] = settings.get(key, {}) | value if isinstance(value, dict) else value


def _table(given: object, path: str) -> Tables:
    if not isinstance(given, dict):
        raise InputError(tr("a table or list is expected here, not a single value"), path)
    return given


def one_of(value: object, options: tuple[str, ...], path: str) -> str:
    if not isinstance(value, str) or (options and value not in options):
        cause = tr("“{text}” is not one of: {options}", text=str(value), options=", ".join(options))
        raise InputError(cause if options else tr("“{text}” is not allowed here", text=str(value)), path)
    return value


def _settings(prefix: str, given: Tables, kinds: Mapping[str, object]) -> Tables:
    for key in given.keys() - kinds.keys():
        raise InputError(tr("unknown key"), prefix + key)
    return {key: _value(value, kinds[key], ALLOWED.get(key, ()), prefix + key) for key, value in given.items()}


def _value(value: object, kind: object, options: tuple[str, ...], path: str) -> Any:
    if kind == Fraction | None and value == "":  # lifts a limit that every class has
        return None
    if kind in (Fraction, Fraction | None):
        return rule_number(value, path)
    if kind == Mapping[str, Fraction]:
        return {one_of(key, options, path): rule_number(each, path) for key, each in _table(value, path).items()}
    if kind == Mapping[str, str]:
        return {key: one_of(each, (), f"{path}.{key}") for key, each in _table(value, path).items()}
    if kind == tuple[str, ...] and isinstance(value, list):
        return tuple(one_of(each, options, path) for each in value)
    if kind is str:
        return one_of(value, options, path)
    if kind is bool and isinstance(value, bool):
        return value
    raise InputError(tr("“{text}” is not allowed here", text=str(value)), path)


def _columns(tables: Tables) -> dict[str, dict[str, dict[Fraction, Fraction]]]:
    """By class, and then by table."""
    columns: dict[str, dict[str, dict[Fraction, Fraction]]] = {name: {} for name in _table(tables["class"], "class")}
    for key, table in _table(tables["table"], "table").items():
        path = f"table.{key}"
        if key not in TABLES or not str(table).strip():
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
