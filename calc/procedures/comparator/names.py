"""What JJF 1326-2011 calls its cycles, items and positions."""

from masslab.calc.forms.words import Words, tr

CHAINED = ("ABABA", "A1A2A3")
"""The cycles whose last reading is the first of the next."""
ONE_WEIGHT = ("A1A2A3A4", "A1A2A3")
"""The cycles in which one weight is lifted and set down again."""

REPEATABILITY = tr("Repeatability")
ECCENTRICITY = tr("Eccentricity error")
PARTIAL = tr("Partial indication error")

CENTRE = tr("centre")
POSITIONS: dict[str, Words] = {"front": tr("front"), "back": tr("back"), "left": tr("left"), "right": tr("right")}
MOUNTINGS: dict[str, Words] = {"fixed": tr("fixed"), "self-centring": tr("self-centring"), "hanging": tr("hanging")}
SWINGING_PANS = ("hanging", "self-centring")
"""The mountings on which a load off centre may be unsafe (7.2.4)."""

APPEARANCE = tr("Appearance and marks in order")
CLEANED = tr("Cleaned")
LEVELLED = tr("Levelled")
ZERO_TRACKING_OFF = tr("Zero tracking off")


def clause(number: str) -> str:
    return f"JJF 1326-2011 {number}"
