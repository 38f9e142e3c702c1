"""Asking for a file, and showing what would happen before it does."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from weakref import WeakKeyDictionary

from masslab.calc.forms.document import Block
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.io.exchange.places import files_in, output_path, typed_path, usual_folders, usual_name
from masslab.screens.kit.dialogs import Ask
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import STRONG, Line, paragraph_lines, rule_line
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer

_LISTED_FILES = 9
_last_folders: WeakKeyDictionary[Desk, Path] = WeakKeyDictionary()


def _folders(desk: Desk) -> list[Path]:
    """The one used last comes first."""
    return list(dict.fromkeys([*filter(None, [_last_folders.get(desk)]), *usual_folders()]))


def ask_input(desk: Desk, title: Words, about: Words, suffixes: Sequence[str], then: Callable[[Path], object]) -> None:
    """Offers the newest files of a folder by number. Naming another folder lists that one."""
    folder, *others = _folders(desk)

    def answer(text: str) -> None:
        path = typed_path(text, folder)
        if not os.path.exists(path):
            raise InputError(joined([str(path), tr("there is no such file or folder")], ": "))
        _last_folders[desk] = path if os.path.isdir(path) else path.parent
        if os.path.isdir(path):
            ask_input(desk, title, about, suffixes, then)
        else:
            then(path)

    options = [*files_in(folder, suffixes)[:_LISTED_FILES], *(os.path.join(other, "") for other in others)]
    explanation = joined([about, tr("Folder: {path}", path=str(folder))], "\n\n")
    question = tr("Which file? Type its number, its name, or another folder.")
    desk.open(Ask(desk, title, question, answer, options=options, explanation=explanation))


def ask_output(desk: Desk, title: Words, about: Words, name: str, then: Callable[[Path], object]) -> None:
    folders = [folder for folder in _folders(desk) if os.access(folder, os.W_OK)] or _folders(desk)
    name = usual_name(name, desk.language)

    def answer(text: str) -> None:
        path = output_path(typed_path(text, folders[0]), name)
        if not os.path.isdir(path.parent):
            raise InputError(joined([str(path.parent), tr("there is no such file or folder")], ": "))
        _last_folders[desk] = path.parent
        then(path)

    options = [os.path.join(folder, "") for folder in folders]
    explanation = joined([about, tr("Folder: {path}", path=str(folders[0]))], "\n\n")
    question = tr("Where to? Type a folder's number, another folder, or a file name.")
    desk.open(Ask(desk, title, question, answer, options=options, default=name, explanation=explanation))


class Preview(Viewer):
    """Enter does what is shown. If that fails, the preview stays for another try."""

    help = tr("Nothing is stored until you press Enter. The arrow keys scroll, and Esc goes back.")

    def __init__(
        self,
        desk: Desk,
        title: Words,
        blocks: Sequence[Block],
        accept: Callable[[], object],
        actions: Sequence[Action] = (),
    ) -> None:
        super().__init__(desk, joined([title, tr("Preview")], ": "), blocks, actions)
        self._accept = accept

    def panel(self, width: int) -> Sequence[Line]:
        question = self.say(tr("Enter stores this. Esc leaves everything as it is."))
        return [rule_line("", width, self.desk.dash), *paragraph_lines(question, width, STRONG)]

    def handle(self, key: Key) -> None:
        if key.name == "enter":
            self._accept()
        else:
            super().handle(key)
