"""The pieces of a job's plan. Each task is one sheet, whose ID is the job's and the task's key."""

import re
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import fold
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.words import Words, tr


@dataclass(frozen=True)
class Measurement:
    """One thing to measure: a volume, a weight against its standard, or a comparison of a combination."""

    key: str
    procedure: str
    label: Words
    tests: tuple[str, ...]
    standards: tuple[str, ...] = ()  # side B of a comparison
    turns: int = 1
    two_people: bool = False

    @property
    def is_volume(self) -> bool:
        return self.procedure == "volume"


def key_for(letter: str, *sides: Sequence[str]) -> str:
    """The same weights keep the same key when the plan around them changes."""
    if len(sides) == len(sides[0]) == 1:
        return letter + sides[0][0].removeprefix("test.")
    return f"{letter}{zlib.crc32(repr([sorted(side) for side in sides]).encode()):08x}"


@dataclass(frozen=True)
class Task:
    measurement: Measurement
    round: int  # more than 1 for a re-verification; only the last round counts
    turn: int  # 0 or 1
    sheet: Evaluation | None
    values: Mapping[str, str] | None  # what the job dictates to the sheet; None while volumes are awaited

    @property
    def key(self) -> str:
        return f"{self.measurement.key}-{self.round}{'ab'[self.turn]}"

    @property
    def changes(self) -> dict[str, str]:
        """Where the sheet no longer says what the job does."""
        if self.sheet is None or self.values is None:
            return {}
        ws = self.sheet.ws
        dictated = {key: "" for key in ws.values if key.startswith("standard.") and self.measurement.standards}
        dictated |= self.values
        if dictated.get("basis", ws.text("basis")) != ws.text("basis"):  # a typed correction stays what it was
            own = (f"standard.{i}" for i in range(0 if self.measurement.standards else ws.count("standard")))
            dictated |= {f"{key}.basis": ws.text("basis") for key in own if f"{key}.basis" not in ws}
        return {key: value for key, value in dictated.items() if pattern_of(key) in ws.schema and ws.text(key) != value}

    @property
    def done(self) -> bool:
        return self.sheet is not None and self.values is not None and self.sheet.complete and not self.changes

    @property
    def people(self) -> set[str]:
        """Whoever took its readings."""
        return set(self.sheet.ws.readers if self.sheet else ())

    def was_weighed_by(self, name: str) -> bool:
        return self.sheet is not None and _took_part(self.sheet, name)

    @property
    def label(self) -> Words:
        label = self.measurement.label
        if self.measurement.turns > 1:
            label = (tr("{task}, first", task=label), tr("{task}, second", task=label))[self.turn]
        return tr("{task}, repeated", task=label) if self.round > 1 else label


def tasks_of(
    ws: Worksheet,
    measurement: Measurement,
    values: Mapping[str, str] | None,
    must_repeat: Callable[[Sequence[Task]], bool] = lambda _: False,
) -> list[Task]:
    """The round that counts: the last one begun, or a new one if that must be repeated or had other weights."""
    begun = (re.fullmatch(rf"{measurement.key}-(\d+)[ab]", key) for key in ws.sheets if key.startswith(measurement.key))
    last = max((int(match[1]) for match in begun if match), default=1)

    def round_of(number: int) -> list[Task]:
        keys = [f"{measurement.key}-{number}{letter}" for letter in "ab"[: measurement.turns]]
        return [Task(measurement, number, turn, ws.sheets.get(key), values) for turn, key in enumerate(keys)]

    def of_other_weights(task: Task) -> bool:
        sides = (("test", measurement.tests), ("standard", measurement.standards))
        pairs = ((f"{side}.{i}.nominal", f"{key}.nominal") for side, keys in sides for i, key in enumerate(keys))
        return task.sheet is not None and any(task.sheet.ws.number(own) != ws.number(key) for own, key in pairs)

    tasks = round_of(last)
    if any(map(of_other_weights, tasks)):
        return round_of(last + 1)
    return round_of(last + 1) if all(task.done for task in tasks) and must_repeat(tasks) else tasks


def partner_of(task: Task, tasks: Sequence[Task]) -> Task | None:
    """The other person's sheet of the same measurement."""
    if not task.measurement.two_people:
        return None
    return next(other for other in tasks if other.measurement.key == task.measurement.key and other.turn != task.turn)


def may_weigh(task: Task, tasks: Sequence[Task], operator: str) -> bool:
    """JJG 99-1990, 25 and 27: the two sheets of a measurement are by different people."""
    partner = partner_of(task, tasks)
    return partner is None or not partner.was_weighed_by(operator)


def _took_part(sheet: Evaluation, name: str) -> bool:
    return fold(name) in map(fold, sheet.ws.readers)


def hidden_sheets(ws: Worksheet, tasks: Sequence[Task], operator: str) -> set[str]:
    """One verifier's sheet is theirs alone until the other's is done, also if a repeat has set it aside."""
    unfinished = {task.measurement.key for task in tasks if task.measurement.two_people and not task.done}
    hidden = set()
    for key, sheet in ws.sheets.items():
        partner = ws.sheets.get(key[:-1] + ("b" if key.endswith("a") else "a"))
        if (
            key.rpartition("-")[0] in unfinished
            and not (partner and partner.complete)
            and not _took_part(sheet, operator)
        ):
            hidden.add(key)
    return hidden
