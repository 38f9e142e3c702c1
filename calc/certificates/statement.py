"""What a result states, in printed digits. It is read from the result's public keys, so any release's will do."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from masslab.calc.evaluation.budget import Style
from masslab.calc.evaluation.common_keys import read_style
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import exact, fixed, mass_text, places_for, places_of, plain, round_uncertainty
from masslab.calc.forms.words import InputError, Words, symbols, tr
from masslab.calc.jobs.documents.figures import column_places, volume_column_places
from masslab.calc.jobs.documents.results import stated_columns
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.procedures.comparator.names import ECCENTRICITY, PARTIAL, REPEATABILITY
from masslab.calc.procedures.comparator.read import read as read_comparator
from masslab.calc.rules.judging import Judging, Verdict, verdict_words
from masslab.calc.rules.rulebook import COLUMNS, class_words

Figures = Mapping[str, Any]
"""A result as `Evaluation.to_json` gives it, or one weight or test load of it."""

LOAD_ITEMS = (
    ("repeatability_mg", "U_R_mg", REPEATABILITY),
    ("eccentricity_mg", "U_E_mg", ECCENTRICITY),
    ("partial_error_mg", "U_S_mg", PARTIAL),
)


@dataclass(frozen=True)
class Stated:
    label: Words
    text: Words  # empty where there is none
    unit: str = ""
    value: float | None = None  # unrounded, of a figure whose last place is set by another
    places: int = 0
    printed: bool = True  # on the certificate, rather than only in the job's summary table and exports


@dataclass(frozen=True)
class Item:
    """A weight or a test load."""

    name: Words
    stated: Mapping[str, Stated]  # by result key


@dataclass(frozen=True)
class Statement:
    items: Sequence[Item]
    overall: Mapping[str, Stated] = field(default_factory=dict)


def statement_of(result: Figures, ws: Worksheet) -> Statement:
    """`ws` is the job or calibration, which says how figures are rounded."""
    style = read_style(ws)
    if "loads" in result:
        read_places = [load.repeatability.places for load in read_comparator(ws, Remarks()).loads]
        loads = enumerate(zip(result["loads"], read_places, strict=True), 1)
        return Statement([_load(place, load, places, style) for place, (load, places) in loads])
    judging = read_judging(ws, Remarks())
    overall = {
        "verdict": Stated(tr("Verdict"), verdict_words(result["verdict"])),
        "valid_until": Stated(tr("Valid until"), result["valid_until"] or ""),
    }
    weights, basis = result["results"], result["basis"]
    places = [_correction_places(weight, judging, _rounded_U(weight["U_mg"], style)[1]) for weight in weights]
    volume_places: Sequence[int] = [_volume_places(weight, judging) for weight in weights]
    if "documents" in result:  # since then a column has even decimals, and the rules name the columns
        if ws.text("decimals") != "own":
            places = [_column_places(weights, places, judging)] * len(weights)
        volume_places = volume_column_places(volume_places)
        columns = [_columns(ws, judging, weight["downgraded_to"]) for weight in weights]
    else:
        columns = [_first_columns(basis, judging)] * len(weights)
    stated = zip(weights, places, volume_places, columns, strict=True)
    return Statement([_weight(*each, basis, style) for each in stated], overall)


def _columns(ws: Worksheet, judging: Judging, downgraded_to: str | None) -> Collection[str]:
    limits = judging.rules.classes.get(downgraded_to or "", judging.weight_class) if judging.rules else None
    return stated_columns(ws, limits) if limits else COLUMNS


def _first_columns(basis: str, judging: Judging) -> Collection[str]:
    """Of release 1.0.0. A class weight's verification certificate had no correction and no U (JJG 99-1990, 6.2)."""
    if basis == "vacuum":
        return ("correction", "conventional", "U", "volume")
    if judging.weight_class is None or judging.weight_class.is_grade:
        return ("correction", "U", "volume", "mpe")
    return ("correction", "U", "mpe") if judging.guard_band else ("mpe",)


def _column_places(weights: Sequence[Figures], places: Sequence[int], judging: Judging) -> int:
    measured = (each for each in zip(weights, places, strict=True) if each[0]["correction_mg"] is not None)
    return column_places([(own, exact(w["correction_mg"]), _limits(w, judging)) for w, own in measured])


