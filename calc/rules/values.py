"""A rule set as a flat list of values, each in one spelling: for comparing, changing and confirming them."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import fields, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from masslab.calc.forms.quantities import MASS, decimal_text, narrow, parse_quantity
from masslab.calc.forms.rounding import mass_text, plain
from masslab.calc.forms.words import InputError
from masslab.calc.rules.rulebook import Column, Rules, Standing, WeightClass

Holder = TypeVar("Holder", Rules, WeightClass)
_NO_VALUES = ("name", "classes", "text", "needs_confirmation", "confirmation", "standing")
OF_THE_WHOLE = {each.name: each.type for each in fields(Rules) if each.name not in _NO_VALUES}
OF_A_CLASS = {each.name: each.type for each in fields(WeightClass) if each.name != "name" and each.type != Column}
TABLES = tuple(each.name for each in fields(WeightClass) if each.type == Column)
KINDS = {**OF_THE_WHOLE, **OF_A_CLASS, **dict.fromkeys(TABLES, Column)}
OWN = Standing("own")
_MOST_PLACES = 20


class Place(NamedTuple):
    key: str
    weight_class: str = ""  # empty for a setting of the whole
    item: str = ""  # a table's nominal value, or the name of a clause, term, material or cycle

    @property
    def name(self) -> str:
        return ".".join(filter(None, self))

    @property
    def path(self) -> str:
        """Where a file has it."""
        if self.key in TABLES:
            return f"table.{self.name}"
        of_a_class = ("class", self.weight_class) if self.weight_class else ()
        return ".".join(filter(None, (*of_a_class, self.key, self.item)))


CLASSES = Place("classes")
Values = Mapping[Place, str]
"""An empty text is a limit that does not apply, or an empty cell."""


def rule_number(value: object, path: str = "") -> Fraction:
    """A decimal, or a share such as "1/3"."""
    if share := re.fullmatch(r"([0-9]{1,4}) */ *([1-9][0-9]{0,3})", narrow(str(value))):
        return Fraction(int(share[1]), int(share[2]))
    try:
        return Fraction(decimal_text(str(value)))
    except InputError as error:
        raise InputError(error.cause, path) from None


@lru_cache(maxsize=2048)
def number_text(number: Fraction) -> str:
    return str(number) if 10**_MOST_PLACES % number.denominator else plain(number, _MOST_PLACES)


@lru_cache(maxsize=256)
def row_name(nominal_mg: Fraction) -> str:
    return mass_text(nominal_mg)


def listed(text: str) -> tuple[str, ...]:
    return tuple(text.split(", ")) if text else ()


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Fraction):
        return number_text(value)
    return ", ".join(value) if isinstance(value, tuple) else str(value or "")


def _values(holder: Rules | WeightClass, weight_class: str) -> dict[Place, str]:
    values = {}
    for key in (*OF_A_CLASS, *TABLES) if weight_class else OF_THE_WHOLE:
        value = getattr(holder, key)
        for item, each in value.items() if isinstance(value, Mapping) else [("", value)]:
            values[Place(key, weight_class, row_name(item) if key in TABLES else item)] = _text(each)
    return values


def values_of(rules: Rules) -> dict[Place, str]:
    values = {CLASSES: _text(tuple(rules.classes)), **_values(rules, "")}
    for name, weight_class in rules.classes.items():
        values |= _values(weight_class, name)
    return values


def _blank(rules: Rules) -> Rules:
    return Rules("", "", "", {name: WeightClass(name) for name in rules.classes}, "")


def differences(before: Rules, after: Rules) -> dict[Place, tuple[str, str]]:
    """Each old value and its new one. A class that was added starts blank, and one that went is not gone into."""
    old = _values(before, "") | {CLASSES: _text(tuple(before.classes))}
    for name in after.classes:
        old |= _values(before.classes.get(name) or WeightClass(name), name)
    new = values_of(after)
    pairs = {place: (old.get(place, ""), new.get(place, "")) for place in new | old}
    return {place: pair for place, pair in pairs.items() if pair[0] != pair[1]}


def stated_values(rules: Rules) -> dict[Place, str]:
    """Those that are not the defaults, which a later release may add to but never changes."""
    return {place: new for place, (_, new) in differences(_blank(rules), rules).items()}


def digest_of(rules: Rules) -> str:
    """Certificates keep it, so the way it is made never changes."""
    stated = [list(rules.classes), sorted(stated_values(rules).items())]
    return hashlib.sha256(json.dumps(stated).encode()).hexdigest()


def standing_of(rules: Rules, place: Place) -> Standing | None:
    names = (place.name, Place(place.key, place.weight_class).name, place.key, "*")
    return next((rules.standing[name] for name in names if name in rules.standing), None)


def _typed(place: Place, text: str) -> object:
    kind = KINDS[place.key]
    if kind is bool:
        return text == "true"
    if kind == tuple[str, ...]:
        return listed(text)
    if kind in (str, Mapping[str, str]):
        return text
    return rule_number(text, place.path) if text or kind is Fraction else None


def _with_value(holder: Holder, place: Place, text: str) -> Holder:
    value: Any = _typed(place, text)
    if place.item:
        item = parse_quantity(place.item, MASS) if place.key in TABLES else place.item
        items = {**getattr(holder, place.key), item: value}
        value = {key: each for key, each in items.items() if text or key != item}
    return replace(holder, **{place.key: value})


def with_values(rules: Rules, changes: Values) -> Rules:
    """The changed values are the lab's own, and no confirmation covers them. `text` is left as it was."""
    names = listed(changes[CLASSES]) if CLASSES in changes else tuple(rules.classes)
    classes = {name: rules.classes.get(name) or WeightClass(name) for name in names}
    gone = [f"{key}.{name}." for name in rules.classes.keys() - classes.keys() for key in (*OF_A_CLASS, *TABLES)]
    standing = {name: each for name, each in rules.standing.items() if not f"{name}.".startswith(tuple(gone))}
    for place, text in changes.items():
        if place.weight_class in classes:
            classes[place.weight_class] = _with_value(classes[place.weight_class], place, text)
        elif place.weight_class:
            continue
        elif place != CLASSES:
            rules = _with_value(rules, place, text)
        standing[place.name] = OWN
    for name in classes.keys() - rules.classes.keys():
        standing |= {Place(key, name).name: OWN for key in (*OF_A_CLASS, *TABLES)}
    return replace(rules, classes=classes, standing=standing, confirmation=None)
