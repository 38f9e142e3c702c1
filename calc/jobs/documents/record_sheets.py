"""A job's sheets as the tables of its raw record: one for each method, balance, person and day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Table, date_words
from masslab.calc.forms.quantities import known_sum, pretty_unit
from masslab.calc.forms.record import ENTERED, Entry
from masslab.calc.forms.rounding import fixed, mass_text, plain
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.documents.figures import evened, in_unit, is_named_by_mass, nominal_words, places_of_all
from masslab.calc.jobs.documents.record_readings import DIFFERENCE, Box, Line, Weighed, weighed_on
from masslab.calc.jobs.intake import is_begun
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.parts.compute.outcome import WeighingResult
from masslab.calc.parts.read.air import MEASURED, is_room_key
from masslab.calc.parts.weights import correction_sum, names_of, volume_sum
from masslab.calc.parts.working.outcome import star_of
from masslab.calc.rules.judging import verdict_words

_NUMBER = Box(0, tr("No."), "c")
_ROLES = Box(1, tr("Weight"), "c"), Box(2, tr("Standard"), "c")
_SIDES = Box(1, tr("Weight"), "c"), Box(2, tr("Compared with"), "c")  # in a combination
_ROOM, _VERDICT = Box(5, tr("Room"), "c"), Box(400, tr("Verdict"), "c")
_INDICATED, _VOLUMES = Box(300, in_unit("Δm", "mg")), Box(301, in_unit("ΔV", "cm³"))
_BUOYANCY, _U = Box(302, in_unit("C", "mg")), Box(304, in_unit("U", "mg"))
_GRADIENT = Box(302, in_unit("G", "mg"))
GRADIENT_LEGEND = tr("G, which is added too, corrects for the heights of the centres of mass.")
_CORRECTED = "†"
LEGEND = tr(
    "K = K_s + Δm + C. K_s is the standard's correction, Δm the difference that the readings give (ΔI where no Δm is "
    "shown), and C the buoyancy correction for ΔV, the weight's volume less the standard's. * marks conventional mass, "
    "and {dagger} a sheet with a correction.",
    dagger=_CORRECTED,
)


def is_correction(old: Entry, new: Entry) -> bool:
    """Of what a person entered, or by one. A new look at the thermometer corrects nothing."""
    if old.source == "carried" and is_room_key(new.key):
        return False
    return bool(new.reason) or new.source in ENTERED or old.source in ENTERED


def room_of(ws: Worksheet, result: WeighingResult) -> tuple[object, ...]:
    return (*(ws.text(f"air.{name}.{end}") for name in MEASURED for end in (0, 1)), result.air.density_mg_cm3)


@dataclass(frozen=True)
class Listed:
    """A sheet, under its number in the raw record."""

    number: int
    key: str
    sheet: Evaluation
    result: WeighingResult
    caption: Words  # of its table


def _caption(sheet: Evaluation) -> Words:
    ws = sheet.ws
    parts: list[Words] = [CATALOGUE[ws.procedure].title, ws.shown("cycle") if "cycle" in ws else ""]
    parts.append(tr("Balance {name}", name=ws.text("balance.name")) if "balance.name" in ws else "")
    parts.append(f"d = {mass_text(ws.number('balance.d'))}" if "balance.d" in ws else "")
    parts.append(f"r = {ws.shown('sensitivity_weight')}" if "sensitivity_weight" in ws else "")
    if ws.count("readings"):
        parts.append(tr("readings in {unit}", unit=pretty_unit(ws.text("unit")) or tr("divisions")))
    parts += [tr("drift interpolated") if ws.flag("interpolate_drift") else "", ", ".join(ws.readers)]
    return joined(filter(None, [*parts, date_words(ws.text("date"))]), "; ")


def listed_sheets(result: JobResult) -> list[Listed]:
    """All that were begun. One that no longer counts stands before the sheet that took its place."""
    planned: dict[tuple[bool, str], int] = {}
    for place, task in enumerate(result.tasks):
        for member in task.measurement.tests[:1] if task.measurement.standards else task.measurement.tests:
            planned.setdefault((task.measurement.is_volume, member.mark), place)
    counted = {task.key: place for place, task in enumerate(result.tasks)}
    begun = {key: sheet for key, sheet in result.intake.sheets.items() if is_begun(sheet)}
    results = {key: sheet.result for key, sheet in begun.items() if isinstance(sheet.result, WeighingResult)}

    def order(key: str) -> tuple[object, ...]:
        tests, ws = results[key].weighing.tests, begun[key].ws
        place = planned.get((ws.procedure == "volume", tests[0].name if tests else ""), len(counted))
        return counted.get(key, place), key in counted, ws.record.created if ws.record else "", key

    tables: dict[Words, list[str]] = {}
    for key in sorted(results, key=order):
        tables.setdefault(_caption(begun[key]), []).append(key)
    keys = ((key, caption) for caption, keys in tables.items() for key in keys)
    return [Listed(number, key, begun[key], results[key], caption) for number, (key, caption) in enumerate(keys, 1)]


@dataclass(frozen=True)
class Weighings:
    result: JobResult
    sheets: Sequence[Listed]
    numbers_rooms: bool = True  # for a document that lists them

    @cached_property
    def rooms(self) -> dict[tuple[object, ...], list[Listed]]:
        """The sheets that share each set of room values."""
        rooms: dict[tuple[object, ...], list[Listed]] = {}
        for each in self.sheets:
            rooms.setdefault(room_of(each.sheet.ws, each.result), []).append(each)
        return rooms

    @property
    def give_results(self) -> bool:
        """Whether a weight's result is that of one sheet, and so stands on its line."""
        return self.result.intake.turns == 1 and not self.result.intake.combined

    @cached_property
    def _places(self) -> int:
        return places_of_all(self.result.weights)

    def tables(self) -> Iterator[Table]:
        for caption in dict.fromkeys(each.caption for each in self.sheets):
            entries = [entry for each in self.sheets if each.caption == caption for entry in self._entries(each)]
            lines, flagged, continued = list[Line](), set[int](), set[int]()
            for own, failed in entries:
                continued.update(range(len(lines) + 1, len(lines) + len(own)))
                flagged.update(range(len(lines), len(lines) + len(own)) if failed else ())
                lines += own
            if all(line.get(_INDICATED) == line.get(DIFFERENCE) for line in lines):
                lines = [line | {_INDICATED: ""} for line in lines]
            boxes = sorted({box for line in lines for box in line if line[box]}, key=lambda b: (b.place, str(b.head)))
            rows, align = [[line.get(box, "") for box in boxes] for line in lines], "".join(b.align for b in boxes)
            yield Table([box.head for box in boxes], rows, align, frozenset(flagged), frozenset(continued), caption)

    def _entries(self, listed: Listed) -> Iterator[tuple[list[Line], bool]]:
        """The lines of each weight on a sheet, and whether it failed there."""
        ws, record = listed.sheet.ws, listed.sheet.ws.record
        corrected = record is not None and any(is_correction(*pair) for pair in record.corrections())
        room = self._room_numbers[room_of(ws, listed.result)] if self.numbers_rooms and len(self.rooms) > 1 else ""
        for weighed in weighed_on(listed.sheet):
            first: Line = {_NUMBER: f"{listed.number}{_CORRECTED * corrected}", _ROOM: room}
            names = self._names(weighed), self._standards(weighed)
            first |= dict(zip(_SIDES if listed.result.weighing.difference_only else _ROLES, names, strict=True))
            first |= self._figures(listed, weighed)
            verdict, failed = self._verdict(listed, weighed) if weighed.tests else ({}, False)
            yield [weighed.lines[0] | first | verdict, *weighed.lines[1:]], failed

    @cached_property
    def _room_numbers(self) -> dict[tuple[object, ...], str]:
        return {room: str(number) for number, room in enumerate(self.rooms, 1)}

    @cached_property
    def _by_mark(self) -> dict[str, Judged]:
        return {weight.member.mark: weight for weight in self.result.weights}

    @cached_property
    def _counted(self) -> set[str]:
        return {task.key for task in self.result.tasks}

    def _names(self, weighed: Weighed) -> str:
        known = (self._by_mark.get(test.name) for test in weighed.tests)
        names = zip(weighed.tests, known, strict=True)
        return " + ".join(nominal_words(w) if w and not is_named_by_mass(w.member) else t.name for t, w in names)

    @cached_property
    def _several_sets(self) -> bool:
        return len({weight.set_name for each in self.sheets for weight in each.result.weighing.standards} - {""}) > 1

    def _standards(self, weighed: Weighed) -> str:
        sets = dict.fromkeys(weight.set_name for weight in weighed.standards if self._several_sets)
        return " ".join(filter(None, [*sets, names_of(weighed.standards)]))

    def _figures(self, listed: Listed, weighed: Weighed) -> Line:
        """One digit more than the results have."""
        weighing, places = listed.result.weighing, self._places + 1
        star, line = star_of(weighing.basis), dict[Box, Words]()
        if weighed.standards and not weighing.difference_only:
            standard_mg = correction_sum(weighed.standards)
            text = fixed(standard_mg, places, signed=True) if weighed.outcome else plain(standard_mg, 4, signed=True)
            line[Box(3, in_unit(symbols(f"K_s{star}"), "mg"))] = text
        if weighed.outcome is None:
            return line
        found, difference = weighed.outcome.comparison, weighed.lines[0].get(DIFFERENCE)
        line[_INDICATED] = fixed(found.indicated_mg, places, signed=True)
        if len(weighed.lines) == 1 and isinstance(difference, str) and _same(difference, line[_INDICATED], places):
            line[_INDICATED] = line[DIFFERENCE] = difference
        standard_cm3 = volume_sum(found.standards)
        apart_cm3 = known_sum([volume_sum(found.tests), None if standard_cm3 is None else -standard_cm3])
        line[_VOLUMES] = fixed(apart_cm3, max(2, places), signed=True)
        line[_BUOYANCY] = fixed(found.buoyancy_mg, places, signed=True)
        line[_GRADIENT] = fixed(found.gradient_mg, places, signed=True)
        if weighing.difference_only:
            head = "Δm + C" if found.gradient_mg is None else "Δm + C + G"
            return line | {Box(303, in_unit(head, "mg")): fixed(found.difference_mg, places, signed=True)}
        own_places = self._places if self.give_results else places
        line[Box(303, in_unit(f"K{star}", "mg"))] = fixed(found.correction_mg, own_places, signed=True)
        if self.give_results:
            line[_U] = evened([weighed.outcome.budget.U_text], self._places)[0]
            line[Box(305, "k")] = weighed.outcome.budget.k_text if self._other_k else ""
        return line

    @cached_property
    def _other_k(self) -> bool:
        return any(outcome.budget.k not in (2, None) for each in self.sheets for outcome in each.result.outcomes)

    def _verdict(self, listed: Listed, weighed: Weighed) -> tuple[Line, bool]:
        """The job's, or else what became of the sheet."""
        weight = self._by_mark.get(weighed.tests[0].name)
        repaired = self.result.intake.before_repair.get(listed.key, set())
        state: Words = ""
        if repaired & {each.name for each in weighed.tests} or (repaired and listed.result.weighing.difference_only):
            state = tr("before replacement") if weight and weight.member.replaced else tr("as found")
        elif listed.key not in self._counted:
            state = tr("does not count")
        elif not listed.sheet.complete:
            state = tr("incomplete")
        if state or not self.give_results or weight is None or listed.sheet.ws.procedure == "volume":
            return {_VERDICT: state or (verdict_words(listed.result.verdict) if not weighed.outcome else "")}, False
        return {_VERDICT: verdict_words(weight.verdict) or tr("no verdict")}, weight.verdict == "fail"


def _same(one: str, other: Words, places: int) -> bool:
    return bool(one and other) and fixed(Fraction(one), places, signed=True) == other
