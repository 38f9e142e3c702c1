"""Where each weight's volume comes from (JJG 99-1990, 10 and 27)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import exact, fixed, places_for, significant
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.mass import RHO_C
from masslab.calc.formulas.statistics import mean, standard_deviation
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.plan.tasks import Measurement, Task, key_for, tasks_of
from masslab.calc.parts.read.weights import weights_from
from masslab.calc.parts.weights import Weight
from masslab.calc.procedures.volume.compute import VolumeResult, volume_accuracy_cm3
from masslab.calc.rules.rulebook import GRAM_MG

ORIGINS: dict[str, Words] = {
    "measured": tr("measured"),
    "given": tr("known"),
    "inferred": tr("inferred"),
    "material": tr("from material"),
}
_INFERRED_FROM_UP_TO_MG = 500_000
_USUAL_RELATIVE_U = Fraction(1, 1000)  # of a hydrostatic weighing where the rules set none: our assumption


@dataclass(frozen=True)
class Volume:
    origin: str
    values: Mapping[str, str] | None  # a sheet's keys for this weight; None while a measurement is awaited
    tasks: Sequence[Task] = ()
    each_cm3: Sequence[Fraction] = ()  # each person's result


def _in_table_3(intake: Intake, member: Member) -> bool:
    limits = intake.judging.weight_class
    return limits is not None and member.nominal_mg in {*limits.volume_accuracy_cm3, *limits.density_accuracy_g_cm3}


def _origin(intake: Intake, member: Member) -> str:
    if member.weight.described:
        return "given"
    if not intake.is_weighed(member):
        return "material"
    if intake.measure_volumes and member.nominal_mg >= GRAM_MG:
        return "measured"
    if not _in_table_3(intake, member) or intake.measure_volumes is False:
        return "material"
    in_service = intake.judging_of(member).verification != "initial"
    if in_service and member.nominal_mg <= _inferred_up_to_mg(intake) and _sources(intake, member):
        return "inferred"
    return "measured"


def _inferred_up_to_mg(intake: Intake) -> Fraction:
    limits = intake.judging.weight_class
    return GRAM_MG * (limits.infer_volume_up_to_g or Fraction(0)) if limits else Fraction(0)


def _sources(intake: Intake, member: Member) -> list[Member]:
    """10.3: the set's weights of the same material, from 500 g down to the first that is not inferred."""
    lightest_mg = _inferred_up_to_mg(intake)
    alike = (each for each in intake.members.values() if each.entered["material"] == member.entered["material"])
    return [each for each in alike if lightest_mg < each.nominal_mg <= _INFERRED_FROM_UP_TO_MG and _is_of_the_set(each)]


def _is_of_the_set(member: Member) -> bool:
    return not (member.rejected or member.replaced)


def _with_volume(member: Member, volume_cm3: Fraction, u_cm3: float | None) -> dict[str, str]:
    volume = f"{fixed(volume_cm3, places_for(volume_cm3, 8))} cm3"
    return {**member.entered, "volume": volume, "u_volume": f"{significant(u_cm3, 3)} cm3" if u_cm3 else ""}


def weight_of(intake: Intake, member: Member, volume: Volume) -> Weight:
    """As its sheets have it. While its volume is awaited, it has only a mark and a nominal value."""
    values = volume.values or {name: member.entered[name] for name in ("id", "nominal")}
    keyed = {f"test.0.{name}": text for name, text in values.items()} | {
        key: intake.entered[key] for key in ("rules", "materials")
    }
    return weights_from(keyed, "test", intake.basis, intake.rulebooks)[0]


def expected_volume(intake: Intake, member: Member, volume: Volume) -> Volume:
    """For a forecast: one that is still awaited is that of its material, as good as table 3 asks."""
    if volume.values is not None:
        return volume
    volume_cm3 = weight_of(intake, member, Volume("material", member.entered)).volume_cm3 or member.nominal_mg / RHO_C
    U_cm3 = volume_accuracy_cm3(intake.judging, member.nominal_mg, volume_cm3) or volume_cm3 * _USUAL_RELATIVE_U
    return Volume(volume.origin, _with_volume(member, volume_cm3, float(U_cm3) / 2))


def _results(tasks: Sequence[Task]) -> list[VolumeResult]:
    return [task.weighed for task in tasks if isinstance(task.weighed, VolumeResult)]


