"""What every command is given."""

import argparse
import contextlib
import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from masslab.calc.forms.words import InputError, Phrase, Words, symbols
from masslab.io.documents.language import Language, language_from
from masslab.io.station.station import Station
from masslab.io.station.workplace import data_folder

if TYPE_CHECKING:
    from masslab.calc.forms.document import Document
    from masslab.io.station.scripting.operations import ScriptedStation

FAILED, BAD_INPUT = 1, 2


class Context:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        code = getattr(arguments, "lang", "")
        self.language = language_from(os.environ, "" if code == "both" else code, getattr(arguments, "ascii", False))
        self.document_language = Language(code or self.language.code)

    @cached_property
    def station(self) -> Station:
        operator = getattr(self.arguments, "operator", "") or os.environ.get("MASSLAB_OPERATOR", "")
        operator = "".join(char for char in operator if char.isprintable()).strip()
        return Station(data_folder(getattr(self.arguments, "data", None)), operator)

    @cached_property
    def operations(self) -> "ScriptedStation":
        from masslab.io import scripted

        return scripted(self.station)

    def say(self, words: Words) -> str:
        return self.language.say(words)

    def warn(self, words: Words) -> None:
        print(f"masslab: {self.say(words)}", file=sys.stderr, flush=True)

    def show(self, whole: "Document") -> None:
        from rich.console import Console, Group

        from masslab.io.documents.terminal import document_renderables

        Console(highlight=False).print(Group(*document_renderables(whole, self.language)))

    def print_to(self, path: Path | None, whole: "Document") -> None:
        """As a PDF under the lab's name, if a file is named."""
        if path:
            from masslab.io.station.certificates.printed import write_pdf
            from masslab.io.station.printing import render_document

            lab = self.station.lab() if self.station.store.root.is_dir() else {}
            write_pdf(path, render_document(whole, self.document_language, lab))


def print_data(text: str) -> None:
    """For other programs, so always UTF-8."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())


def print_json(data: object) -> None:
    print_data(json.dumps(data, indent=2, ensure_ascii=False) + "\n")


@contextlib.contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(symbols("{path}: {error}", path=str(path), error=error.message)) from None


@contextlib.contextmanager
def naming_flags(flags: Mapping[str, str]) -> Iterator[None]:
    """A complaint about one of these keys names its flag instead."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, f"--{flags[error.key]}" if error.key in flags else error.key) from None


@dataclass(frozen=True)
class Command:
    parser: argparse.ArgumentParser
    language: Language

    def argument(self, name: str, summary: Phrase, **options: Any) -> "Command":
        self.parser.add_argument(name, help=self.language.say(summary).replace("%", "%%"), **options)
        return self


@dataclass(frozen=True)
class Parsers:
    subparsers: Any
    common: argparse.ArgumentParser
    language: Language

    def command(self, name: str, summary: Phrase, run: Callable[[Context], int]) -> Command:
        said = self.language.say(summary)
        parser = self.subparsers.add_parser(name, help=said, description=said, parents=[self.common])
        parser.set_defaults(run=run)
        return Command(parser, self.language)

    def group(self, name: str, summary: Phrase) -> "Parsers":
        """For commands of two words."""
        parser = self.subparsers.add_parser(name, help=self.language.say(summary))
        return Parsers(parser.add_subparsers(metavar="COMMAND", required=True), self.common, self.language)
