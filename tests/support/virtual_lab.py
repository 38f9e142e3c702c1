"""A made-up lab in which every true mass is known. It works whole jobs through `open_station`, as a script would.

Its standards are wrong within their certificates, its room instruments within their u, and its balance scatters and
drifts. The indications come from the forces on the pans, and from no formula of masslab's.
"""

import math
import random
from dataclasses import dataclass, field
from datetime import date, timedelta

from masslab.calc.rules.sets import set_members
from masslab.io import open_station
from support import RULES
from support.physics import WATER_20C, Body

PEOPLE = ("Tester A", "Tester B")
REVIEWER = "Tester R"


@dataclass(frozen=True)
class Setup:
    job: dict = field(default_factory=dict)  # changes to INTAKE
    weights: str = "200 g to 100 g, 5-2-2-1"
    density: tuple = (7950, 5)  # what the customer's weights are made to, and their scatter about it
    density_stated: bool = True
    standards: dict = field(default_factory=dict)  # changes to STANDARD_SET
    standards_range: str = "1 kg to 1 g, 5-2-2-1"
    U_share: float = 1 / 5  # the standards' U, of their own class's tolerance
    u_standard_density: float = 0.5
    balance: dict = field(default_factory=dict)  # changes to the register's entry; None leaves a key out
    mechanical: bool = False
    sigma_mg: float = 0.01  # of one reading
    d_mg: float = 0.001
    air: tuple = (20.0, 1002.0, 50.0)  # °C, hPa, %
    u_air: tuple = (0.1, 0.2, 1.5)


INTAKE = {
    "procedure": "job",
    "customer": "Made-up Foods",
    "material": "stainless steel",
    "rules": "jjg99-1990",
    "class": "F1",
    "verification": "subsequent",
    "inspection": dict.fromkeys(("construction", "material", "surface", "marks", "magnetism"), True),
    "room": {"temperature_change": "0.1 K", "temperature_change_12h": "0.2 K", "humidity_change": "2 %"},
}
STANDARD_SET = {
    "procedure": "standard-set",
    "name": "REF",
    "class": "E2",
    "basis": "conventional",
    "certificate": "N-1",
}


def day(offset):
    return (date.today() + timedelta(offset)).isoformat()


def without_none(table):
    return {key: value for key, value in table.items() if value is not None}


def moist_air_mg_cm3(celsius, hpa, percent):
    """Dry air and vapour as nearly ideal gases, with Buck's saturation pressure."""
    vapour_pa = percent / 100 * 1.004 * 611.21 * math.exp((18.678 - celsius / 234.5) * celsius / (257.14 + celsius))
    return (0.02896546 * (100 * hpa - vapour_pa) + 0.01801528 * vapour_pa) / (0.99961 * 8.314472 * (celsius + 273.15))


