"""The commands that work with check standards."""

from masslab.tui.context import Parsers


def add_commands(parsers: Parsers) -> None:
    pass
