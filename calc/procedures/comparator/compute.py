"""A comparator calibration as a whole: its test loads, its checks, and the readings that look like a slip."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import median

from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.words import tr
from masslab.calc.parts.compute.doubts import doubt_outliers, doubt_strays, plausible_gap_mg
from masslab.calc.parts.read.indications import Indication
from masslab.calc.parts.series import Series
from masslab.calc.procedures.comparator.checks import calibration_checks
from masslab.calc.procedures.comparator.inputs import Inputs, Load
from masslab.calc.procedures.comparator.loads import LoadResult, compute_load
from masslab.calc.procedures.comparator.names import CHAINED
from masslab.calc.procedures.comparator.plan import soak_hours


@dataclass(frozen=True, kw_only=True)
class ComparatorResult(Result):
    inputs: Inputs
    measured: Sequence[LoadResult]  # one for each test load
    proposed_soak_h: Fraction | None

    @property
    def loads(self) -> Sequence[Load]:
        return self.inputs.loads

    @property
    def series(self) -> list[Series]:
        return self.inputs.series

    @property
    def least_repeatable(self) -> LoadResult | None:
        known = [each for each in self.measured if each.repeatability_mg is not None]
        return max(known, key=lambda each: each.repeatability_mg or 0.0, default=None)

    def figures(self) -> dict[str, object]:
        instrument = self.inputs.instrument
        proposed = {
            "loads_mg": [proposal.load_mg for proposal in instrument.test_loads],
            "small_weights_mg": instrument.small_weights_mg,
            "class": instrument.standard_class,
            "soak_h": self.proposed_soak_h,
        }
        return {
            "cycle": self.inputs.cycle,
            "intervals": instrument.intervals,
            "temperature_range_k": self.inputs.room.temperature_range_k,
            "proposed": proposed,
            "loads": [each.figures() for each in self.measured],
            "rejected": [rejection.figures() for rejection in self.inputs.rejections],
        }


def compute(inputs: Inputs, remarks: Remarks) -> ComparatorResult:
    measured = tuple(compute_load(inputs, load) for load in inputs.loads)
    soak_h = None
    if inputs.heaviest_mg:
        soak_h = soak_hours(inputs.heaviest_mg, inputs.soak.difference_k, inputs.soak.U_ppm)
    for load in inputs.loads:
        _doubt_readings(inputs, load, remarks)
        _doubt_cycles(load, remarks)
        _doubt_changes(load, remarks)
    _note_eccentricity_cycle(inputs, remarks)
    return ComparatorResult(
        remarks=remarks,
        checks=calibration_checks(inputs, measured, soak_h),
        budgets=[budget for each in measured for budget in each.budgets],
        inputs=inputs,
        measured=measured,
        proposed_soak_h=soak_h,
    )


def _doubt_readings(inputs: Inputs, load: Load, remarks: Remarks) -> None:
    """Each reading is held against the first one that had the same mass on the pan."""
    gap_mg = plausible_gap_mg(load.load_mg, None)
    for series in load.series:
        against_empty_pan = series is load.repeatability and inputs.resolution == "empty-pan"
        two_masses = against_empty_pan or series is load.partial
        groups = _ends_and_middles(series) if two_masses else [series.readings]
        for readings in groups:
            doubt_strays(readings, series.unit_mg, gap_mg, remarks)


def _ends_and_middles(series: Series) -> list[list[Indication]]:
    """The readings that begin or end a cycle, and those between."""
    end_keys = {key for cycle in series.standing for key in (cycle.keys[0], cycle.keys[-1])}
    ends = [reading for reading in series.readings if reading.key in end_keys]
    middles = [reading for reading in series.readings if reading.key not in end_keys]
    return [ends, middles]


def _doubt_cycles(load: Load, remarks: Remarks) -> None:
    """The instrument's s is what is being measured, so the median scatter of the differences stands in for it."""
    differences_mg = load.repeatability.differences_mg()
    if len(differences_mg) < 3:
        return
    centre_mg = median(differences_mg)
    scatter_mg = median(abs(difference_mg - centre_mg) for difference_mg in differences_mg)
    d_mg = load.d_mg or Fraction(0)
    doubt_outliers(load.repeatability, 4 * scatter_mg, 20 * d_mg, remarks)


def _doubt_changes(load: Load, remarks: Remarks) -> None:
    small_mg = load.small.mass_mg
    if not small_mg:
        return
    for cycle in load.partial.accepted:
        if abs(cycle.differences_mg[0] - small_mg) > small_mg / 20:
            remarks.doubts.setdefault(cycle.keys[1], tr("the indication did not change by the small weight"))


def _note_eccentricity_cycle(inputs: Inputs, remarks: Remarks) -> None:
    """Beside cycles of four readings, three might as well be a cycle that lacks its last."""
    guessed_short = inputs.eccentricity_cycle == "CPC" and not inputs.eccentricity_cycle_stated
    if guessed_short and inputs.cycle not in CHAINED:
        remarks.notes.append(tr("Three readings for each position are taken as centre, position, centre."))
