"""What a finished calibration gives to the register of balances, for the budgets of later weighings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import mass_text, significant
from masslab.calc.forms.words import MasslabError, tr
from masslab.calc.procedures.comparator.compute import ComparatorResult
from masslab.calc.procedures.comparator.loads import LoadResult

_DESCRIPTION = ("name", "serial", "max", "d")


@dataclass(frozen=True)
class RegisterUpdate:
    entry: Worksheet | None  # None where the balance is new to the register
    values: Mapping[str, str]  # by the entry's keys, for the user to confirm; an empty one clears its key
    new_entry_values: Mapping[str, str]  # what a new entry is given besides


def register_update(evaluation: Evaluation, balances: Sequence[Worksheet]) -> RegisterUpdate:
    """Raises MasslabError where the calibration may not be saved."""
    ws, result = evaluation.ws, evaluation.result
    assert isinstance(result, ComparatorResult)
    measured = _measured_values(result)
    if not evaluation.complete or not measured:
        raise MasslabError(tr("The calibration must be complete first."))
    if "balance.name" not in ws:
        raise MasslabError(tr("missing: {what}", what=tr("Comparator")))

    entry = _entry_of(ws, balances)
    if entry is None:
        described = _stated_values(ws, [*_DESCRIPTION, "temperature_coefficient"])
        besides = {"unit": result.loads[0].repeatability.unit, "simulated": "true" if evaluation.simulated else ""}
        return RegisterUpdate(None, described | measured, besides)
    if evaluation.simulated and not entry.flag("simulated"):
        raise MasslabError(tr("Simulated readings cannot update a real balance."))
    return RegisterUpdate(
        entry, _stated_values(ws, ["temperature_coefficient"]) | measured | _stale_rows(entry, measured), {}
    )


def _entry_of(ws: Worksheet, balances: Sequence[Worksheet]) -> Worksheet | None:
    """Of those with the comparator's name, the one that was picked for this record, or else the first."""
    alike = [entry for entry in balances if _may_be_the_same(ws, entry)]
    for entry in alike:
        if entry.record and entry.record.id == ws.text("balance.ref"):
            return entry
    return alike[0] if alike else None


def _may_be_the_same(ws: Worksheet, entry: Worksheet) -> bool:
    """Another serial number is another balance."""
    if entry.text("name") != ws.text("balance.name"):
        return False
    if "balance.serial" in ws and "serial" in entry:
        return entry.text("serial") == ws.text("balance.serial")
    return True


def _stated_values(ws: Worksheet, names: Sequence[str]) -> dict[str, str]:
    return {name: ws.text(f"balance.{name}") for name in names if f"balance.{name}" in ws}


def _measured_values(result: ComparatorResult) -> dict[str, str]:
    """The worst figures of any load, and then the s of each."""
    worst = result.least_repeatable
    if worst is None:
        return {}
    # Of any other cycle the s is larger, so calling it ABBA is cautious.
    values = _known_s(worst) | {"repeatability_cycle": "ABBA"}
    eccentricities_mg = [each.eccentricity_mg for each in result.measured if each.eccentricity_mg is not None]
    if eccentricities_mg:
        values["eccentricity_difference"] = f"{significant(max(eccentricities_mg), 3)} mg"
    for place, each in enumerate(_worst_by_load(result)):
        row = {"load": mass_text(each.load.load_mg)} | _known_s(each)
        values |= {f"known_s.{place}.{name}": text for name, text in row.items()}
    return values


def _known_s(measured: LoadResult) -> dict[str, str]:
    # Below ten cycles, h·s already allows for how few they were.
    dof = str(measured.load.n - 1) if measured.h == 1 else ""
    return {"repeatability": f"{significant(measured.repeatability_mg, 3)} mg", "dof": dof}


def _worst_by_load(result: ComparatorResult) -> list[LoadResult]:
    """Lightest first. Of a load that was tested twice, the larger s counts."""
    known = [each for each in result.measured if each.load.load_mg and each.repeatability_mg is not None]
    known.sort(key=lambda each: (each.load.load_mg, each.repeatability_mg))
    return list({each.load.load_mg: each for each in known}.values())


def _stale_rows(entry: Worksheet, measured: Mapping[str, str]) -> dict[str, str]:
    """Clears what an earlier calibration found at other loads."""
    return {key: "" for key in entry.values if key.startswith("known_s.") and key not in measured}
