"""The keys of an indication error, and its inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import Style
from masslab.calc.evaluation.common_keys import COMMON, STYLE, read_style
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Flag, MassUnit, Number, Quantity, Reading, Schema, under
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read import air, balance, judging, weights
from masslab.calc.parts.read.balance import Balance, read_balance
from masslab.calc.parts.read.indications import Indication, read_indications
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.weights import check_sum, read_plain_standards
from masslab.calc.parts.weights import Weight
from masslab.calc.procedures.balance_error import LIMIT
from masslab.calc.procedures.indication_error import conditions
from masslab.calc.procedures.indication_error.conditions import Conditions, read_conditions

ENTRIES: dict[str, Words] = {"indications": tr("indications I"), "readings": tr("errors I − m")}
U_AT_NOMINAL: dict[str, Words] = {"rectangular": "MPE/√3", "sixth": "MPE/6"}
_MOST_READINGS = 100
SCHEMA: Schema = {
    **COMMON,
    **STYLE,
    **balance.SCHEMA,
    "rules": judging.SCHEMA["rules"],
    "verification": judging.SCHEMA["verification"],
    **conditions.SCHEMA,
    "unit": MassUnit(tr("Reading unit")),
    "load": Quantity(tr("Test load"), unit="g", positive=True),
    "limit": LIMIT,
    "entry": Choice(tr("Readings are"), ENTRIES, {"errors": "readings"}),
    "count": Number(tr("Readings in this series"), low="1", high=str(_MOST_READINGS), whole=True),
    "repeats": Number(tr("Routine readings n"), low="1", high=str(_MOST_READINGS), whole=True),
    "with_resolution": Flag(tr("Resolution in the budget")),
    "u_at_nominal": Choice(tr("u at nominal value"), U_AT_NOMINAL, {"MPE/√3": "rectangular", "MPE/6": "sixth"}),
    "indications.*": Reading(tr("Indication")),
    "readings.*": Number(tr("Error I − m")),  # not a Reading: a balance sends indications, never errors
    "pooled.*": Number(tr("s of an earlier series"), low="0"),
    **{f"air.{name}.*": air.MEASURED[name] for name in ("temperature", "humidity")},
    **under("standard.*", weights.STANDARD),
}


@dataclass(frozen=True, kw_only=True)
class Inputs:
    balance: Balance
    standards: Sequence[Weight]
    entry: str  # one of ENTRIES
    readings: Sequence[Indication]
    unit_mg: Fraction | None
    wanted_readings: int  # the series is finished when it has this many
    earlier_s_mg: Sequence[Fraction]  # none until their unit is known
    repeats: int | None  # how many readings a routine test averages
    with_resolution: bool
    u_at_nominal: str  # one of U_AT_NOMINAL
    limit_mg: Fraction | None
    conditions: Conditions
    style: Style
    date: str

    @property
    def are_indications(self) -> bool:
        """Rather than errors, from which the load has already been taken."""
        return self.entry == "indications"


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    standards = read_plain_standards(ws, read_judging(ws, remarks).rules, remarks)
    check_sum(standards, ws.number("load"), remarks)
    entry = _read_entry(ws, remarks)
    unit_mg = ws.unit_mg()
    earlier_s_mg = [s * unit_mg for s in ws.numbers("pooled")] if unit_mg else []
    least_readings = 1 if ws.count("pooled") else 2  # an s of its own takes two
    return Inputs(
        balance=read_balance(ws),
        standards=standards,
        entry=entry,
        readings=read_indications(ws, (f"{entry}.{i}" for i in range(ws.count(entry)))),
        unit_mg=unit_mg,
        wanted_readings=max(ws.integer("count", 0), ws.count(entry), least_readings),
        earlier_s_mg=earlier_s_mg,
        repeats=ws.integer("repeats", 0) or None,
        with_resolution=ws.flag("with_resolution"),
        u_at_nominal=ws.text("u_at_nominal", "sixth"),
        limit_mg=ws.number("limit"),
        conditions=read_conditions(ws),
        style=read_style(ws),
        date=ws.text("date"),
    )


def _read_entry(ws: Worksheet, remarks: Remarks) -> str:
    """The list that holds the readings."""
    begun = [name for name in ENTRIES if ws.count(name)]
    if not begun:
        return ws.text("entry", "indications")
    entry = begun[0]
    if len(begun) > 1:
        remarks.refuse("readings.0", tr("give indications or errors, not both"))
    elif ws.text("entry", entry) != entry:
        remarks.refuse("entry", tr("the readings so far are {kind}", kind=ENTRIES[entry]))
    return entry
