"""The sheet on which a job is taken in."""

from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.report import time_text
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Medium, Need, Table
from masslab.calc.forms.rounding import mass_text, plain
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.documents.summary import results_table
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.read import INSPECTION, read
from masslab.calc.parts.follow import follow_pairing, follow_range
from masslab.calc.parts.form.pairings import pairing_slots
from masslab.calc.parts.form.setup import customer_pair, judging_pairs
from masslab.calc.parts.form.weights import weight_box
from masslab.calc.parts.read.members import members_of
from masslab.calc.parts.read.weights import has_size
from masslab.calc.rules.materials import BASES
from masslab.calc.rules.rulebook import KILOGRAM_MG, stepped_limit
from masslab.calc.rules.sets import range_text


def _inspection_prompt(intake: Intake, item: str) -> Words:
    kind, rules, limits = INSPECTION[item], intake.judging.rules, intake.judging.weight_class
    if item == "magnetism" and limits:
        chi = stepped_limit(limits.susceptibility, max(intake.nominals_mg, default=Fraction(0)))
        prompt = tr("Magnetism: polarisation at most {limit} µT", limit=plain(limits.polarisation_ut))
        return symbols("{prompt}, χ ≤ {chi}", prompt=prompt, chi=plain(chi)) if chi else prompt
    clause = rules.clauses.get(item) if rules else ""
    if not clause:
        return tr("Inspection: {what}", what=kind.label)
    return tr("Inspection: {what} (clauses {clause})", what=kind.label, clause=clause)


def _use_matters(intake: Intake) -> bool:
    rules = intake.judging.rules
    return rules is None or any(limits.weigh_standards_twice for limits in rules.classes.values())


def _set_pairs(ws: Worksheet, intake: Intake) -> list[tuple[Words, Cell]]:
    range_prompt = tr("Range and pattern, such as “500 g to 1 g, 5-2-2-1” or just 500-1")
    described = all(has_size(ws, key) for key in intake.members)
    return [
        customer_pair(ws, Need.REQUIRED),
        labelled(ws.slot("serial", prompt=tr("Serial number of the set (one seen before brings its data)"))),
        labelled(ws.slot("range", Need.OPTIONAL if intake.members else Need.REQUIRED, unit="g", prompt=range_prompt)),
        ws.pair("material", Need.OPTIONAL if described and intake.members else Need.REQUIRED),
        *judging_pairs(ws, intake.judging, Need.REQUIRED),
        ws.pair("use", Need.REQUIRED if _use_matters(intake) else Need.OPTIONAL, default="working"),
        ws.pair("maker", Need.ASKED),
        *_solid_pair(ws, intake),
        *(
            ws.pair(key, Need.OPTIONAL)
            for key in ("customer_address", "previous_certificate", "expansion", "density_source")
        ),
    ]


def _solid_pair(ws: Worksheet, intake: Intake) -> list[tuple[Words, Cell]]:
    limits = intake.judging.weight_class
    if limits and limits.solid_may_exceed and intake.judging.verification == "subsequent":
        prompt = tr("Are the weights solid, with no adjusting cavity? Only those may exceed the tolerance")
    elif limits and limits.longer_only_if_solid and max(intake.nominals_mg, default=0) >= KILOGRAM_MG:
        prompt = tr("Are the kilogram weights solid, with no adjusting cavity? Only those get the longer period")
    else:
        return []
    return [labelled(ws.slot("solid", Need.ASKED, prompt=prompt))]


def _inspection_pairs(ws: Worksheet, intake: Intake) -> list[tuple[Words, Cell]]:
    pairs: list[tuple[Words, Cell]] = []
    for item in intake.inspection:
        need = Need.OPTIONAL if item == "magnetism" and intake.magnetism == "not-checked" else Need.REQUIRED
        if item == "magnetism":
            pairs.append(ws.pair("magnetism", Need.ASKED, default="material"))
        pairs.append(
            labelled(ws.slot(f"inspection.{item}", need, prompt=_inspection_prompt(intake, item), default="true"))
        )
    return pairs


def _usual_method(intake: Intake) -> str:
    rules, limits = intake.judging.rules, intake.judging.weight_class
    if limits and limits.double_weighing:
        return "double-substitution"
    return rules.usual_method if rules else "cycles"


def _plan_pairs(ws: Worksheet, intake: Intake) -> list[tuple[Words, Cell]]:
    limits, best = intake.judging.weight_class, tr("best that fits")
    arrival = tr("When the weights were put in the weighing room: a date and time, or how many hours ago")
    now = time_text(ws.record.created)[:16] if ws.record else ""
    need = Need.REQUIRED if limits and limits.soak_h else Need.OPTIONAL
    pairs: list[tuple[Words, Cell]] = [
        labelled(ws.slot("arrived", need, prompt=arrival, default=now)),
        ws.pair("method", default=_usual_method(intake)),
        *([ws.pair("cycle", default="ABBA")] if intake.method == "cycles" else []),
        ws.pair("scheme", default="combination" if limits and limits.combination else "one-to-one"),
    ]
    if not intake.combined:
        pairs.append(labelled(ws.slot("standard_set", Need.OPTIONAL, register="standard-set", assumed=best)))
    pairs.append(labelled(ws.slot("balance.name", Need.OPTIONAL, register="balance", assumed=best)))
    optional = ["cleaned", *(["cleaned_with"] if intake.cleaned else []), "measure_volumes", "room.temperature_change"]
    optional += ["room.temperature_change_12h"] if limits and limits.temperature_change_12h_k else []
    optional += ["room.humidity_change"] if limits and limits.humidity_change_percent else []
    return [*pairs, *(ws.pair(key, Need.OPTIONAL) for key in (*optional, "valid_months", "approver", "note"))]


