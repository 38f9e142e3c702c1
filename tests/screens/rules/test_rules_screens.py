"""The rules at the keyboard."""

from fractions import Fraction

import pytest

from masslab.calc.rules.review.topics import TABLE_TITLES, TOPICS
from masslab.calc.rules.values import Place, values_of
from masslab.io.station import rules
from masslab.io.station.station import Station
from masslab.screens.rules.pages import Pages
from support import RULES, pdf_pages
from support.technician import Technician

NEW = "jjg99-2022"


def at_the_list(folder, language="en"):
    user = Technician(folder, "Head", language).type("r")
    return user.type("<end>\r").sees("JJG 99-2022")


@pytest.fixture
def user(tmp_path):
    return at_the_list(tmp_path).type("3").sees("NOT CONFIRMED")


def now(user, name=NEW):
    return user.station.rulebooks[name]


def go_to(user, key, weight_class="", item=""):
    user.type(str(next(number for number, topic in enumerate(TOPICS, 1) if key in topic.labels)))
    position = next(n for n, row in enumerate(user.screen.rows) if Place(key, weight_class, item) in row.places)
    return user.type("<down>" * position)


def agree_to_all(user):
    """What was on the screen meanwhile."""
    seen = []
    while isinstance(user.screen, Pages):
        seen.append(user.text())
        user.type(" ")
    return "\n".join(seen)


@pytest.mark.parametrize("language", ["en", "zh"])
def test_confirming_shows_every_value_and_ends_with_a_name_and_one_yes(tmp_path, language):
    user = at_the_list(tmp_path, language).type("3i1")
    seen = agree_to_all(user)
    assert [text for text in values_of(RULES[NEW]).values() if text[:1].isdigit() and text not in seen] == []
    assert ".." not in seen
    user.enter("李主任").enter("")  # Enter alone says no
    assert now(user).awaits_confirmation
    user.enter("李主任").type("2").sees("李主任")
    assert now(user).confirmation.by == "李主任"


@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_table_too_wide_for_the_screen_is_gone_through_whole(tmp_path, language):
    seen = agree_to_all(at_the_list(tmp_path, language).type("1i1"))
    cells = {text for place, text in values_of(RULES["jjg99-1990"]).items() if place.key in TABLE_TITLES}
    assert cells <= set(seen.replace("[", " ").replace("]", " ").split()) and ".." not in seen


def test_a_held_space_bar_skips_no_page(user):
    user.type("i1" + " " * 50, burst=True).sees("step 1 of")


def test_a_change_at_another_terminal_during_the_confirmation_stops_it(user):
    agree_to_all(user.type("i1"))
    rules.change_rules(Station(user.station.store.root, "Other"), NEW, {Place("years", "F1"): "3"})
    user.enter("Ann").type("2").sees("changed elsewhere")
    assert now(user).awaits_confirmation


def test_a_value_is_corrected_during_the_confirmation(user):
    user.type("i1<down>\r").enter("砝码").sees("Saved", "the lab's own")
    agree_to_all(user)
    user.enter("").type("2").sees("confirmed by Head")
    assert now(user).full_title == "砝码"


def test_one_edit_serves_all_the_classes_that_agree_and_e_chooses_others(user):
    user.station.add("job", {"rules": NEW}).close()
    go_to(user, "initial_high", "F1").enter("").sees("E2…M3", "Now: 2/3", "5.3.1", "a change affects: 1")
    user.enter("１／２").sees("E2…M3 1/2 the lab's own").type("e").enter("m12，4").enter("0.75")
    shares = {name: each.initial_high for name, each in now(user).classes.items()}
    half, most = Fraction(1, 2), Fraction(3, 4)
    assert shares == dict.fromkeys(shares, half) | {"E1": 1, "F2": most, "M1-2": most}
    user.type("<escape>h").sees("Head", "2/3 → 1/2", "F2 M12")


