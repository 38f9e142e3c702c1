"""Build the bundle, install it with no index in a fresh environment, and use it from outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
import zlib
from pathlib import Path

from bundle import ROOT, build_bundle, source_folders

# Runs first in every Python of the new environment, pip's included.
NO_NETWORK = """\
import os, sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"):
        os.write(2, f"the network was used: {event} {arguments}".encode())
        os._exit(70)

sys.addaudithook(refuse)
"""
IMPORT_ALL = "import importlib, sys; [importlib.import_module(name) for name in sys.argv[1:]]"


def require(condition: object, complaint: str) -> None:
    if not condition:
        sys.exit(f"wheel check: {complaint}")


def source_files() -> set[str]:
    """Under the names that they should have in the wheel."""
    return {
        f"{package.replace('.', '/')}/{path.relative_to(ROOT / folder).as_posix()}"
        for package, folder in source_folders().items()
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    }


def characters_in(pdf: bytes) -> set[str]:
    """Those that the PDF's fonts map their glyphs to."""
    for stream in re.findall(rb"stream\r?\n(x.*?)endstream", pdf, re.DOTALL):
        pdf += zlib.decompressobj().decompress(stream)
    return {chr(int(code, 16)) for code in re.findall(rb"<[0-9A-Fa-f]{2,4}> <([0-9A-Fa-f]{4})>", pdf)}


def main(scratch: Path) -> None:
    expected = source_files()
    build_bundle(scratch / "bundle")
    with zipfile.ZipFile(next((scratch / "bundle" / "wheels").glob("masslab-*.whl"))) as wheel:
        packed = set(wheel.namelist())
    require(expected <= packed, f"left out of the wheel (see pyproject.toml): {sorted(expected - packed)}")

    (scratch / "guard").mkdir()
    (scratch / "guard" / "sitecustomize.py").write_text(NO_NETWORK)
    environment = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "MASSLAB"))}
    environment |= {"PYTHONPATH": str(scratch / "guard"), "MASSLAB_DATA": str(scratch / "data"), "PYTHONUTF8": "1"}

    def run(*command: object) -> str:
        words = [str(word) for word in command]
        done = subprocess.run(words, cwd=scratch, env=environment, capture_output=True, encoding="utf-8")
        require(
            done.returncode == 0, f"{' '.join(words[:4])} ended with {done.returncode}:\n{done.stdout}{done.stderr}"
        )
        return done.stdout

    run(sys.executable, scratch / "bundle" / "install.py", scratch / "program")
    programs = scratch / "program" / ("Scripts" if os.name == "nt" else "bin")
    masslab, python = programs / "masslab", programs / "python"
    require(
        str(scratch.resolve()) in run(python, "-c", "import masslab.io as m, os; print(os.path.realpath(m.__file__))"),
        "the checkout was imported",
    )
    modules = [name[:-3].replace("/", ".") for name in sorted(expected) if re.fullmatch(r".*/[a-z]\w*\.py", name)]
    run(python, "-c", IMPORT_ALL, *(name for name in modules if os.name != "nt" or name != "masslab.tui.driver"))

    shutil.copy(ROOT / "assets" / "cases" / "table4.toml", scratch)
    known = json.loads((ROOT / "assets" / "cases" / "table4.expected.json").read_text("utf-8"))
    value, tolerance = known["results.0.correction_mg"]
    result = json.loads(run(masslab, "calc", "table4.toml", "--json", "--pdf", "record.pdf", "--lang", "zh"))
    require(abs(result["results"][0]["correction_mg"] - value) <= tolerance, "table 4 gave a wrong correction")
    require(
        set("原始记录双次替代") <= characters_in((scratch / "record.pdf").read_bytes()), "the PDF is not in Chinese"
    )

    (scratch / "set.csv").write_text("标称值(g),修正值(mg),材料\n200,0.12,不锈钢\n", "gbk")
    run(masslab, "import", "standards", "set.csv")
    run(masslab, "spreadsheet", "standards", "sets.xlsx")
    run(masslab, "backup", "backup.zip")
    run(masslab, "restore", "backup.zip", "--data", "other")
    require(
        "Readable files: 1. Faults: 0" in run(masslab, "check", "--data", "other", "--lang", "en"),
        "the restore failed",
    )
    print(f"wheel check: {len(expected)} files packed; installed with no index; Chinese PDF made; no network used")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="masslab-wheel-") as folder:
        main(Path(folder))
