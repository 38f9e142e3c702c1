"""What the station's registers and archive add to a value that was just entered."""

import contextlib
from collections.abc import Sequence

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import fold
from masslab.calc.jobs.returning import returning_values
from masslab.calc.registers.balance import balance_values
from masslab.io.station.certificates.documents import Issued, original_of
from masslab.io.station.certificates.frozen import frozen_of
from masslab.io.station.certificates.ledger import ledger_of
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError
from masslab.io.store.index import Term


def returning_set(station: Workplace, ws: Worksheet) -> dict[str, str]:
    """What the last standing documents of this customer's set know of it. Empty for a set that is new here."""
    serial = ws.text("serial")
    if not serial or not station.store.root.is_dir():
        return {}
    station.store.index.refresh(["certificates"])
    rows = station.store.index.rows("certificates", terms=[Term(word) for word in serial.split()])
    own_id = original_of(ws.record.id) if ws.record else ""
    for row in rows:
        if fold(row.customer) == fold(ws.text("customer")) and original_of(row.parent) != own_id:
            standing = ledger_of(station.store).standing(row.parent)
            with contextlib.suppress(StoreError, ValueError, KeyError):
                if any(each.id == row.id for each in standing) and (values := _as_issued(station, ws, standing)):
                    return values
    return {}


def _as_issued(station: Workplace, ws: Worksheet, standing: Sequence[Issued]) -> dict[str, str]:
    """A weight whose document was voided comes back with its mark alone."""
    documents = [frozen_of(station.store.load(each.id)) for each in standing]
    frozen, vouched = documents[0], {weight["id"] for each in documents for weight in each.weights}
    earlier = frozen.records[""]
    if earlier.procedure != "job" or earlier.values.get("serial", "").casefold() != ws.text("serial").casefold():
        return {}
    unknown = {"correction_mg": None, "volume_origin": "", "downgraded_to": None}
    results = [weight if weight["id"] in vouched else weight | unknown for weight in frozen.result["results"]]
    return returning_values(ws, earlier.values, {**frozen.result, "results": results}, frozen.imprint.number)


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
