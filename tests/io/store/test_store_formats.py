"""Files as released versions wrote them must go on opening, with the same results."""

import json
import math
import shutil

import pytest

from masslab.calc.forms.keys import pattern_of
from masslab.io.exchange import backups
from masslab.io.exchange.checking import check_store
from masslab.io.exchange.merging import restore
from masslab.io.station.certificates.frozen import digest_of, frozen_of, pdf_of
from masslab.io.station.station import Station
from masslab.io.store import record_files
from masslab.io.store.disk import StoreError
from support import CASES, ROOT
from support.stations import change, snapshot

STORES = ROOT / "tests" / "stores"
SAMPLES = [f"format-{n}" for n in range(1, record_files.FORMAT + 1)]
SAMPLES += [f"backup-{n}.zip" for n in range(1, backups.FORMAT + 1)]


@pytest.fixture(params=SAMPLES)
def station(request, tmp_path):
    station, sample = Station(tmp_path / "data", "Tester A"), STORES / request.param
    if sample.is_dir():
        shutil.copytree(sample, station.store.root)
    else:
        restore(station, sample)
    station.store.index.refresh()
    return station


def only(station, procedure):
    [row] = station.store.index.rows("", procedure=procedure)
    return station.store.load(row.id)


def test_every_file_opens_with_keys_that_are_still_known_and_reading_changes_none(station):
    before, checked = snapshot(station), check_store(station.store)
    assert (checked.records, checked.faults) == (23, [])
    for record_id in map(station.store.id_at, station.store.files(["records", "registers"])):
        ws = station.evaluate(record_id).ws
        assert [key for key in ws.values if pattern_of(key) not in ws.schema] == []
    assert snapshot(station) == before


def test_the_job_still_gives_the_corrections_on_its_certificate(station):
    certificate = only(station, "certificate")
    assert certificate.values["digest"] == digest_of(certificate.values["data"], pdf_of(certificate))
    then, now = frozen_of(certificate).data["result"], station.evaluate(only(station, "job").id).to_json()
    for key in ("correction_mg", "verdict"):
        assert [weight[key] for weight in now["results"]] == pytest.approx([weight[key] for weight in then["results"]])
    # Its sheets are of table 6, whose one difference has √2 times the known s. Nothing else in U has changed.
    for old, new in zip(then["budgets"], now["budgets"], strict=True):
        process_mg = next(term["contribution"] for term in old["terms"] if term["name"] == "process")
        assert new["u_c"] == pytest.approx(math.hypot(old["u_c"], process_mg))


def test_a_corrected_record_has_its_history_and_known_answer_and_can_be_added_to(station):
    record = only(station, "double-substitution")
    assert [(new.value, new.reason) for _, new in record.corrections()] == [("57.22", ""), ("52.72", "误读")]
    change(station, record.id, {"note": "later"})
    value, tolerance = json.loads((CASES / "table4.expected.json").read_text())["results.0.correction_mg"]
    assert station.evaluate(record.id).to_json()["results"][0]["correction_mg"] == pytest.approx(value, abs=tolerance)
    assert station.store.load(record.id).entries[:-1] == record.entries


def test_a_file_of_a_newer_format_is_refused_untouched(station):
    record = only(station, "job")
    newer = json.dumps({"record": {"1": {"format": record_files.FORMAT + 1}}, "something": "else"})
    station.store.path_of(record.id).write_text(newer)
    for attempt in (lambda: station.open(record.id), lambda: station.store.save(record)):
        with pytest.raises(StoreError, match="written by a newer version"):
            attempt()
    assert station.store.path_of(record.id).read_text() == newer
