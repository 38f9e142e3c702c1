"""What issuing adds to a record."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Imprint:
    """A draft has no number."""

    lab: Mapping[str, str]
    number: str = ""
    issued_on: str = ""
    replaces: str = ""
    reason: str = ""
    kind: str = ""  # which of the record's documents it is; empty for its first
    companion: str = ""  # the number of the other one that was issued with it
