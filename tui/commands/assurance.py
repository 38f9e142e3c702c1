"""The commands that recall certificates and validate the program."""

from masslab.tui.context import Parsers


def add_commands(parsers: Parsers) -> None:
    pass
