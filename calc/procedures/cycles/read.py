"""The keys of a weighing by cycles, and its inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Flag, Number, Quantity, Reading, Schema, fold
from masslab.calc.forms.words import symbols, tr
from masslab.calc.parts.read import air, balance, beam, sensitivity, series, weighing, weights
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.sensitivity import Sensitivity, read_sensitivity
from masslab.calc.parts.read.series import Rejection, check_rejections, read_rejections, read_series
from masslab.calc.parts.read.weighing import Weighing, read_weighing
from masslab.calc.parts.series import Pattern, Series, pair_pattern
from masslab.calc.parts.weights import Weight

SEVERAL = "AB1BnA"
MOST_IN_A_CYCLE = 5  # test weights in AB1…BnA
CYCLE = Choice(
    tr("Cycle"),
    {"ABBA": "ABBA", "ABA": "ABA", SEVERAL: symbols("AB1…BnA")},
    dict.fromkeys(("AB1...BnA", "AB1..BnA", "AB1......BnA", "AB1···BnA", "AB1⋯BnA", "AB1~BnA", "ABnA"), SEVERAL)
    | {"A1B1B2A2": "ABBA", "RTTR": "ABBA", "A1B1A2": "ABA", "A1BA2": "ABA", "RTR": "ABA"},
)
_ADDED = Quantity(tr("Added small weights"), low="0 mg")
SCHEMA: Schema = {
    **weighing.SCHEMA,
    "cycle": CYCLE,
    "cycles": Number(tr("Number of cycles"), low="1", high="200", whole=True),
    "interpolate_drift": Flag(tr("Interpolate the drift")),
    **{key: beam.INDICATION[key] for key in ("unit", "u_small_weights")},
    "readings.*": Reading(tr("Reading")),
    **series.SCHEMA,
    **air.SCHEMA,
    **balance.SCHEMA,
    **sensitivity.SCHEMA,
    **weights.SCHEMA,
    "test.*.added": _ADDED,
    "standard.*.added": _ADDED,
}


@dataclass(frozen=True, kw_only=True)
class Inputs:
    weighing: Weighing
    cycle: str
    groups: Sequence[Sequence[Weight]]  # the test weights that go on the pan together
    series: Series
    rejections: Sequence[Rejection]
    least_cycles: int | None  # OIML R 111-1, table C.3
    sensitivity: Sensitivity | None
    u_small_weights_mg: Fraction | None


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    sides = read_weighing(ws, read_judging(ws, remarks), ws.text("basis", "conventional"), remarks)
    cycle, weight_class = ws.text("cycle", "ABBA"), sides.judging.weight_class
    groups = [[test] for test in sides.tests] if cycle == SEVERAL and sides.tests else [list(sides.tests)]
    if cycle == SEVERAL:
        _check_marks(sides.tests, remarks)
    least = int(weight_class.least_cycles[cycle]) if weight_class and cycle in weight_class.least_cycles else None
    # A sheet asks for every planned cycle; a file is computed from those that it has.
    wanted = ws.integer("cycles", least or 1) if ws.record else 1
    pattern = _pattern(cycle, len(groups), interpolated=ws.flag("interpolate_drift"))
    taken = read_series(ws, "readings", pattern, ws.text("unit"), wanted, remarks, count_key="cycles")
    rejections = read_rejections(ws)
    check_rejections(rejections, [taken], remarks)
    return Inputs(
        weighing=sides,
        cycle=cycle,
        groups=groups,
        series=taken,
        rejections=rejections,
        least_cycles=least,
        sensitivity=read_sensitivity(ws, remarks),
        u_small_weights_mg=ws.number("u_small_weights"),
    )


def _check_marks(tests: Sequence[Weight], remarks: Remarks) -> None:
    """Each has a result of its own, which its mark must tell from the others."""
    seen: set[str] = set()
    for weight in (weight for weight in tests if weight.id):
        if fold(weight.id) in seen:
            remarks.refuse(f"{weight.key}.id", tr("two weights are marked “{mark}”", mark=weight.id))
        seen.add(fold(weight.id))


def _pattern(cycle: str, groups: int, *, interpolated: bool) -> Pattern:
    if cycle != SEVERAL:
        return pair_pattern("A", "B", len(cycle))
    places = range(1, groups + 1)
    loads = ("A", *(f"B{place}" for place in places), "A")
    return Pattern(loads, tuple((place,) for place in places), interpolated=interpolated)
