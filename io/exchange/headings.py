"""Which column a heading names, in English or Chinese, and in which unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from masslab.calc.forms.fields import Field, Quantity, Reading, fold
from masslab.calc.forms.quantities import MASS, pretty_unit, unit_name
from masslab.calc.forms.words import InputError, Words, symbols
from masslab.io.documents.language import Language
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.cells.grid import Place
from masslab.io.exchange.cells.vocabulary import BRACKETS, DIVISIONS

_LONGEST_HEADING = 80
_BRACKETED = re.compile(r"[(\[【〔].*")


def _name(text: str) -> str:
    return re.sub(r"[.:*/()]", "", fold(text))


@dataclass(frozen=True, eq=False)
class Column:
    """Its key, its label in both languages and its `aliases` (separated by |) all head it."""

    key: str
    kind: Field
    aliases: str = ""
    label: Words = ""  # where the field's own would not do
    symbol: str = ""  # a heading whose letter case matters
    pattern: str = ""  # for headings that are too many to list
    on_a_basis: bool = False  # its heading may say vacuum or conventional

    @property
    def title(self) -> Words:
        return self.label or self.kind.label

    @cached_property
    def names(self) -> frozenset[str]:
        labels = [Language(code).say(self.title) for code in ("en", "zh")]
        plain = {_name(name) for name in (self.key, *labels, *self.aliases.split("|"))} - {"", _name(self.symbol)}
        english = {name for name in plain if name.isascii()}
        bilingual = {pair for en in english for zh in plain - english for pair in (en + zh, zh + en)}
        return frozenset(plain | bilingual | {name + _name(self.symbol) for name in plain})

    def is_named(self, name: str) -> bool:
        return name in self.names or bool(self.pattern and re.fullmatch(self.pattern, name))

    def unit_in(self, text: str) -> str:
        """The worksheet spelling of a unit that this column can have."""
        text = vocabulary.any_unit(text) or text
        if isinstance(self.kind, Reading) and text == DIVISIONS:
            return DIVISIONS
        return unit_name(text, self.kind.dimension if isinstance(self.kind, Quantity) else MASS)

    @property
    def units(self) -> list[str]:
        if isinstance(self.kind, Quantity):
            return list(self.kind.dimension.units)
        return [*MASS.units, DIVISIONS] if isinstance(self.kind, Reading) else []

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
    basis: str = ""
    place: Place | None = None  # of its topmost cell
    parts: Sequence[str] = ()  # its text, row by row
    told: bool = False  # the user said what the column is
    unit_remembered: bool = False  # from another file, so that whatever this one says outranks it


def without_qualifiers(text: str) -> tuple[str, str, str]:
    """The rest of a heading, its coverage factor and its basis."""
    rest, k, bases = vocabulary.plain(text).replace("±", ""), "", vocabulary.bases_in(vocabulary.plain(text))
    if coverage := vocabulary.COVERAGE.search(rest):
        rest, k = rest.replace(coverage[0], " "), coverage[1].replace(",", ".")
    if len(bases) == 1:
        words = vocabulary.BASIS_WORDS[bases[0]].pattern
        rest = re.sub(rf"(?<=[(,])(?:{words}) ?(?:质量|mass)?(?=[),])|{words}", "", rest, flags=re.IGNORECASE)
    return re.sub(r"\([ ,;]*\)", "", rest).strip(" ,;"), k, bases[0] if len(bases) == 1 else ""


def read_heading(text: str, columns: Sequence[Column], doubtful: Mapping[str, Words]) -> Heading | None:
    """None for a heading that names no column. `doubtful` holds patterns for those that could mean two things."""
    if len(text) > _LONGEST_HEADING:
        return None
    plain, k, basis = without_qualifiers(text)
    columns = [column for column in columns if (column.on_a_basis or not basis) and (column.has_unit or not k)]
    for end in range(len(plain), 0, -1):  # the longest name wins: "volume uncertainty" is not a volume
        start, rest = plain[:end].strip(), plain[end:]
        if (
            start[-1:] in "(/"
            or re.search(r"[(/]t\)?$", start)
            or (rest[:1].isalnum() and plain[end - 1].isalnum() and plain[end - 1].isascii())
        ):
            continue
        name, unit, bracketed = _name(start), rest.strip(BRACKETS), _BRACKETED.fullmatch(rest.strip())
        named = [column for column in columns if start == column.symbol or column.is_named(name)]
        if heading := _with_unit(named, unit, is_marked=bool(bracketed) or rest.strip().startswith("/")):
            return replace(heading, text=text, k=k, basis=basis)
        cause = next((cause for pattern, cause in doubtful.items() if re.fullmatch(pattern, start)), "")
        if cause and columns and (not unit or bracketed or vocabulary.any_unit(unit)):
            return Heading(columns[-1], text, fault=cause)
    return None


def _with_unit(named: Sequence[Column], unit: str, *, is_marked: bool) -> Heading | None:
    """`is_marked` says that brackets or a stroke set the unit apart from the name."""
    # `K (mg)` is a correction, and a bare `k` a coverage factor.
    for column in sorted(named, key=lambda column: column.has_unit != bool(unit)):
        if not column.has_unit and (not unit or (is_marked and not column.symbol)):
            return Heading(column, "")
        if column.has_unit and unit != "T":  # which is the test weight, not the tonne
            try:
                return Heading(column, "", column.unit_in(unit) if unit else "")
            except InputError as error:
                if is_marked:
                    return Heading(column, "", fault=error.cause)
    return None


def heading_words(column: Column, unit: str = "") -> Words:
    """The heading that templates and exports write."""
    return symbols("{name} ({unit})", name=column.title, unit=pretty_unit(unit)) if unit else column.title
