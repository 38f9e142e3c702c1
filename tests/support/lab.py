"""A made-up lab with registers, and a technician's hands for its jobs."""

from masslab.calc.rules.sets import set_members
from masslab.screens.jobs.board import Board
from masslab.screens.sheets.sheet import Sheet
from support.physics import WATER_20C, Body, indication_g

ROOM = {"air.temperature.0": "20", "air.pressure.0": "1013.25", "air.humidity.0": "50", "water.temperature": "20"}
ROOM_AIR = 1.19938  # JJG 99-1990 eq. 10 for that room, by hand
ROWS = {"double-substitution": "BAAB", "single-substitution": "BA"}
INTAKE = {
    "customer": "Made-up Foods",
    "serial": "S1",
    "material": "stainless steel",
    "rules": "jjg99-1990",
    "class": "F1",
    "verification": "subsequent",
    "use": "working",
    "arrived": "2020-01-01 08:00",
    "method": "single-substitution",
    "scheme": "one-to-one",
    "air.formula": "jjg99-1990",
    **{f"inspection.{item}": "true" for item in ("construction", "material", "surface", "marks")},
}


class Lab:
    def __init__(self, user, standards="1 kg to 1 mg, 5-2-2-1", **standard_set):
        self.user, self.bodies, station = user, {}, user.station
        air = {"air.u_temperature": "0.1 K", "air.u_pressure": "10 Pa", "air.u_humidity": "1 %"}
        station.add("lab", {"name": "Made-up Institute", "certificate_prefix": "T", **air}).close()
        balance = {"name": "C1", "max": "30 kg", "d": "0.0001 mg", "unit": "g", "repeatability": "0.0003 mg"}
        station.add("balance", balance | {"eccentricity_difference": "0 mg"}).close()
        values = {"name": "REF", "class": "E1", "basis": "conventional", "range": standards, "certificate": "NMI-77"}
        values |= {"due": "2999-01-01", "assumed_instability": "0.3", "working_primary": "true", **standard_set}
        for i, (mark, nominal) in enumerate(set_members(standards)):
            correction = round(float(nominal) * 1e-7 + 0.001, 4)
            body = self.bodies["REF", mark] = Body.conventional(float(nominal), correction, 8010)
            own = {"id": mark, "nominal": f"{float(nominal)} mg", "correction": f"{correction} mg"}
            own |= {"U": f"{float(nominal) * 2e-8 + 0.0005:.4f} mg", "volume": f"{body.volume_cm3:.9f} cm3"}
            own["u_volume"] = f"{body.volume_cm3 * 1e-5:.12f} cm3"
            values |= {f"weight.{i}.{key}": value for key, value in own.items()}
        station.add("standard-set", values).close()

    def receive(self, bodies):
        self.bodies |= {("", mark): body for mark, body in bodies.items()}

    def job(self, bodies, **changes):
        """Takes a set in without the keystrokes, and leaves its board on the screen."""
        self.receive(bodies)
        values = {**self.user.station.settings_for("job"), **INTAKE, **changes}
        for i, (mark, body) in enumerate(bodies.items()):
            values |= {f"test.{i}.id": mark, f"test.{i}.nominal": f"{body.nominal_mg} mg"}
        return self.user.open("job", values).screen

    def _side(self, ws, side):
        found = []
        for i in range(ws.count(side)):
            mark = ws.text(f"{side}.{i}.id")
            foreign = mark[:2] in ("S ", "X ") or f"{side}.{i}.set" in ws
            found.append(self.bodies["REF" if foreign else "", mark.removeprefix("S ").removeprefix("X ")])
        return found

    def _reading(self, ws, key, error_mg):
        row, tests = int(key.split(".")[1]), self._side(ws, "test")
        if ws.procedure == "volume":
            return indication_g(tests[0].weighs(WATER_20C if row else ROOM_AIR) + error_mg * row, ROOM_AIR)
        if ws.procedure == "cycles":
            on_test = ws.text("cycle")[row % len(ws.text("cycle"))] == "B"
        elif ws.procedure == "continuous-substitution":
            load = [*tests[:row], *self._side(ws, "standard")[row:]]
            return indication_g(sum(body.weighs(ROOM_AIR) for body in load), ROOM_AIR)
        else:
            on_test = ROWS[ws.procedure][row] == "A"
        load = tests if on_test else self._side(ws, "standard")
        return indication_g(sum(body.weighs(ROOM_AIR) for body in load) + error_mg * on_test, ROOM_AIR)

    def fill_sheet(self, error_mg=0.0, room=ROOM):
        """Types whatever the open sheet asks for. `error_mg` is a blunder on the test weight's side."""
        sheet = self.user.screen
        while slot := sheet.slot:
            self.user.enter(
                self._reading(sheet.evaluation.ws, slot.key, error_mg)
                if slot.is_reading
                else room[slot.key[:-1] + "0" if "air." in slot.key else slot.key]
            )
            assert sheet.cursor != slot.key, self.user.text()

    def work(self, **how):
        """Every sheet that the present operator is led to, from the board back to the board."""
        self.user.type("n")
        while isinstance(sheet := self.user.screen, Sheet):
            self.fill_sheet(**how)
            self.user.type("\r")
            assert self.user.screen is not sheet, self.user.text()
        assert isinstance(self.user.screen, Board), self.user.text()

    def work_as(self, name, **how):
        self.user.type(f"o{name}\r")
        self.work(**how)

    def issue(self, reviewer="Tester B", language="1"):
        self.user.type(f"i\r{reviewer}\r\r{language}y")
        return self.user.printed()
