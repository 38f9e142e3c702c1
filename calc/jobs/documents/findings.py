"""What a job puts on its certificate or notice of results (JJG 99-1990, 28, 29 and appendix 6)."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.findings import Findings, Standard
from masslab.calc.evaluation.report import checks_table
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Heading, Paragraph, Table
from masslab.calc.forms.rounding import fixed, mass_text, plain, with_unit
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.formulas.statistics import mean
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.documents.summary import (
    BRACKETS,
    Column,
    actual_text,
    nominal_words,
    rules_title,
    set_pairs,
    table_of,
    volume_text,
)
from masslab.calc.jobs.keys import MAGNETISM, METHODS, SCHEMES
from masslab.calc.jobs.results.parting import Share
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.rules.judging import verdict_words
from masslab.calc.rules.materials import MATERIALS
from masslab.calc.rules.rulebook import class_words
from masslab.calc.rules.sets import range_text


def _span(values: Sequence[Fraction], places: int, unit: str) -> str:
    ends = dict.fromkeys(fixed(value, places) for value in (min(values), max(values))) if values else {}
    return with_unit(" – ".join(ends), unit)


def _standards(job: Worksheet, result: JobResult) -> list[Standard]:
    """Each set, or each weight that came from no set, and each balance."""
    intake, sheets = result.intake, [task.sheet.ws for task in result.tasks if task.sheet]
    used = [(job, key) for key in intake.standards]
    for task in result.tasks:
        if task.sheet and not task.measurement.standards:
            used += [(task.sheet.ws, f"standard.{i}") for i in range(task.sheet.ws.count("standard"))]
    sets: dict[tuple[str, ...], list[Fraction]] = {}
    for ws, key in used:
        details = (
            ws.text(f"{key}.set") or ws.text(f"{key}.id"),
            *(ws.text(f"{key}.{n}") for n in ("class", "certificate", "due")),
        )
        sets.setdefault(details, []).append(ws.number(f"{key}.nominal") or Fraction(0))
    listed = [
        Standard(
            tr("Weights {name}", name=name),
            joined(filter(None, [class_words(grade), range_text(nominals)]), "; "),
            number,
            due,
        )
        for (name, grade, number, due), nominals in sets.items()
    ]
    for ws in {ws.text("balance.name"): ws for ws in sheets if "balance.name" in ws}.values():
        figures = [
            f"{label} {mass_text(ws.number(key))}"
            for label, key in (("Max", "balance.max"), ("d =", "balance.d"))
            if key in ws
        ]
        name = " ".join(filter(None, (ws.text("balance.name"), ws.text("balance.serial"))))
        listed.append(Standard(tr("Balance {name}", name=name), "; ".join(figures), "", ws.text("balance.due")))
    return listed


def _conditions(ws: Worksheet, result: JobResult) -> list[tuple[Words, Words]]:
    weighings = [task for task in result.tasks if not task.measurement.is_volume]
    sheets, airs = (
        [task.sheet.ws for task in weighings if task.sheet],
        [task.weighed.air for task in weighings if task.weighed],
    )
    pressures_hpa = [mean(air.room.pressures_pa) / 100 for air in airs if air.means]
    methods = [METHODS.get(name, name) for name in dict.fromkeys(sheet.procedure for sheet in sheets)]
    methods += [*dict.fromkeys(sheet.text("cycle") for sheet in sheets), SCHEMES[result.intake.scheme]]
    return [
        (tr("Air temperature"), _span([t for air in airs for t in air.room.temperatures_c], 1, "°C")),
        (tr("Relative humidity"), _span([rh for air in airs for rh in air.humidities_percent], 0, "%")),
        (tr("Air pressure"), _span(pressures_hpa, 1, "hPa")),
        (tr("Air density"), _span([air.density_mg_cm3 for air in airs if air.density_mg_cm3], 4, "mg/cm3")),
        (tr("Method"), joined(filter(None, methods), "; ")),
        (tr("Verification"), ws.shown("verification")),
        *([(tr("Magnetism"), MAGNETISM[result.intake.magnetism])] if "magnetism" in result.intake.inspection else []),
        *([(tr("Source of densities"), ws.text("density_source"))] if "density_source" in ws else []),
    ]


def _tolerances(weights: Sequence[Judged]) -> list[str]:
    return [f"±{plain(weight.limits.mpe_mg)}" for weight in weights]


def _conventional_columns(weights: Sequence[Judged]) -> list[Column]:
    return [
        (tr("Conventional mass correction, mg"), "r", [weight.correction_text() for weight in weights]),
        (tr("Actual conventional mass"), "r", [actual_text(weight) for weight in weights]),
    ]


def _calibration_columns(weights: Sequence[Judged]) -> list[Column]:
    return [
        *_conventional_columns(weights),
        ("U, mg", "r", [weight.U_text for weight in weights]),
        ("k", "r", [weight.budget.k_text if weight.budget else "" for weight in weights]),
        (tr("MPE, mg"), "r", _tolerances(weights)),
    ]


def _U_with_k(weight: Judged) -> str:
    return f"{weight.U_text} (k = {weight.budget.k_text})" if weight.budget and weight.budget.k != 2 else weight.U_text


def _verification_columns(result: JobResult, *, grade: bool) -> list[Column]:
    """Appendix 6. A class weight's certificate states no correction (6.2)."""
    weights = result.weights
    volumes: Column = (tr("Volume at 20 °C, cm³"), "r", [volume_text(result, weight) for weight in weights])
    columns: list[Column] = [(tr("Tolerance, mg"), "r", _tolerances(weights))]
    if result.intake.basis == "vacuum":
        conventional = [weight.correction_text("conventional") for weight in weights]
        columns = [
            (tr("Vacuum mass correction, mg"), "r", [weight.correction_text() for weight in weights]),
            (tr("Actual vacuum mass"), "r", [actual_text(weight) for weight in weights]),
            volumes,
            (tr("Conventional mass correction, mg"), "r", conventional),
        ]
    elif grade:
        densities = [fixed(weight.density_g_cm3, 3) for weight in weights]
        columns = [*_conventional_columns(weights), volumes, (tr("Density at 20 °C, g/cm³"), "r", densities), *columns]
    if grade and all(weight.U_text for weight in weights):
        columns.insert(1, ("U (k = 2), mg", "r", [_U_with_k(weight) for weight in weights]))
    bands = [weight.limits.band_text(weight.places + 1) for weight in weights]
    if result.verdict != "pass" and any(bands) and bands != _tolerances(weights):
        columns.append((tr("Limits at this verification, mg"), "r", bands))
    return columns


