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
POSITIONS: dict[str, Words] = {
    "front": tr("front"),
    "back": tr("back"),
    "left": tr("left"),
    "right": tr("right"),
    "front_left": tr("front left"),
    "back_right": tr("back right"),
    "back_left": tr("back left"),
    "front_right": tr("front right"),
}
LAYOUTS = {"sides": tuple(POSITIONS)[:4], "quadrants": tuple(POSITIONS)[4:]}
"""The four positions: toward the sides (7.2.4.1), or at the centres of the pan's quarters (7.2.4, figure 1)."""
MOUNTINGS: dict[str, Words] = {"fixed": tr("fixed"), "self-centring": tr("self-centring"), "hanging": tr("hanging")}
SWINGING_PANS = ("hanging", "self-centring")
"""The mountings on which a load off centre may be unsafe (7.2.4)."""

APPEARANCE = tr("Appearance and marks in order")
CLEANED = tr("Cleaned")
LEVELLED = tr("Levelled")
ZERO_TRACKING_OFF = tr("Zero tracking off")


def clause(number: str) -> str:
    return f"JJF 1326-2011 {number}"
