"""The list of weights on an intake, and what has happened to them."""

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Medium, Need, Table
from masslab.calc.forms.words import Words, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.parts.form.weights import weight_box


def weights_form(ws: Worksheet, intake: Intake) -> list[Block]:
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


def reopenings(ws: Worksheet) -> list[Block]:
    rows = [
        [ws.text(f"reopened.{i}.{name}") for name in ("weighing", "by", "reason")] for i in range(ws.count("reopened"))
    ]
    table = Table([tr("Weighing"), tr("Full name"), tr("Reason")], rows, "lll")
    return [Heading(tr("Reopened after a stop")), table] if rows else []


def heights(ws: Worksheet, intake: Intake) -> list[Block]:
    members = [*intake.members.values(), *intake.standards.values()]
    pairs = [(each.mark, weight_box(ws, f"{each.key}.height", each.mark)) for each in members]
    return [Heading(tr("Centres of mass, mm (optional)"), medium=Medium.SHEET), Fields(pairs, 3, medium=Medium.SHEET)]


def national_numbers(ws: Worksheet, intake: Intake) -> list[Block]:
    """JJG 99-1990, 15.1, for the best grade."""
    limits = intake.judging.weight_class
    if not limits or not limits.is_grade or not limits.needs_primary:
        return []
    pairs = [(each.mark, ws.slot(f"{key}.national_number", Need.OPTIONAL)) for key, each in intake.members.items()]
    return [Heading(tr("National number"), medium=Medium.SHEET), Fields(pairs, 3, medium=Medium.SHEET)]
