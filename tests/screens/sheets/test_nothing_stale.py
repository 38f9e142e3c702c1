"""A sheet keeps what a reading leaves unchanged. It must still show what a fresh evaluation would."""

from contextlib import closing

import pytest

from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.io.station.station import Station
from masslab.io.store.disk import StoreError
from masslab.io.store.record_files import read_record
from support.sheets import all_sheets

SHEETS = all_sheets()


def assert_as_if_fresh(draft):
    station, shown = draft.station, draft.evaluation
    shown_json = shown.to_json()
    # Another sheet in between, so that no function still remembers this one's answer.
    procedure, setup, readings = SHEETS["table7" if shown.procedure.name != "single-transposition" else "table6"]
    evaluate_record(station.blank(procedure, setup | readings, "file"), station.rulebooks).to_json()
    fresh = evaluate_record(read_record(station.store.path_of(draft.record.id)), station.rulebooks)
    assert shown_json == fresh.to_json()
    assert list(shown.form) == list(fresh.form)


@pytest.mark.parametrize("name", SHEETS)
def test_every_reading_gives_what_a_fresh_evaluation_does(tmp_path, name):
    procedure, setup, readings = SHEETS[name]
    with closing(Station(tmp_path, "Ann").add(procedure, setup, "keypad")) as draft:
        for key, text in readings.items():
            draft.enter(key, text)
            assert_as_if_fresh(draft)
        first = next(iter(readings))
        for key, text in ((first, ""), ("air.temperature.0", "24 °C"), (first, readings[first])):
            if key in readings or "air.temperature.*" in draft.evaluation.ws.schema:
                draft.enter(key, text)
                assert_as_if_fresh(draft)


def test_a_file_that_changed_since_the_last_reading_is_not_written_over(tmp_path):
    procedure, setup, readings = SHEETS["table6"]
    first, second = list(readings)[:2]
    with closing(Station(tmp_path, "Ann").add(procedure, setup, "keypad")) as draft:
        draft.enter(first, "10.5")
        path = draft.station.store.path_of(draft.record.id)
        damaged = path.read_bytes().replace(b'"10.5"', b'"10.6"')
        path.write_bytes(damaged)
        with pytest.raises(StoreError, match="damaged"):
            draft.enter(second, "10.7")
        assert path.read_bytes() == damaged
