"""What is known of a weight set when it arrives, and how it is to be weighed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.words import Words
from masslab.calc.formulas.least_squares import Pairing
from masslab.calc.parts.weights import Weight
from masslab.calc.rules.designs import Design
from masslab.calc.rules.judging import Judging
from masslab.calc.rules.rulebook import Rules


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


@dataclass(frozen=True)
class RoomLog:
    """The largest changes that the room's own recorder showed."""

    temperature_change_k: Fraction | None
    temperature_change_12h_k: Fraction | None
    humidity_change_percent: Fraction | None


@dataclass(frozen=True, kw_only=True)
class Intake:
    judging: Judging
    members: Mapping[str, Member]  # heaviest first
    standards: Mapping[str, Member]  # of a combination
    design: Design | None  # the regulation's
    pairings: Sequence[Pairing]
    method: str
    scheme: str
    used_as_standards: bool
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
    room_log: RoomLog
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
        return self.scheme in ("combination", "own")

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

    def member(self, key: str) -> Member:
        return self.members.get(key) or self.standards[key]

    def mark(self, key: str) -> str:
        return self.member(key).mark
