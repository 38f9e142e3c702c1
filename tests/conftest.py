import pytest

from support.technician import Technician


@pytest.fixture(autouse=True)
def _own_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MASSLAB_DATA", str(tmp_path / "data"))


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
