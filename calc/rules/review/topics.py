"""Every setting in plain words, under its topic."""

from collections.abc import Mapping
from typing import NamedTuple

from masslab.calc.forms.words import Words, tr


class Topic(NamedTuple):
    title: Words
    labels: Mapping[str, Words]  # by setting
    note: Words = ""


_OF_THE_LIMIT = tr("The limit is a class's tolerance, or a grade's verification accuracy.")

GENERAL = Topic(
    tr("Name, document and classes"),
    {
        "title": tr("Number of the regulation"),
        "full_title": tr("Title of the regulation"),
        "source": tr("Where these values come from"),
        "document": tr("Kind of document"),
        "classes": tr("Classes, the best first"),
        "basis": tr("Mass that is stated"),
    },
)
VERDICT = Topic(
    tr("Limits of the verdict"),
    {
        "initial_low": tr("First verification: lower limit of the correction, − share of the tolerance"),
        "initial_high": tr("First verification: upper limit of the correction, + share of the tolerance"),
        "repaired_low": tr("After repair: lower limit of the correction, − share of the tolerance"),
        "repaired_high": tr("After repair: upper limit of the correction, + share of the tolerance"),
        "later_low": tr("Later verification: lower limit of the correction, − share of the tolerance"),
        "later_high": tr("Later verification: upper limit of the correction, + share of the tolerance"),
        "guard_band": tr("The correction must also lie within the tolerance less U"),
        "largest_U_share": tr("Largest U, as a share of the limit"),
        "sum_of_parts": tr("An unlisted nominal value has the sum of its parts' tolerances"),
        "stability_share": tr("Largest change since the last verification, as a share of the limit"),
        "made_to": tr("Class whose tolerance also binds a new weight"),
        "solid_may_exceed": tr("A solid weight of 1 g or more in service may exceed its tolerance"),
        "downgrade": tr("A repaired weight may be certified in a lower class"),
        "requested_low": tr("Band for new weights, on request: lower limit, − share (set both limits)"),
        "requested_high": tr("Band for new weights, on request: upper limit, + share (set both limits)"),
    },
    _OF_THE_LIMIT,
)
METHOD = Topic(
    tr("Standards, balance and method"),
    {
        "usual_method": tr("Usual method"),
        "air_formula": tr("Air formula"),
        "serves_as_standard": tr("May serve as a standard for weights"),
        "needs_primary": tr("Needs a working primary standard"),
        "equipment_share": tr("Largest error of the standards, and of the balance, as a share of the limit"),
        "buoyancy_share": tr("Buoyancy must be corrected above this share of the limit"),
        "least_cycles": tr("Least number of cycles"),
        "double_weighing": tr("Needs double weighing"),
        "combination": tr("Needs combination"),
        "go_no_go": tr("Allows a go/no-go check, ratio weighing, and a stamp alone"),
    },
    _OF_THE_LIMIT,
)
ROOM = Topic(
    tr("The room and waiting times"),
    {
        "change_window_h": tr("Time over which a change is judged, h"),
        "temperature_change_k": tr("Largest change of temperature in that time, K"),
        "temperature_change_12h_k": tr("Largest change of temperature in 12 h, K"),
        "temperature_low_c": tr("Lowest temperature, °C"),
        "temperature_high_c": tr("Highest temperature, °C"),
        "humidity_low_percent": tr("Lowest relative humidity, %"),
        "humidity_high_percent": tr("Highest relative humidity, %"),
        "humidity_change_percent": tr("Largest change of relative humidity, %"),
        "soak_h": tr("Least time in the room before weighing, h"),
        "wait_alcohol_h": tr("Wait after cleaning with alcohol, h"),
        "wait_water_h": tr("Wait after cleaning with distilled water, h"),
    },
)
REPEATS = Topic(
    tr("Weighing twice"),
    {
        "weigh_twice": tr("Every weight is weighed twice"),
        "weigh_standards_twice": tr("Weights that will be standards are weighed twice"),
        "two_people": tr("The two weighings need two people"),
        "agreement_share": tr("Largest difference between the two, as a share of the limit"),
        "each_within_tolerance": tr("Each of the two must be within the tolerance, not only their mean"),
        "volumes_twice": tr("Volumes are measured twice, by two people"),
        "volume_agreement_share": tr("Largest difference between two volumes, as a share of their accuracy"),
    },
    _OF_THE_LIMIT,
)
CERTIFICATE = Topic(
    tr("Periods and certificate columns"),
    {
        "years": tr("Period, years"),
        "kilogram_set_years": tr("Period from 1 kg up, where it differs, years"),
        "longer_only_if_solid": tr("That period is for solid weights only"),
        "columns": tr("Columns of the certificate"),
        "plain_columns": tr("Columns of a certificate without corrections"),
    },
)
MATERIAL = Topic(
    tr("Materials and magnetism"),
    {
        "material_density_kg_m3": tr("Density assumed, kg/m³"),
        "infer_volume_up_to_g": tr("Volumes may be inferred from the set's others up to, g"),
        "polarisation_ut": tr("Largest permanent polarisation, µT"),
    },
)
WORDS = Topic(
    tr("Clauses and terms"),
    {"clauses": tr("Clause cited"), "terms": tr("Term in place of the program's")},
    tr("Where no clause is given, documents cite the regulation's number alone."),
)
TOPICS = (GENERAL, VERDICT, METHOD, ROOM, REPEATS, CERTIFICATE, MATERIAL, WORDS)

TABLE_TITLES: Mapping[str, Words] = {
    "tolerance_mg": tr("Maximum permissible errors, mg"),
    "accuracy_mg": tr("Verification accuracy of grades, mg"),
    "volume_accuracy_cm3": tr("Accuracy of measured volumes, cm³"),
    "density_accuracy_g_cm3": tr("Accuracy of measured densities, g/cm³"),
    "density_low_kg_m3": tr("Lowest density, kg/m³"),
    "density_high_kg_m3": tr("Highest density, kg/m³"),
    "susceptibility": tr("Largest magnetic susceptibility"),
}
TABLE_NOTES: Mapping[str, Words] = {
    "accuracy_mg": tr("A class that has a value here is judged as a grade."),
    **dict.fromkeys(("density_low_kg_m3", "density_high_kg_m3"), tr("The first row also holds for heavier weights.")),
    "susceptibility": tr("Each row holds from its nominal value up to the next."),
}
LABELS: Mapping[str, Words] = {key: label for topic in TOPICS for key, label in topic.labels.items()} | {**TABLE_TITLES}

CLAUSES: Mapping[str, Words] = {
    "tolerance": tr("Tolerance"),
    "requested-band": tr("Band for new weights"),
    "uncertainty": tr("Expanded uncertainty"),
    "capability": tr("Capability"),
    "stability": tr("Stability"),
    "equipment": tr("Standards and balance"),
    "standard-class": tr("Class of the standards"),
    "validity": tr("Periods"),
    "room": tr("Room conditions"),
    "soak": tr("Soak time"),
    "method": tr("Method"),
    "cycles": tr("Number of cycles"),
    "go-no-go": tr("Go/no-go check"),
    "combination": tr("Combination"),
    "repeats": tr("Weighing twice"),
    "buoyancy": tr("Buoyancy"),
    "density": tr("Density"),
    "volume-accuracy": tr("Accuracy of volumes"),
    "volume-agreement": tr("Agreement of volumes"),
    "failures": tr("Weights that fail"),
    "stamp": tr("Stamps"),
    "construction": tr("Construction"),
    "material": tr("Material"),
    "surface": tr("Surface"),
    "marks": tr("Marks"),
    "magnetism": tr("Magnetism"),
}
