"""What a document concludes of its weights, and what failed in each (JJG 99-1990, 28 to 30)."""

from collections.abc import Sequence
from fractions import Fraction

from masslab.calc.evaluation.report import clause_words
from masslab.calc.forms.checks import Check
from masslab.calc.forms.document import NOT_GIVEN, Block, Cell, Heading
from masslab.calc.forms.rounding import fixed, with_unit
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.documents.figures import band_text, nominal_words, places_of_all, table_of, weights_words
from masslab.calc.jobs.intake import Member
from masslab.calc.jobs.keys import DISPOSALS
from masslab.calc.jobs.results.parting import Share
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.rules.judging import Judging
from masslab.calc.rules.rulebook import WeightClass, class_words

CHECKED_ITEMS: dict[str, Words] = {
    "tolerance": tr("Error of mass"),
    "each-result": tr("Error of mass, each result"),
    "stability": tr("Stability"),
    "density": tr("Density"),
    "volume-measured": tr("Volume or density"),
    "standard-valid": tr("Validity of the standards"),
    "balance-valid": tr("Validity of the balance"),
    "capacity": tr("Capacity of the balance"),
    "appearance": tr("Appearance and marks"),
    "clean": tr("Cleaning"),
    "level": tr("Levelling"),
    "zero-tracking-off": tr("Zero tracking"),
}
"""By the name of a check, what it is about, where its own words describe the state that passes."""


def item_words(check: Check) -> Words:
    return CHECKED_ITEMS.get(check.name, check.rule)


def _failed(checks: Sequence[Check]) -> list[Check]:
    return [check for check in checks if check.decides and check.passed is False]


def _failed_inspection(result: JobResult) -> list[Check]:
    return [check for check in _failed(result.checks) if check.name == "inspection"]


def _fault_words(name: str, weights: Words) -> Words:
    faults = {
        "rejected": tr("{weights} rejected on inspection", weights=weights),
        "stability": tr("{weights} not stable", weights=weights),
        "density": tr("{weights} outside the limits of density", weights=weights),
    }
    return faults.get(name) or tr("{weights} out of tolerance", weights=weights)


def faults_of(result: JobResult, weights: Sequence[Judged]) -> list[Words]:
    """Such as `weight no. 13 out of tolerance`. A go/no-go check fails a weight with no check of its own."""
    by_fault: dict[str, list[Member]] = {}
    for weight in (weight for weight in weights if weight.verdict == "fail"):
        names = ["tolerance" if check.name == "each-result" else check.name for check in _failed(weight.checks)]
        for name in dict.fromkeys(names or ["tolerance"]):
            by_fault.setdefault(name, []).append(weight.member)
    faults: list[Words] = [tr("{item} not acceptable", item=check.rule) for check in _failed_inspection(result)]
    return faults + [_fault_words(name, weights_words(members)) for name, members in by_fault.items()]


def conforms_words(limits: WeightClass) -> Words:
    if limits.is_grade:
        return tr("Approved for use as {name} weights", name=class_words(limits.name))
    return tr("Conforms to class {name}", name=class_words(limits.name))


def conclusion_of(result: JobResult, share: Share) -> Words:
    limits = result.intake.judging.weight_class
    if share.kind == "calibration" or limits is None:
        return ""
    if share.kind == "notice":
        return tr("Not conforming: {faults}", faults=joined(faults_of(result, share.weights), "; "))
    lowered = [weight for weight in share.weights if weight.downgraded_to]
    parts = [conforms_words(limits)] if len(lowered) < len(share.weights) else []
    if lowered:
        each = (joined([weight.weight.name, class_words(weight.downgraded_to)], " → ") for weight in lowered)
        parts.append(tr("Downgraded: {weights}", weights=joined(each, "; ")))
    return joined(parts, "; ")


def _failure_rows(weight: Judged, places: int) -> list[list[Words]]:
    """Item, what was found, limit and clause."""
    rows: list[list[Words]] = []
    for check in _failed(weight.checks):
        found, limit = check.value, check.limit
        if check.name == "tolerance":
            found = with_unit(fixed(weight.correction_mg, places, signed=True), "mg")
            limit = with_unit(band_text(weight, places), "mg")
        elif check.name == "rejected":
            limit = NOT_GIVEN
        rows.append([item_words(check), found, limit, clause_words(check.clause)])
    if weight.correction_mg is None and not weight.member.rejected:
        band = with_unit(band_text(weight, weight.places), "mg")
        rows.insert(0, [CHECKED_ITEMS["tolerance"], tr("beyond the limit"), band, clause_words(weight.limits.clause)])
    return rows


def failure_blocks(result: JobResult, weights: Sequence[Judged], set_disposal: str) -> list[Block]:
    """What failed in each weight, and what became of it."""
    places, rows = places_of_all(result.weights), list[Sequence[Cell]]()
    for check in _failed_inspection(result):
        disposal = DISPOSALS.get(set_disposal, "")
        rows.append([tr("All weights"), check.rule, check.value, NOT_GIVEN, clause_words(check.clause), disposal])
    for weight in (weight for weight in weights if weight.verdict == "fail"):
        disposal = DISPOSALS.get(weight.member.disposal, "")
        rows += [[nominal_words(weight), *row, disposal] for row in _failure_rows(weight, places)]
    if not rows:
        return []
    head = [tr("Weight"), tr("Item"), tr("What was found"), tr("Limit"), tr("Clause"), tr("Disposal")]
    columns = [(name, "c", [row[i] or NOT_GIVEN for row in rows]) for i, name in enumerate(head)]
    disposed = any(row[-1] for row in rows) and not result.intake.judging.is_calibration
    return [Heading(tr("Requirements that were not met")), table_of(columns if disposed else columns[:-1])]


def _of_mpe(share: Fraction) -> str:
    times = "MPE" if share.numerator == 1 else f"{share.numerator}·MPE"
    return times if share.denominator == 1 else f"{times}/{share.denominator}"


def decision_rule(judging: Judging) -> Words:
    """From the very limits that gave the verdicts."""
    limits = judging.weight_class
    assert limits is not None
    low, high, _ = judging.shares(limits)
    demands: list[Words] = [] if limits.is_grade else [f"U ≤ {_of_mpe(limits.largest_U_share)}"]
    demands += ["|K| ≤ MPE − U"] if limits.guard_band else []
    if low != 1 or high != 1 or not limits.guard_band:
        demands.append(f"|K| ≤ {_of_mpe(low)}" if low == high else f"−{_of_mpe(low)} ≤ K ≤ +{_of_mpe(high)}")
    return tr(
        "Decision rule: a weight conforms to {name} if {demands}, where K is its correction and MPE its maximum "
        "permissible error.",
        name=class_words(limits.name),
        demands=joined(demands),
    )
