"""The validation of the installed program."""
