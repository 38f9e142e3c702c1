"""The working of an air density."""

from fractions import Fraction

from masslab.calc.forms.rounding import exact, fixed, plain
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import tr
from masslab.calc.formulas.air import saturation_pressure_pa
from masslab.calc.parts.compute.air import Air, MeanConditions, bulbs_c
from masslab.calc.parts.read.air import Room
from masslab.calc.parts.read.barometer import Barometer
from masslab.calc.parts.read.instruments import CORRECTED, THERMOMETER, Instrument


def air_steps(air: Air) -> list[Step]:
    if air.means is None:
        return []
    steps = [_corrected(*each) for each in air.room.as_read]
    steps += _barometer_steps(air.room.barometer) if air.room.barometer else []
    steps += [] if air.room.vapour_pressures_pa else [_vapour_pressure(air.room, air.means)]
    return [*steps, _density(air, air.means)] if air.room.density_mg_cm3 is None else steps


def _corrected(instrument: Instrument, read: Fraction) -> Step:
    role, (value,) = instrument.role, instrument.corrected([read])
    numbers = f"{plain(read)} + {bracket(instrument.correction(read), 4)} = {role.text(value, 4)}"
    formula = "t = t_r + C_i" if role is THERMOMETER else "RH = RH_r + C_i"
    return step(CORRECTED[role.quantity], formula, numbers, instrument.certificate or tr("Correction"))


def _barometer_steps(barometer: Barometer) -> list[Step]:
    formula = "p = p_r + C_i + C_t + C_g" if barometer.mercury else "p = p_r + C_i"
    steps = []
    for each in barometer.readings:
        added_pa = (
            [each.instrument_pa, each.temperature_pa, each.gravity_pa] if barometer.mercury else [each.instrument_pa]
        )
        numbers = " + ".join([plain(each.read_pa, 1), *(bracket(exact(pa), 1) for pa in added_pa)])
        steps.append(
            step(tr("Corrected pressure"), formula, f"{numbers} = {fixed(each.pressure_pa, 1)} Pa", tr("handbook"))
        )
    return steps


def _vapour_pressure(room: Room, means: MeanConditions) -> Step:
    if room.humidities_percent:
        formula = "h = RH·p_sv(t)"
        numbers = f"{plain(means.humidity_percent, 2)} % × {fixed(saturation_pressure_pa(means.temperature_c), 1)}"
    else:
        dry, wet = bulbs_c(room)
        formula = "h = p_sv(t_w) − A·p·(t_d − t_w)"
        numbers = f"{fixed(saturation_pressure_pa(wet), 1)} − {plain(room.psychrometer_coefficient)}"
        numbers += f" × {plain(means.pressure_pa, 1)} × ({plain(dry, 3)} − {plain(wet, 3)})"
    return step(tr("Vapour pressure"), formula, f"{numbers} = {fixed(means.vapour_pressure_pa, 1)} Pa", "CIPM-2007")


def _density(air: Air, means: MeanConditions) -> Step:
    t, p, rh = plain(means.temperature_c, 3), plain(means.pressure_pa, 1), plain(means.humidity_percent, 2)
    if air.room.formula == "jjg99-1990":
        formula, clause = "ρ_K = 1.29305/(1 + 0.00367t)·(p − 0.3779h)/101325", "JJG 99-1990 26 (10)"
        numbers = f"1.29305/(1 + 0.00367 × {t}) × ({p} − 0.3779 × {fixed(means.vapour_pressure_pa, 1)})/101325"
    elif air.room.formula == "approximate":
        formula, clause = "ρ_K = (0.34848p − 0.009·RH·exp(0.061t))/(273.15 + t)", "OIML R 111-1 E.3"
        numbers = f"(0.34848 × {plain(means.pressure_pa / 100, 3)} − 0.009 × {rh} × exp(0.061 × {t}))/(273.15 + {t})"
    else:
        formula, clause = "ρ_K = p·M_a/(Z·R·T)·[1 − x_v(1 − M_v/M_a)]", "CIPM-2007"
        numbers = f"ρ({t} °C, {p} Pa, {rh} %)"
    return step(tr("Air density"), formula, f"{numbers} = {fixed(air.density_mg_cm3, 5)} mg/cm³", clause)
