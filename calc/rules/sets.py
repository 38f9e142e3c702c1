"""Sets made from a range and a pattern (JJG 99-1990, clauses 4 and 15.3), and batches made from a quantity."""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.forms.fields import Field
from masslab.calc.forms.quantities import MASS, narrow, parse_quantity, quantity_text, split_quantity
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import InputError, tr

PATTERNS = ("5-2-2-1", "5-2-1-1", "5-2-1-1-1", "5-2-2-1-1", "5-3-2-1")
_DECADES = [Fraction(10) ** power for power in range(9, -3, -1)]  # 1 t down to 0.01 mg
_NOT_DECIMAL = [unit for unit, factor in MASS.units.items() if not re.fullmatch(r"10*(/10*)?", str(factor))]
"""Units such as the carat, which are no power of ten of the gram. A set in one has decades of its own."""
_PATTERN = re.compile(r"[ ,;、+]+([1235](?:[-、]?[1235]){3,4})$")
_BETWEEN = re.compile(r" *(?:\bto\b|至|到|~|—|\.\.+|-) *")

MOST_WEIGHTS = 1000
_MASS = r"[0-9.]+ *(?:[mµμu]g|[kcd]?g|ct|t|[毫微千]?克拉?|公斤|吨)"
_TIMES, _PIECES = r" *[×✕x*] *", r" *(?:个|件|只|枚|块|pcs\.?|pieces)"
_START = r"(?: *(?:#|from|从) *(?P<start>[0-9]+)(?: *号)?起?)?"
_LOTS = [
    re.compile(lot + _START, re.IGNORECASE)
    for lot in (
        rf"(?P<nominal>{_MASS}){_TIMES}(?P<count>[0-9]+)(?:{_PIECES})?",
        rf"(?P<nominal>{_MASS})[ ,、]*(?P<count>[0-9]+){_PIECES}",
        rf"(?P<count>[0-9]+)(?:{_TIMES}|{_PIECES} *)(?P<nominal>{_MASS})",
        rf"(?P<nominal>[0-9.]+){_TIMES}(?P<count>[0-9]+)",
    )
]
_SEPARATOR = re.compile(
    r"(?<![0-9 ]) *[,、] *|, +|(?<=[0-9个件])[,、 ](?=[0-9.]+ *[^ 0-9.,、;+×✕x*-]+ *[×✕x*])| *[;+] *"
)


@dataclass(frozen=True)
class SetRange(Field):
    """`500 g to 1 g, 5-2-2-1`, `20 kg × 200`, or several such. From the keypad, `500-1` is in grams."""

    def clean(self, text: str, unit: str = "") -> str:
        typed = narrow(super().clean(text))
        parts = _parts(typed)
        stored = "; ".join(_lot(part, unit) or _set(part, unit if len(parts) == 1 else "") for part in parts)
        if len(set_members(stored)) > MOST_WEIGHTS:
            raise too_many_weights()
        return stored

    def shown(self, stored: str, unit: str = "") -> str:
        return stored.replace(" to ", " – ")


def too_many_weights() -> InputError:
    return InputError(tr("a job holds from 1 to {most} weights: divide a larger batch", most=MOST_WEIGHTS))


def _parts(typed: str) -> list[str]:
    """A pattern, and a count in pieces, belong to what comes before them."""
    parts: list[str] = []
    for piece in filter(None, _SEPARATOR.split(typed)):
        if parts and re.fullmatch(rf"[1235](?:[-、]?[1235]){{3,4}}|[0-9]+{_PIECES}{_START}", piece):
            parts[-1] += f", {piece}"
        else:
            parts.append(piece)
    return parts or [typed]


def _lot(part: str, unit: str) -> str:
    """Empty if it is no quantity of one nominal value."""
    match = next(filter(None, (lot.fullmatch(part) for lot in _LOTS)), None)
    if match is None:
        return ""
    if not 0 < int(match["count"]) <= MOST_WEIGHTS:
        raise too_many_weights()
    start = f" #{match['start']}" if match["start"] else ""
    return f"{_set(match['nominal'], unit)} × {int(match['count'])}{start}"


