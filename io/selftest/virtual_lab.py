"""A small made-up lab in which every true mass is known. It works whole jobs in a scratch folder.

Its indications come from the forces on the pan and its air from the gas law, by no formula of the program's.
"""

import math
import random
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from masslab.calc.forms.words import Words, joined, tr
from masslab.io.documents.figure_words import figure_words
from masslab.io.selftest.findings import Figure
from masslab.io.station.certificates.verification import verify_named
from masslab.io.station.scripting.operations import ScriptedStation
from masslab.io.station.station import Station

_CELSIUS, _HPA, _PERCENT = 21.0, 900.0, 45.0  # a lab in the hills, where buoyancy matters
_READ_HIGH = {"temperature": 0.4, "pressure": 6.0, "humidity": 3.0}  # by its instrument, whose certificate says so
_SIGMA_MG, _D_MG = 0.002, 0.001
_STANDARD_DENSITY, _DENSITY, _U_DENSITY = 8000.0, 7900.0, 2.0
_U_SHARE = 1e-7  # a standard's U, of its mass
_STANDARDS_G = {"1 kg": 1000, "200 g": 200, "100 g": 100, "50 g": 50, "20 g": 20}
_VERIFIERS = ("A", "B")


def _air_mg_cm3() -> float:
    """Dry air and vapour as nearly ideal gases, with Buck's saturation pressure."""
    saturated_pa = 1.004 * 611.21 * math.exp((18.678 - _CELSIUS / 234.5) * _CELSIUS / (257.14 + _CELSIUS))
    vapour_pa = _PERCENT / 100 * saturated_pa
    moles_k = 0.99965 * 8.314472 * (_CELSIUS + 273.15)
    return (0.02896546 * (100 * _HPA - vapour_pa) + 0.01801528 * vapour_pa) / moles_k


class _Weight(NamedTuple):
    nominal_mg: float
    correction_mg: float  # conventional
    density: float

    @property
    def shown_mg(self) -> float:
        """On a balance that was adjusted in this air."""
        mass_mg = (self.nominal_mg + self.correction_mg) * (1 - 1.2 / 8000) / (1 - 1.2 / self.density)
        return mass_mg * (1 - _air_mg_cm3() / self.density) / (1 - _air_mg_cm3() / 8000)


