"""The lines of a topic: one for all the classes that agree in a value and its standing."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from masslab.calc.forms.words import Words, joined
from masslab.calc.rules.materials import MATERIALS
from masslab.calc.rules.review.topics import CLAUSES, LABELS, Topic
from masslab.calc.rules.review.wording import classes_words, item_words, standing_words, value_words
from masslab.calc.rules.rulebook import Rules, Standing
from masslab.calc.rules.soundness import CYCLES
from masslab.calc.rules.values import OF_A_CLASS, Place, Values, standing_of, values_of

_ITEMS: dict[str, Sequence[str]] = {
    "least_cycles": CYCLES,
    "material_density_kg_m3": tuple(MATERIALS),
    "clauses": tuple(CLAUSES),
    "terms": (),
}


class Row(NamedTuple):
    key: str
    classes: tuple[str, ...]  # none for a setting of the whole
    item: str
    text: str
    standing: Standing | None

    @property
    def places(self) -> list[Place]:
        return [Place(self.key, name, self.item) for name in self.classes or ("",)]

    @property
    def heading(self) -> Words:
        return LABELS[self.key]

    def cells(self, rules: Rules) -> tuple[Words, Words, Words]:
        """What it is for, its value and its standing."""
        scope = [item_words(self.key, self.item)] if self.item else []
        scope += [classes_words(rules, self.classes)] if self.classes else []
        text = self.text
        if self.key == "material_density_kg_m3":
            text = text or str(MATERIALS[self.item].density_mg_cm3)
        return joined(scope, " "), value_words(rules, self.key, text), standing_words(self.standing)


def _standing(rules: Rules, place: Place, text: str) -> Standing | None:
    """Where nothing is demanded, nothing was taken from another document."""
    standing = standing_of(rules, place)
    return Standing("not-found") if standing and standing.kind == "not-found" and not text else standing


def _by_class(rules: Rules, values: Values, key: str, item: str) -> list[Row]:
    groups: dict[tuple[str, Standing | None], list[str]] = {}
    for name in rules.classes:
        place = Place(key, name, item)
        text = values.get(place, "")
        groups.setdefault((text, _standing(rules, place, text)), []).append(name)
    return [Row(key, tuple(names), item, text, standing) for (text, standing), names in groups.items()]


def _rows(rules: Rules, values: Values, key: str) -> Iterator[Row]:
    present = (place.item for place in values if place.key == key)
    for item in dict.fromkeys((*_ITEMS[key], *present)) if key in _ITEMS else [""]:
        if key not in OF_A_CLASS or key == "clauses":
            place = Place(key, "", item)
            yield Row(key, (), item, values.get(place, ""), _standing(rules, place, values.get(place, "")))
        if key in OF_A_CLASS:  # a class shows a clause only where it has its own
            yield from (row for row in _by_class(rules, values, key, item) if row.text or key != "clauses")


def rows_of(rules: Rules, topic: Topic) -> list[Row]:
    values = values_of(rules)
    return [row for key in topic.labels for row in _rows(rules, values, key)]
