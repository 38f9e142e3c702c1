import random
from decimal import ROUND_HALF_EVEN, Decimal
from fractions import Fraction

import pytest

from masslab.calc import InputError
from masslab.calc.forms.quantities import MASS, convert_mass_text, decimal_text, parse_quantity
from masslab.calc.forms.rounding import fixed, round_uncertainty
from masslab.calc.rules.sets import SetRange, set_members


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("１００。５", "100.5"),
        ("100,5", "100.5"),
        ("0,005", "0.005"),
        ("−0.120", "-0.120"),
        ("-   0.012", "-0.012"),
        (".5", "0.5"),
        ("1.5e-3", "0.0015"),
    ],
)
def test_numbers_are_read_as_typed(typed, stored):
    assert decimal_text(typed) == stored


@pytest.mark.parametrize(
    "typed", ["1,005", "1,000.5", "1.2.3", "1 2", "10³", "nan", "inf", "1e999", "1_0", "", "-", "9" * 99]
)
def test_nothing_is_guessed(typed):
    with pytest.raises(InputError):
        decimal_text(typed)


@pytest.mark.parametrize(
    ("text", "mg"),
    [
        ("5µg", "0.005"),
        ("5 μg", "0.005"),
        ("2毫克", 2),
        ("3 cg", 30),
        ("3 dg", 300),
        ("2 dag", 2e4),
        ("2 hg", 2e5),
        ("1 q", 1e8),
        ("5 t", 5e9),
        ("5 ct", 1000),
    ],
)
def test_units_of_mass(text, mg):
    assert parse_quantity(text, MASS) == Fraction(mg)


def test_a_reading_changes_unit_exactly_and_keeps_its_resolution():
    assert [convert_mass_text(*given) for given in (("200.00010", "g", "mg"), ("5.000", "ct", "g"))] == [
        "200000.10",
        "1.0000",
    ]


def test_rounding_is_half_even_on_the_decimal_value():
    chance = random.Random(3)
    for _ in range(300):
        text = f"{chance.uniform(1, 99):.2f}5"
        expected = str(Decimal(text).quantize(Decimal("0.01"), ROUND_HALF_EVEN))
        assert fixed(Fraction(text), 2) == fixed(float(text), 2) == expected
    assert fixed(-0.004, 2, signed=True) == "0.00"


@pytest.mark.parametrize(
    ("U", "digits", "upward", "stated"),
    [
        (0.0121, 2, True, "0.013"),
        (0.1 + 0.02, 2, True, "0.12"),
        (0.0125, 2, False, "0.012"),
        (0.0996, 2, True, "0.10"),
        (0.0041, 1, True, "0.005"),
        (585.2, 2, True, "590"),
    ],
)
def test_u_is_rounded_up_unless_the_lab_chooses_otherwise(U, digits, upward, stated):
    assert fixed(*round_uncertainty(U, digits, upward=upward)) == stated


@pytest.mark.parametrize(
    ("typed", "marks"),
    [
        ("5-1", "5 g,2 g,2 g*,1 g"),
        ("1g至5g，5-3-2-1", "5 g,3 g,2 g,1 g"),
        ("2 kg to 500 g, 1-1-2-5", "2 kg,1 kg,1 kg*,500 g"),
        ("2-1mg 52111", "2 mg,1 mg,1 mg*,1 mg**"),
        ("25kg", "25 kg"),
        ("100 ct to 1 ct", "100 ct,50 ct,20 ct,20 ct*,10 ct,5 ct,2 ct,2 ct*,1 ct"),
        ("0.5-0.1克拉 5321", "0.5 ct,0.3 ct,0.2 ct,0.1 ct"),
        ("25 ct", "25 ct"),
        ("1 hg to 5 dag", "100 g,50 g"),
    ],
)
def test_a_range_and_a_pattern_make_a_set(typed, marks):
    assert [mark for mark, _ in set_members(SetRange("").clean(typed, "g"))] == marks.split(",")


def test_a_carat_is_200_mg_and_a_stored_range_stays_as_it_is():
    stored = SetRange("").clean("10-1 ct")
    assert [nominal_mg for _, nominal_mg in set_members(stored)] == [2000, 1000, 400, 400, 200]
    for text in (stored, "20 g to 200 mg, 5-2-2-1"):
        assert SetRange("").clean(text) == text


@pytest.mark.parametrize("typed", ["500-3", "500-1, 5-5-2-1", "big", "0", "500-100-1", "20 g to 1 ct", "25 ct to 1 ct"])
def test_a_range_that_is_no_set_is_refused(typed):
    with pytest.raises(InputError):
        SetRange("").clean(typed, "g")


def test_rounding_agrees_with_the_decimal_module():
    chance = random.Random(8170)
    for _ in range(2000):
        number, places = Decimal(chance.randint(-99_999, 99_999) * 5).scaleb(-4), chance.randint(-1, 4)
        expected = number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_EVEN)
        assert Decimal(fixed(Fraction(number), places)) == expected
