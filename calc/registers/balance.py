"""The lab's balances."""

import math
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Need, Table
from masslab.calc.forms.fields import Choice, Field, MassUnit, Number, Quantity, Schema, under
from masslab.calc.forms.quantities import DURATION
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read.balance import PROPERTIES
from masslab.calc.parts.read.beam import INDICATION
from masslab.calc.registers.entry import ENTRY, plain_pairs, question, register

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

_BETWEEN_RUN = ("between_run", "between_run_dof")
_KNOWN_S: Schema = {
    "load": Quantity(tr("Test load"), unit="g", positive=True),
    "repeatability": PROPERTIES["repeatability"],
    **{name: PROPERTIES[name] for name in ("dof", *_BETWEEN_RUN)},
}
"""One row of `known_s`: the s up to that load."""

_SCHEMA: Schema = {**ENTRY, **PROPERTIES, **under("known_s.*", _KNOWN_S), **INDICATION, **PORT}
_USUAL_KIND = "ABBA"  # the cautious reading: every other kind has a larger s for the same balance
_MECHANICAL: dict[str, Words] = {
    "sensitivity_weight": tr("Sensitivity weight r, which turns divisions into mass"),
    "u_sensitivity_weight": tr("u (k = 1) of r, for the budget. If r has no certificate, type 0.6 times its MPE"),
    "u_small_weights": tr(
        "u (k = 1) of the small weights or rider added to a pan. If they have no certificate, type 0.6 times "
        "the sum of their MPEs; 0 if none are used"
    ),
}


@dataclass(frozen=True)
class KnownS:
    prefix: str  # of its keys: "known_s.0.", or nothing for the general s
    s_mg: Fraction
    dof: float
    load_mg: Fraction | None


def _known_s_rows(entry: Worksheet) -> list[str]:
    """The keys of the rows that are not empty."""
    rows = (f"known_s.{i}" for i in range(entry.count("known_s")))
    return [row for row in rows if any(f"{row}.{name}" in entry for name in _KNOWN_S)]


def _all_known_s(entry: Worksheet) -> list[KnownS]:
    found = []
    for prefix in ("", *(f"{row}." for row in _known_s_rows(entry))):
        s_mg = entry.number(f"{prefix}repeatability")
        if s_mg is not None:
            dof = float(entry.number(f"{prefix}dof") or math.inf)
            load_mg = entry.number(f"{prefix}load") if prefix else None
            found.append(KnownS(prefix, s_mg, dof, load_mg))
    return found


def known_s_at(entry: Worksheet, load_mg: Fraction | None) -> KnownS | None:
    """That of the smallest listed load that is not less, or else the general one. For any load, the largest."""
    fitting = _all_known_s(entry)
    if load_mg is not None:
        covering_mg = [each.load_mg for each in fitting if each.load_mg and each.load_mg >= load_mg]
        if covering_mg:
            fitting = [each for each in fitting if each.load_mg == min(covering_mg)]
        else:
            fitting = [each for each in fitting if not each.prefix]
    return max(fitting, key=lambda each: (each.s_mg, -each.dof), default=None)


def balance_values(entry: Worksheet, load_mg: Fraction | None = None) -> dict[str, str]:
    """What a record takes from the register. Empty values clear those of the balance chosen before."""
    own = {key: entry.text(key) for key in PROPERTIES} | {"repeatability": "", "dof": "", "repeatability_cycle": ""}
    if known := known_s_at(entry, load_mg):
        own |= {name: entry.text(known.prefix + name) for name in ("repeatability", "dof")}
        if f"{known.prefix}between_run" in entry:  # else the general one holds
            own |= {name: entry.text(known.prefix + name) for name in _BETWEEN_RUN}
        own["repeatability_cycle"] = entry.text("repeatability_cycle", _USUAL_KIND)
    own["ref"] = entry.record.id if entry.record else ""
    return {f"balance.{key}": text for key, text in own.items()} | {key: entry.text(key) for key in INDICATION}


