"""Real faults for the store: other users, folders that refuse writing, and a full disk."""

import contextlib
import multiprocessing
import os
import resource
import stat
import subprocess
import sys
import traceback

from support.terminal import MASSLAB

# Root ignores permissions unless it gives up CAP_DAC_OVERRIDE (1) by PR_CAPBSET_DROP (24).
_HEED_PERMISSIONS = """\
import ctypes, os, sys
if os.geteuid() == 0:
    ctypes.CDLL(None).prctl(24, 1, 0, 0, 0)
os.execv(sys.argv[1], sys.argv[1:])
"""
UNPRIVILEGED_MASSLAB = (sys.executable, "-c", _HEED_PERMISSIONS, MASSLAB)


@contextlib.contextmanager
def read_only(folder):
    modes = {path: path.stat().st_mode for path in (folder, *folder.rglob("*"))}
    for path, mode in modes.items():
        path.chmod(mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
    try:
        yield
    finally:
        for path, mode in modes.items():
            with contextlib.suppress(FileNotFoundError):
                path.chmod(mode)


@contextlib.contextmanager
def file_size_limit(pid, size):
    """To that process, the disk is full once a file has `size` bytes. Linux only."""
    before = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, before)


@contextlib.contextmanager
def small_disk(folder):
    """Mounts 1 MB on an empty folder, and gives whether this user could."""
    mount = ["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", str(folder)]
    mounted = os.geteuid() == 0 and subprocess.run(mount, capture_output=True).returncode == 0
    try:
        yield mounted
    finally:
        if mounted:
            subprocess.run(["umount", str(folder)], check=True)


@contextlib.contextmanager
def filled(folder):
    """Leaves no room on a small disk."""
    with (folder / "filler").open("wb", buffering=0) as file, contextlib.suppress(OSError):
        for _ in range(1000):
            file.write(bytes(4096))
    try:
        yield
    finally:
        (folder / "filler").unlink()


def in_child(work, user=None, groups=()):
    """What `work` returns in a process of its own, under another user ID and a strict umask if one is given."""
    receiving, sending = multiprocessing.Pipe(duplex=False)

    def run():
        try:
            if user is not None:
                os.setgroups(groups)
                os.setgid(user)
                os.setuid(user)
                os.umask(0o077)
            sending.send((work(), ""))
        except BaseException:
            sending.send((None, traceback.format_exc()))
        os._exit(0)  # as a kill would: nothing is released or closed

    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    sending.close()
    outcome, failure = receiving.recv()
    child.join()
    assert not failure, failure
    return outcome
