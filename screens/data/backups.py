"""Backup, restore and the check of the store, on screen."""

from functools import partial
from pathlib import Path

from masslab.calc.forms.document import Paragraph
from masslab.calc.forms.words import tr
from masslab.io.exchange.backups import SUFFIX, Written, backup_name, write_backup
from masslab.io.exchange.checking import check_store
from masslab.io.exchange.fates import Merge
from masslab.io.exchange.merging import preview_restore, restore
from masslab.screens.data.dialogs import Preview, ask_input, ask_output
from masslab.screens.kit.dialogs import Progress
from masslab.screens.kit.lines import GOOD
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer


def back_up(desk: Desk, record_id: str) -> None:
    title = tr("Back up, with all that it refers to") if record_id else tr("Back up the whole station")

    def done(written: Written) -> None:
        if written.faults:
            desk.open(Viewer(desk, title, [Paragraph(line) for line in (written.words, *written.faults)]))
        else:
            desk.top.tell(written.words, GOOD)

    def write(path: Path) -> None:
        desk.open(Progress(desk, title, partial(write_backup, desk.station, path, record_id), done))

    about = tr("The backup is one file, which is read back and checked. Keep it on another disk or a USB stick.")
    ask_output(desk, title, about, backup_name(desk.station, record_id), write)


def choose_backup(desk: Desk) -> None:
    title = tr("Restore or merge a backup")

    def finished(merge: Merge) -> None:
        desk.open(Viewer(desk, title, merge.blocks()))
        desk.top.tell(tr("Restored.") if merge.writes else tr("Nothing was stored."), GOOD)

    def accepted(path: Path) -> None:
        desk.close()
        desk.open(Progress(desk, title, partial(restore, desk.station, path), finished))

    def previewed(path: Path, merge: Merge) -> None:
        if merge.writes:
            desk.open(Preview(desk, title, merge.blocks(), partial(accepted, path)))
        else:
            finished(merge)

    def read(path: Path) -> None:
        desk.open(Progress(desk, title, partial(preview_restore, desk.station, path), partial(previewed, path)))

    about = tr("What the backup has and this station lacks is added. Newer work here is kept. A preview comes first.")
    ask_input(desk, title, about, [SUFFIX], read)


def check(desk: Desk) -> None:
    title, work = tr("Check every stored file"), partial(check_store, desk.station.store)
    desk.open(Progress(desk, title, work, lambda checked: desk.open(Viewer(desk, title, checked.blocks()))))
