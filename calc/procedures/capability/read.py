"""The keys of a capability record, and its inputs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Style
from masslab.calc.evaluation.common_keys import COMMON, STYLE, read_style
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Field, Number, Quantity, Schema, under
from masslab.calc.forms.keys import positions_in
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read import air, balance, sensitivity, weights
from masslab.calc.parts.read.air import Room, read_room
from masslab.calc.parts.read.balance import Balance, read_balance
from masslab.calc.parts.read.judging import SCHEMA as JUDGING_SCHEMA
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.members import members_of
from masslab.calc.parts.read.sensitivity import Sensitivity, read_sensitivity
from masslab.calc.parts.read.weights import has_size, read_weight
from masslab.calc.parts.weights import Weight
from masslab.calc.rules.judging import Judging
from masslab.calc.rules.rulebook import Rules
from masslab.calc.rules.sets import SetRange

_CYCLES: dict[str, Words] = {"ABBA": "ABBA", "ABA": "ABA", "AB1BnA": "AB1…BnA"}
_OF_TESTS = {"test_material": "material", "test_density": "density", "u_test_density": "u_density"}
SCHEMA: Schema = {
    **COMMON,
    **STYLE,
    **{key: JUDGING_SCHEMA[key] for key in ("rules", "class")},
    "standard_set": Field(tr("Standard set")),
    "range": SetRange(tr("Range and pattern")),
    "cycle": Choice(tr("Kind of cycle"), _CYCLES, {"AB1…BnA": "AB1BnA", "AB1...BnA": "AB1BnA"}),
    "cycles": Number(tr("Cycles averaged"), low="1", high="1000", whole=True),
    "test_material": replace(weights.MATERIAL, label=tr("Test weights' material")),
    "test_density": replace(weights.WEIGHT["density"], label=tr("Test weights' density")),
    "u_test_density": weights.WEIGHT["u_density"],
    **air.SCHEMA,
    **balance.SCHEMA,
    **sensitivity.SCHEMA,
    "point.*.nominal": weights.WEIGHT["nominal"],
    "point.*.difference": Quantity(tr("Usual difference")),
    **under("point.*.standard", weights.STANDARD),
    **under("point.*.test", weights.WEIGHT),
}


@dataclass(frozen=True, kw_only=True)
class RoutineWeighing:
    """What the lab would compare at one nominal value."""

    key: str  # "point.0"
    nominal_mg: Fraction
    mpe_mg: Fraction | None  # of the class that the record names
    test: Weight
    standard: Weight
    usual_difference_mg: Fraction | None


@dataclass(frozen=True, kw_only=True)
class Inputs:
    judging: Judging
    room: Room
    balance: Balance
    sensitivity: Sensitivity | None
    cycle: str
    cycles: int | None
    least_cycles: Fraction | None  # OIML R 111-1, table C.3
    weighings: Sequence[RoutineWeighing]
    style: Style
    date: str


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    judging = read_judging(ws, remarks)
    weight_class = judging.weight_class
    return Inputs(
        judging=judging,
        room=read_room(ws, remarks),
        balance=read_balance(ws),
        sensitivity=read_sensitivity(ws, remarks),
        cycle=ws.text("cycle"),
        cycles=ws.integer("cycles", 0) or None,
        least_cycles=weight_class.least_cycles.get(ws.text("cycle")) if weight_class else None,
        weighings=_read_points(ws, judging, remarks),
        style=read_style(ws),
        date=ws.text("date"),
    )


def _read_points(ws: Worksheet, judging: Judging, remarks: Remarks) -> list[RoutineWeighing]:
    members = members_of(ws, "point")
    weighings = [_read_point(ws, key, nominal_mg, judging, remarks) for key, nominal_mg in members.items()]
    used = {positions_in(key)[0] for key in ws.values if key.startswith("point.")}
    for position in sorted(used):
        if f"point.{position}" not in members:
            remarks.refuse(f"point.{position}.nominal", tr("missing"))
    return weighings


def _read_point(ws: Worksheet, key: str, nominal_mg: Fraction, judging: Judging, remarks: Remarks) -> RoutineWeighing:
    test = _read_side(_with_test_size(ws, f"{key}.test"), f"{key}.test", nominal_mg, judging.rules, remarks)
    standard = _read_side(ws, f"{key}.standard", nominal_mg, judging.rules, remarks)
    mpe_mg = judging.limit_mg([nominal_mg])
    if judging.weight_class and not mpe_mg:
        remarks.refuse(f"{key}.nominal", judging.weight_class.lacks(nominal_mg))
    return RoutineWeighing(
        key=key,
        nominal_mg=nominal_mg,
        mpe_mg=mpe_mg,
        test=test,
        standard=standard,
        usual_difference_mg=ws.number(f"{key}.difference"),
    )


def _with_test_size(ws: Worksheet, key: str) -> Worksheet:
    """A test weight with no size of its own takes the one that is given for them all."""
    if has_size(ws, key):
        return ws
    shared = {f"{key}.{name}": ws.text(shared_key) for shared_key, name in _OF_TESTS.items() if shared_key in ws}
    return replace(ws, values={**shared, **ws.values})


def _read_side(ws: Worksheet, key: str, nominal_mg: Fraction, rules: Rules | None, remarks: Remarks) -> Weight:
    if ws.number(f"{key}.nominal") not in (None, nominal_mg):
        remarks.refuse(f"{key}.nominal", tr("differs from the point's nominal value"))
    weight = read_weight(ws, key, "conventional", rules, remarks, nominal_mg=nominal_mg)
    # A budget needs no correction, so outside the register a U is enough to show that there is one.
    if f"{key}.U" in ws and f"{key}.set" not in ws:
        return replace(weight, at_nominal=False)
    return weight
