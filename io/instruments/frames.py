"""What one line from a balance means, and the pieces of grammar that the protocols share."""

import re
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from fractions import Fraction

from masslab.calc.forms.quantities import MASS


class Kind(Enum):
    STABLE = "stable"
    UNSTABLE = "unstable"
    UNMARKED = "unmarked"  # a reading whose stability is not reported
    NOT_MASS = "not-mass"  # grains, pieces, per cent, newtons
    OVERLOAD = "overload"
    UNDERLOAD = "underload"
    BUSY = "busy"
    ERROR = "error"
    OTHER = "other"  # a tare, date or serial-number line, or any text outside the grammar
    DAMAGED = "damaged"  # a stray byte, or a line whose start was missed
    # What only the lines around a frame can show:
    MOVING = "moving"  # it passes for stable, but is far from the one before
    DIFFERING = "differing"  # one of several results that were sent together
    NO_NET = "no-net"  # a gross, or what may be one, from a balance that is tared


class Role(Enum):
    """What a line's label says its value is."""

    PLAIN = "plain"  # it has none
    NET = "net"
    GROSS = "gross"
    TARE = "tare"


@dataclass(frozen=True)
class Frame:
    kind: Kind
    value: str = ""  # decimal text, with its trailing zeros
    unit: str = ""  # a worksheet's spelling if it is a mass
    raw: str = ""  # without the line end, a character for each byte
    could_be_tail: bool = False  # the end of a longer line would look the same
    fixed_width: bool = False  # it would not fit its grammar if it had lost a character
    role: Role = Role.PLAIN
    passing: bool = False  # an error that a balance also reports while it is being loaded
    at: float = 0.0  # when it came, by the monotonic clock

    @property
    def shown(self) -> tuple[str, str]:
        return self.value, self.unit

    @property
    def not_understood(self) -> bool:
        """The reply to a command that the balance does not know."""
        return self.raw.strip() in ("ES", "EC,E01")

    @property
    def is_reading(self) -> bool:
        return self.kind in (Kind.STABLE, Kind.UNSTABLE, Kind.UNMARKED)

    @property
    def mass_mg(self) -> Fraction | None:
        return Fraction(self.value) * MASS.units[self.unit] if self.is_reading and self.unit else None

    @property
    def digit_mg(self) -> Fraction:
        """One step of the last digit."""
        return MASS.units[self.unit] / Fraction(10) ** len(self.value.partition(".")[2])


DIGITS = r"[0-9]+(?:[.,]?[0-9]*\[[0-9]{1,2}\]|[.,][0-9]+)?"
"""Verified models put their last digit in brackets."""
WIDE = r"(?=[0-9.,]{10})"
"""Before a value that is too wide for nine columns."""
SIGNED = rf"(?P<value>[+-]? *{DIGITS})"
UNIT = r"(?P<unit>(?:\xc2\xb5|\xce\xbc|[\xb5\xe6])g|[A-Za-z%]{1,5})"

# The micro sign in Latin-1, in DOS's code page, and twice in UTF-8. `gr`, `GN` and `t` (tola) are absent on purpose.
_MICROGRAMS = ("\xc2\xb5g", "\xce\xbcg", "\xb5g", "\xe6g")
MASS_UNITS = {unit: unit for unit in ("g", "mg", "kg", "ug", "ct")} | dict.fromkeys(_MICROGRAMS, "ug")
CAPITALS = {"G": "g", "KG": "kg", "Kg": "kg", "MG": "mg", "CT": "ct"}
PADDING = "\0\x11\x13\x06"  # NUL, XON, XOFF and a bare ACK, which some interfaces send between lines
_STRAY = re.compile(r"[^ -~]")


def reading(
    kind: Kind,
    value: str,
    unit: str,
    *,
    could_be_tail: bool = False,
    fixed_width: bool = False,
    role: Role = Role.PLAIN,
) -> Frame:
    """`value` has matched a grammar; its sign may stand apart."""
    number = Decimal(re.sub(r"[ \[\]/]", "", value).replace(",", "."))
    if unit and unit not in MASS_UNITS:
        kind = Kind.NOT_MASS
    if role is Role.TARE:
        kind = Kind.OTHER
    text = f"{number if number else number.copy_abs():f}"
    return Frame(
        kind, text, MASS_UNITS.get(unit, unit), could_be_tail=could_be_tail, fixed_width=fixed_width, role=role
    )


def has_stray_byte(line: str) -> bool:
    for spelling in _MICROGRAMS:
        line = line.replace(spelling, "ug")
    return bool(_STRAY.search(line))


def spelt(line: str) -> str:
    r"""Printable ASCII, with `\r`, `\n` and `\xNN` for the rest."""
    return line.encode("unicode_escape").decode()


def sign_apart(value: str, plus: str = " ") -> tuple[str, str]:
    """For writing a frame whose sign has its own column."""
    return "-" if value.startswith("-") else plus, value.removeprefix("-")
