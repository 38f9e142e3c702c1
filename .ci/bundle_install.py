"""Install masslab from this folder, with no network: python3 install.py [FOLDER]"""

import os
import subprocess
import sys
import venv
from pathlib import Path

here = Path(__file__).resolve().parent
wanted = (here / "python-version.txt").read_text().strip()
if sys.version.split(".")[:2] != wanted.split(".")[:2]:
    sys.exit(f"This bundle is for Python {wanted}, not {sys.version.split()[0]}. README.txt says how to build another.")
folder = Path(sys.argv[1] if sys.argv[1:] else Path.home() / "masslab-program").absolute()
programs = folder / ("Scripts" if os.name == "nt" else "bin")
try:
    venv.create(folder, symlinks=os.name != "nt")
except OSError as error:
    sys.exit(f"{folder} cannot be made: {error.strerror}")
pip = [programs / "python", next((here / "wheels").glob("pip-*.whl")) / "pip", "--isolated", "--quiet"]
options = ["--no-index", "--find-links", here / "wheels", "--force-reinstall", "--disable-pip-version-check"]
command = [*pip, "install", *options, "--require-hashes", "-r", here / "requirements.txt"]
# With no configuration file, pip looks nowhere but in this folder.
if subprocess.run(command, env={**os.environ, "PIP_CONFIG_FILE": os.devnull}).returncode:
    sys.exit("masslab was not installed. Is the bundle whole, and built for this platform? See README.txt.")
print(f"Installed. Start it with: {programs / 'masslab'}")
