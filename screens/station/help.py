"""The help of the screen on top, with its keys."""

from collections.abc import Sequence

from masslab.calc.forms.document import Fields, Heading, Paragraph
from masslab.calc.forms.words import joined, tr
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer

_EVERYWHERE = tr(
    "Where letters are input, use the function key, or * and then the letter. * also numbers every command for "
    "the keypad. Esc cancels or goes back; Ctrl+Q quits. Everything accepted is already saved."
)


def open_help(desk: Desk, actions: Sequence[Action]) -> None:
    commands = [(action.command.names, action.label) for action in actions]
    commands.append((keys.MENU.plain, tr("Commands")))
    blocks = [Paragraph(desk.top.help), Heading(tr("Keys")), Fields(commands, 3), Paragraph(_EVERYWHERE)]
    if desk.top.message[0]:  # the frame may have had no room for all of it
        blocks.insert(0, Paragraph(desk.top.message[0], strong=True))
    desk.open(Viewer(desk, joined([tr("Help"), desk.top.title()], ": "), blocks))
