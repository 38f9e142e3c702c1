"""A check standard with its chart: what was signed on it, what it holds up, and what it offers the balance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from masslab.calc.control.chart import HOLDS_FROM, STATES, ControlChart, Point, chart_of
from masslab.calc.control.checks import earlier_points
from masslab.calc.control.in_designs import METHOD
from masslab.calc.evaluation.report import time_text
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import is_among
from masslab.calc.forms.rounding import fixed, mass_text, significant
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.formulas.statistics import (
    between_run_deviation,
    mean,
    normalised_error,
    weighted_standard_deviation,
)
from masslab.calc.parts.read.balance import SIGMAS
from masslab.calc.registers.balance import balance_values

LEAST_POOLED_DOF = 10


class Deviations(NamedTuple):
    sigma_mg: float | None  # of one reading, pooled
    dof: int
    between_mg: float | None  # once the baseline is frozen


@dataclass(frozen=True)
class Watch:
    entry: Worksheet
    checks: Sequence[Point]
    reference_mg: float | None = None  # its conventional correction
    damaged: Sequence[str] = ()  # the checks that cannot be read

    @property
    def id(self) -> str:
        return self.entry.record.id if self.entry.record else ""

    @property
    def name(self) -> str:
        return self.entry.text("name")

    @property
    def in_designs(self) -> bool:
        """Its jobs test each value themselves, and send the series back."""
        return self.entry.text("method") == METHOD

    def signed(self, list_key: str) -> list[dict[str, str]]:
        return [self.entry.table(f"{list_key}.{place}") for place in range(self.entry.count(list_key))]

    @cached_property
    def points(self) -> list[Point]:
        """A simulated check never speaks for a real balance."""
        real = [point for point in self.checks if self.entry.flag("simulated") or not point.simulated]
        return [*earlier_points(self.entry), *(real or self.checks)]

    @property
    def simulated(self) -> bool:
        return self.entry.flag("simulated") or any(point.simulated for point in self.points)

    @cached_property
    def chart(self) -> ControlChart:
        changes = self.signed("baseline")
        return chart_of(
            self.points,
            holds=not self.in_designs,
            resolved_after={each["check"] for each in self.signed("resolved")},
            begun_after={each["check"] for each in changes if each["change"] == "new"},
            left_out={each["check"] for each in changes if each["change"] == "without"},
        )

    @property
    def state(self) -> str:
        """One of the chart's states, or "repeat" or "held"."""
        if alarm := self.chart.alarm:
            return "held" if alarm.held else "repeat"
        last = self.chart.plotted[-1:]
        if last and any(each["check"] == last[0].point.id for each in self.signed("resolved")):
            return "resolved"
        return last[0].state if last else "early"

    @property
    def state_words(self) -> Words:
        own = {"held": tr("RESULTS HELD"), "repeat": tr("WEIGH IT AGAIN"), "resolved": tr("resolved; check it again")}
        return (own | STATES)[self.state]

    @property
    def advice(self) -> Words:
        """What the last check means, with the way out."""
        chart, balance = self.chart, self.entry.text("balance.name")
        if chart.alarm and chart.alarm.held:
            return tr(
                "{name} has stayed beyond its action limit. What was weighed on {balance} since {time} is held, until "
                "a second person resolves it on its chart.",
                name=self.name,
                balance=balance,
                time=time_text(chart.alarm.since)[:16],
            )
        if chart.alarm and chart.alarm.checks[-1].state != "out":
            return tr(
                "{name} was beyond its action limit, and the readings of its repeat scatter too much to count: "
                "correct a mistyped one, or weigh it again.",
                name=self.name,
            )
        if chart.alarm:
            return tr(
                "{name} is beyond its action limit: weigh it once more. Until then, what was weighed on {balance} "
                "since {time} is not issued.",
                name=self.name,
                balance=balance,
                time=time_text(chart.alarm.since)[:16],
            )
        parts = [joined([self.name, self.state_words], ": ")]
        if chart.plotted and chart.plotted[-1].signals and self.state != "resolved":
            parts.append(joined(chart.plotted[-1].signals))
        if len(chart.baseline) < HOLDS_FROM:
            parts.append(tr("baseline: {count} of {needed} checks", count=len(chart.baseline), needed=HOLDS_FROM))
        return joined(parts, "; ")

    def condemns(self, first: str, last: str) -> bool:
        """Whether what was weighed between those times is to be weighed again."""
        resolved = (each for each in self.signed("resolved") if each["outcome"] == "reweigh")
        return any(each["from"] <= last and first <= each["to"] for each in resolved)

    @cached_property
    def deviations(self) -> Deviations:
        """A check whose own readings went astray says nothing of the balance."""
        own = [each.point for each in self.chart.plotted if each.point.dof and not each.point.scatters]
        dof, limits = sum(point.dof for point in own), self.chart.limits
        sigma_mg = None
        if dof >= LEAST_POOLED_DOF:
            sigma_mg = weighted_standard_deviation([(math.sqrt(p.squares_mg2 / p.dof), p.dof) for p in own])
        last = self.checks[-1] if self.checks else None
        within_mg = sigma_mg if sigma_mg is not None or last is None else last.known_sigma_mg
        if limits is None or not limits.frozen or last is None or within_mg is None:
            return Deviations(sigma_mg, dof, None)
        own_mg = between_run_deviation(limits.s_mg, last.inherited_mg, 1.0)
        return Deviations(sigma_mg, dof, between_run_deviation(own_mg, within_mg, last.sigmas, last.between_factor))

    @property
    def normalised_error(self) -> float | None:
        accepted_mg, U_mg = self.entry.number("accepted"), self.checks[-1].U_mg if self.checks else None
        if accepted_mg is None or not U_mg or self.reference_mg is None or not self.chart.plotted:
            return None
        found_mg = self.reference_mg + mean([each.point.difference_mg for each in self.chart.plotted])
        return normalised_error(found_mg, float(accepted_mg), U_mg, float(self.entry.number("U_accepted") or 0))

    def register_values(self, balance: Worksheet) -> dict[str, str]:
        """For the balance's row of this load, which is added if it has none."""
        self._refuse_during_alarm()
        found, load_mg = self.deviations, self.entry.number("load") or self.entry.number("test.0.nominal")
        if not found.sigma_mg and found.between_mg is None:
            raise InputError(tr("The chart has too few checks to offer an s."))
        if self.simulated and not balance.flag("simulated") and balance.text("port.name") != "simulator":
            raise InputError(tr("These checks are simulated, and say nothing of a real balance."))
        places = (
            place for place in range(balance.count("known_s")) if balance.number(f"known_s.{place}.load") == load_mg
        )
        row, now = f"known_s.{next(places, balance.count('known_s'))}", balance_values(balance, load_mg)
        values = {"load": mass_text(load_mg), "repeatability": now["balance.repeatability"], "dof": now["balance.dof"]}
        if found.sigma_mg:
            s_mg = found.sigma_mg * SIGMAS[balance.text("repeatability_cycle", "ABBA")]
            values |= {"repeatability": f"{significant(s_mg, 3)} mg", "dof": str(found.dof)}
        if found.between_mg is not None:
            values |= {"between_run": f"{significant(found.between_mg, 3)} mg", "between_run_dof": str(HOLDS_FROM - 1)}
        return {f"{row}.{name}": text for name, text in values.items()}

    def resolution_values(self, outcome: str, by: str, reason: str, now: str) -> dict[str, str]:
        alarm = self.chart.alarm
        if alarm is None:
            raise InputError(tr("{name} holds nothing.", name=self.name))
        if is_among(by, (name for each in alarm.checks for name in each.point.by)):
            raise InputError(tr("A second person, who did not weigh these checks, must resolve it."), "by")
        own = {"check": self.points[-1].id, "outcome": outcome, "by": by, "reason": reason}
        return self._added("resolved", own | {"from": alarm.since, "to": now[:19]})

    def baseline_values(self, by: str, reason: str, now: str, *, without: str = "") -> dict[str, str]:
        """A new baseline, or the present one `without` that check."""
        self._refuse_during_alarm()
        if not self.chart.plotted or (without and all(point.id != without for point in self.chart.baseline)):
            raise InputError(tr("The baseline has no such check."))
        own = {"check": without or self.points[-1].id, "change": "without" if without else "new"}
        return self._added("baseline", own | {"by": by, "reason": reason, "at": time_text(now)[:16]})

    def _refuse_during_alarm(self) -> None:
        if self.chart.alarm:
            raise InputError(self.advice)

    def _added(self, list_key: str, own: dict[str, str]) -> dict[str, str]:
        return {f"{list_key}.{self.entry.count(list_key)}.{name}": text for name, text in own.items()}

    def figures(self) -> dict[str, object]:
        chart, found = self.chart, self.deviations
        checks = [
            {"id": each.point.id, "at": each.point.at, "difference_mg": each.point.difference_mg}
            | {"deviation": each.deviation, "state": each.state, "in_baseline": each.in_baseline}
            | {"signals": list(map(str, each.signals))}
            for each in chart.plotted
        ]
        return {
            "id": self.id,
            "name": self.name,
            "balance": self.entry.text("balance.name"),
            "state": self.state,
            "held_since": chart.alarm.since if chart.alarm else None,
            "baseline": len(chart.baseline),
            "centre_mg": chart.limits.centre_mg if chart.limits else None,
            "s_mg": chart.limits.s_mg if chart.limits else None,
            "pooled_s_mg": found.sigma_mg,
            "pooled_dof": found.dof,
            "between_run_mg": found.between_mg,
            "E_n": self.normalised_error,
            "simulated": self.simulated,
            "damaged": list(self.damaged),
            "checks": checks,
        }


def deviation_text(deviation: float | None) -> str:
    return fixed(deviation, 1, signed=True)
