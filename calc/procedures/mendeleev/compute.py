"""The mass of an object, or the correction of a weight, by Mendeleev's method."""

from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.words import tr
from masslab.calc.formulas.mass import object_mass_mg, vacuum_mass_mg
from masslab.calc.parts.compute.air import Air, air_of
from masslab.calc.parts.compute.beam import SECOND_LESS_FIRST, Beam, beam_of
from masslab.calc.parts.compute.beam_weighing import BeamResult, beam_outcome, doubt_beam_strays
from masslab.calc.parts.compute.conditions import capacity_check, double_weighing_check
from masslab.calc.parts.compute.doubts import plausible_gap_mg
from masslab.calc.parts.compute.outcome import Outcome, weighing_checks, weighing_conclusion
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import Weight, known_mass_mg, nominal_sum, volume_sum
from masslab.calc.procedures.mendeleev.read import Inputs

METHOD = tr("Mendeleev method")


@dataclass(frozen=True, kw_only=True)
class MendeleevResult(BeamResult):
    inputs: Inputs

    def mass_mg(self, basis: str) -> Fraction | None:
        return _mass_mg(self.outcomes[0], basis) if self.outcomes else None

    def figures(self) -> dict[str, object]:
        entry, nominal_mg = self.outcomes[0].figures() if self.outcomes else {}, self.inputs.own_nominal_mg
        for prefix, basis in (("", self.weighing.basis), ("vacuum_", "vacuum"), ("conventional_", "conventional")):
            entry[f"{prefix}mass_mg"] = mass_mg = self.mass_mg(basis)
            entry[f"{prefix}correction_mg"] = None if mass_mg is None or nominal_mg is None else mass_mg - nominal_mg
        return super().figures() | {"results": [entry | {"nominal_mg": nominal_mg}]}


def _mass_mg(outcome: Outcome, basis: str) -> Fraction | None:
    return known_sum([nominal_sum(outcome.comparison.standards), outcome.comparison.correction_on(basis)])


def compute(inputs: Inputs, remarks: Remarks) -> MendeleevResult:
    weighing, removed_mg = inputs.weighing, nominal_sum(inputs.weighing.standards)
    air, beam = air_of(weighing.room, remarks), beam_of(inputs.readings, weighing.balance, remarks)
    outcomes = []
    if removed_mg and inputs.is_weight:
        outcomes.append(beam_outcome(weighing, air, beam, SECOND_LESS_FIRST, remarks))
    elif removed_mg:
        outcomes.append(object_outcome(weighing, air, beam, remarks))
        weighing = replace(weighing, tests=outcomes[0].comparison.tests)
    if inputs.is_weight:
        mpe_mg = outcomes[0].verdict.mpe_mg if outcomes else None
        doubt_beam_strays(beam, 2, plausible_gap_mg(removed_mg, mpe_mg), remarks)
    allowed = double_weighing_check(weighing.judging, METHOD, tr("table 4 or 5"), double=False)
    checks = [*capacity_check(inputs.load_mg, weighing.balance), *weighing_checks(weighing, air, outcomes, allowed)]
    verdict, withheld = weighing_conclusion(weighing, outcomes, checks, remarks)
    return MendeleevResult(
        remarks=remarks,
        checks=checks,
        budgets=[outcome.budget for outcome in outcomes],
        verdict=verdict,
        withheld=withheld,
        weighing=weighing,
        air=air,
        outcomes=outcomes,
        beam=beam,
        formulas=[SECOND_LESS_FIRST for _ in outcomes],
        inputs=inputs,
    )


def object_outcome(weighing: Weighing, air: Air, beam: Beam, remarks: Remarks) -> Outcome:
    """Its budget states a mass, and not a correction."""
    weighing = replace(weighing, tests=[_at_own_volume(weighing, air, beam, remarks)])
    outcome = beam_outcome(weighing, air, beam, SECOND_LESS_FIRST, remarks)
    return replace(outcome, budget=replace(outcome.budget, value=_mass_mg(outcome, weighing.basis), signed=False))


def _at_own_volume(weighing: Weighing, air: Air, beam: Beam, remarks: Remarks) -> Weight:
    """An object's volume follows from its own mass, which for a light material is well above the standards'."""
    rough, indicated_mg = weighing.tests[0], beam.difference_mg(SECOND_LESS_FIRST)
    removed_mg, removed_cm3 = known_mass_mg(weighing.standards), volume_sum(weighing.standards)
    if rough.volume_given or not rough.nominal_mg or not rough.volume_cm3:
        return rough
    if not air.density_mg_cm3 or not removed_mg or not removed_cm3 or indicated_mg is None:
        return rough
    if weighing.basis != "vacuum":
        removed_mg = vacuum_mass_mg(removed_mg, removed_cm3)
    density = rough.nominal_mg / rough.volume_cm3
    mass_mg = object_mass_mg(removed_mg, removed_cm3, indicated_mg, air.density_mg_cm3, density)
    if mass_mg <= 0:
        remarks.refuse(beam.readings.rows[1].key_of(0), tr("gives the object no mass"))
        return rough
    u_volume_cm3 = rough.u_volume_cm3
    if u_volume_cm3 and rough.density_distribution:
        u_volume_cm3 *= mass_mg / rough.nominal_mg
    return replace(rough, volume_cm3=mass_mg / density, u_volume_cm3=u_volume_cm3, volume_given=True)
