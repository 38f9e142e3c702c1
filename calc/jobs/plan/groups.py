"""Which weights share a sheet: up to five of one nominal value in AB1…BnA, and up to twelve on table 8."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.plan.tasks import key_for
from masslab.calc.procedures.cycles.read import MOST_IN_A_CYCLE
from masslab.calc.procedures.tables.read import CONTINUOUS, MOST_PAIRS

Group = Sequence[Member]


def _most(intake: Intake) -> int:
    if intake.several_in_a_cycle:
        return MOST_IN_A_CYCLE
    return MOST_PAIRS if intake.method == CONTINUOUS else 1


def new_groups(intake: Intake, members: Sequence[Member]) -> Iterator[Group]:
    """A weight that was adjusted or replaced has other limits, and so a sheet of its own."""
    most, as_they_came = _most(intake), [member for member in members if not member.repairs]
    for _, run in groupby(as_they_came, key=lambda member: intake.several_in_a_cycle and member.nominal_mg):
        alike = list(run)
        yield from (alike[start : start + most] for start in range(0, len(alike), most))
    yield from ([member] for member in members if member.repairs)


def begun_groups(intake: Intake) -> list[Group]:
    """They stay together when the list around them changes. Each weight is as it was then, before any repair."""
    if _most(intake) == 1:
        return []
    members = {key: replace(member, repairs=()) if member.repairs else member for key, member in intake.members.items()}
    listed = (sheet.ws.text("members").split() for sheet in _latest_first(intake))
    named = [[members[key] for key in keys] for keys in listed if keys and members.keys() >= set(keys)]
    groups = {key_for("w", group): group for group in (*named, *new_groups(intake, list(members.values())))}
    return [group for key, group in groups.items() if key in intake.rounds and _is_possible(intake, group)]


def _latest_first(intake: Intake) -> list[Evaluation]:
    sheets = intake.sheets.values()
    return sorted(sheets, key=lambda sheet: sheet.ws.record.created if sheet.ws.record else "", reverse=True)


def _is_possible(intake: Intake, group: Group) -> bool:
    alike = len({member.nominal_mg for member in group}) == 1
    return len(group) <= _most(intake) and (alike or not intake.several_in_a_cycle)
