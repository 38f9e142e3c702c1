"""Which documents rest on a standard set, one of its weights, a balance or a room instrument."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from masslab.calc.evaluation.catalogue import RECALLED
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import fold
from masslab.calc.forms.words import InputError, MasslabError, tr
from masslab.calc.parts.read.members import mark_of, members_of
from masslab.calc.recall.reliances import Equipment, Reliance, reliances_of
from masslab.calc.recall.uses import Recall, Use
from masslab.io.station.certificates.documents import Issued
from masslab.io.station.certificates.frozen import MALFORMED, frozen_of
from masslab.io.station.certificates.ledger import whole_ledger
from masslab.io.station.workplace import Workplace
from masslab.io.store.cache_files import read_cache, write_cache

Report = Callable[[int, int], None]
_CACHE = "uses"


def recalled_entries(station: Workplace) -> list[Worksheet]:
    """Also those that were set aside: certificates rest on them still."""
    if not station.store.root.is_dir():
        return []
    return [entry for register in RECALLED for entry in station.register(register, with_retired=True)]


def equipment_of(entry: Worksheet, weight: str = "") -> Equipment:
    assert entry.record is not None
    names = {each.value for each in entry.record.entries if each.key == "name" and each.value}
    return Equipment(names, entry.procedure, entry.record.id, weight)


def entries_called(station: Workplace, name: str, weight: str = "") -> list[tuple[Worksheet, Equipment]]:
    """By a name, an ID or a former name. A set's name may have a weight's mark after it."""
    known = [(entry, equipment_of(entry, weight)) for entry in recalled_entries(station)]
    present = [(entry, own) for entry, own in known if name == own.ref or fold(name) == fold(entry.text("name"))]
    former = [(entry, own) for entry, own in known if fold(name) in map(fold, own.names)]
    single = [
        (entry, own._replace(mark=mark_of(entry, key)))
        for entry, own in known
        for key in members_of(entry, "weight")
        if not weight and fold(name) == fold(entry.text("name") + mark_of(entry, key))
    ]
    return present or former or single


def _noted(station: Workplace, document: Issued) -> dict[str, Any]:
    """What the cache keeps of a document, whose data never changes."""
    frozen = frozen_of(station.store.load(document.id))
    records = {task: record.values for task, record in frozen.records.items()}
    own, certified = records[""], frozen.kind != "notice"
    details = {
        "kind": frozen.kind,
        "measured_on": max(values.get("date", "") for values in records.values()),
        "valid_until": (frozen.result.get("valid_until") or "") if certified else "",
        "customer": own.get("customer", ""),
        "address": own.get("customer_address", ""),
        "serial": own.get("serial") or own.get("balance.serial", ""),
        "simulated": bool(frozen.result["simulated"]),
    }
    return {"details": details, "reliances": reliances_of(records, frozen.result)}


def _all_uses(station: Workplace, report: Report) -> tuple[list[Use], list[str]]:
    ledger, cache = whole_ledger(station.store), read_cache(station.store, _CACHE)
    uses, unreadable, known = list[Use](), list[str](), len(cache)
    try:
        for done, document in enumerate(ledger.documents):
            report(done, len(ledger.documents))
            try:
                noted = cache.get(document.id) or cache.setdefault(document.id, _noted(station, document))
                named: dict[str, Any] = {"number": document.number, "id": document.id, "record": document.record}
                use = Use(**named, state=ledger.state(document), issued_on=document.at[:10], **noted["details"])
                uses.append(replace(use, reliances=[Reliance(*each) for each in noted["reliances"]]))
            except (MasslabError, *MALFORMED):
                unreadable += [] if ledger.written_off(document) else [document.number]
    finally:  # what was read before a cancellation need not be read again
        if len(cache) != known:
            write_cache(station.store, _CACHE, cache)
    return uses, unreadable


def _resting_on(uses: Sequence[Use], asked: Sequence[Equipment]) -> Iterator[Use]:
    """And, step by step, those whose standard has one of these for its certificate."""
    own = (replace(use, reliances=[x for x in use.reliances if any(each.carries(x) for each in asked)]) for use in uses)
    step, seen = [use for use in own if use.reliances], set[str]()
    while step:
        yield from step
        seen |= {use.id for use in step}
        numbers, step = {fold(use.number): use.number for use in step}, []
        for use in (use for use in uses if use.id not in seen):
            if via := [each for each in use.reliances if fold(each.certificate) in numbers]:
                step.append(replace(use, reliances=via, through=numbers[fold(via[0].certificate)]))


def _check_weight(found: Sequence[tuple[Worksheet, Equipment]], weight: str, uses: Sequence[Use]) -> None:
    """A mistyped mark must not read as a weight that nothing rests on."""
    marks = [mark_of(entry, key) for entry, _ in found for key in members_of(entry, "weight")]
    if fold(weight) not in map(fold, [*marks, *(each.mark for use in uses for each in use.reliances)]):
        raise InputError(
            tr("“{text}” is not one of: {options}", text=weight, options=", ".join(marks) or "—"), "weight"
        )


def recall(station: Workplace, name: str, weight: str = "", report: Report = lambda *_: None) -> Recall:
    """Equipment that is in no register is found by the name that the records have for it."""
    found = entries_called(station, name, weight)
    asked = [own for _, own in found] or [Equipment([name], mark=weight)]
    uses, unreadable = _all_uses(station, report) if station.store.root.is_dir() else ([], [])
    resting = sorted(_resting_on(uses, asked), key=lambda use: (use.issued_on, use.id), reverse=True)
    if not found and not resting:
        names = ", ".join(entry.text("name") for entry in recalled_entries(station)) or "—"
        raise InputError(tr("“{text}” is not one of: {options}", text=name, options=names), "name")
    if weight:
        _check_weight(found, weight, resting)
    with suppress(IndexError):
        name = found[0][0].text("name")
    return Recall(f"{name} {asked[0].mark}".strip(), resting, unreadable)
