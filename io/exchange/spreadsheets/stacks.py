"""What a column is, from the cells that stand one above the other in its heading."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from masslab.calc.forms.fields import Reading, fold
from masslab.calc.forms.words import InputError, tr
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.headings import Heading, without_qualifiers
from masslab.io.exchange.spreadsheets.model import REMARK, UNKNOWN, Layout

_SAYS_NOTHING = re.compile(
    r"(?:本次)?(?:检定|校准|测量|测试|检测|试验|称量|衡量)?(?:结果|数据|记录)|(?:砝码|样品|器具)(?:信息|参数|清单)?|技术参数|数?值|"
    r"(?:[毫千]?克|公斤|[mk]?g)组(?:砝码)?|(?:calibration|measurement|test)?(?:results?|data)|weights?|values?"
)
WITH_ITS_U = re.compile(r"(?P<value>[^±]+?) ?± ?(?:U|(?i:(?:expanded )?uncertainty)|(?:扩展)?不确定度)(?P<rest>.*)")
_OF_THE_MASS = ("correction", "mass", "U", "k")


@dataclass(frozen=True)
class Qualifier:
    unit: str = ""
    k: str = ""
    basis: str = ""


def qualifier_in(text: str) -> Qualifier | None:
    """`(mg)`, `k=2`, `真空质量` or `检定结果/mg`: a part of a heading that names no column of its own."""
    rest, k, basis = without_qualifiers(text)
    if vocabulary.is_nothing(rest) or (unit := vocabulary.any_unit(rest)):
        return Qualifier("" if vocabulary.is_nothing(rest) else unit, k, basis)
    name, *bracketed = re.split(r"[(\[/]", rest, maxsplit=1)
    unit = vocabulary.any_unit(bracketed[0]) if bracketed else ""
    if _SAYS_NOTHING.fullmatch(fold(name)) or (basis and fold(name) in ("质量", "mass", "质量值")):
        return None if bracketed and not unit else Qualifier(unit, k, basis)
    return None


def read_stack(parts: Sequence[str], layout: Layout) -> Heading:
    """`parts` go from the top down. A part that is not understood makes the whole heading unknown."""
    text = " ".join(parts)
    heading = layout.heading(text)
    if len(parts) == 1 and (joint := WITH_ITS_U.fullmatch(vocabulary.plain(text))):
        value = layout.heading(joint["value"] + joint["rest"])
        heading = value if value and value.column.key in ("correction", "mass") else heading
    if layout.ordered and len(parts) == 2 and vocabulary.is_ordinal(parts[0]):  # 第1循环 over 载荷 and 读数
        lower = layout.heading(parts[1])
        if lower and lower.column.key in ("load", "reading"):
            return replace(lower, text=text, parts=parts)
    if len(parts) > 1 and (heading is None or heading.fault or not heading.column.has_unit):
        heading = _from_parts(parts, layout) or (None if heading and heading.fault else heading)
    if heading and heading.k and heading.column.key not in _OF_THE_MASS and layout.reads(heading.column):
        heading = replace(heading, fault=tr("a coverage factor belongs to U alone: give a standard uncertainty here"))
    return replace(heading or Heading(UNKNOWN, text), text=text, parts=parts)


def _from_parts(parts: Sequence[str], layout: Layout) -> Heading | None:
    qualifiers = [None if layout.ordered and part == "t" else qualifier_in(part) for part in parts]
    named = [layout.heading(part) for part, qualifier in zip(parts, qualifiers, strict=True) if qualifier is None]
    if not named:  # such as 折算质量 over (g)
        named += [each for part in parts if (each := layout.heading(part)) and each.column.has_unit][-1:]
    if layout.ordered and named and named[-1] is None and vocabulary.is_ordinal(parts[-1]):  # 示值 (mg) over 1, 2
        numbered = layout.heading(f"l{parts[-1]}")
        named[-1:] = [numbered] if numbered else []
    headings = [heading for heading in named if heading]
    if not headings or len(headings) < len(named):
        return None
    heading = headings[-1]
    if not layout.reads(heading.column) or heading.fault:
        return heading if heading.column is REMARK or len(headings) == 1 or not heading.fault else None
    for parent in reversed(headings[:-1]):
        if parent.fault:
            return parent
        if isinstance(parent.column.kind, Reading) and isinstance(heading.column.kind, Reading):
            heading = replace(heading, column=parent.column) if parent.column.key in layout.loads else heading
        elif (
            heading.column.has_unit
            and len(keys := {parent.column.key, heading.column.key}) > 1
            and keys - {*_OF_THE_MASS}
        ):
            return None  # U under Volume is not the weight's U
        qualifiers.insert(0, Qualifier("" if heading.unit else parent.unit, parent.k, parent.basis))
    for qualifier in filter(None, reversed(qualifiers)):
        heading = _qualified(heading, qualifier)
    return heading


def _qualified(heading: Heading, qualifier: Qualifier) -> Heading:
    if not heading.column.has_unit:
        return heading
    try:
        unit = heading.column.unit_in(qualifier.unit) if qualifier.unit else ""
    except InputError as error:
        return heading if heading.unit else replace(heading, fault=error.cause)
    pairs = [(heading.k, qualifier.k), (heading.basis, qualifier.basis)]
    pairs += [] if qualifier.basis else [(heading.unit, unit)]  # a mass in g may stand over its correction in mg
    if any(own and given and own != given for own, given in pairs):
        return replace(heading, fault=tr("the rows of this heading contradict each other"))
    return replace(
        heading, unit=heading.unit or unit, k=heading.k or qualifier.k, basis=heading.basis or qualifier.basis
    )
