"""Where the weighing is done (JJG 99-1990, 17). A lab answers once, and each job takes that over."""

from masslab.calc.forms.fields import Field, Flag, Schema, under
from masslab.calc.forms.words import tr

_FREE = {"true": tr("not noticeable"), "false": tr("noticeable")}
DISTURBANCES = {
    "vibration": Flag(tr("Vibration"), _FREE),
    "draught": Flag(tr("Draught"), _FREE),
    "magnetic": Flag(tr("Magnetic sources"), _FREE),
    "sunlight": Flag(tr("Direct sunlight"), _FREE),
}
SCHEMA: Schema = {
    "place": Field(tr("Place")),
    "room.instruments": Field(tr("The room's instruments")),
    "free_of.all": Flag(tr("Disturbances"), _FREE),
    **under("free_of", DISTURBANCES),
}
