"""The set-ups of the proof. Each lets other terms of the budget lead, so that none is hidden behind the rest."""

from proof.lab import Setup

R111 = "oiml-r111"
TABLE_4, TABLE_5 = "double-substitution", "double-transposition"
TABLE_6, TABLE_7, TABLE_8 = "single-substitution", "single-transposition", "continuous-substitution"
ABA, TWO_VERIFIERS, COMBINATION = {"cycle": "ABA"}, {"use": "standard"}, {"scheme": "combination"}
DESIGNS, BENT = {"scheme": "designs"}, {"drift_order": "2"}
HEAVY = "500 g to 100 g, 5-2-2-1"
PLATEAU = (20.0, 850.0, 50.0)
POOR_INSTRUMENTS = (0.5, 5, 5)
E1 = {"class": "E1"}
PRIMARY = {"class": "grade-1", "basis": "vacuum", "working_primary": True}
_OWN_COMPARISONS = (
    ("S", "50 g"),
    ("S", "20 g + 20 g* + 10 g"),
    ("50 g", "20 g + 20 g* + 10 g"),
    ("20 g", "20 g*"),
    ("20 g", "10 g + S2"),
    ("20 g*", "10 g + S2"),
    ("10 g", "S2"),
)
OWN = {
    "scheme": "own",
    "standard": [{"nominal": "50 g"}, {"nominal": "10 g"}],
    "comparison": [{"plus": plus.split(" + "), "minus": minus.split(" + ")} for plus, minus in _OWN_COMPARISONS],
}

_ROUNDING = "rounding to d is taken as independent of the scatter, and as not averaging out over the readings"
_RECTANGLE = "is rectangular and leads the budget, and k = 2 covers more of a rectangle than of a bell"

SETUPS = (
    # Methods, weight by weight.
    Setup("ABBA, F1", U_share=0.05),
    Setup("ABBA, R 111 E2, s by load", rules=R111, weight_class="E2", standards=E1, weights=HEAVY, s_by_load=True),
    Setup("one ABA, F2, s of ABBA", weight_class="F2", job=ABA, U_share=0.05),
    Setup("two ABA, R 111 F1, s of ABA", rules=R111, job=ABA, s_kind="ABA", U_share=0.05),
    Setup("ABBA, R 111 F1, s of a difference", rules=R111, s_kind="difference", U_share=0.05),
    Setup("table 4, beam, E2", TABLE_4, weight_class="E2", standards=E1, per_row=2),
    Setup("table 4, electronic, R 111 F1", TABLE_4, R111),
    Setup("table 5, swinging beam, F1", TABLE_5, per_row=3, sigma_share=1 / 12, U_share=0.05),
    Setup("table 6, beam, F2", TABLE_6, weight_class="F2", per_row=2, U_share=0.05),
    Setup("table 6, electronic, s of a difference", TABLE_6, s_kind="difference", U_share=0.05),
    Setup("table 7, beam, F2", TABLE_7, weight_class="F2", per_row=1, sigma_share=1 / 12, U_share=0.05),
    Setup("table 8, beam, M1", TABLE_8, weight_class="M1", per_row=2),
    Setup("table 8, electronic, R 111 F2", TABLE_8, R111, "F2"),
    Setup("ratio 1:10, M1", "ratio", weight_class="M1", weights="5 kg to 1 kg, 5-2-2-1", per_row=2),
    Setup("go/no-go, electronic, M1", "go-no-go", weight_class="M1"),
    Setup("go/no-go, beam, M2", "go-no-go", weight_class="M2", per_row=1),
    # Two verifiers.
    Setup("two verifiers, F1, ABBA", job=TWO_VERIFIERS, U_share=0.08),
    Setup("two verifiers, grade 2, table 6", TABLE_6, weight_class="grade-2", standards=PRIMARY, per_row=2),
    # Combinations.
    Setup(
        "combination, grade 1, table 4",
        TABLE_4,
        weight_class="grade-1",
        job=COMBINATION,
        weights=HEAVY,
        size="volume",
        density=(7950, 4),
        standards=PRIMARY,
        per_row=2,
    ),
    Setup("combination, R 111 E2, ABBA", rules=R111, weight_class="E2", standards=E1, job=COMBINATION),
    Setup(
        "combination upward, brass, poor air",
        job=COMBINATION,
        weights="5 kg to 1 kg, 5-2-2-1",
        density=(8400, 2),
        u_air=POOR_INSTRUMENTS,
        sigma_share=1 / 200,
        U_share=0.008,
    ),
    Setup("own design, R 111 F1", rules=R111, job=OWN, standards_err_together=True, U_share=0.05),
    # Designs and circular weighing.
    Setup("designs, two decades, ABBA", rules=R111, job=DESIGNS, weights="500 g to 10 g, 5-2-2-1", U_share=0.03),
    Setup(
        "designs, between-run shift",
        rules=R111,
        job=DESIGNS,
        sigma_share=1 / 80,
        shift_sigmas=3,
        U_share=0.03,
        batches=4,
    ),
    Setup("designs, circular, curved drift", "circular", R111, job=DESIGNS | BENT, bend_sigmas=30, U_share=0.03),
    Setup("circular, straight drift", "circular", R111, U_share=0.03),
    Setup("circular, curved drift", "circular", R111, job=BENT, bend_sigmas=30, U_share=0.03),
    # The balance's s.
    Setup("s with 5 degrees of freedom", rules=R111, s_dof=5, sigma_share=1 / 20, U_share=0.03),
    Setup("no s, ABBA, R 111 E2", rules=R111, weight_class="E2", standards=E1, s_kind=None, U_share=0.03),
    Setup("no s, table 4, beam, F1", TABLE_4, per_row=2, s_kind=None, sigma_share=1 / 25, U_share=0.03),
    Setup("no s, own design", rules=R111, job=OWN, s_kind=None, standards_err_together=True, U_share=0.03),
    Setup("d above σ", sigma_share=1 / 40, d_sigmas=2, U_share=0.03, cautious=_ROUNDING),
    Setup(
        "beam read to tenths",
        TABLE_6,
        per_row=2,
        sigma_share=1 / 30,
        d_sigmas=3,
        read_places=1,
        U_share=0.03,
        cautious="the resolution is that of a whole division, though tenths are read",
    ),
    # Standards.
    Setup("standards lead", sigma_share=1 / 100, U_share=0.25),
    Setup(
        "a group of standards",
        rules=R111,
        weights="500 g",
        standards_range="200 g to 100 g, 5-2-2-1",
        standards_err_together=True,
        sigma_share=1 / 50,
    ),
    Setup(
        "vacuum-mass standards, R 111 F2",
        rules=R111,
        weight_class="F2",
        weights=HEAVY,
        standards={"basis": "vacuum"},
        u_standard_density=70,
        U_share=0.03,
    ),
    Setup(
        "standards at nominal value",
        weight_class="M1",
        standards={"class": "F2"},
        U_share=None,
        sigma_share=1 / 25,
        weights=HEAVY,
        cautious=f"the standard's tolerance {_RECTANGLE}",
    ),
    # Buoyancy.
    Setup(
        "brass, poor air, R 111 F1",
        rules=R111,
        weights=HEAVY,
        density=(8400, 1),
        air=PLATEAU,
        u_air=POOR_INSTRUMENTS,
        sigma_share=1 / 200,
        U_share=0.005,
    ),
    Setup(
        "material's density, R 111 F1",
        rules=R111,
        weights=HEAVY,
        size="material",
        density=(7950, 70),
        air=PLATEAU,
        U_share=0.04,
    ),
    Setup(
        "material's density, cast iron M1",
        TABLE_6,
        weight_class="M1",
        job={"material": "cast iron"},
        weights=HEAVY,
        size="material",
        density=(7200, 300),
        air=PLATEAU,
        sigma_share=1 / 50,
        U_share=0.02,
    ),
    Setup(
        "air not measured, brass",
        rules=R111,
        weights=HEAVY,
        density=(8400, 10),
        air=None,
        U_share=0.04,
        cautious=f"the unmeasured air {_RECTANGLE}",
    ),
    Setup(
        "air not measured, material's density",
        rules=R111,
        weights=HEAVY,
        size="material",
        density=(7950, 70),
        air=None,
        sigma_share=1 / 50,
        U_share=0.02,
    ),
    Setup(
        "measured volumes, R 111 E2",
        rules=R111,
        weight_class="E2",
        standards=E1,
        weights="200 g to 100 g, 5-2-2-1",
        size="measured",
        density=(7950, 30),
        air=PLATEAU,
        sigma_share=1 / 50,
        U_share=0.03,
    ),
    Setup(
        "measured volumes, grade 2, vacuum",
        TABLE_4,
        weight_class="grade-2",
        standards=PRIMARY,
        weights="200 g to 100 g, 5-2-2-1",
        size="measured",
        density=(7950, 30),
        sigma_share=1 / 200,
        U_share=0.005,
        u_standard_density=0.1,
    ),
)


