"""The entry sheet: any procedure's form, with one prompt that takes the value of the current box."""

from collections.abc import Callable, Sequence
from functools import partial

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import SIMULATED, fault_words
from masslab.calc.forms.document import Need, Slot
from masslab.calc.forms.fields import Date, Number, Quantity
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.parts.compute.outcome import was_sent_back
from masslab.calc.registers.entry import Offer
from masslab.io.instruments.source import Taken
from masslab.io.station.certificates.reading import departure
from masslab.io.station.draft import Draft
from masslab.io.station.entering import split_reason
from masslab.io.station.offers import offers_for
from masslab.io.store.disk import StoreError
from masslab.io.store.locks import read_only_words
from masslab.screens.balances.choosing import balance_actions
from masslab.screens.balances.link import BalanceLink, LinkedSheet
from masslab.screens.balances.room_link import RoomLink
from masslab.screens.kit import keys
from masslab.screens.kit.form_layout import FormLayout
from masslab.screens.kit.form_view import FormView
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import ERROR, STRONG, WARNING, Line, paragraph_lines, rule_line, verdict_style
from masslab.screens.kit.screen import Desk
from masslab.screens.sheets import bench, flow
from masslab.screens.sheets.advice import most_pressing
from masslab.screens.sheets.choices import Choices
from masslab.screens.sheets.record_views import record_actions

_BURST_S = 0.1  # keys closer together than this were sent before the screen could be read
_ARROWS = ("up", "down", "left", "right")
_HOW = tr(
    "Type a value and press Enter; a bare number is in the unit beside the prompt. Enter alone takes the "
    "suggestion, skips an optional box, or reads a connected balance. The arrow keys reach any box: type over it "
    "to correct it, or press Delete to clear it. The old value is kept; to say why, end a number with # and the "
    "reason. ? marks a doubtful value and ! a contradiction."
)


