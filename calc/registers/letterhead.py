"""What the lab itself puts on a certificate: logo, contact details, statements and measurement standards."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Need
from masslab.calc.forms.fields import Choice, Date, Field, Schema, fold, under
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.registers.entry import plain_pairs, question
from masslab.calc.rules.rulebook import ClassName

COMPARATORS = "comparator"
_PNG_IN_BASE64 = re.compile(r"iVBORw0KGg[A-Za-z0-9+/]{0,40000}={0,2}")


@dataclass(frozen=True)
class _Picture(Field):
    def clean(self, text: str, unit: str = "") -> str:
        if not _PNG_IN_BASE64.fullmatch(text):
            raise InputError(tr("the program keeps this value, so it cannot be entered"))
        return text

    def shown(self, stored: str, unit: str = "") -> Words:
        return tr("(a picture)")


@dataclass(frozen=True)
class _Classes(Field):
    def clean(self, text: str, unit: str = "") -> str:
        typed = re.sub(r"(?i)grade\s+", "grade-", super().clean(text))
        names = (ClassName("").clean(name) for name in re.split(r"[\s,;，；、/]+", typed) if name)
        return ", ".join(COMPARATORS if "比较仪" in name or COMPARATORS in fold(name) else name for name in names)


_CONTACTS: Schema = {"postcode": Field(tr("Postcode")), "fax": Field(tr("Fax")), "email": Field(tr("E-mail"))}
_STATEMENT: Schema = {
    "text": Field(tr("Statement of the lab")),
    "on": Choice(tr("Printed only on"), {"verification": tr("verifications"), "calibration": tr("calibrations")}),
}
_MEASUREMENT_STANDARD: Schema = {
    "name": Field(tr("Measurement standard")),
    "range": Field(tr("Measuring range")),
    "accuracy": Field(tr("Uncertainty, class or MPE")),
    "certificate": Field(tr("Certificate number")),
    "due": Date(tr("Valid until")),
    "classes": _Classes(tr("Classes that it serves")),
}
SCHEMA: Schema = {
    **_CONTACTS,
    "logo": Field(tr("Logo")),
    "logo_image": _Picture(tr("Logo")),
    "traceability": Field(tr("Traceability statement")),
    **under("statement.*", _STATEMENT),
    **under("measurement_standard.*", _MEASUREMENT_STANDARD),
}


def form(ws: Worksheet) -> list[Block]:
    """Set-up asks only for the first measurement standard. Each list ends in a spare box."""
    logo = tr("A PNG or JPEG file. The picture is copied into the register, so the file need not stay")
    traceability = tr("The lab's own traceability statement, in place of the usual one")
    pairs = [*plain_pairs(ws, _CONTACTS), question(ws, "logo", Need.OPTIONAL, logo)]
    pairs.append(question(ws, "traceability", Need.OPTIONAL, traceability))
    for key in (f"statement.{i}" for i in range(ws.count("statement") + 1)):
        pairs += plain_pairs(ws, [f"{key}.{name}" for name in (_STATEMENT if ws.table(key) else ["text"])])
    standards: list[tuple[Words, Cell]] = []
    for key in (f"measurement_standard.{i}" for i in range(ws.count("measurement_standard") + 1)):
        name = tr("A measurement standard of the lab, named as on its certificate")
        classes = tr("The classes that it serves, such as “F1, F2” or “comparator” (Enter for all)")
        standards.append(question(ws, f"{key}.name", Need.OPTIONAL if standards else Need.ASKED, name))
        if ws.table(key):
            standards += [ws.pair(f"{key}.{each}", Need.ASKED) for each in ("range", "accuracy", "certificate", "due")]
            standards.append(question(ws, f"{key}.classes", Need.ASKED, classes))
    return [Heading(tr("On certificates (optional)")), Fields([*standards, *pairs], 1)]


def _listed(lab: Mapping[str, str], name: str) -> list[dict[str, str]]:
    ws = Worksheet("lab", SCHEMA, lab)
    return [entry for i in range(ws.count(name)) if (entry := ws.table(f"{name}.{i}"))]


def statements_of(lab: Mapping[str, str], *, calibration: bool) -> list[str]:
    kind = "calibration" if calibration else "verification"
    return [each["text"] for each in _listed(lab, "statement") if "text" in each and each.get("on", kind) == kind]


def measurement_standards(lab: Mapping[str, str], named: str, serving: str, day: str) -> list[dict[str, str]]:
    """The one that a job names; else those for its class, or else those for any. Valid ones outrank expired ones."""
    listed = [each for each in _listed(lab, "measurement_standard") if "name" in each]
    if named:
        known = (each for each in listed if fold(named) in (fold(each["name"]), fold(each.get("certificate", ""))))
        fitting = list(known) or [{"name": named}]
    else:
        fitting = [each for each in listed if fold(serving) in map(fold, each.get("classes", "").split(", "))]
        fitting = fitting or [each for each in listed if "classes" not in each]
    return [each for each in fitting if each.get("due", day) >= day] or fitting
