"""Build a folder that installs masslab on a machine with no network.

For another machine than this one:
    python .ci/bundle.py bundle --python-version 3.12 --platform win_amd64
"""

import argparse
import hashlib
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
README = """\
masslab for a machine with no network: Python {python} on {platforms}

Copy this whole folder to that machine, and run

    python3 install.py FOLDER

It makes a Python environment in FOLDER (by default masslab-program in your home folder) and prints the command
that starts masslab. It needs neither pip nor root. Run it again from a later bundle to upgrade; records are
kept elsewhere, and are not touched.

在没有网络的机器上安装：把整个文件夹复制过去，运行 python3 install.py 安装目录，然后按屏幕提示启动 masslab。

These wheels fit only the Python version and the platform named above. To build for another, on any machine that
has the source and a network:

    python3 .ci/bundle.py bundle --python-version 3.12 --platform win_amd64
    python3 .ci/bundle.py bundle --python-version 3.13 --platform manylinux_2_28_aarch64
"""


def project() -> dict:
    return tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))


def source_folders() -> dict[str, str]:
    """By the package that each becomes."""
    return project()["tool"]["setuptools"]["package-dir"]


def _pip(*arguments: object) -> None:
    command = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *map(str, arguments)]
    if subprocess.run(command).returncode:
        sys.exit("No bundle was made: pip failed, as it says above.")


def _build_wheel(wheels: Path) -> Path:
    """From a copy, so that nothing left in build/ or an egg-info can stand in for a missing package."""
    with tempfile.TemporaryDirectory() as scratch:
        for folder in source_folders().values():
            shutil.copytree(ROOT / folder, Path(scratch, folder), ignore=shutil.ignore_patterns("__pycache__"))
        for path in (ROOT / "pyproject.toml", ROOT / "README.md", *ROOT.glob("LICEN[CS]E*")):
            shutil.copy(path, scratch)
        _pip("wheel", "--no-deps", "--wheel-dir", wheels, scratch)
    return next(wheels.glob("masslab-*.whl"))


def _requirements(wheels: Path) -> str:
    """With hashes, so that a file spoilt on its way is refused."""
    lines = []
    for wheel in sorted(wheels.glob("*.whl")):
        name, version, *_ = wheel.name.split("-")
        if name != "pip":
            lines.append(f"{name}=={version} --hash=sha256:{hashlib.sha256(wheel.read_bytes()).hexdigest()}\n")
    return "".join(lines)


def build_bundle(folder: Path, python_version: str = "", platforms: Sequence[str] = ()) -> None:
    if folder.exists() and any(folder.iterdir()) and not (folder / "wheels").is_dir():
        sys.exit(f"{folder} holds something other than a bundle: name another folder.")
    target = [f"--platform={name}" for name in platforms] + [f"--python-version={python_version}"] * bool(
        python_version
    )
    with tempfile.TemporaryDirectory() as scratch:
        wheels = Path(scratch, "wheels")
        wheel = _build_wheel(wheels)
        # pip goes along for a Python that has none, as Debian's.
        _pip("download", "--only-binary=:all:", "-c", ROOT / "constraints.txt", "-d", wheels, *target, wheel, "pip")
        shutil.rmtree(folder / "wheels", ignore_errors=True)
        shutil.copytree(wheels, folder / "wheels")
    python = python_version or ".".join(platform.python_version_tuple()[:2])
    readme = README.format(python=python, platforms=", ".join(platforms) or sysconfig.get_platform())
    (folder / "README.txt").write_text(readme, "utf-8")
    (folder / "requirements.txt").write_text(_requirements(folder / "wheels"))
    (folder / "python-version.txt").write_text(f"{python}\n")
    shutil.copy(ROOT / ".ci" / "bundle_install.py", folder / "install.py")
    sizes = [path.stat().st_size for path in (folder / "wheels").iterdir()]
    print(f"{folder}: {len(sizes)} wheels, {sum(sizes) / 1e6:.0f} MB, for Python {python}. See README.txt there.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--python-version", default="", help="the other machine's, such as 3.12")
    parser.add_argument("--platform", action="append", default=[], help="a wheel platform tag; may be repeated")
    given = parser.parse_args()
    build_bundle(given.folder, given.python_version, given.platform)
