"""What JJF 1326-2011 asks of the instrument, the site, the mains and the room's instruments (4.3, 6.2 to 6.4, 7.2.1).

All of it is optional. What was given is checked, and the rest prints as not recorded.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.fields import Date, Field, Flag, Number, Quantity, Schema, under
from masslab.calc.forms.quantities import HUMIDITY, TEMPERATURE_CHANGE
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.procedures.comparator.names import APPEARANCE, clause


@dataclass(frozen=True)
class Group:
    """Items that one answer covers. An item's own answer outranks it."""

    key: str
    title: Words
    label: Words  # of the one answer
    clause: str
    items: Mapping[str, Words]  # by key; each is worded so that yes is in order


APPEARANCE_GROUP = Group(
    "preparation.appearance",
    tr("Appearance check"),
    APPEARANCE,
    "4.3",
    {
        "marks.maker": tr("Mark: maker"),
        "marks.name": tr("Mark: product name"),
        "marks.model": tr("Mark: model"),
        "marks.max": tr("Mark: Max"),
        "marks.d": tr("Mark: d"),
        "marks.serial": tr("Mark: serial number"),
        "marks.made": tr("Mark: date made"),
        "marks.voltage": tr("Mark: voltage"),
        "marks.frequency": tr("Mark: frequency"),
        "marks.durable": tr("Marks legible and fixed"),
        "construction.safe": tr("Safe construction"),
        "construction.surface": tr("Plating and coating"),
        "construction.housing": tr("Housing and doors"),
        "construction.display": tr("Display and printing"),
    },
)
GROUPS = {
    "appearance": APPEARANCE_GROUP,
    "function": Group(
        "function.in_order",
        tr("Function check"),
        tr("Function check passed"),
        "7.2.1",
        {"function.legal": tr("Legally in order"), "function.working": tr("Works normally")},
    ),
    "site": Group(
        "site.in_order",
        tr("Site"),
        tr("Site in order"),
        "6.3",
        {
            "site.no_vibration": tr("Free of vibration"),
            "site.no_draught": tr("Free of draughts"),
            "site.no_magnetic_field": tr("No strong magnetic field"),
            "site.tidy": tr("Clean and not crowded"),
            "site.firm_bench": tr("Firm, level bench"),
            "site.no_sunlight": tr("No direct sunlight"),
        },
    ),
}
METERS: dict[str, Words] = {"thermometer": tr("Thermometer"), "hygrometer": tr("Hygrometer")}
METER_FIGURES = {"thermometer": "thermometer.interval", "hygrometer": "hygrometer.accuracy"}
_METER: Schema = {
    "id": Field(tr("Serial number")),
    "certificate": Field(tr("Certificate number")),
    "due": Date(tr("Valid until")),
}
MAINS: Schema = {
    "mains.voltage_v": Number(tr("Mains voltage, V"), low="1", high="1000"),
    "mains.frequency_hz": Number(tr("Mains frequency, Hz"), low="1", high="1000"),
    "mains.rated_voltage_v": Number(tr("Rated voltage, V"), low="1", high="1000"),
    "mains.rated_up_to_v": Number(tr("Rated up to, V"), low="1", high="1000"),
    "mains.rated_frequency_hz": Number(tr("Rated frequency, Hz"), low="1", high="1000"),
}
SCHEMA: Schema = {
    **{key: Flag(label) for group in GROUPS.values() for key, label in {group.key: group.label, **group.items}.items()},
    "site.place": Field(tr("Place")),
    **MAINS,
    **under("thermometer", _METER),
    "thermometer.interval": Quantity(tr("Thermometer's interval"), TEMPERATURE_CHANGE, "K", positive=True),
    **under("hygrometer", _METER),
    "hygrometer.accuracy": Quantity(tr("Hygrometer's error limit"), HUMIDITY, "%", positive=True),
}
USUAL_FREQUENCY_HZ = 50


@dataclass(frozen=True)
class Answers:
    group: Group
    whole: bool | None
    own: Mapping[str, bool | None]  # by item

    @property
    def faults(self) -> list[Words]:
        return [self.group.items[key] for key, answer in self.own.items() if answer is False]

    @property
    def given(self) -> bool:
        return self.whole is not None or any(answer is not None for answer in self.own.values())

    @property
    def in_order(self) -> bool | None:
        """Without the one answer, only when every item has its own."""
        if self.faults:
            return False
        if self.whole is None and all(self.own.values()):
            return True
        return self.whole


