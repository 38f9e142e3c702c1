"""The lab's own details and settings."""

from masslab.calc.evaluation.common_keys import STYLE
from masslab.calc.forms.fields import Field, Number, Schema
from masslab.calc.forms.words import tr
from masslab.calc.parts.read import air
from masslab.calc.registers.entry import plain_register

SETTINGS: Schema = {**air.SETTINGS, **STYLE}
"""Copied into each new record, so that a later change does not alter it."""

_DETAILS: Schema = {
    "name": Field(tr("Name of the lab")),
    "name_en": Field(tr("Name in English")),
    "authorisation": Field(tr("Authorisation number")),
    "address": Field(tr("Address")),
    "phone": Field(tr("Telephone")),
    "certificate_prefix": Field(tr("Certificate prefix")),
}
_SCHEMA: Schema = {
    **_DETAILS,
    "approver": Field(tr("Approver")),
    "first_serial": Number(tr("Lowest certificate serial"), low="1", high="999999", whole=True),
    "font": Field(tr("Font file for PDFs")),
    **SETTINGS,
}
_HELP = tr(
    "The lab as certificates name it. A certificate number is the prefix, the year and a serial that starts again "
    "each year. The uncertainties of the thermometer, barometer and hygrometer give that of the air density."
)
PROCEDURES = (plain_register("lab", _HELP, _SCHEMA, list(_DETAILS)),)
