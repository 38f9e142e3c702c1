"""Finished jobs to print, and pages without the cost of writing a PDF."""

from functools import cache

import pytest
from fpdf import FPDF

from masslab.io.documents.language import Language
from masslab.io.documents.pdf_layout import Layout
from masslab.io.documents.pdf_text import Typesetter
from support.physics import Body
from support.virtual_lab import Setup, VirtualLab


@cache
def _typesetter(language):
    return Typesetter(FPDF(), language)


@pytest.fixture(scope="session")
def laid_out():
    def lay_out(whole, code="en"):
        return Layout(whole, _typesetter(Language(code).with_terms(whole.terms)), lambda *_: None).pages

    return lay_out


@pytest.fixture(scope="session")
def texts(laid_out):
    """Of each page, with one space between its pieces and subscripts in line."""

    def text_of(page):
        pieces = (mark.text for _, marks in page for mark in marks if hasattr(mark, "text"))
        return " ".join(" ".join(pieces).translate(dict.fromkeys(map(ord, "\x0e\x0f\x10"))).split())

    return lambda whole, code="en": [text_of(page) for page in laid_out(whole, code)]


@pytest.fixture(scope="session")
def batch(tmp_path_factory):
    """A lab and its job of 20 kg weights: no. 3 is rejected, no. 2 adjusted from −1.6 g, and no. 6 is 1.5 g heavy."""

    @cache
    def make(rules, count=7, cycle="AB1BnA"):
        job = {"rules": rules, "class": "M1", "cycle": cycle, "material": "cast iron", "disposal": "repair"}
        heavy = {"standards": {"class": "F1"}, "standards_range": "20 kg", "sigma_mg": 10, "d_mg": 10}
        setup = Setup(job | {"method": "cycles"}, f"20 kg × {count}", (7200, 50), **heavy)
        lab = VirtualLab(tmp_path_factory.mktemp("batch"), setup)
        job = lab.take_in({"2": -1.6, "6": 1.5})
        lab.station.reject(job, "3", "cracked")
        lab.work(job)
        lab.station.adjusted(job, "2", "lead added")
        lab.bodies["S1", "2"] = Body.conventional(20e6, 100, 7200)
        lab.work(job)
        return lab, lab.station.evaluation(job)

    return make


@pytest.fixture(scope="session")
def set_of_24(tmp_path_factory):
    fine = {"standards_range": "500 g to 1 mg, 5-2-2-1", "sigma_mg": 0.001}
    setup = Setup({"rules": "jjg99-2022", "method": "cycles"}, "500 g to 1 mg, 5-2-2-1", **fine)
    lab = VirtualLab(tmp_path_factory.mktemp("set"), setup)
    job = lab.take_in()
    lab.work(job)
    return lab.station.evaluation(job)
