"""How a job's documents write its weights and their figures."""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby

from masslab.calc.forms.document import NOT_GIVEN, Cell, Table
from masslab.calc.forms.quantities import MASS
from masslab.calc.forms.rounding import fixed, mass_text, natural_unit, places_for, places_of, plain
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.intake import Member
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.rules.judging import Verdict

BRACKETS = tr("A figure in brackets was not measured: it comes from the density of the set or of its material.")
_LEAST_RUN = 3

Column = tuple[Words, str, Sequence[Cell]]
"""Its heading, its alignment, and a cell for each row."""


def table_of(columns: Sequence[Column], flagged: Iterable[int] = ()) -> Table:
    rows = [list(row) for row in zip(*(cells for _, _, cells in columns), strict=True)]
    return Table([head for head, _, _ in columns], rows, "".join(align for _, align, _ in columns), frozenset(flagged))


def struck(columns: Iterable[Column]) -> list[Column]:
    """Without the columns that are empty, and with a stroke in each empty box."""
    return [(head, align, [cell or NOT_GIVEN for cell in cells]) for head, align, cells in columns if any(cells)]


def failed_rows(weights: Sequence[Judged]) -> list[int]:
    return [row for row, weight in enumerate(weights) if weight.verdict == "fail"]


def in_unit(label: Words, unit: str) -> Words:
    return symbols("{label}\n({unit})", label=label, unit=unit)


def column_places(stated: Sequence[tuple[int, Fraction, Verdict]]) -> int:
    """Of corrections, each with its own places and limits: the most that any needs to tell it from those limits."""
    places = max((own for own, _, _ in stated), default=0)
    for _ in stated:
        telling = max(limits.telling_places(correction_mg, places) for _, correction_mg, limits in stated)
        if telling == places:
            break
        places = telling
    return places


def places_of_all(weights: Sequence[Judged]) -> int:
    return column_places([(w.places, w.correction_mg, w.limits) for w in weights if w.correction_mg is not None])


def evened(numbers: Sequence[str], least_places: int = 0) -> list[str]:
    """With zeros up to the most decimals that any has. No digit changes, so a U stays rounded as it was stated."""
    places = max([least_places, *map(places_of, numbers)])
    return [fixed(Fraction(number), places) if number else "" for number in numbers]


def _each_places(weights: Sequence[Judged], places: int | None) -> list[int]:
    """None leaves each to its own U."""
    return [weight.places if places is None else places for weight in weights]


def correction_texts(weights: Sequence[Judged], places: int | None, basis: str = "") -> list[str]:
    stated = zip(weights, _each_places(weights, places), strict=True)
    return [fixed(weight.correction_on(basis or weight.basis), own, signed=True) for weight, own in stated]


def mass_column(label: Words, weights: Sequence[Judged], places: int | None) -> Column:
    """Nominal value plus correction, all in one unit and to the correction's last digit."""
    units = {natural_unit(weight.member.nominal_mg) for weight in weights}
    unit = units.pop() if len(units) == 1 else "g"
    unit_mg = MASS.units[unit]
    masses = [None if w.correction_mg is None else (w.member.nominal_mg + w.correction_mg) / unit_mg for w in weights]
    stated = zip(masses, _each_places(weights, places), strict=True)
    return in_unit(label, unit), "r", [fixed(mass, max(0, own + round(math.log10(unit_mg)))) for mass, own in stated]


def tolerance_texts(weights: Sequence[Judged]) -> list[str]:
    return [f"±{text}" if text else "" for text in evened([plain(weight.limits.mpe_mg) for weight in weights])]


def band_text(weight: Judged, places: int) -> str:
    """The limits of its correction, rounded inward: a figure at those places passes exactly if it lies within them."""
    low_mg, high_mg = weight.limits.low_mg, weight.limits.high_mg
    if low_mg is None or high_mg is None or low_mg > high_mg:
        return ""
    whole = max(places_of(plain(limit_mg, places + 3)) for limit_mg in (low_mg, high_mg))
    places = max(places, whole) if whole <= places + 1 else places  # ±0.75 is not cut to ±0.7
    step = Fraction(10) ** -places
    low, high = math.ceil(low_mg / step) * step, math.floor(high_mg / step) * step
    if low == -high:
        return f"±{fixed(high, places)}"
    return f"{fixed(low, places, signed=True)} … {fixed(high, places, signed=True)}"


