"""A test of the balance's scale with a known small weight: a worksheet's `[sensitivity]`."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import MassUnit, Number, Quantity, Schema, under
from masslab.calc.forms.quantities import MASS
from masslab.calc.forms.words import tr
from masslab.calc.formulas.cycles import sensitivity_factor
from masslab.calc.formulas.statistics import mean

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
        if not self.weight_mg or not self.changes_mg:
            return None
        return sensitivity_factor(self.weight_mg, mean(self.changes_mg))


def changes_unit(ws: Worksheet) -> str:
    return ws.text("sensitivity.unit") or ws.text("unit", "mg")


def read_sensitivity(ws: Worksheet, remarks: Remarks) -> Sensitivity | None:
    """None where no sensitivity test was made."""
    weight_mg, count = ws.number("sensitivity.weight"), ws.count("sensitivity.changes")
    if weight_mg is None and not count:
        return None
    unit_mg = MASS.units[changes_unit(ws)]
    for key in (f"sensitivity.changes.{i}" for i in range(count)):
        change = ws.number(key)
        if change and weight_mg and abs(change * unit_mg / weight_mg - 1) > _PLAUSIBLE:
            remarks.doubts[key] = tr("the indication did not change by the sensitivity weight")
    changes_mg = tuple(change * unit_mg for change in ws.numbers("sensitivity.changes"))
    return Sensitivity(weight_mg, ws.number("sensitivity.u"), changes_mg)
