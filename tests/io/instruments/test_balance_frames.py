"""Frames written out from the makers' layouts, whole and damaged."""

import random
import re

import pytest

from masslab.calc.forms.words import InputError
from masslab.io.instruments.frames import Kind
from masslab.io.instruments.lines import LONGEST_LINE, Splitter, setting_advice
from masslab.io.instruments.protocol import LINE_ENDS, all_protocols, protocols_reading
from masslab.io.instruments.settings import checked, settings_from

PROTOCOLS = all_protocols()
READINGS = [
    ("mt-sics", "S S   50.00031 g", "stable", "50.00031", "g"),
    ("mt-sics", "S D     -7.250 mg", "unstable", "-7.250", "mg"),
    ("mt-sics", "S S -    0.012 g", "stable", "-0.012", "g"),
    ("mt-sics", "S S  10.0000042 kg", "stable", "10.0000042", "kg"),
    ("mt-sics", "S S      431.7 \xb5g", "stable", "431.7", "ug"),
    ("mt-sics", "S S      431.7 \xce\xbcg", "stable", "431.7", "ug"),
    ("kern-kcp", "S S    -620.45 g", "stable", "-620.45", "g"),
    ("mettler-legacy", "S   -31.0420 g", "stable", "-31.0420", "g"),
    ("mettler-legacy", "SD 99.999871 g", "unstable", "99.999871", "g"),
    ("mettler-legacy", "     20.0007 g", "unmarked", "20.0007", "g"),
    ("sbi", "-    0.012 g  ", "stable", "-0.012", "g"),
    ("sbi", "+200.00431 g  ", "stable", "200.00431", "g"),
    ("sbi", "+  49.9987    ", "unstable", "49.9987", ""),
    ("sbi", "+  73.210  mg ", "stable", "73.210", "mg"),
    ("sbi", "N     -  17.0352 g  ", "stable", "-17.0352", "g"),
    ("sbi", "G#    +  620.4[7]g  ", "stable", "620.47", "g"),
    ("and", "ST,-049.9971  g", "stable", "-49.9971", "g"),
    ("and", "US,+0730.215 mg", "unstable", "730.215", "mg"),
    ("and", "ST,+100.00027  g", "stable", "100.00027", "g"),
    ("and", "ST;+020,0013;  g", "stable", "20.0013", "g"),
    ("and", "WT   -20.0013  g", "stable", "-20.0013", "g"),
    ("ohaus", "    -350.27 g", "stable", "-350.27", "g"),
    ("ohaus", "-    0.012 g", "stable", "-0.012", "g"),
    ("ohaus", "     2.0004 kg    ? NET", "unstable", "2.0004", "kg"),
    ("ohaus", "     350.27 g   08:15:00", "stable", "350.27", "g"),
    ("kern-swt", " -     0.012 g  ", "stable", "-0.012", "g"),
    ("kern-swt", "M    420.375 g  ", "stable", "420.375", "g"),
    ("kern-swt", "     420.375    ", "unstable", "420.375", ""),
    ("kern-swt", "       420.3 ", "unstable", "420.3", ""),
    ("radwag", "SI   -    0.012 g  ", "stable", "-0.012", "g"),
    ("radwag", "SUI?   500.0042 mg ", "unstable", "500.0042", "mg"),
    ("radwag", "SI    -  31.0420 g  ", "stable", "-31.0420", "g"),
    ("radwag", "  -  31.0420 g  ", "stable", "-31.0420", "g"),
    ("shimadzu", "S-    0.012g ", "stable", "-0.012", "g"),
    ("shimadzu", "U   730.215mg", "unstable", "730.215", "mg"),
    ("shimadzu", "S   50.003[1]g ", "stable", "50.0031", "g"),
    ("shimadzu", "-  430.27g ", "unmarked", "-430.27", "g"),
    ("generic", "-    0.012 g ", "unmarked", "-0.012", "g"),
    ("generic", "+020.375ct ", "unmarked", "20.375", "ct"),
    ("generic", "W:-    64.250g    ", "unmarked", "-64.250", "g"),
    ("generic", "ST,GS,-  3.725KG", "stable", "-3.725", "kg"),
    ("generic", "US,NT,+  3.725kg", "unstable", "3.725", "kg"),
]
NOT_READINGS = {
    Kind.OVERLOAD: {
        "mt-sics": ["S +"],
        "mettler-legacy": ["SI+"],
        "sbi": ["      H       ", "Stat        High    "],
        "and": ["OL,+9999999E+19", "OL,+99999.99  g"],
        "radwag": ["SI ^    220.000 g  ", "S ^"],
        "shimadzu": ["     OL     ", "     oL    "],
        "generic": ["+ ~~~~~~~~g  ", "OL,GS,+ 99.999kg"],
    },
    Kind.UNDERLOAD: {
        "mt-sics": ["S -"],
        "sbi": ["      L       "],
        "and": ["OL,-9999999E+19"],
        "radwag": ["SI v      0.000 g  "],
        "shimadzu": ["-    OL     "],
    },
    Kind.ERROR: {
        "mt-sics": ["S S  Error 10b", "S S   Error 3t", "ET"],
        "sbi": ["   Err 320    ", "Stat     DIS.ERR    "],
        "and": ["EC,E06"],
        "ohaus": ["ES"],
        "kern-swt": ["           Error"],
    },
    Kind.BUSY: {"mt-sics": ["S I"], "mettler-legacy": ["SI"], "sbi": ["Stat     Cal.Ext.   "], "radwag": ["SI I"]},
    Kind.NOT_MASS: {
        "mt-sics": ["S S     15.432 GN", "S S         40 pcs", "S S      99.98 %"],
        "sbi": ["+   15.432 gr ", "Qnt   +       40 pcs"],
        "and": ["ST,+0015.432 GN", "QT,+00000040 PC", "ST,+0001.250  t"],
        "radwag": ["SU        9.807 N  "],
        "generic": ["+ 15.432 GR", "+ 15.432 gr"],
    },
    Kind.OTHER: {
        "mt-sics": ["T S    25.0003 g", 'I2 A "XP26 22.000000 g"', "C3 B", "S S     12 34.5 g", "S S     1.0e3 g"],
        "sbi": ["T     +  25.0003 g  ", "Avg.  +  25.0003 g  ", "05.03.2026    08:30", "Ser.no.    87654321"],
        "and": ["PT,+025.0003  g", "SN,T1234567", "\x06", "ST,+25.0003  g"],
        "ohaus": ["     425.10 g TOTAL", "      25.00 g T", "5.10 g"],
        "radwag": ["S A", "OT     25.0003 g  "],
        "generic": ["Tare 25.00 g", "2026-03-05", "1,005 g"],
    },
}


