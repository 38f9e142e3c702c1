"""A restore into an empty folder, against the backup that it comes from."""

import shutil
from functools import partial

from benchmarks.measuring import report, timed_ms
from benchmarks.stations import archive
from masslab.io.exchange.backups import write_backup
from masslab.io.exchange.merging import restore
from masslab.io.station.station import Station

USUAL_RECORDS = 1_000


def backup_and_restore_ms(scratch, count):
    path, restored = scratch / f"backup-{count}.zip", Station(scratch / f"restored-{count}")
    backup_ms = timed_ms(partial(write_backup, archive(scratch, count), path))
    restore_ms = timed_ms(partial(restore, restored, path))
    assert len(restored.store.index.rows("records")) == count
    restored.store.index.close()
    shutil.rmtree(restored.store.root)
    return backup_ms, restore_ms


def run(scratch):
    for count in (USUAL_RECORDS, 10 * USUAL_RECORDS):
        backup_ms, restore_ms = backup_and_restore_ms(scratch, count)
        report(f"Restore of {count} records, against their backup", restore_ms, "ms", backup_ms, times=4)
