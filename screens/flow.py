"""The order in which a sheet asks for its boxes."""

from masslab.calc.document import Need
from masslab.calc.procedure import Evaluation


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


def key_after(evaluation: Evaluation, key: str) -> str:
    """The next empty box that is asked for, or else the first missing one."""
    order = list(evaluation.slots)
    if key not in order:
        return resume_key(evaluation)
    later = (evaluation.slots[other] for other in order[order.index(key) + 1 :])
    following = next((slot.key for slot in later if _is_open(slot.need, slot.value)), "")
    return following or (evaluation.missing[0].key if evaluation.missing else "")
