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
_BARE = re.compile(rf" *[+-]? *{DIGITS} *{UNIT}?[ ?]*")
_IN_A_SENTENCE = re.compile(r"(?i)[^0-9]*\b(?:tare|tarr?a|gross|brutt?o)\b[^0-9]*")
_NOT_THE_LOAD = re.compile(
    r"(?i)[^0-9]*\b(?:average|mean|total|sum|min(?:imum)?|max(?:imum)?|std|deviation|diff(?:erence)?|range|target|limit|"
    r"container|capacity|ref(?:erence)?)(?: (?:weight|wt|value|mass))?[ .:]*"
)
_NOT_AT_REST = re.compile(r"(?i)\W*(?:unstable|not stable|(?:in )?motion|dynamic)\W*")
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
    is_label = _HEADING.fullmatch(line) or _IN_A_SENTENCE.fullmatch(line)
    return Frame(kind, role=role_in(line) if is_label else Role.PLAIN)


def is_bare(frame: Frame) -> bool:
    """Its line has a value and a unit, but no header or label to say what they are."""
    return _BARE.fullmatch(frame.raw) is not None


def has_unknown_label(frame: Frame) -> bool:
    """A mass that is no reading, such as `Sample 12.34 g`."""
    is_unread = frame.kind is Kind.OTHER and frame.role is Role.PLAIN and bool(frame.value)
    return is_unread and re.search("[A-Za-z]{3}", frame.raw) is not None


def under_heading(frame: Frame, above: Frame) -> Frame:
    """A label that has a line to itself belongs to the value below."""
    if above.value or not frame.value:
        return frame
    if _NOT_AT_REST.fullmatch(above.raw) and frame.is_reading:
        return replace(frame, kind=Kind.UNSTABLE)
    if _NOT_THE_LOAD.fullmatch(above.raw) and is_bare(frame):
        return replace(frame, kind=Kind.OTHER)
    if above.role is Role.PLAIN or frame.role is not Role.PLAIN:
        return frame
    return replace(frame, role=above.role, kind=Kind.OTHER if above.role is Role.TARE else frame.kind)
