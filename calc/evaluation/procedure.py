"""A procedure reads a worksheet, computes from what it read, and presents the result. One sheet drives them all."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

from masslab.calc.evaluation.findings import Findings
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Document, Need, Slot, slots_of
from masslab.calc.forms.fields import Schema
from masslab.calc.forms.record import Summary
from masslab.calc.forms.steps import Step
from masslab.calc.forms.words import InputError, Phrase, Words, tr

Inputs = TypeVar("Inputs")
R = TypeVar("R", bound=Result)


@dataclass(frozen=True)
class Printout:
    """A document that a record has beside its raw record."""

    name: str  # for `masslab show --document`
    title: Phrase
    make: Callable[["Evaluation"], Document]
    applies: Callable[[Worksheet], bool] = lambda ws: True


@dataclass(frozen=True, kw_only=True)
class Procedure(Generic[Inputs, R]):
    name: str
    help: Phrase
    schema: Schema

    read: Callable[[Worksheet, Remarks], Inputs]  # the last step that sees keys and text
    with_sheets: Callable[[Inputs, Mapping[str, "Evaluation"]], Inputs] | None = None  # a job also reads those
    compute: Callable[[Inputs, Remarks], R]

    form: Callable[[Worksheet, R], Sequence[Block]]
    headline: Callable[[R], Words] = lambda result: ""  # the answer in one line
    working: Callable[[R], Sequence[Step]] = lambda result: ()
    findings: Callable[[Worksheet, R], Sequence[Findings]] | None = None  # of each document that it is issued as
    documents: Sequence[Printout] = ()
    dense: bool = False  # its raw record is a report in small print, whose form has the checks and budgets itself
    subject: Callable[[Worksheet], str]  # names the record in lists

    presets: Mapping[str, str] = field(default_factory=dict)  # of a record begun at the station
    carried: tuple[str, ...] = ()  # keys, or prefixes ending in ".", that a new record takes from the last one
    follow: Callable[[Worksheet, str], Mapping[str, str]] | None = None  # further values that a typed key sets


AnyProcedure = Procedure[Any, Any]


@dataclass(frozen=True)
class Evaluation:
    """A worksheet with its result and form. Each is worked out when it is first needed."""

    procedure: AnyProcedure
    ws: Worksheet
    sheets: Mapping[str, "Evaluation"] = field(default_factory=dict)  # a job's records, by task

    @cached_property
    def result(self) -> Result:
        remarks = Remarks()
        inputs = self.procedure.read(self.ws, remarks)
        if self.procedure.with_sheets:
            inputs = self.procedure.with_sheets(inputs, self.sheets)
        result: Result = self.procedure.compute(inputs, remarks)
        return result

    @cached_property
    def headline(self) -> Words:
        return self.procedure.headline(self.result)

    @cached_property
    def working(self) -> Sequence[Step]:
        return () if self.result.problems else self.procedure.working(self.result)

    @cached_property
    def form(self) -> Sequence[Block]:
        return self.procedure.form(self.ws, self.result)

    @cached_property
    def findings(self) -> Sequence[Findings]:
        """Only of a finished record that can be issued. A certificate comes before a notice."""
        assert self.procedure.findings is not None
        return self.procedure.findings(self.ws, self.result)

    @cached_property
    def slots(self) -> dict[str, Slot]:
        """By key, in the order in which they are asked."""
        return {slot.key: slot for slot in sorted(slots_of(self.form), key=lambda slot: slot.turn)}

    @cached_property
    def missing(self) -> list[Slot]:
        return [slot for slot in self.slots.values() if slot.need is Need.REQUIRED and not slot.value]

    @cached_property
    def earlier_states(self) -> list["Evaluation"]:
        """Each time that it was complete, and then had a reading changed or a cycle rejected."""
        records = self.ws.records_before_changes()
        states = (replace(self, ws=replace(self.ws, values=record.values, record=record)) for record in records)
        return [state for state in states if state.complete]

    @cached_property
    def complete(self) -> bool:
        return not (self.result.problems or self.missing or self.result.pending)

    @property
    def simulated(self) -> bool:
        return self.ws.flag("simulated") or any(sheet.simulated for sheet in self.sheets.values())

    @property
    def measurers(self) -> list[str]:
        return list(dict.fromkeys(name for sheet in self.sheets.values() or [self] for name in sheet.ws.readers))

    @property
    def status(self) -> str:
        if self.ws.flag("retired"):
            return "retired"
        if "issued" in self.ws:
            return "issued"
        return (self.result.verdict or "done") if self.complete else "draft"

    @property
    def summary(self) -> Summary:
        return Summary(self.procedure.subject(self.ws), self.ws.text("customer"), self.status, self.simulated)

    @property
    def faults(self) -> list[InputError]:
        """What is wrong or missing on the record's own form."""
        gaps = (
            InputError(tr("missing: {what}", what=slot.prompt or slot.kind.label), slot.key) for slot in self.missing
        )
        return [*self.result.problems, *gaps]

    def with_values(self, values: Mapping[str, str]) -> "Evaluation":
        """Itself, if they change nothing. An empty one clears its key. The record stays as it is stored."""
        merged = {key: text for key, text in {**self.ws.values, **values}.items() if text}
        return self if merged == self.ws.values else replace(self, ws=replace(self.ws, values=merged))

    def first_fault(self) -> InputError | None:
        """Why the record is not complete."""
        return next(iter([*self.faults, *map(InputError, self.result.pending)]), None)

    def to_json(self) -> dict[str, Any]:
        return {"procedure": self.procedure.name, "simulated": self.simulated} | self.result.to_json()
