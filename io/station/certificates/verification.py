"""`masslab verify`: a certificate computed again from its readings, and compared with what was issued."""

import json
import math
import re
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, MasslabError, Words, tr
from masslab.io.documents.language import Language
from masslab.io.station.certificates.frozen import (
    DATA_FORMAT,
    Frozen,
    build_stamp,
    digest_of,
    issued_for,
    pdf_of,
    render_certificate,
)
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError
from masslab.io.store.index import Term

_STREAM = re.compile(rb"stream\r?\n(.*?)endstream", re.DOTALL)
_LARGEST_STREAM = 200_000_000
_WORDING = (
    "rule",
    "value",
    "limit",
    "clause",
    "source",
    "title",
    "missing",
    "warnings",
)  # may improve between versions


@dataclass
class Verification:
    number: str = ""
    faults: list[Words] = field(default_factory=list)
    notes: list[Words] = field(default_factory=list)


def _streams(pdf: bytes) -> Iterator[bytes]:
    for match in _STREAM.finditer(pdf):
        try:
            yield zlib.decompressobj().decompress(match[1], _LARGEST_STREAM)
        except zlib.error:
            yield match[1]


def attached_data(pdf: bytes) -> str | None:
    found = (stream for stream in _streams(pdf) if stream.startswith(b'{"format": '))
    return next((stream.decode("utf-8", "replace") for stream in found), None)


def _pages(pdf: bytes) -> list[bytes]:
    return [stream for stream in _streams(pdf) if b" Tj" in stream and b"BT " in stream]


def _differences(then: object, now: object, path: str) -> Iterator[Words]:
    """Keys that a later version adds are no difference."""
    if isinstance(then, Mapping) and isinstance(now, Mapping):
        for key, value in then.items():
            if key not in _WORDING or isinstance(value, float):
                yield from _differences(value, now.get(key), f"{path}.{key}".lstrip("."))
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for place, pair in enumerate(zip(then, now, strict=True)):
            yield from _differences(*pair, f"{path}.{place}")
    elif then != now and not (
        isinstance(then, float) and isinstance(now, float) and math.isclose(then, now, rel_tol=1e-6, abs_tol=2e-9)
    ):
        yield tr("{key} was issued as {then}, but computes as {now}.", key=path, then=str(then)[:60], now=str(now)[:60])


def _recompute(data: str, pdf: bytes, found: Verification) -> Frozen | None:
    try:
        frozen = Frozen(json.loads(data))
        if frozen.data["format"] > DATA_FORMAT:
            found.faults.append(tr("It was issued by a newer version of masslab, and cannot be checked here."))
            return None
        found.number, evaluation = frozen.imprint.number, frozen.evaluate()
        differences = list(_differences(frozen.data["result"], json.loads(json.dumps(evaluation.to_json())), ""))
        build, language = frozen.data["build"], Language(frozen.data["language"])
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        found.faults.append(tr("Its data is damaged or was edited."))
        return None
    found.faults += differences[:20]
    if build != build_stamp():
        found.notes.append(
            tr("Issued by another build of masslab: its figures were checked, its pages not drawn again.")
        )
    elif not differences:
        try:
            if _pages(render_certificate(evaluation, frozen.imprint, language)) != _pages(pdf):
                found.faults.append(tr("Its pages are not those that its data gives."))
        except MasslabError as error:
            found.notes.append(tr("Its pages could not be drawn again: {cause}", cause=error.message))
    return frozen


def _compare_with_store(station: Workplace, frozen: Frozen, found: Verification) -> None:
    for then in frozen.records.values():
        try:
            now = station.store.load(then.id)
        except StoreError as error:
            found.faults.append(error.message)
            continue
        if now.entries[: len(then.entries)] != then.entries:
            found.faults.append(
                tr("The file of record {id} was edited: its history is not the one that was issued.", id=then.id)
            )
        elif any(entry.key != "issued" for entry in now.entries[len(then.entries) :]):
            found.notes.append(tr("Record {id} has been changed since; the certificate is not affected.", id=then.id))


def verify_certificate(station: Workplace, certificate: Record) -> Verification:
    values = certificate.values
    found = Verification(values.get("number", certificate.id))
    try:
        data, pdf = values["data"], pdf_of(certificate)
    except (KeyError, ValueError):
        return Verification(found.number, [tr("Its data is damaged or was edited.")])
    if values.get("digest") != digest_of(data, pdf) or len(certificate.entries) != len(values):
        found.faults.append(tr("The certificate's file was edited: its checksum does not match."))
    if attached_data(pdf) != data:
        found.faults.append(tr("The data attached to its PDF is not the stored data."))
    if frozen := _recompute(data, pdf, found):
        if frozen.imprint.number != values.get("number"):
            found.faults.append(tr("Its data is damaged or was edited."))
        _compare_with_store(station, frozen, found)
    latest = issued_for(station, values.get("record", certificate.id))[:1]
    if latest and latest[0].id != certificate.id:
        found.notes.append(
            tr("It has been replaced by {number}.", number=station.store.load(latest[0].id).values["number"])
        )
    return found


def find_certificate(station: Workplace, name: str) -> Record | None:
    """By its number, its ID, or the ID of the record that it was issued for."""
    if not station.store.root.is_dir():
        return None
    rows = issued_for(station, name)[:1] or station.store.index.rows(
        "certificates", terms=[Term(name.replace(" ", ""))]
    )
    for row in rows:
        if name in (row.id, row.parent) or row.subject.startswith(f"{name} "):
            return station.store.load(row.id)
    return None


def verify_pdf(station: Workplace, pdf: bytes) -> Verification:
    """A PDF can be checked anywhere; only the issuing station can say that it is the one that was issued."""
    data, found = attached_data(pdf), Verification()
    if data is None:
        raise InputError(tr("it holds no masslab certificate data"))
    _recompute(data, pdf, found)
    stored = find_certificate(station, found.number) if found.number else None
    if stored is None:
        found.notes.append(tr("This station has no such certificate, so the file was checked only against itself."))
        return found
    own = verify_certificate(station, stored)
    if own.faults or pdf_of(stored) != pdf:
        found.faults += own.faults or [tr("This file is not the one that was issued.")]
    found.notes = list(dict.fromkeys([*found.notes, *own.notes]))
    return found


def verdict_lines(found: Verification) -> list[Words]:
    if found.faults:
        return [tr("{number}: DOES NOT VERIFY", number=found.number), *found.faults, *found.notes]
    return [
        tr("{number}: verified. Its results follow from its readings, and nothing was edited.", number=found.number),
        *found.notes,
    ]
