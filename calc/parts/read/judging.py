"""The rules, class and kind of verification that a record names."""

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Field, Flag, Schema
from masslab.calc.forms.words import InputError, tr
from masslab.calc.rules.judging import VERIFICATIONS, Judging
from masslab.calc.rules.rulebook import ClassName

SCHEMA: Schema = {
    "rules": Field(tr("Rules")),
    "class": ClassName(tr("Grade or class")),
    "verification": Choice(
        tr("Verification"), VERIFICATIONS, {"首次": "initial", "后续": "subsequent", "修理后": "after-repair"}
    ),
    "materials": Choice(tr("Densities of materials"), {"jjg99-1990": "JJG 99-1990", "rules": tr("those of the rules")}),
    "first_verification_band": Flag(tr("JJG 99-2006 band")),
}


def read_judging(ws: Worksheet, remarks: Remarks) -> Judging:
    rules, weight_class = ws.rules, None
    if rules is None and "rules" in ws:
        options = ", ".join(ws.rulebooks)
        remarks.refuse("rules", tr("“{text}” is not one of: {options}", text=ws.text("rules"), options=options))
    if rules and "class" in ws:
        try:
            weight_class = rules.weight_class(ws.text("class"))
        except InputError as error:
            remarks.refuse("class", error.cause)
    return Judging(rules, weight_class, ws.text("verification"), ws.flag("first_verification_band"))
