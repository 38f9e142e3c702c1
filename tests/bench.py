"""`make bench`: the installed program on an 80×24 pseudo-terminal, each figure beside a baseline from the same run.

A benchmark, not a test: it reports a missed target and still exits 0. Name parts to run only those.
"""

import os
import platform
import select
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from unittest import mock

from masslab.calc.certificates.certificate import Imprint
from masslab.calc.forms.fields import Reading
from masslab.calc.forms.record import Summary
from masslab.calc.rules.sets import set_members
from masslab.io.documents.language import Language
from masslab.io.files.worksheet_files import read_worksheet
from masslab.io.station.certificates.frozen import render_certificate
from masslab.io.station.station import Station
from masslab.io.store.index import Term
from masslab.io.store.record_files import write_record
from support import CASES, RULES
from support.lab import Lab
from support.physics import Body
from support.technician import Technician
from support.terminal import Terminal

BARE_APP = """
from textual.app import App
from textual.widgets import Input, Static
class Bare(App):
    def compose(self):
        yield Static("bare is ready")
        yield (box := Input())
        box.cursor_blink = False
Bare().run()
"""
BARE = (sys.executable, "-c", BARE_APP)
SET_OF_25 = {mark: Body.conventional(float(mg), 0.001) for mark, mg in set_members("1 kg to 1 mg, 5-2-2-1")}
QUIET_S = 0.08


def report(figure, value, unit, baseline=None, *, times=None, limit=None):
    limit = limit if times is None else times * baseline
    against = "" if baseline is None else f"{baseline:8.1f} {unit:2} {value / baseline:5.2f}×"
    verdict = "" if limit is None else f"≤ {limit:.1f}  {'ok' if value <= limit else 'MISSED'}"
    print(f"{figure:<52}{value:8.1f} {unit:2} {against:<19} {verdict}", flush=True)


def timed_ms(call):
    start = time.perf_counter()
    call()
    return 1000 * (time.perf_counter() - start)


def until(terminal, marker):
    """Reads raw bytes, so that the emulator's own time is not measured."""
    data = b""
    while marker not in data:
        assert select.select([terminal.master], [], [], 60)[0], data
        data += os.read(terminal.master, 65536)


def answer(terminal, keys, patience_s=2.0):
    """The time from a key to the last byte of its answer, and the number of bytes."""
    start = last = time.perf_counter()
    terminal.send(keys)
    size = 0
    while select.select([terminal.master], [], [], QUIET_S if size else patience_s)[0]:
        size += len(os.read(terminal.master, 65536))
        last = time.perf_counter()
    return 1000 * (last - start), size


def start_ms(folder, marker, **how):
    start = time.perf_counter()
    with Terminal(folder, **how) as terminal:
        until(terminal, marker)
        return 1000 * (time.perf_counter() - start)


def memory_mb(terminal):
    status = Path(f"/proc/{terminal.process.pid}/status").read_text()
    return int(status.partition("VmRSS:")[2].split()[0]) / 1024


