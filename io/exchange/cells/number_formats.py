"""What Excel's number formats make of a number (ECMA-376 part 1, 18.8.30 and 18.8.31)."""

import math
import re
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Decimal, localcontext
from functools import lru_cache

from masslab.calc.forms.words import Words, tr
from masslab.io.exchange.cells.grid import Content, error_content

PER_CENT = tr("the cell is formatted as a per cent, so it shows another figure than it holds")
OTHER_FIGURE = tr("the cell's number format shows another figure than the cell holds")
EAST_ASIAN_FORMATS = {
    **dict.fromkeys((27, 36, 50, 52, 57), 'yyyy"年"m"月"'),
    **dict.fromkeys((28, 29, 51, 53, 54, 58), 'm"月"d"日"'),
    **dict.fromkeys((32, 33, 34, 35, 55, 56), "h:mm"),
    30: "m-d-yy",
    31: 'yyyy"年"m"月"d"日"',
}
"""The built-in formats of a Chinese Excel or WPS, which a file names only by their numbers."""

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^]]*]|General|G/通用格式|[Ee][+-]|y+|m+|d+|.', re.IGNORECASE | re.DOTALL)
_GENERAL = ("general", "g/通用格式", "@")
_DIGITS = ("0", "#", "?")


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format or "General"):
        if token == ";":
            sections.append([])
        elif token[0] not in "[_*":  # colours and padding
            sections[-1].append(token)
    return sections


def _literal(tokens: list[str]) -> str:
    return "".join(token.strip('"') if token[0] == '"' else token.removeprefix("\\") for token in tokens)


def _places(tokens: list[str]) -> list[int]:
    return [place for place, token in enumerate(tokens) if token in _DIGITS or token.lower() in _GENERAL]


def _is_date(tokens: list[str]) -> bool:
    dated = [place for place, token in enumerate(tokens) if token[0].lower() in "ymdhs"]
    return bool(dated) and dated[0] < min(_places(tokens), default=len(tokens))


def date_content(moment: datetime, number_format: str = "") -> Content:
    """It is also shown as its format says, since Excel makes a date of a mark such as 1-2."""
    text = moment.date().isoformat() if moment.time() == time() else moment.isoformat(" ", "minutes")
    parts = {"yyyy": "%Y", "yy": "%y", "mm": "%m", "mmm": "%b", "dd": "%d", "m": str(moment.month)}
    parts["d"] = str(moment.day)
    tokens = _sections(number_format)[0] if number_format and moment.time() == time() else []
    shown = (moment.strftime(parts[token.lower()]) if token.lower() in parts else _literal([token]) for token in tokens)
    return Content(text, "".join(shown))


def number_content(value: float, number_format: str, day_zero: date) -> Content:
    """A number keeps every digit that it has, and gains the zeros and the unit that its format shows."""
    if not math.isfinite(value):
        return error_content("#NUM!")
    sections = _sections(number_format)
    if _is_date(sections[0]):
        try:
            moment = datetime.combine(day_zero, time()) + timedelta(seconds=round(value * 86400))
        except OverflowError:
            return error_content("####")
        return date_content(moment, number_format)
    number = Decimal(f"{value:.15g}")  # Excel's own precision
    own_section = value < 0 and len(sections) > 1
    tokens = sections[1] if own_section else sections[0]
    places = _places(tokens)
    if not places:
        return Content(f"{number:f}", fault=OTHER_FIGURE)
    body, before, after = tokens[places[0] : places[-1] + 1], tokens[: places[0]], tokens[places[-1] + 1 :]
    prefix, suffix = _literal(before).strip(), _literal(after).removeprefix(".").rstrip()
    if own_section:  # it brings its own sign, or brackets in its place
        prefix, suffix = prefix.strip("(-− "), suffix.replace(")", "")
    sign = "-" if value < 0 else ""
    if "%" in tokens:
        return Content(f"{(number * 100).normalize():f}%", fault=PER_CENT)
    fault: Words = ""
    if suffix.startswith(",") or re.search(r"\[[<>=]", number_format) or re.search(r"[-−\d]", prefix):
        fault = OTHER_FIGURE
    exact, rounded = _digits(abs(number), body)
    text = f"{'±' if prefix == '±' else ''}{sign}{exact}{suffix}"
    shown = f"{sign}{prefix.removeprefix('+')}{rounded}{suffix}"
    return Content(text, "" if shown == text else shown, fault)


def _digits(number: Decimal, body: list[str]) -> tuple[str, str]:
    """With every digit, and as the format rounds it."""
    if any(token.lower() in (*_GENERAL, "e+", "e-", "/") for token in body):
        return f"{number:f}", f"{number:f}"
    point = body.index(".") if "." in body else len(body)
    whole_part, decimal_part = body[:point], body[point + 1 :]

    def padded(value: Decimal) -> tuple[str, str]:
        whole, _, decimals = f"{value:f}".partition(".")
        decimals = decimals.rstrip("0").ljust(decimal_part.count("0"), "0")
        return whole.zfill(whole_part.count("0")), f".{decimals}" if decimals else ""

    with localcontext(prec=700):
        rounded = number.quantize(Decimal(1).scaleb(-len(_places(decimal_part))), ROUND_HALF_UP)
    whole, decimals = padded(rounded)
    laid_out = ""
    for token in reversed(whole_part):  # a mark such as 00-000 has text between its digits
        if token in _DIGITS:
            whole, laid_out = whole[:-1], whole[-1:] + laid_out
        elif token != ",":
            laid_out = _literal([token]) + laid_out
    return "".join(padded(number)), (whole + laid_out).strip() + decimals
