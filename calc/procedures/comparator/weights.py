"""The weights on a comparator's worksheet: those of each test load, and the small one."""

from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import fixed, places_for, plain
from masslab.calc.forms.words import tr
from masslab.calc.procedures.comparator.inputs import LoadWeight, SmallWeight
from masslab.calc.procedures.comparator.names import ONE_WEIGHT


def load_weights_of(ws: Worksheet, load_key: str, remarks: Remarks) -> dict[str, LoadWeight]:
    """One weight is at A. Against the empty pan it is at B (7.2.3.2)."""
    points = "B" if ws.text("resolution") == "empty-pan" else "AB"
    if ws.text("cycle") in ONE_WEIGHT:
        points = "A"
    weights = {}
    for point in "AB":
        key = f"{load_key}.weight_{point.lower()}"
        if point in points:
            weights[point] = _read_load_weight(ws, key, ws.number(f"{load_key}.load"), remarks)
        elif given := ws.table(key):
            remarks.doubts[f"{key}.{next(iter(given))}"] = tr(
                "not used: this cycle has no weight at {point}", point=point
            )
    return weights


def _read_load_weight(ws: Worksheet, key: str, load_mg: Fraction | None, remarks: Remarks) -> LoadWeight:
    correction_mg, mpe_mg = ws.number(f"{key}.correction"), ws.number(f"{key}.mpe")
    if correction_mg and mpe_mg and abs(correction_mg) > mpe_mg:
        remarks.doubts[f"{key}.correction"] = tr("outside the tolerance of {mpe} mg", mpe=plain(mpe_mg))
    elif correction_mg and load_mg and abs(correction_mg) > load_mg / 20:
        remarks.doubts[f"{key}.correction"] = tr("is far from its nominal value")
    return LoadWeight(
        key=key, mark=ws.text(f"{key}.id"), correction_mg=correction_mg, U_mg=ws.number(f"{key}.U"), mpe_mg=mpe_mg
    )


def small_weight_of(ws: Worksheet, load_key: str, remarks: Remarks) -> SmallWeight:
    """The load's own, or else the shared one."""
    own = _read_small_weight(ws, f"{load_key}.small_weight", remarks)
    if own.mass_mg is not None:
        return own
    if any(value is not None for value in (own.nominal_mg, own.U_mg, own.mpe_mg)):
        remarks.doubts[f"{own.key}.mass"] = tr("not used: give its mass, or its nominal value and MPE")
    return _read_small_weight(ws, "small_weight", remarks)


def _read_small_weight(ws: Worksheet, key: str, remarks: Remarks) -> SmallWeight:
    """A.1.2: its actual mass with U, or else its nominal value with the MPE."""
    mass_mg, nominal_mg = ws.number(f"{key}.mass"), ws.number(f"{key}.nominal")
    U_mg, mpe_mg = ws.number(f"{key}.U"), ws.number(f"{key}.mpe")
    if mass_mg is None and U_mg is None and mpe_mg is not None:
        mass_mg = nominal_mg
    if mass_mg:
        nominal_mg = nominal_mg or _likely_nominal_mg(mass_mg)
        if abs(mass_mg - nominal_mg) > nominal_mg / 20 + Fraction(1, 5):
            remarks.refuse(f"{key}.mass", tr("is far from its nominal value"))
    return SmallWeight(key=key, mass_mg=mass_mg, nominal_mg=nominal_mg, U_mg=U_mg, mpe_mg=mpe_mg)


def _likely_nominal_mg(mass_mg: Fraction) -> Fraction:
    """The mass to one significant digit, if a weight of that nominal value could be so far off."""
    rounded_mg = Fraction(fixed(mass_mg, places_for(mass_mg, 1)))
    allowed_mg = max(Fraction(6, 100), rounded_mg / 100)
    return rounded_mg if abs(mass_mg - rounded_mg) <= allowed_mg else mass_mg
