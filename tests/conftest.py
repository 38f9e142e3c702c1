import pytest

from support.technician import Technician


@pytest.fixture(autouse=True)
def _own_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("MASSLAB_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    for name in ("MASSLAB_LANG", "MASSLAB_ASCII", "MASSLAB_OPERATOR", "COLUMNS", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def technician(tmp_path):
    """Makes technicians, each at a terminal of their own on one data folder."""
    made = []

    def make(*arguments, **options):
        made.append(Technician(tmp_path / "data", *arguments, **options))
        return made[-1]

    yield make
    for each in made:
        each.desk.quit()
        each.settle()


@pytest.fixture
def user(technician):
    return technician()
