"""The pan from above, with the place for the next eccentricity reading (JJF 1326-2011, 7.2.4)."""

from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.procedures.comparator.names import CENTRE, POSITIONS

# b, l, c, r and f mark back, left, centre, right and front.
_SHAPES = {
    "round": (
        "    .---------.    ",
        "  /      b      \\  ",
        " |   l   c   r   | ",
        "  \\      f      /  ",
        "    '---------'    ",
    ),
    "square": (
        " ┌───────────────┐ ",
        " │       b       │ ",
        " │   l   c   r   │ ",
        " │       f       │ ",
        " └───────────────┘ ",
    ),
    "triangular": (
        "       / ^ \\       ",
        "     /   b   \\     ",
        "   / l   c   r \\   ",
        " /       f       \\ ",
        "'-----------------'",
    ),
}

_QUADRANT_MARKS = {"back_left": (1, 7), "back_right": (1, 11), "front_left": (3, 6), "front_right": (3, 12)}
"""The line and column of each in a drawing."""


def _drawing(shape: str, position: str, *, quadrants: bool) -> list[str]:
    marks = {letter: "●" if letter == position[0] else "·" for letter in "blcrf"}
    if not quadrants:
        return [art.translate(str.maketrans(marks)) for art in _SHAPES[shape]]
    lines = [list(art.translate(str.maketrans(marks | dict.fromkeys("blrf", " ")))) for art in _SHAPES[shape]]
    for name, (line, column) in _QUADRANT_MARKS.items():
        lines[line][column] = "●" if name == position else "·"
    return ["".join(line) for line in lines]


def pan_lines(shape: str, position: str, *, fixed_pan: bool, quadrants: bool = False) -> list[Words]:
    """`position` is one of POSITIONS, or "centre". The technician stands below the drawing."""
    advice: Words = tr("the centre of that quarter") if quadrants else tr("a third of the way to the rim")
    if not fixed_pan:
        advice = tr("as far off centre as is safe")
    beside: list[Words] = [
        tr("↑ back"),
        "",
        tr("● Load here: {where}", where=POSITIONS.get(position, CENTRE)),
        advice if position in POSITIONS else "",
        tr("↓ front, where you are"),
    ]
    return [
        symbols("  {art}    {words}", art=art, words=words)
        for art, words in zip(_drawing(shape, position, quadrants=quadrants), beside, strict=True)
    ]
