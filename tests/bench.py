"""`make bench`: the installed program on an 80×24 pseudo-terminal, each figure beside a baseline from the same run.

A benchmark, not a test: it reports a missed target and still exits 0. Name parts to run only those.
"""

import compileall
import os
import pkgutil
import platform
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import benchmarks
from support import ROOT


def parts():
    """Each module of tests/benchmarks that has a `run`."""
    modules = {
        each.name: import_module(f"benchmarks.{each.name}") for each in pkgutil.iter_modules(benchmarks.__path__)
    }
    return {name: module.run for name, module in modules.items() if hasattr(module, "run")}


if __name__ == "__main__":
    known = parts()
    if unknown := set(sys.argv[1:]) - known.keys():
        sys.exit(f"No such part: {', '.join(sorted(unknown))}. The parts are {', '.join(known)}.")
    for package in ("calc", "io", "screens", "tui"):  # as an installed masslab is, and the baseline's libraries are
        compileall.compile_dir(ROOT / package, quiet=1)
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    print(f"{'Figure':<52}{'masslab':>11} {'baseline':>11} {'ratio':>6}  target")
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or known:
            known[name](Path(folder))
