"""What the comparator's sheet asks before the readings: standards, method, test loads, preparation and room."""

from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Medium, Need, Paragraph, Slot, Table
from masslab.calc.forms.rounding import fixed, mass_text, plain, with_unit
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.series import Series
from masslab.calc.procedures.comparator.compute import ComparatorResult
from masslab.calc.procedures.comparator.form.instrument import Pair, required_on_a_sheet
from masslab.calc.procedures.comparator.form.particulars import whole_pair
from masslab.calc.procedures.comparator.inputs import Inputs, Load
from masslab.calc.procedures.comparator.names import ONE_WEIGHT, SWINGING_PANS
from masslab.calc.procedures.comparator.plan import CLASSES, HEAVIEST_SOAKED_MG, LEAST_CYCLES, proposed_small_weight_mg
from masslab.calc.procedures.comparator.schema import PREPARATION

_AFTER_THE_READINGS = 9  # a box's turn
_USUAL_PARTIAL_CYCLES = 3


def setup_form(ws: Worksheet, result: ComparatorResult) -> list[Block]:
    inputs = result.inputs
    return [
        Heading(tr("Standards and method")),
        *_proposals(inputs, result.proposed_soak_h),
        _standards(ws, inputs),
        _method(ws, inputs),
        _loads(ws, inputs),
        _small_weights(ws, inputs),
        *_preparation(ws, inputs, result.proposed_soak_h),
        _room(ws, inputs),
    ]


def _proposals(inputs: Inputs, soak_h: Fraction | None) -> list[Block]:
    instrument = inputs.instrument
    if instrument.intervals is None or not instrument.test_loads:
        return []
    soak: Words = f"{plain(soak_h)} h"
    if inputs.heaviest_mg and inputs.heaviest_mg > HEAVIEST_SOAKED_MG:
        soak = tr("over {time} (table 3 ends at 10 kg)", time=soak)
    proposal = tr(
        "Proposed: test loads {loads}; small weight {small}; class {name} standards (Max/d = {n}); soak {soak}.",
        loads=", ".join(each.text for each in instrument.test_loads),
        small=", ".join(dict.fromkeys(map(mass_text, instrument.small_weights_mg))),
        name=instrument.standard_class,
        n=fixed(instrument.intervals, 0),
        soak=soak,
    )
    return [Paragraph(proposal, medium=Medium.SCREEN)]


def _standards(ws: Worksheet, inputs: Inputs) -> Table:
    needed = inputs.instrument.standard_class or ""
    prompt = tr("Set of standards, class {name} or better: pick or type it", name=needed)
    rows: list[list[Cell]] = [
        [
            ws.slot(f"{standard.key}.set", Need.ASKED, prompt=prompt, register="standard-set"),
            ws.slot(f"{standard.key}.class", Need.ASKED, options={name: name for name in CLASSES}),
            ws.slot(f"{standard.key}.certificate", Need.ASKED),
            ws.slot(f"{standard.key}.due", Need.ASKED),
        ]
        for standard in inputs.standards
    ]
    spare_prompt = tr("A further set of standards (Enter if there is none)") if rows else prompt
    need = Need.ASKED if rows or ws.from_file else Need.REQUIRED
    spare = ws.slot(f"standard.{ws.count('standard')}.set", need, prompt=spare_prompt, register="standard-set")
    head: list[Words] = [tr("Standard set"), tr("Class"), tr("Certificate number"), tr("Valid until")]
    return Table(head, [*rows, [spare, "", "", ""]], "llll")


def _method(ws: Worksheet, inputs: Inputs) -> Fields:
    own_units = inputs.loads and all(f"{load.key}.unit" in ws for load in inputs.loads)
    return Fields(
        [
            _cycle(ws, inputs),
            _resolution(ws, inputs),
            ws.pair("unit", Need.OPTIONAL if own_units else Need.REQUIRED, default="g"),
            ws.pair("pace", Need.OPTIONAL),
            _eccentricity_choice(ws, inputs, "eccentricity_cycle", inputs.eccentricity_cycle),
            _eccentricity_omitted(ws, inputs),
            _eccentricity_choice(ws, inputs, "eccentricity_positions", inputs.eccentricity_positions),
        ]
    )


