"""A rule set's places, values and standings as a person reads them."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import groupby

from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.rules.keeping import KeptRules
from masslab.calc.rules.materials import BASES, MATERIALS
from masslab.calc.rules.review.topics import CLAUSES, LABELS
from masslab.calc.rules.rulebook import STANDINGS, Rules, Standing, class_words
from masslab.calc.rules.soundness import SHARES
from masslab.calc.rules.values import CLASSES, KINDS, Place, listed, rule_number

NONE = "—"
_LARGEST_SHOWN_DENOMINATOR = 12
_COLUMNS: Mapping[str, Words] = {
    "correction": tr("Correction"),
    "mass": tr("Mass"),
    "U": "U",
    "k": "k",
    "volume": tr("Volume"),
    "density": tr("Density"),
    "conventional": tr("Conventional correction"),
    "mpe": tr("Tolerance"),
    "verdict": tr("Verdict"),
}
OPTIONS: Mapping[str, Mapping[str, Words]] = {
    **{key: {"true": tr("yes"), "false": tr("no")} for key, kind in KINDS.items() if kind is bool},
    "basis": BASES,
    "document": {"verification": tr("Verification Certificate"), "calibration": tr("Calibration Certificate")},
    "usual_method": {
        "cycles": tr("Weighing by cycles"),
        "double-substitution": tr("Double substitution (table 4)"),
        "double-transposition": tr("Double transposition (table 5)"),
        "single-substitution": tr("Single substitution (table 6)"),
    },
    "air_formula": {
        "jjg99-1990": "JJG 99-1990 (10)",
        "approximate": tr("R 111 approximation"),
        "cipm-2007": "CIPM-2007",
    },
    "columns": _COLUMNS,
    "plain_columns": _COLUMNS,
}


def class_name(rules: Rules, name: str) -> Words:
    """As the regulation spells it."""
    return rules.terms.get(name) or class_words(name)


def classes_words(rules: Rules, names: Sequence[str]) -> Words:
    """Three or more in a row are given by their ends."""
    if len(names) > 1 and set(names) == rules.classes.keys():
        return tr("all classes")
    parts: list[Words] = [class_words(name) for name in names if name not in rules.classes]
    for chosen, run in groupby(rules.classes, key=lambda name: name in names):
        shown = [class_name(rules, name) for name in run] if chosen else []
        parts += [symbols("{a}…{z}", a=shown[0], z=shown[-1])] if len(shown) > 2 else shown
    return joined(parts, " ")


def value_words(rules: Rules, key: str, text: str) -> Words:
    if not text:
        return NONE
    if key in (CLASSES.key, "made_to"):
        return joined((class_name(rules, name) for name in listed(text)), " ")
    if key in OPTIONS:
        return joined(OPTIONS[key].get(each, each) for each in listed(text))
    if key in SHARES and text.replace(".", "", 1).isdecimal():
        share: Fraction = rule_number(text)
        return str(share) if share.denominator <= _LARGEST_SHOWN_DENOMINATOR else text
    return text


def item_words(key: str, item: str) -> Words:
    if key == "material_density_kg_m3" and item in MATERIALS:
        return MATERIALS[item].name
    return CLAUSES.get(item, item) if key == "clauses" else item.replace("AB1BnA", "AB1…BnA")


def setting_words(rules: Rules, key: str, classes: Sequence[str], item: str) -> Words:
    details = [*([item_words(key, item)] if item else []), *([classes_words(rules, classes)] if classes else [])]
    label = LABELS.get(key, key)
    return symbols("{label} ({details})", label=label, details=joined(details)) if details else label


def place_words(rules: Rules, place: Place) -> Words:
    return setting_words(rules, place.key, listed(place.weight_class), place.item)


def standing_words(standing: Standing | None) -> Words:
    if standing is None:
        return ""
    if standing.kind == "not-found" and standing.note:
        return tr("not found; from {note}", note=standing.note)
    return joined(filter(None, (STANDINGS[standing.kind], standing.note)), " ")


def state_words(kept: KeptRules) -> Words:
    if confirmation := kept.rules.confirmation:
        return tr("confirmed by {name} on {day}", name=confirmation.by, day=confirmation.on)
    if not kept.rules.needs_confirmation:
        return tr("ready for use")
    return tr("CHANGED since it was confirmed") if kept.last_confirmed else tr("NOT CONFIRMED")
