"""The lab's sets of standard weights, with every earlier certificate."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Need, Table
from masslab.calc.forms.fields import Date, Field, Flag, Number, Quantity, Schema, under
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.parts.follow import follow_range
from masslab.calc.parts.form.weights import weight_box
from masslab.calc.parts.read.members import check_marks, heaviest_first, mark_of, members_of
from masslab.calc.parts.read.weights import CERTIFIED, MATERIAL, WEIGHT, read_weight
from masslab.calc.registers.entry import ENTRY, name_of
from masslab.calc.rules.rulebook import WeightClass, class_words
from masslab.calc.rules.sets import SetRange

_PER_WEIGHT = ("correction", "U", "instability")
_SHARED = ("class", "basis", "k", "certificate", "due", "calibration_air_density")
_SCHEMA: Schema = {
    **ENTRY,
    "name": Field(tr("Name or number")),
    "range": SetRange(tr("Range and pattern")),
    "material": MATERIAL,
    "calibrated": Date(tr("Calibrated on")),
    "working_primary": Flag(tr("Working primary standard")),
    "calibrated_by": Field(tr("Calibrated by")),
    "assumed_instability": Number(tr("Instability without history, × U"), low="0", high="10"),
    **{key: CERTIFIED[key] for key in _SHARED},
    **under("weight.*", {**WEIGHT, **{key: CERTIFIED[key] for key in _PER_WEIGHT}}),
    "past.*.calibrated": Date(tr("Calibrated on")),
    "past.*.certificate": Field(tr("Certificate number")),
    "past.*.correction.*": Quantity(tr("Earlier correction")),
}
_PAST_COLUMNS = 5  # the latest ones, as many as fit the screen


def _place(key: str) -> int:
    return int(key.removeprefix("weight."))


def class_of(ws: Worksheet) -> WeightClass | None:
    name = ws.text("class")
    return next((rules.classes[name] for rules in ws.rulebooks.values() if name in rules.classes), None)


def _read(ws: Worksheet, remarks: Remarks) -> None:
    """Reading a set finds all that can be wrong with it."""
    weight_class = class_of(ws)
    check_marks(ws, "weight", remarks)
    for key, nominal_mg in members_of(ws, "weight").items():
        read_weight(ws, key, "conventional", None, remarks)
        tolerance_mg = weight_class.tolerance_mg.get(nominal_mg) if weight_class else None
        if tolerance_mg and abs(ws.number(f"{key}.correction") or Fraction(0)) > tolerance_mg:
            remarks.doubts[f"{key}.correction"] = tr("outside the tolerance of {mpe} mg", mpe=plain(tolerance_mg))
        if f"{key}.U" in ws and f"{key}.correction" not in ws:
            remarks.doubts[f"{key}.correction"] = tr("has a U but no correction, so it is used at its nominal value")
    if "calibrated" in ws and "due" in ws and ws.text("due") < ws.text("calibrated"):
        remarks.refuse("due", tr("is before the date of calibration"))


def _weight_row(ws: Worksheet, key: str) -> list[Cell]:
    mark, weight_class = mark_of(ws, key), class_of(ws)

    def box(name: str, need: Need, turn: int = 0) -> Cell:
        return weight_box(ws, f"{key}.{name}", mark, need, turn=turn)

    def column_need(name: str) -> Need:
        """A column is asked for as long as the weight above has a value in it."""
        above = [other for other in members_of(ws, "weight") if _place(other) < _place(key)]
        return Need.ASKED if not above or f"{above[-1]}.{name}" in ws else Need.OPTIONAL

    by_class = weight_class is not None and not weight_class.is_grade
    volume_need = (
        column_need("volume")
        if "material" in ws or f"{key}.density" in ws or f"{key}.material" in ws
        else Need.REQUIRED
    )
    return [
        box("nominal", Need.OPTIONAL),
        box("id", Need.OPTIONAL),
        box("correction", column_need("correction") if by_class else Need.REQUIRED, 1),
        box("U", column_need("U"), 2),
        box("volume", volume_need, 3),
        box("u_volume", column_need("u_volume") if f"{key}.volume" in ws else Need.OPTIONAL, 4),
        box("material", Need.OPTIONAL),
    ]


def _past_form(ws: Worksheet, members: Sequence[str]) -> list[Block]:
    """One column for each earlier certificate, and a spare one for typing in an old certificate."""
    columns = range(max(0, ws.count("past") + 1 - _PAST_COLUMNS), ws.count("past") + 1)
    prompt = tr("Date of an earlier certificate")
    rows: list[list[Cell]] = [
        [tr("Date"), *(ws.slot(f"past.{n}.calibrated", Need.OPTIONAL, prompt=prompt, turn=5) for n in columns)]
    ]
    for key in members if ws.count("past") else ():
        prompt = symbols("{what}: {who}", what=tr("Earlier correction"), who=mark_of(ws, key))
        cells = [
            ws.slot(f"past.{n}.correction.{_place(key)}", Need.OPTIONAL, bare=True, prompt=prompt, turn=5)
            for n in columns[:-1]
        ]
        rows.append([mark_of(ws, key), *cells, ""])
    head: list[Words] = ["", *(ws.text(f"past.{n}.certificate") for n in columns)]
    return [Heading(tr("Earlier corrections, mg")), Table(head, rows, "l" + "r" * len(columns))]


def _form(ws: Worksheet, _: Result) -> list[Block]:
    classes = {name: class_words(name) for rules in ws.rulebooks.values() for name in rules.classes}
    members = heaviest_first(members_of(ws, "weight"))
    range_prompt = tr("Range and pattern, such as “500 g to 1 g, 5-2-2-1” or just 500-1")
    weight_class = class_of(ws)
    pairs = [
        ws.pair("name"),
        labelled(ws.slot("class", Need.ASKED, options=classes)),
        labelled(ws.slot("range", Need.OPTIONAL if members else Need.REQUIRED, unit="g", prompt=range_prompt)),
        ws.pair("material", Need.ASKED),
        ws.pair("basis", default=weight_class.basis if weight_class else "conventional"),
        *(ws.pair(key, Need.ASKED) for key in ("certificate", "calibrated", "due")),
        labelled(
            ws.slot(
                "assumed_instability",
                Need.ASKED,
                default="0.3",
                prompt=tr("Until a weight has two certificates, take its instability u as this fraction of U"),
            )
        ),
        *(ws.pair(key, Need.OPTIONAL) for key in ("k", "calibrated_by", "working_primary", "note")),
    ]
    rows = [_weight_row(ws, key) for key in members]
    spare = ws.slot(
        f"weight.{ws.count('weight')}.nominal", Need.OPTIONAL, prompt=tr("Nominal value of a further weight")
    )
    head: list[Words] = [tr("Nominal"), tr("Mark"), "K mg", "U mg", "V cm³", "u(V) cm³", tr("Material")]
    table = Table(head, [*rows, [spare, "", "", "", "", "", ""]], "rlrrrrl")
    return [Fields(pairs), Heading(tr("Weights")), table, *_past_form(ws, members)]


def _follow(ws: Worksheet, key: str) -> Mapping[str, str]:
    return follow_range(ws, key, "weight")


def renewal_values(ws: Worksheet) -> dict[str, str]:
    """Files the present certificate under the earlier ones, and empties the boxes for the new one."""
    past = f"past.{ws.count('past')}"
    values = {f"{past}.{name}": ws.text(name) for name in ("calibrated", "certificate")}
    values |= dict.fromkeys(("calibrated", "certificate", "due"), "")
    for key in members_of(ws, "weight"):
        values |= {f"{past}.correction.{_place(key)}": ws.text(f"{key}.correction"), f"{key}.correction": ""}
    return values


def history_of(ws: Worksheet, key: str) -> list[tuple[str, str]]:
    """The date and correction on each certificate of a weight, oldest first and the present one last."""
    past = [
        (ws.text(f"past.{n}.calibrated"), ws.text(f"past.{n}.correction.{_place(key)}"))
        for n in range(ws.count("past"))
    ]
    return [pair for pair in (*sorted(past), (ws.text("calibrated"), ws.text(f"{key}.correction"))) if pair[1]]


def standard_values(entry: Worksheet, key: str) -> dict[str, str]:
    """One weight as a record's `[[standard]]`."""
    values = {name: entry.text(f"{key}.{name}") for name in (*WEIGHT, *_PER_WEIGHT)}
    values |= {name: entry.text(name) for name in _SHARED} | {"set": entry.text("name"), "id": mark_of(entry, key)}
    values["material"] = values["material"] or entry.text("material")
    history = [correction for _, correction in history_of(entry, key)]
    U_mg, fraction = entry.number(f"{key}.U"), entry.number("assumed_instability")
    if len(history) > 1:
        values |= {f"history.{n}": correction for n, correction in enumerate(history)}
    elif not values["instability"] and U_mg is not None and fraction is not None:
        values["instability"] = f"{plain(U_mg * fraction)} mg"
    return values


_HELP = tr(
    "A set of standard weights, as on its certificate. The range makes the list of weights; then the corrections "
    "are asked for, one column at a time, and Enter on the first box of a column skips that column. A class weight "
    "without a correction is used at its nominal value. “New certificate” keeps the present corrections as history."
)
PROCEDURES = (
    Procedure(
        name="standard-set",
        help=_HELP,
        schema=_SCHEMA,
        read=_read,
        compute=lambda inputs, remarks: Result(remarks=remarks),
        form=_form,
        subject=name_of,
        follow=_follow,
    ),
)
