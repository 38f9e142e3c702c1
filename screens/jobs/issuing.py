"""The review: the doubts, and then every document as it would be issued."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from masslab.calc.certificates.certificate import certificate_document
from masslab.calc.certificates.obstacles import Obstacle, open_checks_of, open_choices
from masslab.calc.evaluation import report
from masslab.calc.forms.document import Block, Fields, Heading, Paragraph, Part
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.keys import DISPOSALS, FAILURES
from masslab.io.documents.language import Language
from masslab.io.station.catching_up import settle, store_catch_up
from masslab.io.station.certificates import issuing
from masslab.io.station.certificates.documents import Issued
from masslab.io.station.certificates.drawing import imprints_of
from masslab.io.station.certificates.frozen import needs_revision
from masslab.io.station.certificates.ledger import ledger_of
from masslab.io.station.certificates.numbers import number_doubts
from masslab.io.station.certificates.reading import departure
from masslab.io.station.draft import Draft
from masslab.screens.jobs.remedies import ask_to_redate
from masslab.screens.jobs.settling import CLOCK, LAST_NUMBER, ask_about_clock, ask_last_number
from masslab.screens.jobs.signing_off import SigningOff, document_pairs
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import STRONG, Line, paragraph_lines, rule_line
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.navigation import open_register, open_registers
from masslab.screens.sheets.printing import choose_language, print_in_background

_OF_THE_STATION = ("rules-unconfirmed", "last-number", "clock")  # the draft can be read meanwhile
_CHOICES: Mapping[str, tuple[keys.Command, Mapping[str, Words]]] = {
    "failures": (keys.ADJUST, FAILURES),
    "disposal": (keys.REJECT, DISPOSALS),
}


class Review(Viewer):
    help = tr(
        "The doubts, the checks that failed or had no data, and then every document as it would be issued. "
        "A failed condition needs a deviation from someone who did not weigh, and that is printed. Then come the "
        "reviewer, the approver and a confirmation. An issued document never changes: issuing again makes a revision."
    )

    def __init__(self, desk: Desk, draft: Draft, faults: Sequence[Obstacle]) -> None:
        super().__init__(desk, tr("Review"), [])
        evaluation = draft.evaluation
        self._draft, self._faults, self._choices = draft, faults, open_choices(evaluation)
        self._signing_off = SigningOff(self, draft)
        planned = issuing.planned_documents(desk.station, evaluation)
        imprints = (replace(each, number="", companion="") for each in imprints_of(desk.station, planned, "…"))
        self._drafts = {each.kind: certificate_document(evaluation, each) for each in imprints}
        known = not any(fault.name in ("last-number", "clock") for fault in faults)
        self.blocks = [
            *_fault_blocks(faults),
            *self._doubt_blocks(planned),
            *([Heading(tr("To be issued")), Fields(document_pairs(evaluation, planned), 1)] if known else []),
            *(block for whole in self._drafts.values() for block in (Part(whole.title), *whole.blocks)),
        ]

    def _doubt_blocks(self, planned: Sequence[Issued]) -> list[Block]:
        station, evaluation = self.desk.station, self._draft.evaluation
        warnings = (self._issued_words(), departure(station, evaluation))
        blocks: list[Block] = [Paragraph(words, True) for words in warnings if words]
        of_registers = map(Paragraph, [*number_doubts(planned), *issuing.register_doubts(station, evaluation)])
        if doubts := [*report.warning_blocks(evaluation), *of_registers]:
            blocks += [Heading(tr("Doubts")), *doubts]
        if open_checks := open_checks_of(evaluation):
            blocks += [Heading(tr("Checks")), report.checks_table(open_checks)]
        if evaluation.sheets and any(check.passed is None and "-change" in check.name for check in open_checks):
            way_out = tr(
                "Import the logger's file (y on the job's screen), or type the changes that the room's recorder showed "
                "into the intake (e there)."
            )
            blocks.append(Paragraph(way_out))
        return blocks

    def _issued_words(self) -> Words:
        station, record = self.desk.station, self._draft.record
        ledger, standing = ledger_of(station.store), issuing.standing_documents(station, record)
        said: list[Words] = []
        if voided := [each.number for each in ledger.of_record(record.id) if ledger.voiding(each)]:
            said.append(tr("Voided: {numbers}.", numbers=", ".join(voided)))
        if standing:
            state = tr("Nothing has changed since; z on the home screen reprints it.")
            if other := next((each.record for each in standing if each.record != record.id), ""):
                state = tr("That was from {id}, of which a restore kept two copies.", id=other)
            elif needs_revision(station, self._draft.evaluation):
                state = tr("The record has changed since.")
            numbers = ", ".join(each.number for each in standing)
            said.append(tr("Issued as {number}. {state} Going on makes a revision.", number=numbers, state=state))
        return joined(said, " ") if said else ""

    def actions(self) -> list[Action]:
        ws = self._draft.evaluation.ws
        return [
            *(_remedies(self.desk, self._draft, self._faults) or [Action(keys.ISSUE, tr("Issue"), self._go_on)]),
            Action(keys.PRINT, tr("Print the draft"), partial(choose_language, self.desk, self._print)),
            *(Action(_CHOICES[key][0], ws.kind(key).label, partial(self._offer, key)) for key in self._choices),
        ]

    def panel(self, width: int) -> list[Line]:
        lines = [rule_line("", width, self.desk.dash)]
        for key, value in self._choices.items():
            (command, options), label = _CHOICES[key], self._draft.evaluation.ws.kind(key).label
            state = options.get(value, tr("not recorded"))
            said = tr("{label}: {state}. {key} changes that.", label=label, state=state, key=command.plain)
            lines += paragraph_lines(self.say(said), width)
        advice = tr("Read it through (PgDn). Enter goes on to issue it.")
        if self._faults:
            advice = tr("This is a draft to read. What stands in the way is at the top (Home).")
        return [*lines, *paragraph_lines(self.say(advice), width, STRONG)]

    def handle(self, key: Key) -> None:
        if key.name == "enter":
            self._go_on()
        else:
            super().handle(key)

    def resumed(self) -> None:
        if self._faults and _faults(self.desk, self._draft) != self._faults:
            _review_again(self.desk, self._draft)

    def _go_on(self) -> None:
        if self._faults:
            self.fail(self._faults[0].text)
        else:
            self._signing_off.go_on()

    def _offer(self, key: str) -> None:
        def choose(value: str) -> None:
            self._draft.enter(key, value)
            _review_again(self.desk, self._draft)

        options = _CHOICES[key][1].items()
        items = [
            Item(words, partial(choose, name), remark="*" * (name == self._choices[key])) for name, words in options
        ]
        self.desk.open(Menu(self.desk, self._draft.evaluation.ws.kind(key).label, items))

    def _print(self, language: Language) -> None:
        for kind, whole in self._drafts.items():
            stem = f"{self._draft.record.id}-draft" + (f"-{kind}" if len(self._drafts) > 1 else "")
            print_in_background(self.desk, whole, stem, language)


def _faults(desk: Desk, draft: Draft) -> list[Obstacle]:
    desk.station.store.finish_pending()
    draft.reload()
    if issuing.is_revision(desk.station, draft.record):
        settle(draft)
    elif draft.record.procedure == "job":
        store_catch_up(draft)  # the room's log may have come in since its board was drawn
    return [each for each in issuing.obstacles_at(desk.station, draft.evaluation) if not each.excusable]


def _fault_blocks(faults: Sequence[Obstacle]) -> list[Block]:
    listed = [Paragraph(joined(["-", fault.text], " ")) for fault in faults]
    return [Paragraph(tr("It cannot be issued yet:"), True), *listed] if faults else []


def _review_again(desk: Desk, draft: Draft) -> None:
    desk.close()
    open_review(desk, draft)


def _remedies(desk: Desk, draft: Draft, faults: Sequence[Obstacle]) -> list[Action]:
    def name_the_lab() -> None:
        desk.close()
        open_register(desk, "lab")

    again, texts = partial(_review_again, desk, draft), {fault.name: fault.text for fault in faults}
    redate = partial(ask_to_redate, desk, draft, texts.get("date", ""), again)
    confirm = partial(ask_about_clock, desk, again, issuing.entry_times(draft.evaluation))
    remedies = {
        "lab": Action(keys.REGISTERS, tr("The lab"), name_the_lab),
        "rules-unconfirmed": Action(keys.REGISTERS, tr("Registers"), partial(open_registers, desk)),
        "date": Action(keys.EDIT, tr("Correct the date"), redate),
        "last-number": Action(LAST_NUMBER, tr("Last number"), partial(ask_last_number, desk, again)),
        "clock": Action(CLOCK, tr("Confirm the clock"), confirm),
    }
    return list({remedies[name].command: remedies[name] for name in reversed(remedies) if name in texts}.values())


def open_review(desk: Desk, draft: Draft) -> None:
    faults = _faults(desk, draft)
    if all(fault.name in _OF_THE_STATION for fault in faults):
        desk.open(Review(desk, draft, faults))
    else:
        desk.open(Viewer(desk, tr("Review"), _fault_blocks(faults), _remedies(desk, draft, faults)))
