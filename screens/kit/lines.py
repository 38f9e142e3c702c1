"""Lines of styled text, measured in terminal cells."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from masslab.io.documents.wrapping import wrapped


class Span(NamedTuple):
    text: str
    style: str = ""  # a rich style, such as "bold cyan"


Line = Sequence[Span]

# Colour only repeats what words, marks or reverse video already say.
LABEL, STRONG, CURRENT, GOOD, WARNING, ERROR = "cyan", "bold", "reverse", "bold green", "bold yellow", "bold red"


def verdict_style(verdict: str | None) -> str:
    return {"pass": GOOD, "fail": ERROR}.get(verdict or "", STRONG)


def width_of(line: Line) -> int:
    return sum(cell_len(span.text) for span in line)


@lru_cache(maxsize=2048)
def fitted(text: str, width: int, align: str = "l") -> str:
    """Padded, or cut with a mark. Only for text that can be read in full somewhere else."""
    slack = width - cell_len(text)
    if slack < 0:
        return set_cell_size(text, max(0, width - 2)) + ".."[:width]
    left = {"l": 0, "c": slack // 2, "r": slack}[align]
    return " " * left + text + " " * (slack - left)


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


def rule_line(label: str, width: int, dash: str, style: str = STRONG) -> Line:
    if not label:
        return [Span(dash * width)]
    label = fitted(label, min(cell_len(label), width - 4))
    return [Span(dash * 2), Span(f" {label} ", style), Span(dash * (width - 4 - cell_len(label)))]
