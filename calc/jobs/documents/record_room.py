"""The room and the inspection, as the raw record has them (JJG 99-1990, 8 to 20)."""

from collections.abc import Sequence
from itertools import groupby

from masslab.calc.evaluation.findings import NOT_RECORDED
from masslab.calc.evaluation.report import time_text
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import NOT_GIVEN, Block, Fields, Heading, Paragraph, Table
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.record import SOURCES
from masslab.calc.forms.rounding import fixed, mass_text, plain
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.formulas.statistics import mean
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.documents import figures, results
from masslab.calc.jobs.documents.equipment import instruments_of
from masslab.calc.jobs.documents.figures import Column, in_unit, struck, table_of
from masslab.calc.jobs.documents.record_sheets import Listed, Weighings
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.keys import DEFECTS, DETAILS, MAGNETISM
from masslab.calc.jobs.results.steadiness import weighing_times
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.parts.read.air import FORMULAS, MEASURED, Room, is_room_key
from masslab.calc.parts.read.instruments import CORRECTED, ROLES
from masslab.calc.parts.read.premises import DISTURBANCES
from masslab.calc.room_log.logged import logged_charts
from masslab.calc.rules.rulebook import GRAM_MG

_TICKS = {True: "√", False: "×", None: NOT_GIVEN}
_LOGGED = ("room.temperature_change", "room.temperature_change_12h", "room.humidity_change")


def _period(sheets: Sequence[Listed]) -> str:
    times = sorted(time_text(entry.at)[:16] for each in sheets for entry in each.sheet.ws.first_readings)
    if not times or times[0] == times[-1]:
        return "".join(times[:1])
    return f"{times[0]} – {times[-1].removeprefix(times[0][:11])}"


def _room_column(name: str, firsts: Sequence[Worksheet]) -> Column:
    """As entered, at the start and at the end."""
    keys = (f"air.{name}.0", f"air.{name}.1")
    unit = next((ws.text(key).partition(" ")[2] for ws in firsts for key in keys if key in ws), "")
    cells = [" → ".join(str(ws.shown(key, unit)) for key in keys if key in ws) for ws in firsts]
    return in_unit(MEASURED[name].label, pretty_unit(unit)), "c", cells


def _corrected_column(name: str, rooms: Sequence[Room]) -> Column:
    """The mean that the air density rests on. Empty where it is that of the values as read."""
    role, cells = ROLES[name], []
    for room in rooms:
        values = {"temperature": room.temperatures_c, "pressure": room.pressures_pa}.get(name, room.humidities_percent)
        corrected = room.barometer if name == "pressure" else any(each.role is role for each, _ in room.as_read)
        cells.append(role.text(mean(values), 2).partition(" ")[0] if values and corrected else "")
    return in_unit(CORRECTED[name], pretty_unit(role.value.unit)), "r", figures.evened(cells)


def _source_words(ws: Worksheet) -> Words:
    entries = (entry for key, entry in (ws.record.latest.items() if ws.record else ()) if is_room_key(key))
    return joined(dict.fromkeys(SOURCES.get(entry.source, entry.source) for entry in entries))


def _rooms_table(weighings: Weighings) -> list[Block]:
    rooms = list(weighings.rooms.values())
    if not rooms:
        return []
    columns: list[Column] = [
        (tr("Room"), "c", [str(number) if rooms[1:] else "" for number in range(1, len(rooms) + 1)]),
        (tr("Time"), "c", [_period(sheets) for sheets in rooms]),
        *(_room_column(name, [sheets[0].sheet.ws for sheets in rooms]) for name in MEASURED),
        *(_corrected_column(name, [sheets[0].result.air.room for sheets in rooms]) for name in ROLES),
        (in_unit(tr("Air density"), "mg/cm³"), "r", [fixed(each[0].result.air.density_mg_cm3, 4) for each in rooms]),
    ]
    if instruments_of(weighings.result):
        columns.append((tr("Source"), "c", [_source_words(sheets[0].sheet.ws) for sheets in rooms]))
    return [table_of(struck(columns))] if struck(columns) else []


def _disturbances(intake: Intake) -> Words:
    by_state: dict[bool | None, list[Words]] = {}
    for name, free in intake.free_of.items():
        by_state.setdefault(free, []).append(DISTURBANCES[name].label)
    states = {True: tr("not noticeable"), False: tr("noticeable"), None: NOT_RECORDED}
    return joined((joined([joined(names), states[free]], ": ") for free, names in by_state.items()), "; ")


def _air_source(each: Listed) -> Words:
    room = each.result.air.room
    if room.density_mg_cm3 is None:
        return FORMULAS[room.formula] if each.result.air.means else NOT_GIVEN
    return tr("Air not measured") if room.not_measured else tr("density entered directly")


def room_blocks(ws: Worksheet, weighings: Weighings) -> list[Block]:
    intake, sources = weighings.result.intake, dict.fromkeys(map(_air_source, weighings.sheets))
    named = [instrument.name for instrument in instruments_of(weighings.result)]
    cleaning = [ws.text("cleaned"), ws.shown("cleaned_with")]
    pairs: list[tuple[Words, Words]] = [
        (tr("Place"), ws.text("place")),
        (tr("The room's instruments"), ", ".join(filter(None, dict.fromkeys([*named, ws.text("room.instruments")])))),
        (tr("In the room since"), ws.text("arrived")),
        (tr("Cleaning"), joined(filter(None, cleaning)) if any(cleaning) else ""),
        (tr("Air formula"), joined(sources) if sources else NOT_GIVEN),
        *((ws.kind(key).label, ws.shown(key)) for key in _LOGGED if key in ws),
        (tr("Disturbances"), _disturbances(intake)),
    ]
    filled = [(label, value or NOT_RECORDED) for label, value in pairs]
    charts = logged_charts(ws, weighing_times(weighings.result.tasks))
    legend = [Paragraph(tr("From the room's log, with its corrections. The weighings are marked."))] if charts else []
    return [Heading(tr("Environmental conditions")), Fields(filled), *_rooms_table(weighings), *charts, *legend]


