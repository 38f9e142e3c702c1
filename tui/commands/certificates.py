"""The commands that check and reprint certificates."""

from pathlib import Path

from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, tr
from masslab.io.store.disk import StoreError, write_output
from masslab.tui.context import FAILED, Context, Parsers, naming

_LARGEST_PDF_BYTES = 50_000_000


def _stored(context: Context, name: str) -> Record:
    from masslab.io.station.certificates.verification import find_certificate

    if certificate := find_certificate(context.station, name):
        return certificate
    raise InputError(tr("there is no certificate or file “{name}”", name=name))


def _verify(context: Context) -> int:
    from masslab.io.files.text_files import read_bytes
    from masslab.io.station.certificates.verification import Verification, verdict_lines, verify_certificate, verify_pdf

    station, names, status = context.station, context.arguments.certificates, 0
    if not names and station.store.root.is_dir():
        station.store.index.refresh(["certificates"])
        names = [row.id for row in station.store.index.rows("certificates")]
    if not names:
        print(context.say(tr("No certificate has been issued yet.")))
    for name in names:
        try:
            if Path(name).is_file():
                with naming(Path(name)):
                    found = verify_pdf(station, read_bytes(Path(name), _LARGEST_PDF_BYTES))
            else:
                found = verify_certificate(station, _stored(context, name))
        except StoreError as error:
            found = Verification(name, [error.message])
        print("\n  ".join(map(context.say, verdict_lines(found))))
        status = FAILED if found.faults else status
    return status


def _reprint(context: Context) -> int:
    from masslab.io.station.certificates.frozen import pdf_of

    write_output(context.arguments.out, pdf_of(_stored(context, context.arguments.certificate)))
    return 0


def add_commands(parsers: Parsers) -> None:
    verify = parsers.command("verify", tr("recompute certificates, and report any difference or edited file"), _verify)
    verify.argument(
        "certificates", tr("numbers or PDF files; all of them if none is named"), nargs="*", metavar="CERTIFICATE"
    )
    reprint = parsers.command("reprint", tr("write a certificate's PDF exactly as it was issued"), _reprint)
    reprint.argument("certificate", tr("its number"), metavar="CERTIFICATE")
    reprint.argument("out", tr("the file to write"), type=Path, metavar="OUT")