def _cycle(ws: Worksheet, inputs: Inputs) -> Pair:
    """A kind of cycle is fixed by its first reading, to which another kind would give another meaning."""
    if inputs.begun and "cycle" in ws:
        return ws.kind("cycle").label, ws.shown("cycle")
    # 7.2.3.2: with counterweights, only one weight may be used.
    instrument = inputs.instrument
    return ws.pair("cycle", default="A1A2A3A4" if instrument.needs_counterweights(instrument.max_mg) else "ABBA")


def _resolution(ws: Worksheet, inputs: Inputs) -> Pair:
    need = Need.OPTIONAL if inputs.cycle in ONE_WEIGHT else Need.ASKED
    prompt = tr("What a repeatability cycle compares")
    assumed = ws.kind("resolution").shown("difference")
    return labelled(ws.slot("resolution", need, prompt=prompt, default="difference", assumed=assumed))


def _eccentricity_choice(ws: Worksheet, inputs: Inputs, key: str, chosen: str) -> Pair:
    """Fixed by its first reading too."""
    kind = ws.kind(key)
    shown = kind.shown(chosen)
    if any(series.begun for load in inputs.loads for series in load.eccentricity.values()):
        return kind.label, shown
    return labelled(ws.slot(key, Need.OPTIONAL, assumed=shown))


def _eccentricity_omitted(ws: Worksheet, inputs: Inputs) -> Pair:
    need = Need.ASKED if inputs.pan_mounting in SWINGING_PANS else Need.OPTIONAL
    prompt = tr("Why eccentricity cannot be measured safely (Enter to measure it)")
    return labelled(ws.slot("eccentricity_omitted", need, prompt=prompt))


def _loads(ws: Worksheet, inputs: Inputs) -> Table:
    rows = [_load_row(ws, inputs, place) for place in range(max(2, ws.count("load")))]
    head: list[Words] = ["", tr("Test load"), "d", tr("Reading unit"), tr("Cycles"), tr("Cycles with m_s")]
    return Table(head, rows, "lrrlrr")


def _load_row(ws: Worksheet, inputs: Inputs, place: int) -> list[Cell]:
    key, name = f"load.{place}", symbols(f"P_{place + 1}")
    prompt: Words = joined([tr("Test load"), name], " ")
    default = ""
    if place < len(inputs.instrument.test_loads):
        proposal = inputs.instrument.test_loads[place]
        prompt = tr("{what}, near {near}: {load}", what=prompt, near=("Max/2", "Max")[place], load=proposal.text)
        default = mass_text(proposal.load_mg)
    load = next((load for load in inputs.loads if load.key == key), None)
    if load is None:
        need = Need.REQUIRED if place == 0 and not inputs.loads else Need.ASKED
        return [name, ws.slot(f"{key}.load", need, prompt=prompt, default=default), "", "", "", ""]
    return [
        name,
        ws.slot(f"{key}.load", prompt=prompt, default=default),
        ws.slot(f"{key}.d", Need.OPTIONAL, assumed=mass_text(load.d_mg, "mg")),
        ws.slot(f"{key}.unit", Need.OPTIONAL, assumed=ws.shown("unit")),
        _cycle_count(ws, load, load.repeatability, LEAST_CYCLES),
        _cycle_count(ws, load, load.partial, _USUAL_PARTIAL_CYCLES),
    ]


def _cycle_count(ws: Worksheet, load: Load, series: Series, usual: int) -> Slot:
    key = series.count_key
    prompt = joined([load.name, ws.kind(key).label], ": ")
    if series.begun:
        return ws.slot(key, Need.OPTIONAL, prompt=prompt, default=str(usual), assumed=str(len(series.standing)))
    return ws.slot(key, Need.ASKED, prompt=prompt, default=str(usual))


