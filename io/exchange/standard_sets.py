"""Standard sets from a spreadsheet: a new set, or another certificate for one that is in the register."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Field, fold
from masslab.calc.forms.keys import cleaned, pattern_of, positions_in
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.parts.read.members import mark_of, members_of
from masslab.calc.registers.standard_certificates import basis_of, renewal_values
from masslab.calc.rules.materials import BASES
from masslab.io.exchange.importing import certified
from masslab.io.exchange.importing.columns import PER_WEIGHT, SET_LAYOUT, SET_SCHEMA, SHARED
from masslab.io.exchange.importing.given import Given, ListedWeight
from masslab.io.exchange.importing.grouping import ListedSet, listed_sets
from masslab.io.exchange.importing.weights import check_counts, check_said_midway, read_weights
from masslab.io.exchange.imports import Change, Import, change_of
from masslab.io.exchange.spreadsheets.model import Table
from masslab.io.exchange.spreadsheets.questions import Answers
from masslab.io.exchange.spreadsheets.roles import recall
from masslab.io.exchange.tables import read_table
from masslab.io.exchange.weight_lists import check_class
from masslab.io.station.station import Station

__all__ = ["PER_WEIGHT", "SHARED", "plan_sets"]

_NEEDLESS_WITH = {"basis": ["basis"], "k": ["k"], "class": ["basis", "class"]}


def _read_set(listed: ListedSet, table: Table) -> tuple[Given, list[ListedWeight]]:
    check_said_midway(table, listed.rows, listed.above)
    shared, account = Given().take(listed.above), table.account
    rows = [certified.as_plain_figures(row) for row in listed.rows]
    weights = read_weights(rows, shared, (column.key for column in SHARED if column.key != "k"), account)
    certified.settle_corrections(weights, shared, account)
    certified.settle_coverage(weights, shared, account)
    certified.check_gaps(weights, table)
    certified.check_twins(weights, table)
    for hint, keys in _NEEDLESS_WITH.items() if not certified.is_own_form(table) else ():
        if hint in table.hints and not any(key in shared.values for key in keys):
            account.ask(table.hints[hint])
    return shared, weights


def plan_sets(station: Station, path: Path, sheet: str = "", name: str = "", answers: Answers | None = None) -> Import:
    """`name` is for a file that does not name its set; without either, the set takes the file's name."""
    table = read_table(path, SET_LAYOUT, sheet, answers=answers, remembered=recall(station.store.root))
    sets = [_read_set(listed, table) for listed in listed_sets(table)]
    if len(sets) == 1:
        check_counts(table, sets[0][1])
    register, changes, notes = station.register("standard-set"), [], table.account.notes
    for shared, weights in sets:
        check_class(station, shared)
        if "name" not in shared.values:
            shared.values["name"] = cleaned(Field(""), name or path.stem, "name")
            notes += [] if name else [tr("The file does not name the set, so it takes the file's name.")]
        known = [entry for entry in register if fold(entry.text("name")) == fold(shared.values["name"])]
        if len(known) > 1:
            raise InputError(tr("the register has two sets named “{name}”: rename one", name=shared.values["name"]))
        changes.append(
            _for_known(station, known[0], shared, weights, notes) if known else _new(station, shared, weights, notes)
        )
    return Import(changes, notes, table.headings, table.learnt)


def _without_correction(name: str, marks: Sequence[str]) -> Words:
    """A class weight without one is used at its nominal value, so a gap would not show."""
    return tr("{name}: these weights are left without a correction: {marks}", name=name, marks=joined(marks))


def _new(station: Station, given: Given, weights: Sequence[ListedWeight], notes: list[Words]) -> Change:
    for position, weight in enumerate(weights):
        given.take_under(f"weight.{position}", weight)
    entries = [station.entry(key, value, "file") for key, value in given.values.items()]
    if "basis" not in given.values:
        basis = basis_of(Worksheet("standard-set", SET_SCHEMA, given.values, station.rulebooks))
        entries.append(station.entry("basis", basis, "program"))
        notes.append(
            tr(
                "{name}: no basis is given, so the corrections are taken as {basis}.",
                name=given.values["name"],
                basis=BASES[basis],
            )
        )
    bare = [weight.values["id"] for weight in weights if "correction" not in weight.values]
    if 0 < len(bare) < len(weights):
        notes.append(_without_correction(given.values["name"], bare))
    effect = tr("a new set with {count} weights", count=len(weights))
    return change_of(station, station.blank("standard-set", {}, "file"), entries, given.cells, effect)


