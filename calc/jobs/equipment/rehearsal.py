"""A sheet weighed in thought, with loads that are exactly equal. Its budget and checks are those of the real one."""

from collections.abc import Callable, Iterable, Mapping

from masslab.calc.evaluation.catalogue import procedure_named
from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Pans, Slot
from masslab.calc.forms.keys import cleaned, pattern_of
from masslab.calc.forms.record import Entry, Record
from masslab.calc.forms.rounding import plain
from masslab.calc.parts.read.members import load_of
from masslab.calc.rules.rulebook import Rules

Rehearse = Callable[[str, Mapping[str, str]], Evaluation]
"""From a procedure's name and a blank sheet's values."""

_USUAL_ROOM = {"air.temperature.0": "20 °C", "air.pressure.0": "1000 hPa", "air.humidity.0": "50 %"}
_ANY_TIME = "2000-01-01T00:00:00"
_STAGES = 4  # a form asks for some values only once it has others
_SWING = 10  # divisions by which a sensitivity weight moves a beam


def rehearsed(name: str, values: Mapping[str, str], rulebooks: Mapping[str, Rules]) -> Evaluation:
    procedure = procedure_named(name)
    filled = {key: text for key, text in values.items() if text and pattern_of(key) in procedure.schema}
    filled.pop("air.ask_end", "")
    for _ in range(_STAGES):
        # As a record, because only that asks for all the cycles that its class needs.
        entries = tuple(Entry(key, text, _ANY_TIME, "", "job") for key, text in filled.items())
        sheet = evaluate_record(Record("", name, _ANY_TIME, "", entries), rulebooks)
        answers = {slot.key: text for slot in sheet.missing if (text := _stand_in(sheet.ws, slot))}
        if not answers:
            break
        filled = filled | answers
    return sheet


def _stand_in(ws: Worksheet, slot: Slot) -> str:
    if not slot.is_reading:
        return cleaned(slot.kind, slot.default, slot.key, slot.unit) if slot.default else ""
    added_mg, unit_mg = (slot.pans or Pans()).added_mg, ws.unit_mg()
    if unit_mg is None:
        return str(_SWING * (2 if added_mg else 1))
    return plain((load_of(ws) + added_mg) / unit_mg, 12)


def expected_room(sheets: Iterable[Worksheet], lab: Mapping[str, str]) -> dict[str, str]:
    """That of the first of these sheets that has one, or else the lab's usual one. Rounded, so it seldom changes."""
    if lab.get("air.not_measured") == "true":
        return {}
    measured_pa = next((pa for ws in sheets if (pa := ws.number("air.pressure.0"))), None)
    pressure = f"{round(measured_pa / 100, -1)} hPa" if measured_pa else lab.get("usual_pressure")
    return _USUAL_ROOM | ({"air.pressure.0": pressure} if pressure else {})
