"""The keys of a job, and its intake."""

from collections.abc import Mapping

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.common_keys import COMMON, ISSUING, STYLE
from masslab.calc.evaluation.report import fault_words
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Field, Flag, Moment, Number, Quantity, Schema, under
from masslab.calc.forms.keys import pattern_of, positions_in
from masslab.calc.forms.quantities import HUMIDITY, TEMPERATURE_CHANGE
from masslab.calc.forms.record import Entry
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.formulas.least_squares import Pairing, left_open
from masslab.calc.jobs.intake import Intake, Member, RoomLog
from masslab.calc.parts.read import air, balance, beam, judging, pairings, weights
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.members import check_marks, heaviest_first, mark_of, members_of
from masslab.calc.parts.read.pairings import read_pairing
from masslab.calc.parts.read.weighing import doubt_typed_over
from masslab.calc.parts.read.weights import read_weight
from masslab.calc.procedures.volume.read import EXPANSION
from masslab.calc.rules.designs import Design, regulation_design
from masslab.calc.rules.judging import Judging
from masslab.calc.rules.sets import SetRange

# In this order, tables 4 to 8 are options 4 to 8.
_METHODS = ("cycles", "go-no-go", "ratio", "double-substitution", "double-transposition", "single-substitution")
METHODS: dict[str, Words] = {
    name: CATALOGUE[name].title for name in (*_METHODS, "single-transposition", "continuous-substitution")
}
SCHEMES: dict[str, Words] = {
    "one-to-one": tr("weight by weight"),
    "combination": tr("combination of clause 24"),
    "own": tr("combination of your own design"),
}
USES: dict[str, Words] = {"working": tr("working weights"), "standard": tr("standard weights")}
_PASSED = {"true": tr("acceptable"), "false": tr("not acceptable")}
INSPECTION = {
    "construction": Flag(tr("Construction"), _PASSED),
    "material": Flag(tr("Material"), _PASSED),
    "surface": Flag(tr("Surface"), _PASSED),
    "marks": Flag(tr("Marks"), _PASSED),
    "magnetism": Flag(tr("Magnetism"), _PASSED),
}
MAGNETISM: dict[str, Words] = {
    "material": tr("judged from the material"),
    "measured": tr("measured"),
    "not-checked": tr("not checked"),
}
_REOPENING: Schema = {
    "weighing": Field(tr("Weighing")),
    "failures": Number(tr("Failed or discarded weighings"), low="0", whole=True),
    "by": Field(tr("Name")),
    "reason": Field(tr("Reason")),
}
SCHEMA: Schema = {
    **COMMON,
    **judging.SCHEMA,
    "serial": Field(tr("Serial number of the set")),
    "maker": Field(tr("Maker")),
    "range": SetRange(tr("Range and pattern")),
    "material": weights.MATERIAL,
    "expansion": EXPANSION,
    "use": Choice(tr("Used as"), USES),
    "arrived": Moment(tr("In the room since")),
    "cleaned": Moment(tr("Cleaned at")),
    "cleaned_with": Choice(tr("Cleaned with"), {"alcohol": tr("alcohol"), "water": tr("distilled water")}),
    "solid": Flag(tr("Solid weights")),
    "density_source": Field(tr("Source of densities")),
    "magnetism": Choice(tr("Magnetism is"), MAGNETISM),
    "method": Choice(tr("Method"), METHODS),
    "cycle": Choice(tr("Cycle"), {"ABBA": "ABBA", "ABA": "ABA"}),
    "scheme": Choice(tr("Scheme"), SCHEMES),
    "standard_set": Field(tr("Standard set")),
    "measure_volumes": Flag(tr("Measure volumes")),
    "valid_months": Number(tr("Valid for, months"), low="1", high="120", whole=True),
    "previous_certificate": Field(tr("Previous certificate")),
    "previous_basis": weights.BASIS,
    **under("inspection", INSPECTION),
    "room.temperature_change": Quantity(tr("Logged temperature change"), TEMPERATURE_CHANGE, "K", low="0 K"),
    "room.temperature_change_12h": Quantity(tr("The same in 12 h"), TEMPERATURE_CHANGE, "K", low="0 K"),
    "room.humidity_change": Quantity(tr("Logged humidity change"), HUMIDITY, "%", low="0 %"),
    **STYLE,
    **air.SETTINGS,
    **balance.SCHEMA,
    **beam.INDICATION,
    **under("test.*", {**weights.WEIGHT, "previous": Quantity(tr("Previous correction"))}),
    **under("standard.*", weights.STANDARD),
    **pairings.SCHEMA,
    **ISSUING,
    **under("reopened.*", _REOPENING),
}
_EXTRA = ("standard.0", "standard.1", "standard.2")  # the scheme's reference, and up to two borrowed weights
_SETTINGS = (*judging.SCHEMA, *STYLE, "customer", "expansion")


