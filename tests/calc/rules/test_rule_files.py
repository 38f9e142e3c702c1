"""The format of rule files: what is refused, what is kept, and what a confirmation covers."""

import hashlib
import re
from dataclasses import replace

import pytest

from masslab.calc.forms.words import InputError
from masslab.calc.rules.decisions import DECISIONS
from masslab.calc.rules.keeping import KeptRules
from masslab.calc.rules.review.rows import rows_of
from masslab.calc.rules.review.topics import CLAUSES, LABELS, TOPICS
from masslab.calc.rules.review.wording import OPTIONS
from masslab.calc.rules.rule_file import ALLOWED, parse_rules
from masslab.calc.rules.values import KINDS, TABLES, Place, digest_of, standing_of, values_of, with_values
from masslab.calc.rules.writing import rewritten
from support import ROOT, RULES

NEW, R111 = RULES["jjg99-2022"], RULES["oiml-r111"]


def house(whole='document = "verification"', own="", cell="0.5", tables=""):
    head = f'title = "House"\nsource = "made up"\n{whole}\n[class.F1]\n{own}\n'
    return head + f'[table]\ntolerance_mg = """\nnominal, F1\n100 g, {cell}\n"""\n{tables}'


@pytest.mark.parametrize("name", list(RULES))
def test_written_rules_read_back_the_same(name):
    rules = RULES[name]
    assert replace(parse_rules(name, rewritten(rules).text), text=rules.text) == rules


CALIBRATION = 'document = "calibration"'
DENSITIES = 'density_low_kg_m3 = "nominal, F1\\n1 g, 8100"\ndensity_high_kg_m3 = "nominal, F1\\n1 g, 7900"'


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (house(cell="0"), "table.tolerance_mg.F1.100 g"),
        (house(cell="-0.5"), "table.tolerance_mg.F1.100 g"),
        (house(tables=DENSITIES), "table.density_low_kg_m3.F1.1 g"),
        (house(own="later_high = 1.01"), "class.F1.later_high"),
        (house(own='initial_low = "4/3"'), "class.F1.initial_low"),
        (house(own="initial_low = -0.5"), "class.F1.initial_low"),
        (house(own="later_low = 0\nlater_high = 0"), "class.F1.later_low"),
        (house(own="largest_U_share = 0"), "class.F1.largest_U_share"),
        (house(own="years = 0"), "class.F1.years"),
        (house(own="years = 0.01"), "class.F1.years"),
        (house(own="kilogram_set_years = -2"), "class.F1.kilogram_set_years"),
        (house(own="temperature_low_c = 25\ntemperature_high_c = 18"), "class.F1.temperature_low_c"),
        (house(own="humidity_high_percent = 101"), "class.F1.humidity_high_percent"),
        (house(own="soak_h = -1"), "class.F1.soak_h"),
        (house(own="least_cycles = { ABBA = 1.5 }"), "class.F1.least_cycles.ABBA"),
        (house(own="least_cycles = { ABAB = 1 }"), "class.F1.least_cycles.ABAB"),
        (house(own="columns = []"), "class.F1.columns"),
        (house(own='columns = ["mpe", "mpe"]'), "class.F1.columns"),
        (house(CALIBRATION, 'columns = ["mpe", "verdict"]'), "class.F1.columns"),
        (house(CALIBRATION, 'columns = ["correction", "U", "verdict"]'), "class.F1.columns"),
        (house(CALIBRATION, 'plain_columns = ["mpe", "verdict"]'), "class.F1.plain_columns"),
        (house(CALIBRATION + "\nchange_window_h = 0"), "change_window_h"),
        (house(CALIBRATION + "\nmaterial_density_kg_m3 = { aluminium = 2.7 }"), "material_density_kg_m3.aluminium"),
        (house('decision = "oiml-r111"', "years = 0"), "class.F1.years"),
        (house(tables='[standing]\nyears = "rumour"'), "standing.years"),
        (house(tables='[standing]\n"years.F9" = "weak"'), "standing.years.F9"),
        (house(tables='[confirmation]\nby = "Ann"'), "confirmation.on"),
    ],
)
def test_nonsense_is_refused_by_name(text, key):
    with pytest.raises(InputError) as refusal:
        parse_rules("house", text)
    assert refusal.value.key == key


@pytest.mark.parametrize("decision", list(DECISIONS))
def test_whatever_the_first_release_took_is_still_read_and_written(decision):
    own = "kilogram_set_years = 0\nhumidity_low_percent = 70\nhumidity_high_percent = 30\nleast_cycles = { ABAB = 0.5 }"
    rules = parse_rules("house", house(f'decision = "{decision}"\nchange_window_h = 0', own, cell="0"))
    assert rules.classes["F1"].tolerance_mg == {100_000: 0} and not rules.awaits_confirmation
    assert values_of(parse_rules("house", rewritten(rules).text)) == values_of(rules)


def test_any_file_may_have_standings_and_the_closest_one_holds():
    standings = '[standing]\n"*" = "weak"\nyears = "quoted: 7.4"\n"tolerance_mg.F1.100 g" = "own"'
    rules = parse_rules("house", house(tables=standings))
    places = Place("years", "F1"), Place("tolerance_mg", "F1", "100 g"), Place("title")
    found = [(each.kind, each.note) for each in (standing_of(rules, place) for place in places)]
    assert found == [("quoted", "7.4"), ("own", ""), ("weak", "")]


