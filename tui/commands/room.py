"""The commands that read, log and import the room's conditions."""

from masslab.tui.context import Parsers


def add_commands(parsers: Parsers) -> None:
    pass
