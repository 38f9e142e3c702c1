"""What a sheet receives, whether a reading was typed or sent by a balance."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Taken:
    value: str  # decimal text
    unit: str = ""  # a worksheet's spelling; empty for a bare typed number
    source: str = "keypad"  # or "balance" or "simulated"
    raw: str = ""  # the frame as it arrived
    stability: str = ""  # "judged" where the balance does not report it

    @property
    def text(self) -> str:
        return f"{self.value} {self.unit}".rstrip()
