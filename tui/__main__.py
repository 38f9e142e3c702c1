"""`python -m masslab.tui`, for where the `masslab` command is not on the PATH."""

import sys

from masslab.tui.cli import main

sys.exit(main())
