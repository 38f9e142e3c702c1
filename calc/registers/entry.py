"""A register entry is a record too, so it has the same sheet, history and backups."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.common_keys import COMMON
from masslab.calc.evaluation.procedure import AnyProcedure, Procedure
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Fields, Need, Slot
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


def question(ws: Worksheet, key: str, need: Need, prompt: Words, *, default: str = "") -> tuple[Words, Slot]:
    """A box under its field's label, with a prompt that says more."""
    return labelled(ws.slot(key, need, prompt=prompt, default=default))


def register(
    name: str,
    help_text: Phrase,
    schema: Schema,
    form: Callable[[Worksheet, Result], Sequence[Block]],
    *,
    check: Callable[[Worksheet, Remarks], None] = lambda ws, remarks: None,
    follow: Callable[[Worksheet, str], Mapping[str, str]] | None = None,
) -> AnyProcedure:
    """An entry has nothing to compute: `check` finds all that can be wrong with it."""
    return Procedure(
        name=name,
        help=help_text,
        schema=schema,
        read=check,
        compute=lambda inputs, remarks: Result(remarks=remarks),
        form=form,
        subject=name_of,
        follow=follow,
    )


def plain_pairs(ws: Worksheet, keys: Iterable[str], asked: Sequence[str] = ()) -> list[tuple[Words, Slot]]:
    """Only `name` is required."""
    needs = dict.fromkeys(asked, Need.ASKED) | {"name": Need.REQUIRED}
    return [ws.pair(key, needs.get(key, Need.OPTIONAL)) for key in keys]


def plain_register(name: str, help_text: Phrase, schema: Schema, asked: Sequence[str]) -> AnyProcedure:
    """A register whose entries are a list of fields."""

    def form(ws: Worksheet, _: Result) -> list[Block]:
        return [Fields(plain_pairs(ws, [*schema, "note"], asked), 1)]

    return register(name, help_text, {**ENTRY, **schema}, form)
