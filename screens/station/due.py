"""The list of what falls due."""

from collections.abc import Sequence

from masslab.calc.forms.words import Words, tr
from masslab.io.station.due import falling_due
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import open_record

_KINDS = {"standard-set": tr("Standard set"), "balance": tr("Balance"), "certificate": tr("Certificate")}
_KINDS["room-instrument"] = tr("Room instrument")


class DueList(Listing):
    help = tr("Standards, balances and customers' certificates by the day that they expire. Enter opens one.")
    head = (tr("Valid until"), tr("Days"), "", tr("Name"), tr("Customer"))
    align = "lr"
    wraps = True
    empty = tr("Nothing falls due. Give the standards and balances their dates in the registers.")

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.resumed()

    def resumed(self) -> None:
        self._due = falling_due(self.desk.station)

    def title(self) -> Words:
        return tr("Falling due")

    def count(self) -> int:
        return len(self._due)

    def cells(self, position: int) -> Sequence[Words]:
        due = self._due[position]
        return [
            due.on,
            str(due.days_left) if due.days_left >= 0 else tr("expired"),
            _KINDS[due.procedure],
            due.name,
            due.customer,
        ]

    def choose(self, position: int) -> None:
        open_record(self.desk, self._due[position].id)


def open_due(desk: Desk) -> None:
    desk.open(DueList(desk))