class VirtualLab:
    def __init__(self, folder, setup=None, seed=0):
        self.setup, self.chance = setup or Setup(), random.Random(seed)
        self.station = open_station(folder, operator=PEOPLE[0])
        self.bodies, self.serials, self.sheets_weighed = {}, {}, 0
        self.true_air = moist_air_mg_cm3(*map(self.chance.gauss, self.setup.air, self.setup.u_air))
        self.r_scale = self.chance.gauss(1, 1e-4)
        u_t, u_p, u_rh = self.setup.u_air
        air = {
            "u_temperature": f"{u_t} K",
            "u_pressure": f"{u_p} hPa",
            "u_humidity": f"{u_rh} %",
            "formula": "cipm-2007",
        }
        self.lab_id = self.station.add(
            {"procedure": "lab", "name": "Made-up Institute", "certificate_prefix": "V", "air": air}
        )
        self.balance_id = self.station.add(without_none(self._balance() | self.setup.balance))
        self.set_id = self.add_standards(self.setup.standards)

    def _balance(self):
        setup = self.setup
        entry = {"procedure": "balance", "name": "B1", "max": "60 kg", "d": f"{setup.d_mg:.9f} mg", "due": day(90)}
        entry |= {"repeatability": f"{setup.sigma_mg:.9f} mg", "eccentricity_difference": "0 mg"}
        if not setup.mechanical:
            return entry | {"unit": "mg"}
        r_mg = 200 * setup.d_mg
        return entry | {
            "per_row": "2",
            "sensitivity_weight": f"{r_mg:.9f} mg",
            "u_sensitivity_weight": f"{r_mg * 1e-4:.12f} mg",
        }

    def add_standards(self, changes, U_share=None):
        entry, weights = without_none(STANDARD_SET | {"calibrated": day(-100), "due": day(200)} | changes), []
        tolerances = RULES["jjg99-1990"].classes[entry["class"]].tolerance_mg
        for mark, nominal in set_members(self.setup.standards_range):
            nominal_mg, U_mg = float(nominal), float(tolerances[nominal]) * (U_share or self.setup.U_share)
            volume_cm3 = nominal_mg / 8000
            u_volume_cm3 = volume_cm3 * self.setup.u_standard_density / 8000
            density = nominal_mg / self.chance.gauss(volume_cm3, u_volume_cm3)
            body = self.bodies[entry["name"], mark] = Body.conventional(nominal_mg, U_mg / 2, density)
            # Wrong by its calibration, and by what it has changed since.
            stated_mg = self.chance.gauss(body.correction(entry["basis"]), math.hypot(U_mg / 2, U_mg / 4))
            weight = {
                "id": mark,
                "nominal": f"{nominal_mg} mg",
                "correction": f"{stated_mg:.9f} mg",
                "U": f"{U_mg:.9f} mg",
            }
            weight |= {"instability": f"{U_mg / 4:.9f} mg", "volume": f"{volume_cm3:.10f} cm3"}
            weights.append(weight | {"u_volume": f"{u_volume_cm3:.12f} cm3"})
        return self.station.add(entry | {"weight": weights})

    def intake(self, serial, **changes):
        density, u_density = self.setup.density
        own = {"density": f"{density} kg/m3", "u_density": f"{u_density} kg/m3"} if self.setup.density_stated else {}
        tests = [{"id": mark, "nominal": f"{float(mg)} mg"} | own for mark, mg in set_members(self.setup.weights)]
        given = {"serial": serial, "arrived": f"{day(-12)} 08:00", "test": tests}
        return without_none(INTAKE | given | self.setup.job | changes)

    def take_in(self, errors=None, **changes):
        """`errors` are true corrections by mark, as shares of the tolerance. The others lie well inside it."""
        serial = f"S{len(self.serials) + 1}"
        job = self.station.add(self.intake(serial, **changes))
        self.serials[job], result = serial, self.station.result(job)
        for weight in result["results"]:
            nominal_mg, density = weight["nominal_mg"], self.chance.gauss(*self.setup.density)
            error_mg = weight["mpe_mg"] * (errors or {}).get(weight["id"], self.chance.uniform(-0.1, 0.1))
            self.bodies[serial, weight["id"]] = (
                Body(nominal_mg, error_mg, nominal_mg / density)
                if result["basis"] == "vacuum"
                else Body.conventional(nominal_mg, error_mg, density)
            )
        return job

    def truth_mg(self, job, mark, basis):
        return self.bodies[self.serials[job], mark].correction(basis)

    def _force_mg(self, weights, in_water=False):
        fluids = [WATER_20C if in_water and place == 0 else self.true_air for place in range(len(weights))]
        return sum(
            self.bodies[each["set"], each["id"]].weighs(fluid) for each, fluid in zip(weights, fluids, strict=True)
        )

    def loads_mg(self, sheet):
        """What each loading truly puts on the balance, by the key of its row or reading."""
        loads = {}
        for reading in sheet["readings"]:
            load_mg = self._force_mg(reading["load"], reading["in_water"]) + reading["added_mg"] * self.r_scale
            loads[reading["key"].partition(".l.")[0]] = load_mg - self._force_mg(reading["left"])
        return loads

    def values_for(self, sheet, blunder=None):
        """`blunder` changes the list of true loads, in mg."""
        setup, loads = self.setup, self.loads_mg(sheet)
        loads_mg = blunder(list(loads.values())) if blunder else loads.values()
        drift_mg = self.chance.gauss(0, 0.1) * setup.sigma_mg
        shown_mg = {
            row: self.chance.gauss(load_mg + place * drift_mg, setup.sigma_mg)
            for place, (row, load_mg) in enumerate(zip(loads, loads_mg, strict=True))
        }
        room = zip(("temperature", "pressure", "humidity"), setup.air, ("°C", "hPa", "%"), strict=True)
        values = {f"air.{name}.{end}": f"{value} {unit}" for name, value, unit in room for end in (0, 1)}
        if sheet["procedure"] == "volume":
            values["water.temperature"] = "20.0 °C"
        tare_mg = next(iter(loads.values()))
        for reading in sheet["readings"]:
            row, _, place = reading["key"].partition(".l.")
            if setup.mechanical:
                rest_point = 50 + (shown_mg[row] - tare_mg) / setup.d_mg
                values[reading["key"]] = f"{rest_point + (0.5 if place == '0' else -0.5):.0f}"
            else:
                steps = round(shown_mg[row] / (1 - self.true_air / 8000) / setup.d_mg)
                values[reading["key"]] = f"{steps * setup.d_mg:.{max(0, math.ceil(-math.log10(setup.d_mg)))}f}"
        return values

    def weigh_next(self, job, blunder=None):
        """The sheet that was weighed, or None."""
        sheet = self.station.next_sheet(job)
        if not sheet or not sheet["readings"]:
            return None
        if sheet["other_person"]:
            self.station.operator = next(name for name in PEOPLE if name != self.station.operator)
        self.station.enter(sheet["id"], self.values_for(sheet, blunder))
        self.sheets_weighed += 1
        return sheet

    def work(self, job, blunder=None):
        for _ in range(500):
            if not self.weigh_next(job, blunder):
                return self.station.result(job)
        raise AssertionError("the job never ends")

    def obstacles(self, job):
        return {obstacle["name"] for obstacle in self.station.result(job)["obstacles"]}

    def issue(self, job, **more):
        return self.station.issue(job, **{"reviewer": REVIEWER, "language": "en"} | more)
