"""The verdict on a correction, under the rules, class and kind of verification that a record names."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.rounding import Real, exact, places_for, places_of, plain
from masslab.calc.forms.words import Words, tr
from masslab.calc.rules.rulebook import Rules, WeightClass

VERIFICATIONS: dict[str, Words] = {
    "initial": tr("first verification"),
    "subsequent": tr("later verification"),
    "after-repair": tr("after repair"),
}
_U_OF_A_GRADE = {Fraction(1): tr("U is within the grade's accuracy")}
_U_OF_A_CLASS = {
    Fraction(1, 3): tr("U is at most a third of the MPE"),
    Fraction(1, 2): tr("U is at most half the tolerance"),
}


@dataclass(frozen=True)
class Verdict:
    """`low_mg` and `high_mg` bound the correction. `word` is "pass", "fail", or None while it cannot be said."""

    mpe_mg: Fraction | None = None
    low_mg: Fraction | None = None
    high_mg: Fraction | None = None
    word: str | None = None
    clause: str = ""

    @property
    def words(self) -> Words:
        return verdict_words(self.word)

    def telling_places(self, correction_mg: Fraction | None, places: int) -> int:
        """`places`, or more where the rounded correction would lie on the other side of a limit than the true one."""
        low, high = self.low_mg, self.high_mg
        if correction_mg is None or low is None or high is None:
            return places
        same_side = (
            n
            for n in range(places, places + 4)
            if (low <= round(correction_mg, n) <= high) == (low <= correction_mg <= high)
        )
        return next(same_side, places + 4)

    def band_text(self, places: int) -> str:
        if self.low_mg is None or self.high_mg is None:
            return ""
        if self.low_mg > self.high_mg:  # U has left no room
            return "—"
        places = min(places, max(places - 1, places_for(self.high_mg, 3)))
        if self.low_mg == -self.high_mg and self.high_mg >= 0:
            return f"±{plain(self.high_mg, places)}"
        return f"{plain(self.low_mg, places, signed=True)} … {plain(self.high_mg, places, signed=True)}"


def verdict_words(word: str | None) -> Words:
    return STATUSES[word] if word else ""


def verdict_of(passed: bool | None) -> str | None:
    if passed is None:
        return None
    return "pass" if passed else "fail"


def overall(words: Sequence[str | None]) -> str | None:
    """One failure fails the whole, which passes only when every part has."""
    if "fail" in words:
        return "fail"
    return "pass" if words and None not in words else None


@dataclass(frozen=True)
class AllowedU:
    U_mg: Fraction
    rule: Words
    clause: str


@dataclass(frozen=True)
class Judging:
    rules: Rules | None = None
    weight_class: WeightClass | None = None
    verification: str = ""
    first_band: bool = False

    @property
    def guard_band(self) -> bool:
        return self.weight_class is not None and self.weight_class.guard_band

    @property
    def is_calibration(self) -> bool:
        return self.rules is not None and self.rules.is_calibration

    def clause(self, name: str, otherwise: str = "") -> str:
        """Where the rules make that demand. `otherwise` is cited if they do not say, in place of their title alone."""
        own = self.weight_class.clauses if self.weight_class else {}
        number = own.get(name) or (self.rules.clauses.get(name, "") if self.rules else "")
        return f"{self.rules.title} {number}".strip() if self.rules and (number or not otherwise) else otherwise

    def after_adjustment(self) -> "Judging":
        """A weight in service is then judged as after a repair, but stays in its own class."""
        if self.verification != "subsequent" or self.weight_class is None:
            return self
        return replace(self, verification="after-repair", weight_class=replace(self.weight_class, downgrade=False))

    def limit_mg(self, nominals_mg: Sequence[Fraction | None]) -> Fraction | None:
        """The verification accuracy of a grade or the tolerance of a class, summed over a group."""
        if not self.weight_class or not nominals_mg:
            return None
        limits = [self.weight_class.limit_of(nominal) if nominal else None for nominal in nominals_mg]
        return known_sum(limits)

    def judge(self, nominals_mg: Sequence[Fraction], correction_mg: Real | None, U_mg: Real | None) -> Verdict:
        """`correction_mg` is on the class's own basis. Raises InputError for a nominal value that it lacks."""
        if not self.rules or not self.weight_class:
            return Verdict()
        mpe = sum((self.weight_class.tolerance_of(n, by_parts=self.first_band) for n in nominals_mg), Fraction(0))
        if not self.verification or (self.guard_band and U_mg is None):
            return Verdict(mpe)
        low_share, high_share, clause = self.shares(self.weight_class)
        bound = mpe - exact(U_mg or 0) if self.guard_band else mpe
        if self.verification == "initial" and self.weight_class.made_to:  # the stricter of the two holds
            made_to, own = self.rules.classes[self.weight_class.made_to].tolerance_mg, self.weight_class.tolerance_of
            bound = min(bound, sum((made_to.get(n) or own(n) for n in nominals_mg), Fraction(0)))
        low, high = -min(bound, low_share * mpe), min(bound, high_share * mpe)
        inside = None if correction_mg is None else low <= exact(correction_mg) <= high
        return Verdict(mpe, low, high, verdict_of(inside), self.clause(clause))

    def shares(self, limits: WeightClass) -> tuple[Fraction, Fraction, str]:
        """Of the tolerance, below and above the nominal value, at this kind of verification; and their clause."""
        if self.verification == "subsequent":
            return limits.later_low, limits.later_high, "tolerance"
        if self.verification == "after-repair":
            return limits.repaired_low, limits.repaired_high, "tolerance"
        if self.first_band and limits.requested_low and limits.requested_high:
            return limits.requested_low, limits.requested_high, "requested-band"
        return limits.initial_low, limits.initial_high, "tolerance"

    def allowed_U(self, nominals_mg: Sequence[Fraction]) -> AllowedU | None:
        if not self.rules or not self.weight_class:
            return None
        limit_mg = self.limit_mg(nominals_mg) or self.judge(nominals_mg, None, None).mpe_mg or Fraction(0)
        share = self.weight_class.largest_U_share
        usual = _U_OF_A_GRADE if self.weight_class.is_grade else _U_OF_A_CLASS
        rule = usual.get(share) or tr("U is at most {share} of the limit", share=str(share))
        return AllowedU(limit_mg * share, rule, self.clause("uncertainty"))

    def leaves_open(self, verdict: Verdict, correction_mg: Fraction, U_mg: Real) -> bool:
        """Whether a true value within U of the correction could lie on either side of a limit."""
        if verdict.low_mg is None or verdict.high_mg is None:
            return True
        low_mg, high_mg, U = verdict.low_mg, verdict.high_mg, exact(U_mg)
        if self.guard_band:  # whose band is already narrowed by U
            return not low_mg <= correction_mg <= high_mg and low_mg - 2 * U <= correction_mg <= high_mg + 2 * U
        return any(abs(correction_mg - limit_mg) < U for limit_mg in (low_mg, high_mg))

    def places(self, nominals_mg: Sequence[Fraction | None]) -> int | None:
        """Where a correction without a U ends: at a grade's accuracy, or at a hundredth of a class's tolerance."""
        limit = self.limit_mg(nominals_mg)
        if limit is None or self.weight_class is None:
            return None
        return places_of(plain(limit)) if self.weight_class.is_grade else max(0, places_for(limit, 3))
