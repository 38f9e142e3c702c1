"""Which weight a file says was on the pan. It must be the one that the record expects, or a sign would change."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.document import Slot
from masslab.calc.forms.fields import fold
from masslab.calc.forms.keys import positions_in
from masslab.calc.forms.quantities import MASS, parse_quantity
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.parts.series import Series
from masslab.calc.procedures.tables.read import METHODS
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.cells.vocabulary import STANDARD, TEST
from masslab.io.exchange.spreadsheets.model import Cell
from masslab.io.exchange.spreadsheets.questions import Account

_NAMES = {
    "A": "a",
    "B": "b",
    "standard": rf"(?:{STANDARD})[rsa]?|[rs]",
    "test": rf"(?:{TEST})[txb]?|[tx]",
}
PATTERNS = {
    side: rf"(?:示值|读数|reading|砝码|weight|load|[il])?(?:{names})([0-9]{{0,2}})(?:示值|读数|reading|砝码)?"
    for side, names in _NAMES.items()
}
"""For a heading or a cell, folded. The group is the number in `A1`."""

_SIDE_OF = {"A": "standard", "B": "test"}  # in a cycle; tables 4 to 8 have it the other way round
LETTER_OF = {"A": "A", "B": "B", "standard": "A", "test": "B"}
_NOMINAL_SAID = re.compile(
    r"(?:nominal(?: value| mass)?|(?:砝码)?标称(?:值|质量)|[被待][检测校]砝码|test weight) ?(?:[(/](?P<unit>\w+)\)?)?"
    r"[ :=]*(?P<value>[0-9].*)",
    re.IGNORECASE,
)
IN_THE_RECORDS_ORDER = tr("the readings are in the order of the record")
_SIDE_WORDS = {"standard": tr("the standard"), "test": tr("the test weight")}


def sides_named(text: str) -> list[tuple[str, str]]:
    """Each side that the text names, with its number: `标准A1` names two. Empty if it says anything else."""
    name = re.sub(r"[()（）]|\+r$", "", fold(re.sub(r"[(/][^()]*\)?$", _unless_a_unit, vocabulary.plain(text))))
    for end in (len(name), *range(1, len(name))):
        found = [_side(part) for part in (name[:end], name[end:]) if part]
        if found and None not in found and (end == len(name) or len(name) > 2):
            return list(filter(None, found))
    return []


def _unless_a_unit(match: re.Match[str]) -> str:
    return "" if vocabulary.any_unit(match[0]) else match[0]


def _side(name: str) -> tuple[str, str] | None:
    matches = ((side, re.fullmatch(pattern, name)) for side, pattern in PATTERNS.items())
    return next(((side, match[1]) for side, match in matches if match), None)


def series_of(evaluation: Evaluation) -> Sequence[Series]:
    series = getattr(evaluation.result, "series", ())
    return [series] if isinstance(series, Series) else series


@dataclass(frozen=True)
class Expected:
    letter: str = ""  # empty where the form has none
    side: str = ""  # standard or test
    number: str = ""  # of the test weight, where a cycle has several


class Loads:
    """What the form expects on the pan for each of its boxes."""

    def __init__(self, evaluation: Evaluation) -> None:
        self._ws, self._method = evaluation.ws, METHODS.get(evaluation.ws.procedure)
        self._in_cycles: dict[str, Expected] = {}
        for series in series_of(evaluation):
            last, several = len(series.pattern.loads) - 1, len(series.pattern.compared) > 1
            for place, key in (pair for cycle in series.cycles for pair in enumerate(cycle.keys)):
                letter = "A" if place in (0, last) else "B"
                self._in_cycles[key] = Expected(
                    letter, _SIDE_OF[letter], str(place) if several and letter == "B" else ""
                )

    def expected(self, key: str) -> Expected:
        if self._method:
            rows = (*self._method.pans, self._method.pans[-1])
            letter = rows[min(positions_in(key)[0], len(rows) - 1)][1]
            return Expected(letter, "test" if letter == "A" else "standard")
        return self._in_cycles.get(key, Expected())

    def confirms(self, cell: Cell, slot: Slot) -> bool:
        """False if the cell says nothing that can be checked. One that names another load is refused."""
        expected, sides = self.expected(slot.key), sides_named(cell.text)
        if self._method and fold(cell.text) in ("t", "r", "s", "x"):  # there T is the tare, and r a small weight
            sides = []
        marked = self._marked(cell.text)
        if marked and not sides and slot.pans:
            if not set(marked) & set(slot.pans.load):
                raise cell.error(_wanted(expected))
            return True
        for side, number in sides if expected.letter else ():
            if side not in (expected.letter, expected.side) or (
                expected.number and number not in ("", expected.number)
            ):
                raise cell.error(_wanted(expected))
        if sides and marked and slot.pans and not set(marked) & set(slot.pans.load):
            return False  # a test weight that is marked A
        return bool(sides and expected.letter) or _is_test_load(cell, slot)

    def _marked(self, text: str) -> list[str]:
        keys = (f"{side}.{n}" for side in ("test", "standard") for n in range(self._ws.count(side)))
        return [key for key in keys if fold(self._ws.text(f"{key}.id")) == fold(text)]

    def check_definitions(self, remarks: Sequence[Cell]) -> None:
        """A sheet may say that its A is the test weight."""
        for cell in remarks:
            for match in vocabulary.LOAD_DEFINITION.finditer(vocabulary.plain(cell.text).lower()):
                letter, name = (match[1] or match[4]).upper(), match[2] or match[3]
                side = "standard" if re.fullmatch(STANDARD, name) else "test"
                if (_SIDE_OF[letter] == side) == bool(self._method):
                    cause = tr(
                        "here {letter} is {side}, and on the record it is not: name the loads in words",
                        letter=letter,
                        side=_SIDE_WORDS[side],
                    )
                    raise cell.error(cause)


def check_order_said(remarks: Sequence[Cell], evaluation: Evaluation, account: Account) -> None:
    """A title may give the order of the loads: `BAAB`, or `被检-标准-标准-被检`."""
    cycles = {"A" + "B" * (len(series.pattern.loads) - 2) + "A" for series in series_of(evaluation)}
    for cell in remarks if cycles else ():
        words = re.sub(TEST, "B", re.sub(STANDARD, "A", vocabulary.plain(cell.text).lower())).upper()
        for order in re.findall(r"(?<![A-Z])(?:[AB][0-9]?[ ,、>→-]*|[RT][0-9]?[ ,、>→-]*){3,}(?![A-Z])", words):
            if re.sub("[^AB]", "", order.replace("R", "A").replace("T", "B")) not in cycles:
                cause = tr("“{text}” is not the record's cycle", text=vocabulary.printable(cell.text))
                account.ask(cell.error(cause, IN_THE_RECORDS_ORDER))


def check_nominal_said(remarks: Sequence[Cell], evaluation: Evaluation, account: Account) -> None:
    """A title block that names another nominal value than the record's belongs to another weighing."""
    ws = evaluation.ws
    keys = (f"{side}.{n}.nominal" for side in ("test", "standard") for n in range(ws.count(side)))
    known_mg = {_mass_mg(ws.text(key)) for key in keys} - {None}
    for cell in remarks if known_mg else ():
        said = _NOMINAL_SAID.fullmatch(vocabulary.plain(cell.text))
        if said and _mass_mg(f"{said['value']} {said['unit'] or ''}") not in (None, *known_mg):
            cause = tr("“{text}” is not the record's nominal value", text=vocabulary.printable(cell.text))
            account.ask(cell.error(cause, tr("the readings belong to this record")))


def _mass_mg(text: str) -> Fraction | None:
    try:
        return parse_quantity(text.strip(), MASS)
    except InputError:
        return None


def _wanted(expected: Expected) -> Words:
    if not expected.letter:
        return tr("the record expects another weight here")
    return tr(
        "the record expects {letter} here, {side}",
        letter=expected.letter + expected.number,
        side=_SIDE_WORDS[expected.side],
    )


def _is_test_load(cell: Cell, slot: Slot) -> bool:
    """A comparator's sheet may name the load by its mass."""
    return slot.pans is None and slot.load_mg is not None and _mass_mg(cell.text) == slot.load_mg
