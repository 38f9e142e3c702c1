"""What `decision` means in a rule file: the settings that the file starts from.

Certificates keep such files, so these texts never change, whatever becomes of the built-in rules.
A class here applies only where the file has it too.
"""

FIRST_KEYS = {"title", "source", "decision", "change_window_h", "class", "table"}
FIRST_CLASS_KEYS = {
    *("basis", "made_to", "temperature_change_k", "temperature_change_12h_k", "temperature_low_c"),
    *("temperature_high_c", "humidity_low_percent", "humidity_high_percent", "humidity_change_percent", "soak_h"),
    *("wait_alcohol_h", "wait_water_h", "double_weighing", "combination", "go_no_go", "two_people"),
    *("kilogram_set_years", "infer_volume_up_to_g", "polarisation_ut", "least_cycles"),
}
"""All that a file of release 1.0.0 could hold."""

DECISIONS = {
    "jjg99-1990": """
document = "verification"
usual_method = "single-substitution"
air_formula = "jjg99-1990"

[clauses]
tolerance = "6.2"
uncertainty = "16"
equipment = "16"
standard-class = "16"
validity = "30"
room = "17, 18"
soak = "20"
method = "21"
go-no-go = "23"
combination = "24"
repeats = "25"
buoyancy = "26"
density = "10"
volume-accuracy = "10.1"
volume-agreement = "27"
stability = "9.1.1"
failures = "29"
stamp = "28"
construction = "8, 11, 12"
material = "9, 10"
surface = "13, 14"
marks = "15"
magnetism = "9.1.2"

[every_class]
initial_low = "1/3"
initial_high = "1/3"
repaired_low = "1/3"
repaired_high = "1/3"
stability_share = 1
downgrade = true
largest_U_share = "1/2"  # our reading: what clause 16 allows, with room for buoyancy
equipment_share = "1/3"
buoyancy_share = "1/5"
weigh_standards_twice = true
each_within_tolerance = true
volumes_twice = true
years = 1
columns = ["mpe", "verdict"]

[every_grade]
initial_low = "1/2"
initial_high = 1
repaired_low = 1
repaired_high = 1
solid_may_exceed = true
largest_U_share = 1
weigh_twice = true
agreement_share = "4/5"
each_within_tolerance = false
columns = ["correction", "U", "mass", "volume", "density", "mpe"]
clauses = { tolerance = "7.1", uncertainty = "5.1" }

[class.grade-1]
needs_primary = true
columns = ["correction", "U", "mass", "volume", "conventional"]

[class.E1]
needs_primary = true
""",
    "oiml-r111": """
document = "calibration"

[clauses]
tolerance = "5.3.1"
requested-band = "5.3.1; JJG 99-2006"
uncertainty = "5.2"
capability = "5.2"
standard-class = "C.2.3"
room = "C.1"
soak = "B.4"
cycles = "C.4.3"
density = "10"

# OIML R 111-1, table B.7: copper alloy as brass, cast steel as carbon steel, cast iron as grey cast iron.
[material_density_kg_m3]
"stainless steel" = 7950
"copper alloy" = 8400
"cast steel" = 7700
"cast iron" = 7100
aluminium = 2700

[every_class]
guard_band = true
largest_U_share = "1/3"
requested_low = "1/3"  # JJG 99-2006
requested_high = "2/3"
columns = ["correction", "mass", "U", "k", "mpe", "verdict"]

[class.grade-1]
needs_primary = true

[class.E1]
needs_primary = true
requested_low = 1
requested_high = 1
""",
}
