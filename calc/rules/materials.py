"""The materials of weights, and the two bases on which a mass is stated."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.forms.words import Phrase, tr

BASES: dict[str, Phrase] = {"conventional": tr("conventional mass"), "vacuum": tr("vacuum mass")}


@dataclass(frozen=True)
class Material:
    name: Phrase
    density_mg_cm3: int | Fraction  # JJG 99-1990, 10.5; a rule file may give another
    u_density_mg_cm3: int  # half the U of the nearest alloy in OIML R 111-1, table B7
    expansion_per_k: str = ""  # by volume; JJG 99-1990, appendix 2, and for steel the handbook's example 7


MATERIALS = {
    "stainless steel": Material(tr("stainless steel"), 7850, 70, "0.000050"),
    "copper alloy": Material(tr("copper alloy"), 8400, 85, "0.000057"),
    "cast steel": Material(tr("cast steel"), 7800, 100, "0.000035"),
    "cast iron": Material(tr("cast iron"), 7200, 300),
    "aluminium": Material(tr("aluminium"), 2700, 65),
}
MATERIAL_ALIASES = {
    "不锈钢": "stainless steel",
    "stainless": "stainless steel",
    "1Cr18Ni9Ti": "stainless steel",
    "铜合金": "copper alloy",
    "黄铜": "copper alloy",
    "brass": "copper alloy",
    "铸钢": "cast steel",
    "铸铁": "cast iron",
    "铝": "aluminium",
    "aluminum": "aluminium",
}
LEAD_FILLED_CLASSES = ("M", "O")
"""How the names begin of the classes that may hold lead: our reading of the handbook's grades 4 and 5."""
