"""The fault run: kills, several writers, a dropped terminal, a full disk and a read-only folder,
and what threatens certificate numbers and dates.

A reading is acknowledged once the call that the sheet waits for has returned, or, on a terminal, once the sheet
has moved on to the next box. Afterwards every acknowledged reading must be in its file.
"""

import argparse
import contextlib
import json
import os
import random
import select
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

from masslab.io.documents.language import Language
from masslab.io.exchange.checking import check_store
from masslab.io.station.certificates.issuing import issue
from masslab.io.station.station import Station
from support import CASES, faults, numbers_run
from support.stations import issuable, issued, stored, stored_case
from support.terminal import Terminal

WRITERS = 4
FAULTS = ("lost", "unreadable", "unlisted", "locks left", "errors", "untold", "left running", *numbers_run.FAULTS)
SHEET = (CASES / "cycles-abba.toml").read_text("utf-8").replace("readings = ", "cycles = 9\n# ")


def _write_readings(station, chance, record_id, acknowledge):
    with contextlib.closing(station.open(record_id)) as draft:
        if draft.holder is not None:
            return acknowledge("read-only", record_id)
        for _ in range(chance.randint(1, 12)):
            empty = [slot for slot in draft.evaluation.missing if slot.is_reading]
            key, text = empty[0].key if empty else "readings.0", f"199.999{chance.randrange(10_000):04}"
            draft.enter(key, text, unit="g")
            acknowledge("reading", record_id, key, text)
    return None


def _writer(folder, seed, shared_ids, pipe, issuing):
    """Works until it is killed."""
    station, chance = Station(folder, f"Writer {seed}"), random.Random(seed)

    def acknowledge(*what):
        os.write(pipe, json.dumps(what).encode() + b"\n")

    try:
        while True:
            choice = chance.random()
            if issuing or choice < 0.01:
                with contextlib.closing(issuable(station)) as draft:
                    [certificate] = issue(draft, "Tester R", Language("en"))
                acknowledge("certificate", certificate.id, "number", certificate.values["number"])
            elif choice < 0.5:
                _write_readings(station, chance, chance.choice(shared_ids), acknowledge)
            else:
                _write_readings(
                    station, chance, stored_case(station, "cycles-abba", readings=None, cycles=3), acknowledge
                )
    except BaseException:
        acknowledge("error", traceback.format_exc())
    finally:
        os._exit(1)


def _kill_writers(folder, kills, chance, shared_ids):
    """Keeps four writers going, each killed at a moment of its own, and gives what they acknowledged."""
    (reading, writing), deadlines, told, started = os.pipe(), {}, bytearray(), 0
    try:
        while started < kills or deadlines:
            while started < kills and len(deadlines) < WRITERS:
                started, seed = started + 1, chance.getrandbits(32)
                issuing = started > 0.8 * kills  # the last fifth only issue, so that they race for numbers
                if (pid := os.fork()) == 0:
                    _writer(folder, seed, shared_ids, writing, issuing)
                deadlines[pid] = time.monotonic() + chance.uniform(0, 6 if issuing else 0.8)
            pid = min(deadlines, key=deadlines.get)
            if select.select([reading], [], [], max(0, deadlines[pid] - time.monotonic()))[0]:
                told += os.read(reading, 65536)
            if time.monotonic() >= deadlines[pid]:
                os.kill(pid, signal.SIGKILL)
                os.waitpid(pid, 0)
                del deadlines[pid]
    finally:
        for pid in deadlines:
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
        os.close(writing)
    with os.fdopen(reading, "rb") as rest:
        return [json.loads(line) for line in (told + rest.read()).splitlines()]


def _audit(folder, acknowledged, figures):
    station = Station(folder, "Auditor")
    store, records = station.store, {}
    store.index.refresh()
    listed = {row.id for shelf in ("records", "registers", "certificates") for row in store.index.rows(shelf)}
    for path in store.files():
        try:
            records[path.stem] = store.load(path.stem)
        except Exception:
            figures["unreadable"] += 1
    for (record_id, key, text), times in Counter(map(tuple, acknowledged)).items():
        entries = records[record_id].entries if record_id in records else ()
        figures["lost"] += max(0, times - sum((entry.key, entry.value) == (key, text) for entry in entries))
    numbers = [record.values["number"] for record in records.values() if record.procedure == "certificate"]
    figures["duplicate numbers"] += len(numbers) - len(set(numbers))
    figures["unlisted"] += len(records.keys() - listed)
    for lock in (folder / "locks").glob("[RJG]*.lock"):
        figures["locks left"] += store.locks.claim(lock.stem, "Auditor") is not None
        store.locks.release(lock.stem)
    for fault in check_store(store).faults:
        figures["errors"] += 1
        print(fault, file=sys.stderr)
    store.index.close()


