"""Where the user's files are: typed paths, USB sticks, and what lies in a folder."""

import contextlib
import os
from collections.abc import Sequence
from pathlib import Path

from masslab.calc.forms.words import InputError, tr


def typed_path(text: str, folder: Path) -> Path:
    """A path may come in quotes, as a file manager copies it."""
    return Path(os.path.abspath(folder / os.path.expanduser(text.strip().strip("\"'“”"))))


def output_path(path: Path, usual_name: str, *, replace: bool = False) -> Path:
    """A folder gets the usual name, and a name with no ending the usual ending. No file is replaced unasked."""
    if os.path.isdir(path):
        path /= usual_name
    elif not path.suffix:
        path = path.with_suffix(Path(usual_name).suffix)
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
