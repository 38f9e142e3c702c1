"""Whole jobs by keystrokes, to the figures that are printed."""

import random
import re

import pytest

from masslab.calc.rules.sets import set_members
from masslab.io.station.certificates.frozen import attached_data
from masslab.screens.kit.keys import Key
from support import pdf_pages
from support.lab import Lab
from support.physics import Body


def row_of(text, mark):
    """The numbers in the printed row that starts with this mark."""
    line = next(line for line in text.splitlines() if re.match(rf"(\d+ )?{re.escape(mark)} [-+±(\d]", line))
    return [float(number) for number in re.findall(r"[-+]?\d+\.?\d*", line.partition(mark)[2])]


def test_a_grade_1_set_with_volumes_combination_and_two_verifiers(user):
    lab, chance = Lab(user), random.Random(1)
    bodies = {
        mark: Body(float(mg), chance.uniform(-0.02, 0.04), float(mg) / chance.uniform(7900, 7960))
        for mark, mg in set_members("500 g to 1 g, 5-2-2-1")
    }
    lab.receive(bodies)
    user.type("1").enter("Made-up City Lab", "G-7", "500-1", 1, 1, 1, 1, 2, "Made-up Works", "", "", "", "")
    user.enter("2020-01-01 8:00", "", "").sees("The standard of 1 kg", "REF E1 1 kg").enter("", "", "")
    user.sees("0 of 50 sheets done", "volume of 500 g, first")
    lab.work()
    user.type("n").sees("A second person must do this one").enter("Tester B").type("<escape>")
    lab.work()  # the second volumes, which free the weighings
    lab.work_as("Tester A")
    user.sees("50 of 50 sheets done", "PASS")

    user.type("i\r").sees("Time in the room before weighing").enter("Dried with air", "Tester C")
    pdf = user.enter("Tester C", "").type("y").printed()
    cover, back = pdf_pages(pdf)
    year = user.station.today()[:4]
    for part in ("Verification Certificate", "Made-up City Lab", "Standard weights (12 pieces)", "grade 1", "G-7"):
        assert part in cover
    for number, page in enumerate((cover, back), 1):
        assert f"T{year}-0001" in page and f"Page {number} of 2" in page
        assert "DRAFT" not in page and "SIMULATED" not in page
    assert "NMI-77" in back and "0.000050" in back
    for mark, body in bodies.items():
        correction, U, mass_g, volume, conventional = row_of(back, mark)
        assert correction == pytest.approx(body.vacuum_correction_mg, abs=U / 10 + 1e-4)
        assert mass_g == pytest.approx((body.nominal_mg + correction) / 1000, abs=1e-10)
        assert volume == pytest.approx(body.volume_cm3, abs=6e-4)
        assert conventional == pytest.approx(body.correction("conventional"), abs=U / 10 + 1e-4)
    assert b"pdfaid" in pdf.read_bytes() and '"readings.0.l.0"' in attached_data(pdf.read_bytes())

    (summary,) = pdf_pages(user.type("p2").printed())
    assert "Summary of results: grade 1 weights" in summary
    assert row_of(summary, "500 g")[:2] == pytest.approx([bodies["500 g"].volume_cm3] * 2, abs=1e-4)


def test_an_f1_working_set_weight_by_weight_and_its_return(user):
    lab = Lab(user)
    bodies = {mark: Body.conventional(float(mg), 0.04) for mark, mg in set_members("200 g to 10 g, 5-2-2-1")}
    lab.receive(bodies)
    user.type("1").enter("Made-up Pharma", "F-1", "200-10", 1, 1, "F1", 1, "", "", "", "", "", "")
    user.enter("2020-01-01 8:00", "", "", "")
    lab.work()
    for weight in user.screen.result.weights:
        assert float(weight.correction_mg) == pytest.approx(0.04, abs=2e-4)
    cover, back = pdf_pages(lab.issue(language="2"))
    assert "检定证书" in cover and "工作砝码（7 个）" in cover and "符合 F1 等级" in cover
    assert "200 g ±1.00 合格" in back and "10 g ±0.20 合格" in back
    assert "0.04" not in back  # a class certificate states no correction
    records = pdf_pages(user.type("p3").printed())
    assert sum("Raw record: Single substitution (table 6)" in page for page in records) == 7
    assert f"Page {len(records)} of {len(records)}" in records[-1]

    user.type("<escape>1").enter(1, "F-1").sees("This set is known from certificate", "later verification")
    ws = user.screen.evaluation.ws
    assert ws.count("test") == 7 and float(ws.number("test.0.previous")) == pytest.approx(0.04, abs=2e-4)


def test_a_set_with_one_failing_weight_gets_a_notice(user):
    lab = Lab(user)
    lab.job({"100 g": Body.conventional(100e3, 0.2), "50 g": Body.conventional(50e3, -0.31)})
    lab.work()
    user.sees("2 of 2 sheets done  FAIL")
    cover, back = pdf_pages(lab.issue())
    assert "Notice of Verification Results" in cover and "Not conforming: the 50 g weight" in cover
    assert "Verification Certificate" not in cover and "Valid until" not in cover
    assert "100 g ±0.5 PASS" in back and "50 g ±0.3 FAIL" in back and "-0.31" in back


def test_an_f1_milligram_set_by_aba_to_a_certificate_with_u(user):
    lab, chance = Lab(user), random.Random(2)
    bodies = {
        m: Body.conventional(float(mg), chance.uniform(-0.01, 0.01)) for m, mg in set_members("500 mg to 1 mg, 5-2-2-1")
    }
    lab.receive(bodies)
    user.type("1").enter("Made-up Pharma", "M-1", "500-1mg", 1, 2, "F1", "", "", "", "", "", "", "", "", 2, "", "")
    lab.work()
    cover, back = pdf_pages(lab.issue())
    assert "Calibration Certificate" in cover and "OIML R 111-1:2004" in cover
    assert "Decision rule" in back and "ABA" in back
    for mark, body in bodies.items():
        correction, _, U, k, _ = row_of(back, mark)
        assert correction == pytest.approx(body.correction("conventional"), abs=1e-4)
        # Standard 0.0005/2, instability 0.3 × 0.0005, s 0.0003·√1.5/√2 and d/√6 give 0.000785; U is rounded up.
        assert (U, k) == (0.00079, 2)


def test_a_reading_costs_its_digits_and_enter_and_the_next_weight_one_key(user):
    lab = Lab(user)
    lab.job({"100 g": Body.conventional(100e3, 0.1), "50 g": Body.conventional(50e3, 0.1)})
    user.type("\r")
    lab.fill_sheet()
    before = user.keys
    user.type("\r").sees("On the pan: standard B (50 g)").enter("50.0000", "50.0001").sees("PASS")
    assert user.keys - before == 1 + 2 * len("50.0000\r")


def test_printing_many_records_shows_progress_and_can_be_cancelled(user):
    lab = Lab(user)
    board = lab.job({mark: Body.conventional(float(mg), 0) for mark, mg in set_members("5 g to 1 g, 5-2-2-1")})
    lab.work()
    user.type("p").front.press(Key("3"))
    user.sees("Printing", "%", "Esc cancels").type("<escape>").sees("Cancelled")
    assert user.screen is board and not (user.station.store.root / "printed").exists()
