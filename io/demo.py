"""A made-up lab for `masslab demo`. Its weights have true masses, and its readings are simulated from them."""

import random
import tomllib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Any

from masslab.calc.forms.quantities import MASS, parse_quantity
from masslab.calc.forms.rounding import fixed, mass_text, places_of, plain, significant
from masslab.calc.formulas.air import air_density_jjg99, saturation_pressure_pa
from masslab.calc.formulas.mass import RHO_C, vacuum_mass_mg
from masslab.calc.formulas.water import water_density_g_cm3
from masslab.calc.rules.sets import set_members
from masslab.io.assets import ASSETS
from masslab.io.documents.language import Language
from masslab.io.instruments.room.simulator import climate_at
from masslab.io.station.room.taking import Look
from masslab.io.station.scripting.operations import ScriptedStation
from masslab.io.station.station import Station
from masslab.io.store import room_files

_AIR_MG_CM3 = air_density_jjg99(20.2, 100_840, 0.48 * saturation_pressure_pa(20.2))
_WATER_C = 20.0
_DENSITIES = {"stainless steel": 7990, "cast iron": 7150}
_INTAKE: dict[str, Any] = {
    "procedure": "job",
    "material": "stainless steel",
    "inspection": dict.fromkeys(("construction", "material", "surface", "marks", "magnetism"), True),
}


@dataclass(frozen=True)
class _Body:
    conventional_mg: float
    volume_cm3: float

    def indicated_mg(self, fluid_mg_cm3: float) -> float:
        force_mg = vacuum_mass_mg(self.conventional_mg, self.volume_cm3) - fluid_mg_cm3 * self.volume_cm3
        return force_mg / (1 - _AIR_MG_CM3 / RHO_C)


class _Backdated(Station):
    """The demo's work takes a week, since weights that were in water must rest before they are weighed."""

    days_ago = 7

    def now(self) -> str:
        return (datetime.fromisoformat(super().now()) - timedelta(self.days_ago)).isoformat()


