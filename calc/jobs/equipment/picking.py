"""The balance and the standards for one of a job's sheets. Each choice is rehearsed before it is taken."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.jobs.equipment.registered import BALANCE_KEYS, Registers
from masslab.calc.jobs.equipment.rehearsal import Rehearse
from masslab.calc.jobs.equipment.shortfalls import Shortfall, no_balance, no_standard, shortfalls_of
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.plan.pooling import LEAST_DOF, pooled
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.plan.weighings import finding_of
from masslab.calc.parts.read.balance import POOLED
from masslab.calc.registers.balance import balance_values
from masslab.calc.registers.balance_offers import balance_offers, suits
from masslab.calc.registers.entry import Offer
from masslab.calc.registers.standard_offers import Wanted, standard_offers

Values = Mapping[str, str]
_MARGIN = 0.9  # of the allowed U: the real air and difference may add a little, so better standards are then taken


@dataclass(frozen=True)
class Pick:
    balance: Values = field(default_factory=dict)
    standards: Values = field(default_factory=dict)
    sheet: Evaluation | None = None  # rehearsed with them
    shortfalls: Sequence[Shortfall] = ()
    share: float = 0.0  # the largest, of the allowed U

    @property
    def pools(self) -> bool:
        """Its s is not known, so its forecast is too good."""
        return not self.balance.get("balance.repeatability")

    @property
    def hopeless(self) -> list[Shortfall]:
        return [shortfall for shortfall in self.shortfalls if shortfall.hopeless]


def picks_standards(task: Task) -> bool:
    """A comparison has its own; for a volume or a ratio beam, the sheet must first say which are wanted."""
    measurement = task.measurement
    return not (measurement.is_volume or measurement.standards or measurement.procedure == "ratio")


@dataclass(frozen=True, kw_only=True)
class Picker:
    job: Worksheet
    intake: Intake
    registers: Registers
    rehearse: Rehearse
    sheets: int  # of weighings in the whole job

    def pick(self, task: Task, blank: Values, last_balance: Values) -> Pick:
        """`blank` is the sheet without its equipment. With no balance in the register, it keeps the last one."""
        balances, first = self._balances(task) or [last_balance], self._standards(task, 0)
        lacking = [] if any(balances[0].values()) else [no_balance(task.measurement.load_mg)]
        if picks_standards(task) and (unmatched := task.measurement.together[len(first) :]):
            lacking.append(no_standard(unmatched[0].nominal_mg))
        if lacking or task.measurement.is_volume or task.measurement.procedure == "ratio":
            return Pick(balances[0], _merged(first), shortfalls=lacking)
        tried = []
        for balance in balances:
            for standards in self._coarsest_first(task, first):
                tried.append(pick := self._tried(task, blank, balance, _merged(standards)))
                if not pick.shortfalls and pick.share <= _MARGIN and not pick.pools:
                    return pick
        return min(
            tried, key=lambda pick: (len(pick.hopeless), len(pick.shortfalls), pick.pools, max(pick.share, _MARGIN))
        )

    def for_sheet(self, pick: Pick) -> dict[str, str]:
        """Equipment that cannot pass is left for the sheet to ask, unless the intake names it."""
        blamed = {shortfall.register for shortfall in pick.hopeless if pick.sheet}
        balance = pick.balance if "balance" not in blamed or "balance.name" in self.job else {}
        standards = pick.standards if "standard-set" not in blamed or "standard_set" in self.job else {}
        return {**balance, **standards}

    def _tried(self, task: Task, blank: Values, balance: Values, standards: Values) -> Pick:
        if not balance.get("balance.repeatability"):
            balance, sheet = self._for_pooling(task, {**blank, **standards}, balance)
        else:
            sheet = self.rehearse(task.measurement.procedure, {**blank, **balance, **standards})
        trial, shortfalls, shares = replace(task, sheet=sheet), list[Shortfall](), [0.0]
        entries = {"balance": sheet.ws.text("balance.name"), "standard-set": sheet.ws.text("standard.0.set")}
        if task.measurement.standards:  # a comparison's share is known only to its combination
            return Pick(balance, standards, sheet, shortfalls_of(sheet.result.checks, None, None, entries))
        for place, member in enumerate(task.measurement.tests):
            finding, allowed = (
                finding_of(trial, place, self.intake.basis),
                self.intake.judging.allowed_U([member.nominal_mg]),
            )
            shortfalls += shortfalls_of(finding.checks, finding.budget, allowed.U_mg if allowed else None, entries)
            if allowed and finding.budget and finding.budget.U:
                shares.append(finding.budget.U / float(allowed.U_mg))
        return Pick(balance, standards, sheet, shortfalls, max(shares))

    def _for_pooling(self, task: Task, others: Values, balance: Values) -> tuple[Values, Evaluation]:
        """With as many cycles as the job needs to find an s of its own."""
        procedure, least_dof = task.measurement.procedure, math.ceil(LEAST_DOF / self.sheets)
        for more in ({}, {"cycles": "2"}, {"cycles": "3"}) if procedure == "cycles" else ({},):
            sheet = pooled({"": self.rehearse(procedure, {**others, **balance, **more})}, least_dof)[""]
            if POOLED in sheet.ws:
                break
        return {**balance, **more}, sheet

    def _balances(self, task: Task) -> list[Values]:
        """The job's own if it takes the load, or else those of the register, the finest first."""
        job, load_mg, registers = self.job, task.measurement.load_mg, self.registers
        if "balance.name" in job and load_mg <= (job.number("balance.max") or load_mg):
            return [self._own_balance(load_mg)]
        able = [
            entry
            for entry in registers.balances
            if (entry.number("max") or 0) >= load_mg and suits(task.measurement.procedure, electronic="unit" in entry)
        ]
        limit_mg = self.intake.judging.limit_mg([member.nominal_mg for member in task.measurement.together])
        return [offer.values for offer in balance_offers(able, load_mg, limit_mg, registers.today)]

    def _own_balance(self, load_mg: Fraction) -> Values:
        """As the register has it for this load, under whatever was typed on the intake."""
        job, own = self.job, {key: self.job.text(key) for key in BALANCE_KEYS}
        for entry in self.registers.balances:
            if job.record and entry.record and entry.record.id == job.text("balance.ref"):
                typed = {key for key, latest in job.record.latest.items() if latest.source in ("keypad", "file")}
                return own | {key: text for key, text in balance_values(entry, load_mg).items() if key not in typed}
        return own

    def _coarsest_first(self, task: Task, first: list[Values]) -> Iterator[list[Values]]:
        choice, rank = first, 0
        while len(choice) == len(first):
            yield choice
            rank += 1
            last, choice = choice, self._standards(task, rank)
            if choice == last:
                return

    def _standards(self, task: Task, rank: int) -> list[Values]:
        """For each test weight in turn, as far as there is one that fits. A set that the job names is used as it is."""
        named, tests, judging = self.job.text("standard_set"), task.measurement.together, self.intake.judging
        entries = [entry for entry in self.registers.standard_sets if named in ("", entry.text("name"))]
        picked: list[Values] = []
        used: set[tuple[str, str]] = set()
        for place, member in enumerate(tests if picks_standards(task) else ()):
            wanted = Wanted(member.nominal_mg, judging.limit_mg([member.nominal_mg]), judging, self.registers.today)
            offers = standard_offers(entries, wanted, position=place, used=used, singles_only=len(tests) > 1)
            fitting = {_identity(offer, place): offer for offer in offers if named or not offer.warning}
            sets = list(dict.fromkeys(name for name, _ in fitting))
            if not sets:
                break
            name = sets[min(rank, len(sets) - 1)]
            twin = (name, member.mark)  # 200 g* goes against 200 g*
            chosen = twin if twin in fitting else next(each for each in fitting if each[0] == name)
            picked.append(fitting[chosen].values)
            used.add(chosen)
        return picked


def _merged(standards: Sequence[Values]) -> Values:
    return {key: text for values in standards for key, text in values.items()}


def _identity(offer: Offer, place: int) -> tuple[str, str]:
    return offer.values[f"standard.{place}.set"], offer.values[f"standard.{place}.id"]
