"""The worksheet keys of a comparator calibration."""

from masslab.calc.evaluation.common_keys import COMMON, ISSUING, STYLE
from masslab.calc.forms.fields import Choice, Date, Field, Flag, Number, Quantity, Reading, Schema, under
from masslab.calc.forms.quantities import DURATION, HUMIDITY, TEMPERATURE_CHANGE
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read import air, balance, beam, instruments, series, weights
from masslab.calc.procedures.comparator import names, particulars
from masslab.calc.procedures.comparator.names import MOUNTINGS, ONE_WEIGHT, POSITIONS

_PANS: dict[str, Words] = {"round": tr("round"), "square": tr("square"), "triangular": tr("triangle")}
_RESOLUTIONS: dict[str, Words] = {
    "difference": tr("load against load"),
    "empty-pan": tr("load against empty pan"),
    "single": tr("single reading"),
}
_RANGE_KINDS: dict[str, Words] = {"multi-range": tr("multi-range"), "multi-interval": tr("multi-interval")}
_INSTRUMENT: Schema = {
    "model": Field(tr("Model")),
    "maker": Field(tr("Manufacturer")),
    "made": Field(tr("Date made")),
    "electronic_range": Quantity(tr("Electronic range"), unit="g", positive=True),
    "counterweights.*": Quantity(tr("Counterweight point"), unit="g", positive=True),
    "ranges.*.max": Quantity(tr("Finer range up to"), unit="g", positive=True),
    "ranges.*.d": Quantity(tr("Its scale interval"), positive=True),
    "range_kind": Choice(tr("Kind of ranges"), _RANGE_KINDS),
    "pan": Choice(tr("Shape of the pan"), _PANS, {"circular": "round", "triangle": "triangular"}),
    "pan_mounting": Choice(tr("Mounting of the pan"), MOUNTINGS, {"self-centering": "self-centring"}),
}
_SMALL_WEIGHT: Schema = {
    "id": Field(tr("Mark")),
    "nominal": Quantity(tr("Nominal"), positive=True),
    "mass": Quantity(tr("Small weight m_s"), positive=True),
    "U": Quantity(tr("U of m_s (k = 2)"), low="0 mg"),
    "mpe": Quantity(tr("MPE of m_s"), positive=True),
}
PREPARATION: Schema = {
    "appearance": Flag(names.APPEARANCE),
    "clean": Flag(names.CLEANED),
    "level": Flag(names.LEVELLED),
    "zero_tracking_off": Flag(names.ZERO_TRACKING_OFF),
    "moved": Flag(tr("Moved beforehand")),
    "powered": Quantity(tr("Time on the mains"), DURATION, "h", low="0 h"),
    "switched_on": Quantity(tr("Time switched on"), DURATION, "min", low="0 h"),
}
_SOAK: Schema = {
    "temperature_difference": Quantity(tr("Standards' initial ΔT"), TEMPERATURE_CHANGE, "K", low="0 K", high="20 K"),
    "uncertainty": Number(tr("Least relative U*, ppm"), low="1"),
    "time": Quantity(tr("Soak time"), DURATION, "h", low="0 h"),
}
_LOAD_WEIGHT: Schema = {
    "id": Field(tr("Mark")),
    "correction": weights.CERTIFIED["correction"],
    "U": Quantity(tr("U of the weight (k = 2)"), low="0 mg"),
    "mpe": Quantity(tr("MPE of the weight"), positive=True),
}
_LAYOUTS: dict[str, Words] = {"sides": tr("four sides"), "quadrants": tr("quadrants")}
_READING = Reading(tr("Reading"))
_LOAD: Schema = {
    "load": Quantity(tr("Test load"), unit="g", positive=True),
    "d": balance.PROPERTIES["d"],
    "unit": beam.INDICATION["unit"],
    "cycles": Number(tr("Cycles for repeatability"), low="1", high="100", whole=True),
    "partial_cycles": Number(tr("Cycles with the small weight"), low="0", high="10", whole=True),
    **under("small_weight", _SMALL_WEIGHT),
    **under("weight_a", _LOAD_WEIGHT),
    **under("weight_b", _LOAD_WEIGHT),
    "repeatability.*": _READING,
    **{f"eccentricity.{position}.*": _READING for position in POSITIONS},
    "partial.*.*": _READING,
}
SCHEMA: Schema = {
    **COMMON,
    **ISSUING,
    **STYLE,
    "cycle": Choice(tr("Cycle"), {name: name for name in ("ABBA", "ABABA", *ONE_WEIGHT)}, {"A1B1B2A2": "ABBA"}),
    "resolution": Choice(tr("Repeatability compares"), _RESOLUTIONS, {"empty": "empty-pan"}),
    "eccentricity_cycle": Choice(
        tr("Eccentricity cycle"), {"CPC": tr("each side once"), "CPPC": tr("each side twice")}
    ),
    "eccentricity_positions": Choice(tr("Eccentric positions"), _LAYOUTS),
    "eccentricity_omitted": Field(tr("Eccentricity omitted because")),
    "unit": beam.INDICATION["unit"],
    "temperature_range": Quantity(tr("Temperature range ΔT"), TEMPERATURE_CHANGE, "K", low="0 K", high="50 K"),
    "humidity_range": Quantity(tr("Humidity range"), HUMIDITY, "%", low="0 %", high="100 %"),
    **series.SCHEMA,
    "rejected.*.series": Field(tr("Item")),
    **{f"air.{name}.*": air.MEASURED[name] for name in ("temperature", "humidity")},
    **instruments.schema_of(instruments.THERMOMETER),
    **instruments.schema_of(instruments.HYGROMETER),
    **balance.SCHEMA,
    **under("balance", _INSTRUMENT),
    **under(
        "standard.*", {name: weights.CERTIFIED[name] for name in ("set", "class", "certificate", "certified_by", "due")}
    ),
    "standard.*.range": Field(tr("Mass range")),
    "received": Date(tr("Received on")),
    **under("small_weight", _SMALL_WEIGHT),
    **under("preparation", PREPARATION),
    **particulars.SCHEMA,
    **under("soak", _SOAK),
    **under("load.*", _LOAD),
}
