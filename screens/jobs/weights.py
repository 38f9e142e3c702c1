"""What can be done to one weight of a job: reject it, adjust or replace it, and say what becomes of a reject."""

from collections.abc import Callable
from functools import partial

from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.keys import DEFECTS, DISPOSALS
from masslab.calc.jobs.repairs import advice_on, may_take_back, weight_to_repair
from masslab.calc.jobs.results.verdicts import Judged
from masslab.io.station import repairing
from masslab.io.station.draft import Draft
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.kit.screen import Desk


class WeightActions:
    """`changed` is called once something is stored."""

    def __init__(self, desk: Desk, draft: Draft, weight: Judged, changed: Callable[[], object]) -> None:
        self._desk, self._draft, self._weight, self._changed = desk, draft, weight, changed
        self._result, self._member = job_result(draft.evaluation), weight.member

    def _do(self, operation: Callable[..., None], *arguments: str) -> None:
        operation(self._draft, self._member.mark, *arguments)
        self._changed()

    def _ask(self, question: Words, answer: Callable[[str], object], explanation: Words, default: Words = "") -> None:
        default = self._desk.language.say(default)
        self._desk.open(Ask(self._desk, self._member.label, question, answer, default=default, explanation=explanation))

    def open_inspection(self) -> None:
        if self._member.rejected:
            return self.open_repairs()
        items = [Item(label, partial(self._ask_defect, item)) for item, label in DEFECTS.items()]
        title = tr("Reject {weight}: what is at fault?", weight=self._member.label)
        return self._desk.open(Menu(self._desk, title, items))

    def _ask_defect(self, item: str) -> None:
        explanation = tr("The weight fails, and is not weighed. The reason is printed. Esc goes back.")
        self._ask(
            tr("What is wrong with it?"),
            lambda reason: self._do(repairing.reject, reason, item),
            explanation,
            tr("not acceptable"),
        )

    def open_repairs(self) -> None:
        member, items = self._member, []
        if not member.rejected:
            items.append(Item(tr("It has been adjusted: weigh it again"), partial(self._ask_repair, "adjusted")))
        items.append(Item(tr("A new weight replaces it"), partial(self._ask_repair, "replaced")))
        if self._weight.verdict == "fail" and not self._result.intake.judging.is_calibration:
            items += [
                Item(words, partial(self._do, repairing.dispose_of, name), remark="*" * (name == member.disposal))
                for name, words in DISPOSALS.items()
            ]
        if member.rejected:
            items.append(Item(tr("Take the rejection back"), partial(self._ask_why, repairing.take_back_rejection)))
        elif may_take_back(self._result, member):
            items.append(Item(tr("It was not adjusted after all"), partial(self._ask_why, repairing.take_back_repair)))
        self._desk.open(Menu(self._desk, member.label, items))

    def _ask_repair(self, kind: str) -> None:
        found = weight_to_repair(self._draft.evaluation, self._member.mark, kind)
        then = tr("Its result so far is kept and printed as found. It is then weighed again, as after a repair.")
        if kind == "replaced":
            then = tr("The new weight takes its mark, is judged as new, and is marked on the certificate.")
        explanation = joined(filter(None, [advice_on(self._result, found) if kind == "adjusted" else "", then]), "\n\n")
        self._ask(
            tr("What was done?"),
            lambda note: self._do(repairing.repair, kind, "" if note == "/" else note),
            explanation,
            "/",
        )

    def _ask_why(self, operation: Callable[..., None]) -> None:
        self._ask(tr("Why?"), partial(self._do, operation), tr("Both entries stay in the history."))
