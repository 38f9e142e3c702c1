"""Every public formula says what it is, shows a known answer, and is one that the program uses."""

import doctest
import importlib
import inspect
import pkgutil
import re

import pytest

from masslab.calc import formulas
from support import ROOT

MODULES = [
    importlib.import_module(each.name) for each in pkgutil.walk_packages(formulas.__path__, f"{formulas.__name__}.")
]
FUNCTIONS = {
    f"{module.__name__.rpartition('.')[2]}.{name}": function
    for module in MODULES
    for name, function in vars(module).items()
    if inspect.isfunction(inspect.unwrap(function)) and function.__module__ == module.__name__ and name[0] != "_"
}
SOURCE = "\n".join(path.read_text("utf-8") for path in (ROOT / "calc").rglob("*.py"))


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_the_examples_give_their_answers(module):
    assert doctest.testmod(module).failed == 0


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_formula_is_documented_and_used(name):
    for part in ("Source:", "Units:", "Range:", "Example:", ">>> "):
        assert part in FUNCTIONS[name].__doc__
    short = name.partition(".")[2]
    assert f"`{short}`" in (ROOT / "docs" / "formulas.md").read_text("utf-8")
    assert re.search(rf"(?<!>>> )(?<!def )(?<!round\()\b{short}[(,]", SOURCE)
