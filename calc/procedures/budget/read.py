"""The keys of a general budget, and its inputs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import DISTRIBUTIONS, Style
from masslab.calc.evaluation.common_keys import COMMON, STYLE, read_style
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Field, Number, Schema, fold, under
from masslab.calc.forms.keys import positions_in
from masslab.calc.forms.words import Words, tr
from masslab.calc.procedures.budget.templates import TEMPLATES, SourceName

TYPE_A = "type-a"
_ALIASES = {
    **dict.fromkeys(("uniform", "均匀", "矩形"), "rectangular"),
    **dict.fromkeys(("arcsine", "反正弦"), "u-shaped"),
    **dict.fromkeys(("gaussian", "正态"), "normal"),
    "三角": "triangular",
    **dict.fromkeys(("readings", "A类"), TYPE_A),
}
KIND = Choice(tr("Distribution"), {**DISTRIBUTIONS, TYPE_A: tr("readings")}, _ALIASES)
_LARGEST = "1e15"


def _signed(label: Words) -> Number:
    return Number(label, low=f"-{_LARGEST}", high=_LARGEST)


COMPONENT: Schema = {
    "name": SourceName(tr("Source")),
    "distribution": KIND,
    "value": Number(tr("Value"), low="0", high=_LARGEST),
    "unit": Field(tr("Unit")),
    "k": Number(tr("Coverage factor k"), low="0.1", high="1000"),
    "n": Number(tr("Readings averaged, n"), low="1", high="1000000", whole=True),
    "sensitivity": _signed(tr("Sensitivity c")),
    "dof": Number(tr("Degrees of freedom"), low="1"),
    "readings.*": _signed(tr("Reading")),
}
_CORRELATION: Schema = {
    "first": Field(tr("One source")),
    "second": Field(tr("The other source")),
    "r": Number(tr("Correlation coefficient r"), low="-1", high="1"),
}
SCHEMA: Schema = {
    **COMMON,
    **STYLE,
    "title": Field(tr("What is measured")),
    "unit": Field(tr("Unit of the result")),
    "template": Choice(tr("Template"), TEMPLATES),
    "estimate": _signed(tr("Measured value")),
    "coverage_factor": Number(tr("Fixed k"), low="1", high="1000"),
    **under("component.*", COMPONENT),
    **under("correlation.*", _CORRELATION),
}


@dataclass(frozen=True, kw_only=True)
class Component:
    """One source of uncertainty."""

    key: str  # "component.0"
    number: int  # of its row, from 1
    name: str  # as stored: a template's begins with @
    source: Words  # as shown
    kind: str  # a distribution, or TYPE_A
    value: Fraction | None
    unit: str
    k: Fraction | None
    averaged: int | None
    sensitivity: Fraction | None
    dof: float
    readings: Sequence[Fraction]


@dataclass(frozen=True, kw_only=True)
class Inputs:
    title: str
    unit: str
    estimate: Fraction | None
    fixed_k: Fraction | None
    style: Style
    components: Sequence[Component]
    correlations: Mapping[tuple[int, int], Fraction]  # r by pair of places among the components
    last_r_key: str  # to point at where the correlations contradict each other


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    own_keys: dict[str, list[str]] = {}
    for key in ws.values:
        own_keys.setdefault(".".join(key.split(".")[:2]), []).append(key)
    components = [_read_component(ws, key, own_keys[key], remarks) for key in entry_keys(ws, "component")]
    correlation_keys = entry_keys(ws, "correlation")
    return Inputs(
        title=ws.text("title"),
        unit=ws.text("unit"),
        estimate=ws.number("estimate"),
        fixed_k=ws.number("coverage_factor"),
        style=read_style(ws),
        components=components,
        correlations=_read_correlations(ws, correlation_keys, components, remarks),
        last_r_key=f"{correlation_keys[-1]}.r" if correlation_keys else "",
    )


def entry_keys(ws: Worksheet, list_key: str) -> list[str]:
    """The keys of a list's entries, without its gaps."""
    used = {positions_in(key)[0] for key in ws.values if key.startswith(f"{list_key}.")}
    return [f"{list_key}.{position}" for position in sorted(used)]


def _kind(ws: Worksheet, key: str) -> str:
    stated = ws.text(f"{key}.distribution", "normal")
    return TYPE_A if stated == "normal" and ws.count(f"{key}.readings") else stated


def unused_keys(ws: Worksheet, key: str, among: Iterable[str]) -> list[str]:
    """Values that mean nothing for this kind of component."""
    kind = _kind(ws, key)
    if kind == "normal":
        return []
    names = ("value", "k", "dof") if kind == TYPE_A else ("k", "n", "readings")
    return [other for other in among if other.startswith(f"{key}.") and other.split(".")[2] in names]


def _read_component(ws: Worksheet, key: str, own_keys: Sequence[str], remarks: Remarks) -> Component:
    kind = _kind(ws, key)
    if unused := unused_keys(ws, key, own_keys):
        remarks.refuse(unused[0], tr("does not apply to “{kind}”", kind=KIND.shown(kind)))
    return Component(
        key=key,
        number=positions_in(key)[0] + 1,
        name=ws.text(f"{key}.name"),
        source=ws.shown(f"{key}.name"),
        kind=kind,
        value=ws.number(f"{key}.value"),
        unit=ws.text(f"{key}.unit", ws.text("unit")),
        k=ws.number(f"{key}.k"),
        averaged=ws.integer(f"{key}.n", 0) or None,
        sensitivity=ws.number(f"{key}.sensitivity"),
        dof=float(ws.number(f"{key}.dof") or math.inf),
        readings=ws.numbers(f"{key}.readings"),
    )


def _places_by_text(components: Sequence[Component]) -> dict[str, list[int]]:
    """A correlation names a component, or gives the number of its row."""
    named: dict[str, list[int]] = {}
    for place, each in enumerate(components):
        named.setdefault(fold(each.name), []).append(place)
    return named | {str(each.number): [place] for place, each in enumerate(components)}


def _place_of(ws: Worksheet, key: str, known: Mapping[str, Sequence[int]], remarks: Remarks) -> int | None:
    text = fold(ws.text(key))
    if not text:
        return None
    places = known.get(text, ())
    if len(places) != 1:
        remarks.refuse(key, tr("“{text}” is not the number or name of one source", text=ws.text(key)))
        return None
    return places[0]


def _read_correlations(
    ws: Worksheet, keys: Sequence[str], components: Sequence[Component], remarks: Remarks
) -> dict[tuple[int, int], Fraction]:
    found: dict[tuple[int, int], Fraction] = {}
    known = _places_by_text(components)
    for key in keys:
        first = _place_of(ws, f"{key}.first", known, remarks)
        second = _place_of(ws, f"{key}.second", known, remarks)
        if first is None or second is None:
            continue
        pair = (min(first, second), max(first, second))
        if first == second:
            remarks.refuse(f"{key}.second", tr("a correlation needs two different sources"))
        elif pair in found:
            remarks.refuse(f"{key}.second", tr("given twice"))
        elif (r := ws.number(f"{key}.r")) is not None:
            found[pair] = r
    return found