def _places(entry: Worksheet, weights: Sequence[ListedWeight]) -> list[str]:
    """Each weight's key in the register: by its mark, or else the only free weight of its nominal value."""
    members = members_of(entry, "weight")
    by_mark = {fold(mark_of(entry, key)): key for key in members}
    keys = [by_mark.pop(fold(weight.values["id"]), "") for weight in weights]
    count = entry.count("weight")
    for position, weight in enumerate(weights):
        free = [mark for mark, key in by_mark.items() if members[key] == weight.nominal_mg]
        if keys[position] and members[keys[position]] != weight.nominal_mg:
            nominal = entry.shown(f"{keys[position]}.nominal")
            raise weight.cells["nominal"].error(
                tr("the register has this mark on a weight of {nominal}", nominal=nominal)
            )
        if not keys[position] and free:
            if weight.own_mark or len(free) > 1:  # a guess could put one weight's correction on its twin
                marks = ", ".join(mark_of(entry, by_mark[mark]) for mark in free)
                raise weight.cells["id"].error(tr("which weight is this? The register marks them {marks}", marks=marks))
            keys[position] = by_mark.pop(free[0])
        elif not keys[position]:
            keys[position], count = f"weight.{count}", count + 1
    return keys


def _differing(entry: Worksheet, values: Mapping[str, str]) -> dict[str, str]:
    """`0.10 mg` is the `0.1 mg` that a spreadsheet made of it."""

    def same(key: str, value: str) -> bool:
        kind = SET_SCHEMA[pattern_of(key)]
        try:
            return value == entry.text(key) or (key in entry and kind.number(value) == entry.number(key))
        except TypeError:
            return False

    return {key: value for key, value in values.items() if not same(key, value)}


def _for_known(
    station: Station, entry: Worksheet, given: Given, weights: Sequence[ListedWeight], notes: list[Words]
) -> Change:
    assert entry.record is not None
    name, members, keys = entry.text("name"), members_of(entry, "weight"), _places(entry, weights)
    for key, weight in zip(keys, weights, strict=True):
        given.take_under(key, weight)
    kept = {"name", *(f"{key}.{part}" for key in members for part in ("id", "nominal"))}
    values = {key: value for key, value in given.values.items() if key not in kept}
    differing, dated = _differing(entry, values), values.get("calibrated", "")
    is_certified = any(f"{key}.correction" in entry for key in members)
    another = is_certified and any(key in differing and key in entry for key in ("certificate", "calibrated"))
    basis = basis_of(entry)
    if is_certified and values.get("basis", basis) != basis:
        if another:
            notes.append(tr("{name}: this certificate is on another basis, so the history is converted.", name=name))
        elif "basis" in entry or "class" in entry:
            cause = tr("the register has this set's corrections as {basis}", basis=BASES[basis])
            raise given.cells["basis"].error(cause)
    cleared: dict[str, str] = {}
    if another and dated and dated < entry.text("calibrated"):
        effect, values = tr("an earlier certificate, added to the history"), _as_past(entry, given, keys)
    elif another:
        effect, cleared = tr("a new certificate; the present corrections become history"), renewal_values(entry)
        values = differing | {key: value for key, value in values.items() if key in cleared}
        if bare := [
            mark_of(entry, key) for key in members if f"{key}.correction" in entry and f"{key}.correction" not in values
        ]:
            notes.append(_without_correction(name, bare))
        if any(f"{key}.U" in entry and f"{key}.U" not in given.values for key in keys):
            notes.append(tr("{name}: where the file gives no U, that of the earlier certificate stays.", name=name))
    else:
        replaced = [key for key in differing if key in entry and key.endswith(".correction")]
        if replaced and not any(key in values and key in entry for key in ("certificate", "calibrated")):
            cause = tr(
                "differs from the register; give both a certificate number or a date, to show whether it is a new one"
            )
            raise given.cells[replaced[0]].error(cause)
        effect, values = tr("{count} values change, on the same certificate", count=len(differing)), differing
    entries = [
        station.entry(key, value, "program")
        for key, value in cleared.items()
        if value != entry.text(key) and key not in values
    ]
    entries += [station.entry(key, value, "file") for key, value in values.items() if value != entry.text(key)]
    return change_of(station, entry.record, entries, given.cells, effect)


def _as_past(entry: Worksheet, given: Given, keys: Sequence[str]) -> dict[str, str]:
    columns = range(entry.count("past"))
    column = next(
        (n for n in columns if entry.text(f"past.{n}.calibrated") == given.values["calibrated"]), len(columns)
    )
    values = {f"past.{column}.{name}": given.values.get(name, "") for name in ("calibrated", "certificate")}
    basis = entry.text(f"past.{column}.basis", basis_of(entry))
    if column == len(columns) or given.values.get("basis", basis) != basis:
        values[f"past.{column}.basis"] = given.values.get("basis", basis)
    for key in keys:
        if f"{key}.nominal" not in entry:
            raise given.cells[f"{key}.nominal"].error(tr("the set in the register has no such weight"))
        values[f"past.{column}.correction.{positions_in(key)[0]}"] = given.values.get(f"{key}.correction", "")
    return _differing(entry, {key: value for key, value in values.items() if value})
