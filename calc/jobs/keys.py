"""The worksheet keys of a job."""

from dataclasses import replace

from masslab.calc.control.chart import STATES
from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.common_keys import COMMON, DECIMALS, ISSUING, STYLE
from masslab.calc.forms.fields import Choice, Date, Field, Flag, Moment, Number, Quantity, Schema, under
from masslab.calc.forms.quantities import HUMIDITY, TEMPERATURE_CHANGE
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read import air, balance, beam, judging, pairings, premises, weights
from masslab.calc.procedures.circular.read import DRIFT
from masslab.calc.procedures.cycles.read import CYCLE
from masslab.calc.procedures.volume.read import EXPANSION
from masslab.calc.room_log import logged
from masslab.calc.rules.sets import MOST_WEIGHTS, SetRange

# In this order, tables 4 to 8 are options 4 to 8.
_METHODS = ("cycles", "go-no-go", "ratio", "double-substitution", "double-transposition", "single-substitution")
METHODS: dict[str, Words] = {
    name: CATALOGUE[name].title for name in (*_METHODS, "single-transposition", "continuous-substitution", "circular")
}
SCHEMES: dict[str, Words] = {
    "one-to-one": tr("weight by weight"),
    "combination": tr("combination of clause 24"),
    "own": tr("combination of your own design"),
    "designs": tr("by weighing designs"),
}
USES: dict[str, Words] = {"working": tr("working weights"), "standard": tr("standard weights")}
MAGNETISM: dict[str, Words] = {
    "material": tr("judged from the material"),
    "measured": tr("measured"),
    "not-checked": tr("not checked"),
}
CLEANING: dict[str, Words] = {
    "alcohol": tr("alcohol"),
    "water": tr("distilled water"),
    "solvent": tr("another solvent"),
    "dry": tr("a dry brush or cloth"),
}

_PASSED = {"true": tr("acceptable"), "false": tr("not acceptable")}
INSPECTION = {
    "construction": Flag(tr("Construction"), _PASSED),
    "material": Flag(tr("Material"), _PASSED),
    "surface": Flag(tr("Surface"), _PASSED),
    "marks": Flag(tr("Marks"), _PASSED),
    "magnetism": Flag(tr("Magnetism"), _PASSED),
}
DETAILS = {
    "cavity": (Flag(tr("Adjusting cavity"), _PASSED), "construction"),
    "national_number": (Flag(tr("National number"), _PASSED), "marks"),
    "box": (Flag(tr("Plate of the box"), _PASSED), "marks"),
}
"""Items of the inspection (JJG 99-1990, 12.1, 15.1 and 15.4), each with the one that answers for it by default."""
DEFECTS: dict[str, Words] = {
    **{item: kind.label for item, kind in INSPECTION.items()},
    **{item: kind.label for item, (kind, _) in DETAILS.items() if item != "box"},
}

FAILURES: dict[str, Words] = {"whole": tr("fail the whole set"), "apart": tr("certify the others")}
PROOFS: dict[str, Words] = {
    "certificate": tr("a certificate"),
    "both": tr("a certificate and a stamp"),
    "stamp": tr("a stamp alone"),
}
DISPOSALS: dict[str, Words] = {
    "returned": tr("returned as it is"),
    "repair": tr("referred for repair"),
    "cancelled": tr("given the cancellation stamp"),
}
REPAIRS: dict[str, Words] = {"adjusted": tr("adjusted"), "replaced": tr("replaced")}

