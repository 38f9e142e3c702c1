"""The thread that owns a screen's port. The screen hands it one task at a time and never waits for it."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace

from masslab.io.instruments.connection import Connection
from masslab.io.instruments.port import TICK_S, PortError, in_use
from masslab.io.instruments.settings import SIMULATOR_PORT, Settings
from masslab.io.instruments.simulator.balance import Simulator
from masslab.io.instruments.simulator.pan import Pan
from masslab.io.instruments.source import Taken
from masslab.io.instruments.taking import on_request

_RETRY_S = 0.5
_turns: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
"""By port: the next screen waits here while the last one's thread lets go."""


class _SupersededError(Exception):
    pass


@dataclass(eq=False)
class Task:
    """Both functions run on the reader's thread."""

    work: Callable[[Connection], object]
    failed: Callable[[Exception | None], object]  # with None if another screen came on top
    persistent: bool = False  # begun again after a failure, or when the screen is back


def _built_in(settings: Settings, pan: Pan) -> Simulator:
    return Simulator(settings.protocol, pan, streaming=not settings.protocol.request)


def read_once(settings: Settings) -> Taken:
    """On the caller's thread, for the command line."""
    with ExitStack() as stack:
        if settings.port == SIMULATOR_PORT:
            settings = replace(settings, port=stack.enter_context(closing(_built_in(settings, Pan()))).port)
        return on_request(stack.enter_context(closing(Connection(settings))))


class Reader:
    def __init__(self, settings: Settings, pan: Pan, in_front: Callable[[], bool]) -> None:
        """The port is open only while `in_front()`. `pan` is for the built-in simulator."""
        self.task: Task | None = None
        self._settings, self._pan, self._in_front = settings, pan, in_front
        self._running: Task | None = None
        self._connection: Connection | None = None
        self._simulator: Simulator | None = None
        self._turn = threading.Lock() if settings.port == SIMULATOR_PORT else _turns[settings.port]
        self._closed = threading.Event()
        threading.Thread(target=self._serve, name="masslab-balance", daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def _check(self) -> None:
        if self._closed.is_set() or self.task is not self._running or not self._in_front():
            raise _SupersededError

    def _serve(self) -> None:
        finished, retry_at = None, 0.0
        while not self._closed.is_set():
            task = self._running = self.task
            due = task is not None and (task is not finished or (task.persistent and time.monotonic() >= retry_at))
            try:
                self._check()
                if task and due:
                    task.work(self._connect())
                    finished, retry_at = task, float("inf")
                elif self._connection:
                    self._connection.frames()  # keeps count of line ends and late answers
                else:
                    self._closed.wait(TICK_S)
            except _SupersededError:
                if not self._in_front():
                    self._disconnect()
                    if task and due and not task.persistent:
                        finished = task
                        task.failed(None)
                    self._closed.wait(2 * TICK_S)
            except Exception as error:
                if isinstance(error, PortError):
                    self._disconnect()
                if task and due:
                    finished, retry_at = task, time.monotonic() + _RETRY_S
                    task.failed(error)
        self._disconnect()
        if self._simulator:
            self._simulator.close()

    def _connect(self) -> Connection:
        if self._connection is None:
            settings = self._settings
            if settings.port == SIMULATOR_PORT:
                self._simulator = self._simulator or _built_in(settings, self._pan)
                settings = replace(settings, port=self._simulator.port)
            self._wait_for_turn()
            try:
                self._connection = Connection(settings, self._check)
            except BaseException:
                self._turn.release()
                raise
        return self._connection

    def _wait_for_turn(self) -> None:
        deadline = time.monotonic() + 3
        while not self._turn.acquire(timeout=TICK_S):
            self._check()
            if time.monotonic() > deadline:
                raise PortError(in_use(self._settings.port))

    def _disconnect(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None
            self._turn.release()