def control_blocks(ws: Worksheet) -> list[Block]:
    """The checks that closed the job's weighings."""
    names = ("name", "balance", "at", "deviation", "state", "record")
    rows = [
        [ws.shown(f"control.{place}.{name}") or NOT_GIVEN for name in names] for place in range(ws.count("control"))
    ]
    head = [ws.kind(f"control.0.{name}").label for name in names]
    return [Heading(tr("Check standards")), Table(head, rows, "c" * len(names))] if rows else []


def _answer(intake: Intake, item: str) -> bool | None:
    """For the whole group. A detail without an answer of its own has that of its item."""
    if item == "magnetism" and intake.magnetism == "not-checked" and intake.inspection.get(item) is not False:
        return None
    return intake.inspection.get(item if item in intake.inspection or item not in DETAILS else DETAILS[item][1])


def _tick(intake: Intake, member: Member, item: str) -> str:
    """The group's pass says nothing of a weight that was rejected alone."""
    if member.rejected:
        return _TICKS[False if member.defect == item else None]
    return _TICKS[None if item == "cavity" and member.nominal_mg < GRAM_MG else _answer(intake, item)]


def _items(ws: Worksheet, intake: Intake) -> list[str]:
    """Only some weights have a cavity or a national number, so those are listed where something is said of them."""
    members = intake.members.values()
    items = {*intake.inspection, *(member.defect for member in members)}
    if any(f"{member.key}.national_number" in ws for member in members):
        items.add("national_number")
    return [item for item in DEFECTS if item in items]


def _weights_table(ws: Worksheet, result: JobResult) -> Table:
    """Neighbours of a batch that are alike in everything share a line."""
    intake, weights = result.intake, result.weights
    members = [weight.member for weight in weights]
    items = _items(ws, intake)
    named = all(map(figures.is_named_by_mass, members))
    given: list[Column] = [
        (tr("Nominal mass"), "c", ["" if named else mass_text(member.nominal_mg) for member in members]),
        (tr("National number"), "c", [ws.text(f"{member.key}.national_number") for member in members]),
        (results.VOLUME, "r", figures.volume_texts(result, weights)),
        (results.DENSITY, "r", figures.density_texts(weights)),
        (results.tolerance_head(intake.judging.weight_class), "r", figures.tolerance_texts(weights)),
        (in_unit(tr("Limits of K"), "mg"), "c", _bands(weights)),
        (in_unit(tr("Previous correction"), "mg"), "r", [plain(m.previous_mg, signed=True) for m in members]),
        *((DEFECTS[item], "c", [_tick(intake, member, item) for member in members]) for item in items),
        (tr("Rejected on inspection"), "c", [member.rejected for member in members]),
    ]
    table = table_of(struck(given))
    rows = dict(zip((member.key for member in members), table.rows, strict=True))
    alike = [list(run) for _, run in groupby(members, lambda member: member.key if named else rows[member.key])]
    return Table(
        [tr("Weight") if named else tr("Weight no."), *table.head],
        [[", ".join(figures.mark_runs([member.mark for member in run])), *rows[run[0].key]] for run in alike],
        f"c{table.align}",
        frozenset(row for row, run in enumerate(alike) if run[0].rejected),
    )


def _bands(weights: Sequence[Judged]) -> list[str]:
    """Empty where all are the tolerances themselves."""
    if all(each.limits.mpe_mg == each.limits.high_mg == -(each.limits.low_mg or 0) for each in weights):
        return [""] * len(weights)
    measured = any(weight.correction_mg is not None for weight in weights)
    places = figures.places_of_all(weights) if measured else max(weight.places for weight in weights)
    return [figures.band_text(weight, places) for weight in weights]


def inspection_blocks(ws: Worksheet, result: JobResult) -> list[Block]:
    intake, box = result.intake, DETAILS["box"][0]
    answer = intake.inspection.get("box") if intake.is_batch else _answer(intake, "box")  # loose weights have none
    pairs: list[tuple[Words, Words]] = [(box.label, NOT_RECORDED if answer is None else box.shown(str(answer).lower()))]
    pairs += [(ws.kind(key).label, ws.shown(key) or NOT_GIVEN) for key in ("coating", "made")]
    pairs += [(tr("Magnetism is"), MAGNETISM[intake.magnetism])] if "magnetism" in intake.inspection else []
    stated = ("maker_density", "milligram_density", "density_source", "expansion", "solid", "previous_certificate")
    pairs += [(ws.kind(key).label, ws.shown(key)) for key in stated if key in ws]
    legend: list[Words] = [tr("√ acceptable, × not acceptable, / not recorded or not applicable.")]
    legend += [figures.BRACKETS] if any(map(figures.is_estimated, result.weights)) else []
    table = [_weights_table(ws, result), Paragraph(joined(legend, " "))] if result.weights else []
    return [Heading(tr("The weights and their inspection")), Fields(pairs, 3), *table]
