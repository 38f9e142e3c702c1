"""PDFs into the data folder's `printed` folder."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from masslab.calc.forms.document import Document
from masslab.io.documents.language import Language
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import make_folder, naming_output, write_atomically


def lab_name(lab: Mapping[str, str], language: Language) -> str:
    return (lab.get("name_en") if language.code == "en" else "") or lab.get("name", "")


def file_name(stem: str) -> str:
    """Safe on any system, whatever a user put into a number or a name."""
    return re.sub(r"[^\w.-]+", "_", stem).strip("._")[:120] + ".pdf"


def save_pdf(station: Workplace, stem: str, data: bytes) -> Path:
    path = station.store.root / "printed" / file_name(stem)
    with naming_output(path):
        make_folder(path.parent, station.store.root)
        write_atomically(path, data)
    return path


def render_document(
    whole: Document, language: Language, lab: Mapping[str, str], report: Callable[[int, int], None] = lambda *_: None
) -> bytes:
    """Under the lab's name and in its font."""
    from masslab.io.documents.pdf import render_pdf

    return render_pdf(replace(whole, lab=lab_name(lab, language)), language, lab.get("font", ""), report=report)


def print_document(
    station: Workplace, whole: Document, language: Language, stem: str, report: Callable[[int, int], None]
) -> Path:
    return save_pdf(station, f"{stem}-{language.code}", render_document(whole, language, station.lab(), report))
