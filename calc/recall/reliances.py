"""The equipment that an issued document rests on. It is read from the stored values, so any release's will do."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from masslab.calc.certificates.statement import Figures
from masslab.calc.forms.fields import fold
from masslab.calc.jobs.intake import COMBINED
from masslab.calc.parts.read.instruments import ROLES

Values = Mapping[str, str]
_STANDARD = re.compile(r"(standard\.[0-9]+)\.(?:set|id|nominal)")
_LOGGER = re.compile(r"(log\.[a-z]+\.[0-9]+)\.name")


class Reliance(NamedTuple):
    register: str
    name: str
    ref: str = ""  # the ID of its entry, where the record has that
    mark: str = ""  # of a set's weight. Empty where the record does not say which were used
    certificate: str = ""  # its own, at the time


class Equipment(NamedTuple):
    """What is asked about."""

    names: Collection[str]  # all that it has had
    register: str = ""  # empty for one that is in none
    ref: str = ""
    mark: str = ""

    def carries(self, reliance: Reliance) -> bool:
        if self.register not in ("", reliance.register):
            return False
        named = fold(reliance.name) in map(fold, self.names) or self.ref == reliance.ref != ""
        return named and (not self.mark or fold(reliance.mark) in ("", fold(self.mark)))


def standard_keys(values: Values) -> list[str]:
    """A comparison's standards are its job's, and a job has some only for a combination."""
    of_no_combination = values.get("scheme", "combination") not in COMBINED
    if values.get("comparison") == "true" or of_no_combination:
        return []
    return list(dict.fromkeys(match[1] for key in values if (match := _STANDARD.fullmatch(key))))


def mark_in(values: Values, key: str) -> str:
    return values.get(f"{key}.id") or values.get(f"{key}.nominal", "")


def _named(values: Values, register: str, key: str, name: str = "name") -> Iterator[Reliance]:
    if f"{key}.{name}" in values:
        ref, certificate = (values.get(f"{key}.{detail}", "") for detail in ("ref", "certificate"))
        yield Reliance(register, values[f"{key}.{name}"], ref, "", certificate)


def _of_record(values: Values, *, weighed_on: bool) -> Iterator[Reliance]:
    for key in standard_keys(values):
        name, mark = values.get(f"{key}.set") or mark_in(values, key), mark_in(values, key)
        yield Reliance("standard-set", name, "", mark, values.get(f"{key}.certificate", ""))
    yield from _named(values, "standard-set", "small_weights", "set")
    yield from _named(values, "balance", "balance") if weighed_on else ()
    for role in ROLES.values():
        if any(f"air.{role.quantity}.{place}" in values for place in (0, 1)):
            yield from _named(values, "room-instrument", f"air.{role.name}")
    for match in filter(None, map(_LOGGER.fullmatch, values)):
        yield from _named(values, "room-instrument", match[1])


def reliances_of(records: Mapping[str, Values], result: Figures) -> list[Reliance]:
    """`records` are by task, with the issued one under the empty key. A value as found rests on its sheets too."""
    counted = {task["key"] for task in result.get("tasks", ())} or set(records)
    counted |= {task for key, task in records[""].items() if key.startswith("repair.") and ".sheet." in key}
    used = ((task, values) for task, values in records.items() if not task or task in counted)
    return list(dict.fromkeys(each for task, values in used for each in _of_record(values, weighed_on=bool(task))))
