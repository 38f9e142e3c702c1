"""A certificate's data computed again from its readings, which needs nothing of the station."""

import json
from dataclasses import dataclass, field

from masslab.calc.certificates.differences import exact_differences, obstacle_lines, stated_differences
from masslab.calc.certificates.plausibility import contradictions, impossibilities
from masslab.calc.certificates.statement import statement_of
from masslab.calc.forms.words import MasslabError, Words, tr
from masslab.calc.jobs.settling import settled
from masslab.io.documents.language import Language
from masslab.io.station.certificates.frozen import (
    DATA_FORMAT,
    MALFORMED,
    Frozen,
    build_stamp,
    render_certificate,
    streams_of,
)
from masslab.io.station.certificates.ledger import Voiding
from masslab.io.version import VERSION

_MOST_DIFFERENCES = 20
DAMAGED = tr("Its data is damaged or was edited.")


@dataclass
class Verification:
    number: str = ""
    faults: list[Words] = field(default_factory=list)  # damage or an edit
    notes: list[Words] = field(default_factory=list)
    review: list[Words] = field(default_factory=list)  # what this release would state otherwise, or refuse
    earlier_release: str = ""  # that issued it, if this one did not
    replaced: bool = False
    voiding: Voiding | None = None

    @property
    def to_review(self) -> bool:
        return bool(self.review) and not (self.replaced or self.voiding)

    def figures(self) -> dict[str, object]:
        said = {"faults": self.faults, "review": self.review, "notes": self.notes}
        lists = {name: [str(line) for line in lines] for name, lines in said.items()}
        voided = {"voided": self.voiding._asdict()} if self.voiding else {}
        return {"number": self.number, "intact": not self.faults, **lists, **voided}


def _pages(pdf: bytes) -> list[bytes]:
    return [stream for stream in streams_of(pdf) if b" Tj" in stream and b"BT " in stream]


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
        found.faults.append(DAMAGED)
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


def recompute(data: str, pdf: bytes, found: Verification, *, alone: bool = False) -> Frozen | None:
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
        found.faults.append(DAMAGED)
        return None
    return frozen
