"""What is typed for a rule's value, as the change that it means."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction

from masslab.calc.forms.fields import Flag, fold
from masslab.calc.forms.quantities import MASS, narrow, parse_quantity
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.rules.review.wording import NONE, OPTIONS, class_name
from masslab.calc.rules.rulebook import ClassName, Rules
from masslab.calc.rules.values import CLASSES, KINDS, Place, Values, number_text, row_name, rule_number, values_of

CLEAR = "-"
_SEPARATORS = re.compile(r"[\s,;、]+")
_CLASS_NAME = re.compile(r"\w[\w-]{0,11}")


def is_list(key: str) -> bool:
    return KINDS[key] == tuple[str, ...]


def is_text(key: str) -> bool:
    return KINDS[key] in (str, Mapping[str, str])


def may_be_empty(key: str) -> bool:
    return key == "plain_columns" or (KINDS[key] is not Fraction and key not in ("title", "source", *OPTIONS))


def options_for(rules: Rules, key: str) -> Mapping[str, Words]:
    return class_options(rules) if key == "made_to" else OPTIONS.get(key, {})


def class_options(rules: Rules) -> dict[str, Words]:
    return {name: class_name(rules, name) for name in rules.classes}


def option(text: str, options: Sequence[str]) -> str:
    """By its number, or by its name in a file."""
    text = narrow(text)
    if text.isdecimal() and 0 < int(text) <= len(options):
        return options[int(text) - 1]
    for spelling in (text, ClassName("").clean(text), Flag("").aliases.get(fold(text), "")):
        for name in sorted(options, key=lambda name: name != spelling):
            if fold(name) == fold(spelling):
                return name
    raise InputError(tr("“{text}” is not in the list: type an option's number", text=text))


def chosen(typed: str, options: Sequence[str]) -> list[str]:
    """Several options, in the order typed."""
    parts = list(filter(None, _SEPARATORS.split(narrow(typed)))) or [typed]
    return list(dict.fromkeys(option(part, options) for part in parts))


def typed_value(rules: Rules, key: str, typed: str) -> str:
    if narrow(typed) in (CLEAR, NONE):
        if not may_be_empty(key):
            raise InputError(tr("this setting needs a value"))
        return ""
    options = list(options_for(rules, key))
    if is_list(key):
        return ", ".join(chosen(typed, options))
    if options:
        return option(typed, options)
    return " ".join(typed.split()) if is_text(key) else number_text(rule_number(typed))


def typed_nominal(typed: str) -> str:
    nominal_mg = parse_quantity(typed, MASS)
    if nominal_mg <= 0:
        raise InputError(tr("{value} must be greater than zero", value=typed))
    return row_name(nominal_mg)


def new_class_name(rules: Rules, typed: str) -> str:
    name = ClassName("").clean(narrow(typed))
    if not _CLASS_NAME.fullmatch(name) or name.isdigit():
        raise InputError(tr("use up to 12 letters, digits and hyphens, such as M4"))
    if fold(name) in map(fold, rules.classes):
        raise InputError(tr("there is already a class {name}", name=name))
    return name


def with_class(rules: Rules, name: str, like: str) -> Values:
    """The new class starts with the other's values, and ranks just below it."""
    names = list(rules.classes)
    names.insert(names.index(like) + 1, name)
    own = {
        place._replace(weight_class=name): text
        for place, text in values_of(rules).items()
        if place.weight_class == like
    }
    return {**in_order(names), **own}


def in_order(names: Sequence[str]) -> dict[Place, str]:
    """Those classes only, the best first."""
    if not names:
        raise InputError(tr("The rules need one class at least."))
    return {CLASSES: ", ".join(names)}


def reordered(rules: Rules, typed: str) -> Values:
    names = chosen(typed, list(rules.classes))
    if left_out := [name for name in rules.classes if name not in names]:
        raise InputError(tr("missing: {what}", what=", ".join(left_out)))
    return in_order(names)
