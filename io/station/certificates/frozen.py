"""An issued certificate: its PDF, and a frozen copy of all that it rests on."""

import base64
import hashlib
import json
import re
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import masslab.calc
from masslab.calc.certificates.certificate import certificate_document
from masslab.calc.certificates.differences import exact_differences
from masslab.calc.certificates.imprint import Imprint, weights_on
from masslab.calc.certificates.statement import Figures, Statement, statement_of
from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.record import Entry, Record
from masslab.calc.forms.words import InputError
from masslab.calc.jobs.settling import settled
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.rules.rule_file import parse_rules
from masslab.calc.rules.rulebook import Rules
from masslab.io.assets import ASSETS
from masslab.io.documents.language import Language
from masslab.io.station.certificates.documents import Issued
from masslab.io.station.certificates.ledger import ledger_of
from masslab.io.station.printing import lab_name
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError
from masslab.io.store.index import Row
from masslab.io.version import EARLIER_RELEASES, VERSION

DATA_FORMAT = 1
ATTACHMENT = "masslab-certificate.json"
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)
"""What reading a certificate's data raises if it is not as it was written."""
_OF_AN_ENTRY = [each.name for each in fields(Entry)]
_DUE_MARK = " ≤ "
_STREAM = re.compile(rb"stream\r?\n(.*?)endstream", re.DOTALL)
_LARGEST_STREAM = 200_000_000


@dataclass(frozen=True)
class Frozen:
    """A certificate's data, which needs nothing of the station to be evaluated again."""

    data: Mapping[str, Any]

    @property
    def imprint(self) -> Imprint:
        return Imprint(**self.data["imprint"])

    @cached_property
    def records(self) -> dict[str, Record]:
        """By task; the issued record itself is under the empty key."""
        return {
            task: Record(**{**stored, "entries": tuple(Entry(**entry) for entry in stored["entries"])})
            for task, stored in self.data["records"].items()
        }

    @property
    def program(self) -> str:
        return str(self.data["program"])

    @property
    def of_earlier_release(self) -> bool:
        """A build's stamp covers its version, so data with this build's stamp is this release's, whatever it says."""
        return self.program in EARLIER_RELEASES and self.data["build"] != build_stamp()

    @property
    def result(self) -> Figures:
        """As it was issued."""
        result: Figures = self.data["result"]
        return result

    @property
    def kind(self) -> str:
        """An earlier release issued one document, and did not name its kind."""
        if self.imprint.kind:
            return self.imprint.kind
        if self.result.get("verdict") == "fail":
            return "notice"
        calibration = "loads" in self.result or read_judging(self.worksheet, Remarks()).is_calibration
        return "calibration" if calibration else "certificate"

    @property
    def weights(self) -> list[Figures]:
        """The results of those that are on this document."""
        return weights_on(self.result, self.imprint.kind)

    @cached_property
    def worksheet(self) -> Worksheet:
        """The issued record's values, with its rules if this release can still read them."""
        rulebooks = {}
        with suppress(InputError):
            rulebooks = self._rulebooks
        return evaluate_record(self.records[""], rulebooks).ws

    @property
    def statement(self) -> Statement:
        return statement_of(self.result, self.worksheet)

    @cached_property
    def _rulebooks(self) -> dict[str, Rules]:
        return {name: parse_rules(name, text) for name, text in self.data["rules"].items()}

    def reproduced(self) -> Evaluation | None:
        """Its records evaluated, if this release issued it and gives the very result that was issued."""
        evaluation = self.evaluate() if self.program == VERSION else None
        return None if evaluation is None or any(exact_differences(self.result, evaluation.to_json())) else evaluation

    def evaluate(self) -> Evaluation:
        """By this release, whose figures need not be the issued ones."""
        rulebooks, records = self._rulebooks, self.records
        sheets = {task: evaluate_record(record, rulebooks) for task, record in records.items() if task}
        return evaluate_record(records[""], rulebooks, sheets)


@cache
def build_stamp() -> str:
    """Of all that decides how a page is drawn. Only the same build can be expected to draw it alike."""
    from fpdf import FPDF_VERSION

    calc, io = Path(masslab.calc.__file__).parent, Path(__file__).parents[2]
    digest = hashlib.sha256(FPDF_VERSION.encode())
    for paths in (calc.rglob("*.py"), io.rglob("*.py"), ASSETS.glob("locale/*/*.json")):
        for path in sorted(paths):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def records_of(evaluation: Evaluation) -> dict[str, Record]:
    parts = {"": evaluation, **evaluation.sheets}
    return {task: part.ws.record for task, part in parts.items() if part.ws.record}


