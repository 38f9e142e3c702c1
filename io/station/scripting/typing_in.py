"""Several values at once, as if each were typed into its box."""

from collections.abc import Mapping

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.document import Slot
from masslab.calc.forms.fields import Reading, fold
from masslab.calc.forms.keys import flat_key, text_of
from masslab.calc.forms.words import InputError, tr
from masslab.calc.parts.read.air import is_room_key
from masslab.calc.registers.entry import Offer
from masslab.io.station.entering import Entering, split_reason
from masslab.io.station.offers import offer_named, offers_for


def type_all(entering: Entering, values: Mapping[str, object], source: str) -> None:
    """In the order given, except that a value waits for the one that brings up its box."""
    before = entering.evaluation
    waiting = _texts_by_key(entering, values)
    has_readings = any(isinstance(before.ws.kind(key), Reading) for key in waiting)
    if has_readings:
        entering.station.named_operator()
    if all(is_room_key(key) or _has_reading_box(before, key) for key in waiting):
        waiting = _type_plain(entering, before, waiting, source)
    while waiting:
        left = {key: text for key, text in waiting.items() if not _type_one(entering, key, text, source)}
        if len(left) == len(waiting):
            raise InputError(tr("this record has no box for it just now"), next(iter(left)))
        waiting = left
    if not has_readings:  # a reading is evidence, and is kept whatever it contradicts
        _refuse_new_problems(before, entering.evaluation)


def _has_reading_box(evaluation: Evaluation, key: str) -> bool:
    return key in evaluation.slots and evaluation.slots[key].is_reading


def _type_plain(entering: Entering, before: Evaluation, texts: Mapping[str, str], source: str) -> dict[str, str]:
    """Readings, and room values with their units, change no box, so the form is not laid out again. Gives the rest."""
    waiting = dict(texts)
    for key, typed in texts.items():
        text, reason = split_reason(before.ws.kind(key), typed)
        if is_room_key(key) and not text[-1:].isalpha() and not text.endswith("%"):
            break
        entering.type_in(key, text, source, unit=before.slots[key].unit if key in before.slots else "", reason=reason)
        del waiting[key]
    return waiting


def _texts_by_key(entering: Entering, values: Mapping[str, object]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for name, value in values.items():
        key = flat_key(str(name), entering.ws.schema)
        if key in texts:
            raise InputError(tr("given twice"), key)
        entering.check_open(key)
        texts[key] = text_of(value, key).strip()
    return texts


def _type_one(entering: Entering, key: str, typed: str, source: str) -> bool:
    """False while there is no box for it."""
    slot = entering.evaluation.slots.get(key) or _unasked_box(entering, key)
    if slot is None:
        return False
    if typed and (offer := _offer_for(entering, slot, typed)):
        entering.pick(key, offer)
    else:
        text, reason = split_reason(slot.kind, typed)
        entering.type_in(key, text, source, unit=slot.unit, reason=reason)
    return True


def _offer_for(entering: Entering, slot: Slot, typed: str) -> Offer | None:
    """A standard from the register is changed for another from there, by its label, its mark or its set's name."""
    offers, set_key = offers_for(entering.station, entering.evaluation, slot), f"{slot.key.rpartition('.')[0]}.set"
    of_that_set = (offer for offer in offers if fold(offer.values.get(set_key, "")) == fold(typed))
    offer = offer_named(offers, slot, typed) or next(of_that_set, None)
    if offer is None and offers and slot.key.endswith(".id") and set_key in entering.ws:
        options = "; ".join(str(each.label) for each in offers)
        raise InputError(tr("“{text}” is not one of: {options}", text=typed, options=options), slot.key)
    return offer


def _unasked_box(entering: Entering, key: str) -> Slot | None:
    """Forms leave boxes out to stay short, and also to keep what the readings so far mean."""
    ws = entering.ws
    if isinstance(ws.kind(key), Reading):
        return _further_reading(entering, key)
    if key.startswith("rejected."):
        return ws.slot(key)
    if is_room_key(key):
        start = ws.text(key.rpartition(".")[0] + ".0")
        return ws.slot(key, unit=start.partition(" ")[2] or None)
    return None if "job" in ws or ws.first_readings else ws.slot(key)


def _further_reading(entering: Entering, key: str) -> Slot | None:
    """A reading after the last cycle begins one more."""
    if key in entering.ws or any(slot.is_reading for slot in entering.evaluation.missing):
        return None
    trial = Entering(entering.station, entering.evaluation)
    trial.fill({key: "0"}, "program")
    readings = [
        slot
        for slot in trial.evaluation.slots.values()
        if slot.is_reading and slot.key not in entering.evaluation.slots
    ]
    fits = bool(readings) and readings[0].key == key and not trial.evaluation.result.problems
    return readings[0] if fits else None


def _refuse_new_problems(before: Evaluation, after: Evaluation) -> None:
    known = {str(problem.message) for problem in before.result.problems}
    for problem in after.result.problems:
        if str(problem.message) not in known:
            raise problem
