"""The phrases that the source asks to have translated."""

import ast
import json

from support import ROOT

LOCALE = ROOT / "assets" / "locale" / "zh"


def source_phrases():
    """Each template, with the first file that uses it."""
    found = {}
    for package in ("calc", "io", "screens", "tui"):
        for path in sorted((ROOT / package).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "tr":
                    assert isinstance(node.args[0], ast.Constant), f"{path}:{node.lineno}: tr() needs a literal"
                    found.setdefault(node.args[0].value, path.relative_to(ROOT).as_posix())
    return found


def catalogues():
    return {path.name: json.loads(path.read_text("utf-8")) for path in sorted(LOCALE.glob("*.json"))}
