"""Rules on what a certificate may say: soak, density, stability, solid weights, downgrading and validity."""

from datetime import date

import pytest

from support import checks_of, pdf_pages
from support.virtual_lab import REVIEWER, Setup, VirtualLab, day

FINE = {"standards": {"class": "E1"}, "sigma_mg": 0.0005, "d_mg": 0.0001}
GRADE_2 = Setup(
    job={"class": "grade-2", "method": "double-substitution", "scheme": "one-to-one"}, weights="100 g", **FINE
)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


def printed(lab, job, folder):
    (number,) = lab.issue(job)
    return " ".join(" ".join(pdf_pages(next((folder / "printed").glob(f"{number}*.pdf")))).split())


@pytest.mark.parametrize(
    ("job", "rested"),
    [
        ({"cleaned": "11"}, False),
        ({"cleaned": "13"}, True),
        ({"rules": "oiml-r111", "cleaned": "23"}, False),
        ({"rules": "oiml-r111", "class": "E2", "cleaned": "50"}, False),
        ({"rules": "oiml-r111", "class": "E2", "cleaned": "50", "cleaned_with": "water"}, True),
        ({"class": "E2", "verification": "initial"}, False),  # its volume is measured first
    ],
)
def test_the_soak_starts_again_after_cleaning_or_immersion(job, rested, folder):
    given = {key: text for key, text in job.items() if key != "cleaned"}
    lab = VirtualLab(folder, Setup(job=given, weights="200 g", density_stated="cleaned" in job, **FINE))
    taken = lab.take_in()
    lab.station.enter(taken, {"cleaned": job.get("cleaned", "")})
    assert checks_of(lab.work(taken))["soak"] is rested


def test_the_certificate_says_what_was_not_checked_and_what_deviated(folder):
    lab = VirtualLab(folder, Setup(weights="100 g"))
    job = lab.take_in()
    lab.station.enter(job, {"arrived": "1"})
    lab.work(job)
    lab.station.deviate(job, "soak", by=REVIEWER, reason="urgent")
    text = printed(lab, job, folder)
    assert "Conforms to class F1, with deviations" in text
    assert "Not checked, for lack of data: Stability" in text


def test_a_density_from_the_material_is_not_checked_and_is_that_of_the_rules(folder):
    lab = VirtualLab(
        folder,
        Setup(job={"class": "M1", "material": "cast iron"}, weights="1 kg", density=(7100, 5), density_stated=False),
    )
    job = lab.take_in(rules="oiml-r111", magnetism="measured")
    result = lab.work(job)
    assert result["results"][0]["volume_cm3"] == pytest.approx(1e6 / 7100)
    assert checks_of(result)["density"] is None
    text = printed(lab, job, folder)
    assert "Not checked, for lack of data: Density" in text
    assert "Magnetism measured" in text


def test_a_result_far_from_the_last_is_doubted(folder):
    lab = VirtualLab(folder, Setup(weights="100 g"))
    job = lab.take_in({"100 g": 0.6})
    lab.station.enter(job, {"test.0.previous": "0 mg"})
    assert any("from its last result" in warning for warning in lab.work(job)["warnings"])


@pytest.mark.parametrize(("solid", "verdict"), [("yes", "pass"), ("no", "fail")])
def test_only_a_solid_grade_weight_may_exceed_its_tolerance(solid, verdict, folder):
    lab = VirtualLab(folder, GRADE_2)
    job = lab.take_in({"100 g": 1.5})
    result = lab.work(job)
    assert result["verdict"] is None
    assert "solid" in result["no_verdict"]
    lab.station.enter(job, {"solid": solid})
    assert lab.station.result(job)["verdict"] == verdict


def test_a_downgraded_weight_is_certified_as_what_it_reached(folder):
    lab = VirtualLab(folder, GRADE_2)
    job = lab.take_in({"100 g": 1.5}, verification="after-repair")
    result = lab.work(job)
    for obstacle in result["obstacles"]:
        lab.station.deviate(job, obstacle["name"], by=REVIEWER, reason="one weight")
    text, reached = printed(lab, job, folder), result["results"][0]["downgraded_to"]
    assert f"Type or model class {reached};" in text
    assert "no correction is stated" in text
    assert "Actual conventional mass" not in text


def test_kilogram_weights_keep_their_two_years_beside_gram_weights(folder):
    lab = VirtualLab(folder, Setup(weights="1 kg to 500 g, 5-2-2-1"))
    job = lab.take_in()
    result = lab.work(job)
    days = [(date.fromisoformat(each["valid_until"]) - date.fromisoformat(day(0))).days for each in result["results"]]
    assert days == pytest.approx([729.5, 364.5], abs=1)
    assert result["valid_until"] == result["results"][1]["valid_until"]
    assert result["results"][0]["valid_until"] in printed(lab, job, folder)


def test_a_volume_is_inferred_only_from_the_same_material(folder):
    lab = VirtualLab(folder, GRADE_2)
    origins = []
    for material in ("stainless steel", "copper alloy"):
        tests = [{"nominal": "200 g", "volume": "25 cm3"}, {"nominal": "5 g", "material": material}]
        origins.append(lab.station.result(lab.station.add(lab.intake("S", test=tests)))["results"][1]["volume_origin"])
    assert origins == ["inferred", "measured"]


def test_a_standard_with_odd_papers_is_doubted_at_review(folder):
    lab = VirtualLab(folder, Setup(weights="1 kg", standards={"certificate": None, "calibrated": day(5)}))
    lab.station.enter(lab.set_id, {"weight.0.correction": "-8 mg"})
    warnings = " ".join(lab.work(lab.take_in())["warnings"])
    assert all(part in warnings for part in ("no certificate number", "after it was used", "outside its own class"))
