"""The words with which a printed line says that it is a gross, a tare or a net."""

import re
from dataclasses import replace

from masslab.io.instruments.frames import CAPITALS, DIGITS, UNIT, Frame, Kind, Role, reading

# The most harmful first, since that one counts where a line has two.
_WORDS = {
    Role.TARE: r"P?T[0-9]?|TW|TR|T\.W|(?:preset )?tar[ae]?|dara",
    Role.GROSS: r"[GB][#0-9]?|G/B|GS|GW|G\.W|gross|brut|brutt?o|lordo",
    Role.NET: r"N[0-9]?|NT|NW|N\.W|nett?[o0-9]?|liquido",
    Role.PLAIN: r"result|weight|gewicht",
}
_FOREIGN = {
    "G": ("毛重", "总重", "總重", "総量", "Брутто", "БРУТТО"),
    "T": ("皮重", "扣重", "風袋", "Тара", "ТАРА"),
    "N": ("净重", "淨重", "正味", "Нетто", "НЕТТО", "Líquido"),
    ":": ("：",),
}
_SPELLINGS = {
    data.decode("latin-1"): letter
    for letter, words in _FOREIGN.items()
    for word in words
    for encoding in ("utf-8", "gbk", "big5", "shift_jis", "cp1251", "latin-1")
    if (data := word.encode(encoding, "ignore")).decode(encoding) == word
}
_WORD = f"(?i:{'|'.join(_WORDS.values())})"
_LABEL = rf"(?i:(?:poids |peso )?{_WORD}(?: ?(?:weight|wt|gewicht))?\.?)"
_HEADING = re.compile(rf" *(?=[A-Za-z]{{3}}){_LABEL}[ :]*")
_LABELLED = re.compile(
    rf" *(?:(?P<before>{_LABEL})(?:[ :=,;]+|(?=[+-])))?(?P<value>[+-]? *{DIGITS}) *+(?>{UNIT})?+"
    rf"[ ?]*(?P<after>(?<=[ ?]){_LABEL})?[ ?]*"
)
_MASS = re.compile(rf"(?P<value>[+-]? *{DIGITS})[ ,;]*(?P<unit>(?i:[kmu\xb5]?g|ct))(?![A-Za-z])")


def in_ascii(line: str) -> str:
    """With a letter for each label in another script, padded so that the columns stay."""
    if not line.isascii():
        for spelling, letter in _SPELLINGS.items():
            line = line.replace(spelling, letter.ljust(len(spelling)))
    return line


def role_of(label: str) -> Role | None:
    """None unless the whole text is a label."""
    return role_in(label) if re.fullmatch(rf"{_LABEL} *:?", label) else None


def role_in(text: str) -> Role:
    """From the words around a value and its unit."""
    for role, words in _WORDS.items():
        if re.search(rf"(?i)(?<![A-Z0-9/])(?:{words})(?:weight|wt|gewicht)?(?![A-Z0-9/])", text):
            return role
    return Role.PLAIN


def labelled_reading(line: str, kind: Kind, unit: str = "") -> Frame | None:
    """A line such as `Net: 12.34 g`, of this `kind` unless it has a `?`. `unit` is for a line that has none."""
    match = _LABELLED.fullmatch(line)
    if not match or not (match["before"] or match["after"]):
        return None
    unit = match["unit"] or unit
    role = role_in(f"{match['before'] or ''} {match['after'] or ''}")
    if "?" in line or not unit:
        kind = Kind.UNSTABLE
    could_be_tail = len(match["before"] or "") < 3
    return reading(kind, match["value"], CAPITALS.get(unit, unit), could_be_tail=could_be_tail, role=role)


def described(line: str, kind: Kind) -> Frame:
    """A line that is no reading, with the mass and the label that it shows: they may rule out another line."""
    if match := _MASS.search(line):
        role = role_in(f"{line[: match.start()]} {line[match.end() :]}")
        return replace(reading(kind, match["value"], match["unit"].lower(), role=role), kind=kind)
    return Frame(kind, role=role_in(line) if _HEADING.fullmatch(line) else Role.PLAIN)


def under_heading(frame: Frame, above: Frame) -> Frame:
    """A label that has a line to itself belongs to the value below."""
    if above.value or above.role is Role.PLAIN or not frame.value or frame.role is not Role.PLAIN:
        return frame
    return replace(frame, role=above.role, kind=Kind.OTHER if above.role is Role.TARE else frame.kind)
