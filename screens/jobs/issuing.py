"""Review and issue: the draft to read, then any deviations, the reviewer's name and the language."""

from collections.abc import Callable
from functools import partial

from masslab.calc.certificates.deviations import may_deviate, unexcused
from masslab.calc.certificates.obstacles import may_review
from masslab.calc.certificates.printouts import draft_certificate
from masslab.calc.evaluation import report
from masslab.calc.forms.document import Block, Heading, Paragraph, Part
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.documents.language import Language
from masslab.io.station.catching_up import settle
from masslab.io.station.certificates import issuing, signing
from masslab.io.station.certificates.frozen import changed_since, issued_for, pdf_of
from masslab.io.station.certificates.issuing import check_reviewer, is_revision, obstacles_at
from masslab.io.station.certificates.reading import departure
from masslab.io.station.draft import Draft
from masslab.io.station.printing import save_pdf
from masslab.screens.jobs.remedies import ask_to_redate
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Ask
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import GOOD, STRONG, Line, paragraph_lines, rule_line
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.navigation import open_register
from masslab.screens.sheets.printing import choose_language, load_pdf_writer, print_in_background


class Review(Viewer):
    help = tr(
        "The certificate as it would be issued, under the checks that failed or had no data, and the doubts. "
        "A failed condition "
        "needs a deviation from someone who did not weigh, and that is printed. Then a second person gives their name "
        "as reviewer. An issued certificate never changes: issuing again makes a revision."
    )

    def __init__(self, desk: Desk, draft: Draft) -> None:
        self._draft, self._reviewer, self._reason, self._busy = draft, "", "", False
        self._seen = draft.evaluation
        self._whole = draft_certificate(draft.evaluation, desk.station.lab())
        self._earlier = issued_for(desk.station, draft.record.id)[:1]
        blocks: list[Block] = []
        for row in self._earlier:
            issued = desk.station.store.load(row.id)
            changed = changed_since(issued, draft.evaluation)
            state = (
                tr("The record has changed since.")
                if changed
                else tr("Nothing has changed since; z on the home screen reprints it.")
            )
            blocks.append(
                Paragraph(
                    tr(
                        "Issued as {number}. {state} Going on makes a revision.",
                        number=issued.values["number"],
                        state=state,
                    ),
                    True,
                )
            )
        if warning := departure(desk.station, draft.evaluation):
            blocks.append(Paragraph(warning, True))
        if open_checks := [check for check in draft.evaluation.result.checks if not check.passed and not check.decides]:
            blocks += [Heading(tr("Checks")), report.checks_table(open_checks)]
        of_registers = map(Paragraph, issuing.register_doubts(desk.station, draft.evaluation))
        if doubts := [*report.warning_blocks(draft.evaluation), *of_registers]:
            blocks += [Heading(tr("Doubts")), *doubts]
        blocks += [Part(self._whole.title), *self._whole.blocks]
        actions = [Action(keys.ISSUE, tr("Issue"), self._go_on), Action(keys.PRINT, tr("Print the draft"), self._print)]
        super().__init__(desk, tr("Review"), blocks, actions)

    def panel(self, width: int) -> list[Line]:
        advice = self.say(tr("Read it through (PgDn). Enter goes on to issue it."))
        return [rule_line("", width, self.desk.dash), *paragraph_lines(advice, width, STRONG)]

    def handle(self, key: Key) -> None:
        if key.name == "enter":
            self._go_on()
        else:
            super().handle(key)

    def _print(self) -> None:
        choose_language(
            self.desk, partial(print_in_background, self.desk, self._whole, f"{self._draft.record.id}-draft")
        )

    def _ask(
        self,
        question: Words,
        answer: Callable[[str], object],
        explanation: Words,
        *,
        people: list[str] | None = None,
        default: str = "",
    ) -> None:
        self.desk.open(
            Ask(
                self.desk,
                self.title(),
                question,
                answer,
                options=people or (),
                default=default,
                explanation=explanation,
            )
        )

    def _go_on(self) -> None:
        evaluation = self._draft.evaluation
        if self._busy:
            return None
        for name, checks in unexcused(evaluation).items():
            found = joined(
                (joined(filter(None, [report.check_words(c), c.clause, c.value, c.limit]), "  ") for c in checks[:12]),
                "\n",
            )
            explanation = joined(
                [
                    tr("This condition is not met. It blocks issuing, unless a deviation is recorded and printed."),
                    found,
                ],
                "\n\n",
            )
            return self._ask(
                tr("Why is the result valid all the same?"),
                partial(self._ask_who_accepts, name, explanation),
                explanation,
            )
        if is_revision(self.desk.station, self._draft.record) and not self._reason:
            return self._ask(
                tr("Why is a revision needed?"), self._take_reason, tr("The reason is printed on the revision.")
            )
        people = [name for name in self.desk.station.names("person") if may_review(evaluation, name)]
        explanation = tr("Measured by: {names}", names=", ".join(evaluation.measurers))
        return self._ask(
            tr("Who has reviewed it? Type the name or its number."), self._take_reviewer, explanation, people=people
        )

    def _ask_who_accepts(self, check_name: str, explanation: Words, reason: str) -> None:
        def record(name: str) -> None:
            signing.deviate(self._draft, check_name, name, reason)
            self._go_on()

        station = self.desk.station
        self._ask(
            tr("Who accepts this deviation? It must be someone who did not weigh."),
            record,
            explanation,
            people=[name for name in station.names("person") if may_deviate(self._draft.evaluation, name)],
            default=station.operator if may_deviate(self._draft.evaluation, station.operator) else "",
        )

    def _take_reason(self, reason: str) -> None:
        self._reason = reason
        self._go_on()

    def _take_reviewer(self, name: str) -> None:
        self._reviewer = check_reviewer(self._draft.evaluation, name)
        choose_language(
            self.desk, self._issue_soon, tr("Reviewed by {name}. Choosing a language issues it.", name=name)
        )

    def _issue_soon(self, language: Language) -> None:
        """Issuing itself runs on this thread: it cannot be cancelled halfway, and nothing may change under it."""
        self._busy = True
        self.tell(tr("Issuing ..."))
        self.desk.background(load_pdf_writer, lambda _: self._issue(language))

    def _issue(self, language: Language) -> None:
        self._busy = False
        if self.desk.top is not self:
            return
        issued = issuing.issue(self._draft, self._reviewer, language, self._reason, self._seen)
        number = issued.values["number"]
        self.desk.station.remember("person", self._draft.evaluation.ws.text("reviewer"))
        self.desk.close()
        path = save_pdf(self.desk.station, number, pdf_of(issued))
        self.desk.top.tell(tr("Issued as {number}: {path}", number=number, path=str(path)), GOOD)


def open_review(desk: Desk, draft: Draft) -> None:
    draft.reload()
    if is_revision(desk.station, draft.record):
        settle(draft)
    faults = [each for each in obstacles_at(desk.station, draft.evaluation) if not each.excusable]
    if not faults:
        return desk.open(Review(desk, draft))

    def review_again() -> None:
        desk.close()
        open_review(desk, draft)

    def name_the_lab() -> None:
        desk.close()
        open_register(desk, "lab")

    blocks = [
        Paragraph(tr("It cannot be issued yet:"), True),
        *(Paragraph(joined(["-", fault.text], " ")) for fault in faults),
    ]
    actions = [] if "name" in desk.station.lab() else [Action(keys.REGISTERS, tr("The lab"), name_the_lab)]
    for fault in (fault for fault in faults if fault.name == "date"):
        actions.append(
            Action(keys.EDIT, tr("Correct the date"), partial(ask_to_redate, desk, draft, fault.text, review_again))
        )
    return desk.open(Viewer(desk, tr("Review"), blocks, actions))
