"""The register's entry for a check standard: one weight against one reference, on one balance and by one method."""

from dataclasses import replace

from masslab.calc.control import in_designs
from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Need, Table
from masslab.calc.forms.fields import Choice, Date, Field, Flag, Moment, Number, Quantity, Schema, under
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.compute.outcome import nominals_agree
from masslab.calc.parts.read import balance, weights
from masslab.calc.parts.read.weighing import refuse_second_test_weight
from masslab.calc.parts.read.weights import has_size, read_weights
from masslab.calc.registers.entry import ENTRY, question, register

_METHODS = ("cycles", "double-substitution", "double-transposition", "single-substitution", "single-transposition")
OUTCOMES: dict[str, Words] = {"release": tr("the results stand"), "reweigh": tr("the results are weighed again")}
CHANGES: dict[str, Words] = {"new": tr("a new baseline"), "without": tr("left out of the baseline")}
DEFINING = ("balance.", "test.", "standard.", "method", "cycle", "earlier.")
"""The starts of the keys that say what a chart is of."""
_SIGNED: Schema = {"check": Field(tr("Record")), "by": Field(tr("Full name")), "reason": Field(tr("Reason"))}
_SCHEMA: Schema = {
    **ENTRY,
    "name": Field(tr("Name or number")),
    **{key: balance.SCHEMA[key] for key in ("balance.name", "balance.ref")},
    **under("test.*", weights.WEIGHT),
    **under("standard.*", weights.STANDARD),
    "method": Choice(tr("Method"), {name: CATALOGUE[name].title for name in (*_METHODS, in_designs.METHOD)}),
    **in_designs.SCHEMA,
    "cycle": Choice(tr("Cycle"), {"ABBA": "ABBA", "ABA": "ABA"}),
    "cycles": Number(tr("Number of cycles"), low="1", high="20", whole=True),
    "in_jobs": Flag(tr("Closes every job")),
    "accepted": Quantity(tr("Certified correction")),
    "U_accepted": Quantity(tr("U of that correction"), low="0 mg"),
    "earlier.*.date": Date(tr("Date")),
    "earlier.*.difference": Quantity(tr("Difference")),
    **under("resolved.*", {**_SIGNED, "outcome": Choice(tr("Result"), OUTCOMES)}),
    **under("resolved.*", {"from": Field(tr("Last good check")), "to": Field(tr("Time"))}),
    **under("baseline.*", {**_SIGNED, "change": Choice(tr("Baseline"), CHANGES), "at": Moment(tr("Time"))}),
}


def _check(ws: Worksheet, remarks: Remarks) -> None:
    tests, standards = (read_weights(ws, side, "conventional", None, remarks) for side in ("test", "standard"))
    if ws.text("method") != in_designs.METHOD:
        nominals_agree(tests, standards, remarks)
    elif "load" not in ws:
        remarks.refuse("method", tr("a job by designs makes such a chart itself"))
    refuse_second_test_weight(ws, remarks)


def _weight_pairs(ws: Worksheet) -> list[tuple[Words, Cell]]:
    sized, nominal_mg = has_size(ws, "test.0"), ws.number("test.0.nominal")
    reference = tr("The reference that it is always weighed against. Its set must be in the registers first")
    balance_prompt = tr("The balance that it checks, which must be in the registers first")
    return [
        question(ws, "test.0.nominal", Need.REQUIRED, tr("Nominal value of the check weight")),
        question(ws, "test.0.id", Need.ASKED, tr("Mark or serial number of the check weight")),
        question(
            ws, "test.0.volume", Need.OPTIONAL if sized else Need.ASKED, tr("Its volume (Enter if it is not known)")
        ),
        ws.pair("test.0.density", Need.OPTIONAL),
        ws.pair("test.0.material", Need.OPTIONAL if sized else Need.REQUIRED, default="stainless steel"),
        ws.pair("test.0.u_volume", Need.OPTIONAL),
        ws.pair("test.0.u_density", Need.OPTIONAL),
        (tr("Reference"), ws.slot("standard.0.id", prompt=reference, register="standard", load_mg=nominal_mg)),
        (tr("Standard set"), ws.text("standard.0.set")),
        labelled(ws.slot("balance.name", prompt=balance_prompt, register="balance", load_mg=nominal_mg)),
    ]


def _earlier_table(ws: Worksheet) -> Table:
    prompt = tr("The day of a check that was made before this chart")
    value = tr("The check weight less the reference on that day, in conventional mass and corrected for buoyancy")
    keys = [f"earlier.{place}" for place in range(ws.count("earlier")) if ws.table(f"earlier.{place}")]
    rows: list[list[Cell]] = [
        [ws.slot(f"{key}.date", prompt=prompt), ws.slot(f"{key}.difference", prompt=value)] for key in keys
    ]
    rows.append([ws.slot(f"earlier.{ws.count('earlier')}.date", Need.OPTIONAL, prompt=prompt), ""])
    return Table([tr("Date"), tr("Difference")], rows, "lr")


def _form(ws: Worksheet, _: Result) -> list[Block]:
    if ws.text("method") == in_designs.METHOD and "load" in ws:
        weight, reference = (
            f"{ws.text(own)} {ws.text(key)}"
            for own, key in (("check_set", "test.0.id"), ("standard.0.set", "standard.0.id"))
        )
        fixed = [(tr("Check standard"), weight), (tr("Reference"), reference), (tr("Balance"), ws.text("balance.name"))]
        return [Fields([ws.pair("name"), *fixed, (tr("Method"), ws.shown("method")), ws.pair("note", Need.OPTIONAL)])]
    methods = {name: CATALOGUE[name].title for name in _METHODS}
    in_jobs = tr("Is it weighed at the end of every job on this balance? A job is then not issued without it")
    accepted = tr("Its conventional correction from another calibration, for E_n (Enter if there is none)")
    cycles = [ws.pair("cycle", default="ABBA"), ws.pair("cycles", default="3")] if ws.text("method") == "cycles" else []
    pairs = [
        ws.pair("name"),
        *_weight_pairs(ws),
        labelled(ws.slot("method", default="cycles", options=methods)),
        *cycles,
        question(ws, "in_jobs", Need.ASKED, in_jobs, default="true"),
        question(ws, "accepted", Need.ASKED, accepted),
        ws.pair("U_accepted", Need.REQUIRED if "accepted" in ws else Need.OPTIONAL),
        ws.pair("note", Need.OPTIONAL),
    ]
    return [Fields(pairs), Heading(tr("Checks from before this chart (optional)")), _earlier_table(ws)]


_HELP = tr(
    "A weight of the lab's own that is weighed again and again against one reference, on one balance and by one "
    "method. Its control chart shows whether the process is still in control. Once it has been weighed, those "
    "cannot change: another load, balance or method is another check standard."
)
_USUAL = {"method": "cycles", "cycle": "ABBA", "cycles": "3"}
PROCEDURES = (replace(register("check-standard", _HELP, _SCHEMA, _form, check=_check), presets=_USUAL),)
