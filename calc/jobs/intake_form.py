"""The sheet on which a job is taken in."""

from collections.abc import Mapping
from fractions import Fraction

from masslab.calc.evaluation.report import time_text
from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Medium, Need, Table
from masslab.calc.forms.rounding import mass_text, plain
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.jobs.intake import INSPECTION, Intake, read_intake, wanted_standards
from masslab.calc.parts import judging, pairings, set_members
from masslab.calc.parts.weights import has_size
from masslab.calc.rules.materials import BASES
from masslab.calc.rules.rulebook import stepped_limit


def inspected(intake: Intake) -> list[str]:
    """Magnetism is on the list where the rules limit it."""
    weight_class = intake.judging.weight_class
    limited = weight_class is not None and weight_class.polarisation_ut is not None
    return [key for key in INSPECTION if key != "inspection.magnetism" or limited]


def _inspection_prompt(intake: Intake, key: str) -> Words:
    kind, clause = INSPECTION[key]
    limits = intake.judging.weight_class
    if key == "inspection.magnetism" and limits:
        chi = stepped_limit(limits.susceptibility, max(intake.members.values(), default=Fraction(0)))
        prompt = tr("Magnetism: polarisation at most {limit} µT", limit=plain(limits.polarisation_ut))
        return symbols("{prompt}, χ ≤ {chi}", prompt=prompt, chi=plain(chi)) if chi else prompt
    if intake.by_uncertainty:
        return tr("Inspection: {what}", what=kind.label)
    return tr("Inspection: {what} (clauses {clause})", what=kind.label, clause=clause)


def _set_pairs(intake: Intake) -> list[tuple[Words, Cell]]:
    ws = intake.ws
    range_prompt = tr("Range and pattern, such as “500 g to 1 g, 5-2-2-1” or just 500-1")
    described = all(has_size(ws, key) for key in intake.members)
    return [
        labelled(ws.slot("customer", register="customer")),
        labelled(ws.slot("serial", prompt=tr("Serial number of the set (one seen before brings its data)"))),
        labelled(ws.slot("range", Need.OPTIONAL if intake.members else Need.REQUIRED, unit="g", prompt=range_prompt)),
        ws.pair("material", Need.OPTIONAL if described and intake.members else Need.REQUIRED),
        *judging.judging_pairs(ws, intake.judging, Need.REQUIRED),
        ws.pair("use", Need.OPTIONAL if intake.by_uncertainty else Need.REQUIRED, default="working"),
        ws.pair("maker", Need.ASKED),
        *(ws.pair(key, Need.OPTIONAL) for key in ("customer_address", "previous_certificate", "expansion")),
    ]


def _plan_pairs(intake: Intake) -> list[tuple[Words, Cell]]:
    ws, limits = intake.ws, intake.judging.weight_class
    method = (
        "cycles"
        if intake.by_uncertainty
        else "double-substitution"
        if limits and limits.double_weighing
        else "single-substitution"
    )
    arrival = tr("When the weights were put in the weighing room: a date and time, or how many hours ago")
    now = time_text(ws.record.created)[:16] if ws.record else ""
    pairs: list[tuple[Words, Cell]] = [
        labelled(
            ws.slot(
                "arrived", Need.REQUIRED if limits and limits.soak_h else Need.OPTIONAL, prompt=arrival, default=now
            )
        ),
        ws.pair("method", default=method),
        *([ws.pair("cycle", default="ABBA")] if ws.text("method") == "cycles" else []),
        ws.pair("scheme", default="combination" if limits and limits.combination else "one-to-one"),
    ]
    best = tr("best that fits")
    if not intake.combined:
        pairs.append(labelled(ws.slot("standard_set", Need.OPTIONAL, register="standard-set", assumed=best)))
    pairs.append(labelled(ws.slot("balance.name", Need.OPTIONAL, register="balance", assumed=best)))
    logged = ["room.temperature_change"] + [
        "room.temperature_change_12h",
        "room.humidity_change",
    ] * intake.by_uncertainty
    return [
        *pairs,
        *(ws.pair(key, Need.OPTIONAL) for key in ("measure_volumes", *logged, "valid_months", "approver", "note")),
    ]


def _box(ws: Worksheet, key: str, who: str, need: Need = Need.OPTIONAL) -> Cell:
    return ws.slot(
        key, need, bare=not key.endswith("nominal"), prompt=symbols("{what}: {who}", what=ws.kind(key).label, who=who)
    )


