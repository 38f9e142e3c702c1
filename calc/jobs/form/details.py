"""The boxes of an intake that the usual job passes by. Each has a default, or prints as not recorded."""

from collections.abc import Iterable

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Need
from masslab.calc.forms.words import Words, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.keys import DETAILS, FAILURES, INSPECTION, PROOFS
from masslab.calc.parts.read.premises import DISTURBANCES
from masslab.calc.rules.rulebook import GRAM_MG


def _optional(ws: Worksheet, keys: Iterable[str], assumed: Words = "") -> list[tuple[Words, Cell]]:
    return [labelled(ws.slot(key, Need.OPTIONAL, assumed=assumed)) for key in keys]


def _outcome_pairs(ws: Worksheet, intake: Intake) -> list[tuple[Words, Cell]]:
    limits = intake.judging.weight_class
    if intake.judging.is_calibration:
        return _optional(ws, ["received"])
    pairs = _optional(ws, ["failures"], FAILURES["apart" if intake.is_batch else "whole"])
    pairs += _optional(ws, ["disposal"]) + _optional(ws, ["proof"], PROOFS["certificate"])
    if limits and limits.plain_columns:
        pairs += _optional(ws, ["corrections"], tr("yes"))
    return pairs + _optional(ws, ["valid_months", *(["temporary_by"] if intake.used_as_standards else [])])


def _of_the_set(intake: Intake) -> list[str]:
    lightest_mg = min(intake.nominals_mg, default=GRAM_MG)
    keys = ["model", "equipment_number", "alloy", "coating", "made", "maker_density", "density_source", "expansion"]
    keys += ["milligram_alloy", "milligram_density"] if lightest_mg < GRAM_MG else []
    return [*keys, *(["wires"] if lightest_mg < 1 else []), "customer_address", "previous_certificate"]


def details_form(ws: Worksheet, intake: Intake) -> list[Block]:
    details = [
        pair
        for item, (_, group) in DETAILS.items()
        for pair in _optional(ws, [f"inspection.{item}"], tr("as: {item}", item=INSPECTION[group].label))
    ]
    room = _optional(ws, ["place", "room.instruments", "free_of.all"])
    room += _optional(ws, (f"free_of.{name}" for name in DISTURBANCES), ws.shown("free_of.all"))
    room.append(labelled(ws.slot("small_weights.set", Need.OPTIONAL, register="standard-set")))
    filing = ["measurement_standard", "decimals", "record_number", "archive_number", "prepared_by", "approver", "note"]
    return [
        Heading(tr("Documents (optional)")),
        Fields([*_outcome_pairs(ws, intake), *_optional(ws, filing)]),
        Heading(tr("More about the weights (optional)")),
        Fields([*_optional(ws, _of_the_set(intake)), *details]),
        Heading(tr("More about the room (optional)")),
        Fields(room),
    ]
