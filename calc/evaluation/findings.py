"""What a procedure hands to a certificate."""

from collections.abc import Sequence
from dataclasses import dataclass

from masslab.calc.forms.document import Block
from masslab.calc.forms.words import Words

KINDS = ("certificate", "notice", "calibration", "stamp")
"""Of a verification that passes, and of one that fails; of a calibration; and the lab's record of a stamp alone."""


@dataclass(frozen=True)
class Standard:
    """A line of a certificate's table of standards."""

    name: Words
    accuracy: Words
    certificate: str
    due: str


@dataclass(frozen=True)
class Findings:
    """What a procedure puts into a certificate. The lab, number, signatures and deviations are added to it."""

    title: Words
    item: Sequence[tuple[Words, Words]]  # on the cover
    rules: Words
    standards: Sequence[Standard]
    conditions: Sequence[tuple[Words, Words]]
    results: Sequence[Block]
    measured_on: str
    valid_until: str = ""
    valid_longer: bool = False  # for some of the items
    kind: str = "certificate"  # one of KINDS

    @property
    def calibration(self) -> bool:
        return self.kind == "calibration"
