"""A job's checks of the room, from the log."""

import random
from datetime import datetime, timedelta

import pytest

from masslab.calc import InputError
from masslab.calc.room_log.steadiness import largest_change
from masslab.io import open_station
from masslab.io.store import room_files
from masslab.io.store.folder import Store
from masslab.tui.cli import main
from support import pdf_pages
from support.control import THERMOMETER, Clock, minutes_before, write_log
from support.virtual_lab import Setup, VirtualLab

LOGGER = THERMOMETER | {"name": "LOG", "log_only": True, "temperature": {"U": "0.1 K"}, "humidity": {"U": "2 %"}}
# OIML R 111, class F1: 1.5 K in an hour, 2 K in 12 h, and 15 % in 4 h.
CHANGES = ("temperature-change", "temperature-change-12h", "humidity-change")


class Logged:
    def __init__(self, folder, clock):
        self.folder, self.clock = folder, clock
        self.lab = VirtualLab(folder, Setup(weights="100 g", job={"rules": "oiml-r111", "room": None}))
        self.logger = self.lab.station.add(LOGGER)
        self.lab.work(job := self.lab.take_in())
        self.job = job

    def log(self, moments, **values):
        write_log(self.folder, self.logger, moments, **values)

    def checks(self):
        return {each["name"]: each for each in self.lab.station.result(self.job)["checks"] if each["name"] in CHANGES}

    def passed(self):
        return [self.checks()[name]["passed"] for name in CHANGES]


@pytest.fixture
def room(tmp_path, monkeypatch):
    return Logged(tmp_path / "data", Clock(monkeypatch))


def test_the_changes_come_from_the_log(room):
    hours_ago = lambda at: (room.clock.at - at) / timedelta(hours=1)  # noqa: E731
    room.log(
        minutes_before(room.clock.at, 800),
        temperature=lambda at: 20 + 0.1 * hours_ago(at),
        humidity=lambda at: 50 + hours_ago(at),
    )
    assert [room.checks()[name]["value"] for name in CHANGES] == ["0.1 K", "1.2 K", "4 %"]
    assert room.passed() == [True] * 3 and "seen for" not in str(room.checks())


def test_one_excursion_between_the_sheets_own_values_fails_the_job(room):
    spike = room.clock.at - timedelta(minutes=20)
    room.log(minutes_before(room.clock.at, 800), temperature=lambda at: 21.6 if at == spike else 20)
    assert room.passed() == [False, True, True] and room.lab.obstacles(room.job) == {"temperature-change"}
    with pytest.raises(InputError, match="temperature-change"):
        room.lab.issue(room.job)


def test_what_happened_before_the_window_or_after_the_weighing_does_not_count(room):
    start, end = room.clock.at - timedelta(hours=12, minutes=1), room.clock.at
    room.log(minutes_before(end + timedelta(hours=1), 900), temperature=lambda at: 20 if start < at <= end else 25)
    assert room.passed() == [True] * 3


@pytest.mark.parametrize(
    ("missing", "expected"),
    [
        (range(20, 22), [True, True, True]),
        (range(20, 30), [None, None, None]),
        (range(100, 130), [True, None, None]),
        (range(400, 801), [True, None, True]),
        (range(10), [None, None, None]),
        (range(790), [None, None, None]),
    ],
)
def test_a_gap_is_no_data(room, missing, expected):
    room.log([at for ago, at in enumerate(minutes_before(room.clock.at, 800)[::-1]) if ago not in missing])
    assert room.passed() == expected
    assert ("gap" in room.checks()[CHANGES[1]]["rule"]) == (None in expected)


def test_a_log_with_a_gap_can_still_fail(room):
    room.log(minutes_before(room.clock.at, 5), temperature=lambda at: 20 + at.minute % 2 * 3)
    assert room.passed() == [False, False, None]


@pytest.mark.parametrize(("step", "expected"), [(15, [True, True, True]), (60, [None, True, True])])
def test_a_log_must_be_dense_enough_for_its_window(room, step, expected):
    room.log(minutes_before(room.clock.at, 840, step))
    assert room.passed() == expected


def test_another_recorder_may_answer_for_a_gap_but_cannot_unsay_the_log(room):
    room.log(minutes_before(room.clock.at, 5), humidity=lambda at: 30 + at.minute % 2 * 20)
    room.lab.station.enter(room.job, {"room.temperature_change": "0.2 K", "room.humidity_change": "1 %"})
    assert room.passed() == [True, None, False]
    with pytest.raises(InputError, match="the program keeps"):
        room.lab.station.enter(room.job, {"log.humidity_change": "1 %"})


def test_an_issued_job_keeps_its_checks_and_its_plot_without_the_log(room, tmp_path):
    room.log(minutes_before(room.clock.at, 800), temperature=lambda at: 20 + at.minute / 200)
    (number,), before = room.lab.issue(room.job), room.checks()
    assert [use["number"] for use in room.lab.station.uses("LOG")] == [number]
    room.log([room.clock.at - timedelta(minutes=3)], temperature=lambda at: 29)
    assert room.checks() == before
    for path in room_files.day_files(Store(room.folder)):
        path.unlink()
    assert (
        main(["show", room.job, "--document", "records", "--pdf", str(tmp_path / "raw.pdf")]) == main(["verify"]) == 0
    )
    assert "From the room's log" in "".join(pdf_pages(tmp_path / "raw.pdf")) and room.checks() == before


def test_a_torn_line_is_no_value_and_the_next_one_is_whole(room, capsys):
    store, at = Store(room.folder), room.clock.at
    path = room_files.path_of(store, room.logger, at.date())
    path.parent.mkdir(parents=True)
    path.write_text("11:00:00,20.00,,50.0,instrument\n11:01:00,2")
    room_files.append(store, room.logger, room_files.Sample(at, {"temperature": "20.1"}, "instrument"))
    assert [each.values["temperature"] for each in room_files.samples_of(store, room.logger, at.date())] == [
        "20.00",
        "20.1",
    ]
    assert main(["check"]) == 0 and "1 lines cannot be read" in capsys.readouterr().out


def test_a_backup_carries_the_log_and_a_restore_joins_two(room, tmp_path):
    moments = minutes_before(room.clock.at, 800)
    room.log(moments[:500])
    assert main(["backup", str(tmp_path / "a.zip")]) == 0
    write_log(other := tmp_path / "other", room.logger, moments[400:])
    assert main(["restore", str(tmp_path / "a.zip"), "--data", str(other)]) == 0
    assert sum(len(room_files.lines_in(path)) for path in room_files.day_files(Store(other))) == len(moments)
    checks = open_station(other).result(room.job)["checks"]
    assert [each["passed"] for each in checks if each["name"] in CHANGES] == [True] * 3


def test_the_largest_change_is_that_of_any_two_values_within_the_window():
    chance, start = random.Random(3), datetime(2026, 1, 1)
    for _ in range(50):
        trace = sorted((start + timedelta(minutes=chance.randrange(300)), chance.random()) for _ in range(40))
        window = timedelta(minutes=chance.randrange(1, 90))
        pairs = (abs(x - y) for at, x in trace for then, y in trace if abs(at - then) <= window)
        assert largest_change(trace, window) == max(pairs)


def test_a_log_that_contradicts_the_sheets_blocks_the_job(room):
    room.log(minutes_before(room.clock.at, 800), temperature=lambda _: 26, humidity=lambda _: 85)
    assert room.lab.obstacles(room.job) == {"humidity", "log-temperature", "log-humidity"}
