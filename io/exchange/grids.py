"""A spreadsheet file as grids of text. Its content decides what kind it is, never its name."""

import io
import warnings
import zipfile
from pathlib import Path

from masslab.calc.forms.words import InputError, tr
from masslab.io.exchange.cells.delimited import delimited_grids
from masslab.io.exchange.cells.grid import MOST_COLUMNS, MOST_ROWS, Grid
from masslab.io.files.text_files import read_bytes

__all__ = ["MOST_COLUMNS", "MOST_ROWS", "READ_SUFFIXES", "read_grids"]

READ_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".et", ".ods", ".csv", ".tsv", ".txt")
LARGEST_UNPACKED_BYTES = 30_000_000
_COMPOUND_FILE, _ZIP_FILE = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"


def read_grids(path: Path) -> list[Grid]:
    """A workbook's sheets, or a text file split at each delimiter that it may have."""
    data = read_bytes(path)
    if not data.startswith((_COMPOUND_FILE, _ZIP_FILE)):
        return delimited_grids(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            return _workbook_grids(data)
    except InputError:
        raise
    except Exception:  # the libraries let through whatever their zip, XML and record readers raise
        raise InputError(tr("not an .xlsx, .xls or .ods workbook, or a damaged one")) from None


def _workbook_grids(data: bytes) -> list[Grid]:
    """Each reader brings a large library, so only the one that is needed is imported."""
    if data.startswith(_COMPOUND_FILE):
        from masslab.io.exchange.cells.xls import xls_grids

        return xls_grids(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_BYTES:
            raise InputError(tr("larger than {size} MB when unpacked", size=LARGEST_UNPACKED_BYTES // 1_000_000))
        if "content.xml" in archive.namelist():
            from masslab.io.exchange.cells.ods import ods_grids

            return ods_grids(archive)
        from masslab.io.exchange.cells.xlsx import xlsx_grids

        return xlsx_grids(archive)
