"""The commands that check, reprint and void certificates, and that settle their numbers and dates."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.forms.words import InputError, tr
from masslab.io.store.disk import StoreError
from masslab.tui.context import FAILED, Context, Parsers, naming, print_json

if TYPE_CHECKING:
    from masslab.io.station.certificates.recomputing import Verification

_LARGEST_PDF_BYTES = 50_000_000


def _unknown(name: str) -> InputError:
    return InputError(tr("there is no certificate or file “{name}”", name=name))


def _verified(context: Context, name: str) -> list["Verification"]:
    from masslab.io.files.text_files import read_bytes
    from masslab.io.station.certificates.recomputing import Verification
    from masslab.io.station.certificates.verification import verify_named, verify_pdf

    try:
        if os.path.isfile(name):
            with naming(Path(name)):
                return [verify_pdf(context.station, read_bytes(Path(name), _LARGEST_PDF_BYTES))]
        if found := verify_named(context.station, name):
            return found
    except StoreError as error:
        return [Verification(name, [error.message])]
    raise _unknown(name)


def _verify(context: Context) -> int:
    from masslab.io.station.certificates.verification import review_lines, verdict_lines, verify_all

    names, as_json, checked = context.arguments.certificates, context.arguments.json, []
    for found in (
        (each for name in names for each in _verified(context, name)) if names else verify_all(context.station)
    ):
        checked.append(found)
        if not as_json:
            print("\n  ".join(map(context.say, verdict_lines(found))))
    if as_json:
        print_json([found.figures() for found in checked])
    elif not checked:
        print(context.say(tr("No certificate has been issued yet.")))
    elif lines := review_lines(checked):
        print("\n" + "\n  ".join(map(context.say, lines)))
    return FAILED if any(found.faults or (names and found.voiding) for found in checked) else 0


def _reprint(context: Context) -> int:
    from masslab.io.station.certificates.printed import reprint_of, write_pdf
    from masslab.io.station.certificates.reading import voiding_of, voiding_words
    from masslab.io.station.certificates.verification import find_certificates

    name, station = context.arguments.certificate, context.station
    certificates = find_certificates(station, name)
    if not certificates:
        raise _unknown(name)
    if certificates[1:]:
        names = ", ".join(f"{each.values['number']} ({each.id})" for each in certificates)
        raise InputError(tr("“{name}” has several documents: name one of {names}", name=name, names=names))
    write_pdf(context.arguments.out, reprint_of(station, certificates[0]))
    if voiding := voiding_of(station, certificates[0]):
        context.warn(voiding_words(voiding))
    return 0


def _void(context: Context) -> int:
    context.operations.void(context.arguments.number, context.arguments.reason)
    return 0


def _last_number(context: Context) -> int:
    from masslab.io.station.certificates.numbers import awaited_series, awaited_words, next_numbers

    station = context.station
    context.operations.last_number(context.arguments.number, context.arguments.kind)
    awaited = awaited_series(station)
    if awaited:
        print(context.say(tr("Noted as the last number used: {number}", number=context.arguments.number)))
    for series in awaited:
        context.warn(awaited_words(station, series))
    if not awaited:
        print(context.say(tr("Next: {numbers}", numbers=", ".join(next_numbers(station, station.lab()).values()))))
    return 0


def _confirm_clock(context: Context) -> int:
    context.operations.confirm_clock(by=context.arguments.by, reason=context.arguments.reason)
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
    voiding = parsers.command("void", tr("withdraw a certificate, which stays on record"), _void)
    voiding.argument("number", tr("its number"), metavar="NUMBER")
    voiding.argument("--reason", tr("why it is withdrawn"), required=True)
    last = parsers.command("last-number", tr("state the last number used, after a restore"), _last_number)
    last.argument("number", tr("the highest number of its series, or “none”"), metavar="NUMBER")
    last.argument("--kind", tr("with “none”: notice, calibration or stamp, for a series of its own"), default="")
    clock = parsers.command("confirm-clock", tr("say that the clock is right, despite later entries"), _confirm_clock)
    clock.argument("--by", tr("who answers for it"), required=True, metavar="NAME")
    clock.argument("--reason", tr("what was wrong with the clock"), required=True)
