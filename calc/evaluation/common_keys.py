"""The keys that records share, whatever their procedure."""

from masslab.calc.evaluation.budget import Style
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Date, Field, Flag, Schema, under
from masslab.calc.forms.words import tr

COMMON: Schema = {
    "procedure": Field(tr("Method")),
    "customer": Field(tr("Customer")),
    "customer_address": Field(tr("Address")),
    "date": Date(tr("Date")),
    "operator": Field(tr("Operator")),
    "note": Field(tr("Note")),
    "simulated": Flag(tr("Simulated")),
    "retired": Flag(tr("Set aside")),
}
"""The keys of every measurement record."""
ISSUING: Schema = {
    "issued": Field(tr("Certificate number")),
    "reviewer": Field(tr("Reviewer")),
    "approver": Field(tr("Approver")),
    **under(
        "deviation.*",
        {
            "check": Field(tr("Check")),
            "found": Field(tr("Value")),
            "by": Field(tr("Full name")),
            "reason": Field(tr("Reason")),
        },
    ),
}
"""The keys of a record that can be issued."""
STYLE: Schema = {
    "uncertainty_digits": Choice(tr("Digits of U"), {"1": tr("one digit"), "2": tr("two digits")}),
    "uncertainty_rounding": Choice(tr("Rounding of U"), {"up": tr("upward"), "half-even": tr("half to even")}),
}
DECIMALS = Choice(tr("Decimals of results"), {"even": tr("even in a column"), "own": tr("each to its own U")})
JOB = Field(tr("Job"))
"""Names the job that a sheet is part of."""


def is_redated(ws: Worksheet) -> bool:
    """Its date came from a wrong clock, and someone has corrected it."""
    entry = ws.record.latest.get("date") if ws.record else None
    return entry is not None and bool(entry.reason)


def read_style(ws: Worksheet) -> Style:
    return Style(int(ws.text("uncertainty_digits", "2")), ws.text("uncertainty_rounding") != "half-even")
