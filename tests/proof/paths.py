"""The two ways to work a job: through a real station, and in memory on the sheets that the station has filled in."""

from dataclasses import dataclass, field, replace
from itertools import groupby

from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.forms.record import Entry
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.settling import settled
from masslab.io import open_station
from proof import lab
from proof.balances import Loading, Order, weigh
from support.virtual_lab import PEOPLE

_MOST_SHEETS = 200
_OBSERVED = ("readings.", "lighter", "reached", "tolerance_weight")
_FIGURES = ("id", "corrections_mg", "correction_mg", "U_mg", "verdict")


@dataclass(frozen=True)
class Worked:
    """A job with nothing more to weigh, or with a sheet that refuses its readings."""

    weights: list
    verdict: str | None
    stopped: bool
    taken: dict  # by task
    doubts: list = field(compare=False)  # some are of the time of day

    @classmethod
    def of(cls, result, taken):
        weights = [{key: each[key] for key in _FIGURES} for each in result["results"]]
        stopped = any(check["name"] == "stopped" for check in result["checks"])
        return cls(weights, result["verdict"], stopped, taken, result["warnings"])

    @property
    def sent_back(self):
        """For whatever reason: its scatter, a design's residuals, or two verifiers who disagree."""
        return self.stopped + sum(task.endswith("a") and not task.endswith("-1a") for task in self.taken)


def measurement_of(task):
    return task.rpartition("-")[0]


def _loadings(readings):
    def weights(side):
        return tuple((weight["set"], weight["id"]) for weight in side)

    for _, row in groupby(readings, lambda reading: reading["key"].partition(".l.")[0]):
        first, *_ = row = list(row)
        keys = tuple(reading["key"] for reading in row)
        yield Loading(keys, weights(first["load"]), weights(first["left"]), first["added_mg"], first["in_water"])


class AtStation:
    """Plan, picking and the filling of sheets are the real ones."""

    def __init__(self, folder, setup):
        self.setup, self.station, self.orders = setup, open_station(folder, operator=PEOPLE[0]), {}
        for entry in lab.registers(setup):
            self.station.add(entry)

    def work(self, truth, blunders=None):
        """`blunders` are by task."""
        self.job, taken = self.station.add(lab.intake(self.setup)), {}
        while sheet := self.station.next_sheet(self.job):
            task = sheet["id"].partition(".")[2]
            if task in taken and sheet["problems"]:
                break
            assert task not in taken, f"{task} is asked for again: {sheet['missing']}"
            assert len(taken) < _MOST_SHEETS, "the job never ends"
            if sheet["other_person"]:
                self.station.operator = next(name for name in PEOPLE if name != self.station.operator)
            order = self.orders[measurement_of(task)] = self._order(self._prepared(sheet))
            taken[task] = weigh(truth, task, order, (blunders or {}).get(task))
            self.station.enter(sheet["id"], self._room(sheet) | taken[task].values)
        result = self.station.result(self.job)
        assert taken, f"nothing can be weighed: {result['obstacles']}"
        return Worked.of(result, taken)

    def _prepared(self, sheet):
        """A ratio beam is not in the register, and its standard is picked once the ratio is known."""
        if sheet["procedure"] != "ratio":
            return sheet
        ratios = {"ratio": lab.RATIO, "actual_ratio": lab.ACTUAL_RATIO, "u_ratio": f"{lab.U_RATIO:f}"}
        self.station.enter(sheet["id"], {key: str(value) for key, value in ratios.items()})
        box = next(box for box in self.station.next_sheet(self.job)["missing"] if box["key"].startswith("standard."))
        self.station.enter(sheet["id"], {box["key"]: box["options"][0]})
        return self.station.next_sheet(self.job)

    def _order(self, sheet):
        if sheet["readings"]:
            return Order(tuple(_loadings(sheet["readings"])))
        ws, found = self.station.evaluation(sheet["id"]).ws, self.station.result(sheet["id"])["results"][0]
        weights = (ws.text("standard.0.set"), ws.text("standard.0.id")), (lab.SERIAL, ws.text("test.0.id"))
        allowed_mg = {side: found[f"{side}_side_tolerance_weight_mg"] for side in ("test", "tare")}
        return Order(tuple(Loading((), (weight,)) for weight in weights), allowed_mg)

    def _room(self, sheet):
        room = zip(("temperature", "pressure", "humidity"), self.setup.air or (), ("°C", "hPa", "%"), strict=False)
        values = {f"air.{name}.0": f"{value} {unit}" for name, value, unit in room}
        return values | ({"water.temperature": "20.0 °C"} if sheet["procedure"] == "volume" else {})


class InMemory:
    """The station's last job again, with other readings. The job itself still says which sheets are due."""

    def __init__(self, at_station):
        job = at_station.station.evaluation(at_station.job)
        self.orders, self._job = dict(at_station.orders), replace(job, sheets={})
        self._records = {measurement_of(task): _without_readings(sheet.ws.record) for task, sheet in job.sheets.items()}
        # With no known s, each sheet changes what is held against the others.
        self._at_once = None if at_station.setup.s_kind else 1

    def work(self, truth, blunders=None):
        job, taken = self._job, {}
        while due := self._due(job_result(job)):
            assert len(taken) < _MOST_SHEETS, "the job never ends"
            sheets = dict(job.sheets)
            for task in due:
                assert task.key not in taken, f"{task.key} is asked for again: {task.sheet.first_fault()}"
                order = self.orders[task.measurement.key]
                taken[task.key] = weigh(truth, task.key, order, (blunders or {}).get(task.key))
                sheets[task.key] = self._sheet(task, taken[task.key].values)
                if sheets[task.key].result.problems:
                    return Worked.of(replace(job, sheets=sheets).to_json(), taken)
            job = settled(replace(job, sheets=sheets))
        return Worked.of(job.to_json(), taken)

    def _due(self, result):
        """One verifier's sheets at a time."""
        due = [] if result.stops else [task for task in result.tasks if not task.done and task.values is not None]
        return [task for task in due if task.turn == due[0].turn][: self._at_once]

    def _sheet(self, task, readings):
        record, by = self._records[task.measurement.key], PEOPLE[task.turn]
        entries = [Entry(key, text, record.updated, by) for key, text in readings.items()]
        record = replace(record, id=f"{self._job.ws.record.id}.{task.key}").with_entries(entries)
        sheet = evaluate_record(record, self._job.ws.rulebooks)
        # Laying out the form takes a third of the time, only to find that no box is empty.
        return replace(sheet, procedure=replace(sheet.procedure, form=lambda ws, result: ()))


def _without_readings(record):
    return replace(record, entries=tuple(each for each in record.latest.values() if not each.key.startswith(_OBSERVED)))
