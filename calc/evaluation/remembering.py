"""A sheet is evaluated again for every reading, and most of its parts are then asked the same as before."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")


def remembering_last(function: Callable[P, R]) -> Callable[P, R]:
    """For a pure function whose answer nobody changes. Unlike `lru_cache`, it needs no hash of the arguments."""
    last: tuple[object, R] | None = None

    @wraps(function)
    def remembered(*args: P.args, **kwargs: P.kwargs) -> R:
        nonlocal last
        known = last  # another thread may replace it meanwhile
        if known is None or known[0] != (args, kwargs):
            known = last = (args, kwargs), function(*args, **kwargs)
        return known[1]

    return remembered
