"""From a design's raw readings to its differences, as NIST's Mass Code works them out. It is known second-hand."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby

from masslab.calc.formulas.kinds import N


def expansion_factor(expansion_per_k: N, temperature_c: N) -> N:
    """V(t)/V(20 °C) = 1 + β·(t − 20).

    Source: the Mass Code.
    Units: the cubic expansion in 1/K, and °C; gives a ratio.
    Range: a few kelvin about 20 °C.
    Example: by hand, 1 + 3 × 0.000045.

    >>> round(expansion_factor(4.5e-5, 23.0), 9)
    1.000135
    """
    return 1 + expansion_per_k * (temperature_c - 20)


def load_deflection(readings: Sequence[N]) -> N:
    """(O1 − O2 − O3 + O4)/2, for the + side, the − side, and then the − and the + side with the sensitivity weight.

    Source: the Mass Code's double substitution.
    Units: those of the readings.
    Range: four readings at even intervals, so that a steady drift cancels.
    Example: by hand, a difference of −3 under a drift of 1 a reading and a sensitivity weight of 100.

    >>> load_deflection([0.0, 4.0, 105.0, 103.0])
    -3.0
    """
    first, second, third, fourth = readings
    return (first - second - third + fourth) / 2


def sensitivity_deflection(readings: Sequence[N]) -> N:
    """D = (O1 − 3·O2 + 3·O3 − O4)/2: what the sensitivity weight shows, free of a steady drift.

    Source: the Mass Code's double substitution.
    Units: those of the readings.
    Range: the same four readings.
    Example: the same.

    >>> sensitivity_deflection([0.0, 4.0, 105.0, 103.0])
    100.0
    """
    first, second, third, fourth = readings
    return (first - 3 * second + 3 * third - fourth) / 2


def mean_deflections(deflections: Sequence[Fraction], loads_mg: Sequence[Fraction]) -> list[Fraction]:
    """Each comparison's D, averaged over the consecutive comparisons that have its nominal load.

    Source: the Mass Code.
    Units: those of the readings; the loads in any one unit.
    Range: one load for each D.
    Example: by hand. The last load is that of the first two, but does not follow them.

    >>> [int(each) for each in mean_deflections(list(map(Fraction, (10, 12, 20, 30))), [5, 5, 2, 5])]
    [11, 11, 20, 30]
    """
    runs = ([each for each, _ in run] for _, run in groupby(zip(deflections, loads_mg, strict=True), lambda x: x[1]))
    return [sum(run, Fraction(0)) / len(run) for run in runs for _ in run]
