"""The lines that keep in view what is weighed, and that announce a change of balance or unit."""

from weakref import WeakKeyDictionary

from masslab.calc.evaluation.bench import Instrument, bench_pairs, instrument_of, subject_words, weight_text
from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.document import Slot
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.documents.wrapping import wrapped
from masslab.screens.kit.lines import ALERT, LABEL, STRONG, Line, Span, fitted, flowed
from masslab.screens.kit.screen import Desk

_last_used: WeakKeyDictionary[Desk, Instrument] = WeakKeyDictionary()


def note_reading(desk: Desk, evaluation: Evaluation, slot: Slot) -> None:
    _last_used[desk] = instrument_of(evaluation, slot)


def _title_words(evaluation: Evaluation, caption: Words) -> Words:
    """The task and the weight. `caption` is a job's name for the sheet, which may be a bare mark."""
    ws = evaluation.ws
    weight = weight_text(ws, "test.0") if ws.count("test") == 1 else ""
    if not caption:
        caption = subject_words(evaluation)
    elif str(caption) == ws.text("test.0.id"):
        caption = weight
    elif weight and weight.partition(" (")[0] not in str(caption):
        caption = joined([caption, weight], "  ")
    return joined(filter(None, [CATALOGUE[ws.procedure].title, caption]), ": ")


class Bench:
    """A sheet's title and the line under it. They are worked out once for each state, and not for each key."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._title: tuple[Evaluation | None, Words, Words] = None, "", ""
        self._pairs: tuple[Evaluation | None, Slot | None, list[tuple[Words, Words]]] = None, None, []

    def title(self, evaluation: Evaluation, caption: Words) -> Words:
        if self._title[0] is not evaluation or self._title[1] != caption:
            self._title = evaluation, caption, _title_words(evaluation, caption)
        return self._title[2]

    def lines(self, evaluation: Evaluation, slot: Slot | None, width: int) -> list[Line]:
        if self._pairs[0] is not evaluation or self._pairs[1] is not slot:
            self._pairs = evaluation, slot, bench_pairs(evaluation, slot)
        say = self._desk.language.say
        items = ([Span(f" {say(label)} ", LABEL), Span(say(value), STRONG)] for label, value in self._pairs[2])
        return flowed(items, width)


def change_words(desk: Desk, evaluation: Evaluation) -> Words:
    """For a job's sheet that has readings still to come, until one is taken. Empty if nothing has changed."""
    last = _last_used.get(desk)
    if last is None or "job" not in evaluation.ws or not any(slot.is_reading for slot in evaluation.missing):
        return ""
    now, changes = instrument_of(evaluation), []
    if now.name and (now.name != last.name or (now.ref and last.ref and now.ref != last.ref)):
        changes.append(tr("CHANGE OF BALANCE: now {now}, not {last}", now=now.name, last=last.name or "—"))
    if now.unit != last.unit and (now.name or now.unit):
        changes.append(
            tr("CHANGE OF UNIT: readings are now in {now}, not {last}", now=now.unit_words, last=last.unit_words)
        )
    return joined(changes, "\n") if changes else ""


def change_lines(desk: Desk, evaluation: Evaluation, width: int) -> list[Line]:
    text = desk.language.say(change_words(desk, evaluation))
    return [[Span(fitted(f" >>> {line}", width), ALERT)] for line in wrapped(text, width - 5) if line]
