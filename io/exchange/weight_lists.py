"""Lists of weights in a spreadsheet: the columns that sets and jobs share, and a customer's list as a job."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from masslab.calc.evaluation.common_keys import COMMON
from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.forms.fields import Field
from masslab.calc.forms.quantities import MASS, narrow, parse_quantity
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import InputError, tr
from masslab.calc.parts.read.weights import CERTIFIED, WEIGHT
from masslab.io.exchange.headings import Column
from masslab.io.exchange.imports import Import, change_of
from masslab.io.exchange.tables import Cell, Layout, read_table
from masslab.io.station.following import returning_set
from masslab.io.station.station import Station

MOST_WEIGHTS = 300  # in one set or job
SERIAL_NAMES = "serial|serial no|serial number|s/n|出厂编号|序列号"
MARK = Column("id", WEIGHT["id"], "marking|weight id|标记|标识|编号|砝码编号")
NOMINAL = Column("nominal", WEIGHT["nominal"], "nominal value|nominal mass|标称质量|标称质量值|名义值|名义质量|规格")
VOLUME = Column("volume", WEIGHT["volume"], "v|v20|砝码体积|实际体积|20°C体积|20°C时的体积")
DENSITY = Column("density", WEIGHT["density"], "ρ|rho|材料密度")
MATERIAL = Column("material", WEIGHT["material"], "材质")
CLASS = Column("class", CERTIFIED["class"], "grade|accuracy class|等级|等别|级别")
_CUSTOMER = Column("customer", COMMON["customer"], "client|客户|委托单位|委托方")
_SERIAL = Column("serial", Field(tr("Serial number")), SERIAL_NAMES)
_MAKER = Column("maker", Field(tr("Maker")), "manufacturer|制造厂|制造单位|生产厂家|厂家")
JOB_LAYOUT = Layout(
    (NOMINAL, MARK, MATERIAL, VOLUME, DENSITY, _CUSTOMER, _SERIAL, _MAKER, CLASS),
    ["nominal"],
    (_CUSTOMER, _SERIAL, _MAKER, CLASS, MATERIAL),
)
_DUPLICATE_SIGN = re.compile(r"(.*?) *([*·•]+)")


@dataclass
class Given:
    """Checked values by name, each with the cell that it came from."""

    values: dict[str, str] = field(default_factory=dict)
    cells: dict[str, Cell] = field(default_factory=dict)

    def add(self, name: str, value: str, cell: Cell) -> None:
        if self.values.setdefault(name, value) != value:
            first = self.cells[name]
            raise cell.error(
                tr("differs from “{text}” in row {row}; one value holds for all", text=first.text, row=first.row)
            )
        self.cells.setdefault(name, cell)

    def take(self, cells: Iterable[Cell]) -> "Given":
        for cell in cells:
            if cell.text:
                self.add(cell.heading.column.key, cell.value(), cell)
        return self

    def take_under(self, prefix: str, other: "Given") -> None:
        self.values |= {f"{prefix}.{name}": value for name, value in other.values.items()}
        self.cells |= {f"{prefix}.{name}": cell for name, cell in other.cells.items()}


@dataclass
class ListedWeight(Given):
    own_mark: bool = False  # rather than one made from its nominal value

    @property
    def nominal_mg(self) -> Fraction:
        return parse_quantity(self.values["nominal"], MASS)


def _weight(cells: Sequence[Cell], seen: Counter[Fraction]) -> ListedWeight:
    weight, nominal = ListedWeight(), next(cell for cell in cells if cell.heading.column.key == "nominal")
    if not nominal.text:
        raise nominal.error(tr("missing"))
    starred = _DUPLICATE_SIGN.fullmatch(narrow(nominal.text))
    weight.take(replace(cell, text=starred[1]) if starred and cell is nominal else cell for cell in cells)
    if "nominal" not in weight.values:
        raise nominal.error(tr("missing"))
    mark = weight.values.get("id", "")
    sign = _DUPLICATE_SIGN.fullmatch(narrow(mark))
    weight.own_mark = bool(mark) and not (sign and not sign[1])
    if not weight.own_mark:  # as a typed range marks them: 200 g, 200 g*
        stars = len(sign[2]) if sign else len(starred[2]) if starred else seen[weight.nominal_mg]
        seen[weight.nominal_mg] += not (sign or starred)
        weight.values["id"] = mass_text(weight.nominal_mg) + "*" * stars
        weight.cells.setdefault("id", nominal)
    return weight


def read_weights(rows: Sequence[Sequence[Cell]], shared: Given, shared_names: Iterable[str]) -> list[ListedWeight]:
    """One weight a row. The columns in `shared_names` speak of the whole list, and go into `shared`."""
    if len(rows) > MOST_WEIGHTS:
        raise InputError(tr("more than {limit} entries", limit=MOST_WEIGHTS))
    names, seen, weights = set(shared_names), Counter[Fraction](), dict[str, ListedWeight]()
    for row in rows:
        shared.take(cell for cell in row if cell.heading.column.key in names)
        weight = _weight([cell for cell in row if cell.heading.column.key not in names], seen)
        if weights.setdefault(weight.values["id"], weight) is not weight:
            raise weight.cells["id"].error(tr("two weights are marked “{mark}”", mark=weight.values["id"]))
    materials = {weight.values.get("material") for weight in weights.values()}
    if len(materials) == 1 and None not in materials and "material" not in shared.values:
        for weight in weights.values():
            shared.add("material", weight.values.pop("material"), weight.cells.pop("material"))
    return list(weights.values())


def check_class(station: Station, shared: Given) -> None:
    known = list(dict.fromkeys(name for rules in station.rulebooks.values() for name in rules.classes))
    if (name := shared.values.get("class")) and name not in known:
        raise shared.cells["class"].error(tr("“{text}” is not one of: {options}", text=name, options=", ".join(known)))


def _serials_as_marks(rows: Sequence[Sequence[Cell]]) -> Sequence[Sequence[Cell]]:
    """A serial number that changes from row to row is the weight's, not the set's."""
    texts = {
        key: {c.text for row in rows for c in row if c.heading.column.key == key} - {""} for key in ("id", "serial")
    }
    if texts["id"] or len(texts["serial"]) < 2:
        return rows
    return [
        [replace(c, heading=replace(c.heading, column=MARK)) if c.heading.column is _SERIAL else c for c in row]
        for row in rows
    ]


def plan_job(station: Station, path: Path, sheet: str = "") -> Import:
    """A customer's weights as a new draft job."""
    table = read_table(path, JOB_LAYOUT, sheet)
    given = Given().take(table.above)
    weights = read_weights(_serials_as_marks(table.rows), given, ("customer", "serial", "maker", "class"))
    check_class(station, given)
    for position, weight in enumerate(weights):
        given.take_under(f"test.{position}", weight)
    settings = {key: value for key, value in station.settings_for("job").items() if key not in given.values}
    entries = [station.entry(key, value, "file") for key, value in given.values.items()]
    blank, notes = station.blank("job", settings, "program"), list(table.notes)
    if "serial" in given.values:  # as when the serial number is typed
        known = returning_set(station, evaluate_record(blank.with_entries(entries), station.rulebooks).ws)
        known.pop("range", "")  # the file's list stands, whatever the set held last time
        entries += [station.entry(key, value, "carried") for key, value in known.items()]
        if number := known.get("previous_certificate"):
            notes.append(tr("This set is known from certificate {number}: its data is filled in.", number=number))
    effect = tr("a new job with {count} weights", count=len(weights))
    return Import([change_of(station, blank, entries, given.cells, effect)], notes)