def _twins(name, method="cycles", **changes):
    return Setup(name, method, **{"weights": "20 g to 20 g, 5-2-2-1", "sigma_share": 1 / 30, "d_sigmas": 1.5} | changes)


_SET = Setup.weights
BLUNDER_SETUPS = (
    _twins("one ABBA"),
    _twins("two ABBA", rules=R111, weight_class="E2", standards=E1),
    _twins("one ABBA, no s", weights=_SET, s_kind=None),
    _twins("one ABA", job=ABA),
    _twins("two ABA", rules=R111, job=ABA),
    _twins("table 4, beam", TABLE_4, per_row=2),
    _twins("table 5", TABLE_5, per_row=3),
    _twins("table 6, beam", TABLE_6, per_row=2),
    _twins("table 6, electronic", TABLE_6),
    _twins("table 7", TABLE_7, per_row=1),
    _twins("table 8, beam", TABLE_8, weight_class="M1", per_row=2),
    _twins("ratio", "ratio", weight_class="M1", weights="2 kg to 2 kg, 5-2-2-1", per_row=2),
    _twins("go/no-go, electronic", "go-no-go", weight_class="M1"),
    _twins("go/no-go, beam", "go-no-go", weight_class="M1", per_row=1),
    _twins("two verifiers, table 6", TABLE_6, job=TWO_VERIFIERS),
    _twins("two verifiers, grade 2", TABLE_6, weight_class="grade-2", standards=PRIMARY, per_row=2),
    _twins("combination, ABBA", weights=_SET, job=COMBINATION),
    _twins("designs, ABBA", weights=_SET, job=DESIGNS),
    _twins("circular", "circular"),
    _twins("own design, table 6", TABLE_6, weights=_SET, job=OWN, standards_err_together=True, U_share=0.03),
)
