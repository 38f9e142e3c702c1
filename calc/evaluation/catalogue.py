"""Every kind of record by name. A procedure's module is imported when it is first needed."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from masslab.calc.forms.words import InputError, Phrase, tr

if TYPE_CHECKING:
    from masslab.calc.evaluation.procedure import AnyProcedure


@dataclass(frozen=True)
class Listed:
    title: Phrase
    module: str  # under masslab.calc; its PROCEDURES holds the procedure
    shelf: str = "records"  # or "registers" or "certificates": the store's folder
    short: Phrase | None = None

    @property
    def brief(self) -> Phrase:
        """For a column of a list."""
        return self.short or self.title


_WEIGHING = "procedures.tables"
# In the order of the menu, where tables 4 to 8 have those numbers.
CATALOGUE: Mapping[str, Listed] = {
    "job": Listed(tr("Weight set job"), "jobs.procedure", short=tr("Job")),
    "comparator": Listed(tr("Comparator calibration"), "procedures.comparator", short=tr("Comparator")),
    "cycles": Listed(tr("Weighing by cycles"), "procedures.cycles", short=tr("Cycles")),
    "double-substitution": Listed(tr("Double substitution (table 4)"), _WEIGHING, short=tr("Table {n}", n=4)),
    "double-transposition": Listed(tr("Double transposition (table 5)"), _WEIGHING, short=tr("Table {n}", n=5)),
    "single-substitution": Listed(tr("Single substitution (table 6)"), _WEIGHING, short=tr("Table {n}", n=6)),
    "single-transposition": Listed(tr("Single transposition (table 7)"), _WEIGHING, short=tr("Table {n}", n=7)),
    "continuous-substitution": Listed(tr("Continuous substitution (table 8)"), _WEIGHING, short=tr("Table {n}", n=8)),
    "volume": Listed(tr("Volume measurement"), "procedures.volume", short=tr("Volume")),
    "combination": Listed(tr("Combination"), "procedures.combination"),
    "go-no-go": Listed(tr("Go/no-go check"), "procedures.go_no_go"),
    "ratio": Listed(tr("Ratio weighing"), "procedures.ratio"),
    "mendeleev": Listed(tr("Mendeleev method"), "procedures.mendeleev"),
    "unequal-arm": Listed(tr("Unequal-arm check"), "procedures.unequal_arm"),
    "warming": Listed(tr("Uneven warming"), "procedures.warming"),
    "indication-error": Listed(
        tr("Indication error of a balance"), "procedures.indication_error", short=tr("Indication error")
    ),
    "capability": Listed(tr("Capability (CMC)"), "procedures.capability"),
    "budget": Listed(tr("General uncertainty budget"), "procedures.budget", short=tr("Budget")),
    "air-density": Listed(tr("Air density"), "procedures.air_density"),
    "direct": Listed(tr("Direct weighing"), "procedures.direct"),
    "stability": Listed(tr("Stability of a beam"), "procedures.stability", short=tr("Beam stability")),
    "filler": Listed(tr("Filler of an adjusting cavity"), "procedures.filler", short=tr("Filler")),
    "design": Listed(tr("Weighing design"), "procedures.design", short=tr("Design")),
    "circular": Listed(tr("Circular weighing"), "procedures.circular", short=tr("Circular")),
    "lab": Listed(tr("The lab"), "registers.lab", "registers"),
    "person": Listed(tr("People"), "registers.contacts", "registers"),
    "customer": Listed(tr("Customers"), "registers.contacts", "registers"),
    "balance": Listed(tr("Balances"), "registers.balance", "registers"),
    "standard-set": Listed(tr("Standard weight sets"), "registers.standard_set", "registers"),
    "room-instrument": Listed(tr("Room instruments"), "registers.room.instrument", "registers"),
    "check-standard": Listed(tr("Check standards"), "control.register", "registers"),
    "certificate": Listed(tr("Certificate"), "", "certificates"),
}
RECALLED = ("standard-set", "balance", "room-instrument")
"""The registers whose entries a certificate can rest on."""


def names_on(shelf: str) -> list[str]:
    return [name for name, listed in CATALOGUE.items() if listed.shelf == shelf]


@cache
def procedure_named(name: str) -> "AnyProcedure":
    if name not in CATALOGUE or not CATALOGUE[name].module:
        options = ", ".join(names_on("records"))
        raise InputError(tr("“{text}” is not one of: {options}", text=name, options=options), "procedure")
    procedures: tuple[AnyProcedure, ...] = import_module(f"masslab.calc.{CATALOGUE[name].module}").PROCEDURES
    return next(procedure for procedure in procedures if procedure.name == name)
