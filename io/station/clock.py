"""A clock that is earlier than the station's latest entry is questioned before it dates a reading or a certificate."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

from masslab.calc.evaluation.report import time_text
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Field, Reading
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.io.station.certificates.ledger import ledger_of
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError, make_folder, share, temporary_for
from masslab.io.store.folder import Store

_ALLOWED = timedelta(minutes=5)  # a clock that was merely set right
_NOTED_EVERY = timedelta(minutes=1)
_NEVER = datetime(1900, 1, 1, tzinfo=UTC)
_JOBS_LOOKED_INTO = 5


def _moment(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:  # a damaged file has no time
        return _NEVER
    return moment if moment.tzinfo else _NEVER


def _note_path(store: Store) -> Path:
    """It has the time of the last reading, which lists do not know if it went onto a job's sheet."""
    return store.root / "cache" / "latest-reading"


def _note(store: Store, moment: datetime) -> None:
    """Not synced: a lost note is made again from the records."""
    path = _note_path(store)
    with contextlib.suppress(OSError):
        make_folder(path.parent, store.root)
        temporary = temporary_for(path)
        try:
            temporary.write_text(moment.isoformat(), "ascii")
            share(temporary)
            os.replace(temporary, path)
        finally:
            temporary.unlink(missing_ok=True)


def forget_latest_reading(store: Store) -> None:
    """After a restore, which may have brought later ones."""
    with contextlib.suppress(OSError):
        _note_path(store).unlink()


def _noted(store: Store) -> datetime:
    try:
        return _moment(_note_path(store).read_text("ascii", "replace"))
    except OSError:
        return _NEVER


def _of_sheets(store: Store) -> Iterator[str]:
    """For each of the last jobs, its sheet that was written last."""
    for row in store.index.rows("records", procedure="job", limit=_JOBS_LOOKED_INTO):
        with contextlib.suppress(OSError, StoreError):
            if sheet_ids := store.sheet_ids(row.id).values():
                yield store.load(max(sheet_ids, key=lambda each: store.path_of(each).stat().st_mtime_ns)).updated


def _latest(station: Workplace, own: Iterable[str]) -> tuple[datetime, datetime]:
    """The station's latest entry, and the one that is noted."""
    store, times = station.store, list(own)
    noted = _noted(store)
    if noted == _NEVER:
        store.index.refresh()
        times += _of_sheets(store)
    times += store.index.latest_times()
    latest = max(map(_moment, times), default=_NEVER)
    if latest > _moment(station.now()) + _ALLOWED:
        disowned = (_moment(event.get("until", "")) for event in ledger_of(store).events("clock"))
        latest = latest if latest > max(disowned, default=_NEVER) else _NEVER
    return max(latest, noted), noted


def _doubt(now: datetime, latest: datetime) -> Words:
    if latest <= now + _ALLOWED:
        return ""
    return tr(
        "The clock says {now}, but this station has an entry of {latest}.",
        now=time_text(now.isoformat()),
        latest=time_text(latest.astimezone(now.tzinfo).isoformat()),
    )


def clock_doubt(station: Workplace, own: Iterable[str] = ()) -> Words:
    """Empty for a clock that can be right. `own` are the times of entries that are at hand."""
    return _doubt(_moment(station.now()), _latest(station, own)[0]) if station.store.root.is_dir() else ""


def with_way_out(doubt: Words) -> Words:
    advice = tr(
        "Set the clock right. If it is right now, confirm that: z, then t, on the home screen, "
        "or `masslab confirm-clock`."
    )
    return joined([doubt, advice], " ")


def question_clock(station: Workplace, ws: Worksheet, key: str, source: str) -> None:
    """Before a value is entered. A simulated reading is evidence of nothing, whatever its date."""
    if not isinstance(ws.kind(key), Reading) or source == "simulated" or not station.store.root.is_dir():
        return
    now, (latest, noted) = _moment(station.now()), _latest(station, [ws.record.updated] if ws.record else [])
    if doubt := _doubt(now, latest):
        raise InputError(with_way_out(doubt))
    if now - noted >= _NOTED_EVERY:
        _note(station.store, now)


def confirm_clock(station: Workplace, by: str, reason: str, own: Iterable[str] = ()) -> None:
    """Someone says that the clock is right, and was wrong for the later entries. Those keep their times."""
    signed = {key: cleaned(Field(""), text, key) for key, text in (("by", by), ("reason", reason))}
    for key, text in signed.items():
        if not text:
            raise InputError(tr("missing"), key)
    if not clock_doubt(station, own := list(own)):
        raise InputError(tr("The clock is not earlier than any entry, so there is nothing to confirm."))
    # A sheet's later readings may follow the note by as much as its interval.
    until = _latest(station, own)[0] + _NOTED_EVERY
    event = {"event": "clock", "at": station.now(), "until": until.isoformat(), **signed}
    ledger_of(station.store).write(station.store, [event])
    _note(station.store, _moment(station.now()))
