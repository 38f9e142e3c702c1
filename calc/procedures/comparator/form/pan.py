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


def pan_lines(shape: str, position: str, *, fixed_pan: bool) -> list[Words]:
    """`position` is one of POSITIONS, or "centre". The technician stands below the drawing."""
    marks = str.maketrans({letter: "●" if letter == position[0] else "·" for letter in "blcrf"})
    advice: Words = tr("a third of the way to the rim") if fixed_pan else tr("as far off centre as is safe")
    beside: list[Words] = [
        tr("↑ back"),
        "",
        tr("● Load here: {where}", where=POSITIONS.get(position, CENTRE)),
        advice if position in POSITIONS else "",
        tr("↓ front, where you are"),
    ]
    return [
        symbols("  {art}    {words}", art=art.translate(marks), words=words)
        for art, words in zip(_SHAPES[shape], beside, strict=True)
    ]
