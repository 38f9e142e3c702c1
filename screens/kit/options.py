"""Options under the numbers that choose them, a page at a time."""

from collections.abc import Callable, Sequence

from masslab.calc.forms.words import Words, tr
from masslab.io.documents.wrapping import wrapped
from masslab.screens.kit.keys import Key
from masslab.screens.kit.lines import LABEL, Line, Span, fitted, flowed


class OptionPages:
    def __init__(self, say: Callable[[Words], str]) -> None:
        self._say, self._page, self._pages = say, 0, 1

    def turned_by(self, key: Key) -> bool:
        """False for another key, and where all the options are in view."""
        if key.name not in ("pageup", "pagedown") or self._pages == 1:
            return False
        self._page = (self._page + (1 if key.name == "pagedown" else -1)) % self._pages
        return True

    def lines(self, labels: Sequence[tuple[int, str]], width: int, most: int = 6) -> list[Line]:
        items: list[Line] = []
        for position, label in labels:
            number = f"{position + 1} "
            first, *rest = wrapped(label, width - len(number))
            if rest:  # padded, so that no other option comes to stand beside it
                items.append([Span(number, LABEL), Span(fitted(first, width - len(number)))])
                items += [[Span(fitted(" " * len(number) + line, width))] for line in rest]
            else:
                items.append([Span(number, LABEL), Span(first)])
        lines = flowed(items, width)
        self._pages = 1 if len(lines) <= most else -(-len(lines) // (most - 1))
        self._page %= self._pages
        if self._pages == 1:
            return lines
        more = tr("PgDn: more options (page {page} of {pages})", page=self._page + 1, pages=self._pages)
        first_line = self._page * (most - 1)
        return [*lines[first_line : first_line + most - 1], [Span(self._say(more), LABEL)]]
