"""Figures that are slow to work out from the records. A file that is lost, torn or another release's is only empty."""

import contextlib
import json
import os
from collections.abc import Mapping
from typing import Any

from masslab.io.store.disk import StoreError, make_folder, share, temporary_for
from masslab.io.store.folder import Store
from masslab.io.version import VERSION


def read_cache(store: Store, name: str) -> dict[str, Any]:
    with contextlib.suppress(OSError, ValueError, TypeError):
        version, content = json.loads((store.root / "cache" / f"{name}.json").read_bytes())
        if version == VERSION and isinstance(content, dict):
            return content
    return {}


def write_cache(store: Store, name: str, content: Mapping[str, Any]) -> None:
    path = store.root / "cache" / f"{name}.json"
    temporary = temporary_for(path)
    with contextlib.suppress(OSError, StoreError):
        make_folder(path.parent, store.root)
        try:
            temporary.write_text(json.dumps([VERSION, content]), "ascii")
            share(temporary)
            os.replace(temporary, path)
        finally:
            temporary.unlink(missing_ok=True)
