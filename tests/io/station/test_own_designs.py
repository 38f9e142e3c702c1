from support.virtual_lab import Setup, VirtualLab


def test_a_redundant_design_with_two_standards_can_be_weighed(tmp_path):
    pairs = (("S", "200 g"), ("200 g", "200 g*"), ("200 g*", "100 g + S2"), ("100 g", "S2"))
    design = {
        "scheme": "own",
        "standard": [{"nominal": "200 g"}, {"nominal": "100 g"}],
        "comparison": [{"plus": plus.split(" + "), "minus": minus.split(" + ")} for plus, minus in pairs],
    }
    lab = VirtualLab(tmp_path, Setup(job=design, sigma_mg=0.002, U_share=1 / 50))
    lab.station.enter(lab.set_id, {"weight.4.correction": "0.1 mg"})  # so that equal loads would not fit
    job = lab.take_in()
    assert [weight["forecast"]["shortfalls"] for weight in lab.station.result(job)["results"]] == [[]] * 3
    assert lab.station.next_sheet(job)["readings"]
