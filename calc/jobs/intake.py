"""What is known of a weight set when it arrives, and how it is to be weighed."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.least_squares import Pairing
from masslab.calc.jobs.plan.designs import Decade
from masslab.calc.parts.weights import Weight
from masslab.calc.procedures.cycles.read import SEVERAL
from masslab.calc.room_log.logged import Logged
from masslab.calc.rules.designs import Design
from masslab.calc.rules.judging import Judging
from masslab.calc.rules.rulebook import Rules

COMBINED = ("combination", "own", "designs")
"""The schemes whose weights are compared with each other."""


@dataclass(frozen=True, kw_only=True)
class Repair:
    """An adjustment or a replacement during the job, with what the weight had been found to be."""

    kind: str
    note: str
    by: str
    at: str
    as_found_mg: Fraction | None  # None after a go/no-go check, or a rejection on inspection
    basis: str
    U_mg: Fraction | None
    verdict: str | None
    sheets: Sequence[str]  # the tasks that tell of the weight before it


@dataclass(frozen=True, kw_only=True)
class Member:
    """A weight of the set, or a standard or borrowed weight of its combination."""

    key: str  # "test.3" or "standard.0"; it names the weight throughout the plan
    mark: str  # a standard's has S in front and a borrowed weight's X, since they may be marked like one of the set
    nominal_mg: Fraction
    weight: Weight
    entered: Mapping[str, str]  # its own values as entered, to be copied onto its sheets
    borrowed: bool = False
    previous_mg: Fraction | None = None
    rejected: Words = ""  # why, on inspection
    defect: str = ""  # the item that it failed, if one was named
    repairs: Sequence[Repair] = ()
    disposal: str = ""  # what becomes of it if it fails

    @property
    def label(self) -> Words:
        """Its mark, with its nominal value where the mark does not say that."""
        nominal = mass_text(self.nominal_mg)
        if self.mark.isdigit():
            return tr("{nominal} no. {marks}", nominal=nominal, marks=self.mark)
        return self.mark if self.mark.rstrip("*").endswith((" ct", nominal)) else f"{nominal} ({self.mark})"

    @property
    def replaced(self) -> bool:
        return any(repair.kind == "replaced" for repair in self.repairs)


@dataclass(frozen=True)
class RoomLog:
    """The largest changes that were typed in from the room's own recorder."""

    temperature_change_k: Fraction | None
    temperature_change_12h_k: Fraction | None
    humidity_change_percent: Fraction | None


@dataclass(frozen=True, kw_only=True)
class Intake:
    judging: Judging
    members: Mapping[str, Member]  # heaviest first
    standards: Mapping[str, Member]  # of a combination
    design: Design | None  # the regulation's, or that of all the decades
    decades: Sequence[Decade]  # of a job by designs
    charted: Mapping[str, tuple[Fraction, Fraction]]  # by check standard: the centre of its chart, and that one's u
    standards_changed: Mapping[str, str]  # by key: when a person last typed a value of it, or picked another
    pairings: Sequence[Pairing]
    method: str
    cycle: str
    scheme: str
    used_as_standards: bool
    is_batch: bool
    failures_apart: bool  # the passes are certified all the same
    proof: str
    arrived: str
    cleaned: str  # when, if the weights were
    cleaned_with: str
    solid: bool | None
    magnetism: str  # how it was found
    forgiven: Mapping[str, int]  # failures that a reopening has accounted for, by measurement
    reopenings: Sequence[Words]
    corrections: Sequence[tuple[str, Words]]  # when a value that bears on the result was changed, and how
    measure_volumes: bool | None
    inspection: Mapping[str, bool | None]  # by item
    free_of: Mapping[str, bool | None]  # by disturbance
    small_weights_due: tuple[str, str]  # their set's name, and its date
    room_log: RoomLog
    logged: Logged  # by the station
    previous_basis: str
    valid_months: int | None
    entered: Mapping[str, str]  # the job's own settings as entered, to be copied onto its sheets
    rulebooks: Mapping[str, Rules]
    sheets: Mapping[str, Evaluation] = field(default_factory=dict)  # by task

    @property
    def basis(self) -> str:
        return self.judging.weight_class.basis if self.judging.weight_class else "conventional"

    @property
    def combined(self) -> bool:
        return self.scheme in COMBINED

    @property
    def several_in_a_cycle(self) -> bool:
        return self.method == "cycles" and self.cycle == SEVERAL

    @cached_property
    def rounds(self) -> dict[str, int]:
        """The last one that was begun, by measurement."""
        found: dict[str, int] = {}
        for key, sheet in self.sheets.items():
            if (match := re.fullmatch(r"(.+)-(\d+)[ab]", key)) and is_begun(sheet):
                found[match[1]] = max(found.get(match[1], 0), int(match[2]))
        return found

    @cached_property
    def before_repair(self) -> dict[str, set[str]]:
        """By task, the marks of the weights that have been adjusted or replaced since."""
        found: dict[str, set[str]] = {}
        for member in self.members.values():
            for key in (key for repair in member.repairs for key in repair.sheets):
                found.setdefault(key, set()).add(member.mark)
        return found

    def judging_of(self, member: Member) -> Judging:
        """A replacement is judged as new."""
        if member.replaced:
            return replace(self.judging, verification="initial")
        return self.judging.after_adjustment() if member.repairs else self.judging

    def is_weighed(self, member: Member) -> bool:
        """A combination needs every weight as a link, even one that was rejected."""
        return self.combined or not member.rejected

    @property
    def turns(self) -> int:
        """How often each weighing is done (JJG 99-1990, 25)."""
        limits = self.judging.weight_class
        return 2 if limits and (limits.weigh_twice or (self.used_as_standards and limits.weigh_standards_twice)) else 1

    @property
    def two_people(self) -> bool:
        return self.turns == 2 and self.judging.weight_class is not None and self.judging.weight_class.two_people

    @property
    def nominals_mg(self) -> list[Fraction]:
        return [member.nominal_mg for member in self.members.values()]

    @cached_property
    def uses_heights(self) -> bool:
        """Comparisons that are solved together are all corrected for the centres of mass, or none is."""
        weights = (each.weight for each in (*self.members.values(), *self.standards.values()))
        return not self.combined or all(weight.height_mm is not None for weight in weights)

    def member(self, key: str) -> Member:
        return self.members.get(key) or self.standards[key]

    def mark(self, key: str) -> str:
        return self.member(key).mark


def is_begun(sheet: Evaluation) -> bool:
    return "operator" in sheet.ws or bool(sheet.ws.first_readings)
