"""What a procedure hands to a certificate."""

from collections.abc import Sequence
from dataclasses import dataclass

from masslab.calc.forms.document import Block
from masslab.calc.forms.words import Words, tr

KINDS = ("certificate", "notice", "calibration", "stamp")
"""Of a verification that passes, and of one that fails; of a calibration; and the lab's record of a stamp alone."""
TITLES = {
    "certificate": tr("Verification Certificate"),
    "notice": tr("Notice of Verification Results"),
    "calibration": tr("Calibration Certificate"),
    "stamp": tr("Record of Verification Stamps"),
}
NOT_RECORDED = tr("not recorded")


@dataclass(frozen=True)
class Standard:
    """A line of a certificate's table of standards."""

    name: Words
    accuracy: Words
    certificate: str
    due: str
    range: Words = ""
    issued_by: str = ""  # that certificate


@dataclass(frozen=True)
class Item:
    """What was verified or calibrated, as a cover names it."""

    name: Words
    model: Words
    serial: Words
    maker: Words
    equipment_number: str = ""  # the customer's


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What a procedure puts into a certificate. The lab, number, signatures and deviations are added to it."""

    kind: str  # one of KINDS
    item: Item
    rules: Words
    conclusion: Words = ""  # a calibration has none
    standards: Sequence[Standard]
    serving: str  # the class, or the kind of instrument, by which the lab's measurement standard is chosen
    place: str = ""
    conditions: Sequence[tuple[Words, Words]]  # of the room
    particulars: Sequence[tuple[Words, Words]] = ()  # such as the method
    results: Sequence[Block]
    received_on: str = ""
    measured_on: str
    valid_until: str = ""
    valid_longer: bool = False  # for some of the items
    others: Words = ""  # the items that came with these, and are in the record's other document
    other_marks: frozenset[str] = frozenset()

    @property
    def title(self) -> Words:
        return TITLES[self.kind]

    @property
    def calibration(self) -> bool:
        return self.kind == "calibration"
