"""The rules, class and kind of verification that a record names, and the tolerance verdict that follows."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import known_sum
from masslab.calc.evaluation.result import Check, Result, within
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Cell, Need
from masslab.calc.forms.fields import Choice, Field, Flag, Schema, fold
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.rounding import Real, exact, places_for, places_of, plain
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.rules.rulebook import ClassName, Rules, WeightClass, class_words

VERIFICATIONS: dict[str, Words] = {
    "initial": tr("first verification"),
    "subsequent": tr("later verification"),
    "after-repair": tr("after repair"),
}
SCHEMA: Schema = {
    "rules": Field(tr("Rules")),
    "class": ClassName(tr("Grade or class")),
    "verification": Choice(
        tr("Verification"), VERIFICATIONS, {"首次": "initial", "后续": "subsequent", "修理后": "after-repair"}
    ),
    "first_verification_band": Flag(tr("JJG 99-2006 band")),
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
        places = min(places, max(places - 1, places_for(self.high_mg, 3)))
        if self.low_mg == -self.high_mg and self.high_mg >= 0:
            return f"±{plain(self.high_mg, places)}"
        return f"{plain(self.low_mg, places, signed=True)} … {plain(self.high_mg, places, signed=True)}"


def verdict_words(word: str | None) -> Words:
    return STATUSES[word] if word else ""


def overall(words: Sequence[str | None]) -> str | None:
    return "fail" if "fail" in words else "pass" if words and None not in words else None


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
        word = None if correction_mg is None else "pass" if low <= exact(correction_mg) <= high else "fail"
        return Verdict(mpe, low, high, word, clause)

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

    def uncertainty_check(self, verdict: Verdict, U_mg: Real | None, subject: str) -> list[Check]:
        if not self.rules or not self.rules.uses_uncertainty or verdict.mpe_mg is None:
            return []
        rule = tr("U is at most a third of the MPE")
        return [within("uncertainty", self.clause("5.2"), rule, U_mg, "mg", high=verdict.mpe_mg / 3, subject=subject)]

    def places(self, nominals_mg: Sequence[Fraction | None]) -> int | None:
        """Where a correction without a U ends: at a grade's accuracy, or at a hundredth of a class's tolerance."""
        limit = self.limit_mg(nominals_mg)
        if limit is None or self.weight_class is None:
            return None
        return places_of(plain(limit)) if self.weight_class.is_grade else max(0, places_for(limit, 3))


def read_judging(ws: Worksheet, result: Result) -> Judging:
    name = ws.text("rules")
    rules = next((ws.rulebooks[known] for known in ws.rulebooks if fold(known) == fold(name)), None) if name else None
    if name and not rules:
        cause = tr("“{text}” is not one of: {options}", text=name, options=", ".join(ws.rulebooks))
        result.problems.append(InputError(cause, "rules"))
    weight_class = None
    if rules and "class" in ws:
        try:
            weight_class = rules.weight_class(ws.text("class"))
        except InputError as error:
            result.problems.append(InputError(error.cause, "class"))
    return Judging(rules, weight_class, ws.text("verification"), ws.flag("first_verification_band"))


def rules_pair(ws: Worksheet, need: Need = Need.OPTIONAL) -> tuple[Words, Cell]:
    titles: dict[str, Words] = {name: rules.title for name, rules in ws.rulebooks.items()}
    return labelled(ws.slot("rules", need, options=titles))


def class_pair(ws: Worksheet, judging: Judging, need: Need = Need.ASKED) -> tuple[Words, Cell]:
    options = {name: class_words(name) for name in judging.rules.classes} if judging.rules else {}
    prompt = tr("Grade or class (Enter for no verdict)") if need is Need.ASKED else ""
    return labelled(ws.slot("class", need, options=options, prompt=prompt))


def judging_pairs(ws: Worksheet, judging: Judging, need: Need = Need.ASKED) -> list[tuple[Words, Cell]]:
    pairs = [rules_pair(ws, need if need is Need.REQUIRED else Need.OPTIONAL), class_pair(ws, judging, need)]
    if need is not Need.REQUIRED:  # a class alone gives no verdict
        need = Need.OPTIONAL if "class" not in ws or ws.from_file else Need.REQUIRED
    pairs.append(ws.pair("verification", need))
    if judging.rules and judging.rules.uses_uncertainty:
        pairs.append(ws.pair("first_verification_band", Need.OPTIONAL))
    return pairs
