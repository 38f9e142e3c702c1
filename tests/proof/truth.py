"""What is really so during one job. The papers stay the same from job to job, and the truth is drawn around them."""

import math

from proof.lab import ACTUAL_RATIO, SERIAL, STANDARD_DENSITY, STANDARDS, U_R, U_RATIO
from support import RULES
from support.physics import WATER_20C, Body
from support.virtual_lab import moist_air_mg_cm3

_WATER_PER_K = -0.2064  # mg/cm³ at 20 °C; Tanaka's table
_STEEL_PER_K = 50e-6  # by volume
_BAD = 0.15  # of the weights


def _body(nominal_mg, correction_mg, basis, density):
    if basis == "vacuum":
        return Body(nominal_mg, correction_mg, (nominal_mg + correction_mg) / density)
    return Body.conventional(nominal_mg, correction_mg, density)


class Truth:
    def __init__(self, setup, chance, errors=None):
        """`errors` are true corrections by mark, in tolerances. Without them, some weights are bad and most good."""
        self.setup, self.chance, self._errors, self._bodies = setup, chance, errors, {}
        if setup.air:
            self.air = moist_air_mg_cm3(*map(chance.normal, ("t", "p", "rh"), setup.air, setup.u_air))
        else:
            self.air = 1.2 + chance.within("air", 0.12)
        self._water_k = chance.within("water thermometer", 0.1)
        self._water = WATER_20C + _WATER_PER_K * self._water_k - 0.0025 * chance.share("dissolved air")
        self._r_scale = chance.normal("r", 1, U_R)
        self._lever = chance.normal("ratio", ACTUAL_RATIO, U_RATIO) if setup.method == "ratio" else 1
        # An s that was found from few readings is itself off, by the root of χ²/ν.
        squares = [chance.normal(f"s {i}") ** 2 for i in range(setup.s_dof or 0)]
        self._sigma_scale = math.sqrt(len(squares) / sum(squares)) if squares else 1

    def body(self, weight):
        """`weight` is its set and its mark."""
        if weight not in self._bodies:
            self._bodies[weight] = (self._standard if weight[0] == STANDARDS else self._test)(weight[1])
        return self._bodies[weight]

    def correction_mg(self, mark):
        return self.body((SERIAL, mark)).correction(self.setup.limits.basis)

    def sigma_mg(self, load_mg=None):
        return self._sigma_scale * self.setup.sigma_mg(load_mg)

    def force_mg(self, loading):
        """By which the right pan, or the only one, is pulled down."""
        right_mg = sum(self.body(weight).weighs(self.air) for weight in loading.right)
        if shift_mg := self.setup.shift_sigmas * self.setup.sigma_mg():
            right_mg += sum(self.chance.normal(f"shift of {weight}", 0, shift_mg) for weight in loading.right)
        if loading.in_water:
            volume_cm3 = self.body(loading.right[0]).volume_cm3
            right_mg -= volume_cm3 * (self._water * (1 + _STEEL_PER_K * self._water_k) - self.air)
        right_mg += loading.added_mg * self._r_scale * (1 - self.air / 8000)
        return right_mg - self._lever * sum(self.body(weight).weighs(self.air) for weight in loading.left)

    def _test(self, mark):
        setup, nominal_mg, draw = self.setup, self.setup.members_mg[mark], self.chance.stream(f"error of {mark}")
        error = draw.uniform(-0.6, 0.6)
        if self._errors is not None:
            error = self._errors.get(mark, error)
        elif draw.random() < _BAD:
            error = math.copysign(draw.uniform(1.2, 1.8), error)
        density = self.chance.normal(f"density of {mark}", *setup.density)
        return _body(float(nominal_mg), error * setup.tolerance_mg(nominal_mg), setup.limits.basis, density)

    def _standard(self, mark):
        setup, chance, entry = self.setup, self.chance, self.setup.standard_set
        nominal_mg, name = setup.standards_mg[mark], "the set" if setup.standards_err_together else f"standard {mark}"
        density = chance.normal(f"density of {name}", STANDARD_DENSITY, setup.u_standard_density)
        if setup.U_share is None:
            tolerance_mg = float(RULES[setup.rules].classes[entry["class"]].tolerance_mg[nominal_mg])
            return _body(float(nominal_mg), chance.within(name, tolerance_mg), "conventional", density)
        stated_mg, U_mg, instability_mg = setup.certified_mg(mark)
        correction_mg = chance.normal(name, stated_mg, math.hypot(U_mg / 2, instability_mg))
        return _body(float(nominal_mg), correction_mg, entry["basis"], density)
