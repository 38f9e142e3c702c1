"""Which column a heading names, in English or Chinese, and in which unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from masslab.calc.forms.fields import Field, Quantity, Reading, fold
from masslab.calc.forms.quantities import MASS, pretty_unit, unit_name
from masslab.calc.forms.words import InputError, Words, symbols
from masslab.io.documents.language import Language

DIVISIONS = "div"
_DIVISIONS = (DIVISIONS, "division", "divisions", "分度", "格")
_LONGEST_HEADING = 80
_COVERAGE = re.compile(r"[(,]? *\bk *= *([0-9]+(?:\.[0-9]+)?) *(?:\)|,)?")
_BRACKETED = re.compile(r"[(\[【〔].*")
_PUNCTUATION = " ()[]【】〔〕/,_:*"


def _name(text: str) -> str:
    return re.sub(r"[.:*/()]", "", fold(text))


@dataclass(frozen=True)
class Column:
    """Its key, its label in both languages and its `aliases` (separated by |) all head it."""

    key: str
    kind: Field
    aliases: str = ""
    label: Words = ""  # where the field's own would not do
    symbol: str = ""  # a heading whose letter case matters

    @property
    def title(self) -> Words:
        return self.label or self.kind.label

    @cached_property
    def names(self) -> frozenset[str]:
        labels = [Language(code).say(self.title) for code in ("en", "zh")]
        plain = {_name(name) for name in (self.key, *labels, *self.aliases.split("|"))} - {"", _name(self.symbol)}
        english = {name for name in plain if name.isascii()}
        bilingual = {pair for en in english for zh in plain - english for pair in (en + zh, zh + en)}
        return frozenset(plain | bilingual)

    def unit_in(self, text: str) -> str:
        """The worksheet spelling of a unit that this column can have."""
        if isinstance(self.kind, Reading) and text.casefold() in _DIVISIONS:
            return DIVISIONS
        return unit_name(text, self.kind.dimension if isinstance(self.kind, Quantity) else MASS)

    @property
    def has_unit(self) -> bool:
        return isinstance(self.kind, Quantity | Reading)


@dataclass(frozen=True)
class Heading:
    column: Column
    text: str
    unit: str = ""
    k: str = ""  # the coverage factor in `U (k=2)`
    fault: Words = ""


def read_heading(text: str, columns: Sequence[Column], doubtful: Mapping[str, Words]) -> Heading | None:
    """None for a heading that names no column. `doubtful` holds those that could mean two things."""
    plain = " ".join(unicodedata.normalize("NFKC", text[:_LONGEST_HEADING]).split())
    coverage = _COVERAGE.search(plain.replace("K", "k"))
    if coverage:
        plain = f"{plain[: coverage.start()]} ({plain[coverage.end() :].strip(_PUNCTUATION)})"
    for end in range(len(plain), 0, -1):  # the longest name wins: "volume uncertainty" is not a volume
        start, rest = plain[:end].strip(), plain[end:]
        if start[-1:] in "(/" or (rest[:1].isalnum() and plain[end - 1].isalnum() and plain[end - 1].isascii()):
            continue
        name, unit, bracketed = _name(start), rest.strip(_PUNCTUATION), _BRACKETED.fullmatch(rest.strip())
        unit = re.sub(r"^(in |单位:? ?|unit:? )", "", unit, flags=re.IGNORECASE)
        named = [column for column in columns if start == column.symbol or name in column.names]
        # `K (mg)` is a correction, and a bare `k` a coverage factor.
        for column in sorted(named, key=lambda column: column.has_unit != bool(unit)):
            if not column.has_unit and (not unit or (bracketed and not column.symbol)):
                return Heading(column, text)
            if column.has_unit:
                try:
                    return Heading(column, text, column.unit_in(unit) if unit else "", coverage[1] if coverage else "")
                except InputError as error:
                    if bracketed or rest.strip().startswith("/"):
                        return Heading(column, text, fault=error.cause)
        if start in doubtful and (not unit or bracketed or unit.casefold() in MASS.units):
            return Heading(columns[0], text, fault=doubtful[start])
    return None


def heading_words(column: Column, unit: str = "") -> Words:
    """The heading that templates and exports write."""

    return symbols("{name} ({unit})", name=column.title, unit=pretty_unit(unit)) if unit else column.title
