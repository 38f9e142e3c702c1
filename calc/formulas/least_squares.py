"""One weighted least-squares solver for every combination design. numpy is loaded when it is first needed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from masslab.calc.formulas.distributions import t_quantile

_NOISE = 1e-9
RESTRAINT = ""
"""The name under which a restrained solution has its `shares`. No weight has it."""


@dataclass(frozen=True)
class Pairing:
    """A weight and the group that balances it. Its difference is Σplus − Σminus."""

    plus: tuple[str, ...]
    minus: tuple[str, ...]


@dataclass(frozen=True)
class Observation:
    pairing: Pairing
    difference_mg: Fraction
    u_mg: float | None = None


@dataclass(frozen=True)
class Known:
    """A standard. With an uncertainty it is one more observation; without, it is held fixed."""

    correction_mg: Fraction
    u_mg: float | None = None


@dataclass(frozen=True)
class Solution:
    """Uncertainties are None if a comparison has none and the residuals cannot stand in for it."""

    corrections_mg: Mapping[str, Fraction]
    covariance_mg2: Sequence[Sequence[float]] | None  # in the order of the unknowns
    u_weighings_mg: Mapping[str, float] | None  # the comparisons' part of each uncertainty
    shares: Mapping[str, Mapping[str, float]]  # ∂K/∂K_standard
    gains: Mapping[str, Sequence[float]]  # ∂K/∂b, for each comparison
    residuals_mg: Sequence[Fraction]  # observed less fitted
    normalised: Sequence[float | None]  # each residual over its own standard deviation
    dof: int
    s_mg: float | None  # from the residuals
    variance_ratio: float | None  # of the residuals to the stated uncertainties


def _matrix(pairings: Sequence[Pairing], names: Sequence[str]) -> Any:
    import numpy as np

    rows = [[pairing.plus.count(name) - pairing.minus.count(name) for name in names] for pairing in pairings]
    return np.array(rows, dtype=float).reshape(len(pairings), len(names))


def left_open(pairings: Sequence[Pairing], unknowns: Sequence[str]) -> list[str]:
    """The weights that the comparisons do not determine: those with a part in a solution of X·K = 0.

    Source: the null space of the design matrix X, by singular value decomposition.
    Units: none.
    Range: any design.
    Example: a and b are tied only to each other, and c to a standard.

    >>> left_open([Pairing(("a",), ("b",)), Pairing(("c",), ("S",))], ["a", "b", "c"])
    ['a', 'b']
    """
    import numpy as np

    if not pairings or not unknowns:
        return list(unknowns)
    _, singular, directions = np.linalg.svd(_matrix(pairings, unknowns))
    free = directions[int((singular > _NOISE).sum()) :]
    # A free direction runs from kilograms to milligrams, so even a very small part in it counts.
    return [name for name, part in zip(unknowns, np.abs(free).sum(axis=0), strict=True) if part > 1e-12]


def _decimal(value: float) -> Fraction:
    """To 1e-9 mg, so that binary noise never decides a verdict."""
    return Fraction(f"{value:.9f}")


def solve(observations: Sequence[Observation], unknowns: Sequence[str], standards: Mapping[str, Known]) -> Solution:
    """K = (X'WX)⁻¹·X'W·b with W = diag(1/u²), its covariance (X'WX)⁻¹, and the residuals.

    Source: weighted least squares. It gives the closed forms of JJG 99-1990, 24.1, eq. 6 to 9.
    Units: mg.
    Range: a design that leaves no weight open.
    Example: by hand, a + b = S − 1 and a − b = 0.5, with S = 3.

    >>> sum_, apart = Pairing(("S",), ("a", "b")), Pairing(("a",), ("b",))
    >>> observed = [Observation(sum_, Fraction(1)), Observation(apart, Fraction("0.5"))]
    >>> solve(observed, ["a", "b"], {"S": Known(Fraction(3))}).corrections_mg
    {'a': Fraction(5, 4), 'b': Fraction(3, 4)}
    """
    import numpy as np

    count, pairings = len(observations), [observation.pairing for observation in observations]
    stated = [observation.u_mg for observation in observations if observation.u_mg]
    all_stated = len(stated) == count
    # With no scale for the comparisons there is nothing to weigh a standard against, so it is held.
    floating = [name for name, known in standards.items() if known.u_mg and stated]
    held = [name for name in standards if name not in floating]
    columns = [*unknowns, *floating]
    design = _matrix([*pairings, *(Pairing((name,), ()) for name in floating)], columns)
    through_held = _matrix([*pairings, *[Pairing((), ())] * len(floating)], held)
    observed = np.array(
        [*(float(o.difference_mg) for o in observations), *(float(standards[n].correction_mg) for n in floating)]
    )
    observed -= through_held @ np.array([float(standards[name].correction_mg) for name in held])
    usual = sum(stated) / len(stated) if stated else 1.0
    u = np.array([*(o.u_mg or usual for o in observations), *(standards[name].u_mg for name in floating)])

    q, r = np.linalg.qr(design / u[:, None])
    gain = np.linalg.solve(r, q.T) / u  # each correction's sensitivity to each observation
    fitted = gain @ observed
    fitted += gain @ (observed - design @ fitted)  # one refinement, for sets that span nine decades
    residuals = observed - design @ fitted
    dof = len(observed) - len(columns)
    ratio = float(((residuals / u) ** 2).sum()) / dof if dof else None
    scale = None  # of u; unknown where only some comparisons state one, or none does and nothing is left over
    if all_stated:
        scale = 1.0
    elif ratio is not None and not stated:
        scale = math.sqrt(ratio)

    gain = gain[: len(unknowns)]
    names = [*floating, *held]
    shares = np.hstack([gain[:, count:], -gain @ through_held])
    covariance, u_weighings = None, None
    if scale is not None:
        spread = gain[:, :count] * u[:count] * scale
        inherited = shares * np.array([standards[name].u_mg or 0.0 for name in names])
        covariance = (spread @ spread.T + inherited @ inherited.T).tolist()
        u_weighings = dict(zip(unknowns, np.linalg.norm(spread, axis=1).tolist(), strict=True))
    freedom = (1 - (q**2).sum(axis=1))[:count]
    normalised = [
        float(residuals[i] / (u[i] * scale * math.sqrt(freedom[i])))
        if scale and scale > _NOISE and freedom[i] > _NOISE
        else None
        for i in range(count)
    ]
    return Solution(
        {name: _decimal(value) for name, value in zip(unknowns, fitted, strict=False)},
        covariance,
        u_weighings,
        {name: dict(zip(names, row, strict=True)) for name, row in zip(unknowns, shares.tolist(), strict=True)},
        dict(zip(unknowns, gain[:, :count].tolist(), strict=True)),
        [_decimal(value) for value in residuals[:count]],
        normalised,
        dof,
        math.sqrt(float((residuals[:count] ** 2).sum()) / dof) if dof else None,
        ratio if all_stated else None,
    )


def solve_restrained(
    observations: Sequence[Observation], unknowns: Sequence[str], restraint: Pairing, restraint_mg: Fraction
) -> Solution:
    """K = Q·X'·y + h·R, for weights that are compared only with each other, and of which one sum is R.

    Comparisons that balance leave just the scale open. So the restraint is one more observation, which `solve` meets
    exactly whatever its weight. `gains` are the rows of Q·X', and `shares` are h. It gives no covariance.

    Source: least squares under a linear restraint, as in NIST's Mass Code.
    Units: mg.
    Range: comparisons that balance, and that with the restraint leave no weight open.
    Example: by hand, a − b = 1 and 3, with a + b = 10.

    >>> observed = [Observation(Pairing(("a",), ("b",)), Fraction(mg)) for mg in (1, 3)]
    >>> solve_restrained(observed, ["a", "b"], Pairing(("a", "b"), ()), Fraction(10)).corrections_mg
    {'a': Fraction(6, 1), 'b': Fraction(4, 1)}
    """
    tie = Observation(Pairing(restraint.plus, (*restraint.minus, RESTRAINT)), Fraction(0), observations[0].u_mg)
    solution = solve([*observations, tie], unknowns, {RESTRAINT: Known(restraint_mg)})
    return replace(
        solution,
        covariance_mg2=None,
        u_weighings_mg=None,
        gains={name: gains[:-1] for name, gains in solution.gains.items()},
        residuals_mg=solution.residuals_mg[:-1],
        normalised=solution.normalised[:-1],
    )


def is_outlier(normalised: float, dof: int, count: int, confidence: float) -> bool:
    """Whether t = r·√((ν − 1)/(ν − r²)) exceeds Student's t at 1 − (1 − P)/n with ν − 1 degrees of freedom.

    r is the largest of n residuals, each over its standard deviation as the residuals themselves give it. A blunder
    inflates that too, so it is judged against the others alone, allowing for having picked the worst.

    Source: the externally studentised residual, with Bonferroni's bound.
    Units: none.
    Range: never true for ν below 2.
    Example: Grubbs's two-sided 5 % limit for ten values is 2.29, which is r = 2.29·√(10/9) = 2.414.

    >>> is_outlier(2.40, 9, 10, 0.95), is_outlier(2.43, 9, 10, 0.95)
    (False, True)
    """
    if dof < 2:
        return False
    critical = t_quantile(1 - (1 - confidence) / count, dof - 1)
    return normalised**2 * (dof - 1) > critical**2 * (dof - normalised**2)
