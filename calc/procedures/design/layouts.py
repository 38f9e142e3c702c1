"""Which weights each comparison of a series has, and the catalogue of NIST's usual designs (known second-hand)."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from masslab.calc.forms.fields import Field
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, tr
from masslab.calc.formulas.least_squares import Pairing

T = TypeVar("T")
Signs = tuple[int, ...]
"""For each weight of a series: 1, −1, or 0 where it has no part."""
_SIGNS = {"+": 1, "-": -1, "0": 0}


@dataclass(frozen=True)
class SignsField(Field):
    def clean(self, text: str, unit: str = "") -> str:
        signs = re.sub(r"\s", "", narrow(text))
        if set(signs) - _SIGNS.keys() or not signs.strip("0"):
            raise InputError(
                tr("“{text}” is not a row of signs, such as +-00: one of + - 0 for each weight", text=text)
            )
        return signs


def signs_of(text: str) -> Signs:
    return tuple(_SIGNS[sign] for sign in text)


def signs_text(signs: Signs) -> str:
    return "".join("0+-"[sign] for sign in signs)


def side_of(signs: Signs, items: Sequence[T], sign: int) -> list[T]:
    return [item for own, item in zip(signs, items, strict=False) if own == sign]


def signed_sum(signs: Signs, values: Sequence[Fraction]) -> Fraction:
    return sum((sign * value for sign, value in zip(signs, values, strict=True)), Fraction(0))


def pairing_of(signs: Signs) -> Pairing:
    """The weights are named by their places."""
    places = [str(place) for place in range(len(signs))]
    return Pairing(tuple(side_of(signs, places, 1)), tuple(side_of(signs, places, -1)))


@dataclass(frozen=True)
class Layout:
    name: str  # empty for a lab's own
    rows: Sequence[Signs]
    restraint: Signs = ()
    check: Signs = ()
    parts: Sequence[int] = ()  # the nominal values, in proportion


def _listed(name: str, parts: str, restraint: str, check: str, rows: str) -> Layout:
    return Layout(
        name, tuple(map(signs_of, rows.split())), signs_of(restraint), signs_of(check), tuple(map(int, parts))
    )


CATALOGUE: Mapping[str, Layout] = {
    layout.name: layout
    for layout in (
        _listed("3-1", "111", "+00", "0+0", "+-0 +0- 0+-"),
        _listed("3-1 twice", "111", "00+", "0+0", "+-0 +0- 0+- 0-+ -0+ -+0"),
        _listed("4-1", "1111", "++00", "+-00", "+-00 +0-0 +00- 0+-0 0+0- 00+-"),
        _listed("5-1", "11111", "++000", "+-000", "+-000 +0-00 +00-0 +000- 0+-00 0+0-0 0+00- 00+-0 00+0- 000+-"),
        _listed(
            *("5-3-2-1-1-1", "532111", "+++000", "0000+0"),
            "+--+-0 +--0+- +---0+ +--000 +0---- 0+-+-- 0+--+- 0+---+ 00+--0 00+-0- 00+0--",
        ),
        _listed("5-2-2-1-1-1", "522111", "++++00", "0000+0", "+----+ +---+- +--+-- +-0--- +0---- 0+-+-0 0+--0+ 0+-0+-"),
        _listed("5-2-2-1-1", "52211", "0000+", "000+0", "+---0 0+-+- 0+--+ 0+-00 0+0-- 00+-- 000+-"),
        _listed("2-2-2-1-1", "22211", "++000", "000+0", "+-000 +0-00 0+-00 +00-- 0+0-- 00+-- 000+-"),
        _listed(
            *("5-5-3-2-1-1-1", "5532111", "++00000", "00000+0"),
            "+0--000 0+--000 +00---- 0+0---- +0-0--0 +0-0-0- +0-00-- 0+-0--0 0+-0-0- 0+-00--",
        ),
        _listed(
            *("5-3-2-2-1-1-1", "5322111", "+++0000", "00000+0"),
            "+--0000 +-0-000 +0---00 +0--0-0 +0--00- 0+0--00 0+0-0-0 0+0-00- 0+00--- 0000+-0 00000+- 0000-0+",
        ),
    )
}
