"""Workbooks of Excel and WPS, Strict ones included.

openpyxl reads the package and the cells. Its reader of styles refuses much that WPS writes, so the two things that
matter here, number formats and struck-out fonts, are looked up directly.
"""

import io
import re
import zipfile
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring, iterparse  # type: ignore[import-untyped]
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser

from masslab.io.exchange.cells import grid as grids
from masslab.io.exchange.cells.grid import Content, Grid, Place
from masslab.io.exchange.cells.number_formats import EAST_ASIAN_FORMATS, date_content, number_content

_STRICT_NAMES = {
    b"purl.oclc.org/ooxml/spreadsheetml/": b"schemas.openxmlformats.org/spreadsheetml/2006/",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}


def _transitional(archive: zipfile.ZipFile) -> io.BytesIO:
    """A Strict workbook differs from the usual kind only in its namespaces, as far as cells go."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as copy:
        for name in archive.namelist():
            data = archive.read(name) if name.endswith((".xml", ".rels")) else b""
            for strict, usual in _STRICT_NAMES.items():
                data = data.replace(strict, usual)
            copy.writestr(name, data)
    return out


def _is_on(flag: str | None) -> bool:
    return flag in ("1", "true")


def _is_struck(font: Element | None) -> bool:
    strike = None if font is None else font.find("{*}strike")
    return strike is not None and _is_on(strike.get("val", "1"))


def _string(item: Element) -> Content:
    text, struck = item.findtext("{*}t") or "", set()
    for run in item.iterfind("{*}r"):
        part = run.findtext("{*}t") or ""
        text += part if run.find("{*}rPr/{*}vertAlign[@val='superscript']") is None else grids.raised(part)
        if part.strip():
            struck.add(_is_struck(run.find("{*}rPr")))
    return Content(unescape(text), fault=grids.PARTLY_STRUCK if len(struck) > 1 else "", struck=struck == {True})


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.reader: Any = ExcelReader(_transitional(archive), read_only=True, keep_links=False)
        self.reader.read_manifest()
        self.reader.read_workbook()
        self.archive: zipfile.ZipFile = self.reader.archive
        part = self.reader.parser.workbook_part_name
        self.strings = [_string(item) for tree in self._parts(part, "sharedStrings") for item in tree.iterfind("{*}si")]
        self.styles = [style for tree in self._parts(part, "styles") for style in self._styles(tree)]
        # A program that cannot calculate saves 0 for each formula, and asks Excel to calculate on loading.
        self.uncalculated = re.search(rb'fullCalcOnLoad="(1|true)"', self.archive.read(part)) is not None

    def _parts(self, owner: str, kind: str) -> list[Element]:
        names = self.archive.namelist()
        links = get_rels_path(owner)  # type: ignore[no-untyped-call]
        related = get_dependents(self.archive, links) if links in names else []
        targets = [each.target for each in related if each.Type.endswith(f"/{kind}")]
        return [fromstring(self.archive.read(target)) for target in targets if target in names]

    @staticmethod
    def _styles(tree: Element) -> list[tuple[str, bool]]:
        own = {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in tree.iterfind("{*}numFmts/*")}
        formats = {**BUILTIN_FORMATS, **EAST_ASIAN_FORMATS, **own}
        struck = {number for number, font in enumerate(tree.iterfind("{*}fonts/*")) if _is_struck(font)}
        return [
            (formats.get(int(style.get("numFmtId", 0)), ""), int(style.get("fontId", 0)) in struck)
            for style in tree.iterfind("{*}cellXfs/{*}xf")
        ]

    def fill(self, part: str, grid: Grid) -> None:
        parser: Any = WorkSheetParser(None, self.strings, data_only=True)  # type: ignore[arg-type]
        merged = []
        for _, element in iterparse(self.archive.open(part)):
            tag = element.tag.rpartition("}")[2]
            if tag == "row":
                row, cells = parser.parse_row(element)
                for cell, source in zip(cells, element, strict=True):
                    grid.put(row, cell["column"] - 1, self._content(cell, source, grid))
                if _is_on(element.get("hidden")) or float(element.get("ht", 1)) == 0:
                    grid.hidden_lines.add(Place(row, None))
                element.clear()
            elif tag == "col" and (_is_on(element.get("hidden")) or float(element.get("width", 1)) == 0):
                columns = range(int(element.get("min")) - 1, min(int(element.get("max")), grids.MOST_COLUMNS))
                grid.hidden_lines |= {Place(None, column) for column in columns}
            elif tag == "mergeCell":
                merged.append(range_boundaries(element.get("ref")))
        for left, top, right, bottom in merged:
            grid.merge(top or 1, (left or 1) - 1, bottom or grids.MOST_ROWS, (right or grids.MOST_COLUMNS) - 1)
        self._add_comments(part, grid)

    def _content(self, cell: dict[str, Any], source: Element, grid: Grid) -> Content:
        if not len(source):
            return Content("")
        value, formula, inline = cell["value"], source.find("{*}f"), source.find("{*}is")
        style = cell["style_id"] or 0
        number_format, struck = self.styles[style] if style < len(self.styles) else ("", False)
        unsaved = (value is None and source.get("t") != "str") or (value == 0 and self.uncalculated)
        if formula is not None and unsaved:
            content = Content("=", fault=grids.NO_SAVED_VALUE)
        elif cell["data_type"] == "e":
            content = grids.error_content(str(value))
        elif inline is not None:
            content = _string(inline)
        elif isinstance(value, Content):
            content = value
        elif isinstance(value, datetime):
            content = date_content(value, number_format)
        elif isinstance(value, int | float) and not isinstance(value, bool):
            content = number_content(value, number_format, grid.day_zero)
        else:
            content = Content("" if value is None else str(value))
        total = formula is not None and grids.is_total(formula.text or "", cell["row"], cell["column"] - 1)
        return replace(content, struck=struck or content.struck, is_total=total) if struck or total else content

    def _add_comments(self, part: str, grid: Grid) -> None:
        for comment in (each for tree in self._parts(part, "comments") for each in tree.iterfind(".//{*}comment")):
            row, column = coordinate_to_tuple(comment.attrib["ref"])
            grid.comments[Place(row, column - 1)] = "".join(each.text or "" for each in comment.iterfind(".//{*}t"))
        for shape in (each for tree in self._parts(part, "drawing") for each in tree):
            if text := "".join(each.text or "" for each in shape.iterfind(".//{*}t")):
                row, column = (int(shape.findtext(f"{{*}}from/{{*}}{name}") or 0) for name in ("row", "col"))
                place = Place(row + 1, column)
                grid.comments[place] = f"{grid.comments.get(place, '')} {text}".strip()


def xlsx_grids(archive: zipfile.ZipFile) -> list[Grid]:
    book = _Workbook(archive)
    sheets = [(sheet, link.target) for sheet, link in book.reader.parser.find_sheets() if "worksheet" in link.Type]
    grids.check_sheet_count(len(sheets))
    day_zero = book.reader.wb.epoch.date()
    return [
        Grid(sheet.name, day_zero=day_zero, hidden=sheet.state != "visible").filled_by(partial(book.fill, part))
        for sheet, part in sheets
    ]
