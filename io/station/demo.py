"""A made-up lab for `masslab demo`. Its weights have true masses, and its readings are simulated from them."""

import contextlib
import random
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from masslab.calc.evaluation.catalogue import procedure_named
from masslab.calc.forms.keys import flatten
from masslab.calc.forms.rounding import fixed, mass_text, places_of, plain, significant
from masslab.calc.formulas.air import air_density_jjg99, saturation_pressure_pa, water_density_g_cm3
from masslab.calc.jobs.intake import INSPECTION, wanted_standards
from masslab.calc.jobs.tasks import Task
from masslab.calc.procedures.weighing import METHODS
from masslab.calc.registers.standard_offers import standard_offers
from masslab.calc.rules.sets import set_members
from masslab.io.assets import ASSETS
from masslab.io.documents.language import Language
from masslab.io.station.certificates import issue
from masslab.io.station.draft import Draft
from masslab.io.station.jobs import job_result, open_task
from masslab.io.station.workplace import Station

_ROOM = {"air.temperature.0": "20.2 °C", "air.pressure.0": "1008.4 hPa", "air.humidity.0": "48 %"}
_AIR_MG_CM3 = air_density_jjg99(20.2, 100_840, 0.48 * saturation_pressure_pa(20.2))
_WATER_C = 20.0


@dataclass(frozen=True)
class _Body:
    conventional_mg: float
    volume_cm3: float

    def indicated_mg(self, fluid_mg_cm3: float = _AIR_MG_CM3) -> float:
        vacuum_mg = 0.99985 * self.conventional_mg + 1.2 * self.volume_cm3
        return (vacuum_mg - fluid_mg_cm3 * self.volume_cm3) / (1 - _AIR_MG_CM3 / 8000)


