"""With no known s, a job takes one from the residuals of all its sheets on that balance and range."""

import math
from collections.abc import Hashable, Mapping, Sequence

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.rounding import plain
from masslab.calc.parts.compute.outcome import WeighingResult
from masslab.calc.parts.compute.scatter import Scatter
from masslab.calc.parts.read.balance import POOLED, KnownS

LEAST_DOF = 2  # one residual alone is too often near zero by chance


def pooled(sheets: Mapping[str, Evaluation], least_dof: int = LEAST_DOF) -> dict[str, Evaluation]:
    """The sheets as the job sees them. What is stored of them does not change."""
    by_range: dict[Hashable, dict[str, Scatter | None]] = {}
    for key, sheet in sheets.items():
        if "balance.repeatability" not in sheet.ws and isinstance(result := sheet.result, WeighingResult):
            scatter = result.outcomes[0].comparison.indicated.scatter if result.outcomes and sheet.complete else None
            balance = result.weighing.balance
            by_range.setdefault((balance.name, balance.d_mg), {})[key] = scatter
    seen = dict(sheets)
    for group in by_range.values():
        sound = _sound([scatter for scatter in group.values() if scatter and scatter.dof])
        if sum(scatter.dof for scatter in sound) >= least_dof:
            seen |= {key: _with_s(sheets[key], _estimate(sound)) for key in group}
    return seen


def _estimate(scatters: Sequence[Scatter]) -> KnownS:
    dof = sum(scatter.dof for scatter in scatters)
    return KnownS(math.sqrt(sum(scatter.squares_mg2 for scatter in scatters) / dof), 1.0, dof, "pooled")


def _sound(scatters: Sequence[Scatter]) -> Sequence[Scatter]:
    """The widest is held against the rest, until it agrees with them. One left out then fails its own test."""
    kept = sorted(scatters, key=lambda scatter: scatter.squares_mg2 / scatter.dof)
    while len(kept) > 1 and kept[-1].fails(_estimate(kept[:-1])):
        kept.pop()
    return kept


def _with_s(sheet: Evaluation, known: KnownS) -> Evaluation:
    values = {"repeatability": f"{plain(known.s_mg, 9)} mg", "dof": plain(known.dof), "repeatability_cycle": "ABBA"}
    values = {f"balance.{name}": text for name, text in values.items()} | {POOLED: "true"}
    return sheet.with_values(values)