def volume_places(result: JobResult, weight: Judged) -> int:
    """One digit beyond table 3's accuracy, or else four significant digits."""
    limits, nominal_mg = result.intake.judging.weight_class, weight.member.nominal_mg
    if limits and nominal_mg in limits.volume_accuracy_cm3:
        return places_of(plain(limits.volume_accuracy_cm3[nominal_mg])) + 1
    return places_for(weight.weight.volume_cm3 or 1.0, 4)


def is_estimated(weight: Judged) -> bool:
    return weight.volume.origin in ("inferred", "material")


def _bracketed(weight: Judged, text: str) -> str:
    return f"({text})" if text and is_estimated(weight) else text


def volume_column_places(places: Sequence[int]) -> Sequence[int]:
    """Even, unless that would give a volume more than one digit beyond what is known of it."""
    return [max(places)] * len(places) if places and max(places) - min(places) <= 1 else places


def volume_texts(result: JobResult, weights: Sequence[Judged]) -> list[str]:
    places = volume_column_places([volume_places(result, weight) for weight in weights])
    return [_bracketed(each, fixed(each.weight.volume_cm3, own)) for each, own in zip(weights, places, strict=True)]


def density_texts(weights: Sequence[Judged]) -> list[str]:
    """A third decimal only where a volume was measured or stated."""
    places = 3 if any(weight.weight.volume_given for weight in weights) else 2
    return [_bracketed(weight, fixed(weight.density_g_cm3, places)) for weight in weights]


def is_named_by_mass(member: Member) -> bool:
    """As in a set, where the mark is `200 g*`."""
    return re.fullmatch(r"[\d.]+ ?[^\W\d]+\**", member.mark) is not None and " " in member.mark


def nominal_words(weight: Judged) -> str:
    """`200 g*`, or `200 g (A7)` where the mark does not say the nominal value."""
    nominal, mark = mass_text(weight.member.nominal_mg), weight.weight.name
    return mark if mark.startswith(nominal) else f"{nominal} ({mark})"


def name_columns(weights: Sequence[Judged]) -> list[Column]:
    """Marks get a column of their own where they are more than the nominal value."""
    members = [weight.member for weight in weights]
    if all(map(is_named_by_mass, members)):
        return [(tr("Nominal mass"), "c", [member.mark for member in members])]
    return [
        (tr("Weight no."), "c", [member.mark for member in members]),
        (tr("Nominal mass"), "c", [mass_text(member.nominal_mg) for member in members]),
    ]


def mark_runs(marks: Sequence[str]) -> list[str]:
    """With consecutive numbers as `1–12`, in their order."""

    def run_of(numbered: tuple[int, str]) -> tuple[str, int]:
        place, mark = numbered
        match = re.fullmatch(r"(.*?)([0-9]{1,9})", mark)
        return (match[1], int(match[2]) - place) if match else (f"\n{mark}", place)

    runs = ([mark for _, mark in run] for _, run in groupby(enumerate(marks), run_of))
    return [text for run in runs for text in ([f"{run[0]}–{run[-1]}"] if len(run) >= _LEAST_RUN else run)]


def weights_words(members: Sequence[Member], most: int = 8) -> Words:
    """By their marks, or by their count where those are too many for a line."""
    runs = mark_runs([member.mark for member in members])
    if len(runs) > most:
        return tr("{count} of the weights", count=len(members))
    if all(map(is_named_by_mass, members)):
        return (
            tr("the {marks} weight", marks=runs[0]) if len(runs) == 1 else tr("weights {marks}", marks=", ".join(runs))
        )
    if len(members) == 1:
        return tr("weight no. {mark}", mark=runs[0])
    return tr("weights no. {marks}", marks=", ".join(runs))
