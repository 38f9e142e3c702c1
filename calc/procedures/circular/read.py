"""The keys of a circular weighing, and its inputs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Field, Number, Quantity, Reading, Schema, fold
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import tr
from masslab.calc.formulas.redundant.circular import usual_cycles
from masslab.calc.parts.read import air, balance, beam, weighing, weights
from masslab.calc.parts.read.indications import Indication, read_indications
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.pairings import written_side
from masslab.calc.parts.read.weighing import Weighing, read_weighing
from masslab.calc.parts.weights import names_of

MOST_GROUPS = 7
ORDERS = (tr("no drift"), tr("linear"), tr("quadratic"), tr("cubic"))
DRIFT: Schema = {
    "drift_order": Choice(
        tr("Order of the drift"),
        {**{str(order): words for order, words in [*enumerate(ORDERS)][1:]}, "0": ORDERS[0], "auto": tr("least s")},
    ),
    "drift_by": Choice(tr("Drift goes by"), {"reading": tr("reading"), "time": tr("time")}),
}
SCHEMA: Schema = {
    **weighing.SCHEMA,
    "unit": beam.INDICATION["unit"],
    "groups.*.*": Field(tr("Group")),
    "nominal": Quantity(tr("Nominal load"), unit="g", positive=True),
    "cycles": Number(tr("Number of cycles"), low="1", high="50", whole=True),
    **DRIFT,
    "s_limit": Quantity(tr("Limit of s"), positive=True),
    "readings.*": Reading(tr("Reading")),
    "times.*": Number(tr("Elapsed time, min")),
    **air.SCHEMA,
    **balance.SCHEMA,
    **weights.SCHEMA,
}


@dataclass(frozen=True, kw_only=True)
class Inputs:
    weighing: Weighing
    of_weights: bool  # its two groups are the standards and the test weights
    groups: Sequence[str]
    cycles: int
    least_cycles: int | None
    order: int | None  # None for that of the least s
    unit_mg: Fraction | None
    nominal_mg: Fraction | None
    readings: Sequence[Indication]
    by_time: bool
    times: Sequence[float] | None  # from 0: places, or minutes. None while one is missing
    s_limit_mg: Fraction | None

    @property
    def count(self) -> int:
        return self.cycles * len(self.groups)


def _groups(ws: Worksheet, remarks: Remarks) -> list[str]:
    groups = []
    for key in (f"groups.{place}" for place in range(max(2, ws.count("groups")))):
        marks = [mark.strip() for text in written_side(ws, key) for mark in narrow(text).split("+")]
        if twice := next((mark for mark in marks if list(map(fold, marks)).count(fold(mark)) > 1), None):
            remarks.refuse(f"{key}.0", tr("“{mark}” is in this comparison twice", mark=twice))
        groups.append(" + ".join(marks))
    if len(groups) > MOST_GROUPS:
        remarks.refuse(f"groups.{MOST_GROUPS}.0", tr("more than {limit} entries", limit=MOST_GROUPS))
    return groups


def _minutes(ws: Worksheet, count: int, remarks: Remarks) -> list[float] | None:
    if ws.count("times") > count:
        remarks.refuse(f"times.{count}", tr("there are more times than readings"))
    given = [(place, time) for place in range(count) if (time := ws.number(f"times.{place}")) is not None]
    for (_, earlier), (place, later) in pairwise(given):
        if later <= earlier:
            remarks.refuse(f"times.{place}", tr("the times must rise: correct it, or let the drift go by reading"))
    return [float(time - given[0][1]) for _, time in given] if len(given) == count else None


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    sides = read_weighing(ws, read_judging(ws, remarks), ws.text("basis", "conventional"), remarks)
    of_weights, limits = bool(sides.tests or sides.standards), sides.judging.weight_class
    if of_weights and ws.count("groups"):
        remarks.refuse("groups.0.0", tr("give either groups, or test weights and standards"))
    groups = [names_of(sides.standards), names_of(sides.tests)] if of_weights else _groups(ws, remarks)
    # n cycles of two groups hold n − 1 cycles ABA.
    least = int(limits.least_cycles["ABA"]) + 1 if limits and "ABA" in limits.least_cycles else None
    planned = ws.integer("cycles", max(usual_cycles(len(groups)), least or 0))
    begun = math.ceil(ws.count("readings") / len(groups))
    cycles = max(begun, planned) if ws.record or "cycles" in ws or not begun else begun
    order, count = None if ws.text("drift_order") == "auto" else int(ws.text("drift_order", "1")), cycles * len(groups)
    if count <= len(groups) + (order or 0):
        cause = tr(
            "{count} readings are too few for {groups} groups and a drift of order {order}: it takes {needed}",
            count=count,
            groups=len(groups),
            order=order or 0,
            needed=len(groups) + (order or 0) + 1,
        )
        remarks.refuse("drift_order", cause)
    by_time = ws.text("drift_by", "time" if ws.count("times") else "reading") == "time"
    return Inputs(
        weighing=sides,
        of_weights=of_weights,
        groups=groups,
        cycles=cycles,
        least_cycles=least,
        order=order,
        unit_mg=ws.unit_mg(),
        nominal_mg=ws.number("nominal"),
        readings=read_indications(ws, (f"readings.{place}" for place in range(count))),
        by_time=by_time,
        times=_minutes(ws, count, remarks) if by_time else list(map(float, range(count))),
        s_limit_mg=ws.number("s_limit"),
    )
