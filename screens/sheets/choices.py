"""What a box offers: its fixed options, or entries from a register."""

from collections.abc import Callable, Sequence

from masslab.calc.forms.document import Slot
from masslab.calc.forms.fields import MassUnit, Number, fold
from masslab.calc.forms.words import InputError, Words
from masslab.calc.registers.entry import Offer
from masslab.io.station.offers import offer_named
from masslab.screens.kit.lines import Line
from masslab.screens.kit.options import OptionPages
from masslab.screens.kit.screen import Prompt


class Choices:
    def __init__(self, slot: Slot | None, offers: Sequence[Offer], say: Callable[[Words], str]) -> None:
        self._options, self.offers, self._say = slot.options if slot else {}, offers, say
        self._slot, self.pages = slot, OptionPages(say)

    @property
    def suggested(self) -> Offer | None:
        return next((offer for offer in self.offers if offer.suggested and not offer.warning), None)

    def _matching(self, typed: str) -> list[int]:
        """Typing letters narrows a register's entries, which keep their numbers."""
        wanted = "" if fold(typed).isdigit() else fold(typed)
        return [place for place, offer in enumerate(self.offers) if wanted in fold(self._say(offer.label))]

    def chosen(self, prompt: Prompt, *, completing: bool) -> Offer | str | None:
        """The entry or the option's name that was typed, by its number or its label."""
        typed = prompt.text.strip()
        if not self.offers:
            names, place = list(self._options), prompt.number_in(len(self._options))
            by_label = (name for name in names if fold(self._say(self._options[name])) == fold(typed))
            return next(by_label, None) if place is None else names[place]
        if (place := prompt.number_in(len(self.offers))) is not None:
            return self.offers[place]
        if not completing:
            return offer_named(self.offers, self._slot, typed, self._say) if self._slot else None
        alike = self._matching(typed)
        return self.offers[alike[0]] if len(alike) == 1 else None

    def allows(self, typed: str) -> bool:
        """Whether it is a spelling of one of the options, where there are any. A unit need not be a listed one."""
        if not self._slot or not self._options or isinstance(self._slot.kind, MassUnit | Number):
            return True
        try:
            return fold(self._slot.kind.clean(typed)) in map(fold, self._options)
        except InputError:
            return False

    def lines(self, typed: str, width: int) -> list[Line]:
        def label(offer: Offer) -> str:
            return self._say(offer.label) + (f" (! {self._say(offer.warning)})" if offer.warning else "")

        if self.offers:
            return self.pages.lines([(place, label(self.offers[place])) for place in self._matching(typed)], width)
        return self.pages.lines(list(enumerate(map(self._say, self._options.values()))), width)