_OF_THE_SET: Schema = {
    "serial": Field(tr("Serial number of the set")),
    "maker": Field(tr("Maker")),
    "range": SetRange(tr("Range or quantity")),
    "material": weights.MATERIAL,
    "expansion": EXPANSION,
    "use": Choice(tr("Used as"), USES),
    "solid": Flag(tr("Solid weights")),
    "density_source": Field(tr("Source of densities")),
    "maker_density": replace(weights.WEIGHT["density"], label=tr("Maker's density")),
    "milligram_density": replace(weights.WEIGHT["density"], label=tr("Density below 1 g")),
    "previous_certificate": Field(tr("Previous certificate")),
    "previous_basis": weights.BASIS,
}
_OF_THE_PLAN: Schema = {
    "arrived": Moment(tr("In the room since")),
    "cleaned": Moment(tr("Cleaned at")),
    "cleaned_with": Choice(tr("Cleaned with"), CLEANING),
    "magnetism": Choice(tr("Magnetism is"), MAGNETISM),
    "method": Choice(tr("Method"), METHODS),
    "cycle": CYCLE,
    "drift_order": DRIFT["drift_order"],
    "scheme": Choice(tr("Scheme"), SCHEMES),
    "standard_set": Field(tr("Standard set")),
    "small_weights.set": Field(tr("Small weights")),
    **under(
        "small_weights", {name: weights.CERTIFIED[name] for name in ("class", "certificate", "certified_by", "due")}
    ),
    "measure_volumes": Flag(tr("Measure volumes")),
    "valid_months": Number(tr("Valid for, months"), low="1", high="120", whole=True),
    "room.temperature_change": Quantity(tr("Logged temperature change"), TEMPERATURE_CHANGE, "K", low="0 K"),
    "room.temperature_change_12h": Quantity(tr("The same in 12 h"), TEMPERATURE_CHANGE, "K", low="0 K"),
    "room.humidity_change": Quantity(tr("Logged humidity change"), HUMIDITY, "%", low="0 %"),
}
OF_THE_DOCUMENTS: Schema = {
    "model": Field(tr("Type or model")),
    "received": Date(tr("Received on")),
    "equipment_number": Field(tr("Customer's equipment number")),
    "record_number": Field(tr("Number of the raw record")),
    "archive_number": Field(tr("Archive number")),
    "prepared_by": Field(tr("Certificate prepared by")),
    "measurement_standard": Field(tr("Measurement standard")),
    "alloy": Field(tr("Alloy")),
    "milligram_alloy": Field(tr("Alloy below 1 g")),
    "coating": Field(tr("Coating")),
    "made": Field(tr("Date of manufacture")),
    "wires": Flag(tr("Wire weights below 1 mg")),
    "corrections": Flag(tr("State the corrections")),
    "decimals": DECIMALS,
    "failures": Choice(tr("If a weight fails"), FAILURES),
    "proof": Choice(tr("A pass gets"), PROOFS),
    "disposal": Choice(tr("A reject is"), DISPOSALS),
    "temporary_by": Field(tr("Temporary standard, approved by")),
}
"""Those that change no result."""
_OF_A_WEIGHT: Schema = {
    **weights.WEIGHT,
    "quantity": Number(tr("Quantity of weights"), low="1", high=str(MOST_WEIGHTS), whole=True),
    "previous": Quantity(tr("Previous correction")),
    "national_number": Field(tr("National number")),
    "rejected": Field(tr("Rejected on inspection")),
    "defect": Choice(tr("Item of the inspection"), DEFECTS),
    "disposal": OF_THE_DOCUMENTS["disposal"],
}
_REPAIR: Schema = {
    "weight": Field(tr("Weight")),
    "kind": Choice(tr("Repair"), REPAIRS),
    "note": Field(tr("Note")),
    "as_found": Quantity(tr("As found")),
    "basis": weights.BASIS,
    "U": weights.CERTIFIED["U"],
    "verdict": Choice(tr("Verdict"), {word: STATUSES[word] for word in ("pass", "fail")}),
    "sheet.*": Field(tr("Weighing")),
}
_REOPENING: Schema = {
    "weighing": Field(tr("Weighing")),
    "failures": Number(tr("Failed or discarded weighings"), low="0", whole=True),
    "by": Field(tr("Full name")),
    "reason": Field(tr("Reason")),
}
_CHECK: Schema = {
    "name": Field(tr("Check standard")),
    "record": Field(tr("Record")),
    "balance": Field(tr("Balance")),
    "at": Moment(tr("Time")),
    "deviation": Number(tr("From the centre, in s")),
    "state": Choice(tr("Result"), STATES),
}
SCHEMA: Schema = {
    **COMMON,
    **judging.SCHEMA,
    **_OF_THE_SET,
    **_OF_THE_PLAN,
    **OF_THE_DOCUMENTS,
    **under("inspection", INSPECTION | {item: kind for item, (kind, _) in DETAILS.items()}),
    **premises.SCHEMA,
    **STYLE,
    **air.SETTINGS,
    **balance.SCHEMA,
    **beam.INDICATION,
    **under("test.*", _OF_A_WEIGHT),
    **under("standard.*", weights.STANDARD),
    **pairings.SCHEMA,
    **ISSUING,
    **under("reopened.*", _REOPENING),
    **under("repair.*", _REPAIR),
    **logged.SCHEMA,
    **under("control.*", _CHECK),
    "charted.*.centre": Quantity(tr("Centre line")),  # of the chart of each series' check standard
    "charted.*.u": Quantity(tr("u of the accepted correction"), low="0 mg"),
}
