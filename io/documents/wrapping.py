"""Lines broken for a terminal. rich breaks only at spaces, which leaves Chinese ragged."""

from rich.cells import cell_len, chop_cells

_CLOSING, _OPENING = tuple("，。、；：）”？"), tuple("（“")


def _first_line(text: str, width: int) -> str:
    head = chop_cells(text, max(2, width))[0]
    following = text[len(head) : len(head) + 1]
    if len(head) > 1 and (following in _CLOSING or head.endswith(_OPENING)):
        return head[:-1]
    # Back to the start of a word that would be cut: a space, or the end of the Chinese before it.
    cut = len(head)
    while (
        cut and following != " " and cell_len(following) == 1 and head[cut - 1] != " " and cell_len(head[cut - 1]) == 1
    ):
        cut -= 1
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
