"""A job's board, which shows each weight's progress and opens the next weighing."""

from collections.abc import Callable, Sequence
from functools import partial

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.report import SIMULATED, history_table
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.documents.series import plan_blocks, series_blocks
from masslab.calc.jobs.equipment.forecast import found_shortfalls
from masslab.calc.jobs.equipment.shortfalls import Shortfall
from masslab.calc.jobs.plan.history import said_on
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.repairs import advice_on, weight_marked
from masslab.calc.jobs.results.parting import tally_words
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.parts.working.outcome import star_of
from masslab.io.station.at_hand import next_at_hand
from masslab.io.station.certificates.frozen import needs_revision
from masslab.io.station.certificates.reading import departure
from masslab.io.station.control.in_jobs import control_obstacles, due_checks
from masslab.io.station.draft import Draft
from masslab.io.station.jobs import Job, SecondPersonError
from masslab.io.store.locks import read_only_words
from masslab.screens.jobs.intake import IntakeSheet
from masslab.screens.jobs.remedies import ask_to_reopen, open_remedies, place_words
from masslab.screens.jobs.rows import Row, rows_of
from masslab.screens.jobs.weights import WeightActions
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import STRONG, WARNING, Line, paragraph_lines, rule_line, verdict_style
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.screen import Desk, Screen
from masslab.screens.navigation import ask_operator, open_control, open_draft, open_room_of, weigh_check
from masslab.screens.sheets import flow
from masslab.screens.sheets.advice import most_pressing
from masslab.screens.sheets.record_views import record_actions, view
from masslab.screens.sheets.sheet import Sheet

_HELP = tr(
    "One line for each weight, and for each comparison of a combination. [ ] is a sheet to do, [~] one begun "
    "and [x] one done; two boxes are two verifiers, and #2 is a repeat. Enter opens the sheet of that line, "
    "filled in; the cursor waits at the next one. A result appears only when both verifiers have finished, and "
    "until then neither can open the other's sheet. Before that, ~ marks the U that the weight is expected to get. "
    "Where something is missing or too poor for a verdict, r opens that entry of the registers."
)
_OF_ONE_WEIGHT = tr("j rejects the weight of that line on inspection, and a records that it was adjusted or replaced.")


