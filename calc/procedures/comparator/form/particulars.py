"""The optional part of the comparator's sheet. It follows the results on screen, and precedes the readings on paper."""

from dataclasses import replace

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Medium, Need, Slot, Table
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.form.instruments import instrument_pair
from masslab.calc.parts.read.instruments import HYGROMETER, THERMOMETER
from masslab.calc.procedures.comparator.form.instrument import Pair
from masslab.calc.procedures.comparator.inputs import Inputs, Load
from masslab.calc.procedures.comparator.particulars import (
    APPEARANCE_GROUP,
    METER_FIGURES,
    METERS,
    USUAL_FREQUENCY_HZ,
    Answers,
)

NOT_RECORDED = tr("not recorded")
FIRST_BOX = "site.place"


def particulars_form(ws: Worksheet, inputs: Inputs, medium: Medium) -> list[Block]:
    answers = inputs.particulars.answers
    blocks: list[Block] = [
        Heading(tr("Site, mains and room instruments")),
        Fields([_pair(ws, FIRST_BOX), *_answer_pairs(ws, answers["site"], medium), _pair(ws, "received")]),
        Fields(_mains_pairs(ws)),
        Fields([instrument_pair(ws, THERMOMETER), instrument_pair(ws, HYGROMETER)]),
        meters_table(ws),
        Heading(tr("Load points and their weights")),
        load_weights_table(ws, inputs),
        Heading(tr("Marks, construction and function")),
        Fields([*_answer_pairs(ws, answers["function"], medium), _pair(ws, "balance.made")]),
        Fields(_answer_pairs(ws, answers["appearance"], medium)),
    ]
    return [replace(block, medium=medium) for block in blocks]


def _box(ws: Worksheet, key: str, need: Need = Need.OPTIONAL, prompt: Words = "") -> Slot:
    return ws.slot(key, need, prompt=prompt, assumed=NOT_RECORDED)


def _pair(ws: Worksheet, key: str) -> Pair:
    return labelled(_box(ws, key))


def whole_pair(slot: Slot, answers: Answers) -> Pair:
    """The one answer for a group must not read as a pass where an item has failed."""
    return labelled(replace(slot, shown=tr("no, see the items")) if answers.whole and answers.faults else slot)


def _answer_pairs(ws: Worksheet, answers: Answers, medium: Medium) -> list[Pair]:
    """A no for the whole asks for the items, until one of them is named."""
    group = answers.group
    need = Need.ASKED if answers.whole is False and not answers.faults else Need.OPTIONAL
    assumed = tr("(yes)") if answers.whole else NOT_RECORDED
    items: list[Pair] = [labelled(ws.slot(key, need, assumed=assumed)) for key in group.items]
    if medium is Medium.PAPER and not answers.given:
        return [(group.title, NOT_RECORDED)]
    if group is APPEARANCE_GROUP:  # its one answer is in the preparation
        return items
    prompt = tr("One answer for all: {items}", items=joined(group.items.values(), "; "))
    return [whole_pair(_box(ws, group.key, prompt=prompt), answers), *items]


def _mains_pairs(ws: Worksheet) -> list[Pair]:
    rated_need = Need.ASKED if "mains.voltage_v" in ws or "mains.rated_up_to_v" in ws else Need.OPTIONAL
    usual_hz = str(USUAL_FREQUENCY_HZ) if "mains.frequency_hz" in ws else ""
    return [
        _pair(ws, "mains.voltage_v"),
        _pair(ws, "mains.frequency_hz"),
        labelled(
            _box(ws, "mains.rated_voltage_v", rated_need, tr("Rated voltage in V, or the lowest of a rated range"))
        ),
        labelled(ws.slot("mains.rated_up_to_v", Need.OPTIONAL, prompt=tr("Highest of a rated range of voltage, in V"))),
        labelled(ws.slot("mains.rated_frequency_hz", Need.OPTIONAL, assumed=usual_hz)),
    ]


def meters_table(ws: Worksheet) -> Table:
    rows: list[list[Cell]] = []
    for name, words in METERS.items():
        keys = (f"{name}.id", METER_FIGURES[name], f"{name}.certificate", f"{name}.due")
        rows.append([words, *(_box(ws, key, prompt=joined([words, ws.kind(key).label], ": ")) for key in keys)])
    head: list[Words] = ["", tr("Serial number"), tr("Interval or error"), tr("Certificate number"), tr("Valid until")]
    return Table(head, rows, "llrll")


def load_weights_table(ws: Worksheet, inputs: Inputs) -> Table:
    rows = [_point_row(ws, inputs, load, point) for load in inputs.loads for point in "AB"]
    return Table(
        [tr("Load point"), tr("Nominal"), tr("Mark"), "K mg", "U mg (k = 2)", "MPE mg"],
        [row for row in rows if row],
        "lrlrrr",
    )


def _point_row(ws: Worksheet, inputs: Inputs, load: Load, point: str) -> list[Cell]:
    """A weight that the cycle no longer uses stays in reach until it is cleared."""
    key = f"{load.key}.weight_{point.lower()}"
    name = symbols(f"P_{int(load.key.partition('.')[2]) + 1} {point}")
    if point not in load.weights and not ws.table(key):
        return [name, tr("empty pan"), "", "", "", ""] if inputs.resolution == "empty-pan" else []

    def figure(what: str, need: Need = Need.OPTIONAL) -> Slot:
        prompt = joined([name, ws.kind(f"{key}.{what}").label], ": ")
        return ws.slot(f"{key}.{what}", need, bare=True, prompt=prompt, assumed="—")

    prompt = tr("Weight at {point}: pick it, or type its mark", point=name)
    mark = ws.slot(f"{key}.id", Need.OPTIONAL, prompt=prompt, assumed=NOT_RECORDED, load_mg=load.load_mg)
    U_need = Need.ASKED if f"{key}.correction" in ws else Need.OPTIONAL
    return [name, mass_text(load.load_mg), mark, figure("correction"), figure("U", U_need), figure("mpe")]
