"""The release. pyproject.toml reads it from here."""

VERSION = "1.3.0"
EARLIER_RELEASES = ("1.0.0", "1.1.0", "1.2.0")
"""Those whose certificates may state other figures than this one computes."""
