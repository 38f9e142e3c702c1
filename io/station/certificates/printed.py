"""A certificate's PDF as a file. One that has been printed is never overwritten by another."""

import contextlib
import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path

from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, tr
from masslab.io.documents.language import Language
from masslab.io.station.certificates.frozen import ATTACHMENT, MALFORMED, attached_data, frozen_of, pdf_of
from masslab.io.station.certificates.reading import issued_document, voided_document, voiding_of
from masslab.io.station.printing import file_name, lab_name
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import make_folder, naming_output, write_atomically, write_output

_LONGEST_STEM = 70  # characters, of three bytes each in a name of at most 255


def _paths(station: Workplace, number: str, mark: str = "") -> Iterator[Path]:
    """Two numbers may give one name, once what is unsafe in it has gone."""
    for place in count(1):
        stem = number[-_LONGEST_STEM:] + mark + (f"_{place}" if place > 1 else "")
        yield station.store.root / "printed" / file_name(stem)


def _number_in(path: Path) -> str:
    """Empty for any other file than a certificate."""
    with contextlib.suppress(OSError, *MALFORMED):
        if path.is_file():
            return str(json.loads(attached_data(path.read_bytes()) or "")["imprint"]["number"])
    return ""


def was_printed(station: Workplace, number: str) -> bool:
    for path in _paths(station, number):
        if not path.exists() or _number_in(path) == number:
            break
    return path.exists()


def reprint_of(station: Workplace, certificate: Record) -> bytes:
    """The very file that was issued. A voided one is drawn again, and says so on every page."""
    voiding = voiding_of(station, certificate)
    if voiding is None:
        return pdf_of(certificate)
    from masslab.io.documents.pdf import render_pdf

    frozen = frozen_of(certificate)
    language, lab = Language(frozen.data["language"]), frozen.imprint.lab
    whole = replace(voided_document(issued_document(frozen), voiding), lab=lab_name(lab, language))
    return render_pdf(whole, language, station.lab().get("font", ""), {ATTACHMENT: certificate.values["data"].encode()})


def print_certificate(station: Workplace, certificate: Record) -> Path:
    """Into the `printed` folder, under its number."""
    pdf, folder = reprint_of(station, certificate), station.store.root / "printed"
    paths = _paths(station, certificate.values["number"], "-VOID" if voiding_of(station, certificate) else "")
    with naming_output(folder), station.store.locks.writing():
        path = next(path for path in paths if not path.exists() or (path.is_file() and path.read_bytes() == pdf))
        make_folder(folder, station.store.root)
        write_atomically(path, pdf)
    return path


def write_pdf(path: Path, pdf: bytes) -> None:
    """Wherever the user wants it, but not over another certificate."""
    with naming_output(path):
        if (number := _number_in(path)) and path.read_bytes() != pdf:
            raise InputError(
                tr("{path} holds certificate {number}: choose another name", path=str(path), number=number)
            )
    write_output(path, pdf)
