"""OpenDocument spreadsheets (ODF 1.3 part 3, chapter 9). A cell carries both its value and the text that it shows."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

from masslab.io.exchange.cells import grid as grids
from masslab.io.exchange.cells.grid import Content, Grid, Place
from masslab.io.exchange.cells.number_formats import OTHER_FIGURE, PER_CENT, date_content

_SHOWN_NUMBER = re.compile(r"(\D*?)(\d[\d., \u00a0\u202f]*(?<=\d)(?:[Ee][+-]\d+)?)(.*)", re.DOTALL)
_GROUP = re.compile(r"table-(header-)?(rows|columns)|table-(row|column)-group")


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _get(element: Element, name: str, default: str = "") -> str:
    return next((value for key, value in element.attrib.items() if key.endswith(f"}}{name}")), default)


def _lines(table: Element, tag: str) -> Iterator[Element]:
    for child in table:
        if _GROUP.fullmatch(_tag(child)):
            yield from _lines(child, tag)
        elif _tag(child) == tag:
            yield child


def _number(value: str, shown: str) -> Content:
    """With the zeros and the unit that are shown, and every digit that is held."""
    number, match = Decimal(f"{float(value):.15g}"), _SHOWN_NUMBER.fullmatch(shown)
    if match is None:  # an accountant's format shows a dash for zero
        return Content(f"{number:f}", fault=OTHER_FIGURE if shown.strip("-# ") and number else "")
    prefix, digits, suffix = match.groups()
    digits = re.sub(r"\s", "", digits).upper()
    for point, separator in (".,", ",."):
        plain = digits.replace(separator, "").replace(point, ".")
        if plain.count(".") > 1:
            continue
        rounded = Decimal(plain)
        agrees = abs(rounded - abs(number)) * 2 <= Decimal(1).scaleb(int(rounded.as_tuple().exponent))
        if agrees and not (number > 0 and re.search("[-−]", prefix)):
            exact = plain if rounded == abs(number) and "E" not in plain else f"{abs(number):f}"
            sign = "-" if number < 0 else "±" if "±" in prefix else ""
            text = sign + exact + (suffix.replace(")", "") if number < 0 else suffix)
            return Content(text, "" if shown == text else shown)
    return Content(f"{number:f}", shown, OTHER_FIGURE)


class _Document:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.content: Element = fromstring(archive.read("content.xml"))
        trees = [fromstring(archive.read("styles.xml"))] if "styles.xml" in archive.namelist() else []
        styles = (style for tree in (*trees, self.content) for style in tree.iterfind(".//{*}style"))
        self._styles = {_get(style, "name"): style for style in styles}

    def property(self, style_name: str, name: str) -> str:
        """Of the style, or of those that it is based on."""
        seen = set()
        while (style := self._styles.get(style_name)) is not None and style_name not in seen:
            if value := next(filter(None, (_get(properties, name) for properties in style)), ""):
                return value
            seen.add(style_name)
            style_name = _get(style, "parent-style-name")
        return ""

    def _is_struck(self, style_name: str) -> bool:
        return self.property(style_name, "text-line-through-style") not in ("", "none")

    def _runs(self, element: Element, struck: bool) -> Iterator[tuple[str, bool]]:
        style = _get(element, "style-name")
        struck = struck or self._is_struck(style)
        text = " " if _tag(element) in ("s", "tab", "line-break") else element.text or ""
        is_raised = re.match(r"super|[1-9]", self.property(style, "text-position"))
        yield grids.raised(text) if is_raised else text, struck
        for child in element:
            yield from self._runs(child, struck)
            yield child.tail or "", struck

    def _content(self, cell: Element, style: str) -> Content:
        kind, runs = _get(cell, "value-type"), list[tuple[str, bool]]()
        for paragraph in cell.iterfind("{*}p"):
            runs += [*self._runs(paragraph, self._is_struck(style)), ("\n", False)]
        shown = "".join(text for text, _ in runs).strip()
        struck = {is_struck for text, is_struck in runs if text.strip()} or {self._is_struck(style)}
        if _get(cell, "formula") and re.match(r"#[A-Z]|Err:", shown):
            content = grids.error_content(shown)
        elif _get(cell, "formula") and not (shown or _get(cell, "value")) and cell.find("{*}p") is None:
            content = Content("=", fault=grids.NO_SAVED_VALUE)
        elif kind == "percentage":
            content = Content(shown or "%", fault=PER_CENT)
        elif kind in ("float", "currency") and _get(cell, "value"):
            content = _number(_get(cell, "value"), shown)
        elif kind == "date":
            content = replace(date_content(datetime.fromisoformat(_get(cell, "date-value"))), shown=shown)
        else:
            content = Content(shown or _get(cell, "string-value"), fault=grids.PARTLY_STRUCK if len(struck) > 1 else "")
        return replace(content, struck=struck == {True})

    def fill(self, table: Element, grid: Grid) -> None:
        column_styles: list[str] = []
        for column in _lines(table, "table-column"):
            repeats = int(_get(column, "number-columns-repeated", "1"))
            for _ in range(min(repeats, grids.MOST_COLUMNS - len(column_styles))):
                if _get(column, "visibility", "visible") != "visible":
                    grid.hidden_lines.add(Place(None, len(column_styles)))
                column_styles.append(_get(column, "default-cell-style-name"))
        row, merged = 1, list[tuple[int, int, int, int]]()
        for line in _lines(table, "table-row"):
            repeats = int(_get(line, "number-rows-repeated", "1"))
            for number in range(row, row + repeats):
                merged += self._fill_row(line, number, column_styles, grid)
                if number not in grid.rows:  # the empty rest of a sheet is one row, repeated a million times
                    break
            row += repeats
        for corners in merged:
            grid.merge(*corners)

    def _fill_row(self, line: Element, row: int, styles: list[str], grid: Grid) -> list[tuple[int, int, int, int]]:
        """Gives the corners of its merged cells."""
        if _get(line, "visibility", "visible") != "visible":
            grid.hidden_lines.add(Place(row, None))
        start, merged = 0, []
        for cell in line:
            repeats = int(_get(cell, "number-columns-repeated", "1"))
            style = _get(cell, "style-name") or _get(line, "default-cell-style-name") or "".join(styles[start:][:1])
            content = self._content(cell, style)
            for column in range(start, start + repeats) if grids.tidied(content.text) else ():
                grid.put(row, column, replace(content, is_total=grids.is_total(_get(cell, "formula"), row, column)))
            if notes := cell.findall("*//{*}p"):
                grid.comments[Place(row, start)] = "\n".join("".join(note.itertext()) for note in notes)
            down, across = (int(_get(cell, f"number-{name}-spanned", "1")) for name in ("rows", "columns"))
            if down * across > 1:
                merged.append((row, start, row + down - 1, start + across - 1))
            start += repeats
        return merged


def ods_grids(archive: zipfile.ZipFile) -> list[Grid]:
    document = _Document(archive)
    tables = document.content.findall("{*}body/{*}spreadsheet/{*}table")
    grids.check_sheet_count(len(tables))
    stated = document.content.find(".//{*}null-date")
    day_zero = grids.DAY_ZERO_1900
    if stated is not None:
        day_zero = date.fromisoformat(_get(stated, "date-value", day_zero.isoformat())[:10])
    found = []
    for number, table in enumerate(tables, 1):
        hidden = document.property(_get(table, "style-name"), "display") == "false"
        grid = Grid(_get(table, "name") or str(number), day_zero=day_zero, hidden=hidden)
        found.append(grid.filled_by(partial(document.fill, table)))
    return found
