"""The built-in rule files, and those that a lab adds to the `rules` folder of its data."""

import contextlib
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.forms.words import InputError, MasslabError, symbols
from masslab.io.assets import ASSETS

if TYPE_CHECKING:
    from masslab.calc.rules.rulebook import Rules

BUILT_IN = ("jjg99-1990", "oiml-r111", "jjg99-2022")  # a new one goes last, so that the others keep their keys


class Rulebooks(Mapping[str, "Rules"]):
    """Rules by name, each read when first used. A lab's unreadable file is left out, and listed in `faults`."""

    def __init__(self, lab_folder: Path | None) -> None:
        self._folder = lab_folder
        self.stamp = _stamp(lab_folder)  # before the files are read, so that a change meanwhile is seen
        self._built_in = {name: ASSETS / "rules" / f"{name}.toml" for name in BUILT_IN}
        self._read: dict[str, Rules] = {}
        self.faults: list[MasslabError] = []
        for path in sorted(lab_folder.glob("*.toml")) if lab_folder else ():
            try:
                if path.stem not in self._built_in:  # a record's rules never change under their name
                    self._read[path.stem] = _read(path)
            except InputError as error:
                self.faults.append(MasslabError(symbols("{path}: {error}", path=str(path), error=error.message)))

    def current(self) -> "Rulebooks":
        """Itself, or the rules read again if a file has changed since. It costs one look at the folder."""
        return self if _stamp(self._folder) == self.stamp else Rulebooks(self._folder)

    def __getitem__(self, name: str) -> "Rules":
        if name not in self._read:
            self._read[name] = _read(self._built_in[name])
        return self._read[name]

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys((*self._built_in, *self._read)))

    def __len__(self) -> int:
        return len({*self._built_in, *self._read})


def _stamp(folder: Path | None) -> frozenset[tuple[str, int, int, int]]:
    stamps = set()
    with contextlib.suppress(OSError):
        for entry in list(os.scandir(folder)) if folder else ():
            with contextlib.suppress(OSError):
                status = entry.stat()
                stamps.add((entry.name, status.st_ino, status.st_mtime_ns, status.st_size))
    return frozenset(stamp for stamp in stamps if stamp[0].endswith(".toml"))


def _read(path: Path) -> "Rules":
    from masslab.calc.rules.rule_file import parse_rules
    from masslab.io.files.text_files import read_text

    return parse_rules(path.stem, read_text(path).replace("\u00a0", " "))


def load_rules(data_folder: str | Path | None = None) -> Rulebooks:
    """The built-in rules, and the lab's own if its data folder is given."""
    return Rulebooks(Path(data_folder, "rules") if data_folder else None)