class _Demo:
    def __init__(self, station: Station, language: Language) -> None:
        self._station = _Backdated(station.store.root, station.operator)
        self.operations = ScriptedStation(self._station, simulated=True, looker=self._look)
        self._classes = station.rulebooks["jjg99-1990"].classes
        self._language, self._chance = language, random.Random(99)
        self._bodies: dict[tuple[str, str], _Body] = {}  # by set and mark
        self._d_mg: dict[str, Fraction] = {}  # by balance
        self._days_ago = 0  # of the present job's weighings
        self._today = date.fromisoformat(station.today())

    def text(self, value: Any) -> Any:
        """The sample has some texts as a list of English and Chinese."""
        if isinstance(value, dict):
            return {key: self.text(each) for key, each in value.items()}
        if not isinstance(value, list):
            return value
        if isinstance(value[0], dict):
            return list(map(self.text, value))
        return value[1] if self._language.code == "zh" else value[0]

    def _look(self, _: Mapping[str, str]) -> Look:
        """What the simulated instrument showed on that day."""
        now = self._station.now()
        t, p, rh, _stale = climate_at(datetime.fromisoformat(now).timestamp())
        return Look(
            now, {"temperature": f"{t:.2f} °C", "pressure": f"{p:.2f} hPa", "humidity": f"{rh:.1f} %"}, simulated=True
        )

    def _day(self, days: int) -> str:
        return (self._today + timedelta(days)).isoformat()

    def add_entry(self, tables: Mapping[str, Any]) -> None:
        entry = self.text(tables)
        entry_id = self.operations.add(entry)
        if entry["procedure"] == "room-instrument":
            self.add_log(entry_id)
        if entry["procedure"] == "balance":
            self._d_mg[entry["name"]] = parse_quantity(entry["d"], MASS)

    def add_standards(self, given: Mapping[str, str]) -> None:
        name, weights = given["name"], []
        past: list[dict[str, Any]] = [
            {"calibrated": self._day(-300 - 365 * (3 - year)), "certificate": f"{name}-{year + 1}", "correction": []}
            for year in range(3)
        ]
        for mark, nominal_mg in set_members(given["range"]):
            mpe_mg = float(self._classes[given["class"]].tolerance_mg[nominal_mg])
            volume, U = significant(float(nominal_mg) / 8005, 7), significant(mpe_mg / 8, 2)
            correction_mg = self._chance.uniform(-0.3, 0.3) * mpe_mg
            for certificate in past:
                earlier_mg = correction_mg + self._chance.gauss(0, 0.03) * mpe_mg
                certificate["correction"].append(f"{fixed(earlier_mg, places_of(U))} mg")
            correction = fixed(correction_mg, places_of(U))
            self._bodies[name, mark] = _Body(float(nominal_mg) + float(correction), float(volume))
            weights.append(
                {
                    "id": mark,
                    "nominal": mass_text(nominal_mg),
                    "correction": f"{correction} mg",
                    "U": f"{U} mg",
                    "volume": f"{volume} cm3",
                    "u_volume": f"{significant(float(volume) * 2e-5, 2)} cm3",
                }
            )
        self.operations.add(
            {
                "procedure": "standard-set",
                **given,
                "basis": "conventional",
                "material": "stainless steel",
                "certificate": f"{name}-4",
                "calibrated_by": self.text(["Sample Provincial Institute (made up)", "示例省计量院（虚构）"]),
                "calibrated": self._day(-300),
                "due": self._day(65),
                "weight": weights,
                "past": past,
            }
        )

    def add_log(self, entry_id: str) -> None:
        """The simulated instrument's room, every five minutes for the last week."""
        now, lines = datetime.now().replace(second=0, microsecond=0), defaultdict(list)
        for at in (now - timedelta(minutes=5 * step) for step in range(8 * 288)):
            t, p, rh, _ = climate_at(at.timestamp())
            values = {"temperature": f"{t:.2f}", "pressure": f"{100 * p:.0f}", "humidity": f"{rh:.1f}"}
            lines[at.date()].append(room_files.Sample(at, values, "simulated").line)
        for day, own in lines.items():
            room_files.merge(self._station.store, room_files.path_of(self._station.store, entry_id, day), own)

    def add_check_standard(self, given: Mapping[str, Any]) -> None:
        """With a frozen baseline: its last checks were weighed here, and the earlier ones typed in."""
        reference, test = given["standard"][0], given["test"][0]
        nominal_mg, against = parse_quantity(test["nominal"], MASS), self._bodies[reference["set"], reference["id"]]
        self._bodies[given["name"], test["id"]] = _Body(float(nominal_mg), float(nominal_mg) / 8000)
        apart_mg, s_mg = float(nominal_mg) - against.conventional_mg, 1.3 * float(self._d_mg[given["balance"]["name"]])
        earlier = [
            {"date": self._day(-7 * week), "difference": f"{self._chance.gauss(apart_mg, s_mg):.4f} mg"}
            for week in range(26, 1, -1)
        ]
        self.operations.add({"procedure": "check-standard", **given, "earlier": earlier})
        for self._days_ago in (7, 6, 5):
            self._station.days_ago = self._days_ago
            self._weigh(self.operations.begin_check(given["name"]))

    def add_job(self, given: Mapping[str, Any], story: Mapping[str, Any], verifiers: Sequence[str]) -> None:
        intake = _INTAKE | self.text(given)
        self._days_ago = story.get("days_ago", 0)
        self._station.days_ago = self._days_ago + (2 if intake["verification"] == "initial" else 0)
        job = self.operations.add(intake | {"arrived": f"{self._day(-7)} 09:00"})
        for mark, _ in set_members(given["range"]):
            self._make(intake, mark, -1.4 if mark == story.get("worn") else self._chance.uniform(-0.2, 0.3))
        if "rejected" in story:
            self.operations.reject(job, story["rejected"], self.text(story["why"]))
        if "unweighed" not in story:
            self._work(job, verifiers)
        if "adjusted" in story:
            self.operations.adjusted(job, story["worn"], self.text(story["adjusted"]))
            self._make(intake, story["worn"], 0.1)
            self._work(job, verifiers)
        if "issue" in story:
            self.operations.issue(job, reviewer=verifiers[1], language=self._language.code)

    def _make(self, intake: Mapping[str, Any], mark: str, share: float) -> None:
        """A customer's weight whose correction is that share of its tolerance."""
        nominal_mg = dict(set_members(intake["range"]))[mark]
        mass_mg = float(nominal_mg) + share * float(self._classes[intake["class"]].tolerance_mg[nominal_mg])
        density = self._chance.gauss(_DENSITIES[intake["material"]], 3)
        self._bodies[intake["serial"], mark] = _Body(mass_mg, float(nominal_mg) / density)

    def _work(self, job: str, verifiers: Sequence[str]) -> None:
        while (sheet := self.operations.next_sheet(job)) and sheet["readings"]:
            if sheet["other_person"]:
                self.operations.operator = next(name for name in verifiers if name != self.operations.operator)
            self._weigh(sheet)
        self.operations.operator = verifiers[0]

    def _weigh(self, sheet: Mapping[str, Any]) -> None:
        values, d_mg, unit_mg = dict[str, str](), self._d_mg[sheet["balance"]], MASS.units[sheet["unit"]]
        for reading in sheet["readings"]:
            fluid_mg_cm3 = _AIR_MG_CM3
            if reading["in_water"]:
                fluid_mg_cm3, values["water.temperature"] = 1000 * water_density_g_cm3(_WATER_C), f"{_WATER_C} °C"
            load_mg = sum(self._bodies[each["set"], each["id"]].indicated_mg(fluid_mg_cm3) for each in reading["load"])
            shown = self._chance.gauss(load_mg, float(d_mg)) / unit_mg
            values[reading["key"]] = fixed(shown, places_of(plain(d_mg / unit_mg)))
        if sheet["procedure"] != "volume":
            self._station.days_ago = self._days_ago
        self.operations.enter(sheet["id"], values)


def fill_demo(station: Station, language: Language) -> None:
    """Into an empty data folder. The station's operator becomes the demo's first verifier."""
    sample, demo = tomllib.loads((ASSETS / "samples" / "demo.toml").read_text("utf-8")), _Demo(station, language)
    verifiers = [demo.text(name) for name in sample["verifiers"]]
    station.operator = demo.operations.operator = verifiers[0]
    for name in verifiers:
        demo.add_entry({"procedure": "person", "name": name})
    demo.operations.confirm_rules("jjg99-2022", by=verifiers[1])
    for tables in sample["register"]:
        demo.add_entry(tables)
    for given in sample["standards"]:
        demo.add_standards(given)
    demo.add_check_standard(sample["check_standard"])
    for given in sample["job"]:
        story = given.pop("story")
        demo.add_job(given, story, verifiers)
