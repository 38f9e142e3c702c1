"""A virtual lab with a clock of its own, room instruments and a check standard. All data is made up."""

from datetime import datetime, timedelta

from masslab.calc.control.chart import Point, chart_of
from masslab.io.station.workplace import Workplace
from masslab.io.store import room_files
from masslab.io.store.folder import Store
from support.physics import Body
from support.virtual_lab import VirtualLab, day

THERMOMETER = {
    "procedure": "room-instrument",
    "name": "TH-1",
    "kind": "thermo-hygrometer",
    "serial": "77",
    "certificate": "TH-C1",
    "due": day(100),
    "temperature": {
        "U": "0.1 K",
        "point": [{"at": "15 °C", "correction": "0.2 K"}, {"at": "25 °C", "correction": "-0.6 K"}],
    },
    "humidity": {"U": "2 %", "point": [{"at": "50 %", "correction": "-3 %"}]},
}
BAROMETER = {
    "procedure": "room-instrument",
    "name": "P-1",
    "kind": "barometer",
    "certificate": "P-C1",
    "due": day(100),
    "pressure": {
        "U": "0.2 hPa",
        "point": [{"at": "1000 hPa", "correction": "1 hPa"}, {"at": "1010 hPa", "correction": "2 hPa"}],
    },
}
CHECK = {
    "procedure": "check-standard",
    "name": "CHK",
    "balance": {"name": "B1"},
    "test": [{"id": "C", "nominal": "100 g", "density": "8000 kg/m3", "u_density": "1 kg/m3"}],
    "standard": [{"set": "REF", "id": "100 g"}],
    "in_jobs": False,
}


class Clock:
    """For every station. It stands at noon two days ago, until time is let pass."""

    def __init__(self, monkeypatch):
        self.at = datetime.now().replace(hour=12, minute=0, second=0, microsecond=0) - timedelta(2)
        monkeypatch.setattr(Workplace, "now", lambda _: self.now())

    def now(self):
        return self.at.astimezone().isoformat(timespec="seconds")

    def passes(self, **time):
        self.at += timedelta(**time)


def write_log(folder, entry_id, moments, temperature=lambda at: 20.0, humidity=lambda at: 50.0):
    store = Store(folder)
    for at in moments:
        values = {"temperature": f"{temperature(at):.2f}", "humidity": f"{humidity(at):.1f}"}
        path = room_files.path_of(store, entry_id, at.date())
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a") as file:
            file.write(room_files.Sample(at, values, "instrument").line + "\n")


def minutes_before(end, count, step=1):
    return [end - timedelta(minutes=minute) for minute in range(count, -1, -step)]


class ControlledLab(VirtualLab):
    """Its check standard has a frozen baseline: 25 earlier checks that lie ±0.01 mg about the truth."""

    def __init__(self, folder, clock, setup=None, seed=0, earlier=25, **changes):
        super().__init__(folder, setup, seed)
        self.clock, self.bodies["CHK", "C"] = clock, Body.conventional(100_000, 0.02, 8000)
        true_mg = 0.02 - self.bodies["REF", "100 g"].correction("conventional")
        offsets = [0, *[0.01, -0.01] * 12][:earlier]
        listed = [{"date": day(n - 100), "difference": f"{true_mg + x:.6f} mg"} for n, x in enumerate(offsets)]
        self.check_id = self.station.add(CHECK | {"earlier": listed} | changes)

    def weigh_next(self, job, blunder=None):
        self.clock.passes(minutes=2)
        return super().weigh_next(job, blunder)

    def check(self, shift_mg=0.0):
        """With the check weight's side off by that much. Gives the chart."""
        self.clock.passes(minutes=5)
        sheet = self.station.begin_check("CHK")
        shifts = [shift_mg * (reading["load"][0]["set"] == "CHK") for reading in sheet["readings"]]
        self.station.enter(sheet["id"], self.values_for(sheet, lambda loads: map(sum, zip(loads, shifts, strict=True))))
        self.clock.passes(minutes=1)
        return self.station.chart("CHK")


def chart(values, **decisions):
    return chart_of([Point(str(n), f"{n:03}", value) for n, value in enumerate(values)], **decisions)


def simulated_states(chance, shift, checks):
    """A check beyond the action limit is weighed again, and a hold is resolved. Gives the state after each."""
    values, resolved, states = [chance.gauss(0, 1) for _ in range(25)], set(), []
    for _ in range(checks):
        values.append(chance.gauss(shift, 1))
        found = chart(values, resolved_after=resolved)
        states.append("held" if found.alarm and found.alarm.held else found.last.state)
        resolved |= {str(len(values) - 1)} if states[-1] == "held" else set()
    return states
