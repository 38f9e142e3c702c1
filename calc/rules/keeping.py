"""A rule set as a lab keeps it: with its history, and the values that were last confirmed.

The lab's file is the whole set, or only its amendments to a built-in one. A later release can then correct the rest,
and the confirmation lapses when it does.
"""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property

from masslab.calc.forms.words import InputError, tr
from masslab.calc.rules.rule_file import Tables, one_of, parse_rules, rules_from, texts_of, with_confirmation
from masslab.calc.rules.rulebook import Confirmation, Rules
from masslab.calc.rules.soundness import faults_of
from masslab.calc.rules.values import (
    CLASSES,
    KINDS,
    OF_A_CLASS,
    OF_THE_WHOLE,
    TABLES,
    Place,
    Values,
    differences,
    digest_of,
    with_values,
)
from masslab.calc.rules.writing import rewritten, tables_of, toml_text

ACTIONS = ("copied", "changed", "confirmed")
_OF_AMENDMENTS = ("amends", "own", "needs_confirmation", "confirmation", "history", "last_confirmed")


@dataclass(frozen=True)
class Event:
    at: str
    by: str
    action: str  # one of ACTIONS
    setting: str = ""
    classes: str = ""  # all that had the old value and got the new one
    item: str = ""
    old: str = ""  # of a copy, the name of its original
    new: str = ""


@dataclass(frozen=True)
class KeptRules:
    rules: Rules
    built_in: Rules | None = None  # which it amends
    history: tuple[Event, ...] = ()
    last_confirmed: str = ""  # the text of the rules as they then stood

    @cached_property
    def digest(self) -> str:
        return digest_of(self.rules)

    @cached_property
    def since_confirmed(self) -> Mapping[Place, tuple[str, str]]:
        """What has changed, by whatever means."""
        if self.rules.confirmation or not self.last_confirmed:
            return {}
        try:
            return differences(parse_rules(self.rules.name, self.last_confirmed), self.rules)
        except InputError:  # all of it has to be gone through in any case
            return {}

    def changed(self, changes: Values, at: str, by: str) -> "KeptRules":
        rules = with_values(self.rules, changes)
        made = differences(self.rules, rules)
        if not made:
            return self
        rules = with_values(self.rules, {place: new for place, (_, new) in made.items()})
        noted = {CLASSES: made[CLASSES]} if CLASSES in made else made  # and not every value of a new class
        return replace(self, rules=rules, history=(*self.history, *_events(noted, at, by)))

    def confirmed(self, at: str, by: str) -> "KeptRules":
        confirmation = Confirmation(by, at[:10], self.digest)
        rules = rewritten(replace(self.rules, needs_confirmation=True, confirmation=confirmation))
        history = (*self.history, Event(at, by, "confirmed"))
        return replace(self, rules=rules, history=history, last_confirmed=rules.text)

    def copied(self, name: str, title: str, at: str, by: str) -> "KeptRules":
        """A copy needs a confirmation of its own if its original needs one."""
        first = Event(at, by, "copied", old=self.rules.name)
        copy = KeptRules(replace(self.rules, name=name, confirmation=None), history=(first,))
        return copy.changed({Place("title"): title}, at, by)

    def file_text(self) -> str:
        tables = _amendments(self.built_in, self.rules) if self.built_in else tables_of(self.rules)
        history = [{key: text for key, text in asdict(each).items() if text or key == "by"} for each in self.history]
        # In sections of their own, so that the values come first.
        confirmed = {"last_confirmed": {"text": self.last_confirmed}} if self.last_confirmed else {}
        events = (f"[[history]]\n{toml_text(event)}" for event in history)
        return "\n".join([toml_text(tables), *events, toml_text(confirmed)])


def grouped_changes(made: Mapping[Place, tuple[str, str]]) -> dict[tuple[str, str, str, str], list[str]]:
    """The classes, by setting, item, old value and new value."""
    groups: dict[tuple[str, str, str, str], list[str]] = {}
    for place, (old, new) in made.items():
        groups.setdefault((place.key, place.item, old, new), []).extend(filter(None, [place.weight_class]))
    return groups


def _events(made: Mapping[Place, tuple[str, str]], at: str, by: str) -> Iterator[Event]:
    for (key, item, old, new), classes in grouped_changes(made).items():
        yield Event(at, by, "changed", key, ", ".join(classes), item, old, new)


def _amendments(built_in: Rules, rules: Rules) -> Tables:
    own = [
        {"setting": place.key, "class": place.weight_class, "item": place.item, "value": new}
        for place, (_, new) in differences(built_in, rules).items()
    ]
    tables: Tables = {"amends": built_in.name, "needs_confirmation": rules.needs_confirmation}
    tables["own"] = [{key: text for key, text in each.items() if text or key == "value"} for each in own]
    return tables | ({"confirmation": asdict(rules.confirmation)} if rules.confirmation else {})


def _rows(tables: Tables, key: str, needed: tuple[str, ...], optional: tuple[str, ...]) -> list[dict[str, str]]:
    rows = tables.get(key, [])
    if not isinstance(rows, list):
        raise InputError(tr("a table or list is expected here, not a single value"), key)
    return [texts_of(row, f"{key}.{position}", needed, optional) for position, row in enumerate(rows)]


def history_of(tables: Tables) -> tuple[Event, ...]:
    rows = _rows(tables, "history", ("at", "by", "action"), ("setting", "classes", "item", "old", "new"))
    return tuple(Event(**row | {"action": one_of(row["action"], ACTIONS, "history")}) for row in rows)


def _own_values(tables: Tables) -> Values:
    values = {}
    for position, row in enumerate(_rows(tables, "own", ("setting", "value"), ("class", "item"))):
        place = Place(row["setting"], row.get("class", ""), row.get("item", ""))
        keys = (*OF_A_CLASS, *TABLES) if place.weight_class else (*OF_THE_WHOLE, CLASSES.key)
        kind = KINDS.get(one_of(place.key, keys, f"own.{position}.setting"))
        if bool(place.item) != (getattr(kind, "__origin__", None) is Mapping):
            raise InputError(tr("unknown key") if place.item else tr("missing"), f"own.{position}.item")
        values[place] = one_of(row["value"], ("true", "false") if kind is bool else (), f"own.{position}.value")
    return values


def _amended(built_in: Rules, tables: Tables) -> Rules:
    for key in tables.keys() - _OF_AMENDMENTS:
        raise InputError(tr("unknown key"), key)
    one_of(tables["amends"], (built_in.name,), "amends")
    own = _own_values(tables)
    rules = with_values(built_in, own)
    for place in own:
        if place.weight_class and place.weight_class not in rules.classes:
            raise InputError(tr("missing"), f"class.{place.weight_class}")
    for fault in faults_of(rules):
        raise InputError(fault.cause, fault.place.path)
    needed = built_in.needs_confirmation or tables.get("needs_confirmation") is True
    rules = rewritten(with_confirmation(replace(rules, needs_confirmation=needed), tables))
    return parse_rules(rules.name, rules.text)  # as a certificate's copy will be read


def kept_rules(name: str, tables: Tables, text: str, built_in: Rules | None = None) -> KeptRules:
    """From a lab's file. `built_in` is the set of the same name, if the file amends it."""
    history = history_of(tables)
    confirmed = texts_of(tables.get("last_confirmed", {"text": ""}), "last_confirmed", ("text",))["text"]
    if built_in:
        return KeptRules(_amended(built_in, tables), built_in, history, confirmed)
    rules = rules_from(name, tables, text)
    return KeptRules(rewritten(rules) if history else rules, None, history, confirmed)  # certificates keep no history
