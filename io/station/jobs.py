"""A job as the present operator finds it: which sheet is due, who may open it, and how a new one is filled in."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.catalogue import procedure_named
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import hours_between
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.record import Entry, Record
from masslab.calc.forms.words import InputError, tr
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.equipment.forecast import Forecast, forecast
from masslab.calc.jobs.equipment.picking import Pick, Picker
from masslab.calc.jobs.equipment.registered import BALANCE_KEYS
from masslab.calc.jobs.equipment.rehearsal import expected_room
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.plan.turns import Turns
from masslab.calc.jobs.results.soak import rested_at
from masslab.calc.parts.read.air import last_room_keys
from masslab.calc.parts.read.instruments import ROLES
from masslab.calc.registers.lab import SETTINGS
from masslab.io.station.catching_up import registers_of
from masslab.io.station.certificates.frozen import stands_as_issued
from masslab.io.station.draft import Draft
from masslab.io.station.offers import offers_for
from masslab.io.station.workplace import Workplace

ROOM_FRESH_H = Fraction(1, 2)
"""Room conditions measured longer ago than this are asked for again."""
STAY_CLOSED = tr("The other verifier's sheets stay closed until yours are done.")


class SecondPersonError(InputError):
    """The operator weighed the other sheet of this measurement."""


class Job:
    def __init__(self, station: Workplace, evaluation: Evaluation) -> None:
        assert evaluation.ws.record is not None
        self.station, self.evaluation, self.id = station, evaluation, evaluation.ws.record.id
        self.result = job_result(evaluation)
        self.turns = Turns(self.result.tasks, evaluation.sheets, station.operator)
        self._picks: dict[object, Pick] = {}

    @property
    def taken_in(self) -> bool:
        return not (self.evaluation.missing or self.result.problems)

    def due(self, among: Sequence[Task] | None = None) -> list[Task]:
        """A job that stands as it was issued asks for nothing, though a sheet of it can still be chosen."""
        due = self.turns.due(among) if self.taken_in and not self.result.stops else []
        return [] if due and among is None and self.stands_as_issued else due

    @cached_property
    def stands_as_issued(self) -> bool:
        return stands_as_issued(self.station, self.evaluation)

    def rests_until(self, task: Task) -> str:
        """Empty once its weights have rested for as long as the rules ask."""
        return rested_at(self.result.intake, task, self.station.now())

    def refuse_if_hidden(self, task_key: str = "") -> None:
        """For showing that sheet, or else anything that would show all of them."""
        if task_key in self.turns.hidden or (self.turns.hidden and not task_key):
            raise InputError(STAY_CLOSED)

    def task_for(self, sheet_id: str) -> Task:
        for task in (*self.result.tasks, *(task.instead_of for task in self.result.tasks if task.instead_of)):
            if f"{self.id}.{task.key}" == sheet_id:
                return task
        raise InputError(tr("this sheet does not count in its job just now: ask the job for the next one"), "id")

    def check_turn(self, task: Task) -> None:
        """A finished sheet may be corrected by either verifier, once neither is waiting for the other."""
        if self.result.stops and not task.begun:
            raise InputError(self.result.withheld)
        if not task.done and not self.turns.may_weigh(task):
            raise SecondPersonError(
                tr(
                    "{name} did the other sheet of “{task}”. A second person must do this one.",
                    name=self.station.operator,
                    task=task.measurement.label,
                )
            )
        self.refuse_if_hidden(task.key)

    def open(self, task: Task) -> Draft:
        """The task's sheet, with nothing left to enter but its readings wherever that can be done."""
        self.check_turn(task)
        sheet_id = f"{self.id}.{task.key}"
        if self.station.store.exists(sheet_id):
            record = self.station.store.load(sheet_id)
        else:
            record = self.blank_sheet(task).with_entries(self.fresh_room())
        return Draft(self.station, record, set(task.values or ()))

    def repeat_of(self, task: Task) -> Task:
        """The first sheet of a new round, which counts instead of the last. Either verifier may begin it."""
        measurement = replace(task.measurement, two_people=False)
        return replace(task, measurement=measurement, round=task.round + 1, turn=0, sheet=None, instead_of=None)

    def blank_sheet(self, task: Task) -> Record:
        """With no room values, and with no operator until someone enters something."""
        procedure = procedure_named(task.measurement.procedure)

        def own(found: Mapping[str, str]) -> dict[str, str]:
            return {key: value for key, value in found.items() if value and pattern_of(key) in procedure.schema}

        picked = self._picker.for_sheet(self._pick(task)) | self._instruments
        values = {**own(self._settings(task) | dict.fromkeys(self._instruments, "")), "operator": ""}
        record = self.station.blank(procedure.name, values, "job", f"{self.id}.{task.key}")
        return record.with_entries(self.station.entry(key, value, "register") for key, value in own(picked).items())

    def pick_again(self, task: Task) -> None:
        """For a sheet that a script asked for and left empty: the registers may have changed since."""
        if task.sheet is None or task.begun or task.sheet.ws.record is None:
            return
        record, new = task.sheet.ws.record, self.blank_sheet(task)
        values = {key: "" for key, entry in record.latest.items() if entry.source == "register"}
        values |= {key: new.values.get(key, "") for key in record.values if key in self._instruments}
        values |= {key: entry.value for key, entry in new.latest.items() if entry.source == "register"}
        with closing(Draft(self.station, record)) as draft:
            draft.fill(values, "register")

    def fresh_room(self) -> list[Entry]:
        """The latest conditions, if they are fresh. A carried entry's `raw` is the time at which it was measured."""
        measured = [(ws, keys) for ws in self._latest_first if (keys := last_room_keys(ws))]
        if not measured:
            return []
        at, ws, keys = max(
            ((min(map(ws.time_of, keys.values())), ws, keys) for ws, keys in measured), key=lambda found: found[0]
        )
        if not at or not 0 <= hours_between(at, self.station.now()) <= ROOM_FRESH_H:
            return []
        names = (f"air.{role.name}.ref" for role in ROLES.values())
        if any(ws.text(name) != self._instruments.get(name, "") for name in names):
            return []  # they would get another instrument's corrections
        return [
            replace(self.station.entry(new, ws.text(old), "carried"), raw=ws.time_of(old)) for new, old in keys.items()
        ]

    def lacks_equipment(self, task: Task) -> bool:
        """For a sheet that is not begun. On screen it can be begun all the same, and then asks for what it lacks."""
        if task.begun:
            return False
        in_vain = task.measurement.standards and self._combination_is_hopeless
        return bool(in_vain or self._pick(task).hopeless)

    @cached_property
    def _combination_is_hopeless(self) -> bool:
        """Asked once, before its first comparison."""
        return not self.result.comparisons_begun and any(shortfall.hopeless for shortfall in self.forecast.shortfalls)

    @cached_property
    def forecast(self) -> Forecast:
        return forecast(self.result, self._pick) if self.taken_in and not self.stands_as_issued else Forecast()

    @cached_property
    def by_clause_24(self) -> Forecast:
        """What a job by designs would get in the regulation's combination, with the best standards for that."""
        ws = self.evaluation.ws
        if not (self.result.intake.decades and self.forecast.weights):
            return Forecast()
        values = {key: "" for key in ws.values if key.startswith("standard.")} | {"scheme": "combination"}
        volumes = {key: sheet for key, sheet in self.evaluation.sheets.items() if sheet.procedure.name == "volume"}
        other = replace(self.evaluation, sheets=volumes).with_values(values)
        for key, standard in job_result(other).intake.standards.items():
            if key == "standard.0" and standard.nominal_mg == self.result.intake.standards[key].nominal_mg:
                other = other.with_values({f"{key}.{name}": text for name, text in ws.table(key).items()})
            elif offers := offers_for(self.station, other, other.slots[f"{key}.id"]):
                other = other.with_values(offers[0].values)
        return Job(self.station, other).forecast

    def _pick(self, task: Task) -> Pick:
        """Several steps of opening a sheet ask for it."""
        key = task.measurement.key, tuple((task.values or {}).items())
        if key not in self._picks:
            self._picks[key] = self._rehearsed_pick(task)
        return self._picks[key]

    def _rehearsed_pick(self, task: Task) -> Pick:
        earlier, room = self._last_like(task), expected_room(self._latest_first, self._picker.registers.lab)
        blank = {**self._settings(task), **self._instruments, **room, "date": self.station.today()}
        return self._picker.pick(task, blank, {key: earlier.text(key) for key in BALANCE_KEYS} if earlier else {})

    @cached_property
    def _instruments(self) -> dict[str, str]:
        return self.station.instruments_for("cycles", self.evaluation.ws.text("place"))

    @cached_property
    def _picker(self) -> Picker:
        registers, intake = registers_of(self.station), self.result.intake
        sheets = sum(not task.measurement.is_volume for task in self.result.tasks)
        return Picker(
            job=self.evaluation.ws, intake=intake, registers=registers, rehearse=self.station.rehearsed, sheets=sheets
        )

    @cached_property
    def _latest_first(self) -> list[Worksheet]:
        sheets = [sheet.ws for sheet in self.evaluation.sheets.values()]
        return sorted(sheets, key=lambda ws: ws.record.updated if ws.record else "", reverse=True)

    def _last_like(self, task: Task) -> Worksheet | None:
        return next((ws for ws in self._latest_first if ws.procedure == task.measurement.procedure), None)

    def _settings(self, task: Task) -> dict[str, str]:
        ws, procedure = self.evaluation.ws, procedure_named(task.measurement.procedure)
        values = dict(procedure.presets)
        if rules := self.result.intake.judging.rules:
            values["air.formula"] = rules.air_formula
        if earlier := self._last_like(task):
            values |= {
                key: earlier.text(key) for key in procedure.carried if key in earlier and key not in BALANCE_KEYS
            }
        values |= {key: ws.text(key) for key in (*SETTINGS, "customer", "cycle", "drift_order") if key in ws}
        values |= {"job": self.id, **(task.values or {})}
        if not task.measurement.standards and len(task.measurement.tests) > 1:
            values["members"] = " ".join(member.key for member in task.measurement.tests)
        is_last = [other.key for other in self.result.tasks if not other.done] == [task.key]
        if is_last and any(check.passed is None and "-change" in check.name for check in self.result.checks):
            values["air.ask_end"] = "true"  # the room's steadiness cannot be judged from one measurement
        return values
