"""What the user says that a column is, and the station's memory of that for the next file with those headings."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from masslab.calc.forms.fields import fold
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.rules.materials import BASES
from masslab.io.exchange.cells.grid import Place
from masslab.io.exchange.cells.vocabulary import UNIT_WORD, any_unit, plain
from masslab.io.exchange.headings import Column, Heading, heading_words
from masslab.io.exchange.spreadsheets.model import LEFT_OUT, UNIT, Layout
from masslab.io.store.disk import write_atomically

AUTOMATIC = "auto"
Learnt = Mapping[str, Mapping[str, str]]
"""For each row of headings, the roles by position."""

_MEMORY = "import-columns.json"


@dataclass(frozen=True)
class Role:
    column: Column
    basis: str = ""

    @property
    def name(self) -> str:
        return f"{self.basis}-{self.column.key}" if self.basis else self.column.key

    def words(self, unit: str = "") -> Words:
        title = heading_words(self.column, unit)
        return joined([title, BASES[self.basis]]) if self.basis else title


def roles_of(layout: Layout) -> list[Role]:
    """The likeliest first."""
    roles = [Role(LEFT_OUT)]
    for column in layout.columns:
        roles += [Role(column, basis) for basis in ("", *(BASES if column.key in ("correction", "mass") else ()))]
    return [*roles, Role(UNIT)]


def usual_units(column: Column) -> list[str]:
    return [unit for unit in column.units if unit not in ("cg", "dg", "dag", "hg", "q")]


def role_in(text: str, layout: Layout) -> tuple[Role, str]:
    """`correction` or `correction:mg`, as the role and its unit."""
    name, _, unit = text.partition(":")
    roles = {role.name: role for role in roles_of(layout)}
    role = next((role for known, role in roles.items() if fold(known) == fold(name)), None)
    if role is None:
        raise InputError(tr("“{text}” is not one of: {options}", text=name, options=", ".join([*roles, AUTOMATIC])))
    return role, role.column.unit_in(unit) if unit else ""


def recall(root: Path) -> dict[str, dict[str, str]]:
    """A damaged memory costs only that the questions are asked again."""
    try:
        return roles_in(json.loads((root / _MEMORY).read_bytes()))
    except (OSError, ValueError):
        return {}


def roles_in(stored: object) -> dict[str, dict[str, str]]:
    entries = stored.items() if isinstance(stored, dict) else ()
    sound = ((headings, roles) for headings, roles in entries if isinstance(roles, dict))
    return {headings: {place: str(role) for place, role in roles.items()} for headings, roles in sound}


def remember(root: Path, learnt: Learnt) -> None:
    known = {headings: roles for headings, roles in {**recall(root), **learnt}.items() if roles}
    write_atomically(root / _MEMORY, json.dumps(known, ensure_ascii=False, indent=1).encode())


@dataclass
class Teller:
    layout: Layout
    said: Mapping[Place, str]
    remembered: Learnt
    learnt: dict[str, dict[str, str]] = field(default_factory=dict)

    def told(self, headings: Sequence[Heading]) -> list[Heading]:
        """`headings` are those of one table, from its first column to its last."""
        signature = "|".join([self.layout.name, *(fold(heading.text) for heading in headings)]).rstrip("|")
        said = {
            str(position): role
            for position, heading in enumerate(headings)
            for place, role in self.said.items()
            if heading.place and place.covers(heading.place)
        }
        has_words = any(heading.text for heading in headings)
        earlier = self.remembered.get(signature, {}) if has_words else {}
        # A column without a heading could be anything in the next file.
        earlier = {
            place: role for place, role in earlier.items() if role != LEFT_OUT.key or self._named(headings, place)
        }
        roles = {place: role for place, role in {**earlier, **said}.items() if role != AUTOMATIC}
        if said and has_words:
            self.learnt[signature] = roles
        return [
            self._as(heading, roles.get(str(position), ""), str(position) in said)
            for position, heading in enumerate(headings)
        ]

    @staticmethod
    def _named(headings: Sequence[Heading], position: str) -> bool:
        return any(heading.text for place, heading in enumerate(headings) if str(place) == position)

    def _as(self, heading: Heading, text: str, just_said: bool) -> Heading:
        try:
            role, unit = role_in(text, self.layout)
        except InputError:
            if just_said and text:
                raise
            return heading
        own = unit_in_heading(heading, role.column)
        return replace(
            heading,
            column=role.column,
            unit=unit or own,
            basis=role.basis or heading.basis,
            fault="",
            told=True,
            unit_remembered=bool(unit) and not (just_said or own),
        )


def unit_in_heading(heading: Heading, column: Column) -> str:
    """The unit that a heading would give to that column, whatever else it says."""
    units = {heading.unit, *map(any_unit, UNIT_WORD.findall(plain(heading.text)))} & set(column.units)
    return units.pop() if len(units) == 1 else ""
