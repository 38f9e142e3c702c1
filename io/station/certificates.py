"""Issuing: a number that is unique on this station, and a frozen copy of all that the certificate rests on."""

import base64
import hashlib
import json
import os
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import masslab.calc
from masslab.calc.certificates.certificate import Imprint, certificate_document, findings_of, obstacles
from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.record import Entry, Record, Summary
from masslab.calc.forms.words import MasslabError, Words, joined, tr
from masslab.calc.rules.rulebook import parse_rules
from masslab.io.assets import ASSETS
from masslab.io.documents.language import Language
from masslab.io.station.draft import Draft
from masslab.io.station.workplace import Station
from masslab.io.store.disk import StoreError, cause_of
from masslab.io.store.index import Row
from masslab.io.version import VERSION

DATA_FORMAT = 1
ATTACHMENT = "masslab-certificate.json"
_DUE_MARK = " ≤ "


@dataclass(frozen=True)
class Frozen:
    """A certificate's data, which needs nothing of the station to be evaluated again."""

    data: Mapping[str, Any]

    @property
    def imprint(self) -> Imprint:
        return Imprint(**self.data["imprint"])

    @property
    def records(self) -> dict[str, Record]:
        """By task; the issued record itself is under the empty key."""
        return {
            task: Record(**{**stored, "entries": tuple(Entry(**entry) for entry in stored["entries"])})
            for task, stored in self.data["records"].items()
        }

    def evaluate(self) -> Evaluation:
        rulebooks = {name: parse_rules(name, text) for name, text in self.data["rules"].items()}
        records = self.records
        sheets = {task: evaluate_record(record, rulebooks) for task, record in records.items() if task}
        return evaluate_record(records[""], rulebooks, sheets)


@cache
def build_stamp() -> str:
    """Of all that decides how a page is drawn. Only the same build can be expected to draw it alike."""
    from fpdf import FPDF_VERSION

    calc, io = Path(masslab.calc.__file__).parent, Path(__file__).parents[1]
    digest = hashlib.sha256(FPDF_VERSION.encode())
    for paths in (calc.rglob("*.py"), io.rglob("*.py"), ASSETS.glob("locale/*/*.json")):
        for path in sorted(paths):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def records_of(evaluation: Evaluation) -> dict[str, Record]:
    parts = {"": evaluation, **evaluation.ws.sheets}
    return {task: part.ws.record for task, part in parts.items() if part.ws.record}


def _freeze(evaluation: Evaluation, imprint: Imprint, language: Language) -> str:
    def stored(record: Record) -> dict[str, object]:
        entries = [
            {name: text for name, text in asdict(entry).items() if text or name in ("value", "by")}
            for entry in record.entries
        ]
        return {name: getattr(record, name) for name in ("id", "procedure", "created", "operator")} | {
            "entries": entries
        }

    data = {
        "format": DATA_FORMAT,
        "program": VERSION,
        "build": build_stamp(),
        "language": language.code,
        "imprint": asdict(imprint),
        "result": evaluation.to_json(),
        "records": {task: stored(record) for task, record in records_of(evaluation).items()},
        "rules": {name: rules.text for name, rules in evaluation.ws.rulebooks.items()},
    }
    return json.dumps(data, ensure_ascii=False)


def render_certificate(evaluation: Evaluation, imprint: Imprint, language: Language, data: str = "") -> bytes:
    from masslab.io.documents.pdf import render_pdf
    from masslab.io.station.printing import lab_name

    whole = replace(certificate_document(evaluation, imprint), lab=lab_name(imprint.lab, language))
    return render_pdf(whole, language, imprint.lab.get("font", ""), {ATTACHMENT: data.encode()} if data else None)


def digest_of(data: str, pdf: bytes) -> str:
    return hashlib.sha256(data.encode() + pdf).hexdigest()


def pdf_of(certificate: Record) -> bytes:
    return base64.b64decode(certificate.values["pdf"])


def frozen_of(certificate: Record) -> Frozen:
    return Frozen(json.loads(certificate.values["data"]))


def issued_for(station: Station, record_id: str) -> list[Row]:
    """A record's certificates, the latest first."""
    station.store.index.refresh(["certificates"])
    rows = station.store.index.rows("certificates", parent=record_id)
    return sorted(rows, key=lambda row: _revision_in(row.id), reverse=True)


def _revision_in(certificate_id: str) -> int:
    match = re.search(r"-r(\d+)-", certificate_id)
    return int(match[1]) if match else 0


def subject_parts(row: Row) -> tuple[str, str]:
    """A list's line for a certificate, and the day until which it is valid."""
    subject, mark, valid_until = row.subject.rpartition(_DUE_MARK)
    return (subject, valid_until) if mark and re.fullmatch(r"\d{4}-\d\d-\d\d", valid_until) else (row.subject, "")


