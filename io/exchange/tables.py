"""The tables in a spreadsheet. Every filled cell is read, known as decoration, listed in the notes, or asked about."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from masslab.calc.forms.fields import fold
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, joined, tr
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.cells.grid import Grid, Place
from masslab.io.exchange.grids import read_grids
from masslab.io.exchange.headings import Column, Heading
from masslab.io.exchange.spreadsheets.assembly import assembled
from masslab.io.exchange.spreadsheets.bands import Band, find_bands, guess_band
from masslab.io.exchange.spreadsheets.model import Layout, Table
from masslab.io.exchange.spreadsheets.questions import Account, Answers, QuestionError, place_words
from masslab.io.exchange.spreadsheets.roles import Learnt, Teller
from masslab.io.exchange.spreadsheets.view import View, turned, upright


class SeveralSheetsError(InputError):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(tr("several sheets hold such a table: choose one of {names}", names=_listed(names)))
        self.names = names


@dataclass(frozen=True)
class _Found:
    view: View
    bands: Sequence[Band]
    teller: Teller

    @property
    def rank(self) -> tuple[int, bool]:
        """The right delimiter shows the most headings, and no row that is wider than they are."""
        band = self.bands[0]
        known = sum(bool(heading.column.key) for heading in band.headings.values())
        rows = self.view.rows.items()
        below = (cells for row, cells in rows if row > band.bottom and any(map(vocabulary.is_figure, cells[:1])))
        return known, all(len(cells) <= max(band.headings) + 1 for cells in below)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(vocabulary.printable, names))


def _leave_out(grid: Grid, answers: Answers) -> None:
    cells = (Place(row, column) for row, texts in list(grid.rows.items()) for column in range(len(texts)))
    for place in [place for place in cells if answers.ignores(place)] if answers.ignored else ():
        grid.clear(place.row or 0, place.column or 0)


def _find(grid: Grid, teller: Teller, bare: Column | None) -> _Found | None:
    across, down = turned(grid, teller.layout), upright(grid)
    runs_across = teller.layout.ordered and across and len(across.rows) > 2  # a load and one reading need no turning
    for view in (across, down) if runs_across else (down, across):
        if view and (bands := find_bands(view, teller)):
            return _Found(view, bands, teller)
    if bare and grid.rows and _is_bare_column(down):
        top, column = min(grid.rows) - 1, min(down.filled(min(grid.rows)))
        [heading] = teller.told([Heading(bare, "", place=Place(top + 1, column))])
        return _Found(down, [Band(top, top, {column: heading})], teller) if teller.layout.requires(heading) else None
    return None


def _has_headings(grid: Grid, teller: Teller) -> bool:
    return bool(find_bands(upright(grid), replace(teller, learnt={}), even_empty=True))


def _is_bare_column(view: View) -> bool:
    """`50,52` with no heading could be one number or two, so commas are not taken here."""
    first, columns = min(view.rows), {column for row in view.rows for column in view.filled(row)}
    has_commas = any("," in narrow(text) for cells in view.rows.values() for text in cells)
    return len(columns) == 1 and view.is_figure(first, min(columns)) and not has_commas


def _chosen(grids: Sequence[Grid], sheet: str) -> list[Grid]:
    names = [grid.sheet for grid in grids]
    if not (sheet and any(names)):
        return [grid for grid in grids if not grid.hidden]
    chosen = [grid for grid in grids if grid.sheet == sheet] or [g for g in grids if fold(g.sheet) == fold(sheet)]
    if not chosen:
        raise InputError(tr("there is no sheet “{name}”; the sheets are {names}", name=sheet, names=_listed(names)))
    return chosen


def _has_no_figures(grid: Grid, top: int) -> bool:
    """From that row down; a form's rows may be numbered."""
    texts = (text for row, cells in grid.rows.items() if row >= top for text in cells[1:])
    return not any(map(vocabulary.is_figure, texts))


