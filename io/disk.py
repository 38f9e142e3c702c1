"""Writing files so that a kill or a power cut leaves the old one or the new one, and a Unix group can share them."""

import contextlib
import errno
import os
import stat
from pathlib import Path

from masslab.calc.words import MasslabError, Words, tr

TEMPORARY_SUFFIX = ".tmp"


class StoreError(MasslabError):
    """A file could not be read or written. Nothing was changed."""


def cause_of(error: OSError) -> Words:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return tr("the disk is full")
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return tr("the folder is read-only")
    return error.strerror or str(error)


def file_mode(folder: Path) -> int:
    """Whoever may write in the folder may write the files in it, whatever this user's umask."""
    return stat.S_IMODE(folder.stat().st_mode) & 0o666


def _adopt(path: Path, parent: os.stat_result, mode: int) -> None:
    with contextlib.suppress(OSError):  # FAT has no modes, and a user may not be in the folder's group
        if hasattr(os, "chown") and parent.st_mode & stat.S_IWGRP:
            os.chown(path, -1, parent.st_gid)
    with contextlib.suppress(OSError):
        os.chmod(path, mode)


def share(path: Path) -> None:
    """Give a new file the group and the permissions of its folder."""
    _adopt(path, path.parent.stat(), file_mode(path.parent))


def make_folder(folder: Path, root: Path) -> None:
    """Folders inside `root` take its group and permissions."""
    if folder.is_dir():
        return
    if folder == root:
        folder.mkdir(parents=True, exist_ok=True)
    else:
        make_folder(folder.parent, root)
        folder.mkdir(exist_ok=True)
        parent = folder.parent.stat()
        _adopt(folder, parent, stat.S_IMODE(parent.st_mode))
    _sync_folder(folder.parent)


def _sync_folder(folder: Path) -> None:
    with contextlib.suppress(OSError):  # Windows cannot open a folder, and some file systems cannot sync one
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_atomically(path: Path, data: bytes, *, shared: bool = True) -> None:
    """Temporary file, fsync, rename, fsync of the folder. A file that is not `shared` follows the umask."""
    temporary = path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}{TEMPORARY_SUFFIX}")
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if shared:
            share(temporary)
        os.replace(temporary, path)
    except BaseException:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise
    _sync_folder(path.parent)


def write_output(path: Path, data: bytes) -> None:
    """A file that the user asked for, wherever they want it."""
    try:
        write_atomically(path, data, shared=False)
    except OSError as error:
        raise StoreError(tr("{path} was not written: {cause}", path=str(path), cause=cause_of(error))) from None
