"""Copying, changing and confirming the lab's rules. docs/rules.md describes them."""

import contextlib
import re
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from masslab.calc.forms.fields import Field, fold
from masslab.calc.forms.keys import cleaned, text_of
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.rules.keeping import KeptRules, kept_rules
from masslab.calc.rules.review.wording import place_words
from masslab.calc.rules.rule_file import toml_tables
from masslab.calc.rules.soundness import faults_of
from masslab.calc.rules.values import Values
from masslab.io.files.rule_files import BUILT_IN, READ_ONLY
from masslab.io.station.station import Station
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError, make_folder, naming_output, write_atomically
from masslab.io.store.folder import LAB_ID

_NAME = re.compile(r"\w[\w.-]{0,39}")
_CHANGED_ELSEWHERE = tr("These rules have just been changed elsewhere. Nothing was saved: look at them again.")


def rules_named(station: Workplace, name: str) -> KeptRules:
    rulebooks, name = station.rulebooks, text_of(name, "rules")
    if name in rulebooks.unreadable:
        raise InputError(rulebooks.unreadable[name].message, "rules")
    for known in sorted(rulebooks, key=lambda known: known != name):
        if fold(known) == fold(name):
            return rulebooks.kept(known)
    raise InputError(tr("“{text}” is not one of: {options}", text=name, options=", ".join(rulebooks)), "rules")


def origin_words(kept: KeptRules) -> Words:
    name = kept.rules.name
    if kept.built_in:
        return tr("built in, read-only") if name in READ_ONLY else tr("built in")
    return tr("the lab's file, not the built-in set") if name in BUILT_IN else tr("the lab's own")


def file_remarks(station: Workplace) -> list[Words]:
    """The lab's files that are not in use, and why."""
    rulebooks = station.rulebooks
    ignored = (
        tr("{path} is not used, since a built-in set has its name: rename it.", path=str(path))
        for path in rulebooks.ignored
    )
    return [*(fault.message for fault in rulebooks.faults), *ignored]


def refuse_if_read_only(name: str) -> None:
    if name in READ_ONLY:
        raise InputError(tr("These built-in rules cannot be changed: copy them under a new name."))


def _path(station: Workplace, name: str) -> Path:
    return station.store.root / "rules" / f"{name}.toml"


@contextlib.contextmanager
def _holding(station: Workplace, name: str, seen: str = "") -> Iterator[KeptRules]:
    """The rules as they stand, which no other terminal can change meanwhile. `seen` is the digest of those shown."""
    name = rules_named(station, name).rules.name  # so that a refusal makes no folder
    with naming_output(_path(station, name)), station.store.locks.writing():
        kept = rules_named(station, name)
        if seen and seen != kept.digest:
            raise InputError(_CHANGED_ELSEWHERE)
        yield kept


def _save(station: Workplace, kept: KeptRules, *, first: bool = False) -> KeptRules:
    """Only what reads back. A file that was written by hand is kept beside it the `first` time, for its comments."""
    name, text = kept.rules.name, kept.file_text()
    path, saved = _path(station, name), kept_rules(name, toml_tables(text), text, kept.built_in)
    if path in station.rulebooks.ignored:
        raise InputError(tr("{path} is not used, since a built-in set has its name: rename it.", path=str(path)))
    make_folder(path.parent, station.store.root)
    if first and path.exists():
        write_atomically(path.with_suffix(".as-written"), path.read_bytes())
    write_atomically(path, text.encode())
    return saved


def _refuse_faults(kept: KeptRules, before: KeptRules | None = None) -> None:
    """Those that a file already had can be mended one at a time."""
    known = set(faults_of(before.rules)) if before else set()
    for fault in faults_of(kept.rules):
        if fault not in known:
            raise InputError(joined([place_words(kept.rules, fault.place), fault.cause], ": "))


def person_named(name: str, key: str) -> str:
    name = cleaned(Field(""), text_of(name, key), key)
    if not any(map(str.isalnum, name)):
        raise InputError(tr("a person's name is needed"), key)
    return name


def change_rules(station: Workplace, name: str, changes: Values, *, seen: str = "") -> KeptRules:
    """Any change ends the confirmation."""
    by = person_named(station.operator, "operator")
    with _holding(station, name, seen) as kept:
        refuse_if_read_only(kept.rules.name)
        changed = kept.changed(changes, station.now(), by)
        if changed is kept:
            return kept
        _refuse_faults(changed, kept)
        return _save(station, changed, first=not kept.history)


def confirm_rules(station: Workplace, name: str, by: str, *, seen: str = "") -> KeptRules:
    """That person has held the values, as they now stand, against the lab's own copy of the regulation."""
    by = person_named(by, "by")
    with _holding(station, name, seen) as kept:
        _refuse_faults(kept)
        return _save(station, kept.confirmed(station.now(), by), first=not kept.history)


def check_new_name(station: Workplace, name: str) -> None:
    if not _NAME.fullmatch(name) or name.isdigit():  # a number would be taken for an option's
        raise InputError(tr("use up to 40 letters, digits and hyphens, such as house-2026"), "name")
    taken = (*BUILT_IN, *station.rulebooks, *station.rulebooks.unreadable)
    if fold(name) in map(fold, taken):
        raise InputError(tr("there are already rules called “{name}”", name=name), "name")


def copy_rules(station: Workplace, name: str, new_name: str, title: str = "") -> KeptRules:
    by = person_named(station.operator, "operator")
    with _holding(station, name) as kept:
        check_new_name(station, new_name)
        title = cleaned(Field(""), title, "title") or kept.rules.title
        return _save(station, kept.copied(new_name, title, station.now(), by))


def is_usual(station: Workplace, name: str) -> bool:
    return fold(station.lab().get("rules", "")) == fold(name)


def make_usual(station: Station, name: str) -> None:
    """New jobs then start with them."""
    values = {"rules": rules_named(station, name).rules.name}
    if not station.store.exists(LAB_ID):
        station.add("lab", values, "keypad").close()
        return
    with closing(station.open(LAB_ID)) as draft:
        draft.fill(values, "keypad")


def unissued_jobs(station: Workplace, name: str) -> int:
    """How many a change to these rules affects."""
    station.store.index.refresh(["records"])
    count = 0
    for row in station.store.index.rows("records", procedure="job"):
        if row.status not in ("issued", "retired"):
            with contextlib.suppress(StoreError):
                count += fold(station.store.load(row.id).values.get("rules", "")) == fold(name)
    return count
