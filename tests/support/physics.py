"""Weights and balances simulated from true masses, by the physics alone."""

from dataclasses import dataclass

AIR = 1.17  # mg/cm³
WATER_20C = 998.2067  # mg/cm³; Tanaka's table


@dataclass(frozen=True)
class Body:
    nominal_mg: float
    vacuum_correction_mg: float
    volume_cm3: float

    @classmethod
    def conventional(cls, nominal_mg, correction_mg, density=7850):
        vacuum_mg = (nominal_mg + correction_mg) * (1 - 1.2 / 8000) / (1 - 1.2 / density)
        return cls(nominal_mg, vacuum_mg - nominal_mg, vacuum_mg / density)

    def weighs(self, fluid=AIR):
        return self.nominal_mg + self.vacuum_correction_mg - fluid * self.volume_cm3

    def correction(self, basis):
        return self.vacuum_correction_mg if basis == "vacuum" else self.weighs(1.2) / (1 - 1.2 / 8000) - self.nominal_mg


def pointer(left_mg, right_mg, division_mg, arm_ratio=1.0):
    """The rest point of a two-pan balance. A negative division is a scale that falls with the right pan."""
    return 50 + (right_mg * arm_ratio - left_mg) / division_mg


def swings(rest, count):
    """Damped readings, or turning points that die away evenly."""
    if count < 3:
        return [rest] if count == 1 else [rest + 0.1, rest - 0.1]
    return [rest + (-1) ** i * (4 - 0.3 * i) for i in range(count)]


def indication_g(weighs_mg, air=AIR):
    """An electronic balance, adjusted with weights of 8000 kg/m³."""
    return f"{weighs_mg / (1 - air / 8000) / 1000:.8f}"
