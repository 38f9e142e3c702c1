"""What a job was weighed with, by which rules and in what room: page 2 of its documents."""

import re
from collections.abc import Sequence
from fractions import Fraction

from masslab.calc.evaluation.findings import NOT_RECORDED, Standard
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import NOT_GIVEN, Table, date_words
from masslab.calc.forms.rounding import fixed, mass_text, with_unit
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.formulas.statistics import mean
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.keys import MAGNETISM, METHODS, SCHEMES
from masslab.calc.parts.compute.beam_weighing import BeamResult
from masslab.calc.parts.compute.outcome import WeighingResult
from masslab.calc.parts.form.instruments import instrument_standards
from masslab.calc.parts.read.instruments import Instrument
from masslab.calc.procedures.cycles.read import CYCLE
from masslab.calc.rules.rulebook import class_words
from masslab.calc.rules.sets import range_text

Pairs = list[tuple[Words, Words]]


def rules_words(result: JobResult) -> str:
    """Their number and their name."""
    rules = result.intake.judging.rules
    if rules is None or not rules.full_title:
        return rules.title if rules else ""
    chinese = re.search("[\u4e00-\u9fff]", rules.full_title)
    return f"{rules.title}《{rules.full_title}》" if chinese else f"{rules.title}, {rules.full_title}"


def grade_words(name: str) -> Words:
    """`F1 等级`, but `二等`."""
    return class_words(name) if name.startswith("grade") or not name else tr("class {name}", name=class_words(name))


def _weights(job: Worksheet, result: JobResult) -> list[Standard]:
    """Each set, or each weight that came from no set. An adjusted weight's value as found rests on them too."""
    intake, used = result.intake, [(job, key) for key in result.intake.standards]
    for ws in (sheet.ws for sheet in _sheets(result)):
        used += [] if ws.flag("comparison") else [(ws, f"standard.{i}") for i in range(ws.count("standard"))]
    sets: dict[tuple[str, ...], list[tuple[Worksheet, str]]] = {}
    for ws, key in used:
        name = ws.text(f"{key}.set") or ws.text(f"{key}.id")
        details = (ws.text(f"{key}.{detail}") for detail in ("class", "certificate", "due"))
        sets.setdefault((name, *details), []).append((ws, key))
    listed = []
    for (name, grade, number, due), weights in sets.items():
        nominals_mg = [nominal_mg for ws, key in weights if (nominal_mg := ws.number(f"{key}.nominal"))]
        primary = any(ws.flag(f"{key}.working_primary") for ws, key in weights)
        accuracy = grade_words(grade) or (tr("working primary") if primary else _largest_U(weights))
        issuer = max(ws.text(f"{key}.certified_by") for ws, key in weights)
        borrowed = all(ws is job and intake.standards[key].borrowed for ws, key in weights)
        label = tr("Borrowed weight {name}", name=name) if borrowed else tr("Standard weights {name}", name=name)
        label = tr("Check standard {name}", name=name) if borrowed and intake.decades else label
        listed.append(Standard(label, accuracy, number, due, range_text(nominals_mg), issuer))
    return listed


def _largest_U(weights: Sequence[tuple[Worksheet, str]]) -> str:
    stated_mg = [U_mg for ws, key in weights if (U_mg := ws.number(f"{key}.U"))]
    return f"U ≤ {mass_text(max(stated_mg), 'mg')}" if stated_mg else ""


def _sheets(result: JobResult) -> list[Evaluation]:
    keys = [*(task.key for task in result.tasks), *result.intake.before_repair]
    return [result.intake.sheets[key] for key in dict.fromkeys(keys) if key in result.intake.sheets]


def _balances(sheets: Sequence[Worksheet]) -> list[Standard]:
    by_name: dict[tuple[str, str], list[Worksheet]] = {}
    for ws in (ws for ws in sheets if "balance.name" in ws):
        by_name.setdefault((ws.text("balance.name"), ws.text("balance.serial")), []).append(ws)
    listed = []
    for names, used in by_name.items():
        intervals_mg = sorted({d_mg for ws in used if (d_mg := ws.number("balance.d"))})
        max_mg = max(ws.number("balance.max") or 0 for ws in used)
        listed.append(
            Standard(
                tr("Balance {name}", name=" ".join(filter(None, names))),
                f"d = {' / '.join(map(mass_text, intervals_mg))}" if intervals_mg else "",
                used[-1].text("balance.certificate"),
                used[-1].text("balance.due"),
                f"Max {mass_text(max_mg)}" if max_mg else "",
                used[-1].text("balance.certified_by"),
            )
        )
    return listed


def _small_weights(job: Worksheet, sheets: Sequence[Worksheet]) -> list[Standard]:
    """JJG 99-1990, 16. They are listed where a sheet used some, or the job names their set."""
    added = re.compile(r"readings\.\d+\.(left|right)|(test|standard)\.\d+\.added")
    used_mg = [mass_mg for ws in sheets for key in ws.values if added.fullmatch(key) and (mass_mg := ws.number(key))]
    listed, own = [], job.table("small_weights")
    if used_mg or "set" in own:
        name = tr("Small weights {name}", name=own["set"]) if "set" in own else tr("Small weights")
        number, due, issuer = (own.get(key, "") for key in ("certificate", "due", "certified_by"))
        listed.append(Standard(name, grade_words(own.get("class", "")), number, due, range_text(used_mg), issuer))
    return listed


