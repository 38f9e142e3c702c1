"""From a worksheet or a stored record to its evaluation."""

from collections.abc import Mapping
from typing import Any

from masslab.calc.evaluation.catalogue import CATALOGUE, procedure_named
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import fold
from masslab.calc.forms.keys import flatten
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, tr
from masslab.calc.rules.rulebook import Rules


def evaluate_tables(tables: Mapping[str, Any], rulebooks: Mapping[str, Rules]) -> Evaluation:
    """Refuses unknown keys and bad values, but not a worksheet that is still incomplete."""
    given = next((value for key, value in tables.items() if fold(str(key)) == "procedure"), None)
    if not isinstance(given, str):
        raise InputError(tr("missing: {what}", what=tr("Method")), "procedure")
    procedure = procedure_named(next((name for name in CATALOGUE if fold(name) == fold(given)), given))
    values = flatten(tables, procedure.schema)
    del values["procedure"]
    return Evaluation(procedure, Worksheet(procedure.name, procedure.schema, values, rulebooks))


def evaluate_record(
    record: Record, rulebooks: Mapping[str, Rules], sheets: Mapping[str, Evaluation] | None = None
) -> Evaluation:
    procedure = procedure_named(record.procedure)
    return Evaluation(
        procedure, Worksheet(procedure.name, procedure.schema, record.values, rulebooks, record), sheets or {}
    )
