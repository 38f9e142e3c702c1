"""The keys of a design, and its inputs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Style
from masslab.calc.evaluation.common_keys import COMMON, STYLE, read_style
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Quantity, Reading, Schema, under
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.least_squares import left_open
from masslab.calc.parts.read import air, balance, beam, instruments, weights
from masslab.calc.parts.read.air import Room, read_room
from masslab.calc.parts.read.balance import Balance, read_balance
from masslab.calc.parts.read.weights import material_of, read_weights
from masslab.calc.parts.weights import Weight
from masslab.calc.procedures.design.layouts import (
    CATALOGUE,
    Layout,
    Signs,
    SignsField,
    pairing_of,
    side_of,
    signed_sum,
    signs_of,
)
from masslab.calc.procedures.volume.read import EXPANSION
from masslab.calc.rules.materials import MATERIALS

OWN = "own"
USUAL_EXPANSION = Fraction(MATERIALS["stainless steel"].expansion_per_k)
_MOST_WEIGHTS = 20
_OF_THE_RESTRAINT: Schema = {
    "restraint_u_a": Quantity(tr("Type A u of the restraint"), low="0 mg"),
    "restraint_u_b": Quantity(tr("Type B u of the restraint"), low="0 mg"),
}
_DESIGNS: dict[str, Words] = {**{name: name for name in CATALOGUE}, "3-1 twice": tr("3-1 twice"), OWN: tr("your own")}
_SERIES: Schema = {
    "design": Choice(tr("Design"), _DESIGNS),
    **under("weights.*", {**weights.WEIGHT, "expansion": EXPANSION, "accepted": Quantity(tr("Accepted correction"))}),
    "rows.*": SignsField(tr("Row of the design")),
    "restraint": SignsField(tr("Restraint")),
    "check": SignsField(tr("Check standard")),
    "pass_down": SignsField(tr("Passed on")),
    **_OF_THE_RESTRAINT,
    "sigma_within": Quantity(tr("Accepted within-run s"), positive=True),
    "sigma_within_dof": balance.PROPERTIES["dof"],
    "sigma_between": Quantity(tr("Accepted between-run s"), low="0 mg"),
    **air.SCHEMA,
    "sensitivity.weight": Quantity(tr("Sensitivity weight"), positive=True),
    "sensitivity.u_weight": Quantity(tr("u of the sensitivity weight"), low="0 mg"),
    "sensitivity.volume": replace(weights.WEIGHT["volume"], label=tr("Its volume")),
    "sensitivity.expansion": EXPANSION,
    "division": Quantity(tr("Mass of one unit of the reading"), positive=True),
    "readings.*.l.*": Reading(tr("Reading")),
}
SCHEMA: Schema = {
    **COMMON,
    **STYLE,
    "basis": weights.BASIS,
    **_OF_THE_RESTRAINT,
    "unit": beam.INDICATION["unit"],
    **{key: balance.SCHEMA[key] for key in ("balance.name", "balance.ref", "balance.serial", "balance.due")},
    **air.SETTINGS,
    **{key: kind for key, kind in instruments.SCHEMA.items() if not key.endswith(".connected")},
    **under("series.*", _SERIES),
}


@dataclass(frozen=True)
class SensitivityWeight:
    mass_mg: Fraction
    u_mg: Fraction | None
    volume_cm3: Fraction | None
    expansion_per_k: Fraction


@dataclass(frozen=True, kw_only=True)
class Measured:
    """One series, as far as it has been entered."""

    key: str  # "series.0"
    layout: Layout
    sound: bool  # its weights and layout are complete, and can be solved
    weights: Sequence[Weight]
    expansions_per_k: Sequence[Fraction]
    pass_down: Signs
    linked: bool  # its restraint is what the series before passes on
    restraint_u_mg: tuple[Fraction | None, Fraction | None]  # types A and B
    sigma_within_mg: Fraction | None
    dof: float
    sigma_between_mg: Fraction | None
    room: Room
    sensitivity: SensitivityWeight | None
    division_mg: Fraction | None
    readings: Sequence[Sequence[Fraction | None]]  # of each comparison

    @property
    def nominals_mg(self) -> list[Fraction]:
        return [weight.nominal_mg or Fraction(0) for weight in self.weights]


@dataclass(frozen=True, kw_only=True)
class Inputs:
    basis: str
    series: Sequence[Measured]
    balance: Balance
    date: str
    style: Style


def air_sheet(ws: Worksheet, key: str) -> Worksheet:
    """A series' own room, over the record's settings."""
    own = {f"air.{name}": text for name, text in (ws.table("air") | ws.table(f"{key}.air")).items()}
    return Worksheet(ws.procedure, air.SCHEMA, own)


def _room(ws: Worksheet, key: str, remarks: Remarks) -> Room:
    found = Remarks()
    room = read_room(air_sheet(ws, key), found)
    remarks.take_in(found.under(key))
    return room


def _layout(ws: Worksheet, key: str, remarks: Remarks) -> Layout:
    """A design of the catalogue brings its rows, and its usual restraint and check standard."""
    rows = tuple(signs_of(ws.text(f"{key}.rows.{i}")) for i in range(ws.count(f"{key}.rows")))
    named = CATALOGUE.get(ws.text(f"{key}.design"))
    if named and rows and rows != named.rows:
        remarks.refuse(f"{key}.rows.0", tr("these are not the rows of {name}: give one or the other", name=named.name))
    listed = named or Layout(next((name for name, each in CATALOGUE.items() if each.rows == rows), ""), rows)
    restraint, check = (signs_of(ws.text(f"{key}.{name}")) for name in ("restraint", "check"))
    return replace(listed, restraint=restraint or listed.restraint, check=check or listed.check)


def _is_sound(key: str, layout: Layout, pass_down: Signs, items: Sequence[Weight], remarks: Remarks) -> bool:
    before, nominals_mg = len(remarks.problems), [item.nominal_mg or Fraction(0) for item in items]
    if len(items) > (len(layout.parts) or _MOST_WEIGHTS):
        limit = len(layout.parts) or _MOST_WEIGHTS
        remarks.refuse(f"{key}.weights.{limit}.nominal", tr("more than {limit} entries", limit=limit))
    if before < len(remarks.problems) or not items or not all(nominals_mg) or len(items) < len(layout.parts):
        return False
    rows = {f"rows.{i}": row for i, row in enumerate(layout.rows)}
    for name, signs in (rows | {"restraint": layout.restraint, "check": layout.check, "pass_down": pass_down}).items():
        if signs and len(signs) != len(items):
            cause = tr("it has {signs} signs, and there are {weights} weights", signs=len(signs), weights=len(items))
            remarks.refuse(f"{key}.{name}", cause)
        elif signs and name in rows and signed_sum(signs, nominals_mg):
            plus, minus = (mass_text(sum(side_of(signs, nominals_mg, sign), Fraction(0))) for sign in (1, -1))
            cause = tr("this row does not balance: {plus} against {minus}", plus=plus, minus=minus)
            remarks.refuse(f"{key}.{name}", cause)
    return before == len(remarks.problems) and bool(layout.rows and all(layout.rows) and layout.restraint)


def _is_determined(key: str, layout: Layout, items: Sequence[Weight], remarks: Remarks) -> bool:
    pairings = list(map(pairing_of, (*layout.rows, layout.restraint)))
    if not signed_sum(layout.restraint, [item.nominal_mg or Fraction(0) for item in items]):
        remarks.refuse(f"{key}.restraint", tr("its nominal sum is zero, so it restrains nothing"))
        return False
    if still_open := left_open(pairings, [str(place) for place in range(len(items))]):
        marks = ", ".join(items[int(place)].name for place in still_open)
        cause = tr("the comparisons leave these weights open: {marks}", marks=marks)
        remarks.refuse(f"{key}.rows.{len(layout.rows)}", cause)
    return not still_open


def _check_link(before: Measured, series: Measured, remarks: Remarks) -> None:
    passed_mg = signed_sum(before.pass_down, before.nominals_mg)
    wanted_mg = signed_sum(series.layout.restraint, series.nominals_mg)
    if passed_mg != wanted_mg:
        cause = tr(
            "what is passed down is {passed}, and the next series' restraint is {wanted}",
            passed=mass_text(passed_mg),
            wanted=mass_text(wanted_mg),
        )
        remarks.refuse(f"{before.key}.pass_down", cause)


def _readings(ws: Worksheet, key: str, rows: int, remarks: Remarks) -> list[list[Fraction | None]]:
    if f"{key}.division" in ws and ws.table(f"{key}.sensitivity"):
        remarks.refuse(f"{key}.division", tr("give a sensitivity weight or a division, not both"))
    if rows and ws.count(f"{key}.readings") > rows:
        remarks.refuse(f"{key}.readings.{rows}.l.0", tr("the design has only {count} rows", count=rows))
    length, keys = 1 if f"{key}.division" in ws else 4, [f"{key}.readings.{row}.l" for row in range(rows)]
    for own in (own for own in keys if ws.count(own) > length):
        remarks.refuse(f"{own}.{length}", tr("a comparison has four readings, or with a division one"))
    return [[ws.number(f"{own}.{place}") for place in range(length)] for own in keys]


def expansion_of(ws: Worksheet, key: str) -> Fraction:
    """As typed, or else its material's, or else that of stainless steel."""
    material, typed = material_of(ws, key), ws.number(f"{key}.expansion")
    return Fraction((material and material.expansion_per_k) or USUAL_EXPANSION) if typed is None else typed


