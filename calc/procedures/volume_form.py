"""The sheet of a volume measurement (JJG 99-1990, appendix 2, table 1)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Need, Table
from masslab.calc.forms.rounding import fixed, plain, with_unit
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts import balance, beam, judging, outcome, room, weights
from masslab.calc.parts.beam import Loading
from masslab.calc.parts.beam_form import beam_form, indication_pairs
from masslab.calc.parts.beam_weighing import PRESETS, known_mass_mg
from masslab.calc.parts.weights_form import standard_row, weights_head
from masslab.calc.procedures.volume import SCHEMA, VolumeResult, evaluate


def _standards_form(ws: Worksheet, result: VolumeResult, electronic: bool) -> list[Block]:
    """Their sum is typed first, so that the register can offer the weights that make it up."""
    prompt = tr("Nominal sum of the standards that restore the balance with A in water")
    need = Need.OPTIONAL if result.standards or electronic else Need.ASKED
    open_mg = ws.number("counterpoise")
    rows: list[list[Cell]] = []
    for i, weight in enumerate([*result.standards, None]):
        wanted_mg = open_mg if open_mg and open_mg > 0 else None
        if weight or wanted_mg or not (i or electronic):
            rows.append(standard_row(ws, f"standard.{i}", f"B{i + 1}", weight, wanted_mg, "vacuum"))
        else:
            spare = ws.slot(f"standard.{i}.nominal", Need.OPTIONAL, prompt=tr("Nominal value of a further weight"))
            rows.append(["+", spare, "", "", "", "", ""])
        open_mg = open_mg - weight.nominal_mg if open_mg and weight and weight.nominal_mg else None
    return [
        Heading(tr("Standards B added on the pan")),
        Fields([labelled(ws.slot("counterpoise", need, prompt=prompt))]),
        Table(weights_head(), rows, "lrlrrlr"),
    ]


def _loadings(result: VolumeResult, nominal_mg: Fraction | None) -> list[Loading]:
    in_water_mg = None
    if nominal_mg:  # as if the weight were of steel: only the simulator relies on it
        in_water_mg = nominal_mg * (1 - Fraction(997, 7950)) + (known_mass_mg(result.standards) or 0)
    return [
        Loading("T", "A", tr("A on the pan, in air"), nominal_mg),
        Loading("T", "(A)+B", tr("A hanging in the water, standards B on the pan"), in_water_mg, (0, 1)),
        Loading("T", "(A)+B+r", tr("The same, and add r"), in_water_mg, (2, 1)),
    ]


def _form(ws: Worksheet, result: VolumeResult) -> Sequence[Block]:
    rows, nominal_mg = result.beam, ws.number("test.0.nominal")
    assert rows is not None
    setup = [labelled(ws.slot("customer", Need.OPTIONAL, register="customer")), judging.rules_pair(ws)]
    setup += [judging.class_pair(ws, result.judging, Need.OPTIONAL), balance.balance_pair(ws, nominal_mg)]
    known_beta = result.expansion_per_k is not None
    weight = [
        ws.pair("test.0.nominal"),
        ws.pair("test.0.id", Need.ASKED),
        ws.pair("test.0.material", Need.OPTIONAL if known_beta else Need.ASKED),
        labelled(
            ws.slot(
                "test.0.expansion",
                Need.OPTIONAL if known_beta else Need.REQUIRED,
                assumed=plain(result.expansion_per_k),
            )
        ),
        (tr("Vacuum correction"), ws.slot("test.0.correction", Need.OPTIONAL)),
    ]
    water = with_unit(fixed(result.water_mg_cm3 and result.water_mg_cm3 / 1000, 6), "g/cm3")
    figures: list[tuple[Words, Cell]] = [
        (tr("Volume at t"), with_unit(fixed(result.volume_cm3, result.places), "cm3")),
        (tr("Volume at 20 °C"), with_unit(fixed(result.volume_20_cm3, result.places), "cm3")),
        (tr("Density"), with_unit(fixed(result.density_g_cm3, 4), "g/cm3")),
        ("U", with_unit(result.budget.U_text if result.budget.terms else "", "cm3")),
    ]
    return [
        Fields([*setup, *indication_pairs(ws, rows)]),
        *room.air_form(ws, result.air),
        Heading(tr("Test weight A and the water")),
        Fields(
            [*weight, ws.pair("water.temperature"), labelled(ws.slot("water.density", Need.OPTIONAL, assumed=water))]
        ),
        *_standards_form(ws, result, rows.electronic),
        *beam_form(ws, rows, _loadings(result, nominal_mg)),
        RESULTS,
        Fields([*rows.division_pairs, *figures]),
        *outcome.uncertainty_form(
            ws,
            replace(result, tests=()),
            "u_sensitivity_weight",
            "u_small_weights",
            "water.u_temperature",
            "water.u_density",
        ),
    ]


def _follow(ws: Worksheet, key: str) -> Mapping[str, str]:
    return beam.follow_readings(ws, key, [[0], [1, 2]])


_HELP = tr(
    "Weighs a solid weight in air and in distilled water. With A in the water, standards B on the pan make up the "
    "lost weight; an electronic balance needs none. (A) in the table means A in the water."
)
_CARRIED = ("rules", "balance.", *beam.INDICATION)
PROCEDURES = (Procedure("volume", _HELP, SCHEMA, evaluate, _form, weights.subject_of, _CARRIED, _follow, PRESETS),)
