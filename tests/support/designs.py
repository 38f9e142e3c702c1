"""Worksheets of designs, simulated from true masses, and their uncertainty by the bordered normal matrix."""

import numpy as np

AIR, CELSIUS, BETA = 1.1234, 22.0, 4.5e-5
KILOGRAMS = {"S1": (1000, 0.4, 8000), "S2": (1000, -0.2, 8030), "X": (1000, 1.1, 7950), "Sum": (1000, 0.75, 7950)}
"""By mark: the nominal value in g, the true vacuum correction in mg, and the density."""
DECADE = {"500": (500, 0.5, 7950), "200": (200, 0.1, 7950), "200*": (200, -0.05, 7950), "100": (100, 0.2, 7950)}
DECADE |= {"C": (100, 0.03, 8390), "Sum 100": (100, -0.07, 7950)}
FOUR_ONE = ["+-00", "+0-0", "+00-", "0+-0", "0+0-", "00+-"]
DOWNWARD = ["+----+", "+---+-", "+--+--", "+-0---", "+0----", "0+-+-0", "0+--0+", "0+-0+-"]


def signs(row):
    return np.array(["-0+".index(sign) - 1 for sign in row])


def force_mg(grams, correction_mg, density):
    return (1000 * grams + correction_mg) * (1 - AIR * (1 + BETA * (CELSIUS - 20)) / density)


def series(weights, rows, restraint, check, noise=lambda: 0.0, **more):
    """By double substitution, on a scale of 1.02 a mg that drifts."""
    forces, r_mg, readings = np.array([force_mg(*each) for each in weights.values()]), force_mg(0.02, 0, 8000), []
    for row in rows:
        minus_mg = -signs(row) @ forces + noise()
        shown = (1.02 * mg + 0.01 * i for i, mg in enumerate((0, minus_mg, minus_mg + r_mg, r_mg)))
        readings.append([f"{each:.7f}" for each in shown])
    known = signs(restraint) | signs(check)
    listed = [
        {"id": mark, "nominal": f"{g} g", "density": f"{density} kg/m3", "u_density": "0 kg/m3", "expansion": BETA}
        | ({"accepted": f"{mg} mg"} if is_known else {})
        for (mark, (g, mg, density)), is_known in zip(weights.items(), known, strict=True)
    ]
    own = {"weights": listed, "rows": rows, "restraint": restraint, "check": check, "readings": readings}
    own["air"] = {"density": f"{AIR} mg/cm3", "u_density": "0 mg/cm3", "temperature": f"{CELSIUS} °C"}
    own["sensitivity"] = {"weight": "20 mg", "volume": "0.0025 cm3", "expansion": BETA}
    return own | {"sigma_within": "0.004 mg", "sigma_between": "0.003 mg"} | more


def two_series(noise=lambda: 0.0):
    first = series(KILOGRAMS, FOUR_ONE, "++00", "+-00", noise, pass_down="000+")
    top = {"procedure": "design", "basis": "vacuum", "restraint_u_a": "0.005 mg", "restraint_u_b": "0.03 mg"}
    return top | {"series": [first, series(DECADE, DOWNWARD, "++++00", "0000+0", noise)]}


def uncertainties_mg(rows, restraint, v, u_a_mg, u_b_mg):
    """Types A and B of the combination v, with the deviations of `series`."""
    X, r = np.array(list(map(signs, rows))), signs(restraint)[None, :]
    inverse = np.linalg.inv(np.block([[X.T @ X, r.T], [r, np.zeros((1, 1))]]))
    Q, h = inverse[:-1, :-1], inverse[:-1, -1]
    variance = v @ Q @ v * 0.004**2 + ((X.T @ X @ Q @ v) ** 2).sum() * 0.003**2 + (v @ h * u_a_mg) ** 2
    return float(np.sqrt(variance)), float(abs(v @ h) * u_b_mg)
