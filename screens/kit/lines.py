"""Lines of styled text, measured in terminal cells."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from masslab.io.documents.columns import padded
from masslab.io.documents.wrapping import wrapped


class Span(NamedTuple):
    text: str
    style: str = ""  # a rich style, such as "bold cyan"


Line = Sequence[Span]

# Colour only repeats what words, marks or reverse video already say.
LABEL, STRONG, CURRENT, GOOD, WARNING, ERROR = "cyan", "bold", "reverse", "bold green", "bold yellow", "bold red"
ALERT, KEY = "bold reverse yellow", "bold cyan"


def verdict_style(verdict: str | None) -> str:
    return {"pass": GOOD, "fail": ERROR}.get(verdict or "", STRONG)


def width_of(line: Line) -> int:
    return sum(cell_len(span.text) for span in line)


@lru_cache(maxsize=2048)
def fitted(text: str, width: int, align: str = "l") -> str:
    """Padded, or cut with a mark. Only for text that can be read in full somewhere else."""
    if cell_len(text) > width:
        return set_cell_size(text, max(0, width - 2)) + ".."[:width]
    return padded(text, width, align)


def folded(lines: Iterable[Line], width: int) -> list[Line]:
    """With each line that is too wide wrapped into several."""
    fitting: list[Line] = []
    for line in lines:
        text = "".join(span.text for span in line)
        if cell_len(text) <= width and "\n" not in text:
            fitting.append(line)
            continue
        styles, end = [span.style for span in line for _ in span.text], 0
        for part in wrapped(text.rstrip(), width):
            words = part.lstrip(" ")
            start = text.index(words, end)
            end = start + len(words)
            runs = groupby(range(start, end), styles.__getitem__)
            spans = [Span("".join(text[place] for place in places), style) for style, places in runs]
            fitting.append([Span(part.removesuffix(words)), *spans])
    return fitting


def paragraph_lines(text: str, width: int, style: str = "") -> list[Line]:
    return [[Span(line, style)] for line in wrapped(text, width)]


def flowed(items: Iterable[Line], width: int) -> list[Line]:
    """Short items side by side, as many to a line as fit."""
    lines: list[list[Span]] = []
    for item in items:
        if lines and width_of(lines[-1]) + 2 + width_of(item) <= width:
            lines[-1] += [Span("  "), *item]
        else:
            lines.append(list(item))
    return list(lines)


def heading_line(label: str, dash: str) -> Line:
    """Short, since a dash is three bytes and a heading comes into view with a reading."""
    return [Span(dash * 2), Span(f" {label} ", STRONG), Span(dash * 2)] if label else [Span(dash * 8)]


def rule_line(label: str, width: int, dash: str, style: str = STRONG) -> Line:
    """A label that is too long makes it too wide, and the frame then wraps it."""
    if not label:
        return [Span(dash * width)]
    return [Span(dash * 2), Span(f" {label} ", style), Span(dash * (width - 4 - cell_len(label)))]