@pytest.mark.parametrize(
    ("key", "classes", "value", "kind"),
    [
        ("serves_as_standard", "M1-2 M2-3 M3", "false", "quoted"),
        ("serves_as_standard", "E1 E2 F1 F2 M1 M2", "true", "quoted"),
        ("equipment_share", "E1 F1 M3", "", "quoted"),
        ("air_formula", "", "cipm-2007", "quoted"),
        ("largest_U_share", "E1 F1 M3", "1/3", "second-hand"),
        ("initial_low", "E2 F1 M3", "1/3", "quoted"),
        ("initial_high", "E2 F1 M3", "2/3", "quoted"),
        ("repaired_high", "E2 F1 M3", "2/3", "quoted"),
        ("initial_low", "E1", "1", "quoted"),
        ("sum_of_parts", "E1 M3", "true", "quoted"),
        ("kilogram_set_years", "E1", "5", "second-hand"),
        ("kilogram_set_years", "E2 F1", "2", "second-hand"),
        ("longer_only_if_solid", "E2 F1", "true", "second-hand"),
        ("years", "E1", "2", "second-hand"),
        ("years", "E2 F1 F2 M3", "1", "second-hand"),
        ("change_window_h", "", "4", "weak"),
        ("temperature_change_k", "E1", "0.5", "weak"),
        ("temperature_change_k", "F2", "3.5", "weak"),
        ("temperature_high_c", "F2", "23", "weak"),
        ("humidity_low_percent", "F2", "30", "weak"),
        ("humidity_change_percent", "F2", "15", "weak"),
        ("later_high", "E1 F1 M3", "1", "not-found"),
    ],
)
def test_what_is_known_of_the_2022_regulation_has_its_standing(key, classes, value, kind):
    for place in (Place(key, name) for name in classes.split(" ")):
        assert (values_of(NEW)[place], standing_of(NEW, place).kind) == (value, kind)


def test_what_is_said_to_come_from_r111_does_and_no_unseen_clause_is_cited():
    theirs, borrowed = values_of(R111), 0
    for place, text in values_of(NEW).items():
        note = standing_of(NEW, place).note
        if note.startswith("R 111"):
            borrowed += 1
            assert text == theirs[place._replace(key="temperature_change_12h_k") if "12 h" in note else place], place
        assert re.findall(r"\d\.[\d.]+", note.partition("JJG 99-2006")[0]) in ([], ["1.1"], ["1.2"], ["1.3"])
    assert borrowed > 300 and set(NEW.clauses.values()) == {"1.3"} and NEW.awaits_confirmation


def another(place, text):
    if place.key in OPTIONS:
        return next(option for option in OPTIONS[place.key] if option != text)
    return "7" if text != "7" else "8"


def test_a_confirmation_covers_every_setting_and_the_order_of_the_classes():
    rules = parse_rules("house", house(own="least_cycles = { ABA = 2 }\nclauses = { room = '4' }"))
    digests = {digest_of(with_values(rules, {p: another(p, text)})) for p, text in values_of(rules).items()}
    assert len(digests - {digest_of(rules)}) == len(values_of(rules))
    assert digest_of(replace(NEW, classes=dict(reversed(NEW.classes.items())))) != digest_of(NEW)


def test_a_confirmation_is_read_back_from_the_text_whatever_its_layout():
    text = KeptRules(parse_rules("house", house())).confirmed("2026-03-05T09:00:00", "Ann").rules.text
    confirmation = parse_rules("house", "# a comment\n" + text.replace("0.5", "0.50")).confirmation
    assert (confirmation.by, confirmation.on) == ("Ann", "2026-03-05")
    assert parse_rules("house", text.replace("0.5", "0.6").replace("needs_confirmation = true", "")).awaits_confirmation


def test_the_digest_that_certificates_keep_stays_what_it_is():
    stated = (
        '[["F1"], [[["source", "", ""], "made up"], [["title", "", ""], "House"], '
        '[["tolerance_mg", "F1", "100 g"], "0.5"]]]'
    )
    assert digest_of(parse_rules("house", house())) == hashlib.sha256(stated.encode()).hexdigest()


def test_every_setting_has_a_label_a_line_on_screen_and_a_place_in_the_manual():
    manual = (ROOT / "docs" / "rules.md").read_text("utf-8")
    assert LABELS.keys() == {*KINDS, "classes"}
    assert [name for name in (*KINDS, *CLAUSES) if f"`{name}`" not in manual] == []
    assert all(tuple(OPTIONS[key]) == ALLOWED[key] for key in ALLOWED.keys() & OPTIONS.keys())
    for rules in RULES.values():
        shown = {place for topic in TOPICS for row in rows_of(rules, topic) for place in row.places}
        assert {place for place in values_of(rules) if place.key not in TABLES} <= shown
        assert rules.clauses.keys() <= CLAUSES.keys()


def test_no_code_asks_which_rules_it_has():
    """`jjg99-1990` also names an air formula, which may be asked for."""
    name = r"\"(jjg|oiml|r111|JJG 99|OIML|1990|2022)[^\"]*\""
    comparing = r"(==|!=|\bin\b|\bcase\b|startswith|endswith) ?[({\[]*"
    asks = re.compile(rf"{comparing}{name}|{name} (==|!=|in|not in) |rules\.(name|title) (==|!=|in|not in) ")
    assert all(map(asks.search, ['if name in ("oiml-r111", x):', '"jjg99-2022" == name', "rules.name != OLD"]))
    paths = [path for top in ("calc", "io", "screens", "tui") for path in (ROOT / top).rglob("*.py")]
    found = [(path.name, line) for path in paths for line in path.read_text("utf-8").splitlines() if asks.search(line)]
    assert [(file, line) for file, line in found if "formula" not in line] == []
