"""Writing files so that a kill or a power cut leaves the old one or the new one, and a Unix group can share them."""

import contextlib
import errno
import os
import stat
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from masslab.calc.forms.words import MasslabError, Words, tr

TEMPORARY_SUFFIX = ".tmp"
_PAUSES_S = (0.02, 0.05, 0.1, 0.3, 0.5, 1.0)


class StoreError(MasslabError):
    """A file could not be read or written. Nothing was changed."""


def changed_elsewhere() -> StoreError:
    return StoreError(tr("the record was changed elsewhere: open it again"))


def cause_of(error: OSError) -> Words:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return tr("the disk is full")
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return tr("the folder is read-only")
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return tr("there is no such file or folder")
    if error.errno == errno.EISDIR:
        return tr("it is a folder")
    return error.strerror or str(error)


def file_mode(folder: Path) -> int:
    """Whoever may write in the folder may write the files in it, whatever this user's umask."""
    return stat.S_IMODE(folder.stat().st_mode) & 0o666


def rename(source: Path, target: Path) -> None:
    """On Windows a virus scanner or an indexer may hold a file for a moment."""
    for pause_s in _PAUSES_S if sys.platform == "win32" else ():
        with contextlib.suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(pause_s)
    return os.replace(source, target)


def _adopt(path: Path, parent: os.stat_result, mode: int) -> None:
    if sys.platform == "win32":
        return  # chmod only sets the read-only attribute there, which many folders have
    with contextlib.suppress(OSError):  # FAT has no modes, and a user may not be in the folder's group
        if hasattr(os, "chown") and os.geteuid() == 0:  # one run under sudo must not lock the owner out
            os.chown(path, parent.st_uid, parent.st_gid)
        elif hasattr(os, "chown") and parent.st_mode & stat.S_IRWXG:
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
        # It gets its name last, so that a kill cannot leave a folder that the rest of the group may not write in.
        temporary, parent = temporary_for(folder), folder.parent.stat()
        temporary.mkdir()
        _adopt(temporary, parent, stat.S_IMODE(parent.st_mode) & ~stat.S_ISVTX)
        try:
            rename(temporary, folder)
        except OSError:
            temporary.rmdir()
            if not folder.is_dir():
                raise
    sync_folder(folder.parent)


def sync_folder(folder: Path) -> None:
    with contextlib.suppress(OSError):  # Windows cannot open a folder, and some file systems cannot sync one
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def temporary_for(path: Path) -> Path:
    return path.parent / f".{path.name[:50]}.{os.urandom(4).hex()}{TEMPORARY_SUFFIX}"


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary name to write to. It takes the place of `path` unless the block fails."""
    temporary = temporary_for(path)
    try:
        yield temporary
        rename(temporary, path)
    except BaseException:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise
    sync_folder(path.parent)


@contextlib.contextmanager
def new_file(path: Path, *, shared: bool = True) -> Iterator[BinaryIO]:
    """On the disk when the block ends. A file that is not `shared` follows the umask."""
    with path.open("xb") as file:
        if shared:
            share(path)
        yield file
        file.flush()
        os.fsync(file.fileno())


def write_atomically(path: Path, data: bytes, *, shared: bool = True) -> None:
    """Temporary file, fsync, rename, fsync of the folder."""
    with replacing(path) as temporary, new_file(temporary, shared=shared) as file:
        file.write(data)


@contextlib.contextmanager
def naming_output(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write into a message."""
    try:
        yield
    except OSError as error:
        raise StoreError(tr("{path} was not written: {cause}", path=str(path), cause=cause_of(error))) from None


def write_output(path: Path, data: bytes) -> None:
    """A file that the user asked for, wherever they want it."""
    with naming_output(path):
        if path.exists() and not path.is_file():  # a printer or a pipe is written to, not replaced
            path.write_bytes(data)
        else:
            target = Path(os.path.realpath(path)) if path.is_symlink() else path  # on Windows it opens a COM port
            write_atomically(target, data, shared=False)