class _Demo:
    def __init__(self, station: Station, language: Language) -> None:
        self._station, self._language, self._chance = station, language, random.Random(99)
        self._bodies: dict[tuple[str, str], _Body] = {}  # by set and mark
        self._today = date.fromisoformat(station.today())

    def text(self, value: Any) -> Any:
        return value[self._language.code == "zh"] if isinstance(value, list) else value

    def _day(self, days: int) -> str:
        return (self._today + timedelta(days)).isoformat()

    def add(self, procedure: str, values: Mapping[str, str]) -> Draft:
        return self._station.add(procedure, {**values, "simulated": "true"}, "program")

    def add_entry(self, tables: Mapping[str, Any]) -> None:
        values = flatten(
            {key: self.text(value) for key, value in tables.items()}, procedure_named(tables["procedure"]).schema
        )
        self.add(values.pop("procedure"), values).close()

    def add_standards(self, given: Mapping[str, str]) -> None:
        tolerances = self._station.rulebooks["jjg99-1990"].classes[given["class"]].tolerance_mg
        values = {**given, "basis": "conventional", "material": "stainless steel", "certificate": f"{given['name']}-4"}
        values |= {"calibrated": self._day(-300), "due": self._day(65)}
        for year in range(3):
            values |= {
                f"past.{year}.calibrated": self._day(-300 - 365 * (3 - year)),
                f"past.{year}.certificate": f"{given['name']}-{year + 1}",
            }
        for i, (mark, nominal_mg) in enumerate(set_members(given["range"])):
            mpe_mg, volume = float(tolerances[nominal_mg]), significant(float(nominal_mg) / 8005, 7)
            corrections = [self._chance.uniform(-0.3, 0.3) * mpe_mg]
            corrections += [corrections[0] + self._chance.gauss(0, 0.03) * mpe_mg for _ in range(3)]
            now, *past = (f"{fixed(mg, places_of(significant(mpe_mg / 8, 2)))} mg" for mg in corrections)
            self._bodies[given["name"], mark] = _Body(float(nominal_mg) + float(now.split()[0]), float(volume))
            own = {
                "id": mark,
                "nominal": mass_text(nominal_mg),
                "correction": now,
                "U": f"{significant(mpe_mg / 8, 2)} mg",
            }
            own |= {"volume": f"{volume} cm3", "u_volume": f"{significant(float(volume) * 2e-5, 2)} cm3"}
            values |= {f"weight.{i}.{name}": value for name, value in own.items()}
            values |= {f"past.{year}.correction.{i}": correction for year, correction in enumerate(past)}
        self.add("standard-set", values).close()

    def add_job(self, given: dict[str, Any], verifiers: list[str]) -> None:
        issued, worn, unweighed = (given.pop(key, "") for key in ("issue", "worn", "unweighed"))
        values = {**self._station.settings_for("job"), **{key: self.text(value) for key, value in given.items()}}
        values |= {"rules": "jjg99-1990", "material": "stainless steel", "arrived": f"{self._day(-2)} 09:00"}
        values |= {"room.temperature_change": "0.2 K", **dict.fromkeys(list(INSPECTION)[:4], "true")}
        tolerances = self._station.rulebooks["jjg99-1990"].classes[given["class"]].tolerance_mg
        for i, (mark, nominal_mg) in enumerate(set_members(given["range"])):
            values |= {f"test.{i}.id": mark, f"test.{i}.nominal": mass_text(nominal_mg)}
            error_mg = float(tolerances[nominal_mg]) * (-1.4 if mark == worn else self._chance.uniform(-0.2, 0.3))
            self._bodies[given["serial"], mark] = _Body(
                float(nominal_mg) + error_mg, float(nominal_mg) / self._chance.gauss(7990, 3)
            )
        self._station.remember("customer", values["customer"])
        with contextlib.closing(self.add("job", values)) as job:
            for place, nominal_mg in enumerate(wanted_standards(job_result(job).intake).values()):
                job.fill(
                    standard_offers(self._station.register("standard-set"), nominal_mg, None, "", position=place)[
                        0
                    ].values
                )
            for _ in () if unweighed else ("volumes", "weighings"):
                for task in job_result(job).tasks:
                    if not task.done and task.values is not None:
                        self._station.operator = verifiers[task.turn]
                        self._weigh(job, task)
                job.reload()
            self._station.operator = verifiers[0]
            if issued:
                job.fill({"reviewer": verifiers[1]}, "program")
                issue(job, Language(self._language.code))

    def _weigh(self, job: Draft, task: Task) -> None:
        ws = job.evaluation.ws

        def bodies(keys: tuple[str, ...]) -> list[_Body]:
            return [self._bodies[ws.text(f"{key}.set", ws.text("serial")), ws.text(f"{key}.id")] for key in keys]

        with contextlib.closing(open_task(job, task)) as sheet:
            own, tests, values = sheet.evaluation.ws, bodies(task.measurement.tests), dict(_ROOM)
            standards = bodies(task.measurement.standards) or [
                self._bodies[own.text(f"standard.{i}.set"), own.text(f"standard.{i}.id")]
                for i in range(own.count("standard"))
            ]
            if task.measurement.is_volume:
                loads_mg = [tests[0].indicated_mg(), tests[0].indicated_mg(1000 * water_density_g_cm3(_WATER_C))]
                values["water.temperature"] = f"{_WATER_C} °C"
            else:
                sides = {"A": tests, "B": standards}
                loads_mg = [
                    sum(body.indicated_mg() for body in sides[right])
                    for _, right in map(tuple, METHODS[own.procedure].pans)
                ]
            unit_mg, d_mg = own.unit_mg() or 1, own.number("balance.d") or 1
            readings = [
                fixed(self._chance.gauss(load_mg, float(d_mg)) / unit_mg, places_of(plain(d_mg / unit_mg)))
                for load_mg in loads_mg
            ]
            entries = [
                self._station.entry(f"readings.{row}.l.0", text, "simulated") for row, text in enumerate(readings)
            ]
            sheet.append([*sheet.entries_for(values | {"simulated": "true"}, "program"), *entries])


def fill_demo(station: Station, language: Language) -> None:
    """Into an empty data folder. The station's operator becomes the demo's first verifier."""
    sample, demo = tomllib.loads((ASSETS / "samples" / "demo.toml").read_text("utf-8")), _Demo(station, language)
    verifiers = [demo.text(name) for name in sample["verifiers"]]
    station.operator = verifiers[0]
    for name in verifiers:
        station.remember("person", name)
    for tables in sample["register"]:
        demo.add_entry(tables)
    for given in sample["standards"]:
        demo.add_standards(given)
    for given in sample["job"]:
        demo.add_job(given, verifiers)
