"""How the lab numbers what it issues."""

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Fields
from masslab.calc.forms.fields import Field, Number, Schema
from masslab.calc.forms.words import tr
from masslab.calc.registers.entry import plain_pairs

SCHEMA: Schema = {
    "certificate_prefix": Field(tr("Certificate prefix")),
    "first_serial": Number(tr("Lowest certificate serial"), low="1", high="999999", whole=True),
}


def check(ws: Worksheet, remarks: Remarks) -> None:
    """Nothing can contradict yet."""


def form(ws: Worksheet) -> list[Block]:
    return [Fields(plain_pairs(ws, SCHEMA, ["certificate_prefix"]), 1)]
