"""What a job puts on its certificate or notice of results (JJG 99-1990, 28, 29 and appendix 6)."""

from collections.abc import Sequence
from fractions import Fraction

from masslab.calc.evaluation.procedure import Findings, Standard
from masslab.calc.evaluation.report import checks_table
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Heading, Paragraph, Table
from masslab.calc.forms.rounding import actual_mass_text, fixed, mass_text, plain, with_unit
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.jobs.intake import METHODS, SCHEMES, wanted_standards
from masslab.calc.jobs.progress import JobResult
from masslab.calc.jobs.summary import BRACKETS, nominal_words, rules_pair, set_pairs, volume_text
from masslab.calc.parts.judging import verdict_words
from masslab.calc.parts.outcome import WeighingResult
from masslab.calc.rules.materials import MATERIALS
from masslab.calc.rules.rulebook import class_words
from masslab.calc.rules.sets import range_text


def _span(values: Sequence[Fraction], places: int, unit: str) -> str:
    ends = dict.fromkeys(fixed(value, places) for value in (min(values), max(values))) if values else {}
    return with_unit(" – ".join(ends), unit)


def _standards(result: JobResult) -> list[Standard]:
    """Each set, or each weight that came from no set, and each balance."""
    intake, sheets = result.intake, [task.sheet.ws for task in result.tasks if task.sheet]
    used = [(intake.ws, key) for key in wanted_standards(intake)]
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


def _conditions(result: JobResult) -> list[tuple[Words, Words]]:
    ws, sheets = (
        result.intake.ws,
        [task.sheet for task in result.tasks if task.sheet and not task.measurement.is_volume],
    )
    airs = [sheet.result.air for sheet in sheets if isinstance(sheet.result, WeighingResult)]
    methods = [METHODS.get(name, name) for name in dict.fromkeys(sheet.procedure.name for sheet in sheets)]
    return [
        (tr("Air temperature"), _span([t for air in airs for t in air.temperatures_c], 1, "°C")),
        (tr("Relative humidity"), _span([rh for air in airs for rh in air.humidities_percent], 0, "%")),
        (tr("Air pressure"), _span([air.pressure_pa / 100 for air in airs if air.pressure_pa], 1, "hPa")),
        (tr("Air density"), _span([air.density_mg_cm3 for air in airs if air.density_mg_cm3], 4, "mg/cm3")),
        (
            tr("Method"),
            joined(
                filter(
                    None,
                    [*methods, *dict.fromkeys(sheet.ws.text("cycle") for sheet in sheets), SCHEMES[ws.text("scheme")]],
                ),
                "; ",
            ),
        ),
        (tr("Verification"), ws.shown("verification")),
    ]


def _table(result: JobResult, columns: Sequence[tuple[Words, str, Sequence[Cell]]]) -> Table:
    columns = [(tr("Nominal mass"), "l", [nominal_words(result, weight) for weight in result.weights]), *columns]
    if any(weight.remarks for weight in result.weights):
        columns.append((tr("Note"), "l", [joined(weight.remarks, "; ") for weight in result.weights]))
    rows = [list(row) for row in zip(*(cells for _, _, cells in columns), strict=True)]
    return Table([head for head, _, _ in columns], rows, "".join(align for _, align, _ in columns))


