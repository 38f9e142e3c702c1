"""What the station's registers and archive add to a value that was just entered."""

import contextlib

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import fold
from masslab.calc.jobs.returning import returning_values
from masslab.calc.registers.balance import balance_values
from masslab.io.station.certificates.frozen import frozen_of
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError
from masslab.io.store.index import Term


def returning_set(station: Workplace, ws: Worksheet) -> dict[str, str]:
    """What the last certificate of this customer's set knows of it. Empty for a set that is new here."""
    serial = ws.text("serial")
    if not serial or not station.store.root.is_dir():
        return {}
    station.store.index.refresh(["certificates"])
    for row in station.store.index.rows("certificates", terms=[Term(word) for word in serial.split()]):
        if fold(row.customer) == fold(ws.text("customer")) and (ws.record is None or row.parent != ws.record.id):
            with contextlib.suppress(StoreError, ValueError, KeyError):
                frozen = frozen_of(station.store.load(row.id))
                earlier = frozen.records[""]
                if earlier.procedure == "job" and earlier.values.get("serial", "").casefold() == serial.casefold():
                    return returning_values(ws, earlier.values, frozen.data["result"], frozen.imprint.number)
    return {}


def named_set(station: Workplace, ws: Worksheet) -> Worksheet | None:
    return next(
        (each for each in station.register("standard-set") if each.text("name") == ws.text("standard_set")), None
    )


def registered_balance(station: Workplace, ws: Worksheet) -> dict[str, str]:
    """The record's balance as the register has it now, in the keys that this record has."""
    for entry in station.register("balance") if "balance.ref" in ws else []:
        if entry.record and entry.record.id == ws.text("balance.ref"):
            values = balance_values(entry)
            of_s = ("balance.dof", "balance.repeatability_cycle") if values["balance.repeatability"] else ()
            return {key: value for key, value in values.items() if (value or key in of_s) and key in ws.schema}
    return {}
