"""The working of a volume, and its answer in one line."""

from masslab.calc.forms.rounding import fixed, plain
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.parts.compute.beam import Beam
from masslab.calc.parts.working.air import air_steps
from masslab.calc.parts.working.beam import beam_steps
from masslab.calc.procedures.volume.compute import IN_AIR_LESS_IN_WATER, Immersion, VolumeResult

_CLAUSE = tr("JJG 99-1990 appendix 2")


def headline(result: VolumeResult) -> Words:
    if result.immersion is None:
        return ""
    volume, density = fixed(result.immersion.volume_20_cm3, result.places), fixed(result.immersion.density_g_cm3, 4)
    return symbols("V_20 = {volume} cm³  D = {density} g/cm³", volume=volume, density=density)


def working(result: VolumeResult) -> list[Step]:
    steps, water = [*air_steps(result.air), *beam_steps(result.beam)], result.inputs.water
    if result.water_mg_cm3 is not None and water.density_mg_cm3 is None:
        formula = "ρ_S = 0.99997495[1 − (t − 3.983035)²(t + 301.797)/(522528.9(t + 69.34881))]"
        numbers = f"ρ({plain(water.temperature_c)} °C) = {fixed(result.water_mg_cm3 / 1000, 7)} g/cm³"
        steps.append(step(tr("Water density"), formula, numbers, "Tanaka 2001"))
    if result.immersion:
        steps += [_loss(result.beam, result.immersion), *_volumes(result.immersion, result.places)]
    return steps


def _loss(beam: Beam, found: Immersion) -> Step:
    points = " − ".join(bracket(point, 12) for point in beam.rest_points[:2])
    formula = "Δ = [(L_1 − L_2)·d − (n_1 − n_2)]"
    numbers = f"[({points}) × {bracket(beam.division_mg, 7)} − {bracket(IN_AIR_LESS_IN_WATER.of(beam.small_mg))}]"
    if beam.electronic:
        formula, numbers = f"{formula}·(1 − ρ_K/8000)", f"{numbers} × (1 − {plain(found.air_mg_cm3, 5)}/8000)"
    return step(tr("From the balance: {name}", name="A"), formula, f"{numbers} = {plain(found.loss_mg, 5)} mg", _CLAUSE)


def _volumes(found: Immersion, places: int) -> list[Step]:
    air, volume = plain(found.air_mg_cm3, 5), fixed(found.volume_cm3, places + 1)
    at_t = f"({plain(found.added_mg, 5)} − {plain(found.added_cm3, 6)} × {air} + {bracket(found.loss_mg)})"
    at_t += f"/({plain(found.water_mg_cm3, 4)} − {air}) = {volume} cm³"
    at_20 = f"{volume} × [1 + {plain(found.expansion_per_k)} × (20 − {plain(found.temperature_c)})]"
    at_20 += f" = {fixed(found.volume_20_cm3, places)} cm³"
    density = f"{plain(found.mass_mg / 1000)}/{fixed(found.volume_20_cm3, places + 1)}"
    density += f" = {fixed(found.density_g_cm3, 4)} g/cm³"
    return [
        step(tr("Volume at t"), "V_t = (m_B − V_B·ρ_K + Δ)/(ρ_S − ρ_K)", at_t, _CLAUSE),
        step(tr("Volume at 20 °C"), "V_20 = V_t[1 + β(20 − t)]", at_20, _CLAUSE),
        step(tr("Density"), "D = m_A/V_20", density, _CLAUSE),
    ]
