"""The sheet of a standard set. It insists on what a verdict will need."""

from collections.abc import Sequence
from dataclasses import replace

from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Need, Slot, Table
from masslab.calc.forms.keys import positions_in
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.parts.form.weights import weight_box
from masslab.calc.parts.read.members import heaviest_first, mark_of, members_of
from masslab.calc.registers.entry import question
from masslab.calc.registers.standard_certificates import basis_of, class_of, history_of
from masslab.calc.rules.rulebook import class_words

CAUTIOUS_INSTABILITY = "0.3"
"""A standard uncertainty, as a fraction of U. It is masslab's own."""

_PAST_COLUMNS = 5  # the latest ones, as many as fit the screen
_SHORT_BASES: dict[str, Words] = {"conventional": tr("conventional"), "vacuum": tr("vacuum")}


def form(ws: Worksheet, _: Result) -> list[Block]:
    members = heaviest_first(members_of(ws, "weight"))
    return [
        Fields([*_set_pairs(ws, members), *_certificate_pairs(ws, members)]),
        Heading(tr("Weights")),
        _weights_table(ws, members),
        *_details_form(ws, members),
        *_past_form(ws, members),
    ]


def _set_pairs(ws: Worksheet, members: Sequence[str]) -> list[tuple[Words, Cell]]:
    classes = {name: class_words(name) for rules in ws.rulebooks.values() for name in rules.classes}
    class_need = Need.OPTIONAL if ws.flag("working_primary") else Need.REQUIRED
    class_prompt = tr(
        "Grade or class, which must be better than that of the weights it verifies. "
        "A working primary standard needs none: say so in the next box"
    )
    best = {name for rules in ws.rulebooks.values() for name, each in rules.classes.items() if each.needs_primary}
    primary_need = Need.ASKED if ws.text("class") in best else Need.OPTIONAL
    primary_prompt = tr("Is it a working primary standard? Only such a set may verify grade 1 and E1")
    range_prompt = tr("Range and pattern, such as “500 g to 1 g, 5-2-2-1” or just 500-1")
    return [
        ws.pair("name"),
        labelled(ws.slot("class", class_need, options=classes, prompt=class_prompt)),
        question(ws, "working_primary", primary_need, primary_prompt, default="false"),
        labelled(ws.slot("range", Need.OPTIONAL if members else Need.REQUIRED, unit="g", prompt=range_prompt)),
        ws.pair("material", Need.ASKED),
        ws.pair("basis", default=basis_of(ws)),
    ]


def _certificate_pairs(ws: Worksheet, members: Sequence[str]) -> list[tuple[Words, Cell]]:
    due_prompt = tr("Valid until: nothing is issued on a standard that is not known to be valid")
    instability_need = Need.REQUIRED if any(_lacks_instability(ws, key) for key in members) else Need.ASKED
    instability_prompt = tr("Until a weight has three certificates, its instability u is at least this fraction of U")
    air_prompt = tr("Air density at the set's own calibration, from its certificate. Without it, 1.2 mg/cm³ is taken")
    return [
        ws.pair("certificate", Need.ASKED),
        ws.pair("calibrated_by", Need.ASKED if "certificate" in ws else Need.OPTIONAL),
        ws.pair("calibrated", Need.ASKED),
        question(ws, "due", Need.REQUIRED, due_prompt),
        question(ws, "assumed_instability", instability_need, instability_prompt, default=CAUTIOUS_INSTABILITY),
        *(ws.pair(key, Need.OPTIONAL) for key in ("k", "note")),
        (tr("Air at calibration"), ws.slot("calibration_air_density", Need.OPTIONAL, prompt=air_prompt)),
    ]


def _lacks_instability(ws: Worksheet, key: str) -> bool:
    return f"{key}.U" in ws and f"{key}.instability" not in ws and len(history_of(ws, key)) == 1


def _weights_table(ws: Worksheet, members: Sequence[str]) -> Table:
    rows = [_weight_row(ws, key) for key in members]
    prompt = tr("Nominal value of a further weight")
    spare = ws.slot(f"weight.{ws.count('weight')}.nominal", Need.OPTIONAL, prompt=prompt)
    head: list[Words] = [tr("Nominal"), tr("Mark"), "K mg", "U mg", "V cm³", "u(V) cm³", tr("Material")]
    return Table(head, [*rows, [spare, "", "", "", "", "", ""]], "rlrrrrl")


def _weight_row(ws: Worksheet, key: str) -> list[Cell]:
    mark, weight_class = mark_of(ws, key), class_of(ws)
    by_class = weight_class is not None and not weight_class.is_grade
    correction_need = _column_need(ws, key, "correction") if by_class else Need.REQUIRED
    volume_follows = "material" in ws or f"{key}.density" in ws or f"{key}.material" in ws
    volume_need = _column_need(ws, key, "volume") if volume_follows else Need.REQUIRED
    volume = weight_box(ws, f"{key}.volume", mark, volume_need, turn=3)
    return [
        weight_box(ws, f"{key}.nominal", mark),
        weight_box(ws, f"{key}.id", mark),
        weight_box(ws, f"{key}.correction", mark, correction_need, turn=1),
        _expanded_uncertainty_box(ws, key),
        volume
        if volume_follows
        else replace(volume, prompt=tr("Volume of {mark}. Or go back and name the set's material", mark=mark)),
        _u_volume_box(ws, key),
        weight_box(ws, f"{key}.material", mark),
    ]


