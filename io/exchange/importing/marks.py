"""A cell that may hold the marks of several weights: `007~009`, `A1 to A3` or `a, b, c`."""

import re
from collections.abc import Iterable

from masslab.calc.forms.quantities import narrow

_RUN = re.compile(
    r"(?P<stem>.*?)(?P<first>[0-9]{1,9})(?P<sign>[#号]?) *(?P<link>~|至|到|\.\.+|to|through|-|—|–) *"
    r"(?P<again>(?P=stem))?(?P<last>[0-9]{1,9})[#号]?"
)
_SEPARATOR = re.compile(r" *(?:[,、;&和及]|\band\b) *")
_ALIKE = re.compile(r"([^0-9]+|0)[0-9]+(?: *[/+ ] *\1[0-9]+)+")  # A1/A2, or 01 02
_DASHES = "-—–"


def marks_in(text: str, count: int) -> list[str]:
    """Empty unless it gives just that many."""
    run = _RUN.fullmatch(text)
    if run and int(run["last"]) - int(run["first"]) + 1 == count:
        numbers = range(int(run["first"]), int(run["last"]) + 1)
        return [f"{run['stem']}{number:0{len(run['first'])}}" for number in numbers]
    listed = re.split(r" *[/+ ] *", text) if _ALIKE.fullmatch(text) else _SEPARATOR.split(text)
    return listed if len(listed) == count and all(listed) else []


def are_several(text: str) -> bool:
    run = _RUN.fullmatch(text)
    return bool(_SEPARATOR.search(text) or (run and run["link"] not in _DASHES))


def may_be_several(text: str, others: Iterable[str]) -> bool:
    """A dash or a stroke is also part of many single marks, such as `2023-015` and `1-2`."""
    run = _RUN.fullmatch(text)
    if not run or int(run["last"]) <= int(run["first"]):
        return _ALIKE.fullmatch(text) is not None
    is_padded = len(run["first"]) == len(run["last"]) > 1
    following = (_RUN.fullmatch(narrow(other)) for other in others)
    goes_on = any(each and int(each["first"]) == int(run["last"]) + 1 for each in following)
    return bool(run["sign"] or run["again"] or (is_padded and not run["stem"]) or goes_on)
