"""A procedure states its keys, evaluates a worksheet and lays out its form. One entry sheet drives them all."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Document, Need, Slot, slots_of
from masslab.calc.forms.fields import Date, Field, Flag, Schema, under
from masslab.calc.forms.record import Summary
from masslab.calc.forms.words import InputError, Phrase, Words, tr

R = TypeVar("R", bound=Result)

COMMON: Schema = {
    "procedure": Field(tr("Method")),
    "customer": Field(tr("Customer")),
    "customer_address": Field(tr("Address")),
    "date": Date(tr("Date")),
    "operator": Field(tr("Operator")),
    "note": Field(tr("Note")),
    "simulated": Flag(tr("Simulated")),
    "retired": Flag(tr("Set aside")),
}
"""The keys of every measurement record."""

ISSUING: Schema = {
    "issued": Field(tr("Certificate number")),
    "reviewer": Field(tr("Reviewer")),
    "approver": Field(tr("Approver")),
    **under(
        "deviation.*",
        {
            "check": Field(tr("Check")),
            "found": Field(tr("Value")),
            "by": Field(tr("Name")),
            "reason": Field(tr("Reason")),
        },
    ),
}
"""The keys of a record that can be issued."""


@dataclass(frozen=True)
class Standard:
    """A line of a certificate's table of standards."""

    name: Words
    accuracy: Words
    certificate: str
    due: str


@dataclass(frozen=True)
class Findings:
    """What a procedure puts into a certificate. The lab, number, signatures and deviations are added to it."""

    title: Words
    item: Sequence[tuple[Words, Words]]  # on the cover
    rules: Words
    standards: Sequence[Standard]
    conditions: Sequence[tuple[Words, Words]]
    results: Sequence[Block]
    measured_on: str
    valid_until: str = ""
    calibration: bool = False  # rather than a verification


@dataclass(frozen=True)
class Procedure(Generic[R]):
    name: str
    help: Phrase
    schema: Schema
    evaluate: Callable[[Worksheet], R]  # never raises: contradictions go into `Result.problems`
    form: Callable[[Worksheet, R], Sequence[Block]]
    subject: Callable[[Worksheet], str]  # names the record in lists
    carried: tuple[str, ...] = ()  # keys, or prefixes ending in ".", that a new record takes from the last one
    follow: Callable[[Worksheet, str], Mapping[str, str]] | None = None  # further values that a typed key sets
    presets: Mapping[str, str] = field(default_factory=dict)  # of a record begun on screen
    findings: Callable[[Worksheet, R], Findings] | None = None  # makes the record one that can be issued
    documents: Mapping[Phrase, Callable[[Worksheet, R], Document]] = field(default_factory=dict)  # beside the record


@dataclass(frozen=True)
class Evaluation:
    """A worksheet with its result and form."""

    procedure: Procedure[Any]
    ws: Worksheet

    @cached_property
    def result(self) -> Result:
        result: Result = self.procedure.evaluate(self.ws)
        return result

    @cached_property
    def form(self) -> Sequence[Block]:
        return self.procedure.form(self.ws, self.result)

    @cached_property
    def slots(self) -> dict[str, Slot]:
        """By key, in the order in which they are asked."""
        return {slot.key: slot for slot in sorted(slots_of(self.form), key=lambda slot: slot.turn)}

    @cached_property
    def missing(self) -> list[Slot]:
        return [slot for slot in self.slots.values() if slot.need is Need.REQUIRED and not slot.value]

    @property
    def complete(self) -> bool:
        return not (self.result.problems or self.missing or self.result.pending)

    @property
    def simulated(self) -> bool:
        return self.ws.flag("simulated") or any(sheet.simulated for sheet in self.ws.sheets.values())

    @property
    def measurers(self) -> list[str]:
        return list(dict.fromkeys(name for sheet in self.ws.sheets.values() or [self] for name in sheet.ws.readers))

    @property
    def summary(self) -> Summary:
        status = (self.result.verdict or "done") if self.complete else "draft"
        status = "retired" if self.ws.flag("retired") else "issued" if "issued" in self.ws else status
        return Summary(self.procedure.subject(self.ws), self.ws.text("customer"), status, self.simulated)

    @property
    def faults(self) -> list[InputError]:
        """What is wrong or missing on the record's own form."""
        gaps = (
            InputError(tr("missing: {what}", what=slot.prompt or slot.kind.label), slot.key) for slot in self.missing
        )
        return [*self.result.problems, *gaps]

    def first_fault(self) -> InputError | None:
        """Why the record is not complete."""
        return next(iter([*self.faults, *map(InputError, self.result.pending)]), None)

    def to_json(self) -> dict[str, Any]:
        return {"procedure": self.procedure.name, "simulated": self.simulated} | self.result.to_json()
