"""The bytes that each reading of a whole sheet sends. Chinese takes three a character."""

from contextlib import closing

from benchmarks.measuring import answer, report, until
from masslab.io.station.station import Station
from support.sheets import all_sheets
from support.terminal import Terminal


def sizes_of(folder, procedure, setup, readings, language):
    with closing(Station(folder, "Tester A").add(procedure, setup)) as draft:
        asked = {key: readings[key] for key in draft.evaluation.slots if key in readings}
    with Terminal(folder, MASSLAB_LANG=language) as terminal:
        until(terminal, {"zh": "草稿", "en": "draft"}[language].encode())
        for keys in ("", "\r"):  # to the end of the start's own painting, and then of the sheet's
            answer(terminal, keys)
            while answer(terminal, "", 0.5)[1]:
                pass
        sizes = [(answer(terminal, value), answer(terminal, "\r"))[1][1] for value in asked.values()]
    stored = Station(folder).evaluate(draft.record.id).ws
    assert {key: stored.text(key) for key in asked} == asked, "the sheet was not typed through"
    return sizes


def run(scratch):
    for number, (name, sheet) in enumerate(all_sheets().items()):
        sizes = [sizes_of(scratch / f"sheet-{number}-{language}", *sheet, language) for language in ("zh", "en")]
        report(f"Bytes for a reading, {name}, most", max(map(max, sizes)), "B", limit=1200)
