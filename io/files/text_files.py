"""Text files as editors and spreadsheets save them."""

import codecs
import re
from pathlib import Path

from masslab.calc.forms.words import InputError, tr
from masslab.io.store.disk import cause_of

LARGEST_FILE_BYTES = 4_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def unreadable(error: OSError) -> InputError:
    cause = tr("no permission") if isinstance(error, PermissionError) else cause_of(error)
    return InputError(tr("cannot be read: {cause}", cause=cause))


def read_bytes(path: Path, limit: int = LARGEST_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise unreadable(error) from None
    if len(data) > limit:
        raise InputError(tr("larger than the limit of {size} MB", size=limit // 1_000_000))
    return data


def _looks_like_gbk(data: bytes) -> bool:
    """Some GBK is valid UTF-8 too, where it reads as rare two-byte letters: 医药 as ҽҩ."""
    text = data.decode("utf-8", "replace")
    return max(text, default="") < "\u0800" and re.search("[\u0250-\u02af\u0460-\u058f]", text) is not None


def decode(data: bytes) -> str:
    """UTF-8 or UTF-16 with or without a mark, or GB18030 (which includes GBK), with every line end as `\\n`."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    if not encodings and _looks_like_gbk(data):
        encodings = ["gb18030", "utf-8"]
    for encoding in encodings or ("utf-8", "gb18030"):
        try:
            return re.sub(r"\r\r?\n|\r", "\n", data.decode(encoding).lstrip("\ufeff").rstrip("\x1a"))
        except UnicodeError:
            continue
    raise InputError(tr("not UTF-8, UTF-16 or GBK text: save it as UTF-8"))


def read_text(path: Path) -> str:
    return decode(read_bytes(path))
