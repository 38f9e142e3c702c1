"""Every command, in the order of `masslab --help`."""

from masslab.tui.commands import (
    assurance,
    balances,
    certificates,
    control,
    data,
    importing,
    operations,
    room,
    rules,
    station,
    worksheets,
)
from masslab.tui.context import Parsers

_MODULES = (station, worksheets, operations, certificates, rules, balances, room, control, assurance, importing, data)
"""Each has `add_commands(parsers)`, and imports what is heavy only when a command runs."""


def add_commands(parsers: Parsers) -> None:
    for module in _MODULES:
        module.add_commands(parsers)
