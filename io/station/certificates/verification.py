"""`masslab verify`: a certificate computed again from its readings, and compared with what was issued."""

import json
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from masslab.calc.certificates.differences import exact_differences, obstacle_lines, stated_differences
from masslab.calc.certificates.plausibility import contradictions, impossibilities
from masslab.calc.certificates.statement import statement_of
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, MasslabError, Words, joined, tr
from masslab.calc.jobs.settling import settled
from masslab.io.documents.language import Language
from masslab.io.station.certificates.frozen import (
    DATA_FORMAT,
    MALFORMED,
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
from masslab.io.version import VERSION

_STREAM = re.compile(rb"stream\r?\n(.*?)endstream", re.DOTALL)
_LARGEST_STREAM = 200_000_000
_MOST_DIFFERENCES = 20
_DAMAGED = tr("Its data is damaged or was edited.")


@dataclass
class Verification:
    number: str = ""
    faults: list[Words] = field(default_factory=list)  # damage or an edit
    notes: list[Words] = field(default_factory=list)
    review: list[Words] = field(default_factory=list)  # what this release would state otherwise, or refuse
    earlier_release: str = ""  # that issued it, if this one did not
    replaced: bool = False

    @property
    def to_review(self) -> bool:
        return bool(self.review) and not self.replaced

    def figures(self) -> dict[str, object]:
        said = {"faults": self.faults, "review": self.review, "notes": self.notes}
        lists = {name: [str(line) for line in lines] for name, lines in said.items()}
        return {"number": self.number, "intact": not self.faults, **lists}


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


def _check_own(frozen: Frozen, pdf: bytes, found: Verification) -> None:
    """A certificate of this release must come out exactly as it was issued."""
    evaluation = frozen.evaluate()
    differences = list(exact_differences(frozen.result, evaluation.to_json()))
    found.faults += differences[:_MOST_DIFFERENCES]
    language = Language(frozen.data["language"])
    if frozen.data["build"] != build_stamp():
        found.notes.append(
            tr("Issued by another build of masslab: its figures were checked, its pages not drawn again.")
        )
    elif frozen.program != VERSION:
        found.faults.append(_DAMAGED)
    elif not differences:
        try:
            if _pages(render_certificate(evaluation, frozen.imprint, language)) != _pages(pdf):
                found.faults.append(tr("Its pages are not those that its data gives."))
        except MasslabError as error:
            found.notes.append(tr("Its pages could not be drawn again: {cause}", cause=error.message))


def _check_earlier(frozen: Frozen, found: Verification, *, alone: bool) -> None:
    """Where no station vouches for it, a figure that lies too far from the present one is a fault after all."""
    found.earlier_release, issued = frozen.program, frozen.statement
    found.faults += list(contradictions(frozen.result))[:_MOST_DIFFERENCES]
    try:
        now = settled(frozen.evaluate())
        result = now.to_json()
        found.review += stated_differences(issued, statement_of(result, now.ws))
        found.review += obstacle_lines(frozen.result, now)
        found.faults += list(impossibilities(frozen.result, result))[:_MOST_DIFFERENCES] if alone else []
    except Exception as error:  # whatever this release fails at says nothing against what another one issued
        cause = error.message if isinstance(error, MasslabError) else repr(error)
        found.review.append(tr("This release cannot evaluate its records: {cause}", cause=cause))


def _recompute(data: str, pdf: bytes, found: Verification, *, alone: bool = False) -> Frozen | None:
    try:
        frozen = Frozen(json.loads(data))
        if frozen.data["format"] > DATA_FORMAT:
            found.faults.append(tr("It was issued by a newer version of masslab, and cannot be checked here."))
            return None
        found.number = frozen.imprint.number
        if frozen.of_earlier_release:
            _check_earlier(frozen, found, alone=alone)
        else:
            _check_own(frozen, pdf, found)
    except MALFORMED:
        found.faults.append(_DAMAGED)
        return None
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
        return Verification(found.number, [_DAMAGED])
    if values.get("digest") != digest_of(data, pdf) or len(certificate.entries) != len(values):
        found.faults.append(tr("The certificate's file was edited: its checksum does not match."))
    if attached_data(pdf) != data:
        found.faults.append(tr("The data attached to its PDF is not the stored data."))
    sealed = not found.faults
    if frozen := _recompute(data, pdf, found):
        if frozen.imprint.number != values.get("number"):
            found.faults.append(_DAMAGED)
        _compare_with_store(station, frozen, found)
    if not sealed:  # then its data need not be what was issued
        found.review = []
    latest = issued_for(station, values.get("record", certificate.id))[:1]
    if latest and latest[0].id != certificate.id:
        found.replaced = True
        found.notes.append(
            tr("It has been replaced by {number}.", number=station.store.load(latest[0].id).values["number"])
        )
    return found


def verify_all(
    station: Workplace, report: Callable[[int, int], None] = lambda done, total: None
) -> Iterator[Verification]:
    """Every certificate of the station, newest first."""
    if not station.store.root.is_dir():
        return
    station.store.index.refresh(["certificates"])
    rows = station.store.index.rows("certificates")
    for done, row in enumerate(rows):
        report(done, len(rows))
        try:
            yield verify_certificate(station, station.store.load(row.id))
        except StoreError as error:
            yield Verification(row.id, [error.message])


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
    _recompute(data, pdf, found, alone=True)
    stored = find_certificate(station, found.number) if found.number else None
    if stored is None:
        found.notes.append(tr("This station has no such certificate, so the file was checked only against itself."))
        if found.earlier_release:
            found.notes.append(tr("Only the station that issued it can tell whether its pages were edited."))
        return found
    own = verify_certificate(station, stored)
    if not own.faults and pdf_of(stored) == pdf:
        return own
    found.faults = list(
        dict.fromkeys([*found.faults, *(own.faults or [tr("This file is not the one that was issued.")])])
    )
    found.notes, found.review = list(dict.fromkeys([*found.notes, *own.notes])), []
    return found


def _verdict(found: Verification) -> Words:
    if found.faults:
        return tr("{number}: DOES NOT VERIFY", number=found.number)
    if not found.earlier_release:
        return tr(
            "{number}: verified. Its results follow from its readings, and nothing was edited.", number=found.number
        )
    return tr(
        "{number}: verified. It is intact, as masslab {program} issued it.",
        number=found.number,
        program=found.earlier_release,
    )


def verdict_lines(found: Verification) -> list[Words]:
    lines = [_verdict(found), *found.faults]
    if found.review:
        lines.append(tr("This is no damage, but masslab {program} would state otherwise:", program=VERSION))
        lines += [joined(["-", line], " ") for line in found.review]
    elif found.earlier_release and not found.faults:
        lines.append(tr("masslab {program} would state the same.", program=VERSION))
    return [*lines, *found.notes]


def review_lines(checked: Sequence[Verification]) -> list[Words]:
    """The certificates that the lab should review. One that a revision has replaced has been."""
    numbers = sorted({found.number for found in checked if found.to_review})
    return [tr("Certificates to review ({count}):", count=len(numbers)), *numbers] if numbers else []
