"""The lab's sets of standard weights, with every earlier certificate."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Date, Field, Number, Quantity, Schema, under
from masslab.calc.forms.quantities import MASS, parse_quantity
from masslab.calc.forms.rounding import plain, with_unit
from masslab.calc.forms.words import tr
from masslab.calc.formulas.statistics import spread
from masslab.calc.formulas.uncertainty import HALF_WIDTH_DIVISORS
from masslab.calc.parts.follow import follow_range
from masslab.calc.parts.read.members import check_marks, mark_of, members_of
from masslab.calc.parts.read.weights import BASIS, CERTIFIED, MATERIAL, WEIGHT, read_weight
from masslab.calc.registers.entry import ENTRY, register
from masslab.calc.registers.standard_certificates import (
    awaits_certificate,
    basis_of,
    certificates_of,
    class_of,
    history_of,
    unstated_bases,
)
from masslab.calc.registers.standard_form import CAUTIOUS_INSTABILITY, form
from masslab.calc.rules.sets import SetRange

_PER_WEIGHT = ("correction", "U", "instability")
_SHARED = ("class", "basis", "k", "certificate", "due", "calibration_air_density", "working_primary")
_SCHEMA: Schema = {
    **ENTRY,
    "name": Field(tr("Name or number")),
    "range": SetRange(tr("Range and pattern")),
    "material": MATERIAL,
    "calibrated": Date(tr("Calibrated on")),
    "calibrated_by": Field(tr("Calibrated by")),
    "assumed_instability": Number(tr("Instability without history, × U"), low="0", high="10"),
    **{key: CERTIFIED[key] for key in _SHARED},
    **under("weight.*", {**WEIGHT, **{key: CERTIFIED[key] for key in _PER_WEIGHT}}),
    "weight.*.adjusted": Date(tr("Adjusted on")),
    "past.*.calibrated": Date(tr("Calibrated on")),
    "past.*.certificate": Field(tr("Certificate number")),
    "past.*.basis": BASIS,
    "past.*.correction.*": Quantity(tr("Earlier correction")),
}
_CERTIFICATES_FOR_A_HISTORY = 3  # fewer may raise the assumed instability, but not lower it


def _check(ws: Worksheet, remarks: Remarks) -> None:
    weight_class = class_of(ws)
    check_marks(ws, "weight", remarks)
    for key, nominal_mg in members_of(ws, "weight").items():
        read_weight(ws, key, "conventional", None, remarks)
        tolerance_mg = weight_class.tolerance_mg.get(nominal_mg) if weight_class else None
        if tolerance_mg and abs(ws.number(f"{key}.correction") or Fraction(0)) > tolerance_mg:
            remarks.doubts[f"{key}.correction"] = tr("outside the tolerance of {mpe} mg", mpe=plain(tolerance_mg))
        if f"{key}.U" in ws and f"{key}.correction" not in ws:
            remarks.doubts[f"{key}.correction"] = tr("has a U but no correction, so it is used at its nominal value")
        if ws.number(f"{key}.U") == 0:
            remarks.doubts[f"{key}.U"] = tr("no certificate has a U of 0")
        _check_history(ws, key, remarks)
    if ws.flag("working_primary") and weight_class and not weight_class.needs_primary:
        remarks.doubts["working_primary"] = tr("such a standard is as good as grade 1 or E1")
    if "calibrated" in ws and "due" in ws and ws.text("due") < ws.text("calibrated"):
        remarks.refuse("due", tr("is before the date of calibration"))


def _check_history(ws: Worksheet, key: str, remarks: Remarks) -> None:
    if awaits_certificate(ws, key):
        remarks.doubts[f"{key}.adjusted"] = tr("is after the certificate, so the weight is not offered")
    for each in certificates_of(ws, key):
        if each.unconverted:
            remarks.doubts[each.key] = tr("left out: converting its basis needs the weight's volume")


def _follow(ws: Worksheet, key: str) -> Mapping[str, str]:
    if key != "basis" or ws.record is None:
        return follow_range(ws, key, "weight")
    *earlier, present = (entry.value for entry in ws.record.entries if entry.key == "basis")
    if earlier and earlier[-1] not in ("", present):
        return unstated_bases(ws, earlier[-1])
    return {}


def standard_values(entry: Worksheet, key: str) -> dict[str, str]:
    """One weight as a record's `[[standard]]`."""
    values = {name: entry.text(f"{key}.{name}") for name in (*WEIGHT, *_PER_WEIGHT)}
    values |= {name: entry.text(name) for name in _SHARED} | {"set": entry.text("name"), "id": mark_of(entry, key)}
    values |= {"material": values["material"] or entry.text("material"), "instability_assumed": ""}
    values["certified_by"] = entry.text("calibrated_by")
    if class_of(entry):
        values["basis"] = basis_of(entry)
    if awaits_certificate(entry, key):  # nothing is known of its mass, not even that it is within its class
        return values | {"correction": "", "U": "", "class": ""}
    history = [correction for _, correction in history_of(entry, key)]
    if len(history) > 1:
        values |= {f"history.{n}": correction for n, correction in enumerate(history)}
    if not values["instability"] and len(history) < _CERTIFICATES_FOR_A_HISTORY:
        values |= _early_instability(entry, key, history)
    return values


def present_values(ws: Worksheet, key: str, standard_sets: Sequence[Worksheet]) -> dict[str, str]:
    """What the register now says of a record's standard."""
    for entry in (entry for entry in standard_sets if entry.text("name") == ws.text(f"{key}.set")):
        for member in members_of(entry, "weight"):
            if mark_of(entry, member) == mark_of(ws, key):
                return standard_values(entry, member)
    return {}


def _early_instability(entry: Worksheet, key: str, history: Sequence[str]) -> dict[str, str]:
    """The assumed figure, unless two certificates already show more."""
    U_mg, fraction = entry.number(f"{key}.U"), entry.number("assumed_instability")
    range_mg = spread([parse_quantity(correction, MASS) for correction in history])
    seen_mg = None
    if range_mg is not None:
        seen_mg = range_mg / 2 / HALF_WIDTH_DIVISORS["rectangular"]
        if fraction is None:
            fraction = Fraction(CAUTIOUS_INSTABILITY)
    if U_mg is None or fraction is None or (seen_mg is not None and seen_mg > U_mg * fraction):
        return {"instability": with_unit(plain(seen_mg), "mg")}
    return {"instability": with_unit(plain(U_mg * fraction), "mg"), "instability_assumed": "true"}


_HELP = tr(
    "A set of standard weights, as on its certificate. The range makes the list of weights; then the corrections "
    "are asked for, one column at a time, and Enter on the first box of a column skips that column. A class weight "
    "without a correction is used at its nominal value. “New certificate” keeps the present corrections as history."
)
PROCEDURES = (register("standard-set", _HELP, _SCHEMA, form, check=_check, follow=_follow),)
