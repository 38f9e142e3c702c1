"""Issued certificates: find one, read it, reprint it, verify it."""

from collections.abc import Callable, Sequence
from functools import partial

from masslab.calc.forms.document import Paragraph
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.station.certificates.frozen import frozen_of, subject_parts
from masslab.io.station.certificates.ledger import STATES, ledger_of, whole_ledger
from masslab.io.station.certificates.numbers import awaited_series, awaited_words
from masslab.io.station.certificates.printed import print_certificate
from masslab.io.station.certificates.reading import issued_document, state_lines
from masslab.io.station.certificates.recomputing import Verification
from masslab.io.station.certificates.verification import verdict_lines, verify_all, verify_certificate
from masslab.io.station.certificates.voiding import void, voidable
from masslab.screens.jobs.settling import CLOCK, LAST_NUMBER, ask_about_clock, ask_last_number
from masslab.screens.kit import keys
from masslab.screens.kit.confirming import Confirmation
from masslab.screens.kit.dialogs import Ask, Progress
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD, WARNING, Line, rule_line
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.station.record_list import RecordList


def _show(desk: Desk, found: Verification) -> None:
    desk.open(Viewer(desk, tr("Verify"), [Paragraph(line) for line in verdict_lines(found)]))


class Findings(Listing):
    help = tr(
        "The certificates that do not verify, and the intact ones of an earlier release for which this release would "
        "state another figure or verdict, or which it would not issue. Those stay as they were issued: the lab "
        "decides whether to issue a revision. Enter shows what was found."
    )
    head = (tr("Certificate"), tr("Status"), tr("Found"))
    empty = tr("Every certificate is intact, and there is none to review.")

    def __init__(self, desk: Desk, checked: Sequence[Verification]) -> None:
        super().__init__(desk)
        damaged = [found for found in checked if found.faults]
        self._listed = [*damaged, *(found for found in checked if found.to_review and not found.faults)]
        self._totals = tr(
            "Checked: {total}. Not verified: {damaged}. To review: {review}.",
            total=len(checked),
            damaged=len(damaged),
            review=sum(found.to_review for found in checked),
        )

    def title(self) -> Words:
        return tr("Verify all")

    def count(self) -> int:
        return len(self._listed)

    def cells(self, position: int) -> Sequence[Words]:
        found = self._listed[position]
        if found.faults:
            return [found.number, tr("DOES NOT VERIFY"), found.faults[0]]
        return [found.number, tr("intact, to review"), found.review[0]]

    def panel(self, width: int) -> Sequence[Line]:
        return [rule_line(self.say(self._totals), width, self.desk.dash)]

    def choose(self, position: int) -> None:
        _show(self.desk, self._listed[position])


def _verify_all(desk: Desk) -> None:
    desk.open(
        Progress(
            desk,
            tr("Verify all"),
            lambda report: list(verify_all(desk.station, report)),
            lambda checked: desk.open(Findings(desk, checked)),
        )
    )


def _ask_to_void(desk: Desk, certificate_id: str, then: Callable[[], object]) -> None:
    station, title = desk.station, tr("Void")
    document = voidable(station, whole_ledger(station.store), certificate_id)

    def do(reason: str) -> None:
        void(station, certificate_id, reason)
        then()
        desk.top.tell(tr("{number} is void. Its record can be issued anew.", number=document.number), GOOD)

    def confirm(reason: str) -> None:
        pairs = [(tr("Certificate number"), document.number), (tr("Reason"), reason), (tr("By"), station.operator)]
        outcome = tr("It stays on record as void, and its number is never used again. This cannot be taken back.")
        desk.open(Confirmation(desk, title, pairs, outcome, partial(do, reason)))

    desk.open(Ask(desk, title, tr("Why is {number} voided?", number=document.number), confirm))


def _actions(desk: Desk, current_id: Callable[[], str], refresh: Callable[[], object]) -> list[Action]:
    def reprint() -> None:
        path = print_certificate(desk.station, desk.station.store.load(current_id()))
        desk.top.tell(tr("Printed to {path}", path=str(path)), GOOD)

    def verify() -> None:
        certificate = desk.station.store.load(current_id())
        work = partial(verify_certificate, desk.station, certificate)
        desk.open(Progress(desk, tr("Verify"), lambda _: work(), partial(_show, desk)))

    return [
        Action(keys.PRINT, tr("Reprint"), reprint),
        Action(keys.VERIFY, tr("Verify"), verify),
        Action(keys.REJECT, tr("Void"), lambda: _ask_to_void(desk, current_id(), refresh)),
    ]


def open_certificate(desk: Desk, certificate_id: str) -> None:
    def open_again() -> None:
        desk.close()
        open_certificate(desk, certificate_id)

    whole = issued_document(frozen_of(desk.station.store.load(certificate_id)))
    notes = state_lines(desk.station, certificate_id)
    title = joined([whole.title, whole.number, *notes[:1], *whole.watermarks], "  ")
    blocks = [*(Paragraph(line, strong=True) for line in notes[1:]), *whole.blocks]
    desk.open(Viewer(desk, title, blocks, _actions(desk, lambda: certificate_id, open_again)))


class Certificates(RecordList):
    help = tr(
        "Every certificate and notice issued here. A reprint is the very file that was issued; that of a voided "
        "one says so on every page. s states the last number used, and t confirms a clock that was questioned."
    )
    head = (tr("Date"), tr("Certificate"), tr("Subject"), tr("Customer"), tr("Valid until"), tr("Status"))
    align = "lr"  # which keeps the number whole
    empty = tr("No certificate has been issued yet. Finish a job, and press i on its screen.")

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "certificates")
        self._ledger = ledger_of(desk.station.store)
        if awaited := awaited_series(desk.station):
            self.tell(awaited_words(desk.station, awaited[0]), WARNING)

    def resumed(self) -> None:
        super().resumed()
        self._ledger = ledger_of(self.desk.station.store)

    def title(self) -> Words:
        return tr("Certificates")

    def cells(self, position: int) -> Sequence[Words]:
        row = self._ledger.listed(self.rows[position])
        subject, valid_until = subject_parts(row)
        issued = self._ledger.by_id.get(row.id)
        day, number = (issued.at, issued.number) if issued else (row.updated, "")
        named = [number, subject.removeprefix(number).strip(), row.customer]
        return [day[:10], *named, "" if row.status in STATES else valid_until, row.status_words]

    def actions(self) -> list[Action]:
        desk = self.desk
        own = _actions(desk, lambda: self.current.id, self.resumed)
        own.append(Action(keys.CHECKS, tr("Verify all"), partial(_verify_all, desk)))
        return [
            *super().actions(),
            *(own if self.rows else []),
            Action(LAST_NUMBER, tr("Last number"), partial(ask_last_number, desk, self.resumed)),
            Action(CLOCK, tr("Confirm the clock"), partial(ask_about_clock, desk, self.resumed)),
        ]


def open_certificates(desk: Desk) -> None:
    desk.open(Certificates(desk))
