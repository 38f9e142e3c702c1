"""What issuing adds to a record."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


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


def weights_on(result: Mapping[str, Any], kind: str) -> list[Mapping[str, Any]]:
    """Of a stored result. One that names no documents had all its weights on one."""
    return [weight for weight in result.get("results", ()) if not kind or weight.get("document", kind) == kind]