class Sheet(LinkedSheet):
    def __init__(self, desk: Desk, draft: Draft) -> None:
        super().__init__(desk)
        self.draft = draft
        self.help = joined([draft.evaluation.procedure.help, _HOW], "\n\n")
        self.link = BalanceLink(self)
        self._room = RoomLink(self, self.link)
        self.cursor = ""  # the current box's key; empty once nothing is left to ask
        self.caption: Words = ""  # a job's name for this sheet
        self.then: tuple[Words, Callable[[], object]] | None = None  # what a job does with Enter once it is complete
        self.job_actions: Callable[[], list[Action]] = list  # what its job offers on it
        self._unsaved: Taken | None = None  # an entry that the disk would not take
        self._held: list[Key] = []  # keys that came behind that or a refused one, and must not slip into the wrong box
        self._held_until = 0.0
        self._led_to_room = False  # by a reading, where whoever types ahead expects the sheet to be done
        self._view, self._bench = FormView(), bench.Bench(desk)
        self.move_to((flow.resume_key if draft.stored else flow.first_open)(self.evaluation))
        self._report()
        if draft.holder is not None:
            self.tell(read_only_words(draft.holder), WARNING)
        elif warning := departure(desk.station, self.evaluation):
            self.tell(warning, WARNING)
        desk.ringing |= bool(bench.change_words(desk, self.evaluation))
        self._room.opened()

    @property
    def evaluation(self) -> Evaluation:
        return self.draft.evaluation

    @property
    def slot(self) -> Slot | None:
        return self.evaluation.slots.get(self.cursor)

    def title(self) -> Words:
        return self._bench.title(self.evaluation, self.caption)

    def header(self, width: int) -> Sequence[Line]:
        return self._bench.lines(self.evaluation, self.slot, width)

    def status(self) -> Words:
        read_only = tr("read-only") if self.draft.holder is not None else ""
        parts = (read_only, SIMULATED if self.evaluation.simulated else "", self.link.status)
        return joined([part for part in parts if part] or [super().status()], "  ")

    def actions(self) -> list[Action]:
        actions = [*record_actions(self.desk, self.draft), *balance_actions(self, self.link)]
        if self.link.connected and self.slot and self.slot.is_reading:
            actions.append(Action(keys.AGAIN, tr("Read again"), self._request))
        elif self.slot and self._room.serves(self.slot):
            actions.append(Action(keys.AGAIN, tr("Read again"), partial(self._room.request, self.slot)))
        if self.slot and self.slot.value:
            actions.append(Action(keys.EDIT, tr("Edit this value"), self._edit))
        return [*self.job_actions(), *sorted(actions, key=lambda action: not action.command.function_key)]

    def finished_prompt(self) -> Words:
        """What Enter does once nothing is left to ask."""
        if was_sent_back(self.evaluation.result):
            return (
                tr("Sent back. Correct a mistyped reading (arrow keys), or weigh again (Enter).")
                if self.then
                else tr("Sent back. Correct a mistyped reading (arrow keys), or weigh again.")
            )
        if self.then:
            return self.then[0]
        if CATALOGUE[self.draft.record.procedure].shelf == "registers":
            return tr("Saved. Enter goes back; the arrow keys reach any box.")
        return tr("Complete. Enter prints the record; the arrow keys reach any box.")

    def finish(self) -> None:
        printing = next((action for action in self.actions() if action.command is keys.PRINT), None)
        (self.then[1] if self.then else printing.run if printing else self.desk.close)()

    def resumed(self) -> None:
        self.move_to(self.cursor)

    def closed(self) -> None:
        self.link.close()
        self._room.close()
        self.draft.close()

    @property
    def wants_words(self) -> bool:
        slot = self.slot
        return slot is not None and not isinstance(slot.kind, Number | Date)

    def takes_as_text(self, character: str) -> bool:
        return bool(self._held) or super().takes_as_text(character)

    def handle(self, key: Key) -> None:
        mends = key.name in ("backspace", "ctrl+u") and not self._held
        blocked = self.prompt.refused or self._unsaved or (self._room.serves(self.slot) and self._led_to_room)
        if blocked and 0 < key.time <= self._held_until and not mends:
            self._held.append(key)
            self._held_until = key.time + _BURST_S
        elif key.name == "escape":
            self._escape()
        elif self._unsaved:
            if key.name == "enter" and self.slot:
                self._held_until = key.time + _BURST_S
                self.take(self.slot, self._unsaved)
        elif key.name in ("enter", "tab", "shift+tab", *_ARROWS):
            self._held_until = key.time + _BURST_S
            self._leave(key.name)
        elif key.name in ("pageup", "pagedown"):
            if not self._choices.pages.turned_by(key):
                self._view.turn_page(1 if key.name == "pagedown" else -1)
        elif key.name in ("home", "end") and not self.prompt.text:
            self.move_to(
                next(iter(self._layout().places), "") if key.name == "home" else flow.resume_key(self.evaluation)
            )
        elif key.name == "delete" and self.slot and self.slot.value and not self.prompt.text:
            self._clear(self.slot)
        elif self.slot:
            if self.prompt.edit(key):
                self._view.browsing = False
                self.link.cancel()
        elif key.is_character:
            self.tell(tr("No box is selected: use the arrow keys to choose one."), WARNING)
            self._held_until, self.prompt.refused = key.time + _BURST_S, True

    def _clear(self, slot: Slot) -> None:
        if not self._is_dictated(slot):
            self.draft.enter(slot.key, "")
            self.move_to(self.cursor if self.slot else flow.resume_key(self.evaluation))
            self._report()

    def _escape(self) -> None:
        if self.link.waiting:
            self.link.cancel()
        elif self.prompt.text or self._unsaved or self._held:
            self.prompt.text, self.prompt.refused, self._unsaved, self._held = "", False, None, []
            self.tell("")
        else:
            self.desk.close()

    def _leave(self, how: str) -> None:
        """Whatever was typed is stored before the cursor moves."""
        slot, typed = self.slot, self.prompt.text.strip()
        if slot is None:
            self.prompt.refused, self._held = False, []
        if how in ("enter", "tab") and slot and typed:
            self._commit(slot, typed, completing=how == "tab")
        elif how == "enter":
            self._enter_alone(slot)
        elif not (slot and typed) or self._commit(slot, typed):
            self._step(slot.key if slot else "", {"tab": "right", "shift+tab": "left"}.get(how, how))

    def _step(self, start: str, direction: str) -> None:
        if start:
            self.move_to(self._layout().neighbour(start, direction) or start)
        else:  # from the end of a finished sheet, back to its last reading or on to what is optional
            filled = [slot for slot in self.evaluation.slots.values() if slot.value]
            last = [slot for slot in filled if slot.is_reading] or filled or list(self.evaluation.slots.values())
            below = self._layout().first_after_results if direction == "down" else None
            self.move_to(below or last[-1].key)
        self._report()

    def _enter_alone(self, slot: Slot | None) -> None:
        self.prompt.clear()
        if slot is None:
            if faults := self.evaluation.faults:
                self.move_to(next((fault.key for fault in faults if fault.key in self.evaluation.slots), ""))
                self._report()
            else:
                self.finish()
        elif slot.value:
            self.move_to(flow.key_after(self.evaluation, slot))
            self._report()
        elif slot.is_reading and self.link.connected:
            self._request()
        elif slot.need is Need.REQUIRED and self._room.serves(slot):
            self._room.request(slot)
        elif offer := self._choices.suggested:
            self._pick(slot, offer)
        elif slot.default:
            self.take(slot, Taken(slot.default))
        elif slot.need is Need.REQUIRED:
            self.fail(tr("This value is needed. The arrow keys move on without it."))
        else:
            self.move_to(flow.key_after(self.evaluation, slot))
            self._report()

    def _request(self) -> None:
        if self.slot and not self.link.waiting:
            self.link.request(self.slot)

    def _edit(self) -> None:
        self.prompt.text, self.prompt.refused = self.slot.value if self.slot else "", False

    def _is_dictated(self, slot: Slot) -> bool:
        if slot.key in self.draft.dictated:
            self.prompt.text = ""
            self.fail(tr("This comes from the job: change it in the job's intake (Esc, then e)."))
        return slot.key in self.draft.dictated

    def _commit(self, slot: Slot, typed: str, *, completing: bool = False) -> bool:
        if self._is_dictated(slot):
            return False
        chosen = self._choices.chosen(self.prompt, completing=completing)
        if isinstance(chosen, Offer):
            return self._pick(slot, chosen)
        if not chosen and not self._choices.allows(typed):
            return self._refuse(slot, tr("“{text}” is not one of the options above", text=typed))
        text, reason = split_reason(slot.kind, typed)
        return self.take(slot, Taken(chosen or text), reason)

    def _pick(self, slot: Slot, offer: Offer) -> bool:
        self.draft.pick(slot.key, offer)
        self._advance(slot)
        if offer.warning:
            self.tell(joined([offer.label, offer.warning], ": "), WARNING)
        return True

    def take(self, slot: Slot, taken: Taken, reason: str = "") -> bool:
        """Store a value from the keypad or the balance. It shows as accepted only once it is on disk."""
        try:
            self.draft.enter(
                slot.key,
                taken.text,
                taken.source,
                unit=slot.unit,
                raw=taken.raw,
                reason=reason,
                stability=taken.stability,
            )
        except InputError as error:
            bare = isinstance(slot.kind, Quantity) and slot.unit and taken.text[-1:].isdigit()
            hint = [tr("a bare number is in {unit}, and any other unit is typed after it", unit=pretty_unit(slot.unit))]
            return self._refuse(slot, joined([error.cause, *(hint if bare else [])], "; "))
        except StoreError as error:
            self.prompt.text, self._unsaved = self.prompt.text or taken.text, taken
            self.fail(tr("NOT SAVED: {cause}. Enter tries again; Esc drops the entry.", cause=error.message))
            return False
        if slot.is_reading:
            bench.note_reading(self.desk, self.evaluation, slot)
        self._advance(slot)
        return True

    def _refuse(self, slot: Slot, cause: Words) -> bool:
        self.prompt.refused = True
        self.fail(fault_words(self.evaluation.ws.schema, slot.key, cause))
        return False

    def stored(self, slot: Slot) -> None:
        """A value was typed or picked for this box, given as it was before."""

    def _advance(self, slot: Slot) -> None:
        self.prompt.text, self.prompt.refused, self._unsaved = "", False, None
        unsaved = self._tell_room(slot)
        self.move_to(flow.key_after(self.evaluation, slot))
        if slot.is_reading:
            self._view.note_reading(self.evaluation, self.cursor)
        self._led_to_room = slot.is_reading
        self._report(slot.key)
        self.stored(slot)
        if unsaved:
            self.fail(unsaved)
        self._release_keys()

    def _tell_room(self, slot: Slot) -> Words:
        """The reading is on disk, whatever becomes of the room's values."""
        try:
            if slot.is_reading and not slot.value:
                self._room.reading_taken()
        except StoreError as error:
            return error.message
        return ""

    def _release_keys(self) -> None:
        if not self._room.serves(self.slot):
            held, self._held = self._held, []
            for key in held:
                self.desk.top.handle(key)

    def room_arrived(self) -> None:
        """The cursor moves only off a box that has just been filled, so that no reading lands elsewhere."""
        slot = self.slot
        if slot and slot.value and self._room.serves(slot) and not self.prompt.text:
            self.move_to(flow.resume_key(self.evaluation))
            self._report()
            self._release_keys()
        elif slot is None and self.message[1] != ERROR:
            self._report()

    def move_to(self, key: str) -> None:
        self.link.cancel()
        self.cursor, self._view.browsing = key if key in self.evaluation.slots else "", False
        slot = self.slot
        self._choices = Choices(slot, self.offers(slot) if slot else (), self.say)
        self.link.follow(slot if slot and slot.is_reading and self.draft.holder is None else None)

    def offers(self, slot: Slot) -> Sequence[Offer]:
        return offers_for(self.desk.station, self.evaluation, slot)

    def _report(self, entered: str = "") -> None:
        self.tell(*most_pressing(self.evaluation, entered, self.cursor))

    def _layout(self) -> FormLayout:
        return self._view.layout(self.evaluation, self.cursor, self.desk.language)

    def body(self, width: int, height: int) -> Sequence[Line]:
        return self._view.lines(self.evaluation, self.cursor, self.desk.language, width, height)

    def _enter_hint(self, slot: Slot) -> Words:
        if self._held:
            return tr("later keys are waiting for this one")
        if self.link.waiting:
            return tr("waiting for the balance; Esc cancels")
        if self._room.awaits(slot):
            return tr("waiting for the instrument, or type it")
        if slot.value:
            return tr("now {value}", value=slot.shown) if len(slot.value) < 30 else ""
        if slot.is_reading and self.link.connected:
            return tr("Enter: read the balance")
        if slot.need is Need.REQUIRED and self._room.serves(slot):
            return tr("Enter: read the instrument")
        if offer := self._choices.suggested:
            return tr("Enter: {value}", value=self._choices.offers.index(offer) + 1)
        if slot.default:
            return tr("Enter: {value}", value=slot.options.get(slot.default, slot.default))
        return "" if slot.need is Need.REQUIRED else tr("Enter: skip")

    def panel(self, width: int) -> Sequence[Line]:
        result, slot = self.evaluation.result, self.slot
        top = rule_line(self.say(self.evaluation.headline), width, self.desk.dash, verdict_style(result.verdict))
        trouble = paragraph_lines(self.say(self._room.trouble), width, WARNING) if self._room.trouble else []
        if slot is None:
            ended = tr("Enter goes to the value in question.") if self.evaluation.faults else self.finished_prompt()
            return [top, *trouble, *paragraph_lines(self.say(ended), width, STRONG), []]
        unit = f"[{self.say(pretty_unit(slot.unit))}]  " if slot.unit else ""
        typed = self.prompt.line(
            self.say(self.prompt.text),
            width,
            unit + self.say(self._enter_hint(slot)),
        )
        question = paragraph_lines(self.say(slot.prompt or slot.kind.label), width, STRONG)
        changes = bench.change_lines(self.desk, self.evaluation, width)
        return [top, *trouble, *changes, *self._choices.lines(self.prompt.text, width), *question, typed]