def archive(scratch, count):
    """A station with this many table 4 records, spread over ten years. Made once."""
    station = Station(scratch / str(count), "Tester A")
    if not station.store.root.exists():
        model = station.blank("double-substitution", read_worksheet(CASES / "table4.toml", RULES).ws.values, "file")
        with mock.patch("os.fsync"):
            for n in range(count):
                year, month = divmod(120 * n // count, 12)
                summary = Summary(f"50 g No.{n}", f"Made-up customer {n % 300}", "done")
                record = replace(model, id=f"R{2015 + year}{month + 1:02}01-{n}", summary=summary)
                station.store.path_of(record.id).parent.mkdir(parents=True, exist_ok=True)
                write_record(station.store.path_of(record.id), record, 0)
        time.sleep(2.1)  # as in a real archive, the folders did not change a moment ago
        station.store.index.refresh()
        os.sync()
    return station


def job_of_25(folder, **changes):
    user = Technician(folder)
    lab = Lab(user)
    return lab, lab.job(SET_OF_25, **changes)


def starting(scratch):
    full = archive(scratch, 10_000).store.root
    runs = [
        (
            start_ms(scratch, b"bare is ready", command=BARE),
            start_ms(scratch / "empty", b"No records"),
            start_ms(full, b"Table 4"),
        )
        for _ in range(9)
    ]
    bare, empty, filled = map(statistics.median, zip(*runs, strict=True))
    report("Start to home, empty", empty, "ms", bare, times=2)
    report("Start to home, 10 000 records", filled, "ms", bare, times=2)


def bare_write_ms(folder):
    def write():
        with open(folder / "bare", "wb") as file:
            file.write(bytes(8000))
            file.flush()
            os.fsync(file.fileno())

    return statistics.median(timed_ms(write) for _ in range(30))


def typing(scratch):
    with Terminal(scratch, command=BARE) as terminal:
        until(terminal, b"bare is ready")
        answer(terminal, "0")
        bare_echo = statistics.median(answer(terminal, digit)[0] for digit in "1234567890" * 4)
        bare_memory = memory_mb(terminal)
    lab, _ = job_of_25(scratch / "typing", method="double-substitution")
    lab.user.desk.quit()
    keys, enters, turns = [], [], []
    with Terminal(scratch / "typing") as terminal:
        until(terminal, b"S1")
        for step in ("\r", "\r", "20\r", "1013.25\r", "50\r"):
            answer(terminal, step)
        at_rest = answer(terminal, "", 3)[1]
        for number, body in enumerate(SET_OF_25.values()):
            for offset_g in (0, 2e-6, 2e-6, 0):
                reading = f"{body.nominal_mg / 1000 + offset_g:.7f}"
                if number < 2:
                    keys += [answer(terminal, char) for char in reading]
                else:
                    answer(terminal, reading)
                enters.append(answer(terminal, "\r"))
            memory = memory_mb(terminal)
            turns.append(answer(terminal, "\r"))
    station = Station(scratch / "typing")
    assert station.evaluate(station.store.index.rows("records")[0].id).complete, "the job was not typed through"
    report("Memory on the job's last sheet", memory, "MB", bare_memory, limit=65)
    report("Key to echo, median", statistics.median(ms for ms, _ in keys), "ms", bare_echo, times=2)
    slow = statistics.quantiles([ms for ms, _ in enters], n=20)[-1]
    report(
        "Enter to saved and redrawn, 95th percentile",
        slow,
        "ms",
        bare_echo,
        limit=5 * bare_echo + bare_write_ms(scratch),
    )
    report("Enter to the job's next sheet, median", statistics.median(ms for ms, _ in turns), "ms", bare_echo)
    report("Bytes for a key, most", max(size for _, size in keys), "B", limit=250)
    report("Bytes for an accepted reading, most", max(size for _, size in enters), "B", limit=1200)
    report("Bytes at rest, in 3 s", at_rest, "B", limit=0)


def other_sheets(scratch):
    """Whole sheets outside a job, in Chinese, which takes three bytes a character."""
    for name in ("table4-falling-scale", "table8", "cycles-abba"):
        ws, station = read_worksheet(CASES / f"{name}.toml", RULES).ws, Station(scratch / name, "Tester A")
        readings = [key for key in ws.values if isinstance(ws.kind(key), Reading)]
        setup = {key: value for key, value in ws.values.items() if key not in readings}
        station.add(ws.procedure, setup | ({"cycles": "3"} if name.startswith("cycles") else {"per_row": "3"})).close()
        with Terminal(station.store.root, MASSLAB_LANG="zh") as terminal:
            until(terminal, "草稿".encode())
            answer(terminal, "\r")
            sizes = [(answer(terminal, ws.text(key)), answer(terminal, "\r"))[1][1] for key in readings]
        report(f"Bytes for a reading, {ws.procedure}, most", max(sizes), "B", limit=1200)


def saving(scratch):
    stations = [archive(scratch, count) for count in (100, 10_000)]
    values = read_worksheet(CASES / "table4.toml", RULES).ws.values
    drafts = [station.add("double-substitution", values) for station in stations]
    runs = [[timed_ms(lambda d=d, n=n: d.enter("readings.0.l.0", f"50.{n}")) for d in drafts] for n in range(80)]
    few, many = map(statistics.median, zip(*runs, strict=True))
    report("Saving a reading, 10 000 records against 100", many, "ms", few, times=1.2)


def searching(scratch):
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


def printing(scratch):
    import pylopdf_fonts_zh_cn
    from fpdf import FPDF

    def bare():
        pdf = FPDF()
        pdf.add_font("song", fname=pylopdf_fonts_zh_cn.serif_path())
        pdf.set_font("song", size=10)
        for _ in range(2):
            pdf.add_page()
            pdf.multi_cell(0, 6, "检定证书 标称质量 折算质量修正值 砝码实际体积 0123456789 mg\n" * 30, wrapmode="CHAR")
        pdf.output()

    lab, board = job_of_25(scratch / "printing", rules="oiml-r111", **{"inspection.magnetism": "true"})
    lab.work()
    imprint = Imprint(lab.user.station.lab(), "T-1", "2026-01-01")
    runs = [
        (timed_ms(bare), timed_ms(lambda: render_certificate(board.draft.evaluation, imprint, Language("zh"), "{}")))
        for _ in range(5)
    ]
    baseline, certificate = map(statistics.median, zip(*runs, strict=True))
    report("A 25-weight certificate", certificate, "ms", baseline, times=2)


if __name__ == "__main__":
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    print(f"{'Figure':<52}{'masslab':>11} {'baseline':>11} {'ratio':>6}  target")
    with tempfile.TemporaryDirectory() as folder:
        for part in (starting, typing, other_sheets, saving, searching, printing):
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(Path(folder))
