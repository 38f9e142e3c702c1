"""A station, or one record with all that it refers to, as a single checked zip file."""

import contextlib
import hashlib
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from masslab.calc.forms.fields import fold
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, Words, tr
from masslab.io.exchange.imports import Report, unreported
from masslab.io.exchange.spreadsheets.roles import recall, roles_in
from masslab.io.files.text_files import unreadable
from masslab.io.station.certificates.gaps import is_lost
from masslab.io.station.certificates.ledger import ledger_of
from masslab.io.station.station import Station
from masslab.io.store import room_files
from masslab.io.store.disk import StoreError, naming_output, new_file, replacing
from masslab.io.store.folder import Store
from masslab.io.store.ledger_files import Event, event_in, line_of
from masslab.io.store.record_files import UnreadableRecordError, newer_version, parse_record
from masslab.io.version import VERSION

FORMAT = 1
SUFFIX = ".zip"
MANIFEST = "masslab-backup.json"
RULES, SET_ASIDE = "rules", room_files.SET_ASIDE
LARGEST_MEMBER_BYTES = 200_000_000
_LOOSE_FILE = re.compile(rf"({RULES}|{SET_ASIDE})/(?!\.)[^/\\:\x00-\x1f\ud800-\udfff]{{1,200}}")
_NAMING = re.compile(r"customer|standard_set|check_standard|operator|reviewer|approver|.*\.(set|by|ref|name)")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, LookupError, TypeError, RuntimeError)


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def aside_name(name: str, data: bytes) -> str:
    """Where a file goes that can take no record's place. The same bytes always get the same name."""
    stem, _, suffix = re.sub(r"[^\w.-]", "_", name).lstrip(".").rpartition(".")
    return f"{SET_ASIDE}/{stem[-60:]}.{digest_of(data)[:10]}.{suffix}"


def _ledger_event(line: str) -> Event:
    event = event_in(str(line).encode())
    if event is None:
        raise ValueError(line)
    return event


