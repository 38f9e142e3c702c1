"""Strict mypy on the source.

From the project root mypy cannot see that `calc/` is `masslab.calc`, and checks nothing across packages.
So it runs in a scratch folder that holds `masslab/` with a link to each package.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PLANTED = "from masslab.calc.forms.rounding import fixed\n\nwrong: int = fixed(1, 2)\n"

with tempfile.TemporaryDirectory() as scratch:
    package = Path(scratch, "masslab")
    package.mkdir()
    (package / "__init__.py").touch()
    for name in ("assets", "calc", "io", "screens", "tui"):
        (package / name).symlink_to(ROOT / name)
    mypy = [sys.executable, "-m", "mypy", "--strict", "--cache-dir", str(ROOT / ".mypy_cache")]
    status = subprocess.run([*mypy, "-p", "masslab"], cwd=scratch).returncode
    Path(scratch, "planted.py").write_text(PLANTED)
    planted = subprocess.run([*mypy, "planted.py"], cwd=scratch, capture_output=True, text=True)
    if "Incompatible types in assignment" not in planted.stdout:
        sys.exit("mypy missed a planted error, so it is not checking across packages")
    sys.exit(status)
