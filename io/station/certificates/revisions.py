"""Which issued records have changed since their certificate, for lists."""

import contextlib
from collections.abc import Callable, Iterable

from masslab.calc.forms.words import MasslabError
from masslab.io.station.workplace import Workplace
from masslab.io.store.index import Row


def _has_changed(station: Workplace, record_id: str) -> bool | None:
    """None where that cannot be told: opening the record then says why."""
    # They bring the whole evaluation with them, which a list of unchanged records never needs.
    from masslab.calc.evaluation.evaluate import evaluate_record
    from masslab.io.station.certificates.frozen import MALFORMED, needs_revision

    store = station.store
    with contextlib.suppress(MasslabError, *MALFORMED):
        # Only values are compared, so nothing is computed and the station's own memory is not touched.
        sheets = {task: evaluate_record(store.load(each), {}) for task, each in store.sheet_ids(record_id).items()}
        return needs_revision(station, evaluate_record(store.load(record_id), {}, sheets))
    return None


def pending_revisions(
    station: Workplace, rows: Iterable[Row], stop: Callable[[], bool] = lambda: False
) -> dict[str, bool]:
    """By ID, for the issued ones among these rows. An answer is kept in the cache until one of the files changes."""
    found: dict[str, bool] = {}
    for row in rows:
        if row.status != "issued" or row.procedure == "certificate" or stop():
            continue
        stamp = station.store.stamp_of(row.id)
        changed = station.store.index.revision_due(row.id, stamp)
        if changed is None and (changed := _has_changed(station, row.id)) is not None:
            station.store.index.note_revision(row.id, stamp, changed)
        found[row.id] = bool(changed)
    return found
