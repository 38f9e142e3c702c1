"""Whether a beam returns to its rest point, from its masses and their places (the handbook's stability condition)."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.common_keys import COMMON
from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Need
from masslab.calc.forms.fields import Number, Quantity, Schema
from masslab.calc.forms.rounding import mass_text, plain, significant
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.formulas.balances import restoring_moment_mg_mm
from masslab.calc.parts.form.setup import balance_pair
from masslab.calc.parts.read import balance
from masslab.calc.procedures.balance_error import BEAM_CHECK_SCHEMA, balance_and_load, balance_checks, supported_verdict
from masslab.calc.rules.judging import verdict_words

_SCHEMA: Schema = {
    **COMMON,
    **balance.SCHEMA,
    "load": BEAM_CHECK_SCHEMA["load"],
    "beam_mass": Quantity(tr("Mass R of the beam"), unit="g", positive=True),
    "centre_drop_mm": Number(tr("Centre of gravity s, mm"), low="-1000", high="1000"),
    "suspension_mass": Quantity(tr("Both suspensions, Q_0 + P_0"), unit="g", low="0 g"),
    "edge_drop_mm": Number(tr("Knife-edges' line m, mm"), low="-100", high="100"),
    "rider_mass": Quantity(tr("Mass G of the rider"), positive=True),
    "rider_drop_mm": Number(tr("Rider's place n, mm"), low="-1000", high="1000"),
}
_STATES: dict[str, Words] = {
    "stable": tr("stable equilibrium"),
    "neutral": tr("neutral equilibrium"),
    "unstable": tr("unstable equilibrium"),
}
_LOADINGS: dict[str, Words] = {"empty": tr("no load"), "loaded": tr("under load")}


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """Each drop is below the fulcrum. The handbook neglects the knife-edges and the rider of an empty beam."""

    beam_mg: Fraction | None
    centre_drop_mm: Fraction | None
    suspensions_mg: Fraction
    edge_drop_mm: Fraction | None
    rider_mg: Fraction
    rider_drop_mm: Fraction
    load_mg: Fraction | None  # on each pan
    balance: balance.Balance
    date: str

    @property
    def hung_mg(self) -> dict[str, Fraction]:
        """On both end knife-edges, for each loading that can be judged."""
        if self.load_mg is None or self.edge_drop_mm is None:
            return {"empty": self.suspensions_mg}
        return {"empty": self.suspensions_mg, "loaded": self.suspensions_mg + 2 * self.load_mg}


@dataclass(frozen=True, kw_only=True)
class StabilityResult(Result):
    inputs: Inputs
    moments_mg_mm: dict[str, Fraction]  # by loading

    def state(self, loading: str) -> str | None:
        moment = self.moments_mg_mm.get(loading)
        if moment is None:
            return None
        if moment == 0:
            return "neutral"
        return "stable" if moment > 0 else "unstable"

    def figures(self) -> dict[str, object]:
        figures: dict[str, object] = {f"{name}_moment_mg_mm": self.moments_mg_mm.get(name) for name in _LOADINGS}
        return figures | {f"{name}_state": self.state(name) for name in _LOADINGS} | {"verdict": self.verdict}


def _read(ws: Worksheet, remarks: Remarks) -> Inputs:
    return Inputs(
        beam_mg=ws.number("beam_mass"),
        centre_drop_mm=ws.number("centre_drop_mm"),
        suspensions_mg=ws.number("suspension_mass") or Fraction(0),
        edge_drop_mm=ws.number("edge_drop_mm"),
        rider_mg=ws.number("rider_mass") or Fraction(0),
        rider_drop_mm=ws.number("rider_drop_mm") or Fraction(0),
        load_mg=ws.number("load"),
        balance=balance.read_balance(ws),
        date=ws.text("date"),
    )


def _compute(inputs: Inputs, remarks: Remarks) -> StabilityResult:
    moments, edge_mm = {}, inputs.edge_drop_mm or Fraction(0)
    if inputs.beam_mg and inputs.centre_drop_mm is not None:
        fixed_parts = inputs.beam_mg, inputs.centre_drop_mm, inputs.rider_mg, inputs.rider_drop_mm
        moments = {name: restoring_moment_mg_mm(mg, edge_mm, *fixed_parts) for name, mg in inputs.hung_mg.items()}
    passed: bool | None = all(moment > 0 for moment in moments.values())
    if passed and "loaded" not in moments:
        passed = None
    checks = balance_checks(inputs.balance, inputs.load_mg, inputs.date)
    verdict = supported_verdict(passed, checks, remarks)
    return StabilityResult(remarks=remarks, checks=checks, verdict=verdict, inputs=inputs, moments_mg_mm=moments)


def _found(result: StabilityResult, loading: str) -> Words:
    state = result.state(loading)
    if state is None:
        return tr("not judged: it needs m and a load") if result.moments_mg_mm else ""
    moment = significant(result.moments_mg_mm[loading], 4, signed=True)
    return symbols("M = {moment} mg·mm, {state}", moment=moment, state=_STATES[state])


def _headline(result: StabilityResult) -> Words:
    found = (
        joined([words, _STATES[state]], ": ") for name, words in _LOADINGS.items() if (state := result.state(name))
    )
    return joined([*found, verdict_words(result.verdict)], "  ") if result.moments_mg_mm else ""


def _working(result: StabilityResult) -> list[Step]:
    inputs, steps = result.inputs, []
    for name, moment in result.moments_mg_mm.items():
        products = (
            (inputs.hung_mg[name], inputs.edge_drop_mm or Fraction(0)),
            (inputs.beam_mg, inputs.centre_drop_mm),
            (inputs.rider_mg, inputs.rider_drop_mm),
        )
        numbers = " + ".join(f"{plain(mass_mg)} × {bracket(drop_mm)}" for mass_mg, drop_mm in products)
        formula = "M = (Q_0 + Q + P_0 + P)·m + R·s + G·n"
        steps.append(step(_LOADINGS[name], formula, f"{numbers} = {plain(moment, 4)} mg·mm", tr("handbook")))
    return steps


def _together(ws: Worksheet, need: Need, prompts: dict[str, Words]) -> list[tuple[Words, Cell]]:
    """A mass and its place: either needs the other."""
    given, keys = any(key in ws for key in prompts), list(prompts)
    needs = [Need.REQUIRED] * 2 if given else [need, Need.OPTIONAL]
    assumed = "" if given else tr("not recorded")
    return [
        labelled(ws.slot(key, own, prompt=prompts[key], assumed=assumed)) for key, own in zip(keys, needs, strict=True)
    ]


def _form(ws: Worksheet, result: StabilityResult) -> list[Block]:
    centre_prompt = tr("How far the beam's centre of gravity lies below the fulcrum, in mm (negative if above)")
    edges: dict[str, Words] = {
        "edge_drop_mm": tr("How far the line of the end knife-edges lies below the fulcrum, in mm (negative if above)"),
        "suspension_mass": tr("Mass of the two pans with their stirrups"),
    }
    rider: dict[str, Words] = {
        "rider_mass": "",
        "rider_drop_mm": tr("How far the rider lies below the fulcrum, in mm (negative if above)"),
    }
    load_need = Need.ASKED if "edge_drop_mm" in ws else Need.OPTIONAL
    setup = [
        balance_pair(ws),
        ws.pair("beam_mass"),
        labelled(ws.slot("centre_drop_mm", prompt=centre_prompt)),
        *_together(ws, Need.ASKED, edges),
        ws.pair("load", load_need, default=mass_text(result.inputs.balance.max_mg)),
        *_together(ws, Need.OPTIONAL, rider),
        ws.pair("note", Need.OPTIONAL),
    ]
    found = [(words, _found(result, name)) for name, words in _LOADINGS.items()]
    return [Fields(setup, 1), RESULTS, Fields([*found, (tr("Verdict"), verdict_words(result.verdict))], 1)]


_HELP = tr(
    "Works out whether a beam returns to its rest point: (Q + P)·m + R·s + G·n must be above zero. Empty, that "
    "depends mostly on the beam's centre of gravity; under load, also on the line of the knife-edges."
)
PROCEDURES = (
    Procedure(
        name="stability",
        help=_HELP,
        schema=_SCHEMA,
        read=_read,
        compute=_compute,
        form=_form,
        headline=_headline,
        working=_working,
        subject=balance_and_load,
    ),
)
