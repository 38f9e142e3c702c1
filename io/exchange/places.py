"""Where the user's files are: typed paths, USB sticks, and what lies in a folder."""

import contextlib
import os
import re
from collections.abc import Sequence
from pathlib import Path

from masslab.calc.forms.words import InputError, tr
from masslab.io.documents.language import Language

_NAME_PARTS = {
    "standards-template": tr("standards-template"),
    "weights-template": tr("weights-template"),
    "readings-template": tr("readings-template"),
    "template": tr("template"),
    "results": tr("results"),
    "budgets": tr("budgets"),
    "registers": tr("registers"),
    "standard-set": tr("standard-set"),
    "balance": tr("balance"),
    "customer": tr("customer"),
    "person": tr("person"),
    "lab": tr("lab"),
    "station": tr("station"),
    "work": tr("work"),
    "draft": tr("draft"),
    "recall": tr("recall"),
    "effect": tr("effect"),
    "selftest": tr("selftest"),
    "monte-carlo": tr("monte-carlo"),
}
_NAME_PART = re.compile(rf"(?<![^-])({'|'.join(_NAME_PARTS)})(?![^-.])")


def usual_name(english: str, language: Language) -> str:
    """The program's name for a file, such as `results-2026-03-05.xlsx`, in that language."""
    return _NAME_PART.sub(lambda part: Language(language.code).say(_NAME_PARTS[part[0]]), english)


def typed_path(text: str, folder: Path) -> Path:
    """A path may come in quotes, as a file manager copies it."""
    return Path(os.path.abspath(folder / os.path.expanduser(text.strip().strip("\"'“”"))))


def output_path(path: Path, name: str, *, replace: bool = False) -> Path:
    """A folder gets the usual name, and a name with no ending the usual ending. No file is replaced unasked."""
    if os.path.isdir(path):
        path /= name
    elif not path.suffix:
        path = path.with_suffix(Path(name).suffix)
    if os.path.lexists(path) and not (replace and os.path.isfile(path)):
        raise InputError(tr("{path} exists already: choose another name", path=str(path)))
    return path


def usual_folders() -> list[Path]:
    """The working folder, then mounted sticks, then the home folder."""
    folders = [Path(os.path.expanduser("~"))]
    with contextlib.suppress(OSError):
        places = (Path(top).glob(depth) for top in ("/media", "/run/media", "/Volumes") for depth in ("*", "*/*"))
        folders[:0] = sorted(path for place in places for path in place if os.path.ismount(path))
    with contextlib.suppress(OSError):
        folders.insert(0, Path.cwd())
    return list(dict.fromkeys(folders))


def files_in(folder: Path, suffixes: Sequence[str]) -> list[str]:
    """Newest first, without Excel's own lock files."""
    try:
        paths = [p for p in folder.iterdir() if p.suffix.lower() in suffixes and p.name[0] not in ".~" and p.is_file()]
        return [path.name for path in sorted(paths, key=lambda path: -path.stat().st_mtime)]
    except OSError:
        return []
