"""A set-up, and what its lab has on paper: the registers and the intake. What is really so is in `truth.py`."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from masslab.calc.rules.sets import set_members
from support import RULES
from support.virtual_lab import INTAKE, STANDARD_SET, day, without_none

SERIAL, STANDARDS = "S1", STANDARD_SET["name"]
STANDARD_DENSITY = 8000
U_R = 0.005  # of the sensitivity weight, relative
RATIO, ACTUAL_RATIO, U_RATIO = 10, 10.0001, 0.00003
_ONE_READING_TIMES = {"ABBA": 1, "ABA": math.sqrt(1.5), "difference": math.sqrt(2)}


@dataclass(frozen=True)
class Setup:
    """A limit is a grade's accuracy or a class's tolerance. Densities are in kg/m³, each with its u."""

    name: str
    method: str = "cycles"
    rules: str = "jjg99-1990"
    weight_class: str = "F1"
    job: dict = field(default_factory=dict)  # further keys of the intake
    weights: str = "50 g to 10 g, 5-2-2-1"
    density: tuple = (7950, 10)
    size: str = "density"  # how the intake knows it: "density", "volume", "material" or "measured"

    standards: dict = field(default_factory=dict)  # further keys of the set
    standards_range: str = "1 kg to 10 g, 5-2-2-1"
    U_share: float | None = 0.12  # of the limit at the same nominal value; None for use at nominal value
    u_standard_density: float = 1
    standards_err_together: bool = False  # as those do that were calibrated against one reference

    per_row: int = 0  # readings of a beam for each loading; 0 for an electronic balance
    sigma_share: float = 1 / 16  # the s of one reading, of the smallest limit
    s_by_load: bool = False  # or of each load's own limit
    s_kind: str | None = "ABBA"  # None where the register has no s
    s_dof: int | None = None
    shift_sigmas: float = 0  # the s by which each weight shifts for the whole of a job
    bend_sigmas: float = 0  # the s of the curved drift that a sheet ends with
    d_sigmas: float = 0.5
    read_places: int = 0  # of a division

    air: tuple | None = (20.0, 1002.0, 50.0)  # °C, hPa and % as shown; None where it is not measured
    u_air: tuple = (0.1, 0.2, 1.5)

    batches: int = 1  # at a time; more where one stopped job would be over 1 % of the weights
    cautious: str = ""  # why U may cover more than it claims

    @cached_property
    def limits(self):
        return RULES[self.rules].classes[self.weight_class]

    @cached_property
    def members_mg(self):
        return dict(set_members(self.weights))

    @property
    def twinned(self):
        """The mark of the weight that has a starred twin."""
        return next(mark for mark in self.members_mg if f"{mark}*" in self.members_mg)

    @cached_property
    def standards_mg(self):
        return dict(set_members(self.standards_range))

    def limit_mg(self, nominal_mg):
        return float(self.limits.limit_of(nominal_mg))

    def tolerance_mg(self, nominal_mg):
        return float(self.limits.tolerance_mg[nominal_mg])

    def sigma_mg(self, load_mg=None):
        """As the register has it."""
        at_mg = load_mg if self.s_by_load and load_mg else min(self.members_mg.values())
        return self.sigma_share * self.limit_mg(at_mg)

    @cached_property
    def d_mg(self):
        d_mg = self.d_sigmas * self.sigma_mg()
        return float(f"{d_mg:.2g}") if self.per_row else 10.0 ** math.floor(math.log10(d_mg))

    @cached_property
    def r_mg(self):
        return 2 * self.tolerance_mg(max(self.members_mg.values()))

    @cached_property
    def standard_set(self):
        return STANDARD_SET | {"calibrated": day(-100), "due": day(200)} | self.standards

    def certified_mg(self, mark):
        """A standard's correction, U and u of instability."""
        limit_mg = self.limit_mg(self.standards_mg[mark])
        U_mg, sign = self.U_share * limit_mg, (-1) ** list(self.standards_mg).index(mark)
        return sign * limit_mg / 4, U_mg, U_mg / 4


def _mg(mass_mg):
    return f"{float(mass_mg):.9f} mg"


def _volume(nominal_mg, density, u_density):
    volume_cm3 = float(nominal_mg) / density
    return {"volume": f"{volume_cm3:.9f} cm3", "u_volume": f"{volume_cm3 * u_density / density:.12f} cm3"}


def _lab(setup):
    u_t, u_p, u_rh = setup.u_air
    air = {"u_temperature": f"{u_t} K", "u_pressure": f"{u_p} hPa", "u_humidity": f"{u_rh} %"}
    return {"procedure": "lab", "name": "Made-up Institute", "air": air if setup.air else {"not_measured": True}}


def _balance(setup):
    entry = {"procedure": "balance", "name": "B1", "max": "60 kg", "d": _mg(setup.d_mg), "due": day(90)}
    entry |= {"eccentricity_difference": "0 mg", "repeatability_cycle": setup.s_kind, "dof": setup.s_dof}
    if setup.shift_sigmas:
        entry["between_run"] = _mg(math.sqrt(2) * setup.shift_sigmas * setup.sigma_mg())
    if setup.s_by_load:
        loads_mg, times = sorted(set(setup.members_mg.values())), _ONE_READING_TIMES[setup.s_kind]
        entry["known_s"] = [{"load": _mg(mg), "repeatability": _mg(times * setup.sigma_mg(mg))} for mg in loads_mg]
    elif setup.s_kind:
        entry["repeatability"] = _mg(_ONE_READING_TIMES[setup.s_kind] * setup.sigma_mg())
    if not setup.per_row:
        return without_none(entry | {"unit": "mg"})
    entry |= {"sensitivity_weight": _mg(setup.r_mg), "u_sensitivity_weight": _mg(setup.r_mg * U_R)}
    return without_none(entry | {"per_row": str(setup.per_row), "u_small_weights": "0 mg"})


def _standard(setup, mark, nominal_mg):
    weight = {"id": mark, "nominal": _mg(nominal_mg)} | _volume(nominal_mg, STANDARD_DENSITY, setup.u_standard_density)
    if setup.U_share is None:
        return weight
    return weight | dict(zip(("correction", "U", "instability"), map(_mg, setup.certified_mg(mark)), strict=True))


def registers(setup):
    weights = [_standard(setup, *each) for each in setup.standards_mg.items()]
    return [_lab(setup), _balance(setup), setup.standard_set | {"weight": weights}]


def intake(setup):
    density, u_density = setup.density

    def size(nominal_mg):
        if setup.size == "density":
            return {"density": f"{density} kg/m3", "u_density": f"{u_density} kg/m3"}
        return _volume(nominal_mg, density, u_density) if setup.size == "volume" else {}

    tests = [{"id": mark, "nominal": _mg(mg)} | size(mg) for mark, mg in setup.members_mg.items()]
    own = {"serial": SERIAL, "arrived": f"{day(-12)} 08:00", "test": tests, "method": setup.method}
    own |= {"rules": setup.rules, "class": setup.weight_class, "measure_volumes": setup.size == "measured"}
    return INTAKE | own | ({"solid": False} if setup.limits.is_grade else {}) | setup.job
