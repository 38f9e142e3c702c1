"""The pieces of a job's plan. Each task is one sheet, whose ID is the job's and the task's key."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.fields import is_among
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.words import Words, tr
from masslab.calc.jobs.intake import Intake, Member, is_begun
from masslab.calc.parts.compute.outcome import WeighingResult


@dataclass(frozen=True)
class Measurement:
    """One thing to measure: a volume, a weight against its standard, or a comparison of a combination."""

    key: str
    procedure: str
    label: Words
    tests: Sequence[Member]
    standards: Sequence[Member] = ()  # side B of a comparison
    turns: int = 1
    two_people: bool = False
    in_turn: bool = False  # the weights go on the pan one after the other, against one standard

    @property
    def is_volume(self) -> bool:
        return self.procedure == "volume"

    @property
    def on_sheet(self) -> dict[str, Member]:
        """By the key that each has on the sheet."""
        sides = (("test", self.tests), ("standard", self.standards))
        return {f"{side}.{place}": member for side, members in sides for place, member in enumerate(members)}

    @property
    def together(self) -> Sequence[Member]:
        """What is on the pan at one time, and so wants its standards."""
        return self.tests[:1] if self.in_turn else self.tests

    @property
    def load_mg(self) -> Fraction:
        return sum((member.nominal_mg for member in self.together), Fraction(0))


def key_for(letter: str, *sides: Sequence[Member]) -> str:
    """The same weights keep the same key when the plan around them changes. After a repair they are not the same."""

    def stage(member: Member) -> str:
        repairs = sum(letter != "v" or repair.kind == "replaced" for repair in member.repairs)
        return f"{member.key}j{repairs}" if repairs else member.key

    keys = [sorted(map(stage, side)) for side in sides]
    if len(keys) == len(keys[0]) == 1:
        return letter + keys[0][0].removeprefix("test.")
    return f"{letter}{zlib.crc32(repr(keys).encode()):08x}"


@dataclass(frozen=True)
class Task:
    measurement: Measurement
    round: int  # more than 1 for a re-verification; only the last round counts
    turn: int  # 0 or 1
    sheet: Evaluation | None
    values: Mapping[str, str] | None  # what the job dictates to the sheet; None while volumes are awaited
    set_aside: Sequence[Evaluation] = ()  # this verifier's sheets of earlier rounds
    instead_of: "Task | None" = None  # one that was sent back, and can be corrected until this round is begun

    @cached_property
    def key(self) -> str:
        return _task_key(self.measurement, self.round, self.turn)

    @cached_property
    def changes(self) -> dict[str, str]:
        """Where the sheet no longer says what the job does."""
        if self.sheet is None or self.values is None:
            return {}
        ws, dictated = self.sheet.ws, dict(self.values)
        if self.measurement.standards:
            dictated = {key: "" for key in ws.values if key.startswith("standard.")} | dictated
        elif dictated.get("basis", ws.text("basis")) != ws.text("basis"):  # a typed correction stays what it was
            own = (f"standard.{i}.basis" for i in range(ws.count("standard")))
            dictated |= {key: ws.text("basis") for key in own if key not in ws}
        return {key: value for key, value in dictated.items() if pattern_of(key) in ws.schema and ws.text(key) != value}

    @cached_property
    def done(self) -> bool:
        return self.sheet is not None and self.values is not None and self.sheet.complete and not self.changes

    @property
    def begun(self) -> bool:
        """A script may have asked for its sheet, and entered nothing."""
        return self.sheet is not None and is_begun(self.sheet)

    @property
    def sent_back(self) -> bool:
        return self.done and self.weighed is not None and self.weighed.sent_back

    @property
    def weighed(self) -> WeighingResult | None:
        """Its sheet's result so far."""
        result = self.sheet.result if self.sheet else None
        return result if isinstance(result, WeighingResult) else None

    @property
    def of_other_weights(self) -> bool:
        """A nominal value has changed in the job since its sheet was begun."""
        if self.sheet is None:
            return False
        ws, members = self.sheet.ws, self.measurement.on_sheet
        return any(ws.number(f"{key}.nominal") != member.weight.nominal_mg for key, member in members.items())

    @property
    def people(self) -> set[str]:
        """Whoever took its readings."""
        return set(self.sheet.ws.readers if self.sheet else ())

    def was_weighed_by(self, name: str) -> bool:
        return is_among(name, self.people)

    @property
    def label(self) -> Words:
        label = self.measurement.label
        if self.measurement.turns > 1:
            label = tr("{task}, second", task=label) if self.turn else tr("{task}, first", task=label)
        return tr("{task}, repeated", task=label) if self.round > 1 else label


def _task_key(measurement: Measurement, round_number: int, turn: int) -> str:
    return f"{measurement.key}-{round_number}{'ab'[turn]}"


def tasks_of(
    intake: Intake,
    measurement: Measurement,
    values: Mapping[str, str] | None,
    must_repeat: Callable[[Sequence[Task]], bool],
) -> list[Task]:
    """The round that counts: the last one begun, or a new one if that must be repeated or had other weights."""
    sheets, number = intake.sheets, intake.rounds.get(measurement.key, 1)

    def task_of(number: int, turn: int, instead_of: Task | None) -> Task:
        earlier = [sheets[key] for n in range(1, number) if (key := _task_key(measurement, n, turn)) in sheets]
        sheet = sheets.get(_task_key(measurement, number, turn))
        return Task(measurement, number, turn, sheet, values, earlier, instead_of)

    def is_void(tasks: Sequence[Task]) -> bool:
        if any(task.of_other_weights or task.sent_back for task in tasks):
            return True
        return all(task.done for task in tasks) and must_repeat(tasks)

    tasks = [task_of(number, turn, None) for turn in range(measurement.turns)]
    while is_void(tasks):
        number += 1
        tasks = [task_of(number, task.turn, task if task.sent_back else None) for task in tasks]
    return tasks


def partners_of(tasks: Sequence[Task]) -> dict[str, Task]:
    """By task, the other person's sheet of the same measurement."""
    by_turn = {(task.measurement.key, task.turn): task for task in tasks if task.measurement.two_people}
    return {task.key: by_turn[key, 1 - turn] for (key, turn), task in by_turn.items()}
