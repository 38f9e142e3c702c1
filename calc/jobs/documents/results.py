"""The results of a certificate or notice, in the columns that its rules name (JJG 99-1990, appendix 6)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import NOT_GIVEN, Block, Heading, Medium, Paragraph, Table, Wires, date_words
from masslab.calc.forms.rounding import fixed, places_of, plain, round_uncertainty
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.documents import figures
from masslab.calc.jobs.documents.conclusions import conforms_words, decision_rule, failure_blocks
from masslab.calc.jobs.documents.figures import Column, evened, in_unit, struck, table_of
from masslab.calc.jobs.intake import Repair
from masslab.calc.jobs.keys import REPAIRS
from masslab.calc.jobs.results.parting import Share
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.rules.judging import verdict_words
from masslab.calc.rules.materials import MATERIALS
from masslab.calc.rules.rulebook import WeightClass

CORRECTIONS = {"conventional": tr("Conventional mass correction"), "vacuum": tr("Vacuum mass correction")}
MASSES = {"conventional": tr("Conventional mass value"), "vacuum": tr("Actual vacuum mass")}
VOLUME, DENSITY = in_unit(tr("Volume at 20 °C"), "cm³"), in_unit(tr("Density of the material"), "g/cm³")


def stated_columns(ws: Worksheet, limits: WeightClass) -> tuple[str, ...]:
    return limits.plain_columns if ws.answer("corrections") is False and limits.plain_columns else limits.columns


def tolerance_head(limits: WeightClass | None) -> Words:
    """Rules that judge with U speak of an MPE, and the older ones of a tolerance."""
    return in_unit(tr("MPE") if limits and limits.guard_band else tr("Tolerance"), "mg")


def uncertainty_columns(weights: Sequence[Judged], places: int | None, *, with_k: bool) -> list[Column]:
    """The head states k where it is 2 throughout."""
    ks = [weight.budget.k_text if weight.budget else "" for weight in weights]
    texts = [weight.U_text for weight in weights]
    texts = texts if places is None else evened(texts, places)
    if not with_k and set(ks) <= {"2", ""}:
        return [(in_unit("U (k = 2)", "mg"), "r", texts)]
    return [(joined([tr("Expanded uncertainty"), "U (mg)"], "\n"), "r", texts), ("k", "r", evened(ks))]


def _figure_columns(
    result: JobResult, limits: WeightClass, weights: Sequence[Judged], names: Sequence[str], places: int | None
) -> list[Column]:
    conventional = figures.correction_texts(weights, places, "conventional")
    known: dict[str, list[Column]] = {
        "correction": [(in_unit(CORRECTIONS[limits.basis], "mg"), "r", figures.correction_texts(weights, places))],
        "mass": [figures.mass_column(MASSES[limits.basis], weights, places)],
        "U": uncertainty_columns(weights, places, with_k="k" in names),
        "volume": [(VOLUME, "r", figures.volume_texts(result, weights))],
        "density": [(DENSITY, "r", figures.density_texts(weights))],
        "conventional": [(in_unit(CORRECTIONS["conventional"], "mg"), "r", conventional)],
        "mpe": [(tolerance_head(limits), "r", figures.tolerance_texts(weights))],
    }
    return struck(column for name in names for column in known.get(name, []))


def _has_verdicts(share: Share, weights: Sequence[Judged], names: Sequence[str]) -> bool:
    """Also where the table would otherwise not show that a weight failed, or what was found of it."""
    unstated = any(weight.verdict != "pass" or weight.correction_mg is None for weight in weights)
    return "verdict" in names or share.kind == "notice" or unstated


def _remarks(weight: Judged) -> Words:
    """What failed has a table of its own."""
    remarks = weight.remarks if weight.verdict == "pass" else [REPAIRS[each.kind] for each in weight.member.repairs]
    return joined(dict.fromkeys(remarks), "; ") if remarks else ""


def _table(
    ws: Worksheet, result: JobResult, share: Share, limits: WeightClass, own: Sequence[Judged], places: int
) -> Table:
    weights, names = [weight.certified for weight in own], stated_columns(ws, limits)
    judged_as = replace(
        result, intake=replace(result.intake, judging=replace(result.intake.judging, weight_class=limits))
    )
    columns = figures.name_columns(weights)
    columns += struck([(tr("National number"), "c", [ws.text(f"{w.member.key}.national_number") for w in weights])])
    columns += _figure_columns(judged_as, limits, weights, names, None if ws.text("decimals") == "own" else places)
    if _has_verdicts(share, weights, names):
        columns.append((tr("Verdict"), "c", [verdict_words(weight.verdict) or NOT_GIVEN for weight in weights]))
    if is_valid_longer(result, share):
        columns.append((tr("Valid until"), "c", [date_words(result.valid_until_of(weight)) for weight in own]))
    if any(remarks := [_remarks(weight) for weight in weights]):
        columns.append((tr("Note"), "c", remarks))
    return table_of(columns, figures.failed_rows(weights))


def is_valid_longer(result: JobResult, share: Share) -> bool:
    return len(set(map(result.valid_until_of, share.weights))) > 1 and share.kind != "calibration"


def _expansion_note(ws: Worksheet) -> Words:
    material = MATERIALS.get(ws.text("material"))
    if beta := ws.text("expansion") or (material.expansion_per_k if material else ""):
        return tr("The coefficient of volume expansion β near 20 °C is {beta} /K.", beta=beta)
    return tr("The coefficient of volume expansion β near 20 °C is not known.")


def _class_notes(
    ws: Worksheet, share: Share, limits: WeightClass, weights: Sequence[Judged], places: int
) -> list[Words]:
    names, notes = set(stated_columns(ws, limits)), list[Words]()
    measured = any(weight.correction_mg is not None for weight in weights)
    if not (measured and names & {"correction", "mass"}):
        if share.kind in ("certificate", "stamp"):
            notes.append(tr("These weights are used at their nominal value, so no correction is stated."))
    elif limits.basis == "vacuum":
        notes.append(_expansion_note(ws))
    else:
        notes.append(tr("Masses are conventional masses."))
    if measured and "U" in names:
        notes.append(tr("U is the expanded uncertainty, for a coverage probability of about 95 %."))
    filled = ws.text("decimals") != "own" and any(each.U_text and places_of(each.U_text) < places for each in weights)
    if filled and "U" in names:
        notes.append(
            tr("Each column has even decimals. Digits beyond the second significant one of U carry no weight.")
        )
    if names & {"volume", "density"} and any(map(figures.is_estimated, weights)):
        notes.append(figures.BRACKETS)
    return notes


def _closing_notes(ws: Worksheet, result: JobResult, share: Share) -> list[Words]:
    intake, notes = result.intake, list[Words]()
    if share.kind == "calibration":
        limits = intake.judging.weight_class
        if limits and _has_verdicts(share, share.weights, stated_columns(ws, limits)):
            judgings = (intake.judging, *(intake.judging_of(weight.member) for weight in share.weights))
            usual, *others = dict.fromkeys(map(decision_rule, judgings))
            notes += [usual, *(tr("After an adjustment or replacement: {rule}", rule=rule) for rule in others)]
        return notes
    if share.kind == "notice":
        whole = any(weight.verdict == "pass" for weight in share.weights)
        return [tr("The set fails as a whole. This notice certifies none of its weights.")] if whole else []
    if intake.proof != "certificate":
        notes.append(tr("Each of these weights has been given the verification stamp."))
    if "temporary_by" in ws:
        by, months = ws.text("temporary_by"), intake.valid_months
        notes.append(tr("Approved by {name} as a temporary standard, for {months} months.", name=by, months=months))
    return notes + ([tr("Bring this certificate to the next verification.")] if share.kind == "certificate" else [])


def _as_found(weight: Judged, repair: Repair, places: int) -> Words:
    """A go/no-go check, or an inspection, found only a verdict."""
    found_mg = weight.weight.rebased_mg(repair.as_found_mg, repair.basis, weight.basis)
    return verdict_words(repair.verdict) if found_mg is None else fixed(found_mg, places, signed=True)


def repair_blocks(weights: Sequence[Judged], places: int) -> list[Block]:
    """Each adjustment or replacement, with the values as found and as left."""
    rows: list[list[Words]] = []
    for weight in weights:
        repairs = weight.member.repairs
        values = [_as_found(weight, repair, places) for repair in repairs]
        values.append(fixed(weight.correction_mg, places, signed=True) or verdict_words(weight.verdict))
        Us = [fixed(*round_uncertainty(each.U_mg)) if each.U_mg else "" for each in repairs[1:]] + [weight.U_text]
        for place, (repair, U) in enumerate(zip(repairs, Us, strict=False)):
            done = [figures.nominal_words(weight), REPAIRS[repair.kind], *values[place : place + 2]]
            rows.append([*done, "".join(evened([U], places)), date_words(repair.at[:10]), repair.note])
    if not rows:
        return []
    before, after = tr("Correction as found"), tr("Correction as left")
    if any(weight.member.replaced for weight in weights):
        before, after = tr("Correction before"), tr("Correction after")
    head = [tr("Weight"), tr("What was done"), in_unit(before, "mg"), in_unit(after, "mg")]
    head += [in_unit("U", "mg"), tr("Date"), tr("Note")]
    columns = [
        (name, align, [row[i] for row in rows]) for i, (name, align) in enumerate(zip(head, "ccrrrcl", strict=True))
    ]
    return [Heading(tr("Adjustments and replacements")), table_of(struck(columns))]


def _wire_blocks(ws: Worksheet, result: JobResult, share: Share) -> list[Block]:
    """8.2.2 to 8.2.4: a segment for each unit of the first digit, and hooks on the second and third of a value."""
    seen, own, wires = Counter[Fraction](), {weight.member.key for weight in share.weights}, []
    for member in result.intake.members.values() if ws.flag("wires") else ():
        if member.nominal_mg < 1 and member.key in own:
            segments = int(plain(member.nominal_mg).lstrip("0.")[:1] or 1)
            wires.append((member.mark, segments, 0 if result.intake.is_batch else seen[member.nominal_mg]))
        seen[member.nominal_mg] += 1
    return [Heading(tr("Shapes of the wire weights"), medium=Medium.PDF), Wires(wires)] if wires else []


def result_blocks(ws: Worksheet, result: JobResult, share: Share) -> list[Block]:
    """29: a downgraded weight is stated as one of the grade or class that it reached."""
    rules, usual = result.intake.judging.rules, result.intake.judging.weight_class
    assert rules is not None and usual is not None
    groups: dict[str, list[Judged]] = {}
    for weight in sorted(share.weights, key=lambda weight: bool(weight.downgraded_to)):
        groups.setdefault(weight.downgraded_to, []).append(weight)
    blocks, notes, job_places = list[Block](), list[Words](), figures.places_of_all(result.weights)
    for name, weights in groups.items():
        limits = rules.classes[name] if name else usual
        places = figures.places_of_all([weight.certified for weight in weights]) if name else job_places
        if any(groups) and share.kind != "notice":
            blocks.append(Paragraph(conforms_words(limits), strong=True))
        if any(weight.verdict for weight in weights):
            blocks.append(_table(ws, result, share, limits, weights, places))
            notes += _class_notes(ws, share, limits, weights, places)
    blocks += failure_blocks(result, share.weights, ws.text("disposal"))
    blocks += [*repair_blocks(share.weights, job_places), *_wire_blocks(ws, result, share)]
    if notes := [*dict.fromkeys(notes), *_closing_notes(ws, result, share)]:
        blocks.append(Heading(tr("Notes")))
    return blocks + [Paragraph(symbols("{n}. {note}", n=n, note=note)) for n, note in enumerate(notes, 1)]
