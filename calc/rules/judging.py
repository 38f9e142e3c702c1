"""The verdict on a correction, under the rules, class and kind of verification that a record names."""

from collections.abc import Sequence
from dataclasses import dataclass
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

    def clause(self, number: str) -> str:
        return f"{self.rules.title} {number}" if self.rules else number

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
        if not self.verification or (self.rules.uses_uncertainty and U_mg is None):
            return Verdict(mpe)
        low, high, clause = self._band(self.rules, self.weight_class, nominals_mg, mpe, exact(U_mg or 0))
        inside = None if correction_mg is None else low <= exact(correction_mg) <= high
        return Verdict(mpe, low, high, verdict_of(inside), clause)

    def _band(
        self, rules: Rules, weight_class: WeightClass, nominals_mg: Sequence[Fraction], mpe: Fraction, U: Fraction
    ) -> tuple[Fraction, Fraction, str]:
        new = self.verification == "initial"
        if rules.uses_uncertainty:
            if self.first_band and new and weight_class.name != "E1":
                return max(U - mpe, -mpe / 3), min(mpe - U, 2 * mpe / 3), self.clause("5.3.1; JJG 99-2006")
            return U - mpe, mpe - U, self.clause("5.3.1")
        if not weight_class.is_grade:
            bound = mpe if self.verification == "subsequent" else mpe / 3
            return -bound, bound, self.clause("6.2")
        if not new:
            return -mpe, mpe, self.clause("7.1")
        # A new grade weight has half the negative tolerance, and grade 2 is also made to F1: the stricter holds.
        made_to = rules.classes[weight_class.made_to].tolerance_mg if weight_class.made_to else {}
        made = sum((made_to.get(n, weight_class.tolerance_mg[n]) for n in nominals_mg), Fraction(0))
        return -min(mpe / 2, made), min(mpe, made), self.clause("7.1")

    def allowed_U(self, nominals_mg: Sequence[Fraction]) -> AllowedU | None:
        if not self.rules or not self.weight_class:
            return None
        limit_mg = self.limit_mg(nominals_mg) or self.judge(nominals_mg, None, None).mpe_mg or Fraction(0)
        if self.rules.uses_uncertainty:
            return AllowedU(limit_mg / 3, tr("U is at most a third of the MPE"), self.clause("5.2"))
        if self.weight_class.is_grade:
            return AllowedU(limit_mg, tr("U is within the grade's accuracy"), self.clause("5.1"))
        # Our reading: what clause 16 allows the standards and the balance, with room for buoyancy.
        return AllowedU(limit_mg / 2, tr("U is at most half the tolerance"), self.clause("16"))

    def leaves_open(self, verdict: Verdict, correction_mg: Fraction, U_mg: Real) -> bool:
        """Whether a true value within U of the correction could lie on either side of a limit."""
        if verdict.low_mg is None or verdict.high_mg is None:
            return True
        low_mg, high_mg, U = verdict.low_mg, verdict.high_mg, exact(U_mg)
        if self.rules and self.rules.uses_uncertainty:  # whose band is already narrowed by U
            return not low_mg <= correction_mg <= high_mg and low_mg - 2 * U <= correction_mg <= high_mg + 2 * U
        return any(abs(correction_mg - limit_mg) < U for limit_mg in (low_mg, high_mg))

    def places(self, nominals_mg: Sequence[Fraction | None]) -> int | None:
        """Where a correction without a U ends: at a grade's accuracy, or at a hundredth of a class's tolerance."""
        limit = self.limit_mg(nominals_mg)
        if limit is None or self.weight_class is None:
            return None
        return places_of(plain(limit)) if self.weight_class.is_grade else max(0, places_for(limit, 3))
