"""A register entry is a record too, so it has the same sheet, history and backups."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.common_keys import COMMON
from masslab.calc.evaluation.procedure import AnyProcedure, Procedure
from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Fields, Need
from masslab.calc.forms.fields import Schema
from masslab.calc.forms.words import Phrase, Words, joined

ENTRY: Schema = {key: COMMON[key] for key in ("procedure", "note", "simulated", "retired")}


@dataclass(frozen=True)
class Offer:
    """A register's answer for a box on a sheet: the values that choosing it fills in."""

    label: Words
    values: Mapping[str, str]
    warning: Words = ""
    suggested: bool = False  # Enter takes the first such offer that has no warning


def name_of(ws: Worksheet) -> str:
    return ws.text("name")


def label_of(entry: Worksheet) -> Words:
    """Its name, and for a set of weights also its class and range."""
    return joined((part for part in (entry.text("name"), entry.shown("class"), entry.shown("range")) if part), " ")


def unchecked_register(
    name: str, help_text: Phrase, schema: Schema, form: Callable[[Worksheet, Result], Sequence[Block]]
) -> AnyProcedure:
    """A register in which no value can contradict another, so that there is nothing to compute."""
    return Procedure(
        name=name,
        help=help_text,
        schema=schema,
        read=lambda ws, remarks: None,
        compute=lambda inputs, remarks: Result(remarks=remarks),
        form=form,
        subject=name_of,
    )


def plain_register(name: str, help_text: Phrase, schema: Schema, asked: Sequence[str]) -> AnyProcedure:
    """A register whose entries are a list of fields, of which only `name` is required."""

    def form(ws: Worksheet, _: Result) -> list[Block]:
        needs = {
            key: Need.REQUIRED if key == "name" else Need.ASKED if key in asked else Need.OPTIONAL for key in schema
        }
        return [Fields([ws.pair(key, need) for key, need in (needs | {"note": Need.OPTIONAL}).items()], 1)]

    return unchecked_register(name, help_text, {**ENTRY, **schema}, form)