def _standards_form(intake: Intake) -> list[Block]:
    ws = intake.ws
    rows: list[list[Cell]] = []
    for key, nominal_mg in wanted_standards(intake).items():
        nominal, borrowed = mass_text(nominal_mg), intake.is_borrowed(key)
        prompt = (
            tr("The borrowed weight of {nominal}", nominal=nominal)
            if borrowed
            else tr("The standard of {nominal}", nominal=nominal)
        )
        picked = f"{key}.id" in ws
        described = has_size(ws, key)
        known = borrowed or f"{key}.class" in ws or not picked
        who = symbols("{nominal}, {basis}", nominal=nominal, basis=BASES[ws.text(f"{key}.basis", intake.basis)])
        rows.append(
            [
                intake.mark(key).partition(" ")[0],
                nominal if intake.design else _box(ws, f"{key}.nominal", nominal),
                ws.slot(f"{key}.id", prompt=prompt, register="standard", load_mg=nominal_mg),
                ws.text(f"{key}.set"),
                _box(ws, f"{key}.volume", nominal, Need.REQUIRED if picked and not described else Need.OPTIONAL),
                ws.slot(
                    f"{key}.correction",
                    Need.OPTIONAL if known else Need.REQUIRED,
                    bare=True,
                    prompt=symbols("{what}: {who}", what=tr("Correction"), who=who),
                ),
                _box(ws, f"{key}.U", nominal),
            ]
        )
    if not intake.design:
        prompt = tr("Nominal value of a standard (Enter if there are no more)")
        need = Need.OPTIONAL if ws.count("comparison") else Need.ASKED if rows else Need.REQUIRED
        rows.append(["+", ws.slot(f"standard.{ws.count('standard')}.nominal", need, prompt=prompt), "", "", "", "", ""])
    head: list[Words] = ["", tr("Nominal"), tr("Mark"), tr("Standard set"), "V cm³", "K mg", "U mg"]
    count = ws.count("comparison")
    own: list[list[Cell]] = [
        [str(i + 1), *pairings.pairing_slots(ws, f"comparison.{i}", Need.OPTIONAL)] for i in range(count)
    ]
    need = Need.OPTIONAL if intake.design else Need.ASKED if count else Need.REQUIRED
    own.append(["+", pairings.pairing_slots(ws, f"comparison.{count}", need)[0], ""])
    heading = tr("Further comparisons, for redundancy") if intake.design else tr("Comparisons")
    return [Heading(tr("Standards")), Table(head, rows, "lrllrrr"), Heading(heading), Table(["", "+", "−"], own, "lll")]


def _weights_form(intake: Intake) -> list[Block]:
    ws, names = intake.ws, ("nominal", "id", "material", "volume", "u_volume", "density", "previous")
    rows = [[_box(ws, f"{key}.{name}", intake.mark(key)) for name in names] for key in intake.members]
    spare = ws.slot(f"test.{ws.count('test')}.nominal", Need.OPTIONAL, prompt=tr("Nominal value of a further weight"))
    head: list[Words] = [tr("Nominal"), tr("Mark"), tr("Material"), "V cm³", "u(V) cm³", "ρ g/cm³", tr("Previous K mg")]
    return [
        Heading(tr("Weights (Delete on a nominal value removes one)"), medium=Medium.SHEET),
        Table(head, [*rows, [spare, *[""] * 6]], "rllrrrr", medium=Medium.SHEET),
    ]


def intake_form(intake: Intake) -> list[Block]:
    checklist = [
        labelled(intake.ws.slot(key, prompt=_inspection_prompt(intake, key), default="true"))
        for key in inspected(intake)
    ]
    return [
        Fields(_set_pairs(intake)),
        Heading(tr("Inspection")),
        Fields(checklist),
        Heading(tr("Plan")),
        Fields(_plan_pairs(intake)),
        *(_standards_form(intake) if intake.combined else []),
        *_weights_form(intake),
    ]


def follow(ws: Worksheet, key: str) -> Mapping[str, str]:
    values = set_members.follow_range(ws, key, "test") | pairings.follow_pairing(ws, key)
    # A typed correction keeps the basis that it was typed on, whatever becomes of the class.
    if key.endswith((".correction", ".previous")):
        basis_key = "previous_basis" if key.endswith(".previous") else key.replace(".correction", ".basis")
        values[basis_key] = ws.text(basis_key) or read_intake(ws, Result()).basis
    standard = key.removesuffix(".id")
    if (
        key.startswith("standard.")
        and standard != key
        and (wanted := wanted_standards(read_intake(ws, Result())).get(standard))
    ):
        values[f"{standard}.nominal"] = mass_text(wanted)
    return values
