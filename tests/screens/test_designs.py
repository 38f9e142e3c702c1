"""Designs and circular weighing at the keyboard."""

import pytest

from masslab.io import open_station
from support.virtual_lab import Setup, VirtualLab


@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_design_is_typed_from_its_name_to_its_corrections(technician, language):
    user = technician(language=language).type("0<end><up>\r")
    user.enter(2, "", 1, 1000, "A", 8, 0.001, "", "B", "", "", "", "C", "", "")
    user.enter("", "", 0.1, 0.25, 0.02, 0.005, 0.002, "", 10, "", 20.1, 1002, 45, 0.0005)
    user.sees("1/3").enter(0, 0.15, 10.15, 10, 0, 0.3, 10.3, 10, 0.15, 0.3, 10.3, 10.15, "", "", "")
    user.sees("+0.25000", "+0.40000", "F = 0.00", "t = 0.00")


@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_circular_weighing_shows_its_four_orders_and_its_fit(technician, language):
    user = technician(language=language).type("0<end>\r").enter(100, "", "", "a", "b+c", "")
    user.enter(*(f"{100 + 0.0005 * (i % 2) + 0.00001 * i:.5f}" for i in range(10)))
    user.sees("b + c", "-0.500", "+0.500").type("<pagedown>").sees("●")


def test_a_job_shows_its_designs_beside_clause_24_and_names_the_comparison_to_repeat(technician):
    user = technician()
    job = {"rules": "oiml-r111", "method": "cycles", "scheme": "designs"}
    lab = VirtualLab(user.station.store.root, Setup(job, "500 g to 100 g, 5-2-2-1", sigma_mg=0.002, d_mg=0.0001))
    job = lab.take_in()
    user = technician().type("\r").sees("10 comparisons by designs; clause 24 would take 5")
    user.type("f").sees("By designs", "Clause 24", "Series 1: 5-2-2-1-1").type("<escape><escape>")
    for number in range(10):
        lab.weigh_next(job, lambda loads, n=number: [x + 0.05 * (n == 6 and i in (1, 2)) for i, x in enumerate(loads)])
    user.type("\r").sees("Series 1: the comparisons disagree with each other. 1.7: ")
    assert open_station(user.station.store.root).next_sheet(job)["id"].endswith("-2a")
