"""The thermometer, barometer and hygrometer of a record, with their corrections. The values stay as they were read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Date, Field, Flag, Number, Quantity, Schema, under
from masslab.calc.forms.quantities import HUMIDITY, PRESSURE, TEMPERATURE, TEMPERATURE_CHANGE, narrow
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.formulas.air import certificate_correction, instrument_uncertainty

Points = tuple[tuple[Fraction, Fraction], ...]
"""Indications in rising order, each with its correction."""


@dataclass(frozen=True)
class Role:
    """What one of the room's instruments measures."""

    name: str  # its key under `air`
    label: Words
    quantity: str  # the key of its values there
    value: Quantity
    offset: Quantity  # a correction of a value
    reach: Fraction  # how far beyond its points a certificate is taken to hold

    def size(self, label: Words) -> Quantity:
        return replace(self.offset, label=label, low=f"0 {self.offset.unit}")

    def text(self, value: Fraction, places: int = 3) -> str:
        return f"{plain(value / self.value.dimension.units[self.value.unit], places)} {self.value.unit}"


_CORRECTION = tr("Correction")
THERMOMETER = Role(
    "thermometer",
    tr("Thermometer"),
    "temperature",
    Quantity(tr("Air temperature"), TEMPERATURE, "°C", low="-30 °C", high="60 °C"),
    Quantity(_CORRECTION, TEMPERATURE_CHANGE, "K", low="-5 K", high="5 K"),
    Fraction(3),
)
BAROMETER = Role(
    "barometer",
    tr("Barometer"),
    "pressure",
    Quantity(tr("Air pressure"), PRESSURE, "hPa", low="400 hPa", high="1200 hPa"),
    Quantity(_CORRECTION, PRESSURE, "hPa", low="-20 hPa", high="20 hPa"),
    Fraction(3000),
)
HYGROMETER = Role(
    "hygrometer",
    tr("Hygrometer"),
    "humidity",
    Quantity(tr("Relative humidity"), HUMIDITY, "%", low="0 %", high="100 %"),
    Quantity(_CORRECTION, HUMIDITY, "%", low="-20 %", high="20 %"),
    Fraction(15),
)
ROLES: Mapping[str, Role] = {role.quantity: role for role in (THERMOMETER, BAROMETER, HYGROMETER)}
CORRECTED: Mapping[str, Words] = {
    "temperature": tr("Corrected temperature"),
    "pressure": tr("Corrected pressure"),
    "humidity": tr("Corrected humidity"),
}


@dataclass(frozen=True)
class Curve(Field):
    """A certificate's corrections in one line: `15 °C: 0.02 K; 25 °C: -0.01 K`."""

    role: Role = THERMOMETER

    def clean(self, text: str, unit: str = "") -> str:
        points = [part.split(":") for part in re.split(";", narrow(super().clean(text))) if part.strip()]
        if not points or any(len(point) != 2 for point in points):
            raise InputError(tr("write each point as an indication and its correction: 15 °C: 0.02 K; 25 °C: -0.01 K"))
        stored = "; ".join(f"{self.role.value.clean(at)}: {self.role.offset.clean(by)}" for at, by in points)
        if len({at for at, _ in self.points(stored)}) < len(points):
            raise InputError(tr("given twice"))
        return stored

    def points(self, stored: str) -> Points:
        pairs = (part.split(": ") for part in stored.split("; ") if part)
        return tuple(sorted((self.role.value.number(at), self.role.offset.number(by)) for at, by in pairs))


PAPERS: Schema = {
    "serial": Field(tr("Serial number")),
    "certificate": Field(tr("Certificate number")),
    "certified_by": Field(tr("Calibrated by")),
    "due": Date(tr("Valid until")),
    "k": Number(tr("Coverage factor k"), positive=True),
}


def figures_of(role: Role) -> Schema:
    return {
        "U": role.size(tr("Expanded uncertainty U")),
        "resolution": role.size(tr("Resolution")),
        "drift": role.size(tr("Drift between calibrations")),
    }


def schema_of(role: Role) -> Schema:
    own = {"name": Field(role.label), "ref": Field(tr("Register entry")), **PAPERS, **figures_of(role)}
    own |= {"corrections": Curve(tr("Corrections of the instrument"), role), "connected": Flag(tr("Connected"))}
    constant = replace(role.offset, label=tr("Correction of: {what}", what=role.value.label))
    return {**under(f"air.{role.name}", own), f"air.{role.quantity}_correction": constant}


SCHEMA: Schema = {key: kind for role in ROLES.values() for key, kind in schema_of(role).items()}


@dataclass(frozen=True, kw_only=True)
class Instrument:
    """With no name, it is only a correction that a worksheet states."""

    role: Role
    name: str
    serial: str
    certificate: str
    certified_by: str
    due: str
    accuracy: str  # its U, as a list of standards gives it
    u: float | None
    points: Points

    def correction(self, indication: Fraction) -> Fraction:
        return certificate_correction(self.points, indication) if self.points else Fraction(0)

    def corrected(self, indications: Sequence[Fraction]) -> tuple[Fraction, ...]:
        """No air holds more than 100 %, whatever is added to a hygrometer's reading."""
        values = (indication + self.correction(indication) for indication in indications)
        return tuple(min(Fraction(100), max(Fraction(0), x)) if self.role is HYGROMETER else x for x in values)


def read_instrument(ws: Worksheet, role: Role, remarks: Remarks, key: str = "") -> Instrument | None:
    """`key` is where the record has it, if that is not under `air`."""
    key, constant_key = key or f"air.{role.name}", f"air.{role.quantity}_correction"
    if not (constant_key in ws or any(f"{key}.{name}" in ws for name in ("name", "U", "corrections"))):
        return None
    points = Curve("", role).points(ws.text(f"{key}.corrections"))
    stated = [each for each in (f"{key}.corrections", constant_key) if each in ws]
    stated += ["air.barometer_correction"] if role is BAROMETER and "air.barometer_correction" in ws else []
    if stated[1:]:
        remarks.refuse(stated[-1], tr("the instrument would be corrected twice: give its correction once"))
    _doubt_unreached(ws, role, points, remarks)
    if (constant := ws.number(constant_key)) is not None:
        points = ((Fraction(0), constant),)
    U, k = ws.number(f"{key}.U"), ws.number(f"{key}.k") or Fraction(2)
    others = (float(ws.number(f"{key}.{name}") or 0) for name in ("resolution", "drift"))
    return Instrument(
        role=role,
        **{name: ws.text(f"{key}.{name}") for name in ("name", "serial", "certificate", "certified_by", "due")},
        accuracy="" if U is None else f"U = {ws.shown(f'{key}.U')} (k = {plain(k)})",
        u=None if U is None else instrument_uncertainty(float(U), float(k), *others),
        points=points,
    )


def _doubt_unreached(ws: Worksheet, role: Role, points: Points, remarks: Remarks) -> None:
    for key in (f"air.{role.quantity}.0", f"air.{role.quantity}.1") if points else ():
        value, low, high = ws.number(key), points[0][0], points[-1][0]
        if value is not None and not low - role.reach <= value <= high + role.reach:
            span = " – ".join(dict.fromkeys(map(role.text, (low, high))))
            remarks.doubts[key] = tr(
                "far outside the instrument's calibration, {span}; the nearest correction is used", span=span
            )


def is_connected(ws: Worksheet, quantity: str) -> bool:
    """Whether that quantity is to come from its instrument, rather than from the keypad."""
    return quantity in ROLES and ws.flag(f"air.{ROLES[quantity].name}.connected")
