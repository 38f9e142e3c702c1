"""Between a worksheet's nested tables and the flat `test.0.nominal` keys that records hold."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from masslab.calc.forms.fields import Field, Schema, fold
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, tr

LONGEST_LIST = 2000
_POSITION = re.compile(r"(?<=\.)[0-9]+(?=\.|$)")
_SHORT_FORMS = ("", ".0", ".l.0")  # one value stands for a list of one, and a bare reading for `{ l = [reading] }`


@lru_cache(maxsize=8192)
def pattern_of(key: str) -> str:
    return _POSITION.sub("*", key)


def positions_in(key: str) -> list[int]:
    return [int(position) for position in _POSITION.findall(key)]


def flatten(tables: Mapping[str, Any], schema: Schema) -> dict[str, str]:
    """Check every key and value of a worksheet, and give the text to store for each."""
    values: dict[str, str] = {}
    for path, value in _leaves(tables, "", schema):
        key = _full_key(path, schema)
        if key in values:
            raise InputError(tr("given twice"), path)
        if text := text_of(value, path).strip():
            values[key] = cleaned(schema[pattern_of(key)], text, path)
    return values


def flat_key(name: str, schema: Schema) -> str:
    """One key as a script writes it, such as `readings.0`, checked and spelt as records hold it."""
    if not name.isprintable():
        raise InputError(tr("unknown key"), ascii(name))
    path = ""
    for part in name.split("."):
        prefix = f"{path}." if path else ""
        names = _names_under(prefix, schema)
        is_position = re.fullmatch(r"0|[1-9][0-9]{0,3}", part) is not None and int(part) < LONGEST_LIST
        if not names or (names == {"*"} and not is_position):
            raise InputError(tr("unknown key"), name)
        path = prefix + (part if names == {"*"} else _known_name(part, names, prefix))
    return _full_key(path, schema)


def _names_under(prefix: str, schema: Schema) -> set[str]:
    start = pattern_of(prefix)
    return {key.removeprefix(start).partition(".")[0] for key in schema if key.startswith(start)}


def _full_key(path: str, schema: Schema) -> str:
    key = next((path + short for short in _SHORT_FORMS if pattern_of(path + short) in schema), None)
    if key is None:
        raise InputError(tr("a table or list is expected here, not a single value"), path)
    return key


def cleaned(kind: Field, text: str, key: str, unit: str = "") -> str:
    try:
        # A message quotes a bad value, and must not pass a file's control characters on to the terminal.
        return kind.clean(text if text.isprintable() else Field("").clean(text), unit)
    except InputError as error:
        raise InputError(error.cause, key) from None


def _leaves(node: object, path: str, schema: Schema) -> Iterator[tuple[str, object]]:
    if not isinstance(node, Mapping | list | tuple):
        yield path, node
        return
    prefix = f"{path}." if path else ""
    names = _names_under(prefix, schema)
    if not names:
        raise InputError(tr("a single value is expected here, not a table or list"), path)
    if isinstance(node, Mapping):
        if names == {"*"}:  # [test] where [[test]] was meant
            yield from _leaves(node, prefix + "0", schema)
            return
        for name, child in node.items():
            yield from _leaves(child, prefix + _known_name(str(name), names, prefix), schema)
    elif "*" in names:
        if len(node) > LONGEST_LIST:
            raise InputError(tr("more than {limit} entries", limit=LONGEST_LIST), path)
        for position, child in enumerate(node):
            yield from _leaves(child, f"{prefix}{position}", schema)
    elif "l" in names:  # a row written as the list of its readings
        yield from _leaves(node, prefix + "l", schema)
    else:
        raise InputError(tr("a table is expected here, not a list"), path)


def _known_name(name: str, names: set[str], prefix: str) -> str:
    if name in names:
        return name
    # One letter's case matters (u, U); a word's does not.
    alike = [known for known in names if fold(known) == fold(narrow(name)) and len(known.partition("_")[0]) > 1]
    if len(alike) == 1:
        return alike[0]
    from difflib import get_close_matches

    if close := get_close_matches(name, names, n=1):
        raise InputError(tr("unknown key; did you mean “{key}”?", key=close[0]), prefix + name)
    raise InputError(tr("unknown key; the keys here are {keys}", keys=", ".join(sorted(names))), prefix + name)


def text_of(value: object, path: str) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str | int | float | Decimal | date):
        return str(value)
    raise InputError(tr("neither text nor a number"), path)


def nest(values: Mapping[str, str], schema: Schema) -> dict[str, Any]:
    """The worksheet for a record's values. A gap in a list is an empty string or table."""
    tree: dict[str, Any] = {}
    order = {pattern: place for place, pattern in enumerate(schema)}
    for key in sorted(values, key=lambda key: order.get(pattern_of(key), len(order))):
        *parents, leaf = key.split(".")
        node = tree
        for name in parents:
            node = node.setdefault(name, {})
        node[leaf] = schema.get(pattern_of(key), Field("")).exported(values[key])
    return {name: _with_lists(child) for name, child in tree.items()}


def _with_lists(node: object) -> object:
    if not isinstance(node, dict):
        return node
    children = {name: _with_lists(child) for name, child in node.items()}
    if not all(name.isdigit() for name in children):
        return children
    gap: object = {} if any(isinstance(child, dict) for child in children.values()) else ""
    return [children.get(str(position), gap) for position in range(max(map(int, children)) + 1)]