class VirtualLab:
    def __init__(self, folder: Path, planted_mg: float = 0.0) -> None:
        """`planted_mg` is an error in the certificates of its standards."""
        self._station, self._chance = Station(folder, _VERIFIERS[0]), random.Random(14)
        self._operations, self._weights = ScriptedStation(self._station), dict[tuple[str, str], _Weight]()
        self._weighed: list[str] = []
        due = (date.fromisoformat(self._station.today()) + timedelta(100)).isoformat()
        air = {"formula": "cipm-2007", "u_temperature": "0.5 K", "u_pressure": "5 hPa", "u_humidity": "5 %"}
        self._operations.add({"procedure": "lab", "name": "Self-test", "certificate_prefix": "SELFTEST", "air": air})
        balance = {"procedure": "balance", "name": "B", "max": "2 kg", "d": f"{_D_MG} mg", "unit": "mg"}
        self._operations.add(balance | {"repeatability": f"{_SIGMA_MG} mg", "eccentricity_difference": "0 mg"})
        self._operations.add(self._instrument() | {"due": due})
        self._operations.add(self._standards(planted_mg) | {"due": due})

    @staticmethod
    def _instrument() -> dict[str, Any]:
        entry: dict[str, Any] = {"procedure": "room-instrument", "name": "TPH", "kind": "climate"}
        sizes = {"temperature": (_CELSIUS, "°C", "K", 0.1), "pressure": (_HPA, "hPa", "hPa", 0.2)}
        for name, (true, unit, step_unit, U) in (sizes | {"humidity": (_PERCENT, "%", "%", 2)}).items():
            shown, high = true + _READ_HIGH[name], _READ_HIGH[name]
            points = ((shown - 2, -high * 0.5), (shown + 2, -high * 1.5))
            listed = [{"at": f"{at:.2f} {unit}", "correction": f"{by:.2f} {step_unit}"} for at, by in points]
            entry[name] = {"U": f"{U} {step_unit}", "point": listed}
        return entry

    def _standards(self, planted_mg: float) -> dict[str, Any]:
        listed = []
        for mark, grams in _STANDARDS_G.items():
            weight = self._weights["REF", mark] = _Weight(1000.0 * grams, 2e-4 * grams, _STANDARD_DENSITY)
            U_mg = _U_SHARE * weight.nominal_mg
            own = {"id": mark, "nominal": f"{grams} g", "correction": f"{weight.correction_mg + planted_mg:.6f} mg"}
            own |= {"U": f"{U_mg:.6f} mg", "instability": f"{U_mg / 4:.6f} mg"}
            listed.append(own | {"density": f"{_STANDARD_DENSITY} kg/m3", "u_density": "0 kg/m3"})
        entry = {"procedure": "standard-set", "name": "REF", "class": "E1", "basis": "conventional", "certificate": "N"}
        return entry | {"weight": listed}

    def _take_in(self, serial: str, weights: Mapping[str, tuple[int, float]], **more: Any) -> str:
        """`weights` are by mark: the nominal value in g, and the true correction in mg."""
        listed = []
        for mark, (grams, correction_mg) in weights.items():
            self._weights[serial, mark] = _Weight(1000.0 * grams, correction_mg, _DENSITY)
            density = {"density": f"{_DENSITY} kg/m3", "u_density": f"{_U_DENSITY} kg/m3"}
            listed.append({"id": mark, "nominal": f"{grams} g", **density})
        intake = {"procedure": "job", "customer": "Self-test", "serial": serial, "material": "stainless steel"}
        intake |= {"rules": "jjg99-1990", "class": "F1", "verification": "subsequent", "arrived": "2000-01-01 08:00"}
        inspection = dict.fromkeys(("construction", "material", "surface", "marks", "magnetism"), True)
        return self._operations.add(intake | {"method": "cycles", "inspection": inspection, "test": listed} | more)

    def _weigh(self, sheet: Mapping[str, Any], blunder_mg: float = 0.0) -> None:
        true = {"temperature": (_CELSIUS, "°C"), "pressure": (_HPA, "hPa"), "humidity": (_PERCENT, "%")}
        values = {f"air.{name}.0": f"{value + _READ_HIGH[name]:.2f} {unit}" for name, (value, unit) in true.items()}
        for place, reading in enumerate(sheet["readings"]):
            load_mg = sum(self._weights[each["set"], each["id"]].shown_mg for each in reading["load"])
            drifted_mg = load_mg + 0.003 * place + blunder_mg * (place == 1)
            values[reading["key"]] = f"{self._chance.gauss(drifted_mg, _SIGMA_MG):.3f}"
        if sheet["other_person"]:
            self._operations.operator = next(name for name in _VERIFIERS if name != self._operations.operator)
        self._operations.enter(sheet["id"], values)
        self._weighed.append(sheet["id"])

    def _worked(self, job: str) -> dict[str, Any]:
        for _ in range(100):
            if not (sheet := self._operations.next_sheet(job)):
                break
            self._weigh(sheet)
        return self._operations.result(job)

    def _figure(
        self, mark: str, key: str, expected: object, found: Mapping[str, Any], tolerance: float | None
    ) -> Figure:
        return Figure(f"{mark}.{key}", joined([mark, figure_words(key)], ": "), expected, found.get(key), tolerance)

    def _corrections(self, serial: str, result: Mapping[str, Any], tolerance_mg: float) -> list[Figure]:
        found = {weight["id"]: weight for weight in result["results"]}
        own = {mark: weight for (name, mark), weight in self._weights.items() if name == serial}
        return [
            self._figure(m, "correction_mg", w.correction_mg, found.get(m, {}), tolerance_mg) for m, w in own.items()
        ]

    @staticmethod
    def _expanded_mg(grams: int) -> float:
        """OIML R 111-1, C.6, by hand, for one ABBA cycle."""
        volume_cm3, air = 1000 * grams / _DENSITY, _air_mg_cm3()
        u_air = air * math.hypot(2.2e-5, 3.4e-3 * 0.05, 0.1 / _HPA, 1e-4 * 1)
        buoyancy = (
            (air - 1.2) * volume_cm3 * _U_DENSITY / _DENSITY,
            u_air * (volume_cm3 - 1000 * grams / _STANDARD_DENSITY),
        )
        standard_mg = _U_SHARE * 1000 * grams
        return 2 * math.hypot(standard_mg / 2, standard_mg / 4, _SIGMA_MG, _D_MG / math.sqrt(6), *buoyancy)

    def one_to_one(self) -> list[Figure]:
        """The tolerance of an F1 50 g is 0.30 mg, which that weight exceeds."""
        weights = {"200 g": (200, 0.31), "100 g": (100, -0.12), "50 g": (50, 0.42), "20 g": (20, 0.05)}
        job = self._take_in("S1", weights, failures="apart")
        result = self._worked(job)
        figures = self._corrections("S1", result, 5 * _SIGMA_MG)
        for found, (mark, (grams, _)) in zip(result["results"], weights.items(), strict=True):
            U_mg = round(self._expanded_mg(grams), 5)
            figures.append(self._figure(mark, "U_mg", U_mg, found, round(0.01 * U_mg, 5)))
            figures.append(self._figure(mark, "verdict", "fail" if mark == "50 g" else "pass", found, None))
        air = self._operations.result(self._weighed[-1])
        figures.append(self._figure("20 g", "air_density_mg_cm3", round(_air_mg_cm3(), 5), air, 2e-4))
        numbers = self._operations.issue(job, reviewer="R", language="both") if result["verdict"] else []
        intact = [found for number in numbers for found in verify_named(self._station, number) if not found.faults]
        return [*figures, Figure("verified", tr("Documents issued, stored and verified"), 2, len(intact))]

    def combination(self) -> list[Figure]:
        weights = {"500 g": (500, 0.35), "200 g": (200, -0.11), "200 g*": (200, 0.08), "100 g": (100, 0.04)}
        result = self._worked(self._take_in("S2", weights, scheme="combination"))
        return self._corrections("S2", result, 5 * _SIGMA_MG)

    def blunder(self) -> list[Figure]:
        sheet = self._operations.next_sheet(job := self._take_in("S3", {"100 g": (100, 0.1)}))
        assert sheet is not None
        self._weigh(sheet, blunder_mg=1.0)
        found, of_job = self._operations.result(sheet["id"])["results"][0], self._operations.result(job)
        return [
            self._figure("100 g", "sent_back", True, found, None),
            self._figure("100 g", "verdict", None, of_job, None),
        ]


RUNS: Mapping[str, tuple[Words, Callable[[VirtualLab], list[Figure]]]] = {
    "lab-set": (tr("A set from intake to its documents, with one weight out of tolerance"), VirtualLab.one_to_one),
    "lab-combination": (tr("A set in combination, against one standard"), VirtualLab.combination),
    "lab-blunder": (tr("A reading that is wrong by 1 mg gets no verdict"), VirtualLab.blunder),
}
SOURCE = tr("The virtual lab: true masses, and U by hand from OIML R 111-1, C.6")