def _results(result: JobResult) -> list[Block]:
    intake, weights, weight_class = result.intake, result.weights, result.intake.judging.weight_class
    assert weight_class is not None
    corrections = [weight.correction_text() for weight in weights]
    actual = [actual_mass_text(intake.members[weight.key], weight.correction_mg, weight.places) for weight in weights]
    volumes = (tr("Volume at 20 °C, cm³"), "r", [volume_text(result, weight) for weight in weights])
    tolerances = (tr("Tolerance, mg"), "r", [f"±{plain(weight.limits.mpe_mg)}" for weight in weights])
    verdicts = (tr("Verdict"), "c", [verdict_words(weight.verdict) for weight in weights])
    conventional: list[tuple[Words, str, Sequence[Cell]]]
    conventional = [
        (tr("Conventional mass correction, mg"), "r", corrections),
        (tr("Actual conventional mass"), "r", actual),
    ]
    notes: list[Words] = [tr("Bring this certificate to the next verification."), tr("Masses are conventional masses.")]
    if intake.by_uncertainty:
        coverage = [weight.budget.k_text if weight.budget else "" for weight in weights]
        columns = [
            *conventional,
            ("U, mg", "r", [w.U_text for w in weights]),
            ("k", "r", coverage),
            (tr("MPE, mg"), *tolerances[1:]),
            verdicts,
        ]
        notes = [
            notes[1],
            tr("U is the expanded uncertainty, for a coverage probability of about 95 %."),
            _decision_rule(result),
        ]
    elif intake.basis == "vacuum":
        columns = [
            (tr("Vacuum mass correction, mg"), "r", corrections),
            (tr("Actual vacuum mass"), "r", actual),
            volumes,
        ]
        columns.append((conventional[0][0], "r", [weight.correction_text("conventional") for weight in weights]))
        material = MATERIALS.get(intake.ws.text("material"))
        beta = intake.ws.text("expansion") or (material.expansion_per_k if material else "")
        notes[1:] = [tr("The coefficient of volume expansion β near 20 °C is {beta} /K.", beta=beta)] * bool(beta)
    elif weight_class.is_grade:
        densities = [fixed(weight.density_g_cm3, 3) for weight in weights]
        columns = [*conventional, volumes, (tr("Density at 20 °C, g/cm³"), "r", densities), tolerances]
    else:  # 6.2: a class weight's certificate states no correction
        columns = [tolerances, verdicts]
        notes = [notes[0], tr("These weights are used at their nominal value; no correction is stated (clause 6.2).")]
    if weight_class.is_grade and all(weight.U_text for weight in weights):
        stated = [
            weight.U_text + (f" (k = {weight.budget.k_text})" if weight.budget and weight.budget.k != 2 else "")
            for weight in weights
        ]
        columns.insert(1, ("U (k = 2), mg", "r", stated))
    if weight_class.is_grade and any(text.startswith("(") for text in volumes[2]):
        notes.append(BRACKETS)
    bands = [weight.limits.band_text(weight.places + 1) for weight in weights]
    if result.verdict != "pass" and not intake.by_uncertainty and any(bands) and bands != tolerances[2]:
        columns.insert(len(columns) - (verdicts in columns), (tr("Limits at this verification, mg"), "r", bands))
    if result.verdict != "pass":
        notes = notes if intake.by_uncertainty else []
        columns += [] if verdicts in columns else [verdicts]
    blocks: list[Block] = [_table(result, columns)] if any(weight.verdict for weight in weights) else []
    if failed := [check for check in result.checks if check.decides and check.passed is False]:
        blocks += [Heading(tr("Requirements that were not met")), checks_table(failed)]
    return [*blocks, *(Paragraph(symbols("{n}. {note}", n=n, note=note)) for n, note in enumerate(notes, 1))]


def _decision_rule(result: JobResult) -> Words:
    rules = result.intake.judging
    rule = tr("Decision rule: a weight conforms if U ≤ MPE/3 and its correction is within ±(MPE − U).")
    if rules.first_band and rules.verification == "initial" and rules.weight_class and rules.weight_class.name != "E1":
        return joined([rule, tr("At first verification it must also lie from −MPE/3 to +2·MPE/3 (JJG 99-2006).")], " ")
    return rule


def _conclusion(result: JobResult) -> Words:
    name, lowered = result.intake.ws.shown("class"), [weight for weight in result.weights if weight.downgraded_to]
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


def findings(ws: Worksheet, result: JobResult) -> Findings:
    if result.verdict != "pass":
        title = tr("Notice of Verification Results")
    elif result.intake.by_uncertainty:
        title = tr("Calibration Certificate")
    else:
        title = tr("Verification Certificate")
    kind = (
        tr("Weights")
        if result.intake.by_uncertainty
        else tr("Standard weights")
        if ws.text("use") == "standard"
        else tr("Working weights")
    )
    described = [
        pair for pair in set_pairs(result) if pair[1] and pair[0] not in (tr("Material"), tr("Number of weights"))
    ]
    item = [
        (
            tr("Instrument"),
            tr("{kind} ({count} pieces)", kind=kind, count=len(result.weights)) if result.weights[1:] else kind,
        ),
        *described,
    ]
    return Findings(
        title,
        [*item, (tr("Conclusion"), _conclusion(result))],
        rules_pair(result)[1],
        _standards(result),
        _conditions(result),
        _results(result),
        result.verified_on or ws.text("date"),
        result.valid_until,
        calibration=result.intake.by_uncertainty,
    )
