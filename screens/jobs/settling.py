"""What a station must sometimes be told before it issues: its last number, and that its clock is right."""

from collections.abc import Callable, Sequence
from functools import partial

from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.registers.numbering import KIND_NAMES, Series, all_series
from masslab.io.station import clock
from masslab.io.station.certificates import numbers
from masslab.screens.jobs.remedies import ask_signature
from masslab.screens.kit.confirming import Confirmation
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.kit.keys import Command
from masslab.screens.kit.lines import GOOD
from masslab.screens.kit.screen import Desk

LAST_NUMBER, CLOCK = Command("s"), Command("t")


def _ask_for_series(desk: Desk, series: Series, then: Callable[[], object]) -> None:
    station, title = desk.station, tr("Last number")

    def store(typed: str) -> None:
        numbers.state_last_number(station, typed, series.name)
        if numbers.awaited_series(station):
            ask_last_number(desk, then)
        else:
            then()
            desk.top.tell(next_numbers_words(desk), GOOD)

    def confirm(typed: str) -> None:
        following = numbers.number_after(station, typed, series.name)
        if not following:
            return store(typed)
        said = tr("The next number will be {number}. This cannot be taken back.", number=following)
        return desk.open(Confirmation(desk, title, [(title, typed)], said, partial(store, typed)))

    known = numbers.last_known(station, series)
    explanation: list[Words] = [
        KIND_NAMES[series.name],
        tr("The last number that this station knows of is {number}.", number=known)
        if known
        else tr("This station knows of no number of the form {form}.", form=series.number(station.today()[:4], 1)),
        tr("Look in the lab's own register and among the printed documents: later ones may have been issued."),
        tr("If a revision (…-R1) was issued after the backup was made, type its number first."),
    ]
    question = tr("Which is the highest number that has been used? If there is none, type 0.")
    desk.open(Ask(desk, title, question, confirm, explanation=joined(explanation, "\n\n")))


def next_numbers_words(desk: Desk) -> Words:
    return tr("Next: {numbers}", numbers=", ".join(numbers.next_numbers(desk.station, desk.station.lab()).values()))


def ask_last_number(desk: Desk, then: Callable[[], object]) -> None:
    """For each series that waits for it, or else for the one that is chosen."""
    series = numbers.awaited_series(desk.station)[:1] or all_series(desk.station.lab())
    items = [Item(KIND_NAMES[each.name], partial(_ask_for_series, desk, each, then)) for each in series]
    if items[1:]:
        desk.open(Menu(desk, tr("Last number"), items))
    else:
        items[0].run()


def ask_about_clock(desk: Desk, then: Callable[[], object], own: Sequence[str] = ()) -> None:
    def sign(name: str, reason: str) -> None:
        clock.confirm_clock(desk.station, name, reason, own)
        then()
        desk.top.tell(tr("The clock is confirmed."), GOOD)

    if doubt := clock.clock_doubt(desk.station, own):
        advice = tr("If the clock is wrong now, press Esc and set it. Go on only if it was wrong for that entry.")
        explanation = joined([doubt, advice], "\n\n")
        ask_signature(desk, tr("Confirm the clock"), tr("What was wrong with the clock?"), explanation, sign)
    else:
        desk.top.tell(tr("The clock is not earlier than any entry, so there is nothing to confirm."))
