"""Timing the program on a pseudo-terminal, and printing a figure beside its baseline and target."""

import os
import select
import sys
import time
from pathlib import Path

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


def memory_mb(terminal):
    status = Path(f"/proc/{terminal.process.pid}/status").read_text()
    return int(status.partition("VmRSS:")[2].split()[0]) / 1024
