"""What the registers offer for a box on a sheet."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Slot
from masslab.calc.forms.fields import Field, fold
from masslab.calc.forms.keys import pattern_of, positions_in
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read.balance import PROPERTIES
from masslab.calc.parts.read.beam import INDICATION
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.members import members_of
from masslab.calc.registers.balance_offers import balance_offers, suits
from masslab.calc.registers.contacts import customer_offer
from masslab.calc.registers.entry import Offer, label_of
from masslab.calc.registers.room.offers import instrument_offers
from masslab.calc.registers.standard_offers import Wanted, standard_offers
from masslab.calc.rules.judging import Judging
from masslab.io.station.workplace import Workplace

SIMULATOR_REF = "simulator"
"""The `balance.ref` of the built-in simulated balance."""

_SIMULATOR = {f"balance.{key}": "" for key in PROPERTIES} | dict.fromkeys(INDICATION, "")
_SIMULATOR |= {"balance.ref": SIMULATOR_REF, "balance.name": "MT-SICS simulator", "balance.d": "0.001 mg", "unit": "g"}
_SIMULATOR |= {"balance.repeatability": "0.001 mg", "balance.eccentricity_difference": "0 mg"}


def offers_for(station: Workplace, evaluation: Evaluation, slot: Slot) -> list[Offer]:
    """Best first, and holding only keys that this record has."""
    ws = evaluation.ws
    offers = _offers(station, ws, slot) if slot.register else []
    if ws.procedure == "comparator":
        from masslab.calc.registers.comparator import comparator_offers  # it brings that whole procedure

        offers = comparator_offers(station.register, evaluation, slot, offers)
    return [
        replace(offer, values={k: v for k, v in offer.values.items() if pattern_of(k) in ws.schema}) for offer in offers
    ]


def offer_named(offers: Sequence[Offer], slot: Slot, typed: str, say: Callable[[Words], str] = str) -> Offer | None:
    """The one offer with that label; or in a text box, the one that would put that name there."""

    def names(offer: Offer) -> tuple[str, str]:
        own = offer.values.get(slot.key, "") if type(slot.kind) is Field else ""
        return fold(say(offer.label)), fold(own)

    alike = [offer for offer in offers if fold(typed) in names(offer)]
    return alike[0] if len(alike) == 1 else None


def _limit_mg(ws: Worksheet, load_mg: Fraction | None) -> Fraction | None:
    judging = read_judging(ws, Remarks())
    tests = list(members_of(ws, "test").values())
    return judging.limit_mg(tests if sum(tests) == load_mg else [load_mg])


def _offers(station: Workplace, ws: Worksheet, slot: Slot) -> list[Offer]:
    today = ws.text("date") or station.today()
    if slot.register == "balance":
        offers = balance_offers(station.register("balance"), slot.load_mg, _limit_mg(ws, slot.load_mg), today)
        if ws.procedure != "check-standard":
            offers.append(Offer(tr("Simulated balance, for training"), _SIMULATOR))
        return [offer for offer in offers if not offer.values["unit"] or suits(ws.procedure, electronic=True)]
    if slot.register == "standard":
        return _standards(station, ws, slot, today)
    entries = station.register(slot.register)
    if slot.register == "room-instrument":
        return instrument_offers(entries, slot.key, today, station.lab())
    if slot.register == "customer":
        return [customer_offer(entry) for entry in entries]
    return [
        Offer(
            label_of(entry),
            {slot.key: entry.text("name")} | (_of_small_weights(entry) if slot.key == "small_weights.set" else {}),
            tr("expired") if "due" in entry and entry.text("due") < today else "",
        )
        for entry in entries
    ]


def _of_small_weights(entry: Worksheet) -> dict[str, str]:
    values = {name: entry.text(name) for name in ("class", "certificate", "due")}
    return {
        f"small_weights.{name}": text for name, text in (values | {"certified_by": entry.text("calibrated_by")}).items()
    }


def _wanted(ws: Worksheet, load_mg: Fraction, position: int, today: str) -> Wanted:
    """A combination rests on its standards alone, and so takes the best. A borrowed weight may be of any class."""
    judging = read_judging(ws, Remarks())
    if ws.procedure in ("volume", "check-standard") or (
        ws.procedure == "job" and ws.text("scheme") in ("combination", "designs") and position
    ):
        return Wanted(load_mg, _limit_mg(ws, load_mg) if ws.procedure == "volume" else None, Judging(), today)
    return Wanted(load_mg, None if ws.procedure in ("job", "combination") else _limit_mg(ws, load_mg), judging, today)


def _standards(station: Workplace, ws: Worksheet, slot: Slot, today: str) -> list[Offer]:
    if not slot.load_mg:
        return []
    position = positions_in(slot.key)[0]
    others = [f"standard.{i}" for i in range(ws.count("standard")) if i != position]
    offers = standard_offers(
        station.register("standard-set"),
        _wanted(ws, slot.load_mg, position, today),
        position=position,
        used={(ws.text(f"{key}.set"), ws.text(f"{key}.id")) for key in others},
        singles_only=ws.procedure in ("continuous-substitution", "job", "combination", "check-standard")
        or position < len(others),
    )
    cleared = {key: "" for key in ws.values if key.startswith(f"standard.{position}.")}
    return [replace(offer, values={**cleared, **offer.values}) for offer in offers]