def kill_run(folder, kills, chance, figures):
    station = Station(folder, "Tester A")
    stored(station, "lab", {"name": "Made-up lab"})
    shared_ids = [stored_case(station, "cycles-abba", readings=None, cycles=3) for _ in range(max(2, kills // 50))]
    issued(station)  # the writers are forked with every module loaded
    station.store.index.close()
    told = _kill_writers(folder, kills, chance, shared_ids)
    kinds = Counter(kind for kind, *_ in told)
    figures.update({"kills": kills, "readings": kinds["reading"], "certificates": kinds["certificate"]})
    figures.update({"opened read-only": kinds["read-only"], "errors": kinds["error"]})
    figures["kills inside a write"] += len(list(folder.rglob(".*.tmp")))
    print(*(what[0] for kind, *what in told if kind == "error"), end="", file=sys.stderr)
    _audit(folder, [what for kind, *what in told if kind in ("reading", "certificate")], figures)


@contextlib.contextmanager
def _sheet(scratch, folder, figures, command=faults.UNPRIVILEGED_MASSLAB):
    """The program on a terminal, and a function that types the next reading and waits for its acceptance."""
    (scratch / "sheet.toml").write_text(SHEET, "utf-8")
    accepted = []

    def prompt(count):
        return f"Cycle {count // 4 + 1}/9, reading {count % 4 + 1}/4"

    def accept(text, keys):
        terminal.send(keys).wait_for(prompt(len(accepted) + 1))
        accepted.append(text)

    with Terminal(folder, "open", scratch / "sheet.toml", command=command) as terminal:
        terminal.wait_for(prompt(0))
        yield terminal, accept
    [path] = Station(folder).store.files(["records"])
    figures["readings"] += len(accepted)
    _audit(folder, [(path.stem, f"readings.{n}", text) for n, text in enumerate(accepted)], figures)


def dropped_terminal(scratch, folder, chance, figures, *, ignoring_hangup):
    command = ("sh", "-c", 'trap "" HUP; exec "$@"', "sh") * ignoring_hangup + faults.UNPRIVILEGED_MASSLAB
    with _sheet(scratch, folder, figures, command) as (terminal, accept):
        for _ in range(chance.randint(1, 10)):
            accept(text := f"199.999{chance.randrange(10_000):04}", f"{text}\r")
        terminal.send("199.9995000\r" * 5)
        time.sleep(chance.uniform(0, 0.05))
        terminal.hang_up()
        try:
            terminal.process.wait(20)
        except Exception:
            figures["left running"] += 1
    figures["dropped terminals"] += 1


def refused_write(scratch, folder, figures, fault, cause):
    """`fault` makes, from the terminal, the context in which nothing can be saved."""
    with _sheet(scratch, folder, figures) as (terminal, accept):
        accept("199.9996001", "199.9996001\r")
        with fault(terminal):
            terminal.send("199.9996002\r").wait_for("NOT SAVED")
            while terminal.read(0.3):
                pass
            shown = terminal.text()
            figures["untold"] += not (cause in shown and "> 199.9996002" in shown and "reading 2/4" in shown)
        accept("199.9996002", "\r")
    figures[f"retried after “{cause}”"] += 1


def soak(kills, drops, mishaps, seed):
    figures, chance = Counter(dict.fromkeys(FAULTS, 0)), random.Random(seed)
    with tempfile.TemporaryDirectory(prefix="masslab-soak-") as name:
        scratch = Path(name)
        kill_run(scratch / "kills", kills, chance, figures)
        numbers_run.run(scratch / "numbers", mishaps, chance, figures)
        for n in range(drops):
            dropped_terminal(scratch, scratch / f"drop-{n}", chance, figures, ignoring_hangup=n % 2 == 0)
        closed, disk, full = scratch / "closed", scratch / "disk", "the disk is full"
        refused_write(scratch, closed, figures, lambda _: faults.read_only(closed), "the folder is read-only")
        disk.mkdir()
        with faults.small_disk(disk) as mounted:
            figures["full disk was a real one"] = int(mounted)
            if mounted:
                refused_write(scratch, disk / "data", figures, lambda _: faults.filled(disk), full)
            else:
                refused_write(scratch, disk, figures, lambda t: faults.file_size_limit(t.process.pid, 100), full)
    return figures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=500)
    parser.add_argument("--drops", type=int, default=10)
    parser.add_argument("--mishaps", type=int, default=8, help="of each kind that threatens numbers")
    parser.add_argument("--seed", type=int, default=1)
    found = soak(**vars(parser.parse_args()))
    for label in [*(label for label in found if label not in FAULTS), *FAULTS]:
        print(f"{found[label]:8}  {label}")
    sys.exit(any(found[label] for label in FAULTS))
