"""What is sent for a change of screen, read back by an independent terminal emulator."""

import random

import pyte
import pytest

from masslab.screens.kit.lines import Span
from masslab.tui.painting import changes, screen_cells
from support.sheets import all_sheets, case_sheet
from support.technician import Technician

WORDS = ["砝码", "天平 C1", "200.0001", " " * 9, " ", "─" * 7, "Δ", "合格", ">"]
STYLES = {"": (False, False), "bold": (True, False), "reverse": (False, True), "bold reverse yellow": (True, True)}
CURSOR_BYTES = 8


def shown(screen):
    def cell(char):
        return (char.data, char.bold and char.data != " ", char.reverse)

    return [[cell(screen.buffer[y][x]) for x in range(screen.columns)] for y in range(screen.lines)]


def wanted(rows):
    return [[(char, STYLES[style][0] and char != " ", STYLES[style][1]) for char, style in row] for row in rows]


def test_any_run_of_screens_arrives_as_it_is_through_edits_and_scrolling():
    chance, screen = random.Random(1), pyte.Screen(60, 14)
    stream, lines, scrolls = pyte.Stream(screen), [[] for _ in range(14)], 0
    stream.feed("\x1b[?7l")  # as Textual sets the terminal

    def span():
        return Span(chance.choice(WORDS), chance.choice(list(STYLES)))

    old = screen_cells(lines, 60, 14)
    for _ in range(150):
        first, moved = chance.randrange(8), chance.randrange(-4, 5)
        lines[first:12] = lines[first:12][moved:] + lines[first:12][:moved]
        for y in chance.sample(range(14), 3):
            lines[y] = [*lines[y][: chance.randrange(6)], span(), *lines[y][chance.randrange(9) : 14], span()]
        new = screen_cells(lines, 60, 14)
        stream.feed(sent := changes(old, new))
        assert shown(screen) == wanted(new)
        old, scrolls = new, scrolls + ("\x1bD" in sent or "\x1bM" in sent)
    assert scrolls > 20


def test_without_colour_only_bold_and_reverse_are_sent():
    blank, red = (screen_cells([line], 10, 1) for line in ([], [Span("FAIL", "bold red")]))
    assert "\x1b[1;31mFAIL" in changes(blank, red)
    assert "\x1b[1mFAIL" in changes(blank, red, colour=False)


@pytest.mark.parametrize("name", ["table8", "table 8 with verdicts", "AB1…B5A", "circular", "design"])
def test_no_reading_sends_more_than_a_second_at_9600_baud(tmp_path, name):
    procedure, setup, readings = all_sheets().get(name) or case_sheet(name)
    user, sizes = Technician(tmp_path, language="zh").open(procedure, setup), []
    for _ in range(2 * len(readings)):
        if len(sizes) == len(readings):
            break
        if user.screen.cursor not in readings:  # a design asks for more between its series
            user.type("\r")
            continue
        user.type(readings[user.screen.cursor])
        before = screen_cells(user.front.frame(80, 24), 80, 24)
        user.type("\r")
        sizes.append(len(changes(before, screen_cells(user.front.frame(80, 24), 80, 24)).encode()) + CURSOR_BYTES)
    assert len(sizes) == len(readings)
    assert max(sizes) <= 1200
