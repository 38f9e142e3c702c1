"""Which rows and which labelled values belong to which standard set, where a file holds several."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from masslab.calc.forms.fields import fold
from masslab.calc.forms.words import tr
from masslab.io.exchange.importing.weights import is_no_name
from masslab.io.exchange.spreadsheets.model import Cell, Row, Table, cell_of


@dataclass
class ListedSet:
    rows: list[Row] = field(default_factory=list)
    above: list[Cell] = field(default_factory=list)


def listed_sets(table: Table) -> list[ListedSet]:
    """By a column of names, or by the name that stands above each table."""
    rows = [[replace(cell, text="") if is_no_name(cell) else cell for cell in row] for row in table.rows]
    above = [cell for cell in table.above if not is_no_name(cell)]
    for cell in (cell for row in (*table.rows, table.above) for cell in row if is_no_name(cell)):
        table.account.note(tr("“{text}” is not taken as the set's name.", text=cell.text))
    names = {table.rows_above(cell): cell for cell in above if cell.key == "name"}
    if len(names) > 1 and 0 in names and len({fold(cell.text) for cell in names.values()}) > 1:
        return _by_labels(table, rows, above, names)
    return [ListedSet(own, above) for own in _by_column(rows)]


def _by_column(rows: Sequence[Row]) -> list[list[Row]]:
    """A row without a name belongs to the set above it."""
    sets: dict[str, list[Row]] = {}
    name = ""
    for row in rows:
        cell = cell_of(row, "name")
        name = (fold(cell.text) if cell else "") or name
        sets.setdefault(name, []).append(row)
    if "" in sets and len(sets) > 1:
        raise (cell_of(sets[""][0], "name") or sets[""][0][0]).error(tr("missing: {what}", what=tr("Name or number")))
    return list(sets.values())


def _by_labels(table: Table, rows: Sequence[Row], above: Sequence[Cell], names: dict[int, Cell]) -> list[ListedSet]:
    sets = {fold(cell.text): ListedSet() for cell in names.values()}

    def set_at(rows_above: int) -> ListedSet:
        return sets[fold(names[max(start for start in names if start <= rows_above)].text)]

    for row in rows:
        set_at(table.rows_above(row[0])).rows.append(row)
    leading = {cell.key for cell in above if cell.row < names[0].row}
    for cell in above:
        name = names.get(table.rows_above(cell))
        if not cell.row:  # the user's answer
            for each in sets.values():
                each.above.append(cell)
            continue
        if name and cell.row < name.row and cell.key not in leading:
            cause = tr("stands between two sets: put it under the name of the one that it belongs to")
            table.account.ask(cell.error(cause, tr("it belongs to the set under it")))
        set_at(table.rows_above(cell)).above.append(cell)
    for key in ("basis", "k"):
        said = [next((cell for cell in each.above if cell.key == key), None) for each in sets.values()]
        if any(said) and not all(said):
            cause = tr("is said for one set of several: say it for each")
            table.account.ask(next(filter(None, said)).error(cause, tr("it holds for that set alone")))
    if empty := next((each for each in sets.values() if not each.rows), None):
        raise next(cell for cell in empty.above if cell.key == "name").error(tr("there is nothing under the heading"))
    return list(sets.values())
