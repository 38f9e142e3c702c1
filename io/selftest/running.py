"""The self-test: reference cases and a short run of the virtual lab. It writes nothing in the data folder."""

import platform
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path

from masslab.calc.forms.words import MasslabError, Words
from masslab.io.selftest import virtual_lab
from masslab.io.selftest.findings import Case
from masslab.io.selftest.references import SOURCES, reference_case
from masslab.io.selftest.virtual_lab import VirtualLab
from masslab.io.station.certificates.frozen import build_stamp
from masslab.io.station.workplace import Workplace
from masslab.io.version import VERSION

_LIBRARIES = ("numpy", "fpdf2", "tinydb", "textual", "pyserial")
PLANTED_CASE, _AS_READ, _MISREAD, _PLANTED_MG = "table4", "68.323", "68.823", 0.05


@dataclass(frozen=True, kw_only=True)
class Validation:
    cases: Sequence[Case]
    at: str
    by: str
    seconds: float
    planted: bool
    version: str
    build: str
    platform: str
    python: str
    libraries: str

    @property
    def passed(self) -> bool:
        return all(case.passed for case in self.cases)

    def to_json(self) -> dict[str, object]:
        keys = ("passed", "planted", "version", "build", "platform", "python", "libraries", "at", "by", "seconds")
        return {key: getattr(self, key) for key in keys} | {"cases": [case.to_json() for case in self.cases]}


def _guarded(name: str, title: Words, source: Words, run: Callable[[], Case]) -> Case:
    """Whatever goes wrong fails that case, and the report still comes."""
    try:
        return run()
    except Exception as error:
        return Case(name, title, source, fault=error.message if isinstance(error, MasslabError) else repr(error))


def _lab_case(name: str, planted: bool) -> Case:
    title, run = virtual_lab.RUNS[name]
    with tempfile.TemporaryDirectory(prefix="masslab-selftest-", ignore_cleanup_errors=True) as folder:
        return Case(name, title, virtual_lab.SOURCE, run(VirtualLab(Path(folder), _PLANTED_MG * planted)))


def validate(
    station: Workplace, *, planted: bool = False, report: Callable[[int, int], None] = lambda *_: None
) -> Validation:
    """With an error `planted` in one reading and in the virtual lab's standards, it must fail."""

    def tamper(name: str, text: str) -> str:
        return text.replace(_AS_READ, _MISREAD) if planted and name == PLANTED_CASE else text

    runs: list[tuple[str, Words, Words, Callable[[], Case]]] = [
        (name, name, source, partial(reference_case, name, partial(tamper, name))) for name, source in SOURCES.items()
    ]
    runs += [
        (name, run[0], virtual_lab.SOURCE, partial(_lab_case, name, planted)) for name, run in virtual_lab.RUNS.items()
    ]
    start, cases = time.monotonic(), list[Case]()
    for run in runs:
        report(len(cases), len(runs))
        cases.append(_guarded(*run))
    return Validation(
        cases=cases,
        at=station.now(),
        by=station.operator,
        seconds=round(time.monotonic() - start, 1),
        planted=planted,
        version=VERSION,
        build=build_stamp(),
        platform=platform.platform(),
        python=f"{platform.python_implementation()} {platform.python_version()}",
        libraries=", ".join(f"{name} {version(name)}" for name in _LIBRARIES),
    )
