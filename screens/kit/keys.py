"""The key map. A command has the same key on every screen, and a function key always has a plain twin."""

from collections.abc import Callable
from typing import NamedTuple

from masslab.calc.forms.words import Words

DIGITS = "1234567890"
"""The keys that choose the first ten items of a list."""


class Key(NamedTuple):
    """`name` is one typed character, or a word such as "enter", "up" or "f1"."""

    name: str
    time: float = 0.0  # of its arrival, in seconds

    @property
    def is_character(self) -> bool:
        return len(self.name) == 1


class Command(NamedTuple):
    plain: str
    function_key: str = ""

    @property
    def names(self) -> str:
        """As lists of commands show it."""
        return f"{self.plain}  {self.function_key.upper()}"


HELP = Command("?", "f1")
NEW = Command("n", "f2")
SEARCH = Command("/", "f3")
WORKING = Command("w", "f4")
BUDGET = Command("u", "f5")
PRINT = Command("p", "f6")
BALANCE = Command("b", "f7")
LANGUAGE = Command("l", "f8")
ISSUE = Command("i", "f9")
BACK = Command("q", "f10")
MENU = Command("*")
WORKLOAD = Command("+")
ADJUST = Command("a")
CHECKS = Command("c")
DATA = Command("d")
EDIT = Command("e")
DUE = Command("f")
AGAIN = Command("g")
HISTORY = Command("h")
REJECT = Command("j")
PRINT_IN = Command("k")
MONTE_CARLO = Command("m")
OPERATOR = Command("o")
REGISTERS = Command("r")
SAVE_TO_REGISTER = Command("s")
PACE = Command("t")
VERIFY = Command("v")
REPEAT = Command("x")
PLOT = Command("y")
CERTIFICATES = Command("z")


class Action(NamedTuple):
    command: Command
    label: Words
    run: Callable[[], object]
