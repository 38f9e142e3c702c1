"""Listing and searching a large archive."""

import select
import statistics

from benchmarks.measuring import QUIET_S, answer, report, timed_ms, until
from benchmarks.stations import archive
from masslab.io.store.index import Term
from support.terminal import Terminal


def run(scratch):
    def list_and_search(station):
        station.store.index.refresh(["records"])
        station.store.index.rows("records", limit=200)
        assert len(station.store.index.rows("records", terms=[Term("no.9999")], limit=200)) in (1, 11)

    stations = [archive(scratch, count) for count in (10_000, 100_000)]
    runs = [[timed_ms(lambda s=s: list_and_search(s)) for s in stations] for _ in range(9)]
    few, many = map(statistics.median, zip(*runs, strict=True))
    report("List and search, 100 000 records against 10 000", many, "ms", few, times=12)
    with Terminal(stations[1].store.root) as terminal:
        until(terminal, b"Table 4")
        answer(terminal, "/")
        echoes = []
        for char in "no.99999":
            echoes.append(
                timed_ms(lambda char=char: (terminal.send(char), select.select([terminal.master], [], [], 5)))
            )
            answer(terminal, "", QUIET_S)
    report("Key to echo while searching 100 000, worst", max(echoes), "ms")
