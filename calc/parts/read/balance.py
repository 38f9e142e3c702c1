"""The balance that a record was weighed on: a worksheet's `[balance]`."""

import math
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Date, Field, Number, Quantity, Schema, under
from masslab.calc.forms.rounding import Real
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.scatter import sigmas_of

KINDS_OF_S: dict[str, Words] = {
    "ABBA": tr("one ABBA cycle, or one reading"),
    "ABA": tr("one ABA cycle"),
    "difference": tr("one difference of two readings"),
}
PROPERTIES: Schema = {
    "name": Field(tr("Balance")),
    "serial": Field(tr("Serial number")),
    "max": Quantity(tr("Maximum capacity"), unit="g", positive=True),
    "d": Quantity(tr("Scale interval d"), positive=True),
    "repeatability": Quantity(tr("Known s"), low="0 mg"),
    "repeatability_cycle": Choice(tr("That s is of"), KINDS_OF_S, {"reading": "ABBA", "single": "difference"}),
    "dof": Number(tr("Degrees of freedom of s"), low="1"),
    "between_run": Quantity(tr("Between-run s"), low="0 mg"),
    "between_run_dof": Number(tr("Its degrees of freedom"), low="1"),
    "eccentricity_difference": Quantity(tr("Eccentricity difference")),
    "temperature_coefficient": Number(tr("Temperature coefficient, 1/K"), low="0", high="0.001"),
    "certificate": Field(tr("Certificate number")),
    "certified_by": Field(tr("Calibrated by")),
    "due": Date(tr("Valid until")),
}
SCHEMA: Schema = under("balance", {**PROPERTIES, "ref": Field(tr("Register entry"))})


POOLED = "balance.pooled"
"""A job sets it on its own view of a sheet. It is no key of a worksheet."""
_FACTORS = {"ABBA": (-0.5, 0.5, 0.5, -0.5), "ABA": (-0.5, 1.0, -0.5), "difference": (-1.0, 1.0)}
SIGMAS = {kind: sigmas_of(factors) for kind, factors in _FACTORS.items()}
"""The s of one result of each kind, in units of that of one reading."""


@dataclass(frozen=True)
class KnownS:
    s_mg: Real
    sigmas: float  # how many times the s of one reading it is
    dof: float
    origin: str  # "register", or "pooled" over a job, or a sheet's "own" differences or "observed" residuals

    @property
    def sigma_mg(self) -> float:
        return float(self.s_mg) / self.sigmas


@dataclass(frozen=True)
class Balance:
    name: str = ""
    max_mg: Fraction | None = None
    d_mg: Fraction | None = None
    repeatability_mg: Fraction | None = None
    dof: float = math.inf
    eccentricity_difference_mg: Fraction | None = None
    between_run_mg: Fraction | None = None  # of one result, beyond the scatter of its readings
    between_run_dof: float = math.inf
    due: str = ""
    s_kind: str = ""  # one of KINDS_OF_S; empty on a worksheet of its own that does not say
    pooled: bool = False

    def known_s(self, usual_kind: str) -> KnownS | None:
        """`usual_kind` is what an s means on this kind of worksheet where it does not say."""
        if self.repeatability_mg is None:
            return None
        origin = "pooled" if self.pooled else "register"
        return KnownS(self.repeatability_mg, SIGMAS[self.s_kind or usual_kind], self.dof, origin)

    @property
    def difference_s_mg(self) -> Real | None:
        """Of two readings."""
        if self.repeatability_mg is None or self.s_kind in ("", "difference"):
            return self.repeatability_mg
        return float(self.repeatability_mg) * SIGMAS["difference"] / SIGMAS[self.s_kind]


def read_balance(ws: Worksheet) -> Balance:
    return Balance(
        name=ws.text("balance.name"),
        max_mg=ws.number("balance.max"),
        d_mg=ws.number("balance.d"),
        repeatability_mg=ws.number("balance.repeatability"),
        dof=float(ws.number("balance.dof") or math.inf),
        eccentricity_difference_mg=ws.number("balance.eccentricity_difference"),
        between_run_mg=ws.number("balance.between_run"),
        between_run_dof=float(ws.number("balance.between_run_dof") or math.inf),
        due=ws.text("balance.due"),
        s_kind=ws.text("balance.repeatability_cycle", "ABBA" if "job" in ws else ""),  # the cautious reading
        pooled=POOLED in ws,
    )
