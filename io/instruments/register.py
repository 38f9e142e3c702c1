"""From a record's `balance.ref` to the values that its connection needs."""

from collections.abc import Mapping

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.quantities import MASS, parse_quantity
from masslab.calc.forms.words import MasslabError
from masslab.calc.registers.balance import PORT
from masslab.io.instruments.settings import SIMULATOR_PORT
from masslab.io.instruments.simulator.pan import USUAL_D_MG, Pan
from masslab.io.station.offers import SIMULATOR_REF
from masslab.io.station.station import Station


def connection_values(station: Station, ws: Worksheet, simulator_settings: Mapping[str, str]) -> dict[str, str]:
    """Keyed as in a register entry. Empty if the record names no entry, or one that this data folder lacks."""
    ref = ws.text("balance.ref")
    if ref == SIMULATOR_REF:
        own = {key: ws.text(f"balance.{key}") for key in ("name", "d") if f"balance.{key}" in ws}
        own |= {"port.name": SIMULATOR_PORT, "port.protocol": "mt-sics"}
        return own | {key: value for key, value in simulator_settings.items() if value}
    try:
        entry = station.evaluate(ref).ws if ref else None
    except MasslabError:
        return {}
    if entry is None or entry.procedure != "balance":
        return {}
    # Typing another balance's name over the chosen one leaves its ref behind, and with it the wrong port.
    named = ws.record.latest.get("balance.name") if ws.record else None
    return {} if named and named.source == "keypad" and named.value != entry.text("name") else entry_values(entry)


def entry_values(entry: Worksheet) -> dict[str, str]:
    return {key: entry.text(key) for key in ("name", "serial", "d", "unit", *PORT) if key in entry}


def pan_for(values: Mapping[str, str]) -> Pan:
    """The built-in simulator's, with the entry's resolution."""
    return Pan(parse_quantity(values["d"], MASS) if "d" in values else USUAL_D_MG, values.get("unit", "g"))
