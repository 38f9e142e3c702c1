"""The sheet of a go/no-go check."""

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Need, Pans, Table
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.parts.form.setup import balance_pair, customer_pair, judging_pairs, unit_pair
from masslab.calc.parts.form.weights import plain_standards_table
from masslab.calc.parts.weights import keys_of, known_mass_mg, names_of, nominal_sum
from masslab.calc.procedures.go_no_go.compute import GoNoGoResult, compute, tolerance_text
from masslab.calc.procedures.go_no_go.read import SIDES, read
from masslab.calc.rules.judging import verdict_words


def _observations(ws: Worksheet, result: GoNoGoResult) -> list[tuple[Words, Cell]]:
    tests, standards = result.weighing.tests, result.weighing.standards
    test, standard = tr("test A ({name})", name=names_of(tests)), tr("standard B ({name})", name=names_of(standards))
    if unit := ws.text("unit"):
        loads = ((standard, known_mass_mg(standards), standards), (test, nominal_sum(tests), tests))
        readings: list[tuple[Words, Cell]] = []
        for row, (load, load_mg, weights) in enumerate(loads):
            prompt, pans = tr("On the pan: {load}", load=load), Pans(keys_of(weights))
            readings.append(
                (load, ws.slot(f"readings.{row}.l.0", unit=unit, prompt=prompt, load_mg=load_mg, pans=pans))
            )
        return readings
    prompt = tr("Tare {standard}, then put {test} in its place. Which side is lighter?", standard=standard, test=test)
    pairs: list[tuple[Words, Cell]] = [labelled(ws.slot("lighter", prompt=prompt))]
    if result.lighter in ("test", "tare"):
        wanted = tolerance_text(result.allowed_mg, result.lighter)
        mass, side = ws.shown("tolerance_weight") or wanted, SIDES[result.lighter]
        prompt = tr("Add {mass} to {side}. Does the beam reach or cross balance?", mass=mass, side=side)
        pairs.append(labelled(ws.slot("tolerance_weight", Need.OPTIONAL, assumed=wanted)))
        pairs.append(labelled(ws.slot("reached", prompt=prompt)))
    return pairs


def _results_table(result: GoNoGoResult) -> Table:
    head: list[Words] = [tr("If A is light, add to A"), tr("If A is heavy, add to T")]
    figures = [tolerance_text(result.allowed_mg, side) for side in ("test", "tare")]
    if result.beam:
        head, figures = [symbols("A − B mg")], [plain(result.indicated_mg, 6, signed=True)]
    row: list[Cell] = [result.band.band_text(2), *figures, verdict_words(result.verdict)]
    return Table([tr("Limits mg"), *head, tr("Verdict")], [row], "r" * (len(head) + 1) + "l")


def form(ws: Worksheet, result: GoNoGoResult) -> list[Block]:
    weighing, nominal_mg = result.weighing, nominal_sum(result.weighing.tests)
    setup = [
        *judging_pairs(ws, weighing.judging, Need.REQUIRED),
        balance_pair(ws, nominal_mg),
        unit_pair(ws, Need.OPTIONAL if "lighter" in ws or "per_row" in ws else Need.ASKED),
        customer_pair(ws),
        *(ws.pair(f"balance.{name}", Need.OPTIONAL) for name in ("d", "repeatability", "eccentricity_difference")),
        ws.pair("air.humidity.0", Need.OPTIONAL),
    ]
    return [
        Fields(setup),
        Heading(tr("Test weights A and standards B")),
        Fields([(tr("Test weight A"), ws.slot("test.0.nominal")), ws.pair("test.0.id", Need.ASKED)]),
        plain_standards_table(ws, weighing.standards, nominal_mg),
        Heading(tr("Readings")),
        Fields(_observations(ws, result), 1),
        RESULTS,
        _results_table(result),
        Fields([ws.pair("note", Need.OPTIONAL)], 1),
    ]


def follow(ws: Worksheet, key: str) -> dict[str, str]:
    """What was seen with a tolerance weight says nothing of another weight, or of the other pan."""
    if key == "reached" and key in ws and "tolerance_weight" not in ws:  # so that a later change cannot alter it
        allowed_mg = compute(read(ws, Remarks()), Remarks()).allowed_mg
        return {"tolerance_weight": tolerance_text(allowed_mg, ws.text("lighter"))}
    if key == "lighter":
        return {stale: "" for stale in ("tolerance_weight", "reached") if stale in ws}
    return {"reached": ""} if key == "tolerance_weight" and "reached" in ws else {}
