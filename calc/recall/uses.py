"""The documents that rest on a piece of equipment, as a list to read and to export."""

from collections.abc import Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.report import KIND_WORDS
from masslab.calc.forms.document import Block, Paragraph, Table
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.recall.reliances import Reliance

Sheet = tuple[Words, Sequence[Words], Sequence[Sequence[Words | float | None]]]
"""For export: a title, a head and rows."""


@dataclass(frozen=True, kw_only=True)
class Use:
    number: str
    id: str
    record: str
    kind: str
    state: str
    issued_on: str
    measured_on: str
    valid_until: str
    customer: str
    address: str
    serial: str
    simulated: bool
    reliances: Sequence[Reliance] = ()  # those that were asked about
    through: str = ""  # the lab's own certificate of the standard that was used, where that is what rests on it

    @property
    def state_words(self) -> Words:
        words = STATUSES.get(self.state, tr("standing"))
        return joined([words, tr("sim.")], " ") if self.simulated else words

    @property
    def how(self) -> Words:
        if self.through:
            return tr("through {number}", number=self.through)
        return ", ".join(dict.fromkeys(each.mark for each in self.reliances if each.mark))

    def figures(self) -> dict[str, object]:
        keys = (
            "number",
            "id",
            "record",
            "kind",
            "state",
            "issued_on",
            "measured_on",
            "customer",
            "serial",
            "simulated",
        )
        own = {"valid_until": self.valid_until or None, "through": self.through or None}
        marks = list(dict.fromkeys(each.mark for each in self.reliances if each.mark and not self.through))
        return {key: getattr(self, key) for key in keys} | own | {"weights": marks}


@dataclass(frozen=True)
class Recall:
    name: str
    uses: Sequence[Use]  # the newest first
    unreadable: Sequence[str] = ()  # the numbers of which nothing can be told

    @property
    def summary(self) -> Words:
        return tr(
            "Documents that rest on {name}: {count}, of which {standing} stand. Customers: {customers}.",
            name=self.name,
            count=len(self.uses),
            standing=sum(use.state == "standing" for use in self.uses),
            customers=len({use.customer for use in self.uses}),
        )

    @property
    def warning(self) -> Words:
        numbers = ", ".join(self.unreadable)
        return tr("These cannot be read, and may rest on it too: {numbers}", numbers=numbers) if numbers else ""

    def blocks(self) -> list[Block]:
        rows = [[use.issued_on, use.number, use.customer, use.serial, use.state_words] for use in self.uses]
        head = [tr("Date"), tr("Certificate"), tr("Customer"), tr("Serial number"), tr("Status")]
        return [
            Paragraph(self.summary, True),
            *[Paragraph(self.warning)] * bool(self.warning),
            Table(head, rows, "lllll"),
        ]

    def sheets(self) -> list[Sheet]:
        head = [
            tr("Certificate"),
            tr("Document"),
            tr("Status"),
            tr("Date of issue"),
            tr("Measured on"),
            tr("Valid until"),
        ]
        head += [tr("Customer"), tr("Address"), tr("Serial number"), tr("Standard")]
        rows: list[list[Words | float | None]] = [
            [
                *(use.number, KIND_WORDS.get(use.kind, use.kind), use.state_words, use.issued_on, use.measured_on),
                *(use.valid_until, use.customer, use.address, use.serial, use.how),
            ]
            for use in self.uses
        ]
        rows += [[number, "", tr("DAMAGED"), *[""] * 7] for number in self.unreadable]
        return [(tr("Recall"), head, rows)]
