"""Which of a run of frames hands-free takes. A frame comes every half second."""

from fractions import Fraction

from masslab.calc.forms.document import Slot
from masslab.calc.forms.fields import Reading
from masslab.io.instruments.frames import Frame, Kind
from masslab.io.instruments.hands_free import load_change


def taken(shown, load_g="200", before=("200.0001", "200")):
    """`?` marks an unstable frame, which has no unit, as in SBI. `before` is the last reading and its load."""

    def slot(key, value, load):
        return Slot(key, Reading(""), value, value, unit="g", load_mg=load and Fraction(load) * 1000)

    slots = [*([slot("a", *before)] if before else []), slot("b", "", load_g)]
    change = load_change(slots[-1], slots)
    for count, text in enumerate(shown.split()):
        stable = not text.endswith("?")
        frame = Frame(Kind.STABLE, text, "g") if stable else Frame(Kind.UNSTABLE, text[:-1])
        if change.is_ready(frame, stable, count / 2):
            return text
    return None


def test_an_untouched_load_is_not_read_twice_even_in_a_draught():
    assert taken("200.0001 " * 5 + "200.0350? 199.7000? " + "200.0002 " * 5) is None


def test_the_same_load_is_read_once_it_was_lifted_and_has_held():
    assert taken("200.0001 80.3000? 200.0040? 200.0009 200.0005? 200.0004 200.0003 200.0002") == "200.0002"
    assert taken("200.0001 80.3000? 200.0003 200.0003") is None


def test_the_empty_pan_and_a_wrong_weight_are_never_read():
    assert taken("200.0001 " + "0.0000 " * 5 + "100.0000 " * 5) is None


def test_the_window_is_a_thousandth_of_the_load():
    assert taken("0.0000 " + "200.2001 " * 3) == "200.2001"
    assert taken("0.0000 " + "200.2002 " * 3) is None


def test_a_comparator_zeroed_under_load():
    assert taken("0.0001 " + "-200.0000 " * 5 + "0.0007 " * 3, before=("0.0001", "200")) == "0.0007"


def test_the_sensitivity_weight_needs_no_lifting_but_drift_is_not_one():
    assert taken("200.0001 200.0001 200.0030? " + "200.0051 " * 3, "200.005") == "200.0051"
    assert taken(" ".join(f"200.{step:04}" for step in range(1, 70)), "200.005") is None


def test_a_first_reading_needs_a_change_and_a_known_load():
    assert taken("200.0001 " * 5, before=None) is None
    assert taken("0.0000 " + "200.0001 " * 3, before=None) == "200.0001"
    assert taken("0.0000 " + "200.0001 " * 3, None) is None