def _limits(weight: Figures, judging: Judging) -> Verdict:
    with suppress(InputError):
        return judging.judge([exact(weight["nominal_mg"])], weight["correction_mg"], weight["U_mg"])
    return Verdict()


def _rounded_U(U_mg: float | None, style: Style) -> tuple[str, int | None]:
    """And the place at which its result ends."""
    if not U_mg:
        return "" if U_mg is None else "0", None
    rounded, places = round_uncertainty(U_mg, style.digits, upward=style.upward)
    return fixed(rounded, places), places


def _number(
    label: Words, value: float | None, places: int, unit: str, *, signed: bool = False, printed: bool = True
) -> Stated:
    return Stated(label, fixed(value, places, signed=signed), unit, value, places, printed)


def _correction_places(weight: Figures, judging: Judging, U_places: int | None) -> int:
    nominals_mg, correction_mg = [exact(weight["nominal_mg"])], weight["correction_mg"]
    places = judging.places(nominals_mg) if U_places is None else U_places
    if places is None:
        places = places_for(weight["mpe_mg"] or Fraction(1), 3)
    return _limits(weight, judging).telling_places(None if correction_mg is None else exact(correction_mg), places)


def _volume_places(weight: Figures, judging: Judging) -> int:
    accuracies = judging.weight_class.volume_accuracy_cm3 if judging.weight_class else {}
    if accuracy_cm3 := accuracies.get(exact(weight["nominal_mg"])):
        return places_of(plain(accuracy_cm3)) + 1
    return places_for(weight["volume_cm3"] or 1.0, 4)


def _weight(
    weight: Figures, places: int, volume_places: int, columns: Collection[str], basis: str, style: Style
) -> Item:
    """U and the tolerance are without the zeros that even out their columns, which are no digits of theirs."""
    vacuum, k, has_U = basis == "vacuum", weight["k"], "U" in columns
    U_text, _ = _rounded_U(weight["U_mg"], style)

    def correction(label: Words, key: str) -> dict[str, Stated]:
        printed = key.partition("_")[0] in columns
        return {key: _number(label, weight[key], places, "mg", signed=True, printed=printed)}

    lowered = weight["downgraded_to"]
    verdict = tr("Downgraded to {name}", name=class_words(lowered)) if lowered else verdict_words(weight["verdict"])
    stated = {
        **correction(tr("Vacuum correction") if vacuum else tr("Correction"), "correction_mg"),
        **(correction(tr("Conventional correction"), "conventional_correction_mg") if vacuum else {}),
        "U_mg": Stated("U", U_text, "mg", printed=has_U),
        "k": Stated("k", "2" if k == 2 else fixed(k, 2), printed=has_U),
        "volume_cm3": _number(tr("Volume"), weight["volume_cm3"], volume_places, "cm3", printed="volume" in columns),
        "mpe_mg": Stated(tr("Tolerance"), plain(weight["mpe_mg"]), "mg", printed="mpe" in columns),
        "verdict": Stated(tr("Verdict"), verdict),
    }
    return Item(weight_name(weight), stated)


def weight_name(weight: Figures) -> str:
    nominal, mark = mass_text(weight["nominal_mg"]), str(weight["id"] or "")
    if not mark or mark.startswith(nominal):
        return mark or nominal
    return f"{nominal} ({mark})"


def load_name(place: int, load: Figures) -> Words:
    return symbols(f"P_{place} = {{load}}", load=mass_text(load["load_mg"]))


def _load(place: int, load: Figures, read_places: int, style: Style) -> Item:
    """Without a U, a result ends at `read_places`."""
    stated = {}
    for key, U_key, label in LOAD_ITEMS:
        U_text, U_places = _rounded_U(load[U_key], style)
        finest_mg = [load["d_mg"], load[key] if label is REPEATABILITY else None]
        own_places = read_places if U_places is None else U_places
        places = max([0, own_places, *(places_for(each, 1) for each in finest_mg if each)])
        stated[key] = _number(label, load[key], places, "mg", signed=label is PARTIAL)
        stated[U_key] = Stated(symbols("U ({item})", item=label), U_text, "mg")
    return Item(load_name(place, load), stated)
