"""The kinds of number that the formulas take, among them one that carries its own derivatives.

A result is written once, as a function of its inputs. Given `Linear` inputs, that function also gives every
sensitivity coefficient (JCGM 100, 5.1.3), so an input that enters twice is never counted as two.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import TypeAlias, TypeVar

Operand: TypeAlias = "Varying | Fraction | float"


class Varying(ABC):
    """A number that is not exactly known. A subclass says how its variation is carried."""

    @abstractmethod
    def __add__(self, other: Operand) -> "Varying": ...

    @abstractmethod
    def __mul__(self, other: Operand) -> "Varying": ...

    @abstractmethod
    def reciprocal(self) -> "Varying": ...

    def __neg__(self) -> "Varying":
        return self * -1

    def __sub__(self, other: Operand) -> "Varying":
        return self + -other

    def __truediv__(self, other: Operand) -> "Varying":
        return self * (other.reciprocal() if isinstance(other, Varying) else 1 / Fraction(other))

    def __radd__(self, other: Fraction | float) -> "Varying":
        return self + other

    def __rsub__(self, other: Fraction | float) -> "Varying":
        return -self + other

    def __rmul__(self, other: Fraction | float) -> "Varying":
        return self * other

    def __rtruediv__(self, other: Fraction | float) -> "Varying":
        return self.reciprocal() * other


class Linear(Varying):
    """An exact value, with its derivative by each input: forward automatic differentiation.

    By hand, x·y + x at x = 2 and y = 3 has the derivatives y + 1 and x:

    >>> x, y = Linear(Fraction(2), {"x": 1.0}), Linear(Fraction(3), {"y": 1.0})
    >>> result = x * y + x
    >>> result.value, result.slopes
    (Fraction(8, 1), {'x': 4.0, 'y': 2.0})
    """

    __slots__ = ("slopes", "value")

    def __init__(self, value: Fraction, slopes: Mapping[Hashable, float]) -> None:
        self.value, self.slopes = value, slopes

    def __add__(self, other: Operand) -> "Linear":
        if isinstance(other, Linear):
            return Linear(_plus(self.value, other.value), _sum(self.slopes, other.slopes))
        return Linear(_plus(self.value, _constant(other)), self.slopes)

    def __mul__(self, other: Operand) -> "Linear":
        if isinstance(other, Linear):
            slopes = _sum(_scaled(self.slopes, other.value), _scaled(other.slopes, self.value))
            return Linear(self.value * other.value, slopes)
        return Linear(self.value * _constant(other), _scaled(self.slopes, _constant(other)))

    def reciprocal(self) -> "Linear":
        return Linear(1 / self.value, _scaled(self.slopes, -1 / self.value**2))


def _constant(number: Operand) -> Fraction:
    if isinstance(number, Varying):
        raise TypeError("two kinds of varying number cannot be mixed")
    return number if isinstance(number, Fraction) else Fraction(number)


def _plus(first: Fraction, second: Fraction) -> Fraction:
    """Most inputs are errors, whose estimate is zero; and fractions are slow to add."""
    return first + second if first and second else first or second


def _scaled(slopes: Mapping[Hashable, float], factor: Fraction) -> dict[Hashable, float]:
    times = float(factor)
    return {source: slope * times for source, slope in slopes.items()}


def _sum(first: Mapping[Hashable, float], second: Mapping[Hashable, float]) -> dict[Hashable, float]:
    slopes = dict(first)
    for source, slope in second.items():
        slopes[source] = slopes.get(source, 0.0) + slope
    return slopes


N = TypeVar("N", Fraction, float)
"""Fractions give an exact result, so that binary rounding never decides a verdict. Floats give a float."""

V = TypeVar("V", Fraction, float, Varying)
"""The same, for the formulas through which uncertainties are propagated."""
