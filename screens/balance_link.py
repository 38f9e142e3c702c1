"""Between a sheet and the balance that its record names."""

from typing import TYPE_CHECKING

from masslab.calc.document import Slot
from masslab.calc.words import Words
from masslab.screens.keys import Action

if TYPE_CHECKING:
    from masslab.screens.sheet import Sheet


class BalanceLink:
    def __init__(self, sheet: "Sheet") -> None:
        self._sheet = sheet
        self.connected = False  # the record's balance has a port, so Enter on an empty reading asks it
        self.waiting = False  # a request is under way
        self.status: Words = ""  # for the title bar

    def follow(self, slot: Slot | None) -> None:
        """The cursor is now on this box; None while the sheet takes no reading."""

    def request(self, slot: Slot) -> None:
        """Ask for one stable reading. It comes back through `Sheet.take`, or the cause through `Sheet.fail`."""

    def cancel(self) -> None:
        """Give up the request."""

    def actions(self) -> list[Action]:
        return []

    def close(self) -> None:
        """Free the port."""
