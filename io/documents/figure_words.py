"""The public result keys, and the values that are codes, in the words of an exported table."""

from collections.abc import Mapping
from typing import Any

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.report import KIND_WORDS
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.jobs.keys import REPAIRS
from masslab.calc.jobs.plan.volumes import ORIGINS
from masslab.calc.procedures.comparator.names import POSITIONS
from masslab.calc.procedures.go_no_go.read import SIDES
from masslab.calc.procedures.indication_error.conditions import STATES
from masslab.calc.rules.materials import BASES
from masslab.calc.rules.rulebook import class_words

_UNITS = {"_mg_cm3": "mg/cm³", "_g_cm3": "g/cm³", "_mg2": "mg²", "_mg": "mg", "_cm3": "cm³", "_mm": "mm", "_pa": "Pa"}
_UNITS |= {"_k": "K", "_h": "h", "_c": "°C", "_percent": "%"}

LEADING: Mapping[str, Words] = {
    "id": tr("Mark"),
    "nominal_mg": tr("Nominal"),
    "indicated_difference_mg": tr("Indicated difference"),
    "buoyancy_mg": tr("Buoyancy"),
    "difference_mg": tr("Difference"),
    "correction_mg": tr("Correction"),
    "vacuum_correction_mg": tr("Vacuum correction"),
    "conventional_correction_mg": tr("Conventional correction"),
    "u_mg": tr("Standard uncertainty u"),
    "k": tr("Coverage factor k"),
    "U_mg": tr("Expanded uncertainty U"),
    "mpe_mg": tr("Maximum permissible error"),
    "lower_limit_mg": tr("Lower limit"),
    "upper_limit_mg": tr("Upper limit"),
    "verdict": tr("Verdict"),
    "basis": tr("Basis"),
    "volume_cm3": tr("Volume"),
    "u_volume_cm3": tr("u of volume"),
}
"""A weight's first columns, in their order."""