def _column_need(ws: Worksheet, key: str, name: str) -> Need:
    """A column is asked for as long as the weight above has a value in it."""
    above = [other for other in members_of(ws, "weight") if positions_in(other) < positions_in(key)]
    return Need.ASKED if not above or f"{above[-1]}.{name}" in ws else Need.OPTIONAL


def _expanded_uncertainty_box(ws: Worksheet, key: str) -> Slot:
    need = Need.REQUIRED if f"{key}.correction" in ws else Need.OPTIONAL
    prompt = tr(
        "U of {mark}: every budget needs it. If the certificate has none, type a third of the MPE, "
        "or the grade's accuracy",
        mark=mark_of(ws, key),
    )
    return ws.slot(f"{key}.U", need, bare=True, prompt=prompt, turn=2)


def _spread_need(ws: Worksheet, key: str, name: str) -> Need:
    """For the u of a `name`, "volume" or "density". Either u gives the other."""
    size = "volume" if f"{key}.volume" in ws else "density"
    others = {"u_volume", "u_density", "density_half_width"} - {f"u_{name}"}
    if name != size or f"{key}.{name}" not in ws or any(f"{key}.{other}" in ws for other in others):
        return Need.OPTIONAL
    return Need.REQUIRED


def _u_volume_box(ws: Worksheet, key: str) -> Slot:
    prompt = tr(
        "u (k = 1) of the volume of {mark}, for buoyancy. If it is not known, delete the volume: "
        "the material then gives both",
        mark=mark_of(ws, key),
    )
    return ws.slot(f"{key}.u_volume", _spread_need(ws, key, "volume"), bare=True, prompt=prompt, turn=4)


def _details_form(ws: Worksheet, members: Sequence[str]) -> list[Block]:
    if not members:
        return []
    head: list[Words] = [tr("Mark"), "ρ g/cm³", "u(ρ) g/cm³", tr("Instability u, mg"), tr("Adjusted on")]
    head.append(tr("Height mm"))
    return [Heading(tr("Further details")), Table(head, [_details_row(ws, key) for key in members], "lrrrlr")]


def _details_row(ws: Worksheet, key: str) -> list[Cell]:
    mark = mark_of(ws, key)
    u_prompt = tr(
        "u (k = 1) of the density of {mark}, for buoyancy. If it is not known, delete the density: "
        "the material then gives both",
        mark=mark,
    )
    adjusted_prompt = tr("Date on which {mark} was last adjusted: earlier certificates no longer count", mark=mark)
    return [
        mark,
        weight_box(ws, f"{key}.density", mark, turn=4),
        ws.slot(f"{key}.u_density", _spread_need(ws, key, "density"), bare=True, prompt=u_prompt, turn=4),
        weight_box(ws, f"{key}.instability", mark, turn=4),
        ws.slot(f"{key}.adjusted", Need.OPTIONAL, prompt=adjusted_prompt, turn=4),
        weight_box(ws, f"{key}.height", mark, turn=4),
    ]


def _past_form(ws: Worksheet, members: Sequence[str]) -> list[Block]:
    """One column for each earlier certificate, and a spare one for typing in an old certificate."""
    count = ws.count("past")
    columns = [f"past.{n}" for n in range(max(0, count + 1 - _PAST_COLUMNS), count + 1)]
    prompt = tr("Date of an earlier certificate")
    dates = [ws.slot(f"{past}.calibrated", Need.OPTIONAL, prompt=prompt, turn=5) for past in columns]
    rows: list[list[Cell]] = [[tr("Date"), *dates]]
    if count:
        assumed = _SHORT_BASES[basis_of(ws)]
        bases = [
            ws.slot(f"{past}.basis", Need.OPTIONAL, options=_SHORT_BASES, assumed=assumed, turn=5)
            for past in columns[:-1]
        ]
        rows.append([tr("Basis"), *bases, ""])
        rows += [_past_row(ws, key, columns[:-1]) for key in members]
    head: list[Words] = ["", *(ws.text(f"{past}.certificate") for past in columns)]
    return [Heading(tr("Earlier corrections, mg")), Table(head, rows, "l" + "r" * len(columns))]


def _past_row(ws: Worksheet, key: str, columns: Sequence[str]) -> list[Cell]:
    mark, place = mark_of(ws, key), positions_in(key)[0]
    prompt = symbols("{what}: {who}", what=tr("Earlier correction"), who=mark)
    cells = [ws.slot(f"{past}.correction.{place}", Need.OPTIONAL, bare=True, prompt=prompt, turn=5) for past in columns]
    return [mark, *cells, ""]