def _small_weights(ws: Worksheet, inputs: Inputs) -> Table:
    """One for all loads, and one more for each load that is read with another d."""
    shared_key = "small_weight"
    needed = not inputs.loads or any(load.small.key == shared_key and load.partial.cycles for load in inputs.loads)
    need = required_on_a_sheet(ws) if needed else Need.ASKED
    rows = [_small_weight_row(ws, shared_key, symbols("m_s"), inputs.first_d_mg, need)]
    for load in inputs.loads:
        if load.d_mg != inputs.first_d_mg or ws.table(f"{load.key}.small_weight"):
            rows.append(_small_weight_row(ws, f"{load.key}.small_weight", load.name, load.d_mg, Need.ASKED))
    return Table(["", tr("Mark"), tr("Nominal"), tr("Mass used"), "U (k = 2)", "MPE"], rows, "llrrrr")


def _small_weight_row(ws: Worksheet, key: str, label: Words, d_mg: Fraction | None, mass_need: Need) -> list[Cell]:
    has_mass = f"{key}.mass" in ws
    has_accuracy = f"{key}.U" in ws or f"{key}.mpe" in ws
    accuracy_need = Need.ASKED if has_mass and not has_accuracy else Need.OPTIONAL
    proposed = mass_text(proposed_small_weight_mg(d_mg))
    id_prompt = tr("Small weight, such as {mass}: pick it, or type its mark", mass=proposed)
    mass_prompt = tr("Conventional mass of the small weight, or else its nominal value")
    return [
        label,
        ws.slot(f"{key}.id", Need.OPTIONAL if has_mass else Need.ASKED, prompt=id_prompt),
        ws.slot(f"{key}.nominal", Need.OPTIONAL),
        ws.slot(f"{key}.mass", mass_need, prompt=mass_prompt),
        ws.slot(f"{key}.U", accuracy_need, prompt=tr("U of that mass (Enter if the nominal value is used)")),
        ws.slot(f"{key}.mpe", accuracy_need, prompt=tr("MPE of the small weight, whose nominal value is used")),
    ]


def _preparation(ws: Worksheet, inputs: Inputs, soak_h: Fraction | None) -> list[Block]:
    difference_prompt = tr("How much warmer or colder than the comparator the standards arrived")
    time_prompt: Words = ""
    if soak_h:
        time_prompt = tr("Time that the standards stood by the comparator (at least {hours} h)", hours=plain(soak_h))
    pairs: list[Pair] = [
        whole_pair(ws.slot("preparation.appearance", Need.ASKED), inputs.particulars.answers["appearance"]),
        *(ws.pair(f"preparation.{name}", Need.ASKED) for name in PREPARATION if name != "appearance"),
        labelled(ws.slot("soak.temperature_difference", Need.ASKED, prompt=difference_prompt)),
        ws.pair("soak.uncertainty", Need.OPTIONAL),
        labelled(ws.slot("soak.time", Need.ASKED, prompt=time_prompt)),
    ]
    answered = any(key.startswith(("preparation.", "soak.")) for key in ws.values)
    return [Heading(tr("Preparation"), medium=Medium.ALL if answered else Medium.SHEET), Fields(pairs)]


def _room(ws: Worksheet, inputs: Inputs) -> Table:
    # Every U needs the temperature's range: stated, or else from start to end.
    temperature_need = Need.ASKED if "temperature_range" in ws else required_on_a_sheet(ws)
    rows = [
        _room_row(ws, "temperature", temperature_need, with_unit(plain(inputs.room.temperature_range_k), "K")),
        _room_row(ws, "humidity", Need.ASKED, ""),
    ]
    return Table([tr("Calibration room"), tr("Start"), tr("End"), tr("Whole range")], rows, "lrrr")


def _room_row(ws: Worksheet, quantity: str, need: Need, assumed_range: str) -> list[Cell]:
    key = f"air.{quantity}"
    what = ws.kind(f"{key}.0").label
    start = ws.slot(f"{key}.0", need, prompt=tr("{what} at the start", what=what))
    end_need = need if start.value else Need.OPTIONAL
    end = ws.slot(f"{key}.1", end_need, prompt=tr("{what} at the end", what=what), turn=_AFTER_THE_READINGS)
    prompt = tr("{what}: highest less lowest, if more than from start to end", what=what)
    return [what, start, end, ws.slot(f"{quantity}_range", Need.OPTIONAL, prompt=prompt, assumed=assumed_range)]
