"""The tolerance weights for a go/no-go check, and its verdict."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.rounding import places_for, plain, with_unit
from masslab.calc.forms.words import InputError, tr
from masslab.calc.formulas.mass import buoyancy_mg
from masslab.calc.formulas.substitution import tolerance_weights_mg
from masslab.calc.parts.compute.air import Air, air_of
from masslab.calc.parts.compute.beam import SECOND_LESS_FIRST, Beam, beam_of
from masslab.calc.parts.compute.conditions import capacity_check, closing_checks, coarse_method_check
from masslab.calc.parts.compute.doubts import doubt_strays, plausible_gap_mg
from masslab.calc.parts.compute.evidence import equipment_checks, uncertainty_check
from masslab.calc.parts.compute.indicated import Indicated
from masslab.calc.parts.compute.outcome import WeighingResult, conclusion, nominals_agree
from masslab.calc.parts.read.balance import SIGMAS
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import correction_sum, names_of, nominal_sum, volume_sum
from masslab.calc.procedures.go_no_go.read import Inputs, Trial
from masslab.calc.rules.judging import Verdict, verdict_of


@dataclass(frozen=True, kw_only=True)
class GoNoGoResult(WeighingResult):
    inputs: Inputs
    band: Verdict
    allowed_mg: Mapping[str, Fraction]  # the tolerance weight, by the pan that it goes on
    found: str | None  # by the tolerance alone
    lighter: str
    beam: Beam | None  # of an electronic balance

    @property
    def indicated_mg(self) -> Fraction | None:
        return self.beam.difference_mg(SECOND_LESS_FIRST) if self.beam else None

    @property
    def rough_correction_mg(self) -> Fraction | None:
        """What an electronic balance shows of it."""
        return known_sum([self.indicated_mg, correction_sum(self.weighing.standards)])

    def figures(self) -> dict[str, object]:
        entry = {
            "id": " + ".join(weight.id for weight in self.weighing.tests),
            "nominal_mg": nominal_sum(self.weighing.tests),
            "mpe_mg": self.band.mpe_mg,
            "lower_limit_mg": self.band.low_mg,
            "upper_limit_mg": self.band.high_mg,
            "test_side_tolerance_weight_mg": self.allowed_mg.get("test"),
            "tare_side_tolerance_weight_mg": self.allowed_mg.get("tare"),
            "lighter": self.lighter or None,
            "indicated_difference_mg": self.indicated_mg,
            "verdict": self.found,
        }
        return super().figures() | {"results": [entry]}


def _made_up_mg(allowed_mg: Fraction) -> Fraction:
    """A third of a tolerance cannot be put on a pan: three digits, rounded down, can."""
    scale = Fraction(10) ** places_for(allowed_mg, 3)
    return math.floor(allowed_mg * scale) / scale


def tolerance_text(allowed_mg: Mapping[str, Fraction], side: str) -> str:
    return with_unit(plain(_made_up_mg(allowed_mg[side])), "mg") if side in allowed_mg else ""


def compute(inputs: Inputs, remarks: Remarks) -> GoNoGoResult:
    weighing, judging = inputs.weighing, inputs.weighing.judging
    air, band = air_of(weighing.room, remarks), _band(weighing, remarks)
    allowed_mg = _tolerance_weights(weighing, band, remarks)
    if isinstance(inputs.observed, Trial):
        beam, lighter, passed = None, inputs.observed.lighter, _passes_trial(inputs.observed, allowed_mg, remarks)
    else:
        beam, nominal_mg = beam_of(inputs.observed, weighing.balance, remarks), nominal_sum(weighing.tests)
        lighter, passed = _by_indication(beam.difference_mg(SECOND_LESS_FIRST), allowed_mg)
        readings, gap_mg = inputs.observed.first_of_rows(2), plausible_gap_mg(nominal_mg, band.mpe_mg)
        doubt_strays(readings, inputs.observed.unit_mg, gap_mg, remarks, nominal_mg=nominal_mg)
    checks = [
        *coarse_method_check(judging, "go-no-go", tr("Go/no-go is for M1 and lower classes")),
        *capacity_check(nominal_sum(weighing.tests), weighing.balance, names_of(weighing.tests)),
        *equipment_checks(judging, weighing.tests, weighing.standards, _indicated(weighing)),
        *_needs_no_more(weighing, air),
        *closing_checks(weighing, air),
    ]
    found = None if remarks.problems else verdict_of(passed)
    verdict, withheld = conclusion(weighing, found, checks) if found else (None, "")
    return GoNoGoResult(
        remarks=remarks,
        checks=checks,
        verdict=verdict,
        withheld=withheld,
        found=found,
        weighing=weighing,
        air=air,
        inputs=inputs,
        band=band,
        allowed_mg=allowed_mg,
        lighter=lighter,
        beam=beam,
    )


def _needs_no_more(weighing: Weighing, air: Air) -> list[Check]:
    """It gives no U, which the finer classes need, and corrects for no buoyancy (JJG 99-1990, 23 and 26)."""
    judging, tests, checks = weighing.judging, weighing.tests, []
    nominals_mg, name = [weight.nominal_mg for weight in tests if weight.nominal_mg], names_of(tests)
    limit_mg, test_cm3, standard_cm3 = judging.limit_mg(nominals_mg), volume_sum(tests), volume_sum(weighing.standards)
    if limit_mg and judging.weight_class and not judging.weight_class.go_no_go:
        checks += [replace(check, passed=False) for check in uncertainty_check(judging, nominals_mg, None, name)]
    share = judging.weight_class.buoyancy_share if judging.weight_class else None
    if share and limit_mg and test_cm3 and standard_cm3 and air.density_mg_cm3:
        left_mg, rule = (
            abs(buoyancy_mg(test_cm3, standard_cm3, air.density_mg_cm3, "conventional")),
            tr("Buoyancy may be left out"),
        )
        checks.append(
            within("buoyancy", judging.clause("buoyancy"), rule, left_mg, "mg", high=limit_mg * share, subject=name)
        )
    return [replace(check, essential=True, advice=tr("Use a method that gives a correction.")) for check in checks]


def _indicated(weighing: Weighing) -> Indicated:
    """Either way, the check rests on one difference of two readings."""
    balance = weighing.balance
    return Indicated(
        balance=balance, on_scale_mg=Fraction(0), sigmas=SIGMAS["difference"], known=balance.known_s("difference")
    )


def _band(weighing: Weighing, remarks: Remarks) -> Verdict:
    if not nominals_agree(weighing.tests, weighing.standards, remarks):
        return Verdict()
    try:
        return weighing.judging.judge([weight.nominal_mg for weight in weighing.tests if weight.nominal_mg], None, None)
    except InputError as error:
        remarks.refuse(f"{weighing.tests[0].key}.nominal", error.cause)
        return Verdict()


def _tolerance_weights(weighing: Weighing, band: Verdict, remarks: Remarks) -> dict[str, Fraction]:
    correction_mg = correction_sum(weighing.standards)
    if band.low_mg is None or band.high_mg is None or correction_mg is None:
        return {}
    if not band.low_mg < correction_mg < band.high_mg:
        cause = tr("the standard's own correction uses up the tolerance: choose a better standard")
        remarks.refuse(f"{weighing.standards[0].key}.correction", cause)
        return {}
    with_test_mg, with_tare_mg = tolerance_weights_mg(correction_mg, band.low_mg, band.high_mg)
    return {"test": with_test_mg, "tare": with_tare_mg}


def _passes_trial(trial: Trial, allowed_mg: Mapping[str, Fraction], remarks: Remarks) -> bool | None:
    """Too heavy a tolerance weight cannot pass a weight, and too light a one cannot fail it."""
    if trial.lighter == "neither" and allowed_mg:
        return True
    if trial.lighter not in allowed_mg or trial.reached is None:
        return None
    most_mg, wanted = allowed_mg[trial.lighter], tolerance_text(allowed_mg, trial.lighter)
    used_mg = trial.tolerance_weight_mg or most_mg
    if trial.reached and used_mg > most_mg:
        cause = tr("too heavy to pass the weight: try again with {mass}", mass=wanted)
    elif not trial.reached and used_mg < _made_up_mg(most_mg):
        cause = tr("too light to fail the weight: try again with {mass}", mass=wanted)
    else:
        return trial.reached
    remarks.refuse("tolerance_weight", cause)
    return None


def _by_indication(difference_mg: Fraction | None, allowed_mg: Mapping[str, Fraction]) -> tuple[str, bool | None]:
    """The lighter side, and whether the weight passes."""
    if difference_mg is None or not allowed_mg:
        return "", None
    if difference_mg == 0:
        return "neither", True
    lighter = "test" if difference_mg < 0 else "tare"
    return lighter, abs(difference_mg) <= allowed_mg[lighter]
