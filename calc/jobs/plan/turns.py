"""Who may weigh which sheet, and who may see it (JJG 99-1990, 25 and 27)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.fields import is_among
from masslab.calc.jobs.plan.history import measurement_of
from masslab.calc.jobs.plan.tasks import Task, partners_of


@dataclass(frozen=True)
class Turns:
    """A job's plan as one operator finds it."""

    tasks: Sequence[Task]
    sheets: Mapping[str, Evaluation]
    operator: str

    def may_weigh(self, task: Task) -> bool:
        """The two sheets of a measurement are by different people."""
        partner = self._partners.get(task.key) if task.measurement.two_people else None
        return partner is None or not partner.was_weighed_by(self.operator)

    @cached_property
    def _partners(self) -> dict[str, Task]:
        return partners_of(self.tasks)

    @cached_property
    def hidden(self) -> set[str]:
        """One verifier's sheet is theirs alone until the other's is done, also if a repeat has set it aside."""
        unfinished = {task.measurement.key for task in self.tasks if task.measurement.two_people and not task.done}
        return {key for key in self.sheets if measurement_of(key) in unfinished and self._is_anothers(key)}

    def _is_anothers(self, key: str) -> bool:
        partner = self.sheets.get(key[:-1] + ("b" if key.endswith("a") else "a"))
        if partner and partner.complete:
            return False
        readers = self.sheets[key].ws.readers
        return bool(readers) and not is_among(self.operator, readers)

    def is_mine(self, task: Task) -> bool:
        return self.may_weigh(task) and task.key not in self.hidden

    def due(self, among: Sequence[Task] | None = None) -> list[Task]:
        """The sheets that can be weighed now, with those that this operator may do first."""
        ready = [task for task in (self.tasks if among is None else among) if not task.done and task.values is not None]
        return sorted(ready, key=lambda task: not self.is_mine(task))
