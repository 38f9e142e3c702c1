"""The kinds of number that the formulas take."""

from fractions import Fraction
from typing import TypeVar

N = TypeVar("N", Fraction, float)
"""Fractions give an exact result, so that binary rounding never decides a verdict. Floats give a float."""
