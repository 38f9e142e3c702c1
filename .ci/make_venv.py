"""Create a virtual environment, also on a Debian or Ubuntu whose Python lacks the python3-venv package."""

import importlib.util
import subprocess
import sys
import venv

folder = sys.argv[1]
if sys.version_info < (3, 11):  # noqa: UP036 - this script is where an old Python gets told
    sys.exit("masslab needs Python 3.11 or later: make PYTHON=python3.11 run")
if importlib.util.find_spec("ensurepip"):
    venv.create(folder, with_pip=True, symlinks=True)
elif importlib.util.find_spec("pip"):
    venv.create(folder, symlinks=True)
    subprocess.run([sys.executable, "-m", "pip", "--python", f"{folder}/bin/python", "install", "pip"], check=True)
else:
    sys.exit("This Python has neither ensurepip nor pip. On Debian or Ubuntu: apt install python3-venv")
