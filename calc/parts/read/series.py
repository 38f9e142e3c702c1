"""A worksheet's lists of readings as series of cycles, and its `[[rejected]]`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Field, Number, Quantity, Schema, hours_between
from masslab.calc.forms.quantities import DURATION, MASS
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read.indications import read_indications
from masslab.calc.parts.series import Cycle, Pattern, Series

SCHEMA: Schema = {
    "pace": Quantity(tr("Time between readings"), DURATION, "s", low="1 s", high="1 h"),
    "rejected.*.cycle": Number(tr("Rejected cycle"), low="1", whole=True),
    "rejected.*.reason": Field(tr("Reason")),
}
ONLY_SERIES = "readings"
"""What a rejection that names no series refers to."""


@dataclass(frozen=True)
class Rejection:
    key: str  # "rejected.0"
    series: str
    cycle: int  # 0 where it is not given
    reason: str

    def figures(self) -> dict[str, object]:
        return {"series": self.series, "cycle": self.cycle, "reason": self.reason}


def read_rejections(ws: Worksheet) -> tuple[Rejection, ...]:
    keys = (f"rejected.{i}" for i in range(ws.count("rejected")))
    return tuple(
        Rejection(key, ws.text(f"{key}.series", ONLY_SERIES), ws.integer(f"{key}.cycle", 0), ws.text(f"{key}.reason"))
        for key in keys
        if f"{key}.cycle" in ws or f"{key}.reason" in ws
    )


def check_rejections(rejections: Sequence[Rejection], known: Sequence[Series], remarks: Remarks) -> None:
    names = [series.key for series in known]
    for rejection in rejections:
        if not rejection.cycle:
            remarks.refuse(f"{rejection.key}.cycle", tr("missing"))
        elif rejection.series not in names:
            cause = tr("“{text}” is not one of: {options}", text=rejection.series, options=", ".join(names))
            remarks.refuse(f"{rejection.key}.series", cause)


def _rejected_cycles(ws: Worksheet, key: str, last: int, remarks: Remarks) -> dict[int, str]:
    """Each rejection's key, by the number of its cycle."""
    rejected: dict[int, str] = {}
    for rejection in read_rejections(ws):
        if rejection.series != key or not rejection.cycle:
            continue
        if rejection.cycle in rejected:
            remarks.refuse(f"{rejection.key}.cycle", tr("given twice"))
        elif rejection.cycle > last:
            remarks.refuse(f"{rejection.key}.cycle", tr("there is no cycle {number}", number=rejection.cycle))
        else:
            rejected[rejection.cycle] = rejection.key
    return rejected


def read_series(
    ws: Worksheet,
    key: str,
    pattern: Pattern,
    unit: str,
    wanted: int,
    remarks: Remarks,
    *,
    title: Words = "",
    count_key: str = "",
    nested: bool = False,
) -> Series:
    """The cycles that were begun, and as many more as make `wanted`. `nested` readings are a list for each cycle."""
    length, shared = len(pattern.loads), 1 if pattern.chained else 0
    stride = length - shared
    begun = ws.count(key) if nested else math.ceil(max(0, ws.count(key) - shared) / stride)
    rejected = _rejected_cycles(ws, key, begun + shared, remarks)
    cycles, total = [], max(begun, wanted + len(rejected), *rejected)
    for i in range(total):
        number = i + 1
        if nested and ws.count(f"{key}.{i}") > length:
            cause = tr("cycle {number} has more than its {length} readings", number=number, length=length)
            remarks.refuse(f"{key}.{i}.{length}", cause)
        keys = tuple(f"{key}.{i}.{n}" if nested else f"{key}.{i * stride + n}" for n in range(length))
        own = keys if number == 1 or number - 1 in rejected else keys[shared:]
        if shared and number in rejected and number < total:
            own = own[:-1]  # the next cycle still needs that reading
        readings = read_indications(ws, keys)
        cycles.append(Cycle(number, pattern, keys, own, readings, MASS.units.get(unit), rejected.get(number, "")))
    return Series(
        key, title, pattern, unit, tuple(cycles), count_key, () if nested else _withdrawn(ws, key, length, stride)
    )


def _withdrawn(ws: Worksheet, key: str, length: int, stride: int) -> list[list[Fraction]]:
    gone, cycles = ws.withdrawn_readings, []
    for start in range(0, ws.count(key) + len(gone), stride) if gone else ():
        keys = [f"{key}.{start + n}" for n in range(length)]
        if gone.keys() & keys and all(each in gone or each in ws for each in keys):
            cycles.append([Fraction(gone.get(each) or ws.text(each)) for each in keys])
    return cycles


def seconds_between(ws: Worksheet, earlier_key: str, later_key: str) -> int | None:
    """None where a time is unknown, or the earlier reading was entered again afterwards."""
    start, end = ws.time_of(earlier_key), ws.time_of(later_key)
    seconds = int(hours_between(start, end) * 3600) if start and end else -1
    return seconds if seconds >= 0 else None
