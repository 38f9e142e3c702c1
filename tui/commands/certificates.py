"""The commands that check and reprint certificates."""

from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, tr
from masslab.io.store.disk import StoreError, write_output
from masslab.tui.context import FAILED, Context, Parsers, naming, print_json

if TYPE_CHECKING:
    from masslab.io.station.certificates.verification import Verification

_LARGEST_PDF_BYTES = 50_000_000


def _stored(context: Context, name: str) -> Record:
    from masslab.io.station.certificates.verification import find_certificate

    if certificate := find_certificate(context.station, name):
        return certificate
    raise InputError(tr("there is no certificate or file “{name}”", name=name))


def _verified(context: Context, name: str) -> "Verification":
    from masslab.io.files.text_files import read_bytes
    from masslab.io.station.certificates.verification import Verification, verify_certificate, verify_pdf

    try:
        if Path(name).is_file():
            with naming(Path(name)):
                return verify_pdf(context.station, read_bytes(Path(name), _LARGEST_PDF_BYTES))
        return verify_certificate(context.station, _stored(context, name))
    except StoreError as error:
        return Verification(name, [error.message])


def _verify(context: Context) -> int:
    from masslab.io.station.certificates.verification import review_lines, verdict_lines, verify_all

    names, as_json, checked = context.arguments.certificates, context.arguments.json, []
    for found in (_verified(context, name) for name in names) if names else verify_all(context.station):
        checked.append(found)
        if not as_json:
            print("\n  ".join(map(context.say, verdict_lines(found))))
    if as_json:
        print_json([found.figures() for found in checked])
    elif not checked:
        print(context.say(tr("No certificate has been issued yet.")))
    elif lines := review_lines(checked):
        print("\n" + "\n  ".join(map(context.say, lines)))
    return FAILED if any(found.faults for found in checked) else 0


def _reprint(context: Context) -> int:
    from masslab.io.station.certificates.frozen import pdf_of

    write_output(context.arguments.out, pdf_of(_stored(context, context.arguments.certificate)))
    return 0


def add_commands(parsers: Parsers) -> None:
    verify = parsers.command("verify", tr("recompute certificates, and report any difference or edited file"), _verify)
    verify.argument(
        "certificates", tr("numbers or PDF files; all of them if none is named"), nargs="*", metavar="CERTIFICATE"
    )
    verify.argument("--json", tr("print JSON"), action="store_true")
    reprint = parsers.command("reprint", tr("write a certificate's PDF exactly as it was issued"), _reprint)
    reprint.argument("certificate", tr("its number"), metavar="CERTIFICATE")
    reprint.argument("out", tr("the file to write"), type=Path, metavar="OUT")