@pytest.mark.parametrize(("name", "line", "kind", "value", "unit"), READINGS)
def test_a_reading_keeps_its_sign_digits_and_unit(name, line, kind, value, unit):
    frame = PROTOCOLS[name].frame(line)
    assert (frame.kind.value, frame.value, frame.unit, frame.raw) == (kind, value, unit, line)


@pytest.mark.parametrize("kind", NOT_READINGS)
def test_other_lines_are_named_and_never_readings(kind):
    for name, lines in NOT_READINGS[kind].items():
        for line in lines:
            frame = PROTOCOLS[name].frame(line)
            assert (frame.kind, frame.mass_mg) == (kind, None), (name, line)


def test_the_public_names():
    names = "mt-sics and kern-kcp kern-swt mettler-legacy ohaus radwag sbi shimadzu generic kern-ew"
    assert list(PROTOCOLS) == names.split()


def received(protocol, data, chooser, *, joined_late=False):
    """The stable readings in these bytes, which arrive in pieces of any size."""
    splitter, found = Splitter(protocol.line_end), []
    splitter.start_seen = not joined_late
    while data:
        size = chooser.randint(1, 8)
        for line in splitter.feed(data[:size].encode("latin-1")):
            frame = protocol.frame(line.text, line.start_seen)
            if frame.kind is Kind.STABLE:
                found.append((frame.value, frame.unit))
        data = data[size:]
    return found


