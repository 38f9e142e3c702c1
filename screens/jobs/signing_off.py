"""From the review to the issue: any deviations, a revision's reason, two names and one confirmation."""

from collections.abc import Callable, Sequence
from functools import partial

from masslab.calc.certificates.deviations import may_deviate, unexcused
from masslab.calc.certificates.imprint import weights_on
from masslab.calc.certificates.obstacles import may_review
from masslab.calc.evaluation import report
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.checks import Check
from masslab.calc.forms.document import Fields
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.io.documents.language import Language
from masslab.io.station.certificates import issuing, signing
from masslab.io.station.certificates.documents import Issued
from masslab.io.station.certificates.printed import print_certificate
from masslab.io.station.draft import Draft
from masslab.io.store.disk import StoreError
from masslab.screens.kit.confirming import Confirmation
from masslab.screens.kit.dialogs import Ask
from masslab.screens.kit.keys import Key
from masslab.screens.kit.lines import GOOD, WARNING
from masslab.screens.kit.screen import Desk, Screen
from masslab.screens.sheets.printing import LANGUAGES, load_pdf_writer

Pairs = list[tuple[Words, Words]]
_NOBODY = "-"
_CHECKS_SHOWN = 12


def document_pairs(evaluation: Evaluation, planned: Sequence[Issued]) -> Pairs:
    """A line for each: what it is, its number, and what it replaces."""
    result, pairs = evaluation.to_json(), Pairs()
    for findings, document in zip(evaluation.findings, planned, strict=True):
        count, replaced = len(weights_on(result, findings.kind)), ", ".join(document.supersedes)
        parts: list[Words] = [document.number]
        parts += [tr("weights: {count}", count=count)] if count else []
        parts += [tr("replaces {numbers}", numbers=replaced)] if replaced else []
        pairs.append((findings.title, joined(parts, "; ")))
    return pairs


class IssueConfirmation(Confirmation):
    """A digit chooses another language than the screen's."""

    def __init__(self, desk: Desk, pairs: Pairs, code: str, run: Callable[[str], object]) -> None:
        outcome = tr("A number cannot be taken back. 1, 2 or 3 chooses the language.")
        super().__init__(desk, tr("Issue"), pairs, outcome, lambda: run(self._code))
        self._pairs, self._codes = pairs, sorted(LANGUAGES, key=lambda each: each != desk.language.code)
        self._choose(code)

    def _choose(self, code: str) -> None:
        self._code = code
        options = (symbols("{n} {name}", n=n, name=LANGUAGES[each]) for n, each in enumerate(self._codes, 1))
        language = symbols("{chosen}   ({options})", chosen=LANGUAGES[code], options=joined(options, "  "))
        self.blocks = [Fields([*self._pairs, (tr("Language"), language)], 1)]

    def handle(self, key: Key) -> None:
        super().handle(key)
        if narrow(key.name) in ("1", "2", "3"):
            self._choose(self._codes[int(narrow(key.name)) - 1])
            self.tell("")


