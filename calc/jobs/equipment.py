"""The balance and the standards that the registers have for one of a job's sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.keys import pattern_of
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.tasks import Task
from masslab.calc.parts.read import balance
from masslab.calc.parts.read.beam import INDICATION
from masslab.calc.parts.read.members import mark_of, members_of
from masslab.calc.registers.balance import balance_values
from masslab.calc.registers.balance_offers import balance_offers, suits
from masslab.calc.registers.entry import Offer
from masslab.calc.registers.standard_offers import standard_offers
from masslab.calc.registers.standard_set import standard_values

BALANCE_KEYS = (*balance.SCHEMA, *INDICATION)


@dataclass(frozen=True)
class Registers:
    balances: Sequence[Worksheet]
    standard_sets: Sequence[Worksheet]
    lab: Mapping[str, str]
    today: str


def picks_standards(task: Task) -> bool:
    """A comparison has its own; for a volume or a ratio beam, the sheet must first say which are wanted."""
    measurement = task.measurement
    return not (measurement.is_volume or measurement.standards or measurement.procedure == "ratio")


def balance_for(job: Worksheet, intake: Intake, task: Task, registers: Registers) -> Mapping[str, str]:
    """The job's own balance if it takes the load, or else the best in the register."""
    nominals_mg = [member.nominal_mg for member in task.measurement.tests]
    load_mg = sum(nominals_mg, Fraction(0))
    if "balance.name" in job and load_mg <= (job.number("balance.max") or load_mg):
        return {key: job.text(key) for key in BALANCE_KEYS}
    able = [
        entry
        for entry in registers.balances
        if (entry.number("max") or 0) >= load_mg and suits(task.measurement.procedure, electronic="unit" in entry)
    ]
    offers = balance_offers(able, load_mg, intake.judging.limit_mg(nominals_mg), registers.today)
    return offers[0].values if offers else {}


def standards_for(job: Worksheet, intake: Intake, task: Task, registers: Registers) -> list[Mapping[str, str]]:
    """For each test weight in turn, as far as there is one that fits. A set that the job names is used as it is."""
    named, tests = job.text("standard_set"), task.measurement.tests
    entries = [entry for entry in registers.standard_sets if named in ("", entry.text("name"))]
    picked: list[Mapping[str, str]] = []
    used: set[tuple[str, str]] = set()
    for place, member in enumerate(tests):
        limit_mg = intake.judging.limit_mg([member.nominal_mg])
        offers = standard_offers(
            entries,
            member.nominal_mg,
            limit_mg,
            registers.today,
            position=place,
            used=used,
            singles_only=len(tests) > 1,
        )
        fitting = {_identity(offer, place): offer for offer in reversed(offers) if named or not offer.warning}
        if not fitting:
            break
        best = next(_identity(offer, place) for offer in offers if named or not offer.warning)
        twin = (best[0], member.mark)  # 200 g* goes against 200 g*, where that is as good
        chosen = twin if twin in fitting else best
        picked.append(fitting[chosen].values)
        used.add(chosen)
    return picked


def _identity(offer: Offer, place: int) -> tuple[str, str]:
    return offer.values[f"standard.{place}.set"], offer.values[f"standard.{place}.id"]


def budget_gaps(ws: Worksheet, registers: Registers) -> dict[str, str]:
    """Inputs of a budget that the record lacks, and that the registers now have for the same equipment."""
    known = {key: value for key, value in registers.lab.items() if key.startswith("air.u_")}
    for entry in registers.balances:
        if entry.record and entry.record.id == ws.text("balance.ref"):
            known |= {key: value for key, value in balance_values(entry).items() if key.startswith(("balance.", "u_"))}
    for key in (f"standard.{i}" for i in range(ws.count("standard"))):
        values = registered_values(ws, key, registers.standard_sets).items()
        known |= {
            f"{key}.{name}": text for name, text in values if name.startswith(("U", "u_", "instability", "history"))
        }
    return {key: value for key, value in known.items() if value and key not in ws and pattern_of(key) in ws.schema}


def registered_values(ws: Worksheet, key: str, standard_sets: Sequence[Worksheet]) -> dict[str, str]:
    """What the register now says of a record's standard, under the same certificate."""
    for entry in standard_sets:
        if (entry.text("name"), entry.text("certificate")) == (ws.text(f"{key}.set"), ws.text(f"{key}.certificate")):
            for member in members_of(entry, "weight"):
                if mark_of(entry, member) == ws.text(f"{key}.id"):
                    return standard_values(entry, member)
    return {}
