"""One rule set, as all the screens that show it share it."""

from collections.abc import Callable
from functools import cached_property

from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.rules.keeping import KeptRules
from masslab.calc.rules.rulebook import Rules
from masslab.calc.rules.values import Values
from masslab.io.station import rules as operations
from masslab.screens.kit.lines import GOOD
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import ask_operator


class OpenSet:
    def __init__(self, desk: Desk, name: str) -> None:
        self.desk, self.name = desk, name
        self.kept = operations.rules_named(desk.station, name)
        self.changes_elsewhere = 0  # a confirmation that is under way has not seen them

    @property
    def rules(self) -> Rules:
        return self.kept.rules

    @cached_property
    def _unissued(self) -> int:
        return operations.unissued_jobs(self.desk.station, self.name)

    def refresh(self) -> None:
        """While the file cannot be read, the last values stay in view, and saving says why it cannot."""
        rulebooks = self.desk.station.rulebooks
        kept: KeptRules = rulebooks.kept(self.name) if self.name in rulebooks else self.kept
        if kept.rules is not self.rules:
            self.changes_elsewhere += kept.digest != self.kept.digest
            self.kept = kept

    def effect(self) -> Words:
        """Of any change."""
        jobs = tr("Unissued jobs that a change affects: {count}. What is issued stays as it is.", count=self._unissued)
        if not self.rules.confirmation:
            return jobs
        return joined([jobs, tr("A change ends the confirmation: nothing is issued until it is given again.")], "\n")

    def before_change(self, then: Callable[[], object]) -> None:
        operations.refuse_if_read_only(self.name)
        named(self.desk, then)

    def change(self, changes: Values) -> None:
        try:
            before = self.kept.digest
            self.kept = operations.change_rules(self.desk.station, self.name, changes, seen=before)
        finally:
            self.refresh()
        self.desk.top.resumed()
        self.desk.top.tell(tr("Nothing has changed.") if self.kept.digest == before else tr("Saved."), GOOD)


def named(desk: Desk, then: Callable[[], object]) -> None:
    """The history says who did what."""
    if desk.station.operator:
        then()
    else:
        ask_operator(desk, then, explanation=tr("Your name goes into the history of the rules."))
