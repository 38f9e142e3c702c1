"""The installed program on a real pseudo-terminal, with an independent emulator to read its screen."""

import fcntl
import os
import select
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import pyte

MASSLAB = str(Path(sys.executable).with_name("masslab"))


def environment(folder, **more):
    kept = {key: value for key, value in os.environ.items() if not key.startswith(("LC_", "MASSLAB", "NO_COLOR"))}
    kept = {key: value for key, value in kept.items() if key not in ("COLUMNS", "LINES")}
    own = {"MASSLAB_DATA": str(folder), "MASSLAB_OPERATOR": "Tester A", "TERM": "xterm-256color", "LANG": "C.UTF-8"}
    return kept | own | more


def run(folder, *arguments, **more):
    """One command, to its end."""
    command = [MASSLAB, *map(str, arguments)]
    return subprocess.run(command, env=environment(folder, **more), capture_output=True, encoding="utf-8", timeout=120)


class Terminal:
    def __init__(self, folder, *arguments, size=(80, 24), command=(MASSLAB,), **more):
        self.master, slave = os.openpty()
        self.screen = pyte.Screen(*size)
        self.stream, self.received = pyte.ByteStream(self.screen), b""
        self.resize(*size)
        self.process = subprocess.Popen(
            [*command, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=environment(folder, **more),
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def resize(self, width, height):
        self.screen.resize(height, width)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", height, width, 0, 0))

    def send(self, keys):
        os.write(self.master, keys.encode() if isinstance(keys, str) else keys)
        return self

    def read(self, timeout_s):
        """The number of bytes that came."""
        try:
            data = os.read(self.master, 65536) if select.select([self.master], [], [], timeout_s)[0] else b""
        except OSError:
            time.sleep(timeout_s)
            return 0
        self.received += data
        self.stream.feed(data)
        return len(data)

    def text(self):
        rows = (self.screen.buffer[y] for y in range(self.screen.lines))
        return "\n".join("".join(row[x].data for x in range(self.screen.columns)).rstrip() for row in rows)

    def wait_for(self, wanted, timeout_s=60):
        deadline = time.monotonic() + timeout_s
        while wanted not in self.text():
            assert time.monotonic() < deadline, f"waited for {wanted!r} on:\n{self.text()}"
            self.read(0.05)
        return self
