"""The ways out of what blocks a job: the register entry to put right, a reopening, a corrected date."""

from collections.abc import Callable, Sequence
from functools import partial

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.report import unmet_words
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.equipment.shortfalls import Shortfall
from masslab.calc.jobs.plan.stops import Stop
from masslab.io.station.certificates import signing
from masslab.io.station.draft import Draft
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import open_record, open_register, open_registers


def place_words(shortfall: Shortfall) -> Words:
    return shortfall.entry or (CATALOGUE[shortfall.register].title if shortfall.register else tr("Intake"))


def open_remedies(desk: Desk, shortfalls: Sequence[Shortfall], open_intake: Callable[[], object]) -> None:
    """Straight to the entry, where there is only one."""
    places = {(each.register, each.entry): each for each in reversed(shortfalls)}
    items = [
        Item(place_words(each), partial(_open_entry, desk, each) if each.register else open_intake, remark=each.text)
        for each in reversed(places.values())
    ]
    if len(items) > 1:
        desk.open(Menu(desk, tr("Registers"), items))
    elif items:
        items[0].run()
    else:
        open_registers(desk)


def _open_entry(desk: Desk, shortfall: Shortfall) -> None:
    for entry in desk.station.register(shortfall.register):
        if entry.record and shortfall.entry and entry.text("name") == shortfall.entry:
            return open_record(desk, entry.record.id)
    return open_register(desk, shortfall.register)


def ask_signature(
    desk: Desk,
    title: Words,
    why: Words,
    explanation: Words,
    sign: Callable[[str, str], object],
    others_than: Sequence[str] = (),
) -> None:
    """`sign` takes the name and the reason."""
    people = [name for name in desk.station.names("person") if name not in others_than]

    def ask_name(reason: str) -> None:
        question = tr("Who answers for it? Type the name or its number.")
        desk.open(Ask(desk, title, question, lambda name: sign(name, reason), options=people, explanation=explanation))

    desk.open(Ask(desk, title, why, ask_name, explanation=explanation))


def ask_to_reopen(desk: Desk, draft: Draft, stop: Stop) -> None:
    def sign(name: str, reason: str) -> None:
        signing.reopen(draft, stop.marks[0], name, reason)
        desk.top.resumed()

    hint = tr(
        "A new s or another balance goes into the register or the intake first: the next sheet takes it from there."
    )
    explanation = joined([unmet_words(stop.check), hint], "\n\n")
    ask_signature(
        desk, tr("Reopen"), tr("What was the cause, or what has been changed?"), explanation, sign, stop.people
    )


def ask_to_redate(desk: Desk, draft: Draft, explanation: Words, then: Callable[[], object]) -> None:
    title = tr("Correct the date")

    def take_day(day: str) -> None:
        def sign(name: str, reason: str) -> None:
            signing.redate(draft, day, name, reason)
            then()

        signing.checked_day(draft, day)
        ask_signature(desk, title, tr("What was wrong with the clock?"), explanation, sign)

    question = tr("On which day were those readings taken?")
    desk.open(Ask(desk, title, question, take_day, default=desk.station.today(), explanation=explanation))