@dataclass(frozen=True, kw_only=True)
class Mains:
    voltage_v: Fraction | None
    frequency_hz: Fraction | None
    rated_v: tuple[Fraction, Fraction] | None  # lowest and highest
    rated_hz: Fraction


@dataclass(frozen=True, kw_only=True)
class Particulars:
    answers: Mapping[str, Answers]  # by the names of GROUPS
    mains: Mains
    thermometer_interval_k: Fraction | None
    hygrometer_accuracy_percent: Fraction | None
    meter_dues: Mapping[str, str]  # those that were given


def read_particulars(ws: Worksheet, remarks: Remarks) -> Particulars:
    lowest_v, highest_v = ws.number("mains.rated_voltage_v"), ws.number("mains.rated_up_to_v")
    if lowest_v and highest_v and highest_v < lowest_v:
        remarks.refuse("mains.rated_up_to_v", tr("is below the rated voltage"))
    return Particulars(
        answers={
            name: Answers(group, ws.answer(group.key), {key: ws.answer(key) for key in group.items})
            for name, group in GROUPS.items()
        },
        mains=Mains(
            voltage_v=ws.number("mains.voltage_v"),
            frequency_hz=ws.number("mains.frequency_hz"),
            rated_v=(lowest_v, highest_v or lowest_v) if lowest_v else None,
            rated_hz=ws.number("mains.rated_frequency_hz") or Fraction(USUAL_FREQUENCY_HZ),
        ),
        thermometer_interval_k=ws.number("thermometer.interval"),
        hygrometer_accuracy_percent=ws.number("hygrometer.accuracy"),
        meter_dues={name: ws.text(f"{name}.due") for name in METERS if f"{name}.due" in ws},
    )


def answers_check(name: str, answers: Answers) -> Check:
    """Its value names the items that are not in order."""
    found: dict[bool | None, Words] = {True: tr("yes"), False: tr("no"), None: ""}
    value = found[answers.in_order]
    if answers.faults:
        value = joined([value, joined(answers.faults, "; ")], ": ")
    return Check(name, clause(answers.group.clause), answers.group.label, value, tr("yes"), answers.in_order)


def particular_checks(particulars: Particulars, date: str) -> list[Check]:
    """All but the appearance, which every calibration is asked for."""
    given = (name for name, answers in particulars.answers.items() if answers.given and name != "appearance")
    checks = [answers_check(name, particulars.answers[name]) for name in given]
    return [*checks, *_mains_checks(particulars.mains), *_meter_checks(particulars, date)]


def _mains_checks(mains: Mains) -> list[Check]:
    """6.4: from −15 % to +10 % of the rated voltage or range, and ±2 % of the frequency."""
    checks, rule = [], tr("Mains voltage")
    if mains.voltage_v and mains.rated_v:
        low_v, high_v = mains.rated_v[0] * Fraction("0.85"), mains.rated_v[1] * Fraction("1.1")
        checks.append(within("voltage", clause("6.4"), rule, mains.voltage_v, "V", low=low_v, high=high_v))
    elif mains.voltage_v:
        checks.append(Check("voltage", clause("6.4"), rule, f"{plain(mains.voltage_v)} V", "", None))
    if mains.frequency_hz:
        rule, low_hz, high_hz = (
            tr("Mains frequency"),
            mains.rated_hz * Fraction("0.98"),
            mains.rated_hz * Fraction("1.02"),
        )
        checks.append(within("frequency", clause("6.4"), rule, mains.frequency_hz, "Hz", low=low_hz, high=high_hz))
    return checks


def _meter_checks(particulars: Particulars, date: str) -> list[Check]:
    """6.2."""
    checks = []
    for name, value, unit, most in (
        ("thermometer", particulars.thermometer_interval_k, "K", Fraction("0.2")),
        ("hygrometer", particulars.hygrometer_accuracy_percent, "%", Fraction(5)),
    ):
        if value is not None:
            checks.append(within(name, clause("6.2"), SCHEMA[METER_FIGURES[name]].label, value, unit, high=most))
    for name, due in particulars.meter_dues.items():
        rule = tr("{what} within its validity", what=METERS[name])
        checks.append(Check(f"{name}-valid", clause("6.2"), rule, date, f"≤ {due}", date <= due if date else None))
    return checks
