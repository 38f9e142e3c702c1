"""Lines broken for a terminal. rich breaks only at spaces, which leaves Chinese ragged."""

from rich.cells import cell_len, chop_cells

_CLOSING, _OPENING = tuple("，。、；：）”？"), tuple("（“")


def _in_word(char: str) -> bool:
    return char != " " and cell_len(char) == 1


def _first_line(text: str, width: int) -> str:
    head = chop_cells(text, max(2, width))[0]
    cut = len(head) - (text[len(head) : len(head) + 1] in _CLOSING)
    # Back to the start of a word that would be cut: a space, or the end of the Chinese before it.
    while cut and _in_word(text[cut : cut + 1]) and _in_word(text[cut - 1]):
        cut -= 1
    cut -= head[:cut].endswith(_OPENING)
    return head[:cut] if head[:cut].strip() else head


def wrapped(text: str, width: int) -> list[str]:
    """Between words, or anywhere in Chinese and in a word that is too long. An indent is kept, and nothing is lost."""
    lines: list[str] = []
    for paragraph in text.split("\n"):
        indent = " " * min(len(paragraph) - len(paragraph.lstrip(" ")), width // 4)
        while cell_len(paragraph) > width:
            head = _first_line(paragraph, width)
            lines.append(head.rstrip())
            rest = paragraph[len(head) :].lstrip(" ")
            paragraph = indent + rest if rest and len(head) > len(indent) else rest
        lines.append(paragraph)
    return lines
