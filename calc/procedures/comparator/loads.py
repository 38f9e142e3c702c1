"""What one test load gives: repeatability, eccentricity and partial indication error, with their budgets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.forms.rounding import Real
from masslab.calc.forms.words import Words, joined, symbols
from masslab.calc.formulas import comparator as formulas
from masslab.calc.procedures.comparator import terms
from masslab.calc.procedures.comparator.inputs import Inputs, Load
from masslab.calc.procedures.comparator.names import ECCENTRICITY, PARTIAL, REPEATABILITY


@dataclass(frozen=True, kw_only=True)
class LoadResult:
    """A figure is None until its readings are there, and has a budget from then on."""

    load: Load
    s_mg: float | None
    h: float | None
    repeatability_mg: float | None  # h·s
    off_centre_mg: Mapping[str, Fraction]  # ΔI, for the positions that were read
    eccentricity_mg: Fraction | None
    partial_error_mg: Fraction | None
    repeatability_budget: Budget | None
    eccentricity_budget: Budget | None
    partial_budget: Budget | None

    @property
    def worst_position(self) -> str | None:
        """Where the eccentricity error was found."""
        return next((name for name, mg in self.off_centre_mg.items() if abs(mg) == self.eccentricity_mg), None)

    @property
    def certified_difference_mg(self) -> Fraction | None:
        """K_B − K_A, which the mean ΔI of two weights should repeat, buoyancy aside."""
        corrections_mg = [weight.correction_mg for weight in self.load.weights.values()]
        known_mg = [correction_mg for correction_mg in corrections_mg if correction_mg is not None]
        return known_mg[1] - known_mg[0] if len(known_mg) == 2 else None

    @property
    def budgets(self) -> list[Budget]:
        return [each for each in (self.repeatability_budget, self.eccentricity_budget, self.partial_budget) if each]

    def figures(self) -> dict[str, object]:
        load = self.load
        return {
            "load_mg": load.load_mg,
            "d_mg": load.d_mg,
            "weights": {point: weight.figures() for point, weight in load.weights.items() if weight.recorded},
            "certified_difference_mg": self.certified_difference_mg,
            "n": load.n,
            "differences_mg": load.repeatability.differences_mg(),
            "s_mg": self.s_mg,
            "h": self.h,
            "repeatability_mg": self.repeatability_mg,
            "off_centre_mg": {position: self.off_centre_mg.get(position) for position in load.eccentricity},
            "eccentricity_mg": self.eccentricity_mg,
            "eccentricity_position": self.worst_position,
            "small_weight_mg": load.small.mass_mg,
            "partial_changes_mg": load.partial.differences_mg(),
            "partial_error_mg": self.partial_error_mg,
            "U_R_mg": self.repeatability_budget.U if self.repeatability_budget else None,
            "U_E_mg": self.eccentricity_budget.U if self.eccentricity_budget else None,
            "U_S_mg": self.partial_budget.U if self.partial_budget else None,
        }


def compute_load(inputs: Inputs, load: Load) -> LoadResult:
    s_mg = _s_mg(load)
    repeatability_mg = None if s_mg is None else formulas.repeatability_mg(s_mg, load.n)
    off_centre_mg = _off_centre_mg(load)
    eccentricity_mg = formulas.eccentricity_error_mg(list(off_centre_mg.values())) if off_centre_mg else None
    partial_error_mg = _partial_error_mg(load)

    # Eq. A.1, A.2 and A.3.
    temperature = terms.temperature_term(inputs, load)
    repeatability_terms = [temperature, terms.repeatability_resolution_term(inputs, load)]
    eccentricity_terms = [
        terms.repeatability_term(repeatability_mg),
        temperature,
        terms.loaded_resolution_term(inputs, load),
    ]
    partial_terms = [*eccentricity_terms, terms.small_weight_term(load.small)]

    def budget(symbol: str, item: Words, value_mg: Real | None, its_terms: Sequence[Term]) -> Budget | None:
        if value_mg is None:
            return None
        title = joined([symbols(symbol), load.name, item])
        return Budget(title, its_terms, value=value_mg, fixed_k=2, style=inputs.style)

    return LoadResult(
        load=load,
        s_mg=s_mg,
        h=None if s_mg is None else formulas.safety_factor(load.n),
        repeatability_mg=repeatability_mg,
        off_centre_mg=off_centre_mg,
        eccentricity_mg=eccentricity_mg,
        partial_error_mg=partial_error_mg,
        repeatability_budget=budget("U_R", REPEATABILITY, repeatability_mg, repeatability_terms),
        eccentricity_budget=budget("U_E", ECCENTRICITY, eccentricity_mg, eccentricity_terms),
        partial_budget=budget("U_S", PARTIAL, partial_error_mg, partial_terms),
    )


def _s_mg(load: Load) -> float | None:
    """Eq. 5, or for a chain eq. 6."""
    s_mg = load.repeatability.s_mg()
    if s_mg is not None and load.repeatability.pattern.chained:
        return formulas.chained_s_mg(s_mg, load.n)
    return s_mg


def _off_centre_mg(load: Load) -> dict[str, Fraction]:
    """7.2.4.2."""
    means_mg = {position: series.mean_mg() for position, series in load.eccentricity.items()}
    return {position: mean_mg for position, mean_mg in means_mg.items() if mean_mg is not None}


def _partial_error_mg(load: Load) -> Fraction | None:
    change_mg = load.partial.mean_mg()
    if change_mg is None or load.small.mass_mg is None:
        return None
    return formulas.partial_indication_error_mg(change_mg, load.small.mass_mg)