@pytest.mark.parametrize(
    ("place", "typed", "stored"),
    [
        (Place("document"), "1", "verification"),
        (Place("air_formula"), "2", "approximate"),
        (Place("weigh_twice", "F1"), "是", "true"),
        (Place("guard_band", "F1"), "2", "false"),
        (Place("made_to", "F1"), "e2", "E2"),
        (Place("soak_h", "F1"), "12.0", "12"),
        (Place("humidity_low_percent", "F1"), "-", ""),
        (Place("least_cycles", "F1", "ABA"), "4", "4"),
        (Place("columns", "F1"), "2 1 8", "mass, correction, mpe"),
        (Place("plain_columns", "F1"), "-", ""),
        (Place("clauses", "", "room"), "7.1.1", "7.1.1"),
        (Place("terms", "", "折算质量"), '约定 "质量" {x}', '约定 "质量" {x}'),
        (Place("terms", "", "M1-2"), "-", ""),
        (Place("material_density_kg_m3", "", "cast iron"), "7200", "7200"),
    ],
)
def test_every_kind_of_setting_can_be_typed(user, place, typed, stored):
    go_to(user, *place).enter("", typed)
    assert isinstance(user.screen, Pages) and values_of(now(user)).get(place, "") == stored


@pytest.mark.parametrize(
    ("place", "typed", "refusal"),
    [
        (Place("years", "F1"), "0", "Period, years (E2): 0 must be greater than zero"),
        (Place("later_high", "F1"), "4/3", "outside the possible range"),
        (Place("later_high", "F1"), "-", "needs a value"),
        (Place("soak_h", "F1"), "a day", "not a number"),
        (Place("temperature_high_c", "F2"), "17", "Lowest temperature, °C (F2): the lower limit, 18, must be below"),
        (Place("document"), "2", "a calibration has no certificate without results"),
        (Place("columns", "F1"), "1 12", "not in the list"),
    ],
)
def test_nonsense_is_refused_by_name_and_nothing_is_saved(user, place, typed, refusal):
    go_to(user, *place).enter("", typed).sees(refusal)
    assert now(user) == RULES[NEW]


def test_cells_are_changed_cleared_and_added(user):
    user.type("91<end><right><right>\r").sees("1 mg, F1", "Now: 0.02").enter("0").sees("greater than zero")
    user.enter("0.025").sees("*0.025", "the lab's own").type("<up>").enter("", "-")
    user.type("n").enter("25 公斤", "M1", "1200").sees("25 kg", "*1200")
    f1, m1 = (now(user).classes[name].tolerance_mg for name in ("F1", "M1"))
    assert (f1[1], 2 in f1, m1[25_000_000]) == (Fraction("0.025"), False, 1200)
    user.type("<escape>3").sees("no such table").type("n").enter("1 kg", "1 2", "0.05").sees("*0.05")


def test_terms_and_classes_are_added_and_removed(user):
    user.type("8n").enter("送检单位", "委托方").type("<escape>")
    go_to(user, "classes").type("\r1").enter("m4", "9").sees("M3 M4")
    user.type("\r2").enter("E1").type("2\r3").enter("2 1").sees("missing").enter("2 1 3 4 5 6 7 8 9")
    changed = now(user)
    assert list(changed.classes) == ["F1", "E2", "F2", "M1", "M1-2", "M2", "M2-3", "M3", "M4"]
    assert changed.classes["M4"].tolerance_mg == changed.classes["M3"].tolerance_mg
    assert changed.terms["送检单位"] == "委托方"


def test_released_rules_are_copied_to_be_changed_and_made_the_usual_ones(tmp_path):
    user = at_the_list(tmp_path).type("26\r").sees("copy them under a new name")
    user.type("<escape>n").enter("oiml-r111").sees("already").enter("本所", "Q/XY 1-2026").sees("This is the copy")
    go_to(user, "years", "F1").enter("2").type("<escape>s").sees("New jobs now start with Q/XY 1-2026")
    assert now(user, "本所").classes["M3"].years == 2 and user.station.lab()["rules"] == "本所"
    user.type("<escape>").sees("Q/XY 1-2026 · Usual rules")


def test_after_a_confirmation_the_screen_says_what_a_change_costs_and_what_changed(user):
    rules.confirm_rules(user.station, NEW, "Ann")
    go_to(user, "years", "E1").enter("").sees("A change ends the confirmation").enter("3")
    user.type("<escape>").sees("CHANGED since").type("i").sees("Period, years (E1): 2 → 3")


def test_an_unreadable_file_is_named_in_the_list(tmp_path):
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules" / "broken.toml").write_text('title = "x"')
    at_the_list(tmp_path).sees("broken.toml: source: missing")


def test_a_copy_to_sign_is_printed(tmp_path):
    user = at_the_list(tmp_path, "zh")
    rules.confirm_rules(user.station, NEW, "李主任")
    printed = "".join("".join(pdf_pages(user.type("3p1").printed())).split())
    assert all(words in printed for words in ("确认人", "李主任", "二手资料", "约定质量")) and "尚未确认" not in printed
