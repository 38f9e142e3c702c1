"""What a reading is of: the weight, the standard, the balance and the unit."""

from collections.abc import Sequence
from typing import NamedTuple

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Slot
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import Words, symbols, tr

_LISTED = 6  # of a larger group, the first and the last are named


class Instrument(NamedTuple):
    name: str
    ref: str  # two entries of the register may have one name
    unit: str  # empty for scale divisions

    @property
    def unit_words(self) -> Words:
        return pretty_unit(self.unit) if self.unit else tr("divisions")


def _readings(evaluation: Evaluation) -> list[Slot]:
    return [slot for slot in evaluation.slots.values() if slot.is_reading]


def instrument_of(evaluation: Evaluation, slot: Slot | None = None) -> Instrument:
    ws, readings = evaluation.ws, [slot] if slot and slot.is_reading else _readings(evaluation)
    name = ws.text("balance.name") or " ".join(filter(None, [ws.text("balance.model"), ws.text("balance.serial")]))
    return Instrument(name, ws.text("balance.ref"), readings[0].unit if readings else ws.text("unit"))


def weight_text(ws: Worksheet, key: str) -> str:
    """Its nominal value, with its mark where that says more."""
    nominal = mass_text(ws.number(f"{key}.nominal")) if f"{key}.nominal" in ws else ""
    mark = ws.text(f"{key}.id")
    return f"{nominal} ({mark})" if nominal and mark and not mark.startswith(nominal) else mark or nominal


def _keys(ws: Worksheet, side: str) -> list[str]:
    keys = (f"{side}.{place}" for place in range(ws.count(side)))
    return [key for key in keys if f"{key}.nominal" in ws or f"{key}.id" in ws]


def _group_words(ws: Worksheet, keys: Sequence[str], separator: str = " + ") -> Words:
    sets = " ".join(dict.fromkeys(filter(None, (ws.text(f"{key}.set") for key in keys))))
    if len(keys) > _LISTED:
        first, last = weight_text(ws, keys[0]), weight_text(ws, keys[-1])
        group = tr("{first} … {last}, {count} weights", first=first, last=last, count=len(keys))
        return symbols("{sets} {group}", sets=sets, group=group) if sets else group
    return f"{sets} {separator.join(weight_text(ws, key) for key in keys)}".strip()


def _marks_words(ws: Worksheet, keys: Sequence[str]) -> Words:
    marks = [ws.text(f"{key}.id") or weight_text(ws, key) for key in keys]
    if len(marks) > _LISTED:
        return tr("{first} … {last}, {count} weights", first=marks[0], last=marks[-1], count=len(marks))
    return " + ".join(marks)


def subject_words(evaluation: Evaluation) -> Words:
    """As lists name the record, but with a long row of weights summed up."""
    ws = evaluation.ws
    tests = _keys(ws, "test") if _readings(evaluation) else []
    return _group_words(ws, tests) if len(tests) > _LISTED else evaluation.procedure.subject(ws)


def _on_pans(slot: Slot, keys: Sequence[str]) -> list[str]:
    return [key for key in (*slot.pans.load, *slot.pans.left) if key in keys] if slot.pans else []


def _in_turn(readings: Sequence[Slot], keys: Sequence[str]) -> bool:
    """Whether these weights go on the pan one after another, rather than together."""
    return any(0 < len(_on_pans(slot, keys)) < len(keys) for slot in readings)


def _turn_at(readings: Sequence[Slot], slot: Slot, tests: Sequence[str]) -> int:
    """The weight that was put on last; while none is on, the one that comes next."""
    place = next(place for place, each in enumerate(readings) if each.key == slot.key)
    loaded = (on[-1] for each in (*readings[place:], *reversed(readings[:place])) if (on := _on_pans(each, tests)))
    return tests.index(next(loaded))


def _load_words(ws: Worksheet, slot: Slot | None, readings: Sequence[Slot]) -> str:
    """Of a sheet that tests the balance itself."""
    if slot and slot.key.startswith("load."):  # a comparator's, at one of several loads
        own = ".".join(slot.key.split(".")[:2])
        alike = (each.load_mg for each in readings if each.key.startswith(f"{own}.") and each.load_mg)
        return mass_text(min(alike, default=None))
    return mass_text(ws.number("load") if "load" in ws else slot.load_mg if slot else None)


def bench_pairs(evaluation: Evaluation, slot: Slot | None) -> list[tuple[Words, Words]]:
    """Labels and values for the reading at the cursor, or else the last one. Empty where nothing is weighed."""
    ws, readings = evaluation.ws, _readings(evaluation)
    tests, standards = _keys(ws, "test"), _keys(ws, "standard")
    if not readings and (ws.procedure != "go-no-go" or not tests):
        return []
    reading = slot if slot and slot.is_reading else next((each for each in reversed(readings) if each.value), None)
    in_turn = len(tests) > 1 and _in_turn(readings, tests)
    paired = in_turn and _in_turn(readings, standards)
    tested = _group_words(ws, tests, ", " if in_turn else " + ")
    if reading and in_turn:
        turn = _turn_at(readings, reading, tests)
        tested = f"{weight_text(ws, tests[turn])} [{turn + 1}/{len(tests)}]"
        standards = standards[turn : turn + 1] if paired else standards
    pairs: list[tuple[Words, Words]] = [(tr("Weight"), tested)]
    if not tests:
        pairs = [(tr("Test load"), _load_words(ws, reading, readings))]
    sets = (ws.text(f"standard.{place}.set") for place in range(ws.count("standard")))
    pairs.append(
        (tr("Standard"), _group_words(ws, standards, ", " if paired else " + ") or " ".join(filter(None, sets)))
    )
    if ws.flag("comparison"):  # either side may have the lab's weights and the customer's, which their marks tell
        sides = zip("BA" if ws.procedure in ("cycles", "circular") else "AB", (tests, standards), strict=True)
        pairs = [(tr("Side {letter}", letter=letter), _marks_words(ws, keys)) for letter, keys in sorted(sides)]
    if ws.count("series") or ws.count("groups"):  # no weight is the standard, and the prompt names each load
        pairs = []
    instrument = instrument_of(evaluation, slot)
    pairs += [(tr("Balance"), instrument.name), (tr("Unit"), instrument.unit_words)]
    return [(label, value or "—") for label, value in pairs]
