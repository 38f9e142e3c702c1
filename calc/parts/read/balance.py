"""The balance that a record was weighed on: a worksheet's `[balance]`."""

import math
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Date, Field, Number, Quantity, Schema, under
from masslab.calc.forms.words import Words, tr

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
    "eccentricity_difference": Quantity(tr("Eccentricity difference")),
    "temperature_coefficient": Number(tr("Temperature coefficient, 1/K"), low="0", high="0.001"),
    "due": Date(tr("Valid until")),
}
SCHEMA: Schema = under("balance", {**PROPERTIES, "ref": Field(tr("Register entry"))})


@dataclass(frozen=True)
class Balance:
    name: str = ""
    max_mg: Fraction | None = None
    d_mg: Fraction | None = None
    repeatability_mg: Fraction | None = None
    dof: float = math.inf
    eccentricity_difference_mg: Fraction | None = None
    due: str = ""


def read_balance(ws: Worksheet) -> Balance:
    return Balance(
        name=ws.text("balance.name"),
        max_mg=ws.number("balance.max"),
        d_mg=ws.number("balance.d"),
        repeatability_mg=ws.number("balance.repeatability"),
        dof=float(ws.number("balance.dof") or math.inf),
        eccentricity_difference_mg=ws.number("balance.eccentricity_difference"),
        due=ws.text("balance.due"),
    )
