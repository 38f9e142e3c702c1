"""A small made-up batch, for the tests and the fault run of numbers."""

from datetime import datetime, timedelta
from unittest import mock

from masslab.io.station.workplace import Workplace
from support.virtual_lab import Setup, VirtualLab

BATCH = Setup(
    job={"class": "M1", "method": "cycles", "cycle": "AB1BnA", "material": "cast iron"},
    weights="20 kg × 2",
    density=(7200, 50),
    standards={"class": "F1"},
    standards_range="20 kg",
    sigma_mg=10,
    d_mg=10,
)


def batch_lab(folder):
    return VirtualLab(folder, BATCH)


def weighed(lab, failing=(), **changes):
    """A job that is ready to issue. Its weights are marked 1 and 2."""
    job = lab.take_in(dict.fromkeys(failing, 1.5), **changes)
    lab.work(job)
    return job


def clock_off_by(**span):
    def now(_):
        return (datetime.now().astimezone() + timedelta(**span)).isoformat(timespec="seconds")

    return mock.patch.object(Workplace, "now", now)


def without_pages():
    """Drawing takes most of an issue's time, and numbers do not depend on it. The data stays attached."""

    def render(evaluation, imprint, language, data=""):
        return b"stream\n" + data.encode() + b"endstream"

    return mock.patch("masslab.io.station.certificates.drawing.render_certificate", render)
