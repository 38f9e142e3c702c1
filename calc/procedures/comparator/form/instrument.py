"""The head of the comparator's sheet: whose instrument it is, and what it can weigh."""

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Medium, Need
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.procedures.comparator.plan import Instrument

Pair = tuple[Words, Cell]


def required_on_a_sheet(ws: Worksheet) -> Need:
    """A file is computed without such a value, and what depends on it is null."""
    return Need.REQUIRED if ws.record else Need.ASKED


def instrument_form(ws: Worksheet, instrument: Instrument) -> list[Block]:
    name_prompt = tr("The comparator: pick it from the register, or type its name")
    range_prompt = tr("Electronic weighing range (Enter if it is the whole of Max)")
    coefficient_prompt = tr("Temperature coefficient TK in 1/K, such as 1e-6; every U needs it")
    pairs: list[Pair] = [
        labelled(ws.slot("customer", Need.ASKED, register="customer")),
        ws.pair("customer_address", Need.OPTIONAL),
        (tr("Comparator"), ws.slot("balance.name", Need.ASKED, prompt=name_prompt, register="balance")),
        ws.pair("balance.model", Need.ASKED),
        ws.pair("balance.serial", Need.ASKED),
        ws.pair("balance.maker", Need.ASKED),
        ws.pair("balance.max", required_on_a_sheet(ws)),
        ws.pair("balance.d", required_on_a_sheet(ws)),
        labelled(ws.slot("balance.electronic_range", Need.ASKED, prompt=range_prompt)),
        (symbols("TK 1/K"), ws.slot("balance.temperature_coefficient", Need.ASKED, prompt=coefficient_prompt)),
        ws.pair("balance.pan", Need.ASKED, default="round"),
        ws.pair("balance.pan_mounting", Need.ASKED, default="fixed"),
        *_counterweights(ws, instrument),
        *_ranges(ws),
    ]
    return [Fields(pairs), Fields([(tr("Certificate number"), ws.text("issued"))], medium=Medium.PAPER)]


def _counterweights(ws: Worksheet, instrument: Instrument) -> list[Pair]:
    """Asked for where the electronic range ends below Max. One box more than is filled."""
    points = ws.count("balance.counterweights")
    electronic_mg = ws.number("balance.electronic_range")
    ends_below_max = electronic_mg and instrument.max_mg and electronic_mg < instrument.max_mg
    if not points and not ends_below_max:
        return []
    prompt = tr("A load at which the counterweights balance (Enter if there are no more)")
    return [labelled(ws.slot(f"balance.counterweights.{i}", Need.ASKED, prompt=prompt)) for i in range(points + 1)]


def _ranges(ws: Worksheet) -> list[Pair]:
    count = ws.count("balance.ranges")
    prompt = tr("Top of a lower range with a finer d (Enter if there are no more)")
    pairs: list[Pair] = []
    for i in range(count + 1):
        key = f"balance.ranges.{i}"
        if f"{key}.max" in ws or f"{key}.d" in ws:
            pairs += [labelled(ws.slot(f"{key}.max", prompt=prompt)), ws.pair(f"{key}.d")]
        else:
            pairs.append(labelled(ws.slot(f"{key}.max", Need.ASKED, prompt=prompt)))
    if count:
        pairs.append(ws.pair("balance.range_kind", Need.ASKED))
    return pairs