def _sensitivity_weights(sheets: Sequence[Evaluation]) -> list[Standard]:
    """Those that went on a pan."""
    used: dict[Words, Words] = {}
    for ws, result in ((sheet.ws, sheet.result) for sheet in sheets):
        if isinstance(result, BeamResult) and result.beam.has_sensitivity:
            used[ws.shown("sensitivity_weight")] = ws.shown("u_sensitivity_weight")
        elif "sensitivity.weight" in ws:
            used[ws.shown("sensitivity.weight")] = ws.shown("sensitivity.u")
    return [Standard(tr("Sensitivity weight"), f"u = {u}" if u else "", "", "", mass) for mass, u in used.items()]


def standards_of(job: Worksheet, result: JobResult) -> list[Standard]:
    sheets = _sheets(result)
    values = [sheet.ws for sheet in sheets]
    weighing = [*_weights(job, result), *_small_weights(job, values), *_sensitivity_weights(sheets), *_balances(values)]
    return [*weighing, *instrument_standards(instruments_of(result))] if weighing else []


def instruments_of(result: JobResult) -> list[Instrument]:
    """Those that were read for its sheets, and those whose log shows how steady the room was."""
    weighed = (sheet.result for sheet in _sheets(result))
    read = (each for found in weighed if isinstance(found, WeighingResult) for each in found.air.room.instruments)
    return list(dict.fromkeys([*read, *result.intake.logged.instruments]))


def standards_table(standards: Sequence[Standard], *, issuers: bool = True) -> Table:
    head: list[Words] = [tr("Name of the standard"), tr("Measuring range"), tr("Uncertainty, class or MPE")]
    head += [tr("Certificate number"), tr("Valid until"), *([tr("Issued by")] if issuers else [])]
    rows = [[s.name, s.range, s.accuracy, s.certificate, date_words(s.due), s.issued_by] for s in standards]
    filled = [[cell or NOT_GIVEN for cell in row[: len(head)]] for row in rows or [[""] * len(head)]]
    return Table(head, filled, "c" * len(head))


def _span(values: Sequence[Fraction], places: int, unit: str) -> str:
    ends = list(dict.fromkeys(fixed(value, places) for value in (min(values), max(values)))) if values else []
    return with_unit(f"({ends[0]} – {ends[1]})" if ends[1:] else "".join(ends), unit)


def room_pairs(result: JobResult) -> Pairs:
    airs = [task.weighed.air for task in result.tasks if task.weighed and not task.measurement.is_volume]
    pressures_hpa = [mean(air.room.pressures_pa) / 100 for air in airs if air.room.pressures_pa]
    density: Words = _span([air.density_mg_cm3 for air in airs if air.density_mg_cm3], 4, "mg/cm3")
    if any(air.room.not_measured for air in airs):
        density = tr("{density}, assumed", density=density)
    pairs: Pairs = [
        (tr("Air temperature"), _span([t for air in airs for t in air.room.temperatures_c], 1, "°C")),
        (tr("Relative humidity"), _span([rh for air in airs for rh in air.humidities_percent], 0, "%")),
        (tr("Air pressure"), _span(pressures_hpa, 1, "hPa")),
        (tr("Air density"), density),
    ]
    return [(label, value or NOT_RECORDED) for label, value in pairs]


def method_pairs(ws: Worksheet, result: JobResult) -> Pairs:
    """A calibration has no kinds."""
    intake = result.intake
    sheets = [task.sheet.ws for task in result.tasks if task.sheet and not task.measurement.is_volume]
    methods = [METHODS.get(name, name) for name in dict.fromkeys(sheet.procedure for sheet in sheets)]
    cycles = dict.fromkeys(CYCLE.shown(sheet.text("cycle")) for sheet in sheets)
    method = (
        joined(filter(None, [*methods, *cycles, SCHEMES[intake.scheme] if intake.combined else ""]))
        if sheets
        else NOT_GIVEN
    )
    pairs: Pairs = [] if intake.judging.is_calibration else [(tr("Kind of verification"), ws.shown("verification"))]
    pairs += [(tr("Method"), method), (tr("Material"), material_words(ws))]
    pairs.append((tr("Magnetism"), MAGNETISM[intake.magnetism] if "magnetism" in intake.inspection else ""))
    pairs.append((tr("Source of densities"), ws.text("density_source")))
    return [pair for pair in pairs if pair[1]]


def material_words(ws: Worksheet) -> Words:
    parts = [ws.shown("material"), ws.text("alloy")]
    parts += [tr("below 1 g {alloy}", alloy=ws.text("milligram_alloy"))] if "milligram_alloy" in ws else []
    return joined(filter(None, parts)) if any(parts) else ""
