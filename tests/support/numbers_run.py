"""The part of the fault run that is about numbers: one station's life, with a mishap before each issue.

What has left the lab is kept apart from the station, and every new number and printed file is held against it.
"""

import contextlib
import os
import shutil
from unittest import mock

from masslab.calc import InputError
from masslab.io import open_station
from masslab.io.exchange.backups import write_backup
from masslab.io.exchange.checking import check_store
from masslab.io.exchange.merging import restore
from masslab.io.station.certificates.ledger import ledger_of
from masslab.io.station.station import Station
from masslab.io.store.ledger_files import COPIES
from support.faults import in_child
from support.issuing import batch_lab, clock_off_by, weighed, without_pages
from support.stations import change

FAULTS = ("duplicate numbers", "printed files overwritten", "losses not reported", "half issued", "not questioned")


class _Life:
    def __init__(self, scratch, chance, figures):
        self.scratch, self.chance, self.figures, self.folder = scratch, chance, figures, scratch / "data"
        self.lab, self.numbers, self.printed = batch_lab(self.folder), [], {}
        self.issue(self.job())

    @property
    def station(self):
        return Station(self.folder, "Tester A")

    def job(self):
        return weighed(self.lab, ["2"])

    def backup(self, folder=None):
        return write_backup(Station(folder or self.folder), self.scratch / f"{self.chance.getrandbits(32)}.zip").path

    def issue(self, job):
        self.sent(self.lab.issue(job, reason="made up"))
        return job

    def sent(self, numbers):
        self.figures["duplicate numbers"] += sum(number in self.numbers for number in numbers)
        self.figures["numbers issued after a mishap"] += len(numbers)
        self.numbers += numbers
        for path in (self.folder / "printed").iterdir():
            self.figures["printed files overwritten"] += (
                self.printed.setdefault(path, path.read_bytes()) != path.read_bytes()
            )

    def refused(self, attempt):
        with contextlib.suppress(InputError):
            attempt()
            self.figures["not questioned"] += 1

    def lose_a_certificate(self):
        self.issue(self.job())
        backup, store = self.backup(), self.station.store
        path = store.path_of(ledger_of(store).numbered(self.numbers[-1])[0].id)
        for each in (self.folder / "printed").iterdir():
            each.unlink()
        if self.chance.random() < 0.5:
            path.write_bytes(path.read_bytes()[:1000])
        else:
            path.unlink()
        self.issue(self.job())
        self.figures["losses not reported"] += not check_store(store).faults
        restore(self.station, backup)

    def lose_a_ledger_file(self):
        path = self.folder / self.chance.choice(COPIES)
        older = path.read_bytes()
        self.issue(self.job())
        path.write_bytes(self.chance.choice([b"", older, older[: len(older) // 2]]))
        self.figures["losses not reported"] += not check_store(self.station.store).faults

    def restore_into_an_empty_folder(self):
        job, revised = self.job(), self.issue(self.job())
        backup = self.backup()
        self.issue(self.job())
        last = self.numbers[-1]
        self.issue(revised)
        shutil.rmtree(self.folder)
        restore(self.station, backup)
        self.lab.station = open_station(self.folder, operator="Tester A")
        self.refused(lambda: self.issue(job))
        self.lab.station.last_number(last)
        self.issue(revised)

    def restore_an_older_backup(self):
        job = self.job()
        backup = self.backup()
        self.issue(job)
        self.lab.station.void(self.numbers[-2], "made up")
        restore(self.station, backup)
        self.issue(job)

    def issue_a_job_and_its_copy(self):
        job = self.issue(self.job())
        other = shutil.copytree(self.folder, self.scratch / job)
        for folder in (self.folder, other):
            change(Station(folder, "Tester A"), job, {"note": folder.name})
        restore(self.station, self.backup(other))
        self.issue(job)
        self.issue(f"{job}-copy2")

    def set_the_clock_back(self):
        ready, begun = self.job(), self.lab.take_in()
        with clock_off_by(hours=-self.chance.choice([1, 24, 18 * 30 * 24])):
            self.refused(lambda: self.issue(ready))
        sheet = self.lab.station.next_sheet(begun)
        with clock_off_by(hours=-self.chance.choice([1, 24, 18 * 30 * 24])):
            self.refused(lambda: self.lab.station.enter(sheet["id"], self.lab.values_for(sheet)))

    def kill_an_issue(self):
        job, renames, replace = self.job(), iter(range(self.chance.randrange(7))), os.replace

        def dying(source, target):
            if next(renames, None) is None:
                os._exit(0)
            replace(source, target)

        def work():
            with mock.patch("os.replace", dying):
                open_station(self.folder, operator="Tester A").issue(job, reviewer="Tester R")

        with contextlib.suppress(EOFError):
            in_child(work)
        store = self.station.store
        filed = [each.number for each in ledger_of(store).standing(job) if store.exists(each.id)]
        noted = store.load(job).values.get("issued", "")
        self.figures["half issued"] += len(filed) == 1 or ", ".join(filed) != noted
        self.sent(filed)


_MISHAPS = {
    "certificate files lost or damaged": _Life.lose_a_certificate,
    "ledger files emptied, cut or rolled back": _Life.lose_a_ledger_file,
    "restores into an empty folder": _Life.restore_into_an_empty_folder,
    "older backups restored over a voiding": _Life.restore_an_older_backup,
    "jobs issued with their copy": _Life.issue_a_job_and_its_copy,
    "clocks set back": _Life.set_the_clock_back,
    "kills inside an issue of two documents": _Life.kill_an_issue,
}


def run(scratch, times, chance, figures):
    with without_pages():
        life = _Life(scratch, chance, figures)
        for name in chance.sample([*_MISHAPS] * times, len(_MISHAPS) * times):
            _MISHAPS[name](life)
            figures[name] += 1
        life.issue(life.job())
        figures["errors"] += len(check_store(life.station.store).faults)
