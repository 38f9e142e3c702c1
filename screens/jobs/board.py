"""A job's board, which shows each weight's progress and opens the next weighing."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.report import SIMULATED, history_table, time_text
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.words import MasslabError, Words, joined, tr
from masslab.calc.jobs.progress import JobResult
from masslab.calc.jobs.tasks import Task, hidden_sheets, may_weigh, partner_of
from masslab.calc.jobs.verdicts import Judged
from masslab.calc.jobs.volumes import ORIGINS
from masslab.calc.parts.judging import verdict_words
from masslab.io.station.certificates import needs_revision
from masslab.io.station.draft import Draft
from masslab.io.station.jobs import bring_up_to_date, job_result, open_task
from masslab.io.store.locks import read_only_words
from masslab.screens.jobs.intake import IntakeSheet
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import STRONG, WARNING, Line, paragraph_lines, rule_line, verdict_style
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.screen import Desk, Screen
from masslab.screens.navigation import ask_operator, open_draft
from masslab.screens.sheets import flow
from masslab.screens.sheets.advice import most_pressing
from masslab.screens.sheets.record_views import record_actions, view
from masslab.screens.sheets.sheet import Sheet

_STAY_CLOSED = tr("The other verifier's sheets stay closed until yours are done.")


class Row(NamedTuple):
    label: Words
    volumes: Sequence[Task]
    weighings: Sequence[Task]
    weight: Judged | None = None

    @property
    def tasks(self) -> list[Task]:
        return [*self.volumes, *self.weighings]


def _marks(tasks: Sequence[Task]) -> str:
    marks = "".join("[x]" if task.done else "[~]" if task.sheet else "[ ]" for task in tasks)
    return marks + (f" #{tasks[0].round}" if tasks and tasks[0].round > 1 else "")


class Board(Listing):
    help = tr(
        "One line for each weight, and for each comparison of a combination. [ ] is a sheet to do, [~] one begun "
        "and [x] one done; two boxes are two verifiers, and #2 is a repeat. Enter opens the sheet of that line, "
        "filled in; the cursor waits at the next one. A result appears only when both verifiers have finished, and "
        "until then neither can open the other's sheet."
    )
    empty = tr("The intake is not complete. Press e to go on with it.")
    align = "lllrrl"

    def __init__(self, desk: Desk, draft: Draft) -> None:
        super().__init__(desk)
        self.draft = draft
        self.rows: list[Row] = []
        self._catch_up()

    @property
    def result(self) -> JobResult:
        return job_result(self.draft)

    @property
    def taken_in(self) -> bool:
        return not (self.draft.evaluation.missing or self.result.problems)

    def _catch_up(self) -> None:
        bring_up_to_date(self.draft)
        result, self.rows = self.result, []
        weighings = [task for task in result.tasks if not task.measurement.is_volume]
        for weight in result.weights if self.taken_in else ():
            own = [] if result.intake.combined else [task for task in weighings if weight.key in task.measurement.tests]
            self.rows.append(Row(weight.weight.name, weight.volume.tasks, own, weight))
        for first in (task for task in weighings if self.taken_in and result.intake.combined and not task.turn):
            self.rows.append(
                Row(first.measurement.label, (), [t for t in weighings if t.measurement is first.measurement])
            )
        self.head = [
            tr("Weight"),
            tr("Volume"),
            tr("Weighing"),
            "K mg" if result.intake.basis == "vacuum" else "K* mg",
            "U mg",
            tr("Verdict"),
        ]
        self._closed_sheets = hidden_sheets(self.draft.evaluation.ws, result.tasks, self.desk.station.operator)
        following = self._next(result.tasks)
        self.cursor = next(
            (i for i, row in enumerate(self.rows) if any(task is following for task in row.tasks)), self.cursor
        )
        self._changed_since_issue = needs_revision(self.draft)
        holder = self.draft.holder
        self.tell(*(most_pressing(self.draft.evaluation) if holder is None else (read_only_words(holder), WARNING)))

    def resumed(self) -> None:
        if not self.draft.stored:  # the intake was left before anything was entered
            return self.desk.close()
        return self._catch_up()

    def closed(self) -> None:
        self.draft.close()

    def title(self) -> Words:
        summary = self.draft.record.summary
        return joined(
            [CATALOGUE["job"].brief, summary.subject, self.draft.evaluation.ws.shown("class"), summary.customer], "  "
        )

    def status(self) -> Words:
        return joined([SIMULATED, super().status()], "  ") if self.draft.evaluation.simulated else super().status()

    def count(self) -> int:
        return len(self.rows)

    def cells(self, position: int) -> Sequence[Words]:
        label, volumes, weighings, weight = self.rows[position]
        if weight is None:
            return [label, "", _marks(weighings), "", "", ""]
        verdict = joined([verdict_words(weight.verdict), *weight.remarks], "; ")
        return [
            label,
            _marks(volumes) or ORIGINS[weight.volume.origin],
            _marks(weighings),
            weight.correction_text(),
            weight.U_text,
            verdict,
        ]

    def _next(self, tasks: Sequence[Task]) -> Task | None:
        """The first that can be done now, preferring one that this operator may do."""
        ready = [task for task in tasks if not task.done and task.values is not None]
        mine = (task for task in ready if may_weigh(task, self.result.tasks, self.desk.station.operator))
        return next((task for task in mine if not self._hidden(task)), next(iter(ready), None))

    def _hidden(self, task: Task) -> bool:
        return task.key in self._closed_sheets

    def panel(self, width: int) -> Sequence[Line]:
        result, following, ws = self.result, self._next(self.result.tasks), self.draft.evaluation.ws
        advice: Words = ""
        if following and result.verdict is None:
            advice = tr("Next (n): {task}", task=following.label)
            if result.intake.soaked_at > time_text(self.desk.station.now()):
                early = tr("The weights should rest in the room until {time}.", time=result.intake.soaked_at)
                advice = joined([advice, early], "\n")
        elif "issued" in ws:
            advice = joined([STATUSES["issued"], ws.text("issued")], ": ")
            if self._changed_since_issue:
                advice = tr("Changed since {number} was issued. Press i to issue a revision.", number=ws.text("issued"))
        elif self.taken_in:
            advice = result.pending[0] if result.pending else tr("All is measured. Press i to review and issue.")
        top = rule_line(self.say(result.headline), width, self.desk.dash, verdict_style(result.verdict))
        return [top, *paragraph_lines(self.say(advice), width, STRONG)[:3]]

    def actions(self) -> list[Action]:
        def unless_blind(run: Callable[[], object]) -> None:
            if self._closed_sheets:
                raise MasslabError(_STAY_CLOSED)
            run()

        revealing = (keys.PRINT, keys.PRINT_IN, keys.DATA)
        shared = [
            action._replace(run=partial(unless_blind, action.run)) if action.command in revealing else action
            for action in record_actions(self.desk, self.draft)
            if action.command is not keys.HISTORY
        ]
        shared.sort(key=lambda action: (action.command is not keys.ISSUE, action.command is not keys.PRINT))
        return [
            Action(keys.NEW, tr("Next"), self._open_next),
            Action(keys.EDIT, tr("Intake"), self.open_intake),
            *shared,
            Action(keys.HISTORY, tr("History"), self._show_history),
            Action(keys.REPEAT, tr("Repeat this line"), self._repeat),
            Action(keys.OPERATOR, tr("Change operator"), lambda: ask_operator(self.desk, self._catch_up)),
        ]

    def _show_history(self) -> None:
        tasks, sheets = {task.key: task for task in self.result.tasks}, self.draft.evaluation.ws.sheets
        shown = [key for key in sheets if key not in self._closed_sheets]
        named = [(tasks[key].label if key in tasks else key, sheets[key].ws) for key in shown]
        view(self.desk, tr("History"), [history_table(self.draft.evaluation.ws, named)], "")

    def open_intake(self) -> None:
        self.desk.open(IntakeSheet(self.desk, self.draft))

    def _open_next(self) -> None:
        if following := self._next(self.result.tasks) if self.taken_in else None:
            self._open(following)
        else:
            self.tell(tr("There is no sheet left to do.") if self.taken_in else self.empty)

    def choose(self, position: int) -> None:
        tasks = self.rows[position].tasks
        following = self._next(tasks)
        mine = following is not None and may_weigh(following, self.result.tasks, self.desk.station.operator)
        items = [
            Item(task.label, partial(self._open, task), remark=", ".join(sorted(task.people)))
            for task in tasks
            if task.sheet or task is following
        ]
        if following and (mine or following is self._next(self.result.tasks)):
            self._open(following)
        elif len(items) > 1:
            self.desk.open(Menu(self.desk, self.rows[position].label, items))
        elif items:
            items[0].run()
        else:
            self.tell(
                tr("Its volumes come first.") if tasks else tr("This weight is found from the comparisons below.")
            )

    def _open(self, task: Task) -> None:
        partner, operator = partner_of(task, self.result.tasks), self.desk.station.operator
        if partner and not task.done and not may_weigh(task, self.result.tasks, operator):
            why = tr(
                "{name} did the other sheet of “{task}”. A second person must do this one.",
                name=operator,
                task=task.measurement.label,
            )
            return ask_operator(self.desk, partial(self._hand_over, task), others_than=operator, explanation=why)
        if self._hidden(task):
            return self.fail(_STAY_CLOSED)
        open_draft(self.desk, open_task(self.draft, task))
        sheet = self.desk.top
        assert isinstance(sheet, Sheet)
        if not sheet.draft.stored:
            sheet.move_to(flow.resume_key(sheet.evaluation))
        sheet.caption, sheet.dictated = task.label, {*(task.values or ())}
        sheet.then = (
            tr("Done. Enter goes on with the job."),
            partial(self._go_on, task),
        )
        return None

    def _hand_over(self, task: Task) -> None:
        self._catch_up()
        self._open(task)

    def _go_on(self, finished: Task) -> None:
        self.desk.close()
        following = self._next(self.result.tasks)
        # A change of person or a repeat is worth a look at the board first.
        if (
            following
            and following.round <= finished.round
            and may_weigh(following, self.result.tasks, self.desk.station.operator)
        ):
            self._open(following)

    def _repeat(self) -> None:
        """A new round counts instead of the last, whose sheets stay on record."""
        row = self.rows[self.cursor] if self.rows else Row("", (), ())
        firsts = [tasks[0] for tasks in (row.weighings, row.volumes) if tasks and tasks[0].sheet]
        items = [
            Item(tr("{task}, repeated", task=task.measurement.label), partial(self._open_repeat, task))
            for task in firsts
        ]
        if items:
            self.desk.open(Menu(self.desk, tr("Repeat this line"), items))
        else:
            self.tell(tr("Nothing has been measured on this line yet."))

    def _open_repeat(self, task: Task) -> None:
        fresh = replace(task, measurement=replace(task.measurement, two_people=False), round=task.round + 1, sheet=None)
        self._open(fresh)


def open_job(desk: Desk, draft: Draft) -> Screen:
    """The board; and on top of it the intake, while that is not complete."""
    board = Board(desk, draft)
    if board.taken_in:
        return board
    desk.open(board)
    return IntakeSheet(desk, draft)
