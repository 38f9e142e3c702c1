"""The conditions without which a weighing supports no verdict. Each blocks when it fails, and when it has no data."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget
from masslab.calc.evaluation.model import first_order, terms_of
from masslab.calc.evaluation.remembering import remembering_last
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import Real
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.compute.indicated import BALANCE_ROWS, Indicated
from masslab.calc.parts.compute.terms import instability_term
from masslab.calc.parts.weights import Weight, names_of, nominal_sum
from masslab.calc.rules.judging import Judging
from masslab.calc.rules.rulebook import class_words


def _essential(check: Check, advice: Words) -> Check:
    return replace(check, essential=True, advice=advice)


def _is_better(standard: Weight, judging: Judging, tested_mg: Fraction | None) -> bool | None:
    """Within the grades or the classes by their order; between the two, by half the limit at one nominal value."""
    own, wanted = standard.weight_class, judging.weight_class
    if own is None or wanted is None or judging.rules is None:
        return None
    if not own.serves_as_standard:
        return False
    order = list(judging.rules.classes)
    if own.name in order and own.is_grade == wanted.is_grade:
        return order.index(own.name) < order.index(wanted.name)
    for nominal_mg in filter(None, (standard.nominal_mg, tested_mg)):
        own_mg, wanted_mg = own.limit_of(nominal_mg), wanted.limit_of(nominal_mg)
        if own_mg and wanted_mg:
            return own_mg <= wanted_mg / 2
    return None


@remembering_last
def class_checks(judging: Judging, standards: Sequence[Weight], tested_mg: Fraction | None) -> Sequence[Check]:
    """JJG 99-1990, 16 and 24; OIML R 111-1, C.2.3. Only a working primary standard is above grade 1 and E1."""
    if not judging.rules or not judging.weight_class:
        return []
    clause, name = judging.clause("standard-class"), judging.weight_class.name
    needs_primary, checks = judging.weight_class.needs_primary, []
    for standard in standards:
        found = class_words(standard.weight_class.name) if standard.weight_class else ""
        wanted: Words = symbols("> {name}", name=class_words(name))
        passed, advice = (
            _is_better(standard, judging, tested_mg),
            tr("Use a better set.") if found else tr("Give this set its class."),
        )
        if standard.weight_class and not standard.weight_class.serves_as_standard:
            advice = tr("Under these rules that class serves as no standard: use another set.")
        if needs_primary:
            wanted, passed = tr("working primary"), False
            advice = tr("Use a set that is marked as a working primary standard.")
        outranked = not needs_primary and passed is False  # the mark does not raise a class that is known
        if standard.working_primary and not outranked:
            found, passed = tr("working primary"), True
        rule, subject = tr("Standard of a better class"), standard.set_name or standard.name
        checks.append(_essential(Check("standard-class", clause, rule, found, wanted, passed, subject), advice))
    return list(dict.fromkeys(checks))


def standard_validity_checks(
    used_on: str, dues: Iterable[tuple[str, str]], *, needed: bool, clause: str = ""
) -> list[Check]:
    """Up to and on its due date (JJG 99-1990, 30). `dues` are names and dates; one without counts if it is `needed`."""
    rule, checks = tr("Standard within its validity"), []
    for name, due in dict.fromkeys(dues):
        if due or needed:
            passed, limit = used_on <= due if used_on and due else None, f"≤ {due}" if due else ""
            advice = tr("Use a valid set.") if due else tr("Give this set its due date.")
            checks.append(_essential(Check("standard-valid", clause, rule, used_on, limit, passed, name), advice))
    return checks


def dues_of(standards: Sequence[Weight]) -> list[tuple[str, str]]:
    return [(weight.set_name or weight.id, weight.due) for weight in standards]


def limit_error_mg(standard: Weight) -> Real | None:
    """√(U² + (2·u_instability)²), or the tolerance of a weight that is known by its class: our reading of 16."""
    if standard.known_by_class:
        return standard.class_error_mg
    drift_mg = 0.0 if standard.u_is_whole else instability_term(standard).contribution
    if standard.U_mg is None or drift_mg is None:
        return None
    return math.hypot(standard.U_mg, 2 * drift_mg) if drift_mg else standard.U_mg


def summed_error_mg(shares: Iterable[tuple[float, Real | None]]) -> float | None:
    """Of limit errors, each by how much of it reaches the result."""
    total_mg = 0.0
    for share, error_mg in shares:
        if error_mg is None:
            return None
        total_mg += abs(share) * float(error_mg)
    return total_mg


@remembering_last
def limit_error_checks(
    judging: Judging, tests: Sequence[Weight], standards_mg: Real | None, u_indicated_mg: float | None
) -> Sequence[Check]:
    """JJG 99-1990, 16: the standards' limit error, and three times the u of the indication, each within its share."""
    limit_mg = judging.limit_mg([weight.nominal_mg for weight in tests])
    share = judging.weight_class.equipment_share if judging.weight_class else None
    if share is None or limit_mg is None:
        return []
    clause, most_mg = judging.clause("equipment"), limit_mg * share

    def check(name: str, rule: Words, error_mg: Real | None) -> Check:
        return within(name, clause, rule, error_mg, "mg", high=most_mg, subject=names_of(tests))

    balance_mg = None if u_indicated_mg is None else 3 * u_indicated_mg
    return [
        _essential(
            check("standards", tr("Limit error of the standards"), standards_mg),
            tr("Use better standards, or complete their U and instability."),
        ),
        _essential(
            check("balance", tr("Limit error of the balance (3u)"), balance_mg),
            tr("Use a finer balance or a method with more readings, or complete its d, s and eccentricity."),
        ),
    ]


def equipment_checks(
    judging: Judging, tests: Sequence[Weight], standards: Sequence[Weight], indicated: Indicated
) -> list[Check]:
    """For a weighing of its own, rather than a comparison of a combination."""
    errors: list[tuple[float, Real | None]] = [(1.0, limit_error_mg(standard)) for standard in standards]
    if indicated.small_weights:
        errors.append((2.0, indicated.small_weights.contribution))
    of_balance = Budget("", terms_of(indicated.model(first_order), BALANCE_ROWS))
    checks = list(limit_error_checks(judging, tests, summed_error_mg(errors) if standards else None, of_balance.u_c))
    if checks and of_balance.u_c and of_balance.largest and of_balance.largest.name == "sensitivity":
        advice = tr("Bring the difference down with small weights, or use a larger sensitivity weight.")
        checks[-1] = replace(checks[-1], advice=advice)
    return [*checks, *class_checks(judging, standards, nominal_sum(tests))]


def uncertainty_check(
    judging: Judging, nominals_mg: Sequence[Fraction], budget: Budget | None, subject: str
) -> list[Check]:
    allowed = judging.allowed_U(nominals_mg)
    if allowed is None:
        return []
    advice: Words = tr("Use better standards or a better balance, or measure the volume.")
    if budget and budget.missing:
        advice = tr("Missing: {inputs}.", inputs=joined(dict.fromkeys(budget.missing), "; "))
    elif budget and budget.largest:
        advice = tr("The largest term is: {term}. {advice}", term=budget.largest.source, advice=advice)
    U_mg = budget.U if budget else None
    return [
        _essential(
            within("uncertainty", allowed.clause, allowed.rule, U_mg, "mg", high=allowed.U_mg, subject=subject), advice
        )
    ]


def unmet(checks: Iterable[Check], *, strict: bool = True) -> list[Check]:
    """A sheet on its own is not `strict`: it is never issued, and may be weighed with no registers at all."""
    return [
        check for check in checks if check.essential and (check.passed is False or (strict and check.passed is None))
    ]
