"""The table of screens, whose strings neither mypy nor import-linter can follow."""

import inspect
from collections.abc import Mapping
from typing import get_args, get_type_hints

import pytest

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.procedure import Evaluation
from masslab.io.station.draft import Draft
from masslab.screens import navigation
from masslab.screens.navigation import Lazy
from support import ROOT


def entries():
    """Each with the type that the table declares for it."""
    declared = get_type_hints(navigation, localns={"Draft": Draft, "Evaluation": Evaluation})
    for name, value in vars(navigation).items():
        if isinstance(value, Lazy):
            yield pytest.param(value, declared[name], id=name)
        elif isinstance(value, Mapping):
            for key, entry in value.items():
                if isinstance(entry, Lazy):
                    yield pytest.param(entry, get_args(declared[name])[1], id=key)


@pytest.mark.parametrize(("entry", "declared"), list(entries()))
def test_every_entry_leads_to_a_callable_of_the_declared_signature(entry, declared):
    target, (takes, gives) = entry.load(), get_args(declared)
    is_class = inspect.isclass(target)
    hints = get_type_hints(target.__init__ if is_class else target)
    assert [hints[name] for name in inspect.signature(target).bind(*takes).arguments] == list(takes)
    assert issubclass(target if is_class else hints["return"], gives or type(None))


def test_own_screens_are_for_procedures_that_exist():
    assert navigation.OWN_SCREENS.keys() <= CATALOGUE.keys()


def test_only_the_table_imports_by_a_string():
    sources = {path: path.read_text("utf-8") for top in ("screens", "tui") for path in (ROOT / top).rglob("*.py")}
    by_string = [path for path, text in sources.items() if "import_module" in text or "__import__" in text]
    assert by_string == [ROOT / "screens" / "navigation.py"]
