"""A test of the balance's scale with a known small weight: a worksheet's `[sensitivity]`."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.comparison import sensitivity_term
from masslab.calc.evaluation.budget import Term, mean, standard_deviation
from masslab.calc.evaluation.result import Result, step
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Medium, Need
from masslab.calc.forms.fields import MassUnit, Number, Quantity, Schema, under
from masslab.calc.forms.quantities import MASS
from masslab.calc.forms.rounding import Real, plain
from masslab.calc.forms.words import Words, tr

SCHEMA: Schema = under(
    "sensitivity",
    {
        "weight": Quantity(tr("Sensitivity weight m_s"), positive=True),
        "u": Quantity(tr("u of m_s"), low="0 mg"),
        "unit": MassUnit(tr("Unit of the changes")),
        "changes.*": Number(tr("Change of indication"), positive=True),
    },
)
_PLAUSIBLE = Fraction(1, 20)  # an electronic balance's scale is never this far off


@dataclass(frozen=True)
class Sensitivity:
    weight_mg: Fraction | None
    u_weight_mg: Fraction | None
    changes_mg: tuple[Fraction, ...]

    @property
    def factor(self) -> Fraction | None:
        """m_s/ΔI_s, which turns a difference of indications into one of mass."""
        return self.weight_mg / mean(self.changes_mg) if self.weight_mg and self.changes_mg else None

    def term(self, difference_mg: Real | None, known_s_mg: Real | None = None) -> Term:
        """u(ΔI_s) is the s of the changes, not s/√n. A single change takes the balance's known s."""
        if not self.weight_mg or not self.changes_mg:
            return sensitivity_term(None, 1, None, 1, None)
        s_mg = standard_deviation(self.changes_mg) if len(self.changes_mg) > 1 else known_s_mg
        return sensitivity_term(difference_mg, self.weight_mg, self.u_weight_mg, mean(self.changes_mg), s_mg)


def _unit(ws: Worksheet) -> str:
    return ws.text("sensitivity.unit") or ws.text("unit", "mg")


def read_sensitivity(ws: Worksheet, result: Result) -> Sensitivity | None:
    """None where no sensitivity test was made. The changes are in their own unit, or else the sheet's, or mg."""
    weight_mg, unit_mg, count = ws.number("sensitivity.weight"), MASS.units[_unit(ws)], ws.count("sensitivity.changes")
    if weight_mg is None and not count:
        return None
    for key in (f"sensitivity.changes.{i}" for i in range(count)):
        change = ws.number(key)
        if change and weight_mg and abs(change * unit_mg / weight_mg - 1) > _PLAUSIBLE:
            result.doubts[key] = tr("the indication did not change by the sensitivity weight")
    changes_mg = tuple(change * unit_mg for change in ws.numbers("sensitivity.changes"))
    found = Sensitivity(weight_mg, ws.number("sensitivity.u"), changes_mg)
    if found.factor is not None:
        numbers = f"{plain(weight_mg)}/{plain(mean(changes_mg))} = {plain(found.factor)}"
        result.working.append(step(tr("Sensitivity"), "f = m_s/ΔI_s", numbers, "OIML R 111-1 C.6.4.2"))
    return found


def sensitivity_form(ws: Worksheet, need: Need = Need.OPTIONAL, *, turn: int = 0) -> list[Block]:
    """One box until the test is begun. `need` is that box's, and that of the box that adds a change."""
    count = ws.count("sensitivity.changes")
    begun = bool(count) or "sensitivity.weight" in ws
    prompt = tr("Actual mass of the sensitivity weight (Enter if there is no sensitivity test)")
    weight = ws.slot("sensitivity.weight", Need.REQUIRED if begun else need, prompt=prompt, turn=turn)
    pairs: list[tuple[Words, Cell]] = [labelled(weight)]
    if begun:
        pairs.append(labelled(ws.slot("sensitivity.u", Need.ASKED, turn=turn)))
        pairs.append(labelled(ws.slot("sensitivity.unit", Need.OPTIONAL, assumed=_unit(ws), turn=turn)))
        for i in range(count + 1):
            prompt = tr("Change {number} of the indication when m_s is added", number=i + 1)
            wanted = Need.REQUIRED if not count else need if i == count else Need.OPTIONAL
            slot = ws.slot(f"sensitivity.changes.{i}", wanted, unit=_unit(ws), prompt=prompt, turn=turn)
            pairs.append((tr("Change {number}", number=i + 1), slot))
    medium = Medium.ALL if begun else Medium.SHEET
    return [Heading(tr("Sensitivity test"), medium=medium), Fields(pairs, medium=medium)]