def _sensitivity(ws: Worksheet, key: str) -> SensitivityWeight | None:
    mass_mg, u_mg, volume_cm3 = (ws.number(f"{key}.{name}") for name in ("weight", "u_weight", "volume"))
    return SensitivityWeight(mass_mg, u_mg, volume_cm3, expansion_of(ws, key)) if mass_mg else None


def _series(ws: Worksheet, place: int, before: Measured | None, remarks: Remarks) -> Measured:
    key = f"series.{place}"
    items, layout = read_weights(ws, f"{key}.weights", "", None, remarks), _layout(ws, key, remarks)
    pass_down, linked = signs_of(ws.text(f"{key}.pass_down")), bool(before and before.pass_down)
    u_a, u_b = (ws.number(f"{key}.{name}" if place or f"{key}.{name}" in ws else name) for name in _OF_THE_RESTRAINT)
    for name in _OF_THE_RESTRAINT:
        if f"{key}.{name}" in ws and (linked or (name in ws and not place)):
            remarks.refuse(f"{key}.{name}", tr("given twice"))
    series = Measured(
        key=key,
        layout=layout,
        sound=_is_sound(key, layout, pass_down, items, remarks) and _is_determined(key, layout, items, remarks),
        weights=items,
        expansions_per_k=[expansion_of(ws, item.key) for item in items],
        pass_down=pass_down,
        linked=linked,
        restraint_u_mg=(u_a, u_b),
        sigma_within_mg=ws.number(f"{key}.sigma_within"),
        dof=float(ws.number(f"{key}.sigma_within_dof") or math.inf),
        sigma_between_mg=ws.number(f"{key}.sigma_between"),
        room=_room(ws, key, remarks),
        sensitivity=_sensitivity(ws, f"{key}.sensitivity"),
        division_mg=ws.number(f"{key}.division"),
        readings=_readings(ws, key, len(layout.rows), remarks),
    )
    for column, item in enumerate(items):
        if item.id and item.id in (other.id for other in items[:column]):
            remarks.doubts[f"{item.key}.id"] = tr("two weights are marked “{mark}”", mark=item.id)
    if layout.check and layout.check == layout.restraint:
        remarks.doubts[f"{key}.check"] = tr("it is the restraint, so it tests nothing")
    if before and linked and before.sound and series.sound:
        _check_link(before, series, remarks)
    return series


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    series: list[Measured] = []
    for place in range(max(1, ws.count("series"))):
        series.append(_series(ws, place, series[-1] if series else None, remarks))
    basis, style = ws.text("basis", "conventional"), read_style(ws)
    return Inputs(basis=basis, series=series, balance=read_balance(ws), date=ws.text("date"), style=style)
