import pytest

from masslab.io.station.station import Station


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path / "data", "Tester A")


@pytest.fixture
def other(tmp_path):
    return Station(tmp_path / "other", "Tester B")


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "file.csv").write_bytes(text.encode(encoding))
        return tmp_path / "file.csv"

    return save