class Backup:
    """An opened backup. Nothing is read from it that its list of files does not vouch for."""

    def __init__(self, archive: zipfile.ZipFile, store: Store) -> None:
        self._archive = archive
        if MANIFEST not in archive.namelist():
            raise InputError(tr("not a masslab backup"))
        manifest = json.loads(self._member(MANIFEST))
        if manifest["format"] > FORMAT:
            raise InputError(newer_version(MANIFEST).cause)
        self.made, self.by = (str(manifest[key])[:100] for key in ("made", "by"))
        self.digests: dict[str, str] = dict(manifest["files"])
        if sorted(archive.namelist()) != sorted([MANIFEST, *self.digests]):
            raise ValueError(MANIFEST)
        self.whole = not manifest.get("record")
        self.ledger = [_ledger_event(line) for line in manifest.get("ledger", ())]
        self.columns = roles_in(manifest.get("columns", {}))  # what the user has said of spreadsheets' columns
        self.unreadable = set(manifest["unreadable"])
        self.loose = [name for name in self.digests if _LOOSE_FILE.fullmatch(name)]
        self.log = sorted(name for name in self.digests if room_files.NAME.fullmatch(name))
        self.names: dict[str, str] = {}  # by record
        for name in self.digests.keys() - self.loose - set(self.log):
            record_id = "" if name.startswith("/") else store.id_at(store.root / name)
            if not record_id or store.path_of(record_id).relative_to(store.root).as_posix() != name:
                raise InputError(tr("holds a file that is no part of a data folder: {name}", name=ascii(name[:80])))
            if name in self.unreadable:
                self.loose.append(name)
            else:
                self.names[record_id] = name

    def _member(self, name: str) -> bytes:
        if self._archive.getinfo(name).file_size > LARGEST_MEMBER_BYTES:
            raise InputError(tr("larger than {size} MB when unpacked", size=LARGEST_MEMBER_BYTES // 1_000_000))
        with self._archive.open(name) as member:
            return member.read(LARGEST_MEMBER_BYTES)

    def read(self, name: str) -> bytes:
        with _as_damage():
            if digest_of(data := self._member(name)) != self.digests[name]:
                raise ValueError(name)
            return data

    def record(self, record_id: str) -> tuple[Record, bytes]:
        """With its file."""
        try:
            record = parse_record(data := self.read(self.names[record_id]), record_id)
        except UnreadableRecordError as error:
            raise InputError(error.message) from None
        if record.id != record_id:
            raise InputError(tr("the file holds another record"), record_id)
        return record, data


@contextlib.contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_ZIP_ERRORS, OSError):
        raise InputError(tr("not a masslab backup, or a damaged or incomplete copy of one")) from None


@contextlib.contextmanager
def open_backup(path: Path, store: Store) -> Iterator[Backup]:
    with contextlib.ExitStack() as opened:
        try:
            file = opened.enter_context(path.open("rb"))
        except OSError as error:
            raise unreadable(error) from None
        with _as_damage():
            backup = Backup(opened.enter_context(zipfile.ZipFile(file)), store)
        yield backup


def loose_files(store: Store, folder: str) -> list[Path]:
    paths = sorted((store.root / folder).glob("*.toml" if folder == RULES else "*"))
    return [path for path in paths if path.is_file() and _LOOSE_FILE.fullmatch(f"{folder}/{path.name}")]


def _station_files(store: Store) -> list[Path]:
    return [*store.files(), *loose_files(store, RULES), *loose_files(store, SET_ASIDE), *room_files.day_files(store)]


def _record_files(station: Station, record_id: str) -> list[Path]:
    """With its sheets and certificates, the lab, and the register entries and rule file that it names."""
    store, record_id = station.store, record_id.partition(".")[0]
    record = store.load(record_id)
    if record.procedure == "certificate":
        record = store.load(record_id := record.values["record"])
    ids = [record_id, *store.sheet_ids(record_id).values()]
    records = [record, *(sheet.ws.record for sheet in station.sheets_of(record_id).values() if sheet.ws.record)]
    named = {fold(entry.by) for each in records for entry in each.entries}
    named |= {fold(value) for each in records for key, value in each.values.items() if _NAMING.fullmatch(key)}
    store.index.refresh(["registers"])
    for row in store.index.rows("registers"):
        if row.procedure == "lab" or named & ({fold(row.id), fold(row.subject)} - {""}):
            ids.append(row.id)
    ids += [each.id for each in ledger_of(store).of_record(record_id) if not is_lost(store, each)]
    rules = [
        path for path in loose_files(store, RULES) if any(each.values.get("rules") == path.stem for each in records)
    ]
    return [*map(store.path_of, dict.fromkeys(ids)), *rules]


def _ledger_lines(store: Store, record_id: str) -> list[str]:
    """Of one record, only what concerns its documents."""
    ledger = ledger_of(store)
    events = [*ledger.written, *ledger.unwritten]
    if record_id:
        job_id = record_id.partition(".")[0]
        own = ledger.of_record(ledger.by_id[job_id].record if job_id in ledger.by_id else job_id)
        names = {(each.number, each.id) for each in own}
        events = [event for event in events if (event.get("number"), event.get("id", "")) in names]
    return [line_of(event).decode() for event in events]


@dataclass
class Written:
    path: Path
    records: int = 0
    faults: list[Words] = field(default_factory=list)  # files that are in it as they are, or not at all
    unreadable: list[str] = field(default_factory=list)  # by their names in it

    @property
    def words(self) -> Words:
        return tr("{count} records are backed up in {path}", count=self.records, path=str(self.path))


def _add(archive: zipfile.ZipFile, store: Store, path: Path, written: Written, digests: dict[str, str]) -> None:
    name = path.relative_to(store.root).as_posix()
    try:
        data = path.read_bytes()
    except OSError as error:
        written.faults.append(tr("{name} is NOT in the backup: {cause}", name=name, cause=unreadable(error).cause))
        return
    if not (_LOOSE_FILE.fullmatch(name) or room_files.NAME.fullmatch(name)):
        try:
            if parse_record(data, name).id != store.id_at(path):
                raise UnreadableRecordError(name, tr("the file holds another record"))
            written.records += "." not in store.id_at(path)  # a job counts once
        except UnreadableRecordError as error:
            written.faults.append(tr("{name} is copied as it is: {cause}", name=name, cause=error.cause))
            if store.id_at(path):
                written.unreadable.append(name)
            else:
                name = aside_name(path.name, data)
    if name not in digests:
        digests[name] = digest_of(data)
        archive.writestr(name, data)


def write_backup(station: Station, path: Path, record_id: str = "", report: Report = unreported) -> Written:
    """Others may go on working meanwhile. The file gets its name only once it has been read back in full."""
    store, written, digests = station.store, Written(path), dict[str, str]()

    def listing() -> list[Path]:
        return _record_files(station, record_id) if record_id else _station_files(store)

    ledger = _ledger_lines(store, record_id)  # first, so that it names no certificate that came too late
    if not (paths := listing()):
        raise StoreError(tr("there is nothing to back up in {path}", path=str(store.root)))
    with naming_output(path), replacing(path) as temporary:
        with new_file(temporary, shared=False) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for done, each in enumerate(paths):
                report(4 * done, 5 * len(paths))
                _add(archive, store, each, written, digests)
            for each in sorted({*listing()} - {*paths}):  # such as the certificate of a job issued meanwhile
                _add(archive, store, each, written, digests)
            about = {"format": FORMAT, "program": VERSION, "made": station.now(), "by": station.operator}
            about |= {"record": record_id, "unreadable": written.unreadable, "files": digests, "ledger": ledger}
            about |= {"columns": {} if record_id else recall(store.root)}
            archive.writestr(MANIFEST, json.dumps(about, indent=0))
        with open_backup(temporary, store) as backup:
            for done, name in enumerate(digests):
                report(4 * len(digests) + done, 5 * len(digests))
                backup.read(name)
    return written


def backup_name(station: Station, record_id: str = "") -> str:
    moment = re.sub(r"\D", "", station.now()[:19])
    return f"masslab-{record_id.partition('.')[0] or 'station'}-{moment[:8]}-{moment[8:]}{SUFFIX}"