class Board(Listing):
    help = joined([_HELP, _OF_ONE_WEIGHT], "\n\n")
    empty = tr("The intake is not complete. Press e to go on with it.")
    align = "lllrrl"

    def __init__(self, desk: Desk, draft: Draft) -> None:
        super().__init__(desk)
        self.draft = draft
        self.rows: list[Row] = []
        self._had_work = False
        self._passed_by = False  # on the way from one sheet to the next, where nothing of it is seen
        self._catch_up()

    @property
    def result(self) -> JobResult:
        return self.job.result

    def _catch_up(self) -> None:
        self.job = self.desk.station.whole_job(self.draft)
        self.rows = rows_of(self.result) if self.job.taken_in else []
        correction = f"K{star_of(self.result.intake.basis)} mg"
        self.head = [tr("Weight"), tr("Volume"), tr("Weighing"), correction, "U mg", tr("Verdict")]
        following = self._next()
        waiting = (i for i, row in enumerate(self.rows) if any(task is following for task in row.tasks))
        if self._had_work and not following and self.result.intake.combined:
            self.cursor = 0  # the results stand above the comparisons
        self.cursor = next(waiting, self.cursor if following or self.cursor else self._first_to_adjust())
        self._had_work = following is not None
        self._changed_since_issue = needs_revision(self.desk.station, self.draft.evaluation)
        self._departure = departure(self.desk.station, self.draft.evaluation)
        at_work = not self.job.stands_as_issued
        self._holds = control_obstacles(self.desk.station, self.draft.evaluation) if at_work else []
        holder = self.draft.holder
        self.tell(*(most_pressing(self.draft.evaluation) if holder is None else (read_only_words(holder), WARNING)))

    def _first_to_adjust(self) -> int:
        return next((i for i, row in enumerate(self.rows) if row.weight and advice_on(self.result, row.weight)), 0)

    def _changed_weight(self) -> None:
        """The cursor stays, for the next weight to inspect or for this one's new sheet."""
        place = self.cursor
        self._catch_up()
        self.cursor = place

    @property
    def _weight(self) -> Judged | None:
        return self.rows[min(self.cursor, len(self.rows) - 1)].weight if self.rows else None

    def resumed(self) -> None:
        if not self.draft.stored:  # the intake was left before anything was entered
            return self.desk.close()
        return None if self._passed_by else self._catch_up()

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
        return self.rows[position].cells(self.job.forecast)

    def _next(self, among: Sequence[Task] | None = None) -> Task | None:
        return next(iter(self.job.due(among)), None)

    def panel(self, width: int) -> Sequence[Line]:
        result, following, ws = self.result, self._next(), self.draft.evaluation.ws
        advice: Words = ""
        if following and result.verdict is None:
            advice = tr("Next (n): {task}", task=following.label)
            if until := self.job.rests_until(following):
                advice = joined([advice, tr("The weights should rest in the room until {time}.", time=until)], "\n")
            if result.why_again:
                advice = joined([advice, result.why_again], "\n")
            if following.instead_of:
                advice = joined([advice, tr("Enter on its line can also correct a reading.")], "\n")
        elif "issued" in ws:
            advice = joined([STATUSES["issued"], ws.text("issued")], ": ")
            if self._changed_since_issue:
                advice = tr("Changed since {number} was issued. Press i to issue a revision.", number=ws.text("issued"))
        elif self.rows:
            ready = "" if self._holds else tr("All is measured. Press i to review and issue.")
            advice = result.pending[0] if result.pending else ready
        advice = joined([advice, self._departure], "\n") if self._departure else advice
        headline = self.draft.evaluation.headline
        if result.intake.is_batch and self.rows:
            done = tr(
                "{done} of {total} sheets done", done=sum(task.done for task in result.tasks), total=len(result.tasks)
            )
            headline = joined([done, tally_words(result.weights)], "  ")
        top = rule_line(self.say(headline), width, self.desk.dash, verdict_style(result.verdict))
        lines = [top]
        if advice or not self._holds:
            lines += paragraph_lines(self.say(advice), width, STRONG)
        for hold in self._holds[:1]:
            way = {"check-held": tr("v opens the charts."), "check-repeat": tr("Press n.")}.get(hold.name, "")
            lines += paragraph_lines(self.say(joined([hold.text, way], " ")), width, WARNING)
        if self._weight and (how := advice_on(result, self._weight)):
            lines += paragraph_lines(self.say(joined([how, tr("Then press a.")], " ")), width, WARNING)
        if result.intake.decades and self.job.forecast.weights and not result.comparisons_begun:
            plan = tr(
                "{count} comparisons by designs; clause 24 would take {other}. f shows the designs, and the U of both.",
                count=self.job.forecast.comparisons,
                other=self.job.by_clause_24.comparisons or "—",
            )
            lines += paragraph_lines(self.say(plan), width, STRONG)
        if result.stops:
            lines += paragraph_lines(self.say(tr("Press g to reopen it.")), width, WARNING)
        elif shortfalls := self._shortfalls():
            told = "" if advice == result.withheld else shortfalls[0].text
            way = tr("r opens: {place}", place=joined(dict.fromkeys(map(place_words, shortfalls)), ", "))
            way = (
                way
                if told
                else tr("{state}. {advice}", state=way, advice=tr("With other equipment, x weighs a line again."))
            )
            lines += [
                *paragraph_lines(self.say(told), width, WARNING)[: None if told else 0],
                *paragraph_lines(self.say(way), width, WARNING),
            ]
        return lines

    def _show_designs(self) -> None:
        job = self.job
        blocks = [*series_blocks(self.result), *plan_blocks(self.result, job.forecast, job.by_clause_24)]
        view(self.desk, tr("The designs"), blocks, "")

    def _shortfalls(self) -> list[Shortfall]:
        return [*found_shortfalls(self.result), *self.job.forecast.shortfalls]

    def actions(self) -> list[Action]:
        def unless_blind(run: Callable[[], object]) -> None:
            self.job.refuse_if_hidden()
            run()

        revealing = (keys.PRINT, keys.PRINT_IN, keys.DATA)
        shared = [
            action._replace(run=partial(unless_blind, action.run)) if action.command in revealing else action
            for action in record_actions(self.desk, self.draft)
            if action.command is not keys.HISTORY
        ]
        shared.sort(key=lambda action: (action.command is not keys.ISSUE, action.command is not keys.PRINT))
        stops = self.result.stops[:1]
        return [
            *(Action(keys.AGAIN, tr("Reopen"), partial(ask_to_reopen, self.desk, self.draft, stop)) for stop in stops),
            Action(keys.NEW, tr("Next"), self._open_next),
            *[Action(keys.DUE, tr("The designs"), self._show_designs)] * bool(self.result.intake.decades),
            *shared[:2],
            Action(keys.ADJUST, tr("Adjust"), lambda: self._for_weight().open_repairs()),
            Action(keys.REJECT, tr("Reject"), lambda: self._for_weight().open_inspection()),
            Action(keys.EDIT, tr("Intake"), self.open_intake),
            *shared[2:],
            Action(keys.SEARCH, tr("Go to a weight"), self._ask_mark),
            Action(keys.HISTORY, tr("History"), self._show_history),
            Action(keys.PLOT, tr("The room"), lambda: open_room_of(self.desk, self.draft.evaluation)),
            Action(keys.VERIFY, tr("Control charts"), partial(open_control, self.desk)),
            Action(keys.REPEAT, tr("Repeat this line"), self._repeat),
            Action(
                keys.REGISTERS, tr("Registers"), lambda: open_remedies(self.desk, self._shortfalls(), self.open_intake)
            ),
            Action(keys.OPERATOR, tr("Change operator"), lambda: ask_operator(self.desk, self._catch_up)),
        ]

    def _for_weight(self) -> WeightActions:
        if self._weight is None:
            raise InputError(tr("Move to the line of a weight first."))
        return WeightActions(self.desk, self.draft, self._weight, self._changed_weight)

    def _ask_mark(self) -> None:
        self.desk.open(Ask(self.desk, tr("Go to a weight"), tr("Its number or mark"), self._go_to))

    def _go_to(self, mark: str) -> None:
        wanted = weight_marked(self.result, mark)
        self.cursor = next((i for i, row in enumerate(self.rows) if row.weight is wanted), self.cursor)

    def _sheet_actions(self, sheet: Sheet) -> list[Action]:
        def adjust(mark: str) -> None:
            self.desk.close()
            self._go_to(mark)
            self._for_weight().open_repairs()

        failed = [mark for mark, said in said_on(sheet.evaluation).items() if said.verdict == "fail"]
        return [Action(keys.ADJUST, tr("Adjust"), partial(adjust, mark)) for mark in failed[:1]]

    def _show_history(self) -> None:
        tasks, sheets = {task.key: task for task in self.result.tasks}, self.draft.evaluation.sheets
        shown = [key for key in sheets if key not in self.job.turns.hidden]
        named = [(tasks[key].label if key in tasks else key, sheets[key].ws) for key in shown]
        view(self.desk, tr("History"), [history_table(self.draft.evaluation.ws, named)], "")

    def open_intake(self) -> None:
        self.desk.open(IntakeSheet(self.desk, self.draft))

    def _open_next(self) -> None:
        checks = due_checks(self.desk.station, self.draft.evaluation) if self._holds else []
        if checks:
            weigh_check(self.desk, checks[0].id, self.job.id, self._close_job)
        elif following := self._next():
            self._open(following)
        elif self.result.stops:
            self.tell(tr("Press g to reopen it."), WARNING)
        else:
            self.tell(tr("There is no sheet left to do.") if self.job.taken_in else self.empty)

    def _close_job(self) -> None:
        """With each check standard that is to follow its weighings."""
        if self.desk.top is self and any(hold.name == "check-due" for hold in self._holds):
            self._open_next()

    def choose(self, position: int) -> None:
        tasks = self.rows[position].tasks
        following = self._next(tasks)
        mine = following is not None and self.job.turns.may_weigh(following)
        items = [
            Item(task.label, partial(self._open, task), remark=", ".join(sorted(task.people)))
            for task in tasks
            if task.sheet or task is following
        ]
        if following and following.instead_of:
            correct = tr("Correct a reading of {task}", task=following.instead_of.label)
            items.append(Item(correct, partial(self._open, following.instead_of)))
            self.desk.open(Menu(self.desk, self.rows[position].label, items))
        elif following and (mine or following is self._next()):
            self._open(following)
        elif len(items) > 1:
            self.desk.open(Menu(self.desk, self.rows[position].label, items))
        elif items:
            items[0].run()
        elif self.result.stops:
            self.tell(tr("Press g to reopen it."), WARNING)
        elif self._weight and self._weight.member.rejected:
            self._for_weight().open_repairs()
        else:
            self.tell(
                tr("Its volumes come first.") if tasks else tr("This weight is found from the comparisons below.")
            )

    def _open(self, task: Task, part: Job | None = None) -> None:
        job = part or self.job
        try:
            job.pick_again(task)
            draft = job.open(task)
        except SecondPersonError as refusal:
            then, operator = partial(self._hand_over, task), self.desk.station.operator
            ask_operator(self.desk, then, others_than=operator, explanation=refusal.message)
            return
        open_draft(self.desk, draft)
        sheet = self.desk.top
        assert isinstance(sheet, Sheet)
        if not draft.stored:
            sheet.move_to(flow.resume_key(sheet.evaluation))
        sheet.caption, sheet.job_actions = task.label, partial(self._sheet_actions, sheet)
        sheet.then = (tr("Done. Enter goes on with the job."), partial(self._go_on, task))

    def _hand_over(self, task: Task) -> None:
        self._catch_up()
        self._open(task)

    def _go_on(self, finished: Task) -> None:
        part = next_at_hand(self.desk.station, self.job.id)
        self._passed_by = part is not None
        try:
            self.desk.close()
            job = part or self.job
            following = next(iter(job.due()), None)
            # A change of person or a repeat is worth a look at the board first.
            if following and following.round <= finished.round and job.turns.may_weigh(following):
                self._open(following, part)
        finally:
            self._passed_by = False
            if part and self.desk.top is self:
                self._catch_up()
        self._close_job()

    def _repeat(self) -> None:
        """A new round counts instead of the last, whose sheets stay on record."""
        row = self.rows[self.cursor] if self.rows else Row("", (), ())
        firsts = [tasks[0] for tasks in (row.weighings, row.volumes) if tasks and tasks[0].sheet]
        items = [
            Item(tr("{task}, repeated", task=task.measurement.label), partial(self._open, self.job.repeat_of(task)))
            for task in firsts
        ]
        if items:
            self.desk.open(Menu(self.desk, tr("Repeat this line"), items))
        else:
            self.tell(tr("Nothing has been measured on this line yet."))


def open_job(desk: Desk, draft: Draft) -> Screen:
    """The board; and on top of it the intake, while that is not complete."""
    board = Board(desk, draft)
    if board.job.taken_in:
        return board
    desk.open(board)
    return IntakeSheet(desk, draft)
