"""Labels, rarer layouts and patterns, line by line; and which line of a block counts, in every order."""

from itertools import permutations

import pytest

from masslab.io.instruments.blocks import results
from masslab.io.instruments.frames import Kind
from masslab.io.instruments.protocol import all_protocols, protocols_reading
from masslab.io.instruments.settings import settings_from

PROTOCOLS = all_protocols()
LABELS = [
    ("G", "T", "N", "ascii"),
    ("Gross", "Tare", "Net", "ascii"),
    ("Brutto", "Tara", "Netto", "ascii"),
    ("BRUT", "PT", "NET", "ascii"),
    ("G.W.", "T.W.", "N.W.", "ascii"),
    ("毛重", "皮重", "净重", "gbk"),
    ("毛重", "皮重", "净重", "utf-8"),
    ("Брутто", "Тара", "Нетто", "cp1251"),
]


def result(protocol, lines):
    frames = [protocol.frame(line) for line in lines]
    return [frame.value if frame.is_reading else frame.kind for frame in results(frames, frames)]


@pytest.mark.parametrize("name", PROTOCOLS)
def test_the_net_of_any_labels_in_any_order(name):
    protocol = PROTOCOLS[name]
    layouts = ["{:<6}+{:>9} g  "] + ["{}: {} g", "{1:>11} g {0}"] * (name != "sbi")
    for *words, encoding in LABELS:
        for layout in layouts:
            labels = [word.encode(encoding).decode("latin-1") for word in words]
            gross, tare, net = map(layout.format, labels, ("95.07", "75.00", "20.07"))
            plain = protocol.write(True, "20.07", "g")
            for lines in (*permutations((gross, tare, net)), *permutations((gross, tare, plain))):
                assert result(protocol, lines) == ["20.07"], lines
            assert result(protocol, [gross]) == ["95.07"]
            assert result(protocol, [tare]) == [Kind.OTHER]
            assert result(protocol, [gross, tare]) == result(protocol, [tare, gross]) == [Kind.NO_NET]
            unlabelled = protocol.write(True, "95.07", "g").removeprefix("N     ")
            assert result(protocol, [unlabelled, gross, tare]) == [Kind.NO_NET]
        assert result(protocol, [plain, protocol.write(True, "20.08", "g")]) == [Kind.DIFFERING]


def test_a_gross_beside_a_value_with_an_unknown_label_is_refused():
    assert result(PROTOCOLS["ohaus"], ["      95.07 g G", "Puhas      20.07 g"]) == [Kind.NO_NET]
    assert result(PROTOCOLS["ohaus"], ["      95.07 g G", "      0.708 oz N"]) == [Kind.NOT_MASS]


