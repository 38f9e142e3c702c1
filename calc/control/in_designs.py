"""The chart of a check standard in weighing designs. Jobs plot on it, and it keeps their values on its entry."""

from collections.abc import Mapping

from masslab.calc.control.chart import Point
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Field, Flag, Number, Quantity, Schema, fold, under
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import tr

METHOD = "design"
IDENTITY = ("check_set", "test.0.id", "standard.0.set", "standard.0.id")
_MASSES = {"difference": "difference_mg", "d": "d_mg", "known_s": "known_sigma_mg", "inherited": "inherited_mg"}
_NUMBERS = {"squares": "squares_mg2", "k1": "sigmas", "k2": "between_factor"}
SCHEMA: Schema = {
    "check_set": Field(tr("Standard set")),
    "load": Quantity(tr("Nominal load"), unit="g", positive=True),  # the largest of its series
    **under(
        "plotted.*",
        {
            **dict.fromkeys(("id", "at", "by"), Field(tr("Record"))),
            **dict.fromkeys(_MASSES, Quantity(tr("Difference"))),
            **dict.fromkeys((*_NUMBERS, "dof"), Number(tr("Value"))),
            "simulated": Flag(tr("Simulated")),
            "sent_back": Flag(tr("Sent back")),
        },
    ),
}


def is_of(entry: Worksheet, wanted: Mapping[str, str]) -> bool:
    """Whether it is the chart of that weight, against that reference. The balance is for the caller to compare."""
    return entry.text("method") == METHOD and all(fold(entry.text(key)) == fold(wanted[key]) for key in IDENTITY)


def plotted_values(entry: Worksheet, point: Point) -> dict[str, str]:
    """A series has one point, which a correction or a repeat moves."""
    places = (place for place in range(entry.count("plotted")) if entry.text(f"plotted.{place}.id") == point.id)
    own = {"id": point.id, "at": point.at, "by": ", ".join(point.by), "dof": str(point.dof)}
    own |= {name: f"{plain(getattr(point, field) or 0, 9)} mg" for name, field in _MASSES.items()}
    own |= {name: plain(getattr(point, field), 18 if name == "squares" else 6) for name, field in _NUMBERS.items()}
    own |= {name: str(getattr(point, name)).lower() for name in ("simulated", "sent_back")}
    key = f"plotted.{next(places, entry.count('plotted'))}"
    return {f"{key}.{name}": text for name, text in own.items()}


def plotted_points(entry: Worksheet) -> list[Point]:
    def point(key: str) -> Point:
        def number(name: str) -> float:
            return float(entry.number(f"{key}.{name}") or 0)

        return Point(
            id=entry.text(f"{key}.id"),
            at=entry.text(f"{key}.at"),
            difference_mg=number("difference"),
            by=entry.text(f"{key}.by").split(", "),
            d_mg=number("d"),
            squares_mg2=number("squares"),
            dof=entry.integer(f"{key}.dof", 0),
            sigmas=number("k1"),
            known_sigma_mg=number("known_s") or None,
            between_factor=number("k2") or 1.0,
            inherited_mg=number("inherited"),
            simulated=entry.flag(f"{key}.simulated"),
            sent_back=entry.flag(f"{key}.sent_back"),
            job=entry.text(f"{key}.id").partition(".")[0],
        )

    return sorted((point(f"plotted.{place}") for place in range(entry.count("plotted"))), key=lambda each: each.at)
