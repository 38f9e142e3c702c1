import random
from fractions import Fraction

import GTC
import pytest
from scipy import stats

from masslab.calc import InputError
from masslab.calc.formulas.least_squares import Known, Observation, left_open, solve
from masslab.calc.rules.designs import regulation_design
from masslab.calc.rules.sets import PATTERNS, set_members
from support import case, checks_of, compute


def with_differences(name, differences, **changes):
    tables = case(name, **changes)
    tables["comparison"] = [
        row | {"difference": f"{b} mg"} for row, b in zip(tables["comparison"], differences, strict=True)
    ]
    return tables


def closed_forms(k_top, b):
    """JJG 99-1990, 24.1.1, for 500 g to 1 g and the borrowed weight."""
    found = []
    for decade in range(3):
        b1, b2, b3, b4, b5 = b[4 * decade : 4 * decade + 5]
        k5 = (k_top - b1 + b2) / 2
        k2 = (2 * k5 - 2 * b2 + 3 * b3 - 2 * b4 - b5) / 5
        k_top = (k2 - b3 + b5) / 2
        found += [k5, k2, (2 * k5 - 2 * b2 - 2 * b3 + 3 * b4 - b5) / 5, k_top]
    return [*found, (k2 - b[10] - b[12]) / 2]


@pytest.mark.parametrize("seed", range(15))
def test_the_solver_agrees_with_the_closed_forms_and_their_uncertainties_with_gtc(seed):
    chance = random.Random(seed)
    b = [GTC.ureal(round(chance.uniform(-1, 1), 4), round(chance.uniform(0.001, 0.05), 4)) for _ in range(13)]
    tables = with_differences("set-500g-to-1g", [each.x for each in b])
    tables["standard"][0]["u"] = "0.03 mg"
    for row, each in zip(tables["comparison"], b, strict=True):
        row["u"] = f"{each.u} mg"
    result, expected = compute(tables), closed_forms(GTC.ureal(-0.1851, 0.03), b)
    assert [r["correction_mg"] for r in result["results"]] == pytest.approx([k.x for k in expected], abs=1e-8)
    assert [r["u_mg"] for r in result["results"]] == pytest.approx([k.u for k in expected])
    assert [r["U_mg"] for r in result["results"]] == pytest.approx([2 * k.u for k in expected])
    assert result["covariance_mg2"][1][3] == pytest.approx(GTC.get_covariance(expected[1], expected[3]))
    assert checks_of(result)["closure"] is True


def test_the_downward_design_is_the_regulations():
    design = regulation_design(
        {mark.replace(" g", ""): mg for mark, mg in set_members("500 g to 1 g, 5-2-2-1")}, ["1000", "1b"]
    )
    printed = [(row["plus"], row["minus"]) for row in case("set-500g-to-1g")["comparison"]]
    assert [(list(each.plus), list(each.minus)) for each in design.pairings] == printed


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("ends", ["500 g to 1 g", "500 mg to 1 mg", "20 kg to 1 kg", "50 kg to 1 mg", "200 g to 10 g"])
def test_every_pattern_recovers_its_true_masses(pattern, ends):
    members, chance = dict(set_members(f"{ends}, {pattern}")), random.Random(pattern + ends)
    design = regulation_design(members, ["S", "X", "Y"])
    unknowns = [*members, *"XY"[: len(design.borrowed_mg)]]
    true = {name: Fraction(chance.randint(-999, 999), 1000) for name in ["S", *unknowns]}
    observed = [Observation(p, sum(true[n] for n in p.plus) - sum(true[n] for n in p.minus)) for p in design.pairings]
    assert left_open(design.pairings, unknowns) == []
    assert solve(observed, unknowns, {"S": Known(true.pop("S"))}).corrections_mg == true


def test_without_uncertainties_u_is_null_not_zero():
    first = compute(case("set-500g-to-1g"))["results"][0]
    assert (first["u_mg"], first["U_mg"]) == (None, None)


def all_pairs(differences, s="0.01 mg", **check_standard):
    """A standard and three weights, each against each."""
    pairs = [("a", "S"), ("b", "S"), ("c", "S"), ("a", "b"), ("a", "c"), ("b", "c")]
    return compute(
        {
            "procedure": "combination",
            "balance": {"repeatability": s},
            "standard": [{"id": "S", "nominal": "1 kg", "correction": "0 mg"}],
            "test": [{"id": name, "nominal": "1 kg"} | (check_standard if name == "c" else {}) for name in "abc"],
            "comparison": [
                {"plus": p, "minus": m, "difference": f"{b:.8f} mg"}
                for (p, m), b in zip(pairs, differences, strict=True)
            ],
        }
    )


@pytest.mark.parametrize(("factor", "passed"), [(0.999, True), (1.001, False)])
def test_the_f_test_on_both_sides(factor, passed):
    # In this design one blunder e leaves a sum of squared residuals of e²/2, on 3 degrees of freedom.
    blunder = factor * 0.01 * (2 * stats.chi2.ppf(0.95, 3)) ** 0.5
    result = all_pairs([0, 0, 0, 0, blunder, 0])
    assert (checks_of(result)["f-test"], result["outlier"]) == (passed, None if passed else 4)
    assert result["residuals_mg"][4] == pytest.approx(blunder / 2, abs=1e-8)


@pytest.mark.parametrize(("factor", "passed"), [(0.999, True), (1.001, False)])
def test_the_t_test_on_both_sides(factor, passed):
    accepted = factor * stats.norm.ppf(0.975) * 0.01 / 2**0.5
    assert checks_of(all_pairs([0] * 6, accepted=f"{accepted:.9f} mg"))["t-test"] is passed


def test_an_outlier_is_found_from_the_residuals_alone():
    result = all_pairs([0.001, -0.001, 0.5, 0.001, 0, -0.001], s=None)
    assert (result["outlier"], checks_of(result)["f-test"]) == (2, None)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda rows: rows[:4], "leave these weights open: 10, 20"),
        (lambda rows: [rows[0] | {"minus": ["reff"]}, *rows[1:]], "no weight is marked “reff”"),
        (lambda rows: [rows[0] | {"minus": ["2"]}, *rows[1:]], "1 kg against 2 kg"),
        (lambda rows: [rows[0] | {"minus": ["1"]}, *rows[1:]], "twice"),
    ],
)
def test_a_design_that_cannot_be_solved_says_why(change, cause):
    tables = case("set-1kg-to-20kg")
    with pytest.raises(InputError, match=cause):
        compute(tables | {"comparison": change(tables["comparison"])})
