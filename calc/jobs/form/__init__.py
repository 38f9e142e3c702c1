"""The sheet on which a job is taken in."""

from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.report import time_text
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Medium, Need
from masslab.calc.forms.document import Table as Table
from masslab.calc.forms.rounding import mass_text, plain
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.documents.summary import results_table
from masslab.calc.jobs.form.combination import comparisons_form, standards_form
from masslab.calc.jobs.form.details import details_form
from masslab.calc.jobs.form.weights import heights, national_numbers, reopenings, weights_form
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.intake import Member as Member
from masslab.calc.jobs.keys import INSPECTION
from masslab.calc.jobs.members import counted_out
from masslab.calc.jobs.read import read
from masslab.calc.parts.follow import follow_pairing, follow_range
from masslab.calc.parts.form.pairings import pairing_slots as pairing_slots
from masslab.calc.parts.form.setup import customer_pair, judging_pairs
from masslab.calc.parts.form.weights import weight_box as weight_box
from masslab.calc.parts.read.members import members_of
from masslab.calc.parts.read.weights import has_size
from masslab.calc.rules.materials import BASES as BASES
from masslab.calc.rules.rulebook import KILOGRAM_MG, stepped_limit
from masslab.calc.rules.sets import has_lots, range_text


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
    range_prompt = tr("A set as “500 g to 1 mg” (or 500-1, in grams), or a batch as “20 kg × 60”")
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
    for item in (item for item in intake.inspection if item in INSPECTION):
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
        *([ws.pair("drift_order", default="1")] if intake.method == "circular" else []),
        ws.pair("scheme", default="combination" if limits and limits.combination else "one-to-one"),
    ]
    if not intake.combined:
        pairs.append(labelled(ws.slot("standard_set", Need.OPTIONAL, register="standard-set", assumed=best)))
    pairs.append(labelled(ws.slot("balance.name", Need.OPTIONAL, register="balance", assumed=best)))
    optional = ["cleaned", "cleaned_with", "measure_volumes", "room.temperature_change"]
    optional += ["room.temperature_change_12h"] if limits and limits.temperature_change_12h_k else []
    optional += ["room.humidity_change"] if limits and limits.humidity_change_percent else []
    return [*pairs, *(ws.pair(key, Need.OPTIONAL) for key in optional)]


def form(ws: Worksheet, result: JobResult) -> list[Block]:
    intake = result.intake
    results = [Heading(tr("Results")), results_table(result)] if result.weights else []
    return [
        Fields(_set_pairs(ws, intake)),
        Heading(tr("Inspection")),
        Fields(_inspection_pairs(ws, intake)),
        Heading(tr("Plan")),
        Fields(_plan_pairs(ws, intake)),
        *([*standards_form(ws, intake), *comparisons_form(ws, intake)] if intake.combined else []),
        *details_form(ws, intake),
        *weights_form(ws, intake),
        *national_numbers(ws, intake),
        *heights(ws, intake),
        *reopenings(ws),
        *(replace(block, medium=Medium.PAPER) for block in results),
    ]


def subject(ws: Worksheet) -> str:
    nominals_mg = list(members_of(ws, "test").values())
    pieces = f"× {len(nominals_mg)}" if has_lots(ws.text("range")) else ""
    return " ".join(filter(None, (ws.text("serial"), range_text(nominals_mg), pieces)))


def follow(ws: Worksheet, key: str) -> dict[str, str]:
    values = follow_range(ws, key, "test") | follow_pairing(ws, key)
    owner, _, name = key.rpartition(".")
    if name == "quantity":
        values |= counted_out(ws)
    if name in ("correction", "previous"):  # it keeps the basis that it was typed on, whatever becomes of the class
        basis_key = "previous_basis" if name == "previous" else f"{owner}.basis"
        values[basis_key] = ws.text(basis_key) or read(ws, Remarks()).basis
    if name == "id" and owner.startswith("standard.") and (standard := read(ws, Remarks()).standards.get(owner)):
        values[f"{owner}.nominal"] = mass_text(standard.nominal_mg)
    return values
