"""The certificates of a standard set, and which of them make a weight's history."""

from dataclasses import dataclass

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.keys import positions_in
from masslab.calc.forms.rounding import plain, with_unit
from masslab.calc.parts.read.members import members_of
from masslab.calc.parts.read.weights import read_weight
from masslab.calc.rules.rulebook import WeightClass

_CONVERTED_PLACES = 6  # of a mg


@dataclass(frozen=True, kw_only=True)
class Certified:
    """What one certificate says of one weight."""

    key: str  # of the correction
    date: str
    correction: str  # as stated
    basis: str
    comparable: str  # the correction on the set's present basis; empty where it cannot be converted
    before_adjustment: bool

    @property
    def counted(self) -> str:
        """Its value in the weight's history, if it has one."""
        return "" if self.before_adjustment else self.comparable

    @property
    def unconverted(self) -> bool:
        """It would count, if the weight's volume were known."""
        return not self.comparable and not self.before_adjustment


def class_of(ws: Worksheet) -> WeightClass | None:
    name = ws.text("class")
    return next((rules.classes[name] for rules in ws.rulebooks.values() if name in rules.classes), None)


def basis_of(ws: Worksheet) -> str:
    """As stated, or else that of the set's class."""
    weight_class = class_of(ws)
    return ws.text("basis", weight_class.basis if weight_class else "conventional")


def awaits_certificate(ws: Worksheet, key: str) -> bool:
    """Whether the weight was adjusted after the set's present certificate."""
    return "calibrated" in ws and ws.text("calibrated") < ws.text(f"{key}.adjusted")


def certificates_of(ws: Worksheet, key: str) -> list[Certified]:
    """Those that state a correction for the weight, oldest first and the present one last."""
    basis, found = basis_of(ws), []
    for past in sorted(_past_keys(ws), key=lambda past: ws.text(f"{past}.calibrated")):
        correction_key = f"{past}.correction.{positions_in(key)[0]}"
        if correction_key in ws:
            date, own_basis = ws.text(f"{past}.calibrated"), ws.text(f"{past}.basis", basis)
            certified = Certified(
                key=correction_key,
                date=date,
                correction=ws.text(correction_key),
                basis=own_basis,
                comparable=_converted(ws, key, correction_key, own_basis, basis),
                before_adjustment=date < ws.text(f"{key}.adjusted"),  # so is one without a date
            )
            found.append(certified)
    if correction := ws.text(f"{key}.correction"):
        present = Certified(
            key=f"{key}.correction",
            date=ws.text("calibrated"),
            correction=correction,
            basis=basis,
            comparable=correction,
            before_adjustment=awaits_certificate(ws, key),
        )
        found.append(present)
    return found


def _past_keys(ws: Worksheet) -> list[str]:
    return [f"past.{n}" for n in range(ws.count("past"))]


def _converted(ws: Worksheet, key: str, correction_key: str, basis: str, to: str) -> str:
    """A material's usual density will not do: its error would pass for a change of the weight."""
    if basis == to:
        return ws.text(correction_key)
    weight = read_weight(ws, key, to, None, Remarks())
    if not weight.described:
        return ""
    return with_unit(plain(weight.rebased_mg(ws.number(correction_key), basis, to), _CONVERTED_PLACES), "mg")


def history_of(ws: Worksheet, key: str) -> list[tuple[str, str]]:
    """The date and correction of each certificate since the weight's adjustment, on the set's present basis."""
    counted = ((each.date, each.counted) for each in certificates_of(ws, key) if each.counted)
    return list({date or place: (date, text) for place, (date, text) in enumerate(counted)}.values())  # one for a day


def unstated_bases(ws: Worksheet, basis: str) -> dict[str, str]:
    """An earlier certificate that names no basis is on the set's, so it must be given that before it changes."""
    return {f"{past}.basis": basis for past in _past_keys(ws) if f"{past}.basis" not in ws and ws.table(past)}


def renewal_values(ws: Worksheet) -> dict[str, str]:
    """Files the present certificate under the earlier ones, and empties the boxes for the new one."""
    past, members = f"past.{ws.count('past')}", members_of(ws, "weight")
    filed = {f"{past}.{name}": ws.text(name) for name in ("calibrated", "certificate")}
    filed |= {f"{past}.correction.{positions_in(key)[0]}": ws.text(f"{key}.correction") for key in members}
    if any(filed.values()):
        filed[f"{past}.basis"] = basis_of(ws)
    emptied = ["calibrated", "certificate", "due", "calibration_air_density", *(f"{key}.correction" for key in members)]
    return unstated_bases(ws, basis_of(ws)) | filed | dict.fromkeys(emptied, "")
