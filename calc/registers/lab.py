"""The lab's own details and settings."""

from dataclasses import replace

from masslab.calc.evaluation.common_keys import DECIMALS, STYLE
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Fields, Heading, Need
from masslab.calc.forms.fields import Field, Schema
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.form.setup import rules_pair
from masslab.calc.parts.read import air, premises
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.registers import letterhead, numbering
from masslab.calc.registers.entry import ENTRY, plain_pairs, question, register

SETTINGS: Schema = {**air.SETTINGS, **STYLE}
"""Copied into each new record, so that a later change does not alter it."""
JOB_SETTINGS: Schema = {"rules": Field(tr("Usual rules")), "decimals": DECIMALS, **premises.SCHEMA}
"""Likewise, into each new job."""

_DETAILS: Schema = {
    "name": Field(tr("Name of the lab")),
    "name_en": Field(tr("Name in English")),
    "authorisation": Field(tr("Authorisation number")),
    "address": Field(tr("Address")),
    "phone": Field(tr("Telephone")),
}
_OTHERS: Schema = {
    "usual_pressure": replace(air.MEASURED["pressure"], label=tr("Usual air pressure")),
    "approver": Field(tr("Approver")),
    "font": Field(tr("Font file for PDFs")),
}
_SCHEMA: Schema = {**ENTRY, **_DETAILS, **letterhead.SCHEMA, **numbering.SCHEMA, **_OTHERS, **SETTINGS, **JOB_SETTINGS}
_INSTRUMENTS: dict[str, Words] = {
    "air.u_temperature": tr("u (k = 1) of the thermometer, for buoyancy. If it is not known, Enter allows for ±1 K"),
    "air.u_pressure": tr("u (k = 1) of the barometer, for buoyancy. If it is not known, Enter allows for ±10 hPa"),
    "air.u_humidity": tr("u (k = 1) of the hygrometer, for buoyancy. If it is not known, Enter allows for ±10 % RH"),
}
_PRESSURE_AT_330_M_PA = 97_400  # in the standard atmosphere


def _check(ws: Worksheet, remarks: Remarks) -> None:
    numbering.check(ws, remarks)
    read_judging(ws, remarks)
    knows_gravity = "air.gravity_m_s2" in ws or ("air.latitude_deg" in ws and "air.height_m" in ws)
    if ws.flag("air.mercury_barometer") and not knows_gravity:
        remarks.doubts["air.mercury_barometer"] = tr("give the latitude and height, or g: otherwise every sheet asks")
    usual_pa = ws.number("usual_pressure")
    if ws.flag("air.not_measured") and usual_pa and usual_pa < _PRESSURE_AT_330_M_PA:
        remarks.refuse("air.not_measured", tr("the usual pressure is that of a lab above 330 m"))


def _form(ws: Worksheet, _: Result) -> list[Block]:
    prompt = tr(
        "Work without measuring the air? It is then taken as 1.2 ± 0.12 kg/m³, which makes U larger. "
        "Only for a lab below 330 m"
    )
    need = Need.OPTIONAL if ws.flag("air.not_measured") else Need.REQUIRED
    settings = [key for key in SETTINGS if key not in ("air.not_measured", *_INSTRUMENTS)]
    pairs = [
        question(ws, "air.not_measured", Need.ASKED, prompt, default="false"),
        *(question(ws, key, need, words, default=air.CAUTIOUS_U[key]) for key, words in _INSTRUMENTS.items()),
        rules_pair(ws, Need.ASKED, tr("The rules that new jobs start with (Enter to choose them for each job)")),
        question(ws, "place", Need.ASKED, tr("Where the lab weighs, as certificates name it")),
    ]
    others = plain_pairs(
        ws, [*_OTHERS, "decimals", *(key for key in premises.SCHEMA if key != "place"), *settings, "note"]
    )
    details = Fields(plain_pairs(ws, _DETAILS, list(_DETAILS)), 1)
    return [
        details,
        *numbering.form(ws),
        Fields(pairs, 1),
        *letterhead.form(ws),
        Heading(tr("Other settings (optional)")),
        Fields(others, 1),
    ]


_HELP = tr(
    "The lab as certificates name it. A certificate number is the prefix, the year and a serial that starts again "
    "each year. The uncertainties of the thermometer, barometer and hygrometer give that of the air density."
)
PROCEDURES = (register("lab", _HELP, _SCHEMA, _form, check=_check),)
