"""A job with a connected instrument and a year's log, beside one with neither."""

import statistics
from datetime import datetime, timedelta

from benchmarks.measuring import answer, report, timed_ms, until
from benchmarks.starting import start_ms
from benchmarks.stations import job_of_25
from masslab.io import open_station
from masslab.io.exchange.loggers.importing import read_log_file, store_log
from masslab.io.station.room.log import charts_for
from masslab.io.station.station import Station
from support.control import BAROMETER, THERMOMETER, minutes_before
from support.peer import Peer
from support.terminal import Terminal

MINUTES_IN_A_YEAR = 525_600


def imported_s(folder, minutes):
    rows = (
        f"{at:%Y-%m-%d %H:%M},{20 + at.minute / 100},1002.4,45.1\n" for at in minutes_before(datetime.now(), minutes)
    )
    (path := folder / "log.csv").write_text("".join(["time,temperature,pressure,humidity\n", *rows]))
    station = Station(folder)
    return (
        timed_ms(lambda: store_log(station, read_log_file(station, path, station.register("room-instrument")[0], {})))
        / 1000
    )


def station_with(folder, port=None):
    lab, board = job_of_25(folder, method="double-substitution")
    lab.user.desk.quit()
    if port:
        entry = THERMOMETER | {"kind": "climate", "pressure": BAROMETER["pressure"]}
        open_station(folder).add(entry | {"port": {"name": port, "protocol": "vaisala"}})
    return board.job.id


def use_ms(folder, job):
    """With a station of its own, which remembers nothing."""
    station, now = Station(folder, "Tester A"), datetime.now()
    return timed_ms(lambda: (open_station(folder).result(job), charts_for(station, (now - timedelta(1), now))))


def run(scratch):
    plain, day, year = (scratch / name for name in ("no-room", "a-day", "a-year"))
    with Peer(b"P= 1002.4 hPa T= 20.3 'C RH= 45.1 %RH\r\n>") as peer:
        jobs = [station_with(plain), station_with(day, peer.port), station_with(year, peer.port)]
        tenth_s, whole_s = imported_s(day, MINUTES_IN_A_YEAR // 10), imported_s(year, MINUTES_IN_A_YEAR)
        enters = []
        with Terminal(year) as terminal:
            until(terminal, b"S1")
            for step in ("\r", "\r"):
                answer(terminal, step)
            for grams in (1000, 500, 200, 200, 100):
                answer(terminal, "", 1)
                enters += [answer(terminal, f"{grams + offset:.7f}\r")[0] for offset in (0, 2e-6, 2e-6, 0)]
                answer(terminal, "", 1)
                answer(terminal, "\r")
            answer(terminal, "", 1)
            at_rest = answer(terminal, "", 3)[1]
    assert Station(year).evaluate(f"{jobs[2]}.w4-1a").ws.count("air.temperature") == 2, "the room was not read"
    starts = [(start_ms(plain, b"S1"), start_ms(year, b"S1")) for _ in range(7)]
    uses = [(use_ms(day, jobs[1]), use_ms(year, jobs[2])) for _ in range(7)]
    without, with_log = map(statistics.median, zip(*starts, strict=True))
    short, long = map(statistics.median, zip(*uses, strict=True))
    report("Start to home, an instrument and a year's log", with_log, "ms", without, times=1.1)
    report("A job and a day's plot, a year's log against a tenth", long, "ms", short, times=1.5)
    report("Importing a year of minutes, against a tenth", whole_s, "s", tenth_s, times=12)
    report("A reading with an instrument connected, median", statistics.median(enters), "ms")
    report("Bytes at rest with an instrument connected, in 3 s", at_rest, "B", limit=0)
