"""The shape of the source that import-linter does not check. docs/architecture.md gives the reasons."""

import ast
import graphlib

import pytest

from support import ROOT

FILES = {
    ".".join(("masslab", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__"): path
    for package in ("calc", "io", "screens", "tui")
    for path in (ROOT / package).rglob("*.py")
}


def imports_of(path):
    """Those inside functions, and those for the type checker, too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (name if (name := f"{node.module}.{each.name}") in FILES else node.module for each in node.names)
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)


def test_there_is_no_import_circle():
    graph = {module: set(imports_of(path)) & FILES.keys() for module, path in FILES.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(FILES)


def test_only_the_three_tables_import_by_a_string():
    lazy = {module for module, path in FILES.items() if "importlib" in imports_of(path)}
    assert lazy == {
        "masslab.calc.evaluation.catalogue",
        "masslab.io.instruments.protocol",
        "masslab.screens.navigation",
    }


def test_no_room_is_crowded():
    for folder in {path.parent for path in FILES.values()}:
        assert len([path for path in folder.glob("*.py") if path.stem != "__init__"]) <= 15, folder


@pytest.mark.parametrize(
    "folder", sorted(path.parent.name for path in (ROOT / "calc" / "procedures").glob("*/__init__.py"))
)
def test_a_large_method_has_the_usual_files(folder):
    assert {"read", "compute", "working", "form"} <= {
        path.stem for path in (ROOT / "calc" / "procedures" / folder).iterdir()
    }
