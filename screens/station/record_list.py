"""A searchable list of stored records, served by the cache."""

import time
from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import partial

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.words import Phrase, Words, tr
from masslab.io.documents.language import Language
from masslab.io.store.index import Row, Term
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import Line, rule_line
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import open_record

_SLOW_S = 0.4
_AHEAD = 200  # rows fetched beyond the cursor


def _term(word: str) -> Term:
    def holds(name: Phrase) -> bool:
        return not word.isdigit() and any(word in Language(code).say(name).casefold() for code in ("en", "zh"))

    procedures = [name for name, listed in CATALOGUE.items() if holds(listed.title)]
    return Term(word, procedures, [name for name, words in STATUSES.items() if holds(words)])


class RecordList(Listing):
    def __init__(self, desk: Desk, shelf: str, procedure: str = "") -> None:
        super().__init__(desk)
        self._shelf, self._procedure = shelf, procedure
        self._searching, self._search, self._limit = False, "", _AHEAD
        self._just_retired: set[str] = set()  # stays in view, so that a slip of the finger can be undone
        self.rows = self._fetch("", self._limit)
        self._listed = ("", self._limit)
        self._closed = self._reading_archive = False
        self._catch_up()

    def terms(self) -> Mapping[str, str] | None:
        """A certificate is shown in the words that it was issued in."""
        if self._shelf == "registers":
            return self.desk.usual_terms
        return {} if self._shelf == "certificates" else None

    def _fetch(self, search: str, limit: int) -> list[Row]:
        terms = [_term(word) for word in search.casefold().split()[:20]]
        rows = self.desk.station.store.index.rows(self._shelf, procedure=self._procedure, terms=terms, limit=limit)
        return [row for row in rows if search or row.status != "retired" or row.id in self._just_retired]

    def _catch_up(self) -> None:
        """Files may have come from a backup or a killed terminal; finding them never holds up the screen."""
        index, shown_at = self.desk.station.store.index, time.monotonic()

        def between_batches() -> bool:
            nonlocal shown_at
            if time.monotonic() - shown_at > _SLOW_S:
                shown_at = time.monotonic()
                self.desk.post(partial(show, tr("Reading the archive; older records are still to come.")))
            return self._closed

        def show(message: Words = "") -> None:
            self._list_now()
            if message or self._reading_archive:
                self._reading_archive = bool(message)
                self.tell(message)

        self.desk.background(
            lambda: index.refresh([self._shelf], between_batches),
            lambda changed: show() if changed or self._reading_archive else None,
        )

    def _list_now(self) -> None:
        self._listed = (self._search, self._limit)
        self.rows = self._fetch(*self._listed)
        self.listed()

    def listed(self) -> None:
        """The rows have been fetched again."""

    def _list_soon(self) -> None:
        wanted = (self._search, self._limit)

        def show(rows: list[Row] | None) -> None:
            if rows is not None and wanted == (self._search, self._limit):
                self.rows, self._listed = rows, wanted
                self.listed()

        self.desk.background(lambda: self._fetch(*wanted) if wanted[0] == self._search else None, show)

    def resumed(self) -> None:
        current = self.rows[self.cursor].id if self.cursor < len(self.rows) else ""
        newest = self.rows[:1]
        self._list_now()
        ids = [row.id for row in self.rows]
        self.cursor = ids.index(current) if current in ids and self.rows[:1] == newest else 0

    def closed(self) -> None:
        self._closed = True

    def count(self) -> int:
        return len(self.rows)

    @property
    def current(self) -> Row:
        return self.rows[min(self.cursor, len(self.rows) - 1)]

    def choose(self, position: int) -> None:
        open_record(self.desk, self.rows[position].id)

    def actions(self) -> list[Action]:
        return [Action(keys.SEARCH, tr("Search"), self._start_search)]

    def _retire(self) -> None:
        """Nothing is ever deleted: a record that is set aside is found only by a search, and offered nowhere."""
        row = self.current
        with closing(self.desk.station.open(row.id)) as draft:
            draft.enter("retired", "" if row.status == "retired" else "true")
        self._just_retired.add(row.id)
        self.resumed()
        self.tell("" if row.status == "retired" else tr("Set aside; a search still finds it. Delete brings it back."))

    def _start_search(self) -> None:
        self._searching, self.prompt.text = True, self._search

    @property
    def wants_words(self) -> bool:
        return self._searching

    @property
    def filtered(self) -> bool:
        return self._searching or bool(self._search)

    def handle(self, key: Key) -> None:
        if key.name == "escape" and self.filtered:
            self._searching, self._search, self.prompt.text, self.cursor = False, "", "", 0
            self._list_now()
        elif self._searching and self.prompt.edit(key):
            self._search, self.cursor, self._limit = self.prompt.text, 0, _AHEAD
            self._list_soon()
        else:
            if self._listed[0] != self._search:  # Enter must act on what was asked for
                self._list_now()
            if key.name == "enter":
                self._searching, self.prompt.text = False, ""
            elif key.name == "delete" and self.rows and self._shelf != "certificates":
                self._retire()
            super().handle(key)
            if self.cursor + _AHEAD // 2 > self._limit:
                self._limit += max(_AHEAD, self._limit // 2)
                self._list_now()

    def body(self, width: int, height: int) -> Sequence[Line]:
        if self.filtered and not self.rows:
            return [[], rule_line(self.say(tr("Nothing matches. Esc shows everything again.")), width, " ")]
        return super().body(width, height)

    def panel(self, width: int) -> Sequence[Line]:
        if not self.filtered:
            return []
        hint = tr("Search by name, number, method or date (2026-03)")
        line = self.prompt.line(self.say(self._search), width)
        return [rule_line(self.say(hint), width, self.desk.dash), line if self._searching else line[:2]]
