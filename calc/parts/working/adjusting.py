"""How much to add to a weight that has failed, or to take off it."""

import math
from fractions import Fraction

from masslab.calc.forms.quantities import MASS
from masslab.calc.forms.rounding import Real, fixed, natural_unit, places_for
from masslab.calc.forms.words import Words, tr
from masslab.calc.rules.judging import Judging


def adjustment_advice(
    judging: Judging, name: Words, nominal_mg: Fraction, correction_mg: Fraction | None, U_mg: Real | None
) -> Words:
    """To its nominal value, and the range that then passes, rounded inward. Empty if its mass is not at fault."""
    if correction_mg is None or judging.judge([nominal_mg], correction_mg, U_mg).word != "fail":
        return ""
    after = judging.after_adjustment().judge([nominal_mg], None, U_mg)
    if after.low_mg is None or after.high_mg is None or after.low_mg >= after.high_mg:
        return ""
    unit = natural_unit(correction_mg)
    unit_mg = MASS.units[unit]
    least, most = sorted(abs(limit_mg - correction_mg) / unit_mg for limit_mg in (after.low_mg, after.high_mg))
    places = max(0, places_for((most - least) / 2, 2))
    step = Fraction(1, 10**places)
    values = {
        "name": name,
        "mass": f"{fixed(abs(correction_mg) / unit_mg, places)} {unit}",
        "least": fixed(math.ceil(least / step) * step, places),
        "most": f"{fixed(math.floor(most / step) * step, places)} {unit}",
    }
    if correction_mg < 0:
        return tr("To adjust {name}, add {mass} ({least} to {most} will do).", **values)
    return tr("To adjust {name}, take off {mass} ({least} to {most} will do).", **values)
