"""What can be held against an earlier release's result, which this one cannot compute again digit for digit."""

import math
from collections.abc import Iterator, Sequence

from masslab.calc.certificates.statement import LOAD_ITEMS, Figures, load_name, weight_name
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.mass import rebased_correction_mg
from masslab.calc.formulas.uncertainty import covariance_sum
from masslab.calc.rules.judging import overall

_DECIDING = ("tolerance", "stability", "density", "each-result")
_DENSEST_AIR_MG_CM3 = 1.3
_SCALE_SHARE = 1e-3  # of a correction; a balance's scale factor, 1.2/8000, is well within it


def _same(first: float | None, second: float | None, within: float = 1e-12) -> bool:
    if first is None or second is None:
        return first is second
    return math.isclose(first, second, rel_tol=1e-6, abs_tol=within)


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) / len(known) if known and len(known) == len(values) else None


def _adds_up(budget: Figures) -> bool:
    if budget["U"] is None:
        return True
    terms = budget["terms"]
    signed = [math.copysign(term["contribution"], term["sensitivity"]) for term in terms]
    variance = sum(-(each**2) if term["subtracts"] else each**2 for each, term in zip(signed, terms, strict=True))
    variance += covariance_sum(signed, {tuple(pair["terms"]): pair["r"] for pair in budget["correlations"]})
    noise = 1e-9 * sum(each**2 for each in signed)
    return _same(budget["u_c"] ** 2, variance, noise) and _same(budget["U"], budget["k"] * budget["u_c"])


def _has_budget(result: Figures, U_mg: float | None, k: float | None) -> bool:
    sound = (budget for budget in result["budgets"] if _same(budget["U"], U_mg) and _same(budget["k"], k))
    return U_mg is None or any(map(_adds_up, sound))


def _corrections_agree(weight: Figures, basis: str) -> bool:
    """With each verifier's, and on both bases."""
    correction_mg, nominal_mg, volume_cm3 = weight["correction_mg"], weight["nominal_mg"], weight["volume_cm3"]
    if not all(_same(correction_mg, x) for x in (_mean(weight["corrections_mg"]), weight[f"{basis}_correction_mg"])):
        return False
    if correction_mg is None or not volume_cm3:
        return True
    other = "conventional" if basis == "vacuum" else "vacuum"
    rebased_mg = (
        rebased_correction_mg(correction_mg, nominal_mg, volume_cm3, basis, other, measured=measured)
        for measured in (True, False)
    )
    return any(_same(weight[f"{other}_correction_mg"], each, 1e-12 * nominal_mg) for each in rebased_mg)


def _verdict_agrees(result: Figures, weight: Figures) -> bool:
    """With the checks that decide it. Weights that share a mark cannot be told apart there."""
    if weight.get("rejected"):
        return bool(weight["verdict"] == "fail")
    if weight["correction_mg"] is None or sum(other["id"] == weight["id"] for other in result["results"]) > 1:
        return True
    own = [check for check in result["checks"] if check["subject"] == weight["id"] and check["name"] in _DECIDING]
    failed = {check["name"] for check in own if check["passed"] is False}
    if weight["verdict"] == "pass":
        return failed <= {"density"}  # a combination's own check of it is a condition, and may have been excused
    return bool(failed) or not own or weight["verdict"] is None


def _load_agrees(load: Figures) -> bool:
    s_mg, change_mg = load["s_mg"], _mean(load["partial_changes_mg"])
    off_centre_mg = [abs(each) for each in load["off_centre_mg"].values() if each is not None]
    return (
        _same(load["repeatability_mg"], None if s_mg is None else load["h"] * s_mg)
        and _same(load["eccentricity_mg"], max(off_centre_mg, default=None))
        and (
            load["partial_error_mg"] is None
            or _same(load["partial_error_mg"] + load["small_weight_mg"], change_mg, 1e-9)
        )
    )


def _documents_agree(result: Figures, *, inspected: bool) -> bool:
    """Only a weight that passed is on a certificate, and only a certificate has a validity."""
    certified = [weight for weight in result["results"] if weight.get("document") in ("certificate", "stamp")]
    if certified:
        return inspected and all(weight["verdict"] == "pass" for weight in certified)
    return result["verdict"] == "pass" or not result["valid_until"] or "calibration" in result.get("documents", ())


def contradictions(result: Figures) -> Iterator[Words]:
    """Where an issued result disagrees with itself, which no release's does."""
    unsound: list[tuple[Words, Words]] = []
    held: dict[Words, bool]
    for place, load in enumerate(result.get("loads", ()), 1):
        held = {tr("Results"): _load_agrees(load), "U": all(_has_budget(result, load[U], 2) for _, U, _ in LOAD_ITEMS)}
        unsound += [(load_name(place, load), what) for what, holds in held.items() if not holds]
    for weight in result.get("results", ()):
        held = {
            tr("Correction"): _corrections_agree(weight, result["basis"]),
            "U": _has_budget(result, weight["U_mg"], weight["k"]),
            tr("Verdict"): _verdict_agrees(result, weight),
        }
        unsound += [(weight_name(weight), what) for what, holds in held.items() if not holds]
    if "results" in result:
        rejected = any(check["name"] == "inspection" and check["passed"] is False for check in result["checks"])
        verdict = "fail" if rejected else overall([weight["verdict"] for weight in result["results"]])
        if result["verdict"] != verdict or not _documents_agree(result, inspected=not rejected):
            unsound.append((tr("As a whole"), tr("Verdict")))
    for name, what in unsound:
        yield tr("{name}: {what} contradicts the rest of the issued result.", name=name, what=what)


def _margin_mg(then: Figures, now: Figures) -> float:
    """The most that a change of model moves a correction: its U, and the buoyancy on a volume that was worked out."""
    margin_mg: float = (now["U_mg"] or (now["mpe_mg"] or math.inf) / 3) + _SCALE_SHARE * abs(now["correction_mg"])
    if now["volume_origin"] != "given" and then["volume_cm3"] and now["volume_cm3"]:
        margin_mg += _DENSEST_AIR_MG_CM3 * abs(then["volume_cm3"] - now["volume_cm3"])
    return margin_mg


def _measured(then: Figures, now: Figures) -> Iterator[tuple[Words, Words, float, float, float]]:
    """Each figure that both have: whose and what it is, as issued and now, and how far apart they may be."""
    for place, (old, new) in enumerate(zip(then.get("loads", ()), now.get("loads", ()), strict=False), 1):
        for key, U_key, label in LOAD_ITEMS:
            if None not in (old[key], new[key], new[U_key]):
                yield load_name(place, old), label, old[key], new[key], new[U_key]
    for old, new in zip(then.get("results", ()), now.get("results", ()), strict=False):
        if None not in (old["correction_mg"], new["correction_mg"]) and then["basis"] == now["basis"]:
            yield weight_name(old), tr("Correction"), old["correction_mg"], new["correction_mg"], _margin_mg(old, new)


def impossibilities(then: Figures, now: Figures) -> Iterator[Words]:
    """Issued figures that lie further from the present ones than any release's do."""
    for name, what, issued_mg, computed_mg, margin_mg in _measured(then, now):
        if abs(issued_mg - computed_mg) > margin_mg:
            yield tr(
                "{name}: {what} {then} mg does not follow from its readings, which give {now} mg.",
                name=name,
                what=what,
                then=plain(issued_mg, 6, signed=True),
                now=plain(computed_mg, 6, signed=True),
            )