def _standard_row(ws: Worksheet, intake: Intake, standard: Member) -> list[Cell]:
    key, nominal = standard.key, mass_text(standard.nominal_mg)
    prompt = tr("The standard of {nominal}", nominal=nominal)
    if standard.borrowed:
        prompt = tr("The borrowed weight of {nominal}", nominal=nominal)
    picked = f"{key}.id" in ws
    needs_size = picked and not has_size(ws, key)
    needs_correction = picked and not standard.borrowed and f"{key}.class" not in ws
    on_basis = symbols("{nominal}, {basis}", nominal=nominal, basis=BASES[ws.text(f"{key}.basis", intake.basis)])
    return [
        standard.mark.partition(" ")[0],
        nominal if intake.design else weight_box(ws, f"{key}.nominal", nominal),
        ws.slot(f"{key}.id", prompt=prompt, register="standard", load_mg=standard.nominal_mg),
        ws.text(f"{key}.set"),
        weight_box(ws, f"{key}.volume", nominal, Need.REQUIRED if needs_size else Need.OPTIONAL),
        weight_box(ws, f"{key}.correction", on_basis, Need.REQUIRED if needs_correction else Need.OPTIONAL),
        weight_box(ws, f"{key}.U", nominal),
    ]


def _standards_form(ws: Worksheet, intake: Intake) -> list[Block]:
    rows = [_standard_row(ws, intake, standard) for standard in intake.standards.values()]
    if not intake.design:
        need = Need.ASKED if rows else Need.REQUIRED
        prompt = tr("Nominal value of a standard (Enter if there are no more)")
        key = f"standard.{ws.count('standard')}.nominal"
        rows.append(["+", ws.slot(key, Need.OPTIONAL if ws.count("comparison") else need, prompt=prompt), *[""] * 5])
    head: list[Words] = ["", tr("Nominal"), tr("Mark"), tr("Standard set"), "V cm³", "K mg", "U mg"]
    return [Heading(tr("Standards")), Table(head, rows, "lrllrrr")]


def _comparisons_form(ws: Worksheet, intake: Intake) -> list[Block]:
    count = ws.count("comparison")
    rows: list[list[Cell]] = [[str(i + 1), *pairing_slots(ws, f"comparison.{i}", Need.OPTIONAL)] for i in range(count)]
    heading, need = tr("Comparisons"), Need.ASKED if count else Need.REQUIRED
    if intake.design:
        heading, need = tr("Further comparisons, for redundancy"), Need.OPTIONAL
    rows.append(["+", pairing_slots(ws, f"comparison.{count}", need)[0], ""])
    return [Heading(heading), Table(["", "+", "−"], rows, "lll")]


def _weights_form(ws: Worksheet, intake: Intake) -> list[Block]:
    names = ("nominal", "id", "material", "volume", "u_volume", "density", "previous")
    rows: list[list[Cell]] = [
        [weight_box(ws, f"{member.key}.{name}", member.mark) for name in names] for member in intake.members.values()
    ]
    spare = ws.slot(f"test.{ws.count('test')}.nominal", Need.OPTIONAL, prompt=tr("Nominal value of a further weight"))
    head: list[Words] = [tr("Nominal"), tr("Mark"), tr("Material"), "V cm³", "u(V) cm³", "ρ g/cm³", tr("Previous K mg")]
    return [
        Heading(tr("Weights (Delete on a nominal value removes one)"), medium=Medium.SHEET),
        Table(head, [*rows, [spare, *[""] * 6]], "rllrrrr", medium=Medium.SHEET),
    ]


def _reopenings(ws: Worksheet) -> list[Block]:
    rows = [
        [ws.text(f"reopened.{i}.{name}") for name in ("weighing", "by", "reason")] for i in range(ws.count("reopened"))
    ]
    table = Table([tr("Weighing"), tr("Name"), tr("Reason")], rows, "lll")
    return [Heading(tr("Reopened after a stop")), table] if rows else []


def form(ws: Worksheet, result: JobResult) -> list[Block]:
    intake = result.intake
    results = [Heading(tr("Results")), results_table(result)] if result.weights else []
    return [
        Fields(_set_pairs(ws, intake)),
        Heading(tr("Inspection")),
        Fields(_inspection_pairs(ws, intake)),
        Heading(tr("Plan")),
        Fields(_plan_pairs(ws, intake)),
        *([*_standards_form(ws, intake), *_comparisons_form(ws, intake)] if intake.combined else []),
        *_weights_form(ws, intake),
        *_reopenings(ws),
        *(replace(block, medium=Medium.PAPER) for block in results),
    ]


def subject(ws: Worksheet) -> str:
    return " ".join(filter(None, (ws.text("serial"), range_text(list(members_of(ws, "test").values())))))


def follow(ws: Worksheet, key: str) -> dict[str, str]:
    values = follow_range(ws, key, "test") | follow_pairing(ws, key)
    owner, _, name = key.rpartition(".")
    if name in ("correction", "previous"):  # it keeps the basis that it was typed on, whatever becomes of the class
        basis_key = "previous_basis" if name == "previous" else f"{owner}.basis"
        values[basis_key] = ws.text(basis_key) or read(ws, Remarks()).basis
    if name == "id" and owner.startswith("standard.") and (standard := read(ws, Remarks()).standards.get(owner)):
        values[f"{owner}.nominal"] = mass_text(standard.nominal_mg)
    return values
