"""Between a sheet and the room's connected instruments. No reading ever waits for them."""

from collections.abc import Collection, Mapping
from contextlib import closing
from functools import partial

from masslab.calc.forms.document import Slot
from masslab.calc.forms.fields import hours_between
from masslab.calc.forms.words import MasslabError, Words, joined, tr
from masslab.calc.parts.read.instruments import ROLES, is_connected
from masslab.io.station.draft import Draft
from masslab.io.station.room.taking import (
    END,
    FRESH_H,
    START,
    Look,
    Wanted,
    is_under_way,
    port_values,
    quantity_of,
    store_looks,
    wanted_by,
)
from masslab.screens.balances.link import BalanceLink, LinkedSheet
from masslab.screens.kit.lines import WARNING


class RoomLink:
    def __init__(self, sheet: LinkedSheet, balance: BalanceLink) -> None:
        self._sheet, self._balance, self._station = sheet, balance, sheet.desk.station
        self._asked: set[str] = set()  # the keys whose values are on their way
        self._early: list[tuple[Wanted, Look]] = []  # of a sheet that is open, and not yet begun
        self._troubles: dict[str, Words] = {}  # by instrument
        self._closed = False

    @property
    def trouble(self) -> Words:
        return joined(self._troubles.values(), "\n") if self._troubles else ""

    def serves(self, slot: Slot | None) -> bool:
        return slot is not None and is_connected(self._sheet.evaluation.ws, quantity_of(slot.key))

    def awaits(self, slot: Slot | None) -> bool:
        return slot is not None and slot.key in self._asked and not slot.value

    def opened(self) -> None:
        """Looking now tells of trouble before the weighing, and has the values ready for its first reading."""
        evaluation = self._sheet.evaluation
        if self._sheet.draft.holder is None and not evaluation.complete and is_under_way(self._station, evaluation.ws):
            self._ask(START)

    def reading_taken(self) -> None:
        evaluation, now = self._sheet.evaluation, self._station.now()
        if not any(is_connected(evaluation.ws, quantity) for quantity in ROLES):
            return
        early, self._early = [each for each in self._early if hours_between(each[1].at, now) <= FRESH_H], []
        store_looks(self._sheet.draft, early)
        evaluation = self._sheet.evaluation
        is_last = not any(slot.is_reading for slot in evaluation.missing)
        if len(evaluation.ws.first_readings) == 1 or is_last:
            self._ask(START)
        if is_last:
            self._ask(END)

    def request(self, slot: Slot) -> None:
        """For that box, and the empty ones beside it."""
        if not is_under_way(self._station, self._sheet.evaluation.ws):
            raise MasslabError(tr("The readings are over half an hour old: type the room as it was then."))
        place = int(slot.key[-1])
        self._ask(place, [slot.key] if slot.value else ())

    def _ask(self, place: int, again: Collection[str] = ()) -> None:
        for wanted in wanted_by(self._sheet.evaluation, place, again):
            if self._asked.isdisjoint(wanted.keys.values()):
                self._asked.update(wanted.keys.values())
                self._start(wanted, again)

    def _start(self, wanted: Wanted, again: Collection[str]) -> None:
        def look(values: Mapping[str, str]) -> Look:
            from masslab.io.instruments.room.looking import look_at  # most labs have no such instrument

            return look_at(self._station, values)

        def failed(error: MasslabError) -> None:
            self._arrived(wanted, again, Look(self._station.now(), trouble=error.message))

        try:
            values = port_values(self._station, wanted, self._balance.values.get("port.name", ""))
        except MasslabError as error:
            self._sheet.desk.post(partial(failed, error))
        else:
            self._sheet.desk.background(partial(look, values), partial(self._arrived, wanted, again), failed)

    def _arrived(self, wanted: Wanted, again: Collection[str], look: Look) -> None:
        self._asked.difference_update(wanted.keys.values())
        sheet, missed = self._sheet, wanted.missed(look)
        if self._closed:
            return self._store_late(wanted, look, missed)
        self._troubles.pop(wanted.ref, None)
        if missed:
            self._troubles[wanted.ref] = joined([missed, self._way_out(wanted, look)], " ")
            sheet.desk.ringing = True
        if again or sheet.evaluation.ws.first_readings or self.serves(sheet.slot):
            store_looks(sheet.draft, [(wanted, look)], again)
        else:
            self._early.append((wanted, look))
        return sheet.room_arrived()

    def _way_out(self, wanted: Wanted, look: Look) -> Words:
        ws, key = self._sheet.evaluation.ws, next(key for x, key in wanted.keys.items() if x not in look.values)
        if key in ws:
            return tr(
                "The value of {time} stands; the arrow keys reach it, to type a new one.", time=ws.time_of(key)[11:16]
            )
        if key.endswith(f".{END}"):
            return tr("The arrow keys reach the end values, to type them.")
        return tr("Read it yourself, and type its values when they are asked for.")

    def _store_late(self, wanted: Wanted, look: Look, missed: Words) -> None:
        """The technician has gone on to the next sheet, and need not have waited."""
        desk, draft = self._sheet.desk, self._sheet.draft
        if not self._sheet.evaluation.ws.first_readings:
            return
        if (
            "job" not in draft.record.values
            or "issued" not in self._station.remembered_record(draft.record.values["job"]).values
        ):
            with closing(Draft(self._station, draft.record)) as late:
                if late.holder is None:
                    store_looks(late, [(wanted, look)])
            if not isinstance(desk.top, LinkedSheet) and desk.top.open_worksheet:
                desk.top.resumed()
        if missed and not desk.top.message[1]:
            desk.top.tell(joined([missed, tr("The last sheet has no end value of it.")], " "), WARNING)

    def close(self) -> None:
        self._closed = True
