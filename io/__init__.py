"""The outside world: store, balances, files and rendering. The names in `__all__` are the public library."""

from masslab.io.files.rule_files import load_rules
from masslab.io.version import VERSION

__all__ = ["VERSION", "load_rules"]
