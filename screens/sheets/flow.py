"""The order in which a sheet asks for its boxes."""

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.document import Need, Slot


def first_open(evaluation: Evaluation) -> str:
    """Where a new record starts. Empty when nothing is left to ask."""
    return next((slot.key for slot in evaluation.slots.values() if _is_open(slot.need, slot.value)), "")


def _is_open(need: Need, value: str) -> bool:
    return need is not Need.OPTIONAL and not value


def resume_key(evaluation: Evaluation) -> str:
    """Where a record stopped: its first missing value, or else whatever is asked after its last one."""
    asked = [slot for slot in evaluation.slots.values() if slot.need is not Need.OPTIONAL]
    if not evaluation.missing:
        last = max((place for place, slot in enumerate(asked) if slot.value), default=-1)
        return asked[last + 1].key if last + 1 < len(asked) else ""
    place = asked.index(evaluation.missing[0])
    while place and not asked[place].is_reading and not asked[place - 1].value:
        place -= 1  # the alternatives to a missing value come just before it
    return asked[place].key


def key_after(evaluation: Evaluation, left: Slot) -> str:
    """The next empty box that is asked for. `left` is the box just dealt with, as it was before.

    After a correction or a trip to an optional box, work goes on where it had stopped; and a reading is never passed
    over, or every later one would land a row out.
    """
    order, missing = list(evaluation.slots), evaluation.missing
    if left.key not in order or (missing and (left.value or left.need is Need.OPTIONAL)):
        return resume_key(evaluation)
    later = (evaluation.slots[key] for key in order[order.index(left.key) + 1 :])
    following = next((slot for slot in later if _is_open(slot.need, slot.value)), None)
    if following and following.is_reading and not left.is_reading:
        earlier = (slot for slot in missing if order.index(slot.key) < order.index(following.key))
        following = next(earlier, following)
    return following.key if following else missing[0].key if missing else ""
