"""Install the lowest allowed version of each dependency in a scratch environment, and use the screens with it.

To try another bound before writing it into pyproject.toml:
    python .ci/lowest_check.py textual==8.2.5
"""

import fcntl
import json
import os
import re
import select
import struct
import subprocess
import sys
import tempfile
import termios
import time
import venv
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from bundle import ROOT, project, source_folders
from wheel_check import characters_in

PATIENCE_S = 40
LAST_READINGS = "  { l = [68.323, 68.123] },\n"
MAIN = "import sys; from masslab.tui.cli import main; sys.exit(main())"
_ESCAPES = re.compile(r"\x1b(?:\[[0-9;?<>=$]*[A-Za-z]|[^\[])")


def fail(complaint: str) -> NoReturn:
    sys.exit(f"lowest check: {complaint}")


def lowest_pins(dependencies: Sequence[str], own_pins: Sequence[str] = ()) -> list[str]:
    pins = {}
    for dependency in dependencies:
        requirement, semicolon, marker = dependency.partition(";")
        bound = re.match(r"([\w.-]+)(\[.*\])?.*?(?:>=|==|~=) *([\w.]+)", requirement)
        if not bound:
            fail(f"{dependency} has no lower bound in pyproject.toml")
        pins[bound[1]] = f"{bound[1]}{bound[2] or ''}=={bound[3]}{semicolon}{marker}"
    return list((pins | {pin.partition("==")[0]: pin for pin in own_pins}).values())


def install(folder: Path, pins: Sequence[str]) -> Path:
    """Gives the environment's Python. masslab is linked in: the wheel check covers its packing."""
    venv.create(folder, symlinks=True)
    python = folder / "bin" / "python"
    options = ["--disable-pip-version-check", "--no-compile", "--only-binary=:all:"]
    command = [sys.executable, "-m", "pip", "--python", str(python), "install", *options, *pins]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    if done.returncode:
        fail(f"pip cannot install {' '.join(pins)}:\n{done.stdout[-1500:]}{done.stderr[-1500:]}")
    package = next(folder.glob("lib/python*/site-packages")) / "masslab"
    package.mkdir()
    for name, source in source_folders().items():
        (package / name.removeprefix("masslab.")).symlink_to(ROOT / source)
    return python


class Station:
    """masslab in that environment, with a data folder of its own."""

    def __init__(self, python: Path, scratch: Path) -> None:
        kept = ("PATH", "HOME", "LD_LIBRARY_PATH")
        self._command, self._scratch = [str(python), "-c", MAIN], scratch
        self._environment = {key: os.environ[key] for key in kept if key in os.environ} | {
            "MASSLAB_DATA": str(scratch / "data"),
            "MASSLAB_OPERATOR": "Tester A",
            "TERM": "xterm-256color",
            "LANG": "C.UTF-8",
        }

    def run(self, *arguments: str) -> str:
        command = [*self._command, *arguments]
        done = subprocess.run(command, cwd=self._scratch, env=self._environment, capture_output=True, encoding="utf-8")
        if done.returncode:
            fail(f"masslab {' '.join(arguments)} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
        return done.stdout

    def use(self, arguments: Sequence[str], steps: Sequence[tuple[str, str]]) -> None:
        """On an 80×24 pseudo-terminal, type each step's keys and wait for its text. Then quit."""
        master, slave = os.openpty()
        fcntl.ioctl(master, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), slave)
        command = [*self._command, *arguments]
        process = subprocess.Popen(command, cwd=self._scratch, env=self._environment, start_new_session=True, **streams)
        os.close(slave)
        try:
            for keys, wanted in steps:
                os.write(master, keys.encode())
                if wanted not in (shown := _read_until(master, wanted)):
                    fail(f"the screens never showed “{wanted}”. Their last output:\n{shown[-2000:]}")
            os.write(master, b"\x11")
            shown = _read_until(master, None)
            if status := process.wait(PATIENCE_S):
                fail(f"the screens ended with {status}:\n{shown[-2000:]}")
        finally:
            process.kill()
            process.wait()
            os.close(master)


def _read_until(master: int, wanted: str | None) -> str:
    """Or until the program ends, or the patience does."""
    data, text, deadline = b"", "", time.monotonic() + PATIENCE_S
    while not (wanted and wanted in text) and select.select([master], [], [], max(0, deadline - time.monotonic()))[0]:
        try:
            chunk = os.read(master, 65536)
        except OSError:
            chunk = b""
        if not chunk:
            break
        data += chunk
        text = _ESCAPES.sub("", data.decode(errors="replace"))
    return text


def main(scratch: Path, own_pins: Sequence[str]) -> None:
    pins = lowest_pins(project()["project"]["dependencies"], own_pins)
    print("lowest check:", *pins, flush=True)
    station = Station(install(scratch / "venv", pins), scratch)
    case = (ROOT / "assets" / "cases" / "table4.toml").read_text("utf-8")
    (scratch / "sheet.toml").write_text(case.replace(LAST_READINGS, ""), "utf-8")

    # The case's weight was simulated with a correction of −0.483 mg.
    steps = [("", "左盘"), ("68.323\r68.123\r", "-0.483"), ("p", ".pdf"), ("\x1b", "[q]")]
    station.use(["open", "sheet.toml", "--lang", "zh"], steps)
    pdfs = list((scratch / "data").rglob("*.pdf"))
    if not pdfs or not set("原始记录双次替代") <= characters_in(pdfs[0].read_bytes()):
        fail("the sheet printed no PDF in Chinese")

    record_id = json.loads(station.run("list", "--json"))[0]["id"]
    station.run("spreadsheet", record_id, "record.xlsx")
    with zipfile.ZipFile(scratch / "record.xlsx") as workbook:
        if not any(b"-0.48" in workbook.read(name) for name in workbook.namelist()):
            fail("the exported spreadsheet lacks the correction")
    (scratch / "set.csv").write_text("nominal (g),correction (mg),material\n200,0.12,stainless steel\n")
    station.run("import", "standards", "set.csv")
    station.run("spreadsheet", "standards", "sets.xlsx")
    station.run("import", "standards", "sets.xlsx", "--data", "other")
    station.run("calc", str(ROOT / "assets" / "cases" / "monte-carlo-jcgm101.toml"))  # for NumPy
    station.run("balance", "read", "--port", "simulator", "--protocol", "mt-sics")
    print("lowest check: a sheet was typed and printed, home shown, spreadsheets written and read, a balance read")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="masslab-lowest-") as folder:
        main(Path(folder), sys.argv[1:])