def freeze(evaluation: Evaluation, imprint: Imprint, language: Language) -> str:
    def stored(record: Record) -> dict[str, object]:
        entries = [
            {name: text for name in _OF_AN_ENTRY if (text := getattr(entry, name)) or name in ("value", "by")}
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

    whole = replace(certificate_document(evaluation, imprint), lab=lab_name(imprint.lab, language))
    return render_pdf(whole, language, imprint.lab.get("font", ""), {ATTACHMENT: data.encode()} if data else None)


def digest_of(data: str, pdf: bytes) -> str:
    return hashlib.sha256(data.encode() + pdf).hexdigest()


def pdf_of(certificate: Record) -> bytes:
    return base64.b64decode(certificate.values["pdf"])


def frozen_of(certificate: Record) -> Frozen:
    return Frozen(json.loads(certificate.values["data"]))


def streams_of(pdf: bytes) -> Iterator[bytes]:
    for match in _STREAM.finditer(pdf):
        try:
            yield zlib.decompressobj().decompress(match[1], _LARGEST_STREAM)
        except zlib.error:
            yield match[1]


def attached_data(pdf: bytes) -> str | None:
    found = (stream for stream in streams_of(pdf) if stream.startswith(b'{"format": '))
    return next((stream.decode("utf-8", "replace") for stream in found), None)


def kind_of(station: Workplace, document: Issued) -> str:
    """Empty where neither the ledger nor its file can tell."""
    with suppress(StoreError, *MALFORMED):
        return document.kind or frozen_of(station.store.load(document.id)).kind
    return ""


def list_subject(number: str, subject: str, valid_until: str) -> str:
    return f"{number} {subject}{_DUE_MARK}{valid_until}" if valid_until else f"{number} {subject}"


def subject_parts(row: Row) -> tuple[str, str]:
    """A list's line for a certificate, and the day until which it is valid."""
    subject, mark, valid_until = row.subject.rpartition(_DUE_MARK)
    return (subject, valid_until) if mark and re.fullmatch(r"\d{4}-\d\d-\d\d", valid_until) else (row.subject, "")


def changed_since(certificate: Record, evaluation: Evaluation) -> bool:
    def content(records: Mapping[str, Record]) -> dict[str, dict[str, str]]:
        return {task: {k: v for k, v in record.values.items() if k != "issued"} for task, record in records.items()}

    return content(frozen_of(certificate).records) != content(records_of(evaluation))


def latest_certificate(station: Workplace, record: Record | None) -> Record | None:
    """The first of its standing documents that can be read. They were issued together, from the same data."""
    for document in ledger_of(station.store).standing(record.id) if record and "issued" in record.values else ():
        with suppress(StoreError):
            return station.store.load(document.id)
    return None


def needs_revision(station: Workplace, evaluation: Evaluation) -> bool:
    """Whether the record has changed since its latest certificate."""
    certificate = latest_certificate(station, evaluation.ws.record)
    return certificate is not None and changed_since(certificate, evaluation)


def stands_as_issued(station: Workplace, evaluation: Evaluation) -> bool:
    """Whether the record has a readable certificate, and nobody has changed it or its sheets since."""
    try:
        certificate = latest_certificate(station, evaluation.ws.record)
        return certificate is not None and not changed_since(certificate, evaluation)
    except (StoreError, *MALFORMED):
        return False


def as_it_stands(station: Workplace, evaluation: Evaluation) -> Evaluation:
    """An issued job that nobody has changed keeps its certificate's rules, whatever has become of them since."""
    if "issued" not in evaluation.ws:
        return evaluation
    rules = evaluation.ws.rules
    with suppress(StoreError, InputError, *MALFORMED):
        certificate = latest_certificate(station, evaluation.ws.record) if evaluation.sheets else None
        if certificate and not changed_since(certificate, evaluation):
            then = frozen_of(certificate).worksheet
            if (kept := then.rules) and (rules is None or kept.text != rules.text):
                records = records_of(evaluation)
                sheets = {task: evaluate_record(record, then.rulebooks) for task, record in records.items() if task}
                evaluation = evaluate_record(records[""], then.rulebooks, sheets)
    return settled(evaluation)
