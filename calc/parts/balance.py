"""The balance that a record was weighed on: a worksheet's `[balance]`."""

import math
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Cell, Need
from masslab.calc.forms.fields import Date, Field, Number, Quantity, Schema, under
from masslab.calc.forms.words import Words, tr

PROPERTIES: Schema = {
    "name": Field(tr("Balance")),
    "serial": Field(tr("Serial number")),
    "max": Quantity(tr("Maximum capacity"), unit="g", positive=True),
    "d": Quantity(tr("Scale interval d"), positive=True),
    "repeatability": Quantity(tr("Known s of a difference"), low="0 mg"),
    "dof": Number(tr("Degrees of freedom of s"), low="1"),
    "eccentricity_difference": Quantity(tr("Eccentricity difference")),
    "temperature_coefficient": Number(tr("Temperature coefficient, 1/K"), low="0", high="0.001"),
    "due": Date(tr("Valid until")),
}
SCHEMA: Schema = under("balance", {**PROPERTIES, "ref": Field(tr("Register entry"))})


@dataclass(frozen=True)
class Balance:
    max_mg: Fraction | None = None
    d_mg: Fraction | None = None
    repeatability_mg: Fraction | None = None
    dof: float = math.inf
    eccentricity_difference_mg: Fraction | None = None


def read_balance(ws: Worksheet) -> Balance:
    max_mg, d_mg, s_mg, dof, eccentricity_mg = (
        ws.number(f"balance.{name}") for name in ("max", "d", "repeatability", "dof", "eccentricity_difference")
    )
    return Balance(max_mg, d_mg, s_mg, float(dof) if dof else math.inf, eccentricity_mg)


def balance_pair(ws: Worksheet, load_mg: Fraction | None = None) -> tuple[Words, Cell]:
    """The box that picks a balance from the register."""
    return labelled(ws.slot("balance.name", Need.ASKED, register="balance", load_mg=load_mg))


def balance_uncertainty_pairs(ws: Worksheet) -> list[tuple[Words, Cell]]:
    return [ws.pair(f"balance.{name}", Need.OPTIONAL) for name in ("d", "repeatability", "eccentricity_difference")]
