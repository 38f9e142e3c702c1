"""What the tests share: ways to drive the program, and the cases with known answers."""

import tomllib
from decimal import Decimal
from pathlib import Path

from masslab.calc import calculate
from masslab.io import load_rules

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "assets" / "cases"
RULES = load_rules()


def case(name, **changes):
    """A case's worksheet, with some keys replaced. None removes a key."""
    tables = tomllib.loads((CASES / f"{name}.toml").read_text("utf-8"), parse_float=Decimal) | changes
    return {key: value for key, value in tables.items() if value is not None}


def compute(worksheet):
    return calculate(worksheet, RULES)


def checks_of(result):
    """Whether each named check passed for every subject; None if it had no data."""
    found = {}
    for check in result["checks"]:
        found[check["name"]] = found.get(check["name"], True) and check["passed"]
    return found


def pdf_pages(source):
    """The text of each page, as an independent reader sees it."""
    import pypdfium2

    pdf = pypdfium2.PdfDocument(source)
    try:
        return [page.get_textpage().get_text_range() for page in pdf]
    finally:
        pdf.close()
