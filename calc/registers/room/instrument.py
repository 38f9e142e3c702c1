"""The register's entry for a thermometer, a barometer, a hygrometer, or one instrument that is several of them."""

from dataclasses import replace

from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Need, Table
from masslab.calc.forms.fields import Choice, Field, Flag, Number, Schema, under
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.read import barometer
from masslab.calc.parts.read.instruments import BAROMETER, HYGROMETER, PAPERS, THERMOMETER, Role, figures_of
from masslab.calc.registers import balance
from masslab.calc.registers.entry import ENTRY, plain_pairs, question, register

MERCURY = "mercury-barometer"
MOST_POINTS = 12
_KINDS: dict[str, tuple[Words, tuple[Role, ...]]] = {
    "thermo-hygrometer": (tr("Thermo-hygrometer"), (THERMOMETER, HYGROMETER)),
    "climate": (tr("Temperature, pressure and humidity"), (THERMOMETER, BAROMETER, HYGROMETER)),
    "thermometer": (THERMOMETER.label, (THERMOMETER,)),
    "barometer": (BAROMETER.label, (BAROMETER,)),
    "hygrometer": (HYGROMETER.label, (HYGROMETER,)),
    MERCURY: (tr("Mercury barometer"), (BAROMETER,)),
    "thermo-barometer": (tr("Temperature and pressure"), (THERMOMETER, BAROMETER)),
}
PLACE_KEYS = ("latitude_deg", "height_m", "gravity_m_s2")
PORT: Schema = {
    **{f"port.{name}": balance.PORT[f"port.{name}"] for name in ("name", "protocol", "baud", "framing", "timeout")},
    "port.map": Field(tr("Model or register map")),
    "port.address": Number(tr("Address or channel"), low="1", high="247", whole=True),
}
CONFIRMED = "port.confirmed"


def _of_role(role: Role) -> Schema:
    point = {"at": replace(role.value, label=tr("Indication")), "correction": role.offset}
    return under(role.quantity, {**figures_of(role), **under("point.*", point)})


_SCHEMA: Schema = {
    **ENTRY,
    "name": Field(tr("Name or number")),
    "kind": Choice(tr("Kind"), {name: label for name, (label, _) in _KINDS.items()}),
    "place": Field(tr("Place")),
    "log_only": Flag(tr("For the log only")),
    **PAPERS,
    **{key: barometer.SETTINGS[key] for key in PLACE_KEYS},
    **_of_role(THERMOMETER),
    **_of_role(BAROMETER),
    **_of_role(HYGROMETER),
    **PORT,
    CONFIRMED: Flag(tr("Live values confirmed")),
}


def roles_of(entry: Worksheet) -> tuple[Role, ...]:
    return _KINDS[entry.text("kind")][1] if "kind" in entry else ()


def point_keys(entry: Worksheet, role: Role) -> list[str]:
    """Those that are not empty."""
    keys = (f"{role.quantity}.point.{place}" for place in range(entry.count(f"{role.quantity}.point")))
    return [key for key in keys if f"{key}.at" in entry or f"{key}.correction" in entry]


def has_port(entry: Worksheet) -> bool:
    return "port.name" in entry and "port.protocol" in entry


def awaits_confirmation(entry: Worksheet) -> bool:
    """Modbus has no common map, and a humidity can pass for a temperature."""
    return entry.text("port.protocol") == "modbus" and not entry.flag(CONFIRMED)


def _check(ws: Worksheet, remarks: Remarks) -> None:
    for role in (THERMOMETER, BAROMETER, HYGROMETER):
        seen, keys = set(), point_keys(ws, role)
        for key in (f"{key}.at" for key in keys):
            if key in ws and ws.number(key) in seen:
                remarks.refuse(key, tr("given twice"))
            seen.add(ws.number(key))
        if len(keys) > MOST_POINTS:
            remarks.refuse(f"{keys[-1]}.at", tr("more than {limit} entries", limit=MOST_POINTS))
        if ws.number(f"{role.quantity}.U") == 0:
            remarks.doubts[f"{role.quantity}.U"] = tr("no certificate has a U of 0")
        if "kind" in ws and role not in roles_of(ws) and ws.table(role.quantity):
            remarks.doubts["kind"] = tr("has no {what}, so those figures are not used", what=role.label)
    if has_port(ws) and awaits_confirmation(ws):
        remarks.notes.append(tr("It is not read until someone has confirmed its live values: press b."))


def _role_form(ws: Worksheet, role: Role) -> list[Block]:
    name, keys = role.quantity, point_keys(ws, role)

    def prompt(words: Words) -> Words:
        return joined([role.value.label, words], ": ")

    pairs = [
        question(ws, f"{name}.U", Need.REQUIRED, prompt(tr("U on its certificate"))),
        question(ws, f"{name}.resolution", Need.ASKED, prompt(tr("the last digit that it shows"))),
        question(ws, f"{name}.drift", Need.OPTIONAL, prompt(tr("the most that it drifts between calibrations"))),
    ]
    at = prompt(tr("what it showed at a point of its certificate (Enter if there are no more)"))
    by = prompt(tr("the correction there, which is added: the error with its sign turned"))
    rows: list[list[Cell]] = [
        [ws.slot(f"{key}.at", prompt=at), ws.slot(f"{key}.correction", prompt=by)] for key in keys
    ]
    if len(keys) < MOST_POINTS:
        rows.append([ws.slot(f"{name}.point.{ws.count(f'{name}.point')}.at", Need.ASKED, prompt=at), ""])
    return [Heading(role.label), Fields(pairs), Table([tr("Indication"), tr("Correction")], rows, "rr")]


def _place_pairs(ws: Worksheet) -> list[tuple[Words, Cell]]:
    """A known g outranks the place."""
    need = Need.OPTIONAL if "gravity_m_s2" in ws else Need.REQUIRED
    return [ws.pair("latitude_deg", need), ws.pair("height_m", need), ws.pair("gravity_m_s2", Need.OPTIONAL)]


def _form(ws: Worksheet, _: Result) -> list[Block]:
    logger = tr("Is it only a logger, which nobody reads for a weighing?")
    place = tr("The room that it serves, as jobs name their place. With none it serves every room")
    pairs: list[tuple[Words, Cell]] = [
        ws.pair("name"),
        ws.pair("kind"),
        question(ws, "log_only", Need.ASKED, logger, default="false"),
        *plain_pairs(ws, ("serial", "certificate", "certified_by"), ("serial", "certificate")),
        ws.pair("due"),
        ws.pair("k", Need.OPTIONAL),
        question(ws, "place", Need.OPTIONAL, place),
        *(_place_pairs(ws) if ws.text("kind") == MERCURY else []),
    ]
    port: list[tuple[Words, Cell]] = [(PORT[key].label, ws.shown(key)) for key in PORT if key in ws]
    roles = [block for role in roles_of(ws) for block in _role_form(ws, role)]
    return [Fields(pairs), *roles, Fields([ws.pair("note", Need.OPTIONAL), *port], 1)]


def _follow(ws: Worksheet, key: str) -> dict[str, str]:
    return {CONFIRMED: ""} if key in PORT else {}


_HELP = tr(
    "A thermometer, barometer or hygrometer. Every new sheet takes the best one for each quantity: its corrections "
    "are added to the values, typed or read, its U enters the budget, and certificates list it with the standards. "
    "Between the points of its certificate the correction is interpolated. b connects it to a port."
)
PROCEDURES = (register("room-instrument", _HELP, _SCHEMA, _form, check=_check, follow=_follow),)
