"""Tables of text for a terminal. Text wraps, a number never does, and nothing is cut off."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len

from masslab.io.documents.wrapping import wrapped

_LONGEST_NUMBER = 24
_LEAST_TEXT, _LEAST_HEAD = 14, 6  # narrower columns read as a word to a line


def padded(text: str, width: int, align: str = "l") -> str:
    slack = max(0, width - cell_len(text))
    left = {"l": 0, "c": slack // 2, "r": slack}[align]
    return " " * left + text + " " * (slack - left)


def _width_of(text: str) -> int:
    return max(map(cell_len, text.split("\n")))


def _least_width(head: str, cells: Sequence[str], align: str) -> int:
    widest = max(map(_width_of, cells), default=0)
    if align == "r" and widest <= _LONGEST_NUMBER:
        least = widest
    else:  # a date, a time or a certificate's number stays in one piece
        words = (word for cell in cells for word in cell.split() if word.isascii())
        least = max(min(widest, _LEAST_TEXT // 2), min(_LONGEST_NUMBER, max(map(len, words), default=0)))
        least = max(least, min(widest // 3, _LEAST_TEXT))
    latin = max((len(word) for word in head.split() if word.isascii()), default=0)
    return max(least, min(_width_of(head), max(_LEAST_HEAD, min(latin, _LEAST_TEXT))), 1)


def bands(head: Sequence[str], rows: Sequence[Sequence[str]], align: str, width: int) -> Iterator[dict[int, int]]:
    """The width of each column, by its place. Those that do not fit follow below, beside the first column again."""
    columns = [[row[place] for row in rows] for place in range(len(align))]
    least = [min(_least_width(*each), width // 2 - 1) for each in zip(head, columns, align, strict=True)]
    filled = [max(map(_width_of, cells), default=0) for cells in columns]
    whole = [max(_width_of(text), cells, 1) for text, cells in zip(head, filled, strict=True)]
    groups = [[0]]
    for place in range(1, len(align)):
        if len(groups[-1]) > 1 and sum(least[other] + 1 for other in groups[-1]) + least[place] > width:
            groups.append([0])
        groups[-1].append(place)
    for group in groups:
        widths = {place: whole[place] for place in group}
        for floor in ([max(pair) for pair in zip(least, filled, strict=True)], least):  # the headings give way first
            while sum(widths.values()) + len(group) - 1 > width:
                spare = [place for place in group if widths[place] > floor[place]]
                if not spare:
                    break
                widths[max(spare, key=widths.__getitem__)] -= 1
        yield widths


def row_lines(row: Sequence[str], widths: dict[int, int], align: str, gap: int) -> list[list[str]]:
    """Its lines, each as padded cells with the gap before them."""
    parts = {place: wrapped(row[place], width) for place, width in widths.items()}
    lines = []
    for depth in range(max(map(len, parts.values()))):
        cells = ((place, "".join(texts[depth : depth + 1])) for place, texts in parts.items())
        lines.append([" " * gap * bool(place) + padded(text, widths[place], align[place]) for place, text in cells])
    return lines


def gap_for(widths: dict[int, int], width: int) -> int:
    return 2 if sum(widths.values()) + 2 * (len(widths) - 1) <= width else 1