def _check(ws: Worksheet, remarks: Remarks) -> None:
    max_mg, seen_mg = ws.number("max"), set()
    for key in (f"{row}.load" for row in _known_s_rows(ws)):
        load_mg = ws.number(key)
        if load_mg is None:
            continue
        if load_mg in seen_mg:
            remarks.doubts[key] = tr("is listed twice, so the larger s counts")
        elif max_mg and load_mg > max_mg:
            remarks.doubts[key] = tr("is above the maximum capacity")
        seen_mg.add(load_mg)


def _form(ws: Worksheet, _: Result) -> list[Block]:
    eccentricity_prompt = tr(
        "Eccentricity: the largest difference between the centre of the pan and its sides. Every budget needs it; "
        "type 0 if it is already in s"
    )
    port = [key for key in PORT if key in ws or ("unit" in ws and key in ("port.name", "port.protocol"))]
    pairs = [
        *plain_pairs(ws, ("name", "serial"), ["serial"]),
        ws.pair("max"),
        ws.pair("d"),
        *_indication_pairs(ws),
        *_repeatability_pairs(ws),
        question(ws, "eccentricity_difference", Need.REQUIRED, eccentricity_prompt),
        *plain_pairs(ws, ("temperature_coefficient", "certificate", "certified_by", "due", "note", *port)),
    ]
    return [Fields(pairs, 1), Heading(tr("Known s for each load (optional)")), _known_s_table(ws)]


def _indication_pairs(ws: Worksheet) -> list[tuple[Words, Cell]]:
    prompt = tr("Unit that an electronic balance shows (Enter for a mechanical balance)")
    unit = question(ws, "unit", Need.OPTIONAL if "per_row" in ws else Need.ASKED, prompt)
    if "unit" in ws:
        return [unit, *plain_pairs(ws, _MECHANICAL)]
    weights = [question(ws, key, Need.REQUIRED, words) for key, words in _MECHANICAL.items()]
    return [unit, ws.pair("per_row", default="2"), *weights]


def _repeatability_pairs(ws: Worksheet) -> list[tuple[Words, Cell]]:
    s_prompt = tr(
        "Known standard deviation s. If it is not known, Enter skips it: a job then pools its own cycles, "
        "which tables 6 to 8 cannot"
    )
    kind_need = Need.ASKED if _all_known_s(ws) else Need.OPTIONAL
    kind_prompt = tr("What is that s of? If it is not known, Enter takes the cautious answer")
    return [
        question(ws, "repeatability", Need.OPTIONAL if _known_s_rows(ws) else Need.ASKED, s_prompt),
        question(ws, "repeatability_cycle", kind_need, kind_prompt, default=_USUAL_KIND),
        *plain_pairs(ws, ("dof", *_BETWEEN_RUN[: 1 + ("between_run" in ws)])),
    ]


def _known_s_table(ws: Worksheet) -> Table:
    prompt = tr("Load up to which an s of its own holds")
    rows: list[list[Cell]] = [
        [
            ws.slot(f"{row}.load", prompt=prompt),
            ws.slot(f"{row}.repeatability", bare=True),
            *(ws.slot(f"{row}.{name}", Need.OPTIONAL) for name in ("dof", *_BETWEEN_RUN)),
        ]
        for row in _known_s_rows(ws)
    ]
    rows.append([ws.slot(f"known_s.{ws.count('known_s')}.load", Need.OPTIONAL, prompt=prompt), *[""] * 4])
    return Table([tr("Test load"), "s mg", "ν", tr("Between-run s"), "ν"], rows, "rrrrr")


_HELP = tr(
    "A balance or comparator. Its d, its known s and its eccentricity go into the budget of every record weighed "
    "on it. Where loads are listed with an s of their own, a weighing takes that of the smallest load that is not "
    "less than its own, and the general s above them all."
)
PROCEDURES = (register("balance", _HELP, _SCHEMA, _form, check=_check),)
