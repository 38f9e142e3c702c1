"""Checked values, each with the cell that it came from, so that a later refusal can point at it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.forms.fields import Number
from masslab.calc.forms.quantities import MASS, parse_quantity
from masslab.calc.forms.words import InputError, tr
from masslab.io.exchange.spreadsheets.model import Cell, Row


@dataclass
class Given:
    """Checked values by name, each with the cell that it came from."""

    values: dict[str, str] = field(default_factory=dict)
    cells: dict[str, Cell] = field(default_factory=dict)

    def add(self, name: str, value: str, cell: Cell) -> None:
        first, kind = self.cells.setdefault(name, cell), cell.heading.column.kind
        known = self.values.setdefault(name, value)
        if known != value and not (isinstance(kind, Number) and name != "basis" and _same_number(kind, known, value)):
            cause = tr("differs from “{text}” in row {row}; one value holds for all", text=first.text, row=first.row)
            raise cell.error(cause if first.row else tr("differs from your answer, “{text}”", text=first.text))

    def take(self, cells: Iterable[Cell]) -> "Given":
        for cell in cells:
            if cell.text:
                self.add(cell.key, cell.value(), cell)
        return self

    def take_under(self, prefix: str, other: "Given") -> None:
        self.values |= {f"{prefix}.{name}": value for name, value in other.values.items()}
        self.cells |= {f"{prefix}.{name}": cell for name, cell in other.cells.items()}


def _same_number(kind: Number, first: str, second: str) -> bool:
    try:
        return kind.number(first) == kind.number(second)
    except (InputError, ValueError):
        return False


@dataclass
class ListedWeight(Given):
    own_mark: bool = False  # rather than one that was made for it
    row: Row = ()

    @property
    def nominal_mg(self) -> Fraction:
        return parse_quantity(self.values["nominal"], MASS)
