import json

import pytest

from masslab.calc.forms.words import InputError
from masslab.io.files.worksheet_files import DEEPEST_NESTING, parse_worksheet, read_worksheet
from support import CASES, RULES, case

TOML = (CASES / "table4.toml").read_text("utf-8").replace('id = "A"', 'id = "００７，“甲” # [["')
JSON = json.dumps(case("table4"), default=str, indent=1).replace('"A"', '"００７，“甲” # [["')


def values(tmp_path, text, encoding="utf-8"):
    (tmp_path / "sheet").write_bytes(text.encode(encoding))
    return read_worksheet(tmp_path / "sheet", RULES).ws.values


@pytest.mark.parametrize("text", [TOML, JSON], ids=["toml", "json"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "gbk"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(tmp_path, text, encoding, line_end):
    read = values(tmp_path, text.replace("\n", line_end), encoding)
    assert (read["test.0.id"], read["readings.4.l.1"]) == ("００７，“甲” # [[", "68.123")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[50.1, 49.9]", "[５０．１，４９．９]"),
        ('basis = "vacuum"', "Basis\u00a0＝\u3000“Vacuum”"),
        ('"-0.43153 mg"', '"−0,43153毫克"'),
        ('"6.25 cm3"', "'6.25cm³'"),
    ],
)
def test_what_an_input_method_types(tmp_path, old, new):
    assert old in TOML
    assert values(tmp_path, TOML.replace(old, new)) == values(tmp_path, TOML)


def test_decimal_commas_in_a_list_are_not_read_as_more_readings(tmp_path):
    with pytest.raises(InputError, match="line 6: “50,1”"):
        values(tmp_path, TOML.replace("[50.1, 49.9]", "[50,1, 49,9]"))


def test_nesting_is_limited():
    def nested(depth):
        return ["a = " + "[" * depth + "]" * depth, '{"a":' * depth + "1" + "}" * depth, "a" + ".a" * depth + " = 1"]

    assert all("a" in parse_worksheet(text) for text in nested(DEEPEST_NESTING))
    for text in (*nested(DEEPEST_NESTING + 1), *nested(100_000)):
        with pytest.raises(InputError, match="nested too deeply"):
            parse_worksheet(text)
