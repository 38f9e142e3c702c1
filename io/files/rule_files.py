"""The built-in rule files, and those that a lab keeps in the `rules` folder of its data."""

import contextlib
import os
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from masslab.calc.forms.words import InputError, MasslabError, symbols, tr
from masslab.io.assets import ASSETS

if TYPE_CHECKING:
    from masslab.calc.rules.keeping import KeptRules
    from masslab.calc.rules.rulebook import Rules

READ_ONLY = ("jjg99-1990", "oiml-r111")  # released records rest on them as they are
BUILT_IN = (*READ_ONLY, "jjg99-2022")  # a new one goes last, so that the others keep their keys


class Rulebooks(Mapping[str, "Rules"]):
    """Rules by name, as their files stood at one moment. The built-in ones are read when first used.

    A lab's unreadable file is left out, and listed in `faults`. No built-in set stands in for it.
    """

    def __init__(self, lab_folder: Path | None) -> None:
        self._folder = lab_folder
        self.stamp = _stamp(lab_folder)  # before the files are read, so that a change meanwhile is seen
        self._kept: dict[str, KeptRules] = {}
        self.unreadable: dict[str, MasslabError] = {}  # by name
        self.ignored: list[Path] = []  # whole sets that have the name of a read-only one
        for path in sorted(lab_folder.glob("*.toml")) if lab_folder else ():
            try:
                self._take(path)
            except InputError as error:
                if path.stem in READ_ONLY:
                    self.ignored.append(path)
                else:
                    words = symbols("{path}: {error}", path=str(path), error=error.message)
                    self.unreadable[path.stem] = MasslabError(words)
        self._names = [name for name in dict.fromkeys((*BUILT_IN, *self._kept)) if name not in self.unreadable]

    def _take(self, path: Path) -> None:
        from masslab.calc.rules.keeping import kept_rules

        name, (text, tables) = path.stem, _read(path)
        amends = name in BUILT_IN and "amends" in tables
        if name in READ_ONLY and (not amends or tables.get("own")):
            raise InputError(tr("These built-in rules cannot be changed: copy them under a new name."))
        self._kept[name] = kept_rules(name, tables, text, built_in_rules(name) if amends else None)

    @property
    def faults(self) -> list[MasslabError]:
        return list(self.unreadable.values())

    def current(self) -> "Rulebooks":
        """Itself, or the rules read again if a file has changed since. It costs one look at the folder."""
        return self if _stamp(self._folder) == self.stamp else Rulebooks(self._folder)

    def kept(self, name: str) -> "KeptRules":
        """With its history."""
        from masslab.calc.rules.keeping import KeptRules

        return self._kept.get(name) or KeptRules(self[name], self[name])

    def __getitem__(self, name: str) -> "Rules":
        if name not in self._names:
            raise KeyError(name)
        return self._kept[name].rules if name in self._kept else built_in_rules(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def _stamp(folder: Path | None) -> frozenset[tuple[str, int, int, int]]:
    stamps = set()
    with contextlib.suppress(OSError):
        for entry in list(os.scandir(folder)) if folder else ():
            with contextlib.suppress(OSError):
                status = entry.stat()
                stamps.add((entry.name, status.st_ino, status.st_mtime_ns, status.st_size))
    return frozenset(stamp for stamp in stamps if stamp[0].endswith(".toml"))


def _read(path: Path) -> tuple[str, dict[str, Any]]:
    from masslab.calc.rules.rule_file import toml_tables
    from masslab.io.files.text_files import read_text

    text = read_text(path).replace("\u00a0", " ")
    return text, toml_tables(text)


@cache
def built_in_rules(name: str) -> "Rules":
    from masslab.calc.rules.rule_file import rules_from

    text, tables = _read(ASSETS / "rules" / f"{name}.toml")
    return rules_from(name, tables, text)


def goes_on_from(later: bytes, earlier: bytes) -> bool:
    """Whether one rule file is another after more changes or confirmations, going by their histories."""
    from masslab.calc.rules.keeping import history_of
    from masslab.calc.rules.rule_file import toml_tables
    from masslab.io.files.text_files import decode

    try:
        longer, shorter = (history_of(toml_tables(decode(data))) for data in (later, earlier))
    except InputError:
        return False
    return 0 < len(shorter) < len(longer) and longer[: len(shorter)] == shorter


def load_rules(data_folder: str | Path | None = None) -> Rulebooks:
    """The built-in rules, and the lab's own if its data folder is given."""
    return Rulebooks(Path(data_folder, "rules") if data_folder else None)
