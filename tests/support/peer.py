"""A scripted balance on a real pseudo-terminal. It shares no code with the simulator, and is not marked as one."""

import os
import select
import threading
import tty


class Peer:
    def __init__(self, answer=None, link=None):
        """`answer` is the bytes that any request gets, or a function from the request to them."""
        self.answer, self.received = answer, b""
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.port, self._link = os.ttyname(self._slave), link
        if link:
            link.symlink_to(self.port)
        self.stream = b""  # sent ten times a second
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()

    def send(self, data):
        try:
            os.write(self._master, data)
        except BlockingIOError:  # nobody is reading
            return

    def pause(self, seconds):
        self._stopped.wait(seconds)

    def _serve(self):
        while not self._stopped.is_set():
            if select.select([self._master], [], [], 0.1)[0]:
                request = os.read(self._master, 4096)
                self.received += request
                self.send((self.answer(request) if callable(self.answer) else self.answer) or b"")
            else:
                self.send(self.stream)

    def unplug(self):
        if not self._stopped.is_set():
            self._stopped.set()
            self._thread.join()
            if self._link:
                self._link.unlink()
            os.close(self._master)
            os.close(self._slave)
