"""The weights of a job as its intake lists them, and what has been done to each since."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.words import InputError, tr
from masslab.calc.jobs.intake import Member, Repair
from masslab.calc.parts.read.members import check_marks, heaviest_first, mark_of, members_of
from masslab.calc.parts.read.weights import WEIGHT, read_weight
from masslab.calc.rules.judging import Judging
from masslab.calc.rules.rulebook import GRAM_MG
from masslab.calc.rules.sets import MOST_WEIGHTS, has_lots, numbered_marks, too_many_weights

_MOST_ALIKE_IN_A_SET = 3  # JJG 99-1990, 4
_MAKERS_HALF_WIDTH = "0.04 g/cm3"  # JJG 99-1990, 10.4


def read_members(ws: Worksheet, judging: Judging, remarks: Remarks) -> dict[str, Member]:
    nominals_mg, members, repairs = members_of(ws, "test"), {}, _repairs(ws)
    check_marks(ws, "test", remarks)
    ws = _with_stated_densities(ws, judging, nominals_mg)
    for key in heaviest_first(nominals_mg):
        mark, entered = mark_of(ws, key), {name: ws.text(f"{key}.{name}") for name in WEIGHT}
        members[key] = Member(
            key=key,
            mark=mark,
            nominal_mg=nominals_mg[key],
            weight=read_weight(ws, key, "conventional", None, remarks),
            entered=entered | {"id": mark, "material": entered["material"] or ws.text("material")},
            previous_mg=ws.number(f"{key}.previous"),
            rejected=ws.text(f"{key}.rejected") or ws.shown(f"{key}.defect"),
            defect=ws.text(f"{key}.defect"),
            repairs=tuple(repairs.get(key, ())),
            disposal=ws.text(f"{key}.disposal") or ws.text("disposal"),
        )
        if ws.integer(f"{key}.quantity", 1) > 1:
            remarks.refuse(f"{key}.quantity", tr("write a quantity into the range, as “20 kg × 200”"))
        try:
            judging.judge([nominals_mg[key]], None, None)
        except InputError as error:
            remarks.refuse(f"{key}.nominal", error.cause)
    return members


def _with_stated_densities(ws: Worksheet, judging: Judging, nominals_mg: Mapping[str, Fraction]) -> Worksheet:
    """One answer for all milligram weights (10.2), and the maker's for the others unless they are measured (10.4)."""
    limits, values = judging.weight_class, {}
    measured = {*limits.volume_accuracy_cm3, *limits.density_accuracy_g_cm3} if limits else set()
    for key, nominal_mg in nominals_mg.items():
        if any(f"{key}.{name}" in ws for name in ("volume", "density", "material")):
            continue
        if nominal_mg < GRAM_MG and "milligram_density" in ws:
            values[f"{key}.density"] = ws.text("milligram_density")
        elif nominal_mg >= GRAM_MG and "maker_density" in ws and nominal_mg not in measured:
            values |= {f"{key}.density": ws.text("maker_density"), f"{key}.density_half_width": _MAKERS_HALF_WIDTH}
    return replace(ws, values={**values, **ws.values}) if values else ws


def _repairs(ws: Worksheet) -> dict[str, list[Repair]]:
    """By weight, oldest first."""
    found: dict[str, list[Repair]] = {}
    for key in (f"repair.{i}" for i in range(ws.count("repair"))):
        entry = ws.record.latest.get(f"{key}.kind") if ws.record else None
        repair = Repair(
            kind=ws.text(f"{key}.kind", "adjusted"),
            note=ws.text(f"{key}.note"),
            by=entry.by if entry else "",
            at=entry.at if entry else "",
            as_found_mg=ws.number(f"{key}.as_found"),
            basis=ws.text(f"{key}.basis", "conventional"),
            U_mg=ws.number(f"{key}.U"),
            verdict=ws.text(f"{key}.verdict") or None,
            sheets=tuple(ws.text(f"{key}.sheet.{i}") for i in range(ws.count(f"{key}.sheet"))),
        )
        found.setdefault(ws.text(f"{key}.weight"), []).append(repair)
    return found


def is_batch(ws: Worksheet, members: Mapping[str, Member]) -> bool:
    """Single weights that came together, rather than a set."""
    counts = Counter(member.nominal_mg for member in members.values())
    all_alike = len(counts) == 1 and len(members) > 1
    return has_lots(ws.text("range")) or all_alike or max(counts.values(), default=0) > _MOST_ALIKE_IN_A_SET


def counted_out(ws: Worksheet) -> dict[str, str]:
    """Each row that has a quantity, as that many numbered weights with its data."""
    listed, values, position = members_of(ws, "test"), dict[str, str](), ws.count("test")
    counts = {key: count for key in listed if (count := ws.integer(f"{key}.quantity", 1)) > 1}
    if len(listed) + sum(counts.values()) - len(counts) > MOST_WEIGHTS:
        raise too_many_weights()
    taken = {mark_of(ws, key) for key in listed}
    for key, count in counts.items():
        first, *others = numbered_marks(count, taken, ws.text(f"{key}.id"))
        taken |= {first, *others}
        shared = {name: ws.text(f"{key}.{name}") for name in WEIGHT}
        values |= {f"{key}.id": first, f"{key}.quantity": ""}
        for place, mark in enumerate(others, position):
            values |= {f"test.{place}.{name}": text for name, text in (shared | {"id": mark}).items() if text}
        position += len(others)
    return values