def _table(result: JobResult, dates: Sequence[str], *, grade: bool) -> Table:
    weights, intake = result.weights, result.intake
    figures = (
        _calibration_columns(weights) if intake.judging.is_calibration else _verification_columns(result, grade=grade)
    )
    columns: list[Column] = [(tr("Nominal mass"), "l", [nominal_words(weight) for weight in weights]), *figures]
    states_corrections = not intake.judging.is_calibration and (grade or intake.basis == "vacuum")
    if result.verdict != "pass" or not states_corrections:
        columns.append((tr("Verdict"), "c", [verdict_words(weight.verdict) for weight in weights]))
    if dates:
        columns.append((tr("Valid until"), "c", dates))
    if any(weight.remarks for weight in weights):
        columns.append((tr("Note"), "l", [joined(weight.remarks, "; ") for weight in weights]))
    return table_of(columns)


def _notes(ws: Worksheet, result: JobResult, *, grade: bool) -> list[Words]:
    conventional = tr("Masses are conventional masses.")
    if result.intake.judging.is_calibration:
        coverage = tr("U is the expanded uncertainty, for a coverage probability of about 95 %.")
        return [conventional, coverage, _decision_rule(result)]
    if result.verdict != "pass":
        return []
    notes: list[Words] = [tr("Bring this certificate to the next verification.")]
    if result.intake.basis == "vacuum":
        material = MATERIALS.get(ws.text("material"))
        if beta := ws.text("expansion") or (material.expansion_per_k if material else ""):
            notes.append(tr("The coefficient of volume expansion β near 20 °C is {beta} /K.", beta=beta))
    elif grade:
        notes.append(conventional)
    else:
        notes.append(tr("These weights are used at their nominal value; no correction is stated (clause 6.2)."))
    if grade and any(volume_text(result, weight).startswith("(") for weight in result.weights):
        notes.append(BRACKETS)
    return notes


def _by_class(result: JobResult) -> dict[str, list[Judged]]:
    """By what each was downgraded to, after those that were not."""
    groups: dict[str, list[Judged]] = {}
    for weight in sorted(result.weights, key=lambda weight: bool(weight.downgraded_to)):
        groups.setdefault(weight.downgraded_to, []).append(weight)
    return groups


