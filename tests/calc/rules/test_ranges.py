"""What a typed range makes: a set, a batch of numbered weights, or several of them."""

import pytest

from masslab.calc import InputError
from masslab.calc.rules.sets import SetRange, set_members

KG = 1_000_000


def members(typed, present=None):
    return set_members(SetRange("").clean(typed, "g"), present)


@pytest.mark.parametrize(
    "typed",
    [
        "20 kg × 200",
        "20kg*200",
        "20kg，200个",
        "20KG x 200",
        "20kgX200",
        "２０ｋｇ＊２００",
        "20公斤 200件",
        "20千克×200个",
        "20kg200个",
        "20 kg, 200 pcs",
        "200 × 20 kg",
        "200个20kg",
        "20000*200",
    ],
)
def test_a_quantity_makes_numbered_weights(typed):
    assert members(typed) == [(str(number), 20 * KG) for number in range(1, 201)]


@pytest.mark.parametrize(
    "typed",
    [
        "20 kg × 3; 10 kg × 2",
        "20kg*3+10kg*2",
        "20kg*3,10kg*2",
        "20kg*3 10kg*2",
        "20kg，3个，10kg，2个",
        "20kg×3、10kg×2",
        "3 x 20 kg, 2 x 10 kg",
    ],
)
def test_several_nominal_values_are_numbered_through(typed):
    assert members(typed) == [("1", 20 * KG), ("2", 20 * KG), ("3", 20 * KG), ("4", 10 * KG), ("5", 10 * KG)]


def test_a_batch_may_come_with_a_set_and_start_at_its_own_number():
    assert members("20 kg × 2 #101; 5 kg to 1 kg, 5-2-2-1; 25 kg") == [
        ("5 kg", 5 * KG),
        ("2 kg", 2 * KG),
        ("2 kg*", 2 * KG),
        ("1 kg", KG),
        ("25 kg", 25 * KG),
        ("101", 20 * KG),
        ("102", 20 * KG),
    ]


def test_weights_that_are_there_keep_their_numbers_when_a_quantity_changes():
    present = {"1": 20 * KG, "A7": 20 * KG, "3": 10 * KG}
    assert dict(members("20 kg × 3; 10 kg × 1", present)) == present | {"2": 20 * KG}


@pytest.mark.parametrize(
    "typed",
    [
        "20kg,200",
        "20 kg × 0",
        "20 kg × 2.5",
        "20 kg × 200 kg",
        "20 kg ×",
        "20 kg × 5000",
        "20 kg × 1,000",
        "× 20",
        "200个",
    ],
)
def test_what_could_be_read_two_ways_or_none_is_refused(typed):
    with pytest.raises(InputError):
        members(typed)


def test_stamped_numbers_are_kept_as_typed_or_refused():
    assert [mark for mark, _ in members("10kg*2; 20kg*2 #009; 5kg*1 #1")] == ["009", "010", "1", "2", "3"]
    with pytest.raises(InputError, match="two weights are marked “3”"):
        members("20kg*3 #2; 10kg*3 #3")
