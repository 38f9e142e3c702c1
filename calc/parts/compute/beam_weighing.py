"""What the methods that compare weights in rows of readings have in common: tables 4 to 8 and their kin."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.rounding import places_for
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.compute.beam import Beam, RowFormula
from masslab.calc.parts.compute.comparison import Comparison
from masslab.calc.parts.compute.doubts import doubt_strays
from masslab.calc.parts.compute.indicated import beam_indicated
from masslab.calc.parts.compute.outcome import Outcome, WeighingResult, judge_comparison
from masslab.calc.parts.compute.scatter import Scatter
from masslab.calc.parts.read.weighing import Weighing


@dataclass(frozen=True, kw_only=True)
class BeamResult(WeighingResult):
    beam: Beam
    formulas: Sequence[RowFormula] = ()  # of each outcome

    def figures(self) -> dict[str, object]:
        return super().figures() | self.beam.figures()


def beam_outcome(
    weighing: Weighing, air: Air, beam: Beam, formula: RowFormula, remarks: Remarks, scatter: Scatter | None = None
) -> Outcome:
    """The weighing's test weights against its standards."""
    comparison = Comparison(
        tests=weighing.tests,
        standards=weighing.standards,
        basis=weighing.basis,
        air=air,
        indicated=beam_indicated(weighing, beam, formula, scatter),
        style=weighing.style,
    )
    return judge_comparison(weighing, comparison, resolved_places(beam), remarks)


def resolved_places(beam: Beam) -> int:
    """Of a mass in mg: one more than a reading resolves. A beam is trusted to a tenth of a division."""
    read_places = min(beam.places, 9 if beam.electronic else 1)
    return max(1, places_for(abs(beam.division_mg or Fraction(1, 10)) / 10**read_places, 2))


def doubt_beam_strays(
    beam: Beam, rows: int, gap_mg: Fraction, remarks: Remarks, *, nominal_mg: Fraction | None = None
) -> None:
    """For the first `rows`, which all carry one nominal load."""
    allowed_mg = gap_mg + 2 * max(map(abs, beam.small_mg))
    doubt_strays(beam.readings.first_of_rows(rows), beam.readings.unit_mg, allowed_mg, remarks, nominal_mg=nominal_mg)
