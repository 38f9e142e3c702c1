"""What is known of a weight set when it arrives, and how it is to be weighed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.procedure import COMMON, ISSUING
from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Field, Flag, Moment, Number, Quantity, Schema, hours_later, under
from masslab.calc.forms.quantities import HUMIDITY, TEMPERATURE_CHANGE
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.parts import balance, beam, judging, outcome, pairings, room, set_members, weights
from masslab.calc.parts.judging import Judging
from masslab.calc.procedures.volume import EXPANSION
from masslab.calc.rules.designs import Design, Pairing, regulation_design
from masslab.calc.rules.sets import SetRange

# In this order, tables 4 to 8 are options 4 to 8.
_METHODS = ("cycles", "go-no-go", "ratio", "double-substitution", "double-transposition", "single-substitution")
METHODS: dict[str, Words] = {
    name: CATALOGUE[name].title for name in (*_METHODS, "single-transposition", "continuous-substitution")
}
SCHEMES: dict[str, Words] = {
    "one-to-one": tr("weight by weight"),
    "combination": tr("combination of clause 24"),
    "own": tr("combination of your own design"),
}
USES: dict[str, Words] = {"working": tr("working weights"), "standard": tr("standard weights")}
_PASSED = {"true": tr("acceptable"), "false": tr("not acceptable")}
INSPECTION = {
    "inspection.construction": (Flag(tr("Construction"), _PASSED), "8, 11, 12"),
    "inspection.material": (Flag(tr("Material"), _PASSED), "9, 10"),
    "inspection.surface": (Flag(tr("Surface"), _PASSED), "13, 14"),
    "inspection.marks": (Flag(tr("Marks"), _PASSED), "15"),
    "inspection.magnetism": (Flag(tr("Magnetism"), _PASSED), "9.1.2"),
}
SCHEMA: Schema = {
    **COMMON,
    **judging.SCHEMA,
    "serial": Field(tr("Serial number of the set")),
    "maker": Field(tr("Maker")),
    "range": SetRange(tr("Range and pattern")),
    "material": weights.MATERIAL,
    "expansion": EXPANSION,
    "use": Choice(tr("Used as"), USES),
    "arrived": Moment(tr("In the room since")),
    "method": Choice(tr("Method"), METHODS),
    "cycle": Choice(tr("Cycle"), {"ABBA": "ABBA", "ABA": "ABA"}),
    "scheme": Choice(tr("Scheme"), SCHEMES),
    "standard_set": Field(tr("Standard set")),
    "measure_volumes": Flag(tr("Measure volumes")),
    "valid_months": Number(tr("Valid for, months"), low="1", high="120", whole=True),
    "previous_certificate": Field(tr("Previous certificate")),
    "previous_basis": weights.BASIS,
    **{key: kind for key, (kind, _) in INSPECTION.items()},
    "room.temperature_change": Quantity(tr("Logged temperature change"), TEMPERATURE_CHANGE, "K", low="0 K"),
    "room.temperature_change_12h": Quantity(tr("The same in 12 h"), TEMPERATURE_CHANGE, "K", low="0 K"),
    "room.humidity_change": Quantity(tr("Logged humidity change"), HUMIDITY, "%", low="0 %"),
    **outcome.STYLE,
    **room.SETTINGS,
    **balance.SCHEMA,
    **beam.INDICATION,
    **under("test.*", {**weights.WEIGHT, "previous": Quantity(tr("Previous correction"))}),
    **under("standard.*", weights.STANDARD),
    **pairings.SCHEMA,
    **ISSUING,
}
_EXTRA = ("standard.0", "standard.1", "standard.2")


@dataclass(frozen=True)
class Intake:
    """Weights are named by their keys: `test.3`, `standard.0`."""

    ws: Worksheet
    judging: Judging
    members: Mapping[str, Fraction]  # nominal masses in mg, heaviest first
    design: Design | None  # the regulation's
    pairings: Sequence[Pairing]

    @property
    def basis(self) -> str:
        return self.judging.weight_class.basis if self.judging.weight_class else "conventional"

    @property
    def combined(self) -> bool:
        return self.ws.text("scheme") in ("combination", "own")

    @property
    def by_uncertainty(self) -> bool:
        return self.judging.rules is not None and self.judging.rules.uses_uncertainty

    @property
    def turns(self) -> int:
        """How often each weighing is done (JJG 99-1990, 25)."""
        weight_class = self.judging.weight_class
        if weight_class is None or self.by_uncertainty:
            return 1
        return 2 if weight_class.is_grade or self.ws.text("use") == "standard" else 1

    @property
    def two_people(self) -> bool:
        return self.turns == 2 and self.judging.weight_class is not None and self.judging.weight_class.two_people

    @property
    def soaked_at(self) -> str:
        """When weighing may begin (JJG 99-1990, 20); empty if there is no such time."""
        soak_h = self.judging.weight_class.soak_h if self.judging.weight_class else None
        return hours_later(self.ws.text("arrived"), soak_h) if soak_h and "arrived" in self.ws else ""

    def mark(self, key: str) -> str:
        """A standard's has S in front and a borrowed weight's X, since they may be marked like one of the set."""
        mark = set_members.mark_of(self.ws, key)
        if key in self.members:
            return mark
        place = int(key.removeprefix("standard.")) - self.is_borrowed(key)
        return f"{'X' if self.is_borrowed(key) else 'S'}{place + 1 if place else ''} {mark}"

    def is_borrowed(self, key: str) -> bool:
        return self.design is not None and key in _EXTRA[1:]


def read_intake(ws: Worksheet, result: Result) -> Intake:
    rules, listed = judging.read_judging(ws, result), set_members.members_of(ws, "test")
    members = {key: listed[key] for key in set_members.heaviest_first(listed)}
    set_members.check_marks(ws, "test", result)
    for key, nominal_mg in members.items():
        weights.read_weight(ws, key, "conventional", None, result)
        try:
            rules.judge([nominal_mg], None, None)
        except InputError as error:
            result.problems.append(InputError(error.cause, f"{key}.nominal"))
    if ws.text("method") == "go-no-go" and rules.rules and rules.rules.uses_uncertainty:
        result.problems.append(InputError(tr("these rules need a correction and its U"), "method"))
    design = None
    if ws.text("scheme") == "combination" and members:
        try:
            design = regulation_design(members, _EXTRA)
        except InputError as error:
            result.problems.append(InputError(error.cause, "scheme"))
    intake = Intake(ws, rules, members, design, ())
    if not intake.combined:
        return intake
    if ws.text("method") in ("go-no-go", "ratio", "continuous-substitution"):
        result.problems.append(InputError(tr("a combination needs tables 4 to 7 or cycles"), "method"))
    for key, wanted_mg in wanted_standards(intake).items():
        if ws.number(f"{key}.nominal") not in (None, wanted_mg):
            result.problems.append(InputError(tr("the scheme needs another nominal value here"), f"{key}.id"))
    return Intake(ws, rules, members, design, (*(design.pairings if design else ()), *_own_pairings(intake, result)))


def wanted_standards(intake: Intake) -> dict[str, Fraction]:
    """The regulation's reference and borrowed weights, or the standards that the user listed."""
    if intake.design:
        return dict(zip(_EXTRA, (intake.design.reference_mg, *intake.design.borrowed_mg), strict=False))
    return set_members.members_of(intake.ws, "standard") if intake.ws.text("scheme") == "own" else {}


def _own_pairings(intake: Intake, result: Result) -> list[Pairing]:
    nominals = {**intake.members, **wanted_standards(intake)}
    keys = {intake.mark(key): key for key in nominals}
    keys |= {intake.mark(key).partition(" ")[0]: key for key in nominals if key not in intake.members}
    found = []
    for i in range(intake.ws.count("comparison")):
        marked = pairings.read_pairing(
            intake.ws, f"comparison.{i}", {m: nominals[key] for m, key in keys.items()}, result
        )
        if marked:
            found.append(Pairing(*(tuple(keys[mark] for mark in side) for side in (marked.plus, marked.minus))))
    if found or (intake.ws.text("scheme") == "own" and intake.ws.count("comparison")):
        from masslab.calc.formulas.least_squares import left_open

        if not intake.design and (still_open := left_open(found, list(intake.members))):
            cause = tr(
                "the comparisons leave these weights open: {marks}", marks=", ".join(map(intake.mark, still_open))
            )
            result.problems.append(InputError(cause, f"comparison.{intake.ws.count('comparison')}.plus.0"))
    return found
