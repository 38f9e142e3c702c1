"""Several files that take their places together or not at all, even if the process is killed between two of them."""

import contextlib
import json
import os
from collections.abc import Callable, Iterator
from pathlib import Path

from masslab.io.store.disk import TEMPORARY_SUFFIX, make_folder, sync_folder, temporary_for, write_atomically

PENDING = "pending.json"
"""Lists written files that still have to be renamed. Once it is on the disk, the change has been made."""


@contextlib.contextmanager
def together(root: Path) -> Iterator[Callable[[Path], Path]]:
    """Gives a function that names the temporary file to write for a path. The caller holds the write lock."""
    staged: dict[Path, Path] = {}

    def stage(path: Path) -> Path:
        make_folder(path.parent, root)
        return staged.setdefault(path, temporary_for(path))

    try:
        yield stage
        for folder in {path.parent for path in staged}:
            sync_folder(folder)
        renames = {path.relative_to(root).as_posix(): temporary.name for path, temporary in staged.items()}
        write_atomically(root / PENDING, json.dumps(renames).encode())
    except BaseException:
        for temporary in staged.values() if not is_pending(root) else ():
            with contextlib.suppress(OSError):
                temporary.unlink()
        raise
    finish(root)


def is_pending(root: Path) -> bool:
    return os.path.exists(os.path.join(root, PENDING))


def _renames(root: Path) -> dict[Path, Path]:
    try:
        names = json.loads((root / PENDING).read_bytes()).items()
        found = {root / name: (root / name).with_name(temporary) for name, temporary in names}
    except (ValueError, TypeError, AttributeError):  # damaged: `masslab check` finds what is then missing
        return {}
    inside = (path for path in found if path.is_relative_to(root) and ".." not in path.relative_to(root).parts)
    return {path: found[path] for path in inside if found[path].suffix == TEMPORARY_SUFFIX}


def finish(root: Path) -> None:
    """Whoever takes the write lock does this first, so nothing is written over a change that is half in place."""
    if not is_pending(root):
        return
    renames = _renames(root)
    for path, temporary in renames.items():
        with contextlib.suppress(FileNotFoundError):  # renamed before the kill
            os.replace(temporary, path)
    for folder in {path.parent for path in renames}:
        sync_folder(folder)
    (root / PENDING).unlink()
    sync_folder(root)
