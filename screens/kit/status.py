"""A stored record's status, as every list words it, on the screen or the command line."""

from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.store.index import Row


def status_words(row: Row) -> Words:
    words = STATUSES.get(row.status, tr("DAMAGED"))
    return joined([words, tr("sim.")], " ") if row.simulated else words