@pytest.mark.parametrize(
    ("name", "line", "expected"),
    [
        ("kern-ew", "+0250.031 G S", "stable 250.031 g"),
        ("kern-ew", "-  12.50CT U", "unstable -12.50 ct"),
        ("kern-ew", "+250.03/1 GHS", "stable 250.031 g"),
        ("kern-ew", "+  2500./1 G S", "stable 2500.1 g"),
        ("kern-ew", "+  2500  G  ", "unmarked 2500 g"),
        ("kern-ew", "+9999.999 G E", "error"),
        ("kern-ew", "+0250.031GR S", "not-mass"),
        ("kern-ew", "+0250.031 GTS", "other"),
        ("kern-swt", "%      0.000 g  ", "stable 0.000 g"),
        ("sbi", "N +200.0007 g", "stable 200.0007 g"),
        ("sbi", "N -0.0007", "unstable -0.0007 "),
        ("sbi", "T +200.0007 g", "other"),
        ("sbi", "+   20,007 g  ", "stable 20.007 g"),
        ("sbi", "N     -2000.00071 g  ", "stable -2000.00071 g"),
        ("sbi", "+2000.00071    ", "unstable 2000.00071 "),
        ("sbi", "2000.00071 g  ", "stable 2000.00071 g"),
        ("radwag", "SI   -2000.00071 g  ", "stable -2000.00071 g"),
        ("radwag", "SI ? 2000.00071 g  ", "unstable 2000.00071 g"),
        ("radwag", "SI    2000.00071 g  ", "stable 2000.00071 g"),
        ("radwag", "SI      20,0071 g  ", "stable 20.0071 g"),
        ("shimadzu", "S 2000.00071g ", "stable 2000.00071 g"),
        ("ohaus", "     350.27 g     Accept", "stable 350.27 g"),
        ("ohaus", "     350.27 g ? N  Under", "unstable 350.27 g"),
        ("ohaus", "     350.27 g   T Accept", "other"),
        ("ohaus", "Over:     350.27 g", "other"),
        ("ohaus", "      1,005 g", "other"),
        ("and", "\0\x11ST,+00020.07  g", "stable 20.07 g"),
        ("radwag", "\x13       20.07 g  ", "stable 20.07 g"),
        ("generic", "\0ST,NT,+  20.07 g", "stable 20.07 g"),
        ("ohaus", "\0     20.07 g", "damaged"),  # each of these may have been a minus
        ("sbi", "\0    20.07 g  ", "damaged"),
        ("sbi", "\x002000.00071 g  ", "damaged"),
        ("kern-ew", "\0 250.031 G S", "damaged"),
        ("generic", "\0 20.07 g", "damaged"),
    ],
)
def test_rarer_layouts(name, line, expected):
    assert summary(PROTOCOLS[name].frame(line)) == expected


def summary(frame):
    return f"{frame.kind.value} {frame.value} {frame.unit}" if frame.is_reading else frame.kind.value


@pytest.mark.parametrize(
    ("pattern", "line", "expected"),
    [
        ("{value} {unit} {status}", "+0250.031 G S", "stable 250.031 g"),
        ("{value} {unit} {status}", "+0250.031 G U", "unstable 250.031 g"),
        ("{value} {unit} {status}", "+9999.999 G E", "error"),
        ("{value} {unit} {status}", "+0250.031 G X", "other"),
        ("{status},{value}", "ST,-2.50", "stable -2.50 g"),
        ("{value} {unit} {skip}", "+9999.999 G E", "error"),
        ("{value}{skip} {unit} {skip}", "+250.03/1 G S", "unmarked 250.031 g"),
        ("{value} {skip}", "250.03[1]", "unmarked 250.031 g"),
        ("{value} {skip}", "250.03(1)", "other"),
        ("{value} {skip}", "2.5e3", "other"),
        ("{value} {skip}", "250.031 mg", "unmarked 250.031 mg"),
        ("{value} {skip}", "250.031 08:30", "unmarked 250.031 g"),
        ("{value} {skip} {unit}", "250.03 mg", "unmarked 250.03 mg"),
        ("{value} {skip} {unit}", "0.250 03 g", "other"),
        ("{skip}{value} {unit}", "1,250.03 g", "other"),
        ("{skip} {value} {unit}", "1'250.03 g", "other"),
        ("{skip} {value} {unit}", "1 250.03 g", "other"),
        ("{skip} {value} {unit}", "17   250.03 g", "unmarked 250.03 g"),
        ("{skip} {value} {unit}", "Tare 250.03 g", "other"),
    ],
)
def test_a_pattern_heeds_the_status_and_skips_no_digit(pattern, line, expected):
    protocol = settings_from({"port.protocol": "generic", "port.pattern": pattern, "port.unit": "g"}).protocol
    assert summary(protocol.frame(line)) == expected


def test_judged_stability_is_suggested_until_an_unstable_mark_has_been_heard():
    bare = "+  20.0071 g  "
    assert protocols_reading([bare]) == ["generic"]
    assert protocols_reading([bare, "+  20.0093    "]) == ["sbi"]
    assert protocols_reading([bare, "   20.0093 g ?"]) == ["ohaus"]
    assert protocols_reading([f"N     {bare}"]) == ["sbi"]
    assert protocols_reading(["+0250.031 G S"]) == ["kern-ew"]
    assert protocols_reading(["-  430.27g "]) == ["shimadzu"]