_OF_WEIGHTS = {
    "results": tr("Weight"),
    "U_basis": tr("Basis of U"),
    "sent_back": tr("Sent back"),
    "differences_mg": tr("Single difference"),
    "centre_of_mass_mg": tr("Centres of mass"),
    "corrections_mg": tr("Correction of one weighing"),
    "mean_mg": tr("Mean"),
    "s_mg": tr("Standard deviation"),
    "volume_origin": tr("Origin of the volume"),
    "downgraded_to": tr("Downgraded to"),
    "rejected": tr("Rejection"),
    "adjust_by_mg": tr("Mass to add"),
    "as_found_mg": tr("Correction as found"),
    "repairs": tr("Repair"),
    "kind": tr("Kind"),
    "note": tr("Note"),
    "valid_until": tr("Valid until"),
    "document": tr("Document"),
    "documents": tr("Document"),
    "test_side_tolerance_weight_mg": tr("Tolerance weight for {side}", side=SIDES["test"]),
    "tare_side_tolerance_weight_mg": tr("Tolerance weight for {side}", side=SIDES["tare"]),
    "lighter": tr("Lighter side"),
    "mass_mg": tr("Mass of the object"),
    "vacuum_mass_mg": BASES["vacuum"],
    "conventional_mass_mg": BASES["conventional"],
}
_OF_RECORDS = {
    "rules": tr("Rules"),
    "no_verdict": tr("Why there is no verdict"),
    "air_density_mg_cm3": tr("Air density"),
    "u_air_density_mg_cm3": tr("u of air density"),
    "vapour_pressure_pa": tr("Vapour pressure"),
    "corrected_temperatures_c": tr("Corrected temperature"),
    "corrected_pressures_pa": tr("Corrected pressure"),
    "corrected_humidities_percent": tr("Corrected humidity"),
    "rest_points": tr("Rest point"),
    "division_mg": tr("Division d"),
    "scale_sign": tr("Scale"),
    "cycle": tr("Cycle"),
    "cycles": tr("Number of cycles"),
    "series": tr("Series"),
    "reason": tr("Reason"),
    "sensitivity_factor": tr("Sensitivity factor"),
    "tasks": tr("Sheet"),
    "key": tr("Key"),
    "procedure": tr("Method"),
    "done": STATUSES["done"],
    "covariance_mg2": tr("Covariance"),
    "residuals_mg": tr("Residual"),
    "dof": tr("Degrees of freedom"),
    "variance_ratio": tr("Variance ratio"),
    "closures_mg": tr("Closure"),
    "outlier": tr("Outlier"),
    "water_density_g_cm3": tr("Water density"),
    "volume_20_cm3": tr("Volume at 20 °C"),
    "density_g_cm3": tr("Density"),
    "U_cm3": tr("Expanded uncertainty U"),
    "ratio": tr("Arm ratio"),
    "arm_correction_mg": tr("Arm correction"),
    "filler_limit_mg": tr("Most filler allowed"),
    "filler_after_mg": tr("Filler after the adjustment"),
    "unit": tr("Unit"),
    "estimate": tr("Measured value"),
    "u_c": tr("Combined standard uncertainty"),
    "u_c_mg": tr("Combined standard uncertainty"),
    "U": tr("Expanded uncertainty U"),
    "U_stated": tr("U as stated"),
}
_OF_DESIGNS = {
    "design": tr("Design"),
    "rows": tr("Row of the design"),
    "restraint": tr("Restraint"),
    "check": tr("Check standard"),
    "runs": tr("Weighing"),
    "indicated_mg": tr("Indicated difference"),
    "u_a_mg": tr("Type A u"),
    "f_passed": tr("Residuals agree with the known s"),
    "t": symbols("t"),
    "t_passed": tr("Check standard agrees with its accepted value"),
    "suspects": tr("Outlier"),
    "groups": tr("Group"),
    "drift_by": tr("Drift goes by"),
    "drift_order": tr("Order of the drift"),
    "drift_mg": tr("Drift"),
    "s_by_order_mg": tr("s by order, from no drift on"),
    "sd_differences_mg": tr("u of the difference"),
    "accepted": tr("accepted"),
}
_OF_BALANCES = {
    "loads": tr("Test load"),
    "load_mg": tr("Load"),
    "weights": tr("Weights"),
    "certified_difference_mg": tr("Certified difference"),
    "division_errors": tr("Error of the scale division"),
    "loads_mg": tr("Test load"),
    "d_mg": tr("Scale interval d"),
    "intervals": symbols("Max/d"),
    "temperature_range_k": tr("Temperature range ΔT"),
    "proposed": tr("Proposed"),
    "small_weight_mg": tr("Small weight m_s"),
    "small_weights_mg": tr("Small weight m_s"),
    "class": tr("Class"),
    "soak_h": tr("Soak time"),
    "n": tr("Number of cycles"),
    "h": tr("Safety factor h"),
    "repeatability_mg": tr("Repeatability"),
    "off_centre_mg": tr("Eccentricity difference"),
    "eccentricity_mg": tr("Eccentricity error"),
    "eccentricity_position": tr("Position of the largest"),
    "partial_changes_mg": tr("Change of indication"),
    "partial_error_mg": tr("Partial indication error"),
    **{f"U_{item}_mg": symbols(f"U_{item}") for item in "RES"},
    **POSITIONS,
    **STATES,
    "errors_mg": tr("Error"),
    "error_mg": tr("Error"),
    "error_divisions": tr("In divisions"),
    "s_pooled_mg": tr("Pooled s"),
    "repeats": tr("Routine readings n"),
    "relative_arm_difference": tr("Relative arm difference"),
    "arm_difference_mm": tr("Arm difference"),
    "weights_difference_mg": tr("Difference"),
    "allowed_temperature_difference_k": tr("Δt that uses up the permitted error"),
    "points": tr("Point"),
    "U_min_mg": tr("Smallest U"),
    "U_max_mg": tr("Largest U"),
    "capable": tr("Capable"),
    "best_class": tr("Best"),
    "limiting_term": tr("Largest term"),
    "limiting_nominal_mg": tr("Limiting nominal value"),
}
_TERMS: Mapping[str, Words] = {
    "standard": tr("Standard"),
    "instability": tr("Instability"),
    "buoyancy": tr("Air buoyancy"),
    "air": tr("Air density"),
    "test-volume": tr("Test volume"),
    "standard-volume": tr("Standard volume"),
    "balance": tr("Balance"),
    "process": tr("Process"),
    "between-run": tr("Between runs"),
    "repeatability": tr("Repeatability"),
    "resolution": tr("Resolution"),
    "eccentricity": tr("Eccentricity"),
    "sensitivity": tr("Sensitivity"),
}
_NAMES: Mapping[str, Words] = {
    **{f"u_{name}_mg": tr("u from: {source}", source=source) for name, source in _TERMS.items()},
    **_OF_BALANCES,
    **_OF_DESIGNS,
    **_OF_RECORDS,
    **_OF_WEIGHTS,
    **LEADING,
}
_CODES: Mapping[str, Mapping[str, Words]] = {
    "verdict": STATUSES,
    "basis": BASES,
    "U_basis": BASES,
    "volume_origin": ORIGINS,
    "kind": REPAIRS,
    "document": KIND_WORDS,
    "documents": KIND_WORDS,
    "lighter": SIDES,
    "eccentricity_position": POSITIONS,
    "limiting_term": _TERMS,
    "procedure": {name: listed.brief for name, listed in CATALOGUE.items()},
    "cycle": {"AB1BnA": "AB1…BnA"},
}


def _names_in(key: str) -> list[str]:
    return [part for part in key.split(".") if not part.isdigit()]


def figure_words(key: str) -> Words:
    """`loads.0.s_mg` as "Test load 1, Standard deviation (mg)". A key of a later release stays as it is."""
    parts: list[Words] = []
    for part in key.split("."):
        if part.isdigit() and parts:
            parts[-1] = joined([parts[-1], str(int(part) + 1)], " ")
        else:
            parts.append(_NAMES.get(part, part))
    names = (name for name in _names_in(key) if name != "u_c")
    units = [unit for name in names for suffix, unit in _UNITS.items() if name.endswith(suffix)]
    return symbols("{name} ({unit})", name=joined(parts), unit=units[0]) if units else joined(parts)


def value_words(key: str, value: Any) -> Any:
    """A code in words, and anything else as it is."""
    name = _names_in(key)[-1]
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if not isinstance(value, str):
        return value
    if name in ("class", "best_class", "downgraded_to"):
        return class_words(value)
    return _CODES.get(name, {}).get(value, value)
