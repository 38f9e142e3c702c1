"""Seeded random typing never causes an internal error, a line that does not fit, or a record that cannot be printed."""

import random

import pytest

from masslab.calc.evaluation.catalogue import names_on
from masslab.calc.evaluation.report import record_document
from masslab.io.documents.language import Language
from masslab.io.documents.terminal import document_renderables
from masslab.screens.kit import keys
from masslab.screens.navigation import begin
from masslab.screens.sheets.sheet import Sheet
from masslab.screens.station.front import Front
from support.lab import Lab

VALUES = [
    *"112234569",
    "0",
    "-1",
    "0.001",
    "20",
    "50",
    "100",
    "200",
    "1000",
    "50.1",
    "100.0001",
    "1e9",
    "1e-9",
    "20-10",
]
TEXTS = ["5mg", "F1", "grade-1", "[b]{x}", "很长的名称" * 12, "2026-03-05", "2026-03-05 08:00", "100 g", "S"]
MOVES = ["<up>", "<down>", "<left>", "<right>", "<delete>", "<end>", "<home>", "<pagedown>", "\t", "\b"]
COMMANDS = ["<f4>", "<f5>", "*c", "*h", "<f8>", "<f9>", "*x", "*e", "<f2>", "*y"]
# Ports and files outside the data folder are not for random keys, and printing is only slow.
LEFT_OUT = (keys.BALANCE, keys.DATA, keys.PRINT, keys.PRINT_IN, keys.MONTE_CARLO)


def stray(user, procedure, seed, steps):
    chance = random.Random(f"{procedure}{seed}")
    begin(user.desk, procedure)
    depth, draft = len(user.desk.screens), user.screen.draft
    for _ in range(steps):
        roll = chance.random()
        if len(user.desk.screens) < min(depth, 2):
            break
        if not isinstance(user.screen, Sheet) and len(user.desk.screens) > depth and roll < 0.6:
            user.type("<escape>")
        elif roll < 0.72:
            slot = getattr(user.screen, "slot", None)
            picks_simulator = slot is not None and slot.register == "balance"
            user.enter("" if picks_simulator or roll < 0.15 else chance.choice(TEXTS if roll < 0.22 else VALUES))
        else:
            user.type(chance.choice(MOVES if roll < 0.95 else COMMANDS))
    if procedure in names_on("records"):
        assert list(document_renderables(record_document(draft.evaluation), Language("zh")))
        assert draft.evaluation.to_json()["procedure"] == procedure
    assert not draft.stored or user.station.store.load(draft.record.id).entries == draft.record.entries


@pytest.fixture
def fenced(monkeypatch):
    actions = Front.actions
    monkeypatch.setattr(Front, "actions", lambda front: [a for a in actions(front) if a.command not in LEFT_OUT])
    monkeypatch.setattr(Sheet, "finish", lambda sheet: sheet.desk.close() if len(sheet.desk.screens) > 2 else None)


@pytest.mark.parametrize("procedure", [*names_on("records"), "standard-set"])
def test_stray_keys(user, fenced, procedure):
    Lab(user, "200 g to 10 g, 5-2-2-1")
    stray(user, procedure, 0, 60)
