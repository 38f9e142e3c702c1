"""Where each weight's volume comes from (JJG 99-1990, 10 and 27)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import mean, standard_deviation
from masslab.calc.evaluation.result import Check, within
from masslab.calc.forms.rounding import exact, fixed, places_for, significant
from masslab.calc.forms.words import Words, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.tasks import Measurement, Task, key_for, tasks_of
from masslab.calc.parts.weights import WEIGHT
from masslab.calc.procedures.volume import VolumeResult, volume_accuracy_cm3
from masslab.calc.rules.rulebook import GRAM_MG

ORIGINS: dict[str, Words] = {
    "measured": tr("measured"),
    "given": tr("known"),
    "inferred": tr("inferred"),
    "material": tr("from material"),
}
_INFERRED_FROM_UP_TO_MG = 500_000


@dataclass(frozen=True)
class Volume:
    origin: str
    values: Mapping[str, str] | None  # a sheet's keys for this weight; None while a measurement is awaited
    tasks: Sequence[Task] = ()
    each_cm3: Sequence[Fraction] = ()  # each person's result


def _origin(intake: Intake, key: str) -> str:
    ws, limits, nominal_mg = intake.ws, intake.judging.weight_class, intake.members[key]
    if f"{key}.volume" in ws or f"{key}.density" in ws:
        return "given"
    in_table_3 = limits is not None and nominal_mg in {*limits.volume_accuracy_cm3, *limits.density_accuracy_g_cm3}
    if ws.flag("measure_volumes") and nominal_mg >= GRAM_MG:
        return "measured"
    if not in_table_3 or ws.text("measure_volumes") == "false":
        return "material"
    in_service = ws.text("verification") != "initial"
    return "inferred" if in_service and nominal_mg <= _inferred_up_to_mg(intake) and _sources(intake) else "measured"


def _inferred_up_to_mg(intake: Intake) -> Fraction:
    limits = intake.judging.weight_class
    return GRAM_MG * (limits.infer_volume_up_to_g or Fraction(0)) if limits else Fraction(0)


def _sources(intake: Intake) -> list[str]:
    """10.3: the set's weights from 500 g down to the first that is not inferred."""
    return [key for key, mg in intake.members.items() if _inferred_up_to_mg(intake) < mg <= _INFERRED_FROM_UP_TO_MG]


def _described(intake: Intake, key: str) -> dict[str, str]:
    values = {name: intake.ws.text(f"{key}.{name}") for name in WEIGHT}
    return values | {"id": intake.mark(key), "material": values["material"] or intake.ws.text("material")}


def _with_volume(intake: Intake, key: str, volume_cm3: Fraction, u_cm3: float | None) -> dict[str, str]:
    volume = f"{fixed(volume_cm3, places_for(volume_cm3, 8))} cm3"
    return _described(intake, key) | {"volume": volume, "u_volume": f"{significant(u_cm3, 3)} cm3" if u_cm3 else ""}


def _results(tasks: Sequence[Task]) -> list[VolumeResult]:
    return [task.sheet.result for task in tasks if task.sheet and isinstance(task.sheet.result, VolumeResult)]


def agreement(intake: Intake, key: str, each_cm3: Sequence[Fraction]) -> list[Check]:
    """27: within 4/5 of table 3."""
    accuracy = volume_accuracy_cm3(intake.judging, intake.members[key], mean(each_cm3)) if len(each_cm3) > 1 else None
    if accuracy is None:
        return []
    rule, apart = tr("The two volumes agree"), abs(each_cm3[0] - each_cm3[1])
    return [
        within(
            "volume-agreement",
            intake.judging.clause("27"),
            rule,
            apart,
            "cm3",
            high=accuracy * 4 / 5,
            subject=intake.mark(key),
        )
    ]


def _measured(intake: Intake, key: str) -> Volume:
    turns, label = 1 if intake.by_uncertainty else 2, tr("volume of {mark}", mark=intake.mark(key))
    measurement = Measurement(key_for("v", [key]), "volume", label, (key,), turns=turns, two_people=turns == 2)
    described = _described(intake, key)
    values = {f"test.0.{name}": described[name] for name in ("id", "nominal", "material")}
    values |= {name: intake.ws.text(name) for name in ("rules", "class")}
    if "expansion" in intake.ws:
        values["test.0.expansion"] = intake.ws.text("expansion")

    def each_cm3(tasks: Sequence[Task]) -> list[Fraction]:
        return [result.volume_20_cm3 for result in _results(tasks) if result.volume_20_cm3]

    def disagree(tasks: Sequence[Task]) -> bool:
        return any(not check.passed for check in agreement(intake, key, each_cm3(tasks)))

    tasks = tasks_of(intake.ws, measurement, values, disagree)
    if not all(task.done for task in tasks):
        return Volume("measured", None, tasks)
    # The two share their standards and their water, so the mean is taken as no better than the worse of them.
    uncertainties = [result.u_volume_cm3 for result in _results(tasks)]
    u_cm3 = None if None in uncertainties else max(u or 0.0 for u in uncertainties)
    return Volume("measured", _with_volume(intake, key, mean(each_cm3(tasks)), u_cm3), tasks, each_cm3(tasks))


def _inferred(intake: Intake, key: str, volumes: Mapping[str, Volume]) -> Volume:
    densities, relative = [], []
    for source in _sources(intake):
        values = volumes[source].values
        if values is None:
            return Volume("inferred", None)
        volume, u_volume, density = (
            WEIGHT[n].number(values[n]) if values[n] else None for n in ("volume", "u_volume", "density")
        )
        densities.append(intake.members[source] / volume if volume else density or Fraction(0))
        relative.append(float(u_volume / volume) if volume and u_volume else 0.0)
    volume_cm3 = intake.members[key] / mean(densities)
    # One more weight of this set may differ from the mean as much as the others do.
    scatter = max((standard_deviation(densities) or 0.0) / float(mean(densities)), *relative)
    return Volume("inferred", _with_volume(intake, key, exact(float(volume_cm3)), scatter * float(volume_cm3)))


def plan_volumes(intake: Intake) -> dict[str, Volume]:
    volumes: dict[str, Volume] = {}
    for key in intake.members:  # heaviest first, so a weight's sources come before it
        origin = _origin(intake, key)
        if origin == "measured":
            volumes[key] = _measured(intake, key)
        else:
            volumes[key] = (
                _inferred(intake, key, volumes) if origin == "inferred" else Volume(origin, _described(intake, key))
            )
    return volumes


def volume_checks(intake: Intake, volumes: Mapping[str, Volume]) -> list[Check]:
    checks = [check for key, volume in volumes.items() for check in agreement(intake, key, volume.each_cm3)]
    limits = intake.judging.weight_class
    for key, volume in volumes.items() if limits else ():
        if limits and intake.members[key] in {*limits.volume_accuracy_cm3, *limits.density_accuracy_g_cm3}:
            rule, origin = tr("Volume or density measured"), ORIGINS[volume.origin]
            passed = volume.origin != "material"
            checks.append(
                Check(
                    "volume-measured",
                    intake.judging.clause("10"),
                    rule,
                    origin,
                    tr("not from material"),
                    passed,
                    intake.mark(key),
                )
            )
    return checks
