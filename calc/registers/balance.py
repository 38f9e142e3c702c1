"""The lab's balances."""

from fractions import Fraction

from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Fields, Need
from masslab.calc.forms.fields import Choice, Field, MassUnit, Number, Quantity, Schema, under
from masslab.calc.forms.quantities import DURATION
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read.balance import PROPERTIES
from masslab.calc.parts.read.beam import INDICATION
from masslab.calc.registers.entry import ENTRY, unchecked_register

TAKING: dict[str, Words] = {
    "request": tr("on Enter"),
    "print-key": tr("print key"),
    "hands-free": tr("hands-free"),
}
_FRAMINGS = ("8N1", "7E1", "7O1", "8O1", "8E1", "7N2", "8N2", "7E2", "7O2", "7N1", "7M1", "7S1")
_HANDSHAKES: dict[str, Words] = {"none": tr("no handshake"), "rtscts": "RTS/CTS", "dsrdtr": "DSR/DTR"}
_LINE_ENDS: dict[str, Words] = {"crlf": "CR LF", "cr": "CR", "lf": "LF", "any": tr("CR, LF or both")}
PORT: Schema = under(
    "port",
    {
        "name": Field(tr("Port")),
        "protocol": Field(tr("Protocol")),  # io/balances/protocols has the names
        "baud": Number(tr("Baud rate"), low="50", high="1000000", whole=True),
        "framing": Choice(tr("Data bits, parity"), {name: name for name in _FRAMINGS}),
        "handshake": Choice(tr("Handshake"), _HANDSHAKES | {"xonxoff": "XON/XOFF"}),
        "line_end": Choice(tr("Line end"), _LINE_ENDS),
        "taking": Choice(tr("Readings are taken"), TAKING),
        "timeout": Quantity(tr("Time-out"), DURATION, "s", low="0.1 s", high="3600 s"),
        "request": Field(tr("Request command")),
        "pattern": Field(tr("Line pattern")),
        "unit": MassUnit(tr("Unit if none is sent")),
    },
)
"""How to reach the balance. An empty setting is the protocol's own."""

_SCHEMA: Schema = {**ENTRY, **PROPERTIES, **INDICATION, **PORT}


def _form(ws: Worksheet, _: Result) -> list[Block]:
    mechanical = "unit" not in ws
    prompt = tr("Unit that an electronic balance shows (Enter for a mechanical balance)")
    pairs = [ws.pair("name"), ws.pair("serial", Need.ASKED), ws.pair("max"), ws.pair("d")]
    pairs.append(labelled(ws.slot("unit", Need.OPTIONAL if "per_row" in ws else Need.ASKED, prompt=prompt)))
    pairs += [ws.pair("per_row", default="2")] if mechanical else []
    pairs.append(ws.pair("sensitivity_weight", Need.ASKED if mechanical else Need.OPTIONAL))
    pairs += [ws.pair(key, Need.ASKED) for key in ("repeatability", "eccentricity_difference")]
    optional = ("dof", "u_sensitivity_weight", "u_small_weights", "temperature_coefficient", "due", "note")
    port = [key for key in PORT if key in ws or (not mechanical and key in ("port.name", "port.protocol"))]
    return [Fields([*pairs, *(ws.pair(key, Need.OPTIONAL) for key in (*optional, *port))], 1)]


def balance_values(entry: Worksheet, load_mg: Fraction | None = None) -> dict[str, str]:
    """What a record takes from the register. Empty values clear those of the balance chosen before."""
    values = {f"balance.{key}": entry.text(key) for key in PROPERTIES}
    values["balance.ref"] = entry.record.id if entry.record else ""
    return values | {key: entry.text(key) for key in INDICATION}


_HELP = tr(
    "A balance or comparator. Its d, its known s (the standard deviation of one difference) and its eccentricity "
    "go into the budget of every record weighed on it; type 0 for an eccentricity that does not apply."
)
PROCEDURES = (unchecked_register("balance", _HELP, _SCHEMA, _form),)
