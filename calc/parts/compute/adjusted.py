"""The measurement model of weights that are solved together: the solver's gains, applied to each input's own model."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from masslab.calc.evaluation.model import linear
from masslab.calc.formulas.kinds import Linear, Varying
from masslab.calc.formulas.least_squares import Solution


def adjusted(solution: Solution, name: str, differences: Sequence[Varying], known: Mapping[str, Varying]) -> Varying:
    """The value is the solver's; each comparison and each `known` value moves it by the solver's gain."""
    parts = [*zip(solution.gains[name], differences, strict=True)]
    parts += [(solution.shares[name][own], model) for own, model in known.items()]
    correction_mg: Varying = Linear(solution.corrections_mg[name], {})
    for gain, part in parts:
        correction_mg += error_of(part) * gain
    return correction_mg


def error_of(model: Varying) -> Varying:
    """How it varies, about zero."""
    return Linear(Fraction(0), linear(model).slopes)
