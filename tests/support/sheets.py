"""One made-up sheet, written as each kind of spreadsheet file."""

import csv
import io
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

KINDS = ("csv", "xlsx", "xls", "ods")
_ODF = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text", "style")
)


@dataclass
class Sheet:
    rows: list
    merged: list = field(default_factory=list)  # such as "A1:B1"
    struck: list = field(default_factory=list)  # cells, such as "A3"
    hidden_rows: list = field(default_factory=list)
    hidden_columns: list = field(default_factory=list)  # letters
    formats: dict = field(default_factory=dict)  # by cell; for ods, the text that is shown
    comments: dict = field(default_factory=dict)

    def cells(self):
        for row, line in enumerate(self.rows, 1):
            for column, value in enumerate(line):
                if value not in (None, ""):
                    yield row, column, f"{chr(65 + column)}{row}", value


def parsed(text, **looks):
    """Rows end at `;`, cells at `|`, and what looks like a plain number is one."""

    def value(cell):
        try:
            return float(cell) if cell[0] not in "+0" or cell[:2] in ("0", "0.") else cell
        except (ValueError, IndexError):
            return cell

    return Sheet([[value(cell.strip()) for cell in line.split("|")] for line in text.split(";")], **looks)


def written(folder, sheet, kind="xlsx"):
    path = folder / f"sheet.{kind}"
    {"csv": _csv, "xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](path, sheet)
    return path


def _text(value):
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _csv(path, sheet):
    csv.writer(out := io.StringIO()).writerows([map(_text, line) for line in sheet.rows])
    path.write_text(out.getvalue(), "utf-8", newline="")


def _xlsx(path, sheet):
    from openpyxl import Workbook
    from openpyxl.comments import Comment
    from openpyxl.styles import Font

    page = (book := Workbook()).active
    for _, _, name, value in sheet.cells():
        page[name] = value
        page[name].number_format = sheet.formats.get(name, page[name].number_format)
    for name in sheet.struck:
        page[name].font = Font(strike=True)
    for name, text in sheet.comments.items():
        page[name].comment = Comment(text, "")
    for cells in sheet.merged:
        page.merge_cells(cells)
    for row in sheet.hidden_rows:
        page.row_dimensions[row].hidden = True
    for letter in sheet.hidden_columns:
        page.column_dimensions[letter].hidden = True
    book.save(path)


def _xls(path, sheet):
    import xlwt

    page = (book := xlwt.Workbook()).add_sheet("Sheet", cell_overwrite_ok=True)
    for left, top, right, bottom in map(range_boundaries, sheet.merged):
        page.merge(top - 1, bottom - 1, left - 1, right - 1)
    for row, column, name, value in sheet.cells():
        font = "font: struck_out on" if name in sheet.struck else ""
        page.write(row - 1, column, value, xlwt.easyxf(font, sheet.formats.get(name)))
    for row in sheet.hidden_rows:
        page.row(row - 1).hidden = True
    for letter in sheet.hidden_columns:
        page.col(ord(letter) - 65).hidden = True
    book.save(path)


def _ods_cell(sheet, name, value):
    attributes = ' table:style-name="struck"' if name in sheet.struck else ""
    for cells in (cells for cells in sheet.merged if cells.startswith(f"{name}:")):
        (top, left), (bottom, right) = map(coordinate_to_tuple, cells.split(":"))
        attributes += f' table:number-rows-spanned="{bottom - top + 1}"'
        attributes += f' table:number-columns-spanned="{right - left + 1}"'
    shown = sheet.formats.get(name, _text(value))
    if isinstance(value, int | float):
        attributes += f' office:value-type="{"percentage" if "%" in shown else "float"}" office:value="{value!r}"'
    inside = f"<text:p>{escape(shown)}</text:p>"
    if name in sheet.comments:
        inside += f"<office:annotation><text:p>{sheet.comments[name]}</text:p></office:annotation>"
    return f"<table:table-cell{attributes}>{inside}</table:table-cell>"


def _ods(path, sheet):
    def visibility(hidden):
        return f'table:visibility="{"collapse" if hidden else "visible"}"'

    body = "".join(f"<table:table-column {visibility(letter in sheet.hidden_columns)}/>" for letter in "ABCDEFGH")
    for row, line in enumerate(sheet.rows, 1):
        cells = "".join(_ods_cell(sheet, f"{chr(65 + column)}{row}", value) for column, value in enumerate(line))
        body += f"<table:table-row {visibility(row in sheet.hidden_rows)}>{cells}</table:table-row>"
    body += '<table:table-row table:number-rows-repeated="1048000">'
    body += '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    style = (
        '<style:style style:name="struck"><style:text-properties style:text-line-through-style="solid"/></style:style>'
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"<office:document-content {_ODF}><office:automatic-styles>{style}</office:automatic-styles><office:body>"
            f'<office:spreadsheet><table:table table:name="Sheet">{body}</table:table></office:spreadsheet>'
            "</office:body></office:document-content>",
        )
