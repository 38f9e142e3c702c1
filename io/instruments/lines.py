"""Bytes into whole lines, and what bytes that make no sense say about the line settings."""

import re
from typing import NamedTuple

from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.frames import PADDING

LONGEST_LINE = 200
_ENDS = {"crlf": f"\r[{PADDING}]*\n", "cr": "\r", "lf": "\n", "any": "[\r\n]"}


class Line(NamedTuple):
    text: str  # a character for each byte
    old: bool  # it began before the present wait did
    start_seen: bool  # it follows a line end or a long silence


class Splitter:
    def __init__(self, line_end: str) -> None:
        self._end, self._line_end = re.compile(_ENDS[line_end]), line_end
        self.partial = ""
        self.start_seen = False
        self.overflowed = False  # the present line has passed any frame's length, and is being thrown away
        self._old = False

    @property
    def in_mid_line(self) -> bool:
        return bool(self._trimmed(self.partial).strip(PADDING))

    def drop_padding(self) -> None:
        """After a pause it cannot stand for the first character of the next line."""
        if not self.in_mid_line:
            self.partial = ""

    def disown(self) -> None:
        """The line that is on its way belongs to the past."""
        self._old = self.in_mid_line

    def _trimmed(self, text: str) -> str:
        """A balance set to CR LF still works where CR or LF alone was expected."""
        if self._line_end == "cr":
            return re.sub(f"^[{PADDING}]*\n", "", text)
        return text.removesuffix("\r") if self._line_end == "lf" else text

    def feed(self, data: bytes) -> list[Line]:
        text = re.sub(f"([{PADDING}])[{PADDING}]+", r"\1", self.partial + data.decode("latin-1"))
        *ended, self.partial = self._end.split(text)
        lines = []
        for text in map(self._trimmed, ended):
            if text.strip(PADDING) and not self.overflowed and len(text) <= LONGEST_LINE:
                lines.append(Line(text, self._old, self.start_seen))
            self.start_seen, self.overflowed, self._old = True, False, False
        if len(self.partial) > LONGEST_LINE:
            self.partial, self.overflowed = self.partial[-1:], True
        return lines


def _is_text(byte: int) -> bool:
    return 32 <= byte < 127 or byte in b"\r\n"


def setting_advice(heard: bytes) -> Words:
    """Empty unless the bytes point to a wrong setting. Read as eight data bits, a parity bit is each byte's top bit."""
    heard = re.sub(f"(?<=[\r\n])[{PADDING}]+|\x06".encode(), b"", heard)
    strange = sum(not _is_text(byte) for byte in heard)
    if strange < 3 or strange < len(heard) / 8:
        return ""
    if all(_is_text(byte & 0x7F) for byte in heard) and any(byte & 0x7F in b"\r\n" for byte in heard):
        parities = {byte.bit_count() % 2 for byte in heard}
        framing = "7N2" if min(heard) >= 0x80 else "7E1" if parities == {0} else "7O1" if parities == {1} else ""
        if framing:
            return tr("The balance sends seven data bits: set data bits and parity to {framing}.", framing=framing)
    return tr("The bytes make no sense: the baud rate or the parity is probably not the one in the balance's menu.")
