"""What the adjusting cavity of a weight may hold (the handbook's example 10)."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.common_keys import COMMON
from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Need
from masslab.calc.forms.fields import Choice, Quantity, Schema
from masslab.calc.forms.rounding import mass_text, plain, with_unit
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.formulas.mass import filler_limit_mg
from masslab.calc.parts.form.setup import customer_pair
from masslab.calc.parts.read.weights import CERTIFIED, WEIGHT
from masslab.calc.rules.judging import overall, verdict_of, verdict_words
from masslab.calc.rules.materials import LEAD_FILLED_CLASSES
from masslab.calc.rules.rulebook import class_words

_FILLERS: dict[str, Words] = {"same": tr("as the weight"), "lead": tr("lead"), "other": tr("another material")}
_SCHEMA: Schema = {
    **COMMON,
    "id": WEIGHT["id"],
    "nominal": WEIGHT["nominal"],
    "class": CERTIFIED["class"],
    "filler_material": Choice(tr("Filler's material"), _FILLERS, {"铅": "lead"}),
    "filler": Quantity(tr("Filler in the cavity"), unit="g", low="0 g"),
    "correction": Quantity(tr("Correction as found")),
}
_SOURCE = "JJG 99-1972"  # which the handbook follows


@dataclass(frozen=True, kw_only=True)
class Inputs:
    nominal_mg: Fraction | None
    class_name: str
    material: str
    filler_mg: Fraction | None
    correction_mg: Fraction | None  # where the weight is still to be adjusted


@dataclass(frozen=True, kw_only=True)
class FillerResult(Result):
    inputs: Inputs
    limit_mg: Fraction | None
    filler_after_mg: Fraction | None

    def figures(self) -> dict[str, object]:
        return {"filler_limit_mg": self.limit_mg, "filler_after_mg": self.filler_after_mg, "verdict": self.verdict}


def _read(ws: Worksheet, remarks: Remarks) -> Inputs:
    name = ws.text("class")
    if name and not any(name in rules.classes for rules in ws.rulebooks.values()):
        remarks.refuse("class", tr("“{text}” is not one of: {options}", text=name, options=", ".join(_classes(ws))))
    return Inputs(
        nominal_mg=ws.number("nominal"),
        class_name=name,
        material=ws.text("filler_material"),
        filler_mg=ws.number("filler"),
        correction_mg=ws.number("correction"),
    )


def _classes(ws: Worksheet) -> dict[str, Words]:
    return {name: class_words(name) for rules in ws.rulebooks.values() for name in rules.classes}


def _material_check(inputs: Inputs) -> Check:
    allowed = ["same", "lead"] if inputs.class_name.startswith(LEAD_FILLED_CLASSES) else ["same"]
    passed = inputs.material in allowed if inputs.material else None
    if inputs.material == "lead" and not inputs.class_name:
        passed = None
    limit = joined((_FILLERS[name] for name in allowed), " / ")
    return Check("filler-material", _SOURCE, tr("Filler's material"), _FILLERS.get(inputs.material, ""), limit, passed)


def _compute(inputs: Inputs, remarks: Remarks) -> FillerResult:
    limit_mg = filler_limit_mg(inputs.nominal_mg) if inputs.nominal_mg else None
    after_mg = None if inputs.filler_mg is None else inputs.filler_mg - (inputs.correction_mg or 0)
    checks = []
    if limit_mg:
        # Below zero, more would have to come out than the cavity holds.
        amount = within("filler", _SOURCE, tr("Filler once adjusted"), after_mg, "mg", low=0, high=limit_mg)
        checks = [amount, _material_check(inputs)]
    verdict = None if remarks.problems else overall([verdict_of(check.passed) for check in checks])
    return FillerResult(
        remarks=remarks, checks=checks, verdict=verdict, inputs=inputs, limit_mg=limit_mg, filler_after_mg=after_mg
    )


def _mg_text(mass_mg: Fraction | None) -> str:
    return with_unit(plain(mass_mg, 3), "mg")


def _headline(result: FillerResult) -> Words:
    if result.limit_mg is None or result.filler_after_mg is None:
        return ""
    found = tr("Filler {mass}, at most {limit}", mass=_mg_text(result.filler_after_mg), limit=_mg_text(result.limit_mg))
    return joined([found, verdict_words(result.verdict)], "  ")


def _working(result: FillerResult) -> list[Step]:
    inputs = result.inputs
    if not inputs.nominal_mg or not result.limit_mg:
        return []
    share = plain(inputs.nominal_mg / result.limit_mg)
    numbers = f"{plain(inputs.nominal_mg)}/{share} = {_mg_text(result.limit_mg)}"
    steps = [step(tr("Most filler"), f"F_max = m_0/{share}", numbers, tr("handbook"))]
    if inputs.filler_mg is not None and inputs.correction_mg is not None:
        numbers = f"{plain(inputs.filler_mg)} − {bracket(inputs.correction_mg)} = {_mg_text(result.filler_after_mg)}"
        steps.append(step(tr("Filler once adjusted"), "F = F_0 − K", numbers, tr("handbook")))
    return steps


def _form(ws: Worksheet, result: FillerResult) -> list[Block]:
    class_need = Need.REQUIRED if result.inputs.material == "lead" else Need.OPTIONAL
    prompt = tr("Correction as found, which the filler is to make up (Enter if the weight is already adjusted)")
    setup = [
        ws.pair("nominal"),
        ws.pair("id", Need.ASKED),
        ws.pair("filler_material", default="same"),
        labelled(ws.slot("class", class_need, options=_classes(ws))),
        ws.pair("filler"),
        labelled(ws.slot("correction", Need.ASKED, prompt=prompt)),
        customer_pair(ws),
        ws.pair("note", Need.OPTIONAL),
    ]
    found: list[tuple[Words, Cell]] = [
        (tr("Most filler"), _mg_text(result.limit_mg)),
        (tr("Filler once adjusted"), _mg_text(result.filler_after_mg)),
        (tr("Verdict"), verdict_words(result.verdict)),
    ]
    return [Fields(setup, 1), RESULTS, Fields(found, 1)]


def _subject(ws: Worksheet) -> str:
    return f"{mass_text(ws.number('nominal'))} {ws.text('id')}".strip()


_HELP = tr(
    "Checks the filler of an adjusting cavity: at most 1/20 of the nominal value, or 1/15 up to 20 g, and of the "
    "weight's own material. Lead is allowed from class M1 down. The verdict is on the filler alone: clean the "
    "weight, let it stand, and weigh it again."
)
PROCEDURES = (
    Procedure(
        name="filler",
        help=_HELP,
        schema=_SCHEMA,
        read=_read,
        compute=_compute,
        form=_form,
        headline=_headline,
        working=_working,
        subject=_subject,
    ),
)