def _as_certified(result: JobResult, downgraded_to: str, weights: Sequence[Judged]) -> JobResult:
    """29: a downgraded weight is stated as one of the grade or class that it reached."""
    judging = result.intake.judging
    if downgraded_to and judging.rules:
        judging = replace(judging, weight_class=judging.rules.classes[downgraded_to])
    return replace(result, intake=replace(result.intake, judging=judging), weights=[each.certified for each in weights])


def _valid_longer(result: JobResult) -> bool:
    return len(set(map(result.valid_until_of, result.weights))) > 1


def _results(ws: Worksheet, result: JobResult) -> list[Block]:
    groups = _by_class(result)
    blocks: list[Block] = []
    for name, weights in groups.items():
        part, dates = _as_certified(result, name, weights), list(map(result.valid_until_of, weights))
        limits = part.intake.judging.weight_class
        assert limits is not None
        if any(groups):
            blocks.append(Paragraph(tr("Certified as {name}", name=class_words(limits.name)), True))
        if any(weight.verdict for weight in weights):
            blocks.append(_table(part, dates if _valid_longer(result) else (), grade=limits.is_grade))
        notes = enumerate(_notes(ws, part, grade=limits.is_grade), 1)
        blocks += [Paragraph(symbols("{n}. {note}", n=n, note=note)) for n, note in notes]
    if failed := [check for check in result.checks if check.decides and check.passed is False]:
        blocks += [Heading(tr("Requirements that were not met")), checks_table(failed)]
    return blocks


def _decision_rule(result: JobResult) -> Words:
    rules = result.intake.judging
    rule = tr("Decision rule: a weight conforms if U ≤ MPE/3 and its correction is within ±(MPE − U).")
    if rules.first_band and rules.verification == "initial" and rules.weight_class and rules.weight_class.name != "E1":
        return joined([rule, tr("At first verification it must also lie from −MPE/3 to +2·MPE/3 (JJG 99-2006).")], " ")
    return rule


def _conclusion(ws: Worksheet, result: JobResult) -> Words:
    name, lowered = ws.shown("class"), [weight for weight in result.weights if weight.downgraded_to]
    if result.verdict != "pass":
        failed = ", ".join(weight.weight.name for weight in result.weights if weight.verdict == "fail")
        return tr("Does not meet {name}: {marks}", name=name, marks=failed or tr("Inspection"))
    if not lowered:
        return tr("Meets the requirements of {name}", name=name)
    each = joined((joined([weight.weight.name, class_words(weight.downgraded_to)], " → ") for weight in lowered), "; ")
    return (
        tr("Downgraded: {weights}", weights=each)
        if len(lowered) == len(result.weights)
        else tr("Meets {name}, except the downgraded: {weights}", name=name, weights=each)
    )


def _title(result: JobResult) -> Words:
    if result.verdict != "pass":
        return tr("Notice of Verification Results")
    return tr("Calibration Certificate") if result.intake.judging.is_calibration else tr("Verification Certificate")


def _instrument(result: JobResult) -> Words:
    kind = tr("Standard weights") if result.intake.used_as_standards else tr("Working weights")
    if result.intake.judging.is_calibration:
        kind = tr("Weights")
    return tr("{kind} ({count} pieces)", kind=kind, count=len(result.weights)) if len(result.weights) > 1 else kind


def findings(ws: Worksheet, result: JobResult) -> list[Findings]:
    def only(share: Share) -> JobResult:
        verdict = {"certificate": "pass", "stamp": "pass"}.get(share.kind, result.verdict)
        return replace(result, weights=share.weights, verdict=verdict)

    return [_findings(ws, only(share), share.kind) for share in result.shares]


def _findings(ws: Worksheet, result: JobResult, kind: str) -> Findings:
    left_out = (tr("Material"), tr("Number of weights"))
    described = [(label, value) for label, value in set_pairs(ws, result) if value and label not in left_out]
    if len(classes := list(_by_class(result))) == 1 and classes[0]:  # the whole set was downgraded
        described[0] = (described[0][0], class_words(classes[0]))
    return Findings(
        _title(result),
        [(tr("Instrument"), _instrument(result)), *described, (tr("Conclusion"), _conclusion(ws, result))],
        rules_title(result),
        _standards(ws, result),
        _conditions(ws, result),
        _results(ws, result),
        result.verified_on or ws.text("date"),
        result.valid_until,
        valid_longer=_valid_longer(result),
        kind=kind,
    )
