"""Whole sheets with nothing left to type but their readings."""

from masslab.calc.forms.fields import Reading
from masslab.io.files.worksheet_files import read_worksheet
from support import CASES, RULES

_ROOM = {"air.temperature.0": "20 C", "air.pressure.0": "1013.25 hPa", "air.humidity.0": "50 %"}


def case_sheet(name):
    """The procedure, its setup, and its readings by key."""
    ws = read_worksheet(CASES / f"{name}.toml", RULES).ws
    readings = {key: value for key, value in ws.values.items() if isinstance(ws.kind(key), Reading)}
    setup = {key: value for key, value in ws.values.items() if key not in readings}
    if ws.procedure == "cycles":
        setup["cycles"] = str(len(readings) // len(ws.text("cycle")))
    elif "per_row" in ws.schema and "unit" not in ws:
        setup["per_row"] = str(ws.count("readings.0.l"))
    return ws.procedure, setup, readings


def _judged(tests, standards, nominal):
    setup = {**_ROOM, "rules": "jjg99-1990", "class": "M1", "verification": "subsequent", "unit": "g"}
    setup |= {"balance.name": "一号大质量比较仪", "balance.d": "1 mg", "balance.repeatability": "1 mg"}
    setup |= {"balance.eccentricity_difference": "0 mg", "air.u_density": "0.001 mg/cm3"}
    for i in range(tests):
        setup |= {f"test.{i}.id": f"No.{i + 1}", f"test.{i}.nominal": nominal, f"test.{i}.material": "cast iron"}
    for i in range(standards):
        own = {"id": f"F{i + 1}", "nominal": nominal, "material": "stainless steel", "correction": "2 mg"}
        own |= {"U": "30 mg", "class": "F2", "instability": "5 mg"}
        setup |= {f"standard.{i}.{key}": value for key, value in own.items()}
    return setup


def several_in_a_cycle(cycles=3, nominal="20 kg", nominal_g=20000):
    """AB1…B5A, made up."""
    setup = _judged(5, 1, nominal) | {"cycle": "AB1..BnA", "cycles": str(cycles)}
    readings = {f"readings.{n}": f"{nominal_g + 0.113 * (n % 7 % 6) + 0.001 * (n // 7):.3f}" for n in range(7 * cycles)}
    return "cycles", setup, readings


def long_table_8(pairs=12):
    """On an electronic balance and with verdicts, made up."""
    readings = {f"readings.{row}.l.0": f"{20000 * pairs + 0.113 * row:.3f}" for row in range(pairs + 1)}
    return "continuous-substitution", _judged(pairs, pairs, "20 kg"), readings


def all_sheets():
    names = ("table4-falling-scale", "table5", "table6", "table7", "table8", "volume", "cycles-abba", "cycles-aba")
    names += ("comparator-abba", "circular")
    made_up = {"AB1…B5A": several_in_a_cycle(), "table 8 with verdicts": long_table_8()}
    return {name: case_sheet(name) for name in names} | made_up
