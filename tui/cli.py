"""The `masslab` command."""

import argparse
import os
import sys
from collections.abc import Sequence

from masslab.calc.forms.words import InputError, MasslabError, tr
from masslab.io import VERSION
from masslab.io.documents.language import Language, language_from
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
from masslab.tui.context import BAD_INPUT, FAILED, Context, Parsers

_COMMAND_MODULES = (
    *(station, worksheets, operations, certificates, rules),
    *(balances, room, control, assurance, importing, data),
)
"""Each has `add_commands(parsers)`, and imports what is heavy only when a command runs."""


def _parser(language: Language) -> argparse.ArgumentParser:
    # The common options may stand before or after the command.
    common = argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS)
    common.add_argument("--data", metavar="FOLDER", help=language.say(tr("the data folder (or MASSLAB_DATA)")))
    common.add_argument("--operator", metavar="NAME", help=language.say(tr("the technician (or MASSLAB_OPERATOR)")))
    common.add_argument(
        "--lang", choices=("en", "zh", "both"), help=language.say(tr("the language; “both” is for PDFs"))
    )
    common.add_argument("--ascii", action="store_true", help=language.say(tr("show plain ASCII only")))
    description = language.say(tr("Mass metrology at the keyboard. With no command, it opens the station."))
    parser = argparse.ArgumentParser("masslab", description=description, parents=[common])
    parser.add_argument("--version", action="version", version=f"masslab {VERSION}")
    parsers = Parsers(parser.add_subparsers(metavar="COMMAND"), common, language)
    for module in _COMMAND_MODULES:
        module.add_commands(parsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = "=".join(sys.argv[1:] if argv is None else argv)  # --help must know the language before it is parsed
    code = next((code for code in ("zh", "en") if f"--lang={code}" in words), "")
    arguments = _parser(language_from(os.environ, code)).parse_args(argv)
    context = Context(arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        status: int = getattr(arguments, "run", station.open_station)(context)
        sys.stdout.flush()
    except MasslabError as error:
        print(f"masslab: {context.say(error.message)}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except KeyboardInterrupt:
        return 130
    return status