def _not_found(grids: Sequence[Grid], chosen: Sequence[Grid], teller: Teller, answers: Answers) -> InputError:
    layout = teller.layout
    if refusal := next((grid.refusal for grid in chosen if grid.refusal), ""):
        return InputError(refusal)
    hidden = [grid for grid in grids if grid.hidden and grid not in chosen and find_bands(upright(grid), teller)]
    if hidden:
        return InputError(
            tr(
                "the table is on the hidden sheet “{name}”: unhide it, or name it with --sheet",
                name=_listed([hidden[0].sheet]),
            )
        )
    unfilled = [(grid, band) for grid in chosen for band in find_bands(upright(grid), teller, even_empty=True)]
    if any(_has_no_figures(grid, band.top) for grid, band in unfilled):
        return InputError(tr("there is nothing under the heading"))
    wanted = next(column.title for column in layout.columns if column.key in layout.required)
    cause = tr("no heading row with a column “{name}” was found; see the template", name=wanted)
    guesses = [(band, grid) for grid in chosen if (band := guess_band(upright(grid), teller))]
    if not guesses:
        return InputError(cause)
    band, grid = max(guesses, key=lambda guess: len(guess[0].headings))
    answers.sheet, sheet = grid, grid.sheet
    likeliest = _likeliest(upright(grid), band)
    place = likeliest.place or Place(band.top, None)
    cause = joined([place_words(place, likeliest.text), cause], ": ")
    cause = tr("sheet “{name}”: {cause}", name=_listed([sheet]), cause=cause) if sheet else cause
    return QuestionError(place, cause, columns=list(band.headings.values()), names_place=True)


def _likeliest(view: View, band: Band) -> Heading:
    """The unknown column that looks most like one of masses."""

    def likeness(column: int) -> tuple[bool, bool, bool]:
        heading, row = band.headings[column], band.bottom + 1
        has_unit = vocabulary.UNIT_WORD.search(vocabulary.plain(f"{heading.text} {view.text(row, column)}"))
        return not heading.column.key, has_unit is not None, view.is_figure(row, column)

    return band.headings[max(band.headings, key=likeness)]


def read_table(
    path: Path,
    layout: Layout,
    sheet: str = "",
    *,
    bare: Column | None = None,
    answers: Answers | None = None,
    remembered: Learnt | None = None,
) -> Table:
    """`bare` is what a single column of numbers with no heading holds."""
    grids, answers = read_grids(path), answers or Answers()
    chosen, teller = _chosen(grids, sheet), Teller(layout, answers.columns, remembered or {})
    for grid in chosen:
        _leave_out(grid, answers)
    found = [each for grid in chosen if (each := _find(grid, replace(teller, learnt={}), bare))]
    if any(each.bands[0].bottom in each.view.rows for each in found):  # a heading outranks a bare column
        found = [each for each in found if each.bands[0].bottom in each.view.rows or not each.view.grid.sheet]
    if not found and layout.fallback and not any(_has_headings(grid, teller) for grid in grids):
        layout = layout.fallback
        teller = replace(teller, layout=layout)
        found = [each for grid in chosen if (each := _find(grid, replace(teller, learnt={}), bare))]
    if not found:
        raise _not_found(grids, chosen, teller, answers)
    if len(found) > 1 and found[0].view.grid.sheet:
        raise SeveralSheetsError([each.view.grid.sheet for each in found])
    best = max(found, key=lambda each: each.rank)
    grid = answers.sheet = best.view.grid
    placed = [heading.place for band in best.bands for heading in band.headings.values() if heading.place]
    if stray := next((said for said in answers.columns if not any(map(said.covers, placed))), None):
        raise InputError(tr("the table has no column {column}", column=str(stray)))
    others = [each for each in grids if each.sheet and each is not grid and (each.rows or each.refusal)]
    account = Account(answers, notes=list(grid.notes))
    if others:
        names = _listed([each.sheet for each in others])
        account.note(
            tr("The sheet “{name}” is read, and these are not: {names}", name=_listed([grid.sheet]), names=names)
        )
    if answers.ignored:
        ignored = sorted(answers.ignored, key=lambda place: (place.row or 0, place.column or 0))
        places = joined([place_words(place) if None in place else str(place) for place in ignored])
        account.note(tr("Left out as you said: {places}", places=places))
    covers = [each for each in others if not each.hidden and not find_bands(upright(each), replace(teller, learnt={}))]
    table = assembled(best.view, best.bands, layout, account, covers)
    table.learnt = best.teller.learnt
    return table
