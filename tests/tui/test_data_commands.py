import json

import pytest

from masslab.io.station.station import Station
from masslab.tui.cli import main
from support.stations import SET_CSV, change, issued, snapshot, stored, stored_case


@pytest.fixture
def masslab(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MASSLAB_LANG", "en")

    def run(line, status=0):
        assert main(line.split()) == status
        return "".join(capsys.readouterr())

    return run


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path / "data")


def test_import_previews_stores_once_and_names_a_fault(masslab, station, tmp_path):
    (tmp_path / "set.csv").write_text(SET_CSV)
    assert "25.480" in masslab("import standards set.csv --preview")
    assert snapshot(station) == {}
    assert "Imported: G" in masslab("import standards set.csv")
    assert "Nothing was stored" in masslab("import standards set.csv")
    assert "Imported: J" in masslab("import weights set.csv")
    (tmp_path / "set.csv").write_text(SET_CSV.replace("0.10", "x"))
    assert "set.csv: row 6, column D (U (mg)): “x” is not a number" in masslab("import standards set.csv", 2).replace(
        '"x"', "“x”"
    )
    assert "need --into" in masslab("import readings set.csv", 2)


def test_readings_by_the_records_own_template(masslab, station, tmp_path):
    record_id = stored_case(station, "cycles-abba", readings=None)
    masslab(f"template readings r.csv --into {record_id}")
    head, *rows = (tmp_path / "r.csv").read_text("utf-8").splitlines()
    (tmp_path / "r.csv").write_text(
        "\n".join([head, *map(str.__add__, rows, ["1.000", "1.003", "1.003", "1.000"])]), "utf-8"
    )
    masslab(f"import readings r.csv --into {record_id}")
    assert json.loads(masslab(f"show {record_id} --json"))["results"][0]["indicated_difference_mg"] == 3


def test_a_file_is_replaced_only_when_that_is_asked_for(masslab, station, tmp_path):
    record_id = stored_case(station, "table4")
    masslab(f"spreadsheet {record_id} out.csv --part history")
    assert "exists already" in masslab("spreadsheet results out.csv", 2)
    assert "52.72" in (tmp_path / "out.csv").read_text("utf-8")
    masslab("spreadsheet results out.csv --force")
    assert "Correction (mg)" in (tmp_path / "out.csv").read_text("utf-8")
    assert "holds one register" in masslab("spreadsheet registers r.csv", 2)
    assert "registers.xlsx" in masslab("spreadsheet registers .")


def test_a_certificate_exports_as_it_was_issued(masslab, station, tmp_path):
    stored(station, "lab", {"name": "Lab"})
    certificate = issued(station)
    change(station, certificate.values["record"], {"customer": "Someone else"})
    masslab(f"spreadsheet {certificate.id} out.csv")
    assert "示例单位" in (tmp_path / "out.csv").read_text("utf-8")


def test_backup_restore_and_check_tell_scripts_how_it_went(masslab, station, tmp_path):
    assert "nothing to back up" in masslab("backup b.zip", 1)
    assert "no data folder" in masslab("check", 1)
    record_id, _ = stored_case(station, "table4"), stored_case(station, "table5")
    assert "1 records" in masslab(f"backup b --record {record_id}")
    assert "Nothing was stored" in masslab("restore b.zip --data other --preview")
    assert "Restored." in masslab("restore b.zip --data other")
    assert [row["id"] for row in json.loads(masslab("list --json --data other"))] == [record_id]
    assert "Readable files: 2. Faults: 0." in masslab("check")
    station.store.path_of(record_id).write_text("")
    assert f"{record_id}.json: the file is damaged" in masslab("check", 1)
    (tmp_path / "b.zip").write_text("not a zip")
    assert "b.zip: not a masslab backup" in masslab("restore b.zip", 2)
