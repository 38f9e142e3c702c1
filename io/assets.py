"""Where the program's own data files are."""

from pathlib import Path

import masslab.assets

ASSETS = Path(masslab.assets.__file__).parent
