"""Which table a record is on, and what was entered on it."""

from dataclasses import dataclass

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.beam import Readings, read_readings
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.weighing import Weighing, read_weighing

MOST_PAIRS = 12  # on table 8


@dataclass(frozen=True)
class Method:
    table: int
    pans: tuple[str, ...]  # left and right in each row, before the last row adds r

    @property
    def double(self) -> bool:
        return self.table in (4, 5)

    @property
    def transposes(self) -> bool:
        return self.table in (5, 7)

    @property
    def continuous(self) -> bool:
        return self.table == 8


METHODS = {
    "double-substitution": Method(4, ("TB", "TA", "TA", "TB")),
    "double-transposition": Method(5, ("BA", "AB", "AB", "BA")),
    "single-substitution": Method(6, ("TB", "TA")),
    "single-transposition": Method(7, ("BA", "AB")),
}
CONTINUOUS = "continuous-substitution"


@dataclass(frozen=True)
class Inputs:
    method: Method
    weighing: Weighing
    readings: Readings


def method_of(ws: Worksheet) -> Method:
    """Table 8 has a row for the standards, and one more for each pair."""
    if ws.procedure == CONTINUOUS:
        return Method(8, ("TB", *["TA"] * max(1, ws.count("test"))))
    return METHODS[ws.procedure]


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    method = method_of(ws)
    usual_basis = "vacuum" if method.double and ws.text("class") not in ("E1", "E2") else "conventional"
    weighing = read_weighing(ws, read_judging(ws, remarks), ws.text("basis", usual_basis), remarks)
    if method.transposes and "unit" in ws:
        cause = tr("transposition needs a two-pan balance read in divisions; a unit marks an electronic one")
        remarks.refuse("unit", cause)
    if method.continuous:
        _check_pairs(weighing, remarks)
    return Inputs(method, weighing, read_readings(ws, len(method.pans) + 1, remarks))


def _check_pairs(weighing: Weighing, remarks: Remarks) -> None:
    pairs = max(1, len(weighing.tests))
    if pairs > MOST_PAIRS:
        remarks.refuse(f"test.{MOST_PAIRS}.nominal", tr("table 8 holds at most {limit} pairs", limit=MOST_PAIRS))
    if len(weighing.standards) > pairs:
        remarks.refuse(f"standard.{pairs}.nominal", tr("there are more standards than test weights"))
