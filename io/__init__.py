"""The outside world: store, balances, files and rendering. The names in `__all__` are the public library."""

from masslab.io.rule_files import load_rules

__all__ = ["VERSION", "load_rules"]

VERSION = "1.0.0"
