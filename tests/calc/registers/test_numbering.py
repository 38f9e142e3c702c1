import pytest

from masslab.calc import InputError
from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.calc.registers.numbering import SCHEMA, series_by_kind
from support import RULES


@pytest.mark.parametrize(
    ("pattern", "number", "period"),
    [
        ("", "2026-0012", "2026"),
        ("JL ", "JL 2026-0012", "2026"),
        ("青计检字第{年}{0000}号", "青计检字第20260012号", "2026"),
        ("青计检字第｛年｝｛００００｝号", "青计检字第20260012号", "2026"),
        ("QJ/{Year}/{serial}", "QJ/2026/0012", "2026"),
        ("{000}.{yy}", "012.26", "2026"),
        ("M{000000}", "M000012", ""),
        ("an {old} prefix", "an {old} prefix2026-0012", "2026"),
    ],
)
def test_a_pattern_gives_its_number_and_reads_it_back(pattern, number, period):
    series = series_by_kind({"certificate_prefix": pattern})["certificate"]
    assert series.number("2026", 12) == number
    assert series.read(number) == series.read(f" {number.lower()}") == (period, 12)
    assert series.read(series.number("2026", 12345)) == (period, 12345)
    assert series.read(f"x{number}") is None


@pytest.mark.parametrize("pattern", ["{年}", "{0000}{000}", "A{0000", "{month}{0000}", "{年}{yy}{00}", "A, {000}"])
def test_a_pattern_that_cannot_number_is_refused(pattern):
    with pytest.raises(InputError):
        SCHEMA["notice_pattern"].clean(pattern)


def test_kinds_share_a_series_unless_their_patterns_differ():
    lab = {"certificate_prefix": "A", "notice_pattern": "N", "stamp_pattern": "a{year}-{0000}"}
    names = {kind: series.name for kind, series in series_by_kind(lab).items()}
    assert names == dict.fromkeys(("certificate", "calibration", "stamp"), "certificate") | {"notice": "notice"}


@pytest.mark.parametrize(("notice", "keys"), [("A1{000}", ["notice_pattern"]), ("B{0000}", [])])
def test_the_register_objects_to_patterns_that_overlap(notice, keys):
    lab = {"procedure": "lab", "name": "Made-up", "certificate_prefix": "A{0000}", "notice_pattern": notice}
    assert [problem.key for problem in evaluate_tables(lab, RULES).result.problems] == keys
