"""The keys of a combination, and its inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import Style
from masslab.calc.evaluation.common_keys import COMMON, JOB, STYLE, read_style
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Field, Flag, Quantity, Schema
from masslab.calc.forms.words import tr
from masslab.calc.formulas.least_squares import Pairing
from masslab.calc.formulas.statistics import mean
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.compute.comparison import Comparison
from masslab.calc.parts.read import air, balance, judging, pairings, weights
from masslab.calc.parts.read.balance import Balance, read_balance
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.pairings import read_pairing
from masslab.calc.parts.read.weights import read_weights
from masslab.calc.parts.weights import Weight
from masslab.calc.rules.judging import Judging
from masslab.calc.rules.sets import SetRange

SCHEMA: Schema = {
    **COMMON,
    **judging.SCHEMA,
    **STYLE,
    **balance.SCHEMA,
    **weights.SCHEMA,
    **pairings.SCHEMA,
    "job": JOB,
    "range": SetRange(tr("Range and pattern")),
    "air.density": air.SCHEMA["air.density"],
    "air.u_density": air.SCHEMA["air.u_density"],
    "test.*.borrowed": Flag(tr("Borrowed")),
    "test.*.accepted": weights.ACCEPTED,
    "test.*.u_accepted": Quantity(tr("u of the accepted correction"), low="0 mg"),
    "comparison.*.difference": Quantity(tr("Difference")),
    "second_verifier": Field(tr("Second verifier")),
    "comparison.*.second": Quantity(tr("Second verifier's difference")),
    "comparison.*.d": balance.PROPERTIES["d"],
    "comparison.*.max": balance.PROPERTIES["max"],
    "comparison.*.u": Quantity(tr("u of the difference"), positive=True),
}


@dataclass(frozen=True)
class Unknown:
    """A weight to be solved for."""

    weight: Weight
    borrowed: bool  # so it gets no verdict
    accepted_mg: Fraction | None  # of a check standard
    u_accepted_mg: Fraction | None


@dataclass(frozen=True)
class Twice:
    """Two people's differences for one comparison, and the balance that they used."""

    first_mg: Fraction | None
    second_mg: Fraction | None
    d_mg: Fraction | None
    max_mg: Fraction | None

    @property
    def mean_mg(self) -> Fraction | None:
        return None if self.first_mg is None or self.second_mg is None else mean([self.first_mg, self.second_mg])


@dataclass(frozen=True)
class Measured:
    """One comparison, already corrected for buoyancy."""

    key: str  # "comparison.0"
    pairing: Pairing | None
    difference_mg: Fraction | None
    u_mg: Fraction | None
    weighed: Comparison | None = None  # in a job: the weighing that it comes from, with either side as its A
    twice: Twice | None = None  # the difference is then their mean


@dataclass(frozen=True, kw_only=True)
class Inputs:
    judging: Judging
    basis: str
    unknowns: Sequence[Unknown]
    standards: Sequence[Weight]
    nominals_mg: Mapping[str, Fraction | None]  # by mark
    comparisons: Sequence[Measured]
    spare_key: str  # where a further comparison would go
    balance: Balance
    air: Air
    confidence: float = 0.95  # of its tests
    style: Style


def _nominals_mg(listed: Sequence[Weight], remarks: Remarks) -> dict[str, Fraction | None]:
    nominals: dict[str, Fraction | None] = {}
    for weight in listed:
        if weight.name and weight.name in nominals:
            remarks.refuse(f"{weight.key}.id", tr("two weights are marked “{mark}”", mark=weight.name))
        nominals[weight.name] = weight.nominal_mg
    return nominals


def _unknown(ws: Worksheet, weight: Weight) -> Unknown:
    key = weight.key
    return Unknown(weight, ws.flag(f"{key}.borrowed"), ws.number(f"{key}.accepted"), ws.number(f"{key}.u_accepted"))


def _read_comparisons(ws: Worksheet, nominals_mg: Mapping[str, Fraction | None], remarks: Remarks) -> list[Measured]:
    """A balance serves the comparisons after it too, until another is given."""
    keys = [f"comparison.{i}" for i in range(ws.count("comparison"))]
    by_two = "second_verifier" in ws or any(f"{key}.{name}" in ws for key in keys for name in ("second", "d", "max"))
    d_mg, max_mg, comparisons = ws.number("balance.d"), ws.number("balance.max"), []
    for key in keys:
        difference_mg, twice = ws.number(f"{key}.difference"), None
        if by_two:
            # Another d is another balance, which must not inherit the wider limit of a small one.
            max_mg = ws.number(f"{key}.max") or (max_mg if ws.number(f"{key}.d") in (None, d_mg) else None)
            d_mg = ws.number(f"{key}.d") or d_mg
            twice = Twice(difference_mg, ws.number(f"{key}.second"), d_mg, max_mg)
            difference_mg = twice.mean_mg
        pairing = read_pairing(ws, key, nominals_mg, remarks)
        comparisons.append(Measured(key, pairing, difference_mg, ws.number(f"{key}.u"), twice=twice))
    return comparisons


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    rules = read_judging(ws, remarks)
    basis = ws.text("basis", rules.weight_class.basis if rules.weight_class else "conventional")
    tests = read_weights(ws, "test", basis, rules.rules, remarks)
    standards = read_weights(ws, "standard", basis, rules.rules, remarks)
    nominals_mg = _nominals_mg([*standards, *tests], remarks)
    comparisons = _read_comparisons(ws, nominals_mg, remarks)
    u_air = ws.number("air.u_density")
    return Inputs(
        judging=rules,
        basis=basis,
        unknowns=[_unknown(ws, weight) for weight in tests],
        standards=standards,
        nominals_mg=nominals_mg,
        comparisons=comparisons,
        spare_key=f"comparison.{len(comparisons)}.plus.0",
        balance=read_balance(ws),
        air=Air(density_mg_cm3=ws.number("air.density"), u_density_mg_cm3=None if u_air is None else float(u_air)),
        style=read_style(ws),
    )
