"""Starting points for a general budget. A template names the usual sources, and leaves every value to the user."""

from collections.abc import Mapping
from dataclasses import dataclass

from masslab.calc.forms.fields import Field
from masslab.calc.forms.words import Phrase, Words, tr


@dataclass(frozen=True)
class Source:
    name: Phrase
    prompt: Words
    values: Mapping[str, str]


_RECTANGULAR = {"distribution": "rectangular"}
_OF_LOAD = _RECTANGULAR | {"sensitivity": "-1"}  # the error is the indication less the load
# A record holds these keys rather than the names, so that it reads in either language.
SOURCES = {
    "@repeatability": Source(tr("Repeatability"), "", {"distribution": "type-a", "n": "1"}),
    "@zero-rounding": Source(tr("Rounding at zero"), tr("Half of the scale interval at zero"), _RECTANGULAR),
    "@load-rounding": Source(tr("Rounding at the load"), tr("Half of the scale interval at the load"), _RECTANGULAR),
    "@changeover": Source(
        tr("Changeover point"), tr("Half of the step of the added weights, or of d if none are used"), _RECTANGULAR
    ),
    "@eccentricity": Source(
        tr("Eccentricity"), tr("Half of the largest off-centre difference, scaled to this load"), _RECTANGULAR
    ),
    "@standards": Source(
        tr("Standard"),
        tr("Sum of the expanded uncertainties U of the weights"),
        {"distribution": "normal", "k": "2", "sensitivity": "-1"},
    ),
    "@standards-mpe": Source(tr("Standard"), tr("Sum of the MPEs of the weights, used at nominal value"), _OF_LOAD),
    "@drift": Source(tr("Instability"), tr("Largest change of the weights between their calibrations"), _OF_LOAD),
    "@buoyancy": Source(tr("Air buoyancy"), tr("Largest buoyancy effect that is left uncorrected"), _OF_LOAD),
    "@temperature": Source(
        tr("Temperature drift"), tr("Largest change of the indication with the room's temperature"), _RECTANGULAR
    ),
}
TEMPLATES: dict[str, Words] = {
    "none": tr("empty"),
    "electronic-balance": tr("electronic balance"),
    "scale": tr("scale"),
}
_CONTENTS = {
    "electronic-balance": (
        "@repeatability",
        "@zero-rounding",
        "@load-rounding",
        "@eccentricity",
        "@standards",
        "@drift",
        "@buoyancy",
        "@temperature",
    ),
    "scale": ("@repeatability", "@changeover", "@eccentricity", "@standards-mpe", "@temperature"),
}


@dataclass(frozen=True)
class SourceName(Field):
    def shown(self, stored: str, unit: str = "") -> Words:
        return SOURCES[stored].name if stored in SOURCES else stored


def template_values(template: str) -> dict[str, str]:
    values = {}
    for i, name in enumerate(_CONTENTS.get(template, ())):
        values[f"component.{i}.name"] = name
        values |= {f"component.{i}.{box}": value for box, value in SOURCES[name].values.items()}
    return values
