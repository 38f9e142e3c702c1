"""Issued certificates: find one, read it, reprint it, verify it."""

from collections.abc import Callable, Sequence

from masslab.calc.forms.document import Paragraph
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.station.certificates.frozen import frozen_of, issued_for, pdf_of, subject_parts
from masslab.io.station.certificates.reading import issued_document
from masslab.io.station.certificates.verification import Verification, verdict_lines, verify_all, verify_certificate
from masslab.io.station.printing import save_pdf
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Progress
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD, Line, rule_line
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


def _actions(desk: Desk, load: Callable[[], Record]) -> list[Action]:
    def reprint() -> None:
        certificate = load()
        path = save_pdf(desk.station, certificate.values["number"], pdf_of(certificate))
        desk.top.tell(tr("Printed to {path}", path=str(path)), GOOD)

    def verify() -> None:
        certificate = load()
        desk.open(
            Progress(
                desk,
                tr("Verify"),
                lambda _: verify_certificate(desk.station, certificate),
                lambda found: _show(desk, found),
            )
        )

    return [Action(keys.PRINT, tr("Reprint"), reprint), Action(keys.VERIFY, tr("Verify"), verify)]


def open_certificate(desk: Desk, certificate_id: str) -> None:
    certificate = desk.station.store.load(certificate_id)
    whole = issued_document(frozen_of(certificate))
    title = joined([whole.title, whole.number, *whole.watermarks], "  ")
    desk.open(Viewer(desk, title, whole.blocks, _actions(desk, lambda: certificate)))


class Certificates(RecordList):
    help = tr("Every certificate and notice issued here. A reprint is the very file that was issued.")
    head = (tr("Date"), tr("Certificate"), tr("Customer"), tr("Valid until"), tr("Status"))
    empty = tr("No certificate has been issued yet. Finish a job, and press i on its screen.")

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "certificates")
        self._replaced: dict[str, bool] = {}

    def title(self) -> Words:
        return tr("Certificates")

    def cells(self, position: int) -> Sequence[Words]:
        row = self.rows[position]
        subject, valid_until = subject_parts(row)
        if row.id not in self._replaced:
            self._replaced[row.id] = bool(row.parent) and issued_for(self.desk.station, row.parent)[:1] != [row]
        status = tr("replaced") if self._replaced[row.id] else row.status_words
        return [row.updated[:10], subject, row.customer, valid_until, status]

    def actions(self) -> list[Action]:
        if not self.rows:
            return super().actions()
        own = _actions(self.desk, lambda: self.desk.station.store.load(self.current.id))
        return [*super().actions(), *own, Action(keys.CHECKS, tr("Verify all"), lambda: _verify_all(self.desk))]


def open_certificates(desk: Desk) -> None:
    desk.open(Certificates(desk))