class SigningOff:
    def __init__(self, review: Screen, draft: Draft) -> None:
        self._review, self._desk, self._station = review, review.desk, review.desk.station
        self._draft, self._seen = draft, draft.evaluation
        self._reason = self._reviewer = self._approver = ""
        self._busy = False

    def _ask(
        self,
        question: Words,
        answer: Callable[[str], object],
        explanation: Words,
        people: Sequence[str] = (),
        default: str = "",
    ) -> None:
        desk, title = self._desk, self._review.title()
        desk.open(Ask(desk, title, question, answer, options=people, default=default, explanation=explanation))

    def go_on(self) -> None:
        evaluation = self._draft.evaluation
        if self._busy:
            return None
        for name, checks in unexcused(evaluation).items():
            return self._ask_for_deviation(name, checks)
        if issuing.is_revision(self._station, self._draft.record) and not self._reason:
            explanation = tr("The reason is printed on the revision.")
            return self._ask(tr("Why is a revision needed?"), self._take_reason, explanation)
        return self._ask(
            tr("Who has reviewed it? Type the name or its number."),
            self._take_reviewer,
            tr("Measured by: {names}", names=", ".join(evaluation.measurers)),
            [name for name in self._station.names("person") if may_review(evaluation, name)],
            issuing.usual_names(self._station, evaluation)[0],
        )

    def _ask_for_deviation(self, check_name: str, checks: Sequence[Check]) -> None:
        lines = (filter(None, [report.check_words(c), c.clause, c.value, c.limit]) for c in checks[:_CHECKS_SHOWN])
        said = tr("This condition is not met. It blocks issuing, unless a deviation is recorded and printed.")
        explanation = joined([said, joined((joined(line, "  ") for line in lines), "\n")], "\n\n")
        answer = partial(self._ask_who_accepts, check_name, explanation)
        self._ask(tr("Why is the result valid all the same?"), answer, explanation)

    def _ask_who_accepts(self, check_name: str, explanation: Words, reason: str) -> None:
        def record(name: str) -> None:
            signing.deviate(self._draft, check_name, name, reason)
            self.go_on()

        station, evaluation = self._station, self._draft.evaluation
        self._ask(
            tr("Who accepts this deviation? It must be someone who did not weigh."),
            record,
            explanation,
            [name for name in station.names("person") if may_deviate(evaluation, name)],
            station.operator if may_deviate(evaluation, station.operator) else "",
        )

    def _take_reason(self, reason: str) -> None:
        self._reason = reason
        self.go_on()

    def _take_reviewer(self, name: str) -> None:
        self._reviewer = issuing.check_reviewer(self._draft.evaluation, name)
        usual = issuing.usual_names(self._station, self._draft.evaluation)[1]
        explanation: list[Words] = [tr("Reviewed by {name}.", name=self._reviewer)]
        explanation += [] if usual else [tr("Enter alone leaves the approver's name to be written by hand.")]
        question, people = tr("Who approves it? Type the name or its number."), self._station.names("person")
        self._ask(question, self._take_approver, joined(explanation, "\n\n"), people, usual or _NOBODY)

    def _take_approver(self, name: str) -> None:
        self._approver = "" if name == _NOBODY else name
        self._confirm(self._desk.language.code)

    def _confirm(self, code: str) -> None:
        evaluation, ws = self._draft.evaluation, self._draft.evaluation.ws
        planned = issuing.planned_documents(self._station, evaluation)
        pairs: Pairs = [
            *document_pairs(evaluation, planned),
            (tr("Customer"), ws.text("customer")),
            (tr("Subject"), evaluation.summary.subject),
            (tr("Reason"), self._reason),
            (tr("Date of issue"), self._station.today()),
            (tr("Measured by"), ", ".join(evaluation.measurers)),
            (tr("Checked by"), self._reviewer),
            (tr("Approved by"), self._approver or issuing.own_approver(self._station, evaluation) or "—"),
        ]
        shown = [pair for pair in pairs if pair[1]]
        self._desk.open(IssueConfirmation(self._desk, shown, code, partial(self._issue_soon, planned)))

    def _issue_soon(self, planned: Sequence[Issued], code: str) -> None:
        """Issuing itself runs on this thread: it cannot be cancelled halfway, and nothing may change under it."""
        self._busy = True
        self._review.tell(tr("Issuing ..."))
        self._desk.background(load_pdf_writer, lambda _: self._issue(planned, code))

    def _issue(self, planned: Sequence[Issued], code: str) -> None:
        self._busy, desk, draft = False, self._desk, self._draft
        if desk.top is not self._review:
            return self._review.tell(tr("Nothing was stored."))
        self._review.tell("")
        try:
            issued = issuing.issue(
                draft,
                self._reviewer,
                Language(code),
                self._reason,
                self._seen,
                approver=self._approver,
                confirmed=planned,
            )
        except issuing.NumbersTakenError:
            self._confirm(code)
            raise
        desk.close()
        numbers = ", ".join(each.number for each in planned)
        try:
            paths = ", ".join(str(print_certificate(self._station, each)) for each in issued)
            for name in (draft.evaluation.ws.text("reviewer"), self._approver):
                self._station.remember("person", name)
        except StoreError as error:
            words = tr("Issued as {number}, but {cause}. z reprints it.", number=numbers, cause=error.message)
            return desk.top.tell(words, WARNING)
        return desk.top.tell(tr("Issued as {number}: {path}", number=numbers, path=paths), GOOD)