def _each_cm3(tasks: Sequence[Task]) -> list[Fraction]:
    return [result.immersion.volume_20_cm3 for result in _results(tasks) if result.immersion]


def _agreement(intake: Intake, member: Member, each_cm3: Sequence[Fraction]) -> list[Check]:
    """27: within a share of table 3."""
    limits = intake.judging.weight_class
    accuracy = volume_accuracy_cm3(intake.judging, member.nominal_mg, mean(each_cm3)) if len(each_cm3) > 1 else None
    if accuracy is None or limits is None:
        return []
    clause, rule, apart = (
        intake.judging.clause("volume-agreement"),
        tr("The two volumes agree"),
        abs(each_cm3[0] - each_cm3[1]),
    )
    most_cm3 = accuracy * limits.volume_agreement_share
    check = within("volume-agreement", clause, rule, apart, "cm3", high=most_cm3, subject=member.mark)
    return [replace(check, essential=True, advice=tr("Repeat the weighing."))]


def _measured(intake: Intake, member: Member) -> Volume:
    limits = intake.judging.weight_class
    turns, label = 2 if limits and limits.volumes_twice else 1, tr("volume of {mark}", mark=member.mark)
    measurement = Measurement(key_for("v", [member]), "volume", label, [member], turns=turns, two_people=turns == 2)
    values = {f"test.0.{name}": member.entered[name] for name in ("id", "nominal", "material")}
    values |= {name: intake.entered[name] for name in ("rules", "class")}
    if intake.entered["expansion"]:
        values["test.0.expansion"] = intake.entered["expansion"]

    def disagree(tasks: Sequence[Task]) -> bool:
        return any(not check.passed for check in _agreement(intake, member, _each_cm3(tasks)))

    tasks = tasks_of(intake, measurement, values, disagree)
    if not all(task.done for task in tasks):
        return Volume("measured", None, tasks)
    # The two share their standards and their water, so the mean is taken as no better than the worse of them.
    uncertainties = [result.budgets[0].u_c for result in _results(tasks)]
    u_cm3 = None if None in uncertainties else max(u or 0.0 for u in uncertainties)
    return Volume("measured", _with_volume(member, mean(_each_cm3(tasks)), u_cm3), tasks, _each_cm3(tasks))


def _inferred(intake: Intake, member: Member, volumes: Mapping[str, Volume]) -> Volume:
    densities, relative = [], []
    for source in _sources(intake, member):
        weight = weight_of(intake, source, volumes[source.key])
        if not weight.volume_cm3:
            return Volume("inferred", None)
        densities.append(source.nominal_mg / weight.volume_cm3)
        stated = weight.volume_given and not weight.density_distribution
        relative.append(float(weight.u_volume_cm3 / weight.volume_cm3) if stated and weight.u_volume_cm3 else 0.0)
    volume_cm3 = member.nominal_mg / mean(densities)
    # One more weight of this set may differ from the mean as much as the others do.
    scatter = max((standard_deviation(densities) or 0.0) / float(mean(densities)), *relative)
    return Volume("inferred", _with_volume(member, exact(float(volume_cm3)), scatter * float(volume_cm3)))


def plan_volumes(intake: Intake) -> dict[str, Volume]:
    volumes: dict[str, Volume] = {}
    for key, member in intake.members.items():  # heaviest first, so a weight's sources come before it
        origin = _origin(intake, member)
        if origin == "measured":
            volumes[key] = _measured(intake, member)
        elif origin == "inferred":
            volumes[key] = _inferred(intake, member, volumes)
        else:
            volumes[key] = Volume(origin, member.entered)
    return volumes


def volume_checks(intake: Intake, volumes: Mapping[str, Volume]) -> list[Check]:
    members, clause, rule = intake.members.values(), intake.judging.clause("density"), tr("Volume or density measured")
    checks = [check for member in members for check in _agreement(intake, member, volumes[member.key].each_cm3)]
    for member in (member for member in members if _in_table_3(intake, member) and not member.rejected):
        origin = volumes[member.key].origin
        wanted, passed = tr("not from material"), origin != "material"
        checks.append(Check("volume-measured", clause, rule, ORIGINS[origin], wanted, passed, member.mark))
    return checks
