"""A job's intake, from its worksheet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.common_keys import COMMON, ISSUING, STYLE
from masslab.calc.evaluation.report import fault_words
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.keys import pattern_of, positions_in
from masslab.calc.forms.record import ENTERED, Entry
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.formulas.least_squares import Pairing, left_open
from masslab.calc.jobs.intake import COMBINED, Intake, Member, RoomLog
from masslab.calc.jobs.keys import DETAILS, INSPECTION, OF_THE_DOCUMENTS
from masslab.calc.jobs.members import is_batch, read_members
from masslab.calc.jobs.plan.designs import Decade, proposed_designs
from masslab.calc.parts.read import judging, weights
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.members import mark_of, members_of
from masslab.calc.parts.read.pairings import read_pairing
from masslab.calc.parts.read.premises import DISTURBANCES
from masslab.calc.parts.read.weighing import doubt_typed_over
from masslab.calc.parts.read.weights import read_weight
from masslab.calc.procedures.cycles.read import SEVERAL
from masslab.calc.room_log.logged import read_logged
from masslab.calc.rules.designs import Design, regulation_design
from masslab.calc.rules.judging import Judging

_EXTRA = ("standard.0", "standard.1", "standard.2")  # the scheme's reference, and up to two borrowed weights
_SETTINGS = (*judging.SCHEMA, *STYLE, "customer", "expansion")
_OF_NO_RESULT = (*COMMON, *ISSUING, *OF_THE_DOCUMENTS, "maker", "place", "test.*.disposal")


def read(ws: Worksheet, remarks: Remarks) -> Intake:
    rules, scheme = read_judging(ws, remarks), ws.text("scheme")
    if rules.is_calibration and not rules.verification:  # it has no kinds, and its limits are those in service
        rules = replace(rules, verification="subsequent")
    members = read_members(ws, rules, remarks)
    batch = is_batch(ws, members)
    _check_proof(ws, rules, remarks, single=batch or len(members) < 2)
    _check_method(ws, rules, remarks)
    design, decades = _design(scheme, members, remarks)
    if scheme == "designs" and ws.count("comparison"):
        remarks.refuse("scheme", tr("the designs have their own comparisons: delete those that were typed"))
    standards = _standards(ws, rules, design, remarks)
    own = _own_pairings(ws, members, standards, design, remarks) if scheme in ("combination", "own") else []
    doubt_typed_over(ws, remarks)
    reopenings = [f"reopened.{i}" for i in range(ws.count("reopened"))]
    return Intake(
        judging=rules,
        members=members,
        standards=standards,
        design=design,
        decades=decades,
        standards_changed=_standards_changed(ws) if decades else {},
        charted={
            decade.check: (centre_mg, ws.number(f"charted.{place}.u") or Fraction(0))
            for place, decade in enumerate(decades)
            if (centre_mg := ws.number(f"charted.{place}.centre")) is not None
        },
        pairings=(*(design.pairings if design else ()), *own),
        method=ws.text("method"),
        cycle=ws.text("cycle"),
        scheme=scheme,
        is_batch=batch,
        failures_apart=ws.text("failures") == "apart" if "failures" in ws else batch,
        proof=ws.text("proof", "certificate"),
        used_as_standards=ws.text("use") == "standard",
        arrived=ws.text("arrived"),
        cleaned=ws.text("cleaned"),
        cleaned_with=ws.text("cleaned_with", "alcohol"),  # which needs the longer wait
        solid=ws.answer("solid"),
        magnetism=ws.text("magnetism", "material"),  # a yes that names no measurement is a judgement
        forgiven={ws.text(f"{key}.weighing"): ws.integer(f"{key}.failures", 0) for key in reopenings},
        reopenings=[
            tr("{name} reopened the job: {reason}", name=ws.text(f"{key}.by"), reason=ws.text(f"{key}.reason"))
            for key in reopenings
        ],
        corrections=_corrections(ws),
        measure_volumes=ws.answer("measure_volumes"),
        inspection={item: ws.answer(f"inspection.{item}") for item in _inspected(ws, rules)},
        free_of={name: ws.answer(f"free_of.{name if f'free_of.{name}' in ws else 'all'}") for name in DISTURBANCES},
        small_weights_due=(ws.text("small_weights.set"), ws.text("small_weights.due")),
        room_log=RoomLog(
            ws.number("room.temperature_change"),
            ws.number("room.temperature_change_12h"),
            ws.number("room.humidity_change"),
        ),
        logged=read_logged(ws),
        previous_basis=ws.text("previous_basis"),
        valid_months=ws.integer("valid_months", 0) or None,
        entered={key: ws.text(key) for key in _SETTINGS} | {"verification": rules.verification},
        rulebooks=ws.rulebooks,
    )


def _corrections(ws: Worksheet) -> list[tuple[str, Words]]:
    def words(old: Entry, new: Entry) -> Words:
        values = joined((ws.kind(new.key).shown(entry.value) if entry.value else "—" for entry in (old, new)), " → ")
        return fault_words(ws.schema, new.key, tr("changed after the weighing: {values}", values=values))

    typed = [pair for pair in ws.record.corrections() if pair[1].source == "keypad"] if ws.record else []
    return [(new.at, words(old, new)) for old, new in typed if pattern_of(new.key) not in _OF_NO_RESULT]


def _standards_changed(ws: Worksheet) -> dict[str, str]:
    changed: dict[str, str] = {}
    for entry in (entry for entry in (ws.record.entries if ws.record else ()) if entry.key.startswith("standard.")):
        side, place, name = entry.key.split(".", 2)
        if name != "height" and (entry.source in ENTERED or name in ("id", "set")):
            changed[f"{side}.{place}"] = entry.at
    return changed


def _inspected(ws: Worksheet, rules: Judging) -> list[str]:
    """Magnetism is on the list where the rules limit it, and a detail where it has an answer of its own."""
    limited = rules.weight_class is not None and rules.weight_class.polarisation_ut is not None
    details = [item for item in DETAILS if f"inspection.{item}" in ws]
    return [*(item for item in INSPECTION if item != "magnetism" or limited), *details]


def _check_proof(ws: Worksheet, rules: Judging, remarks: Remarks, *, single: bool) -> None:
    """JJG 99-1990, 28 and 30."""
    limits = rules.weight_class
    if rules.is_calibration and ws.text("proof", "certificate") != "certificate":
        remarks.refuse("proof", tr("a calibration gives no stamp"))
    elif ws.text("proof") == "stamp" and limits and not (limits.go_no_go and single):
        remarks.refuse("proof", tr("these rules give a stamp alone only to single weights of the classes they name"))
    if ws.answer("corrections") is False and limits and "correction" in limits.columns and not limits.plain_columns:
        remarks.refuse("corrections", tr("these rules have them stated"))
    if "temporary_by" in ws and "valid_months" not in ws:
        remarks.refuse("valid_months", tr("a temporary standard needs its period"))


def _check_method(ws: Worksheet, rules: Judging, remarks: Remarks) -> None:
    method = ws.text("method")
    if method == "go-no-go" and rules.guard_band:
        remarks.refuse("method", tr("these rules need a correction and its U"))
    if ws.text("scheme") in COMBINED and method in ("go-no-go", "ratio", "continuous-substitution"):
        remarks.refuse("method", tr("a combination needs tables 4 to 7 or cycles"))
    if ws.text("scheme") in COMBINED and method == "cycles" and ws.text("cycle") == SEVERAL:
        remarks.refuse("cycle", tr("a combination needs ABBA or ABA"))


def _design(scheme: str, members: Mapping[str, Member], remarks: Remarks) -> tuple[Design | None, Sequence[Decade]]:
    nominals_mg = {key: member.nominal_mg for key, member in members.items()}
    try:
        if members and scheme == "designs":
            return proposed_designs(nominals_mg)
        return regulation_design(nominals_mg, _EXTRA) if members and scheme == "combination" else None, ()
    except InputError as error:
        remarks.refuse("scheme", error.cause)
        return None, ()


def _standards(ws: Worksheet, rules: Judging, design: Design | None, remarks: Remarks) -> dict[str, Member]:
    """The reference with its borrowed weights or check standards, or else the standards that the user listed."""
    wanted_mg = members_of(ws, "standard") if ws.text("scheme") == "own" else {}
    if design:
        wanted_mg = {f"standard.{i}": mg for i, mg in enumerate((design.reference_mg, *design.borrowed_mg))}
    basis, standards = rules.weight_class.basis if rules.weight_class else "conventional", {}
    for key, nominal_mg in wanted_mg.items():
        if ws.number(f"{key}.nominal") not in (None, nominal_mg):
            remarks.refuse(f"{key}.id", tr("the scheme needs another nominal value here"))
        place = positions_in(key)[0]
        borrowed = design is not None and place > 0
        letter, number = ("C" if ws.text("scheme") == "designs" else "X", place) if borrowed else ("S", place + 1)
        mark = f"{letter}{number if number > 1 else ''} {mark_of(ws, key)}"
        weight, entered = read_weight(ws, key, basis, rules.rules, Remarks()), ws.table(key) | {"id": mark}
        if weight.certified_basis not in ("", basis):  # that of its class, which its sheets would not assume
            entered["basis"] = weight.certified_basis
        standards[key] = Member(
            key=key,
            mark=mark,
            nominal_mg=nominal_mg,
            weight=weight,
            entered=dict.fromkeys(weights.WEIGHT, "") | entered,
            borrowed=borrowed,
        )
    return standards


def _own_pairings(
    ws: Worksheet,
    members: Mapping[str, Member],
    standards: Mapping[str, Member],
    design: Design | None,
    remarks: Remarks,
) -> list[Pairing]:
    """A standard may be named by its letter alone."""
    by_mark = {member.mark: member for member in (*members.values(), *standards.values())}
    by_mark |= {standard.mark.partition(" ")[0]: standard for standard in standards.values()}
    nominals_mg, count, found = (
        {mark: member.nominal_mg for mark, member in by_mark.items()},
        ws.count("comparison"),
        [],
    )
    for i in range(count):
        if marked := read_pairing(ws, f"comparison.{i}", nominals_mg, remarks):
            found.append(Pairing(*(tuple(by_mark[mark].key for mark in side) for side in (marked.plus, marked.minus))))
    own_design = design is None and (found or (count and ws.text("scheme") == "own"))
    if own_design and (still_open := left_open(found, list(members))):
        marks = ", ".join(members[key].mark for key in still_open)
        remarks.refuse(
            f"comparison.{count}.plus.0", tr("the comparisons leave these weights open: {marks}", marks=marks)
        )
    return found