def read(ws: Worksheet, remarks: Remarks) -> Intake:
    rules, scheme = read_judging(ws, remarks), ws.text("scheme")
    members = _members(ws, rules, remarks)
    _check_method(ws, rules, remarks)
    design = _design(members, remarks) if scheme == "combination" and members else None
    standards = _standards(ws, rules, design, remarks)
    own = _own_pairings(ws, members, standards, design, remarks) if scheme in ("combination", "own") else []
    doubt_typed_over(ws, remarks)
    reopenings = [f"reopened.{i}" for i in range(ws.count("reopened"))]
    return Intake(
        judging=rules,
        members=members,
        standards=standards,
        design=design,
        pairings=(*(design.pairings if design else ()), *own),
        method=ws.text("method"),
        scheme=scheme,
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
        inspection={item: ws.answer(f"inspection.{item}") for item in _inspected(rules)},
        room_log=RoomLog(
            ws.number("room.temperature_change"),
            ws.number("room.temperature_change_12h"),
            ws.number("room.humidity_change"),
        ),
        previous_basis=ws.text("previous_basis"),
        valid_months=ws.integer("valid_months", 0) or None,
        entered={key: ws.text(key) for key in _SETTINGS},
        rulebooks=ws.rulebooks,
    )


def _corrections(ws: Worksheet) -> list[tuple[str, Words]]:
    def words(old: Entry, new: Entry) -> Words:
        values = joined((ws.kind(new.key).shown(entry.value) if entry.value else "—" for entry in (old, new)), " → ")
        return fault_words(ws.schema, new.key, tr("changed after the weighing: {values}", values=values))

    typed = [pair for pair in ws.record.corrections() if pair[1].source == "keypad"] if ws.record else []
    return [(new.at, words(old, new)) for old, new in typed if pattern_of(new.key) not in (*COMMON, *ISSUING, "maker")]


def _inspected(rules: Judging) -> list[str]:
    """Magnetism is on the list where the rules limit it."""
    limited = rules.weight_class is not None and rules.weight_class.polarisation_ut is not None
    return [item for item in INSPECTION if item != "magnetism" or limited]


def _members(ws: Worksheet, rules: Judging, remarks: Remarks) -> dict[str, Member]:
    nominals_mg, members = members_of(ws, "test"), {}
    check_marks(ws, "test", remarks)
    for key in heaviest_first(nominals_mg):
        mark, entered = mark_of(ws, key), {name: ws.text(f"{key}.{name}") for name in weights.WEIGHT}
        members[key] = Member(
            key=key,
            mark=mark,
            nominal_mg=nominals_mg[key],
            weight=read_weight(ws, key, "conventional", None, remarks),
            entered=entered | {"id": mark, "material": entered["material"] or ws.text("material")},
            previous_mg=ws.number(f"{key}.previous"),
        )
        try:
            rules.judge([nominals_mg[key]], None, None)
        except InputError as error:
            remarks.refuse(f"{key}.nominal", error.cause)
    return members


def _check_method(ws: Worksheet, rules: Judging, remarks: Remarks) -> None:
    method = ws.text("method")
    if method == "go-no-go" and rules.guard_band:
        remarks.refuse("method", tr("these rules need a correction and its U"))
    if ws.text("scheme") in ("combination", "own") and method in ("go-no-go", "ratio", "continuous-substitution"):
        remarks.refuse("method", tr("a combination needs tables 4 to 7 or cycles"))


def _design(members: Mapping[str, Member], remarks: Remarks) -> Design | None:
    try:
        return regulation_design({key: member.nominal_mg for key, member in members.items()}, _EXTRA)
    except InputError as error:
        remarks.refuse("scheme", error.cause)
        return None


def _standards(ws: Worksheet, rules: Judging, design: Design | None, remarks: Remarks) -> dict[str, Member]:
    """The regulation's reference and borrowed weights, or the standards that the user listed."""
    wanted_mg = members_of(ws, "standard") if ws.text("scheme") == "own" else {}
    if design:
        wanted_mg = dict(zip(_EXTRA, (design.reference_mg, *design.borrowed_mg), strict=False))
    basis, standards = rules.weight_class.basis if rules.weight_class else "conventional", {}
    for key, nominal_mg in wanted_mg.items():
        if ws.number(f"{key}.nominal") not in (None, nominal_mg):
            remarks.refuse(f"{key}.id", tr("the scheme needs another nominal value here"))
        place = positions_in(key)[0]
        borrowed = design is not None and place > 0
        letter, number = ("X", place) if borrowed else ("S", place + 1)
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