def _set(ends: str, unit: str) -> str:
    pattern = PATTERNS[0]
    if (match := _PATTERN.search(ends)) and _BETWEEN.search(ends[: match.start()].rstrip("-~ ").removesuffix(" to")):
        ends, pattern = ends[: match.start()], "-".join(sorted(re.findall(r"\d", match[1]), reverse=True))
    parts = _BETWEEN.split(ends)
    if pattern not in PATTERNS or len(parts) > 2 or re.search(rf"[×✕*]|{_PIECES}", ends):
        raise InputError(
            tr(
                "write a set as “500 g to 1 g, 5-2-2-1” and a batch as “20 kg × 200”; the patterns are {patterns}",
                patterns=", ".join(PATTERNS),
            )
        )
    bare_unit = split_quantity(parts[-1])[1] or split_quantity(parts[0])[1] or unit
    stated = [quantity_text(part, MASS, bare_unit) for part in parts]
    own_unit = _own_unit(stated)
    masses = sorted((parse_quantity(end, MASS) for end in stated), reverse=True)
    texts = [mass_text(mass_mg, own_unit) for mass_mg in masses]
    if len(masses) == 1 and masses[0] > 0:
        return texts[0]
    for mass_mg, nominal in zip(masses, texts, strict=True):
        if mass_mg not in _nominals(pattern, own_unit):
            raise InputError(tr("{nominal} is not in a {pattern} set", nominal=nominal, pattern=pattern))
    return f"{texts[0]} to {texts[1]}, {pattern}"


def _own_unit(ends: Sequence[str]) -> str:
    """The unit that the set is made in; empty for the gram and its decimal multiples."""
    units = {split_quantity(end)[1] for end in ends}
    own_unit = next((unit for unit in _NOT_DECIMAL if unit in units), "")
    if own_unit and len(units) > 1:
        raise InputError(tr("write both ends in {unit}, or neither; add any other weight to the list", unit=own_unit))
    return own_unit


def _nominals(pattern: str, own_unit: str) -> list[Fraction]:
    unit_mg = MASS.units[own_unit or "mg"]
    return [int(digit) * decade * unit_mg for decade in _DECADES for digit in pattern.split("-")]


def _set_members(stored: str) -> list[tuple[str, Fraction]]:
    span, _, pattern = stored.partition(", ")
    ends = span.split(" to ")
    own_unit = _own_unit(ends)
    limits = [parse_quantity(end, MASS) for end in ends]
    nominals = [n for n in _nominals(pattern, own_unit) if limits[-1] <= n <= limits[0]] if pattern else limits
    return [(mass_text(nominal_mg, own_unit), nominal_mg) for nominal_mg in nominals]


def numbered_marks(count: int, taken: Collection[str] = (), stem: str = "", start: str = "1") -> list[str]:
    """For the weights of a batch: the first numbers that are free, after `stem` if they share a mark."""
    numbers = (str(number).zfill(len(start)) for number in itertools.count(int(start)))
    marks = (f"{stem}-{number}" if stem else number for number in numbers)
    return list(itertools.islice((mark for mark in marks if mark not in taken), count))


def set_members(stored_range: str, present: Mapping[str, Fraction] | None = None) -> list[tuple[str, Fraction]]:
    """Each weight's mark and nominal mass in mg. A set marks duplicates `*` and `**`; a batch numbers its weights.

    Of a batch, the weights that are `present` keep their marks.
    """
    parts, members, seen = stored_range.split("; "), dict[str, Fraction](), Counter[str]()
    for name, nominal_mg in (member for part in parts if not has_lots(part) for member in _set_members(part)):
        members[name + "*" * seen[name]] = nominal_mg
        seen[name] += 1
    lots, kept = [re.split(" × | #", part) for part in parts if has_lots(part)], list[int]()
    for nominal, count, *start in lots:
        stamped = numbered_marks(int(count), start=start[0]) if start else []
        if twice := next((mark for mark in stamped if mark in members), ""):
            raise InputError(tr("two weights are marked “{mark}”", mark=twice))
        members |= dict.fromkeys(stamped, parse_quantity(nominal, MASS))
    lots = [lot for lot in lots if not lot[2:]]
    for nominal, count in lots:
        nominal_mg = parse_quantity(nominal, MASS)
        alike = (mark for mark, own_mg in (present or {}).items() if own_mg == nominal_mg and mark not in members)
        marks = list(itertools.islice(alike, int(count)))
        members |= dict.fromkeys(marks, nominal_mg)
        kept.append(len(marks))
    for (nominal, count), have in zip(lots, kept, strict=True):
        marks = numbered_marks(int(count) - have, members)
        members |= dict.fromkeys(marks, parse_quantity(nominal, MASS))
    return list(members.items())


def has_lots(stored_range: str) -> bool:
    return "×" in stored_range


def range_text(nominals_mg: list[Fraction]) -> str:
    return " – ".join(map(mass_text, sorted({min(nominals_mg), max(nominals_mg)}))) if nominals_mg else ""