def changed_since(certificate: Record, evaluation: Evaluation) -> bool:
    def content(records: Mapping[str, Record]) -> dict[str, dict[str, str]]:
        return {task: {k: v for k, v in record.values.items() if k != "issued"} for task, record in records.items()}

    return content(frozen_of(certificate).records) != content(records_of(evaluation))


def needs_revision(draft: Draft) -> bool:
    """Whether the record has changed since its latest certificate."""
    for row in issued_for(draft.station, draft.record.id)[:1] if "issued" in draft.record.values else ():
        return changed_since(draft.station.store.load(row.id), draft.evaluation)
    return False


def station_obstacles(draft: Draft) -> list[Words]:
    station, found = draft.station, list[Words]()
    if "name" not in station.lab():
        found.append(tr("The lab has no name yet: enter it in the registers."))
    for task in station.store.sheet_ids(draft.record.id).keys() - draft.evaluation.ws.sheets.keys():
        found.append(tr("The sheet {task} is damaged: restore it from a backup.", task=task))
    return found


def _next_serial(station: Station, year: str) -> int:
    """From the files' names, so that a damaged certificate still holds its number."""
    names = (path.name for path in (station.store.root / "certificates").glob(f"{year}??/C*.json"))
    serials = [int(match[1]) for name in names if (match := re.match(r"C\d{8}-(\d+)-", name))]
    lab = next((entry.record for entry in station.register("lab")), None)
    floor = lab.latest.get("first_serial") if lab else None
    return max([*serials, int(float(floor.value)) - 1 if floor and floor.at.startswith(year) else 0]) + 1


def issue(draft: Draft, language: Language, reason: str = "") -> Record:
    """A record that has a certificate gets a revision of it, which needs a `reason`."""
    station = draft.station
    draft.append([])  # refuses a record that is open elsewhere
    draft.reload()
    if found := [*obstacles(draft.evaluation), *station_obstacles(draft)]:
        raise MasslabError(joined(found[:3], " "))
    while True:  # drawn outside the lock, for which other terminals' readings wait; again if the number was taken
        numbering = _numbering(draft)
        if numbering.replaces and not reason:
            raise MasslabError(tr("A revision needs a reason."))
        certificate = _certificate(draft, numbering, language, reason)
        try:
            with station.store.locks.writing():
                if _numbering(draft) == numbering:
                    station.store.save(certificate)
                    break
        except OSError as error:
            raise StoreError(cause_of(error)) from None
    draft.fill({"issued": numbering.number}, "program")
    return certificate


class _Numbering(NamedTuple):
    number: str
    stem: str  # in the file's name
    revision: int = 0
    replaces: str = ""


def _numbering(draft: Draft) -> _Numbering:
    station, year = draft.station, draft.station.today()[:4]
    earlier = [station.store.load(row.id).values["number"] for row in issued_for(station, draft.record.id)[:1]]
    # The record's own note of its number outlives a damaged certificate file.
    matches = (re.fullmatch(r"(.+?)(?:-R(\d+))?", number) for number in (*earlier, draft.evaluation.ws.text("issued")))
    if numbers := [(int(match[2] or 0), match[1], match[0]) for match in matches if match]:
        last, base, replaces = max(numbers)
        return _Numbering(f"{base}-R{last + 1}", f"r{last + 1}", last + 1, replaces)
    serial = _next_serial(station, year)
    return _Numbering(f"{station.lab().get('certificate_prefix', '')}{year}-{serial:04}", f"{serial:06}")


def _certificate(draft: Draft, numbering: _Numbering, language: Language, reason: str) -> Record:
    station, evaluation, lab, today = draft.station, draft.evaluation, dict(draft.station.lab()), draft.station.today()
    number, stem, revision, replaces = numbering
    imprint = Imprint(lab, number, today, replaces, reason if replaces else "")
    data = _freeze(evaluation, imprint, language)
    pdf = render_certificate(evaluation, imprint, language, data)
    values = {"number": number, "record": draft.record.id, "revision": str(revision), "replaces": replaces}
    values |= {"data": data, "pdf": base64.b64encode(pdf).decode(), "digest": digest_of(data, pdf)}
    valid_until, summary = findings_of(evaluation).valid_until, evaluation.summary
    subject = f"{number} {summary.subject}{_DUE_MARK + valid_until if valid_until else ''}"
    return Record(
        f"C{today.replace('-', '')}-{stem}-{os.urandom(3).hex()}",
        "certificate",
        station.now(),
        station.operator,
        tuple(station.entry(key, value, "program") for key, value in values.items() if value),
        Summary(subject, summary.customer, evaluation.result.verdict or "issued", summary.simulated),
    )
