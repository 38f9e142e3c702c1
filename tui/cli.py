"""The `masslab` command."""

import argparse
import contextlib
import os
import sys
from collections.abc import Sequence

from masslab.calc.forms.words import InputError, MasslabError, tr
from masslab.io import VERSION
from masslab.io.documents.language import Language, language_from
from masslab.tui.commands.station import open_station
from masslab.tui.context import BAD_INPUT, FAILED, Context, Parsers


def _common_options(language: Language) -> argparse.ArgumentParser:
    """They may stand before or after the command."""
    common = argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS, exit_on_error=False)
    common.add_argument("--data", metavar="FOLDER", help=language.say(tr("the data folder (or MASSLAB_DATA)")))
    common.add_argument("--operator", metavar="NAME", help=language.say(tr("the technician (or MASSLAB_OPERATOR)")))
    common.add_argument(
        "--lang", choices=("en", "zh", "both"), help=language.say(tr("the language; “both” is for PDFs"))
    )
    common.add_argument("--ascii", action="store_true", help=language.say(tr("show plain ASCII only")))
    return common


def _parser(language: Language) -> argparse.ArgumentParser:
    from masslab.tui.commands.all import add_commands

    common = _common_options(language)
    description = language.say(tr("Mass metrology at the keyboard. With no command, it opens the station."))
    parser = argparse.ArgumentParser("masslab", description=description, parents=[common])
    parser.add_argument("--version", action="version", version=f"masslab {VERSION}")
    add_commands(Parsers(parser.add_subparsers(metavar="COMMAND"), common, language))
    return parser


def _arguments(words: Sequence[str]) -> argparse.Namespace:
    """Setting up every command would slow the way to the home screen, which needs none of them."""
    code = next((code for code in ("zh", "en") if f"--lang={code}" in "=".join(words)), "")
    language = language_from(os.environ, code)  # --help must know it before it is parsed
    with contextlib.suppress(argparse.ArgumentError):  # the whole parser says what is wrong
        arguments, rest = _common_options(language).parse_known_args(words)
        if not rest:
            return arguments
    return _parser(language).parse_args(words)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _arguments(sys.argv[1:] if argv is None else argv)
    context = Context(arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        status: int = getattr(arguments, "run", open_station)(context)
        sys.stdout.flush()
    except MasslabError as error:
        context.warn(error.message)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except KeyboardInterrupt:
        return 130
    return status
