"""The checks of a check standard. They are ordinary records, whose IDs say whose they are."""

import contextlib
import json
import zlib
from dataclasses import asdict

from masslab.calc.control.chart import Point
from masslab.calc.control.checks import points_of
from masslab.io.station.workplace import Workplace
from masslab.io.store.cache_files import read_cache, write_cache
from masslab.io.store.disk import StoreError


def tag_of(entry_id: str) -> str:
    return f"ck{zlib.crc32(entry_id.encode()):08x}"


def check_ids(station: Workplace, entry_id: str) -> list[str]:
    """Oldest first, with those that are damaged or set aside: neither takes a check off its chart."""
    if not (station.store.root / "records").is_dir():
        return []
    station.store.index.refresh(["records"])
    return sorted(station.store.index.ids_like(f"R*-{tag_of(entry_id)}-*"), key=lambda each: each.split("-")[2:])


def points_at(station: Workplace, entry_id: str) -> tuple[list[Point], list[str]]:
    """And the checks that cannot be read. Each is evaluated only when its file has changed."""
    name, points, damaged = f"checks-{tag_of(entry_id)}", list[Point](), []
    known, kept = read_cache(station.store, name), {}
    for check_id in check_ids(station, entry_id):
        own, stamp = None, ""
        with contextlib.suppress(OSError, LookupError, TypeError):
            status = station.store.path_of(check_id).stat()
            stamp = f"{status.st_mtime_ns}:{status.st_size}"
            own = [Point(**each) for each in known[check_id][1]] if known[check_id][0] == stamp else None
        try:
            own = points_of(station.evaluate(check_id)) if own is None else own
        except StoreError:
            damaged.append(check_id)
            continue
        kept[check_id] = [stamp, list(map(asdict, own))]
        points += own
    if json.dumps(kept) != json.dumps(known):
        write_cache(station.store, name, kept)
    return sorted(points, key=lambda point: point.at), damaged