@pytest.mark.parametrize("name", PROTOCOLS)
def test_split_cut_or_damaged_frames_never_give_another_number(name):
    chooser, protocol = random.Random(name), PROTOCOLS[name]
    end = LINE_ENDS[protocol.line_end]
    strays = [chr(byte) for byte in range(256) if not 32 <= byte < 127 and byte not in (0xB5, 0xE6)] + list("#~!/:")
    strays += ["\r", "\n", "\0"] * 10
    for _, layout, kind, _, unit in (each for each in READINGS if each[0] == name and each[1].isascii()):
        for _ in range(150):
            # The same layout with other digits; the first stays, as it may be padding.
            line = re.sub(r"(?<=[0-9.])[0-9]", lambda _: chooser.choice("0123456789"), layout)
            number = re.search(r"[0-9]+[.,][0-9\[]+", line)[0].replace(",", ".").replace("[", "")
            value = "-" * ("-" in line) + re.sub("^0+(?=[0-9])", "", number)
            right = [(value.removeprefix("-") if not float(value) else value, unit)] * (kind == "stable")
            place, stray = chooser.randrange(len(line)), chooser.choice(strays)
            assert received(protocol, line + end, chooser) == right
            assert received(protocol, line[:place], chooser) == []
            assert received(protocol, line[place:] + end, chooser, joined_late=True) in ([], right)
            assert received(protocol, line[:place] + line + end, chooser) in ([], right)
            for damaged in (line[:place] + stray + line[place:], line[:place] + stray + line[place + 1 :]):
                assert received(protocol, damaged + end, chooser) in ([], right), repr(damaged)


@pytest.mark.parametrize(("name", "line"), [("sbi", "N     -  17.0352 g  "), ("kern-swt", " -    17.035 g  ")])
def test_a_fixed_width_shows_any_lost_or_added_character(name, line):
    for place in range(len(line)):
        for damaged in (line[:place] + line[place + 1 :], line[:place] + "7" + line[place:]):
            assert not PROTOCOLS[name].frame(damaged).is_reading, damaged


def test_a_line_with_no_end_takes_bounded_memory_and_its_tail_is_no_reading():
    splitter = Splitter("crlf")
    for _ in range(1000):
        assert splitter.feed(b"1234567" * 20) == []
        assert len(splitter.partial) <= LONGEST_LINE
    assert [line.text for line in splitter.feed(b"      5.00 g\r\n      6.00 g\r\n")] == ["      6.00 g"]


@pytest.mark.parametrize(("framing", "end"), [("7E1", b"\x8d\x0a"), ("7O1", b"\x0d\x8a"), ("7N2", b"\x8d\x8a")])
def test_seven_bits_read_as_eight_name_the_setting(framing, end):
    def top_bit(byte):
        return 1 if framing == "7N2" else (f"{byte:b}".count("1") + (framing == "7O1")) % 2

    heard = bytes(byte + 128 * top_bit(byte) for byte in b"ST,+049.9971  g\r\n")
    assert heard.endswith(end) and framing in str(setting_advice(heard))
    assert setting_advice(b"ST,+049.9\x0071  g\r\n" * 5) == ""


def test_listening_suggests_the_protocols_that_fit():
    assert protocols_reading(["ST,+049.9971  g"]) == ["and"]
    assert protocols_reading(["S S   50.00031 g"]) == ["mt-sics", "kern-kcp"]
    assert protocols_reading(["W:+    64.250g    "]) == ["generic"]
    assert protocols_reading(["Hello"]) == []


def test_generic_is_set_up_with_no_code():
    values = {"port.protocol": "generic", "port.pattern": "{skip} Net({value})", "port.unit": "mg"}
    protocol = settings_from(values | {"port.request": r"\ep", "port.line_end": "cr"}).protocol
    frame = protocol.frame("No.17  Net( - 12.50 )")
    assert (frame.kind, frame.value, frame.unit) == (Kind.UNMARKED, "-12.50", "mg")
    assert protocol.frame("No.17  Tare( 12.50 )").kind is Kind.OTHER
    assert protocol.command(protocol.request) == b"\x1bp\r"
    bare = settings_from(values | {"port.request": r"\x05\c"}).protocol
    assert bare.command(bare.request) == b"\x05"
    skipping = settings_from(values | {"port.pattern": "{skip}{value}{skip}"}).protocol
    assert skipping.frame("A -123.45x").value == "-123.45"


@pytest.mark.parametrize(
    ("key", "text"),
    [("protocol", "sics"), ("pattern", "Net"), ("pattern", "{value} {units}"), ("request", r"\q"), ("baud", "9")],
)
def test_a_bad_setting_is_refused_by_name(key, text):
    with pytest.raises(InputError) as refusal:
        checked(f"port.{key}", text)
    assert refusal.value.key == f"port.{key}"
