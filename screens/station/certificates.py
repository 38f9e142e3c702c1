"""Issued certificates: find one, read it, reprint it, verify it."""

from collections.abc import Callable, Sequence

from masslab.calc.certificates.certificate import certificate_document
from masslab.calc.forms.document import Paragraph
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.station.certificates.frozen import frozen_of, issued_for, pdf_of, subject_parts
from masslab.io.station.certificates.verification import verdict_lines, verify_certificate
from masslab.io.station.printing import save_pdf
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Progress
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.station.record_list import RecordList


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
                lambda _: verdict_lines(verify_certificate(desk.station, certificate)),
                lambda lines: desk.open(Viewer(desk, tr("Verify"), [Paragraph(line) for line in lines])),
            )
        )

    return [Action(keys.PRINT, tr("Reprint"), reprint), Action(keys.VERIFY, tr("Verify"), verify)]


def open_certificate(desk: Desk, certificate_id: str) -> None:
    certificate = desk.station.store.load(certificate_id)
    frozen = frozen_of(certificate)
    whole = certificate_document(frozen.evaluate(), frozen.imprint)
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
        own = _actions(self.desk, lambda: self.desk.station.store.load(self.current.id)) if self.rows else []
        return [*super().actions(), *own]


def open_certificates(desk: Desk) -> None:
    desk.open(Certificates(desk))
