"""A station worked from a script: the same records and rules as on screen, with no prompt in between."""
