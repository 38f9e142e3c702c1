"""A rule set in plain words, for the person who holds it against the regulation."""
