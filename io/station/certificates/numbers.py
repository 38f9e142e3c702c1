"""Which numbers a record's documents get, and the last number that a restored station must be told."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

from masslab.calc.certificates.obstacles import Obstacle
from masslab.calc.forms.fields import Field, fold
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.registers.numbering import COMMON_SERIES, HIGHEST_SERIAL, Series, all_series, series_by_kind
from masslab.io.station.certificates.documents import Issued, issued_in, revision_in
from masslab.io.station.certificates.frozen import kind_of
from masslab.io.station.certificates.ledger import Ledger, lab_record, ledger_of, whole_ledger
from masslab.io.station.certificates.printed import was_printed
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import naming_output

_NONE = ("none", "0", "无")


def _stated(ledger: Ledger) -> list[Issued]:
    return [issued_in(event) for event in ledger.events("last-number")]


def _serials_used(ledger: Ledger, series: Series) -> Iterator[tuple[str, int]]:
    """Each with its period: those of this series, and any other whose number has its form."""
    for each in (*ledger.entries, *_stated(ledger)):
        if each.series == series.name and each.serial:
            yield each.year, each.serial
        if (read := series.read(each.base)) and read[1] <= HIGHEST_SERIAL:
            yield read


def _highest_serial(ledger: Ledger, series: Series, period: str) -> int:
    return max((serial for year, serial in _serials_used(ledger, series) if year == period), default=0)


def _new_number(station: Workplace, ledger: Ledger, series: Series) -> Issued:
    year = station.today()[:4]
    follows = _highest_serial(ledger, series, series.period(year))
    lowest = lab_record(station.store).latest.get("first_serial") if series.name == COMMON_SERIES else None
    applies = lowest and lowest.at.startswith(series.period(year))
    for serial in count(max(follows + 1, int(float(lowest.value)) if lowest and applies else 1)):
        number = series.number(year, serial)
        if was_printed(station, number):  # all else of it is gone
            follows = serial
        elif not ledger.numbered(number):
            break
    return Issued(number, series=series.name, year=series.period(year), serial=serial, follows=follows)


def _revision(station: Workplace, ledger: Ledger, old: Issued) -> Issued:
    stated = (each.revision for each in _stated(ledger) if fold(each.base) == fold(old.base))
    for revision in count(max([old.revision, *stated]) + 1):
        number = f"{old.base}-R{revision}"
        if not (ledger.numbered(number) or was_printed(station, number)):
            break
    return Issued(number, series=old.series, revision=revision)


def _may_have_unseen_revisions(ledger: Ledger, document: Issued) -> bool:
    """One from a backup, unless someone has stated that nothing was issued after that backup."""
    stated = _stated(ledger)
    nothing_since = stated and not any(each.revision or each.serial > (each.follows or 0) for each in stated)
    return document.restored and not nothing_since


def plan_numbers(station: Workplace, ledger: Ledger, record: Record, kinds: Sequence[str]) -> list[Issued]:
    """One for each kind. Between them they supersede every document of the record that stands."""
    series, left = series_by_kind(station.lab()), ledger.standing(record.id)
    replaced: dict[str, Issued] = {}
    for kind in kinds:
        if old := next((each for each in reversed(left) if kind_of(station, each) == kind), None):
            replaced[kind] = old
            left.remove(old)
    for kind in (kind for kind in kinds if kind not in replaced):
        if left:
            replaced[kind] = left.pop()
    planned = []
    for kind in kinds:
        old, own = replaced.get(kind), series[kind]
        in_series = old and (kind_of(station, old) == kind or old.series == own.name)
        if old and in_series and not _may_have_unseen_revisions(ledger, old):
            new = _revision(station, ledger, old)
        else:
            new = _new_number(station, ledger, own)
        supersedes = dict.fromkeys(each.number for each in (old, *left) if each)
        planned.append(replace(new, record=record.id, kind=kind, supersedes=tuple(supersedes)))
        ledger, left = ledger.with_events([planned[-1].event]), []
    return planned


def number_doubts(planned: Sequence[Issued]) -> list[Words]:
    """A kind with no pattern of its own takes the certificates', whose words may be the other kind's."""
    return [
        tr(
            "{number} has the other kind's word in it: give this kind its own pattern in the lab's register.",
            number=each.number,
        )
        for each in planned
        if ("检" if each.kind == "calibration" else "校") in each.number
    ]


def next_numbers(station: Workplace, lab: Mapping[str, str]) -> dict[str, str]:
    """By series."""
    ledger = whole_ledger(station.store)
    return {series.name: _new_number(station, ledger, series).number for series in all_series(lab)}


def awaited_series(station: Workplace) -> list[Series]:
    """Those whose last number has not been stated since a restore."""
    ledger = ledger_of(station.store)
    restores = {event.get("id", "") for event in ledger.events("restored")}

    def answered(series: Series) -> set[str]:
        own = (event for event in ledger.events("last-number") if event.get("series") == series.name)
        return {restore for event in own for restore in event.get("answers", "").split()}

    return [series for series in all_series(station.lab()) if restores - answered(series)] if restores else []


def last_known(station: Workplace, series: Series) -> str:
    """Empty if the series has no number yet."""
    year, serial = max(_serials_used(ledger_of(station.store), series), default=("", 0))
    return series.number(year or station.today()[:4], serial) if serial else ""


def awaited_words(station: Workplace, series: Series) -> Words:
    return tr(
        "This station was restored from a backup, and does not know what was issued after that. State any "
        "revision issued since, and then the highest number used of the form {form}: z, then s, on the home screen, "
        "or `masslab last-number NUMBER`.",
        form=series.number(station.today()[:4], 1),
    )


def number_obstacles(station: Workplace, kinds: Sequence[str]) -> list[Obstacle]:
    awaited = awaited_series(station)
    needed = {series_by_kind(station.lab())[kind].name for kind in kinds} if awaited else set()
    return [Obstacle("last-number", awaited_words(station, series)) for series in awaited if series.name in needed]


def _read_number(station: Workplace, ledger: Ledger, typed: str, kind: str) -> tuple[Series, str, int]:
    by_kind, year = series_by_kind(station.lab()), station.today()[:4]
    if kind and kind not in by_kind:
        raise InputError(tr("“{text}” is not one of: {options}", text=kind, options=", ".join(by_kind)), "kind")
    candidates = [by_kind[kind]] if kind else all_series(station.lab())
    if fold(typed) in _NONE:
        return candidates[0], "", 0
    for series in candidates:
        if known := [each for each in ledger.numbered(typed) if each.serial and each.series == series.name]:
            return series, known[0].year, known[0].serial
        if (read := series.read(typed)) and read[1] <= HIGHEST_SERIAL and read[0] <= year:
            return series, *read
    forms = ", ".join(series.number(year, 1) for series in candidates)
    raise InputError(
        tr(
            "“{text}” is no number of this or an earlier year in the form {forms}. If the form has changed, "
            "enter it in the lab's register first; if no number was ever used, answer “none”",
            text=typed,
            forms=forms,
        ),
        "number",
    )


def _statement(station: Workplace, ledger: Ledger, typed: str, kind: str) -> Issued:
    typed = cleaned(Field(""), typed, "number")
    if revision := revision_in(narrow(typed).upper()):
        series, year, serial = _read_number(station, ledger, narrow(typed).rpartition("-")[0], kind)
        number = f"{series.number(year, serial)}-R{revision}"
        return Issued(number, at=station.now(), series=series.name, revision=revision)
    series, year, serial = _read_number(station, ledger, typed, kind)
    # A number that a wrong clock gave a later year says nothing of this one.
    known = (used for used in _serials_used(ledger, series) if used[0] <= station.today()[:4])
    highest = max((used for used in known if bool(used[0]) == bool(year) or not serial), default=("", 0))
    if (year, serial) < highest:
        number = series.number(highest[0] or station.today()[:4], highest[1])
        raise InputError(tr("{number} has been used, which is a later one", number=number), "number")
    number, follows = series.number(year, serial) if serial else "", _highest_serial(ledger, series, year)
    return Issued(number, at=station.now(), series=series.name, year=year, serial=serial, follows=follows)


def number_after(station: Workplace, typed: str, kind: str = "") -> str:
    """The next number, if that one were stated as the last. Empty for a revision. Nothing is stored."""
    ledger = whole_ledger(station.store)
    stated = _statement(station, ledger, typed, kind)
    if stated.revision:
        return ""
    ledger = ledger.with_events([{**stated.event, "event": "last-number"}])
    return _new_number(station, ledger, series_by_kind(station.lab())[stated.series]).number


def state_last_number(station: Workplace, typed: str, kind: str = "") -> None:
    """No number up to it is ever issued. `kind` is needed only to say that a series has none.

    A revision is noted, but does not tell how far its series has come.
    """
    _statement(station, whole_ledger(station.store), typed, kind)  # a refusal must not even make the folder
    with naming_output(station.store.root), station.store.locks.writing():
        ledger = whole_ledger(station.store)
        answers = " ".join(event.get("id", "") for event in ledger.events("restored"))
        stated = _statement(station, ledger, typed, kind)
        said = {"event": "last-number", "by": station.operator, "answers": "" if stated.revision else answers}
        ledger.write(station.store, [{**stated.event, **said}])
