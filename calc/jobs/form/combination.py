"""The standards and comparisons of a combination, on its intake."""

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Heading, Need, Table
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.parts.form.pairings import pairing_slots
from masslab.calc.parts.form.weights import weight_box
from masslab.calc.parts.read.weights import has_size
from masslab.calc.rules.materials import BASES


def _standard_row(ws: Worksheet, intake: Intake, standard: Member) -> list[Cell]:
    key, nominal = standard.key, mass_text(standard.nominal_mg)
    prompt = tr("The standard of {nominal}", nominal=nominal)
    if standard.borrowed and intake.decades:
        prompt = tr(
            "The check standard of {nominal}: a weight of the lab's, whose correction is known", nominal=nominal
        )
    elif standard.borrowed:
        prompt = tr("The borrowed weight of {nominal}", nominal=nominal)
    picked = f"{key}.id" in ws
    needs_size = picked and not has_size(ws, key)
    needs_correction = picked and (bool(intake.decades) or not standard.borrowed) and f"{key}.class" not in ws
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


def standards_form(ws: Worksheet, intake: Intake) -> list[Block]:
    rows = [_standard_row(ws, intake, standard) for standard in intake.standards.values()]
    if not intake.design:
        need = Need.ASKED if rows else Need.REQUIRED
        prompt = tr("Nominal value of a standard (Enter if there are no more)")
        key = f"standard.{ws.count('standard')}.nominal"
        rows.append(["+", ws.slot(key, Need.OPTIONAL if ws.count("comparison") else need, prompt=prompt), *[""] * 5])
    head: list[Words] = ["", tr("Nominal"), tr("Mark"), tr("Standard set"), "V cm³", "K mg", "U mg"]
    return [Heading(tr("Standards")), Table(head, rows, "lrllrrr")]


def comparisons_form(ws: Worksheet, intake: Intake) -> list[Block]:
    count = ws.count("comparison")
    if intake.scheme == "designs" and not count:
        return []
    rows: list[list[Cell]] = [[str(i + 1), *pairing_slots(ws, f"comparison.{i}", Need.OPTIONAL)] for i in range(count)]
    heading, need = tr("Comparisons"), Need.ASKED if count else Need.REQUIRED
    if intake.design:
        heading, need = tr("Further comparisons, for redundancy"), Need.OPTIONAL
    rows.append(["+", pairing_slots(ws, f"comparison.{count}", need)[0], ""])
    return [Heading(heading), Table(["", "+", "−"], rows, "lll")]
