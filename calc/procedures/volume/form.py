"""The sheet of a volume measurement (JJG 99-1990, appendix 2, table 1)."""

from collections.abc import Sequence
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Need, Pans, Table
from masslab.calc.forms.rounding import fixed, plain, with_unit
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.follow import follow_readings
from masslab.calc.parts.form.air import air_form
from masslab.calc.parts.form.beam import Loading, beam_form, division_pairs, indication_pairs
from masslab.calc.parts.form.outcome import uncertainty_form
from masslab.calc.parts.form.setup import balance_pair, class_pair, customer_pair, rules_pair
from masslab.calc.parts.form.weights import standard_places, standard_row, weights_head
from masslab.calc.parts.weights import Weight, keys_of, known_mass_mg
from masslab.calc.procedures.volume.compute import VolumeResult


def _weight_and_water(ws: Worksheet, result: VolumeResult) -> list[Block]:
    beta, water_mg_cm3 = result.inputs.expansion_per_k, result.water_mg_cm3
    water = "" if water_mg_cm3 is None else with_unit(fixed(water_mg_cm3 / 1000, 6), "g/cm3")
    pairs = [
        ws.pair("test.0.nominal"),
        ws.pair("test.0.id", Need.ASKED),
        ws.pair("test.0.material", Need.ASKED if beta is None else Need.OPTIONAL),
        labelled(ws.slot("test.0.expansion", Need.REQUIRED if beta is None else Need.OPTIONAL, assumed=plain(beta))),
        (tr("Vacuum correction"), ws.slot("test.0.correction", Need.OPTIONAL)),
        ws.pair("water.temperature"),
        labelled(ws.slot("water.density", Need.OPTIONAL, assumed=water)),
    ]
    return [Heading(tr("Test weight A and the water")), Fields(pairs)]


def _standards_form(ws: Worksheet, standards: Sequence[Weight], *, electronic: bool) -> list[Block]:
    """Their sum is typed first, so that the register can offer the weights that make it up."""
    rows: list[list[Cell]] = []
    for i, weight, open_mg in standard_places(standards, ws.number("counterpoise")):
        if weight or open_mg or (i == 0 and not electronic):
            rows.append(standard_row(ws, f"standard.{i}", f"B{i + 1}", weight, open_mg, "vacuum"))
        else:
            spare = ws.slot(f"standard.{i}.nominal", Need.OPTIONAL, prompt=tr("Nominal value of a further weight"))
            rows.append(["+", spare, "", "", "", "", ""])
    prompt = tr("Nominal sum of the standards that restore the balance with A in water")
    need = Need.OPTIONAL if standards or electronic else Need.ASKED
    return [
        Heading(tr("Standards B added on the pan")),
        Fields([labelled(ws.slot("counterpoise", need, prompt=prompt))]),
        Table(weights_head(), rows, "lrlrrlr"),
    ]


def _loadings(nominal_mg: Fraction | None, standards: Sequence[Weight]) -> list[Loading]:
    in_water_mg = None
    if nominal_mg:  # as if the weight were of steel: only the simulator relies on it
        in_water_mg = nominal_mg * (1 - Fraction(997, 7950)) + (known_mass_mg(standards) or 0)
    immersed = Pans(["test.0", *keys_of(standards)], in_water=True)
    return [
        Loading("T", "A", tr("A on the pan, in air"), nominal_mg, None, Pans(["test.0"])),
        Loading("T", "(A)+B", tr("A hanging in the water, standards B on the pan"), in_water_mg, (0, 1), immersed),
        Loading("T", "(A)+B+r", tr("The same, and add r"), in_water_mg, (2, 1), immersed),
    ]


def _figures(result: VolumeResult) -> list[tuple[Words, Cell]]:
    labels: list[Words] = [tr("Volume at t"), tr("Volume at 20 °C"), tr("Density"), "U"]
    found, texts = result.immersion, ["", "", "", ""]
    if found and result.budget:
        texts = [
            with_unit(fixed(found.volume_cm3, result.places), "cm3"),
            with_unit(fixed(found.volume_20_cm3, result.places), "cm3"),
            with_unit(fixed(found.density_g_cm3, 4), "g/cm3"),
            with_unit(result.budget.U_text, "cm3"),
        ]
    return list(zip(labels, texts, strict=True))


def form(ws: Worksheet, result: VolumeResult) -> list[Block]:
    beam, standards, nominal_mg = result.beam, result.weighing.standards, ws.number("test.0.nominal")
    setup = [customer_pair(ws), rules_pair(ws), class_pair(ws, result.weighing.judging, Need.OPTIONAL)]
    for_budget = ("u_sensitivity_weight", "u_small_weights", "water.u_temperature", "water.u_density")
    return [
        Fields([*setup, balance_pair(ws, nominal_mg), *indication_pairs(ws, beam)]),
        *air_form(ws, result.air),
        *_weight_and_water(ws, result),
        *_standards_form(ws, standards, electronic=beam.electronic),
        *beam_form(ws, beam, _loadings(nominal_mg, standards)),
        RESULTS,
        Fields([*division_pairs(beam), *_figures(result)]),
        *uncertainty_form(ws, result.air, (), standards, *for_budget),
    ]


def follow(ws: Worksheet, key: str) -> dict[str, str]:
    return follow_readings(ws, key, [[0], [1, 2]])
