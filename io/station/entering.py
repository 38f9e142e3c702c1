"""Values on their way into a record: checked, with all that follows from them, and not yet stored."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.control.register import DEFINING
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Date, Field, Number, Reading, hours_later
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.record import Entry
from masslab.calc.forms.words import InputError, tr
from masslab.calc.parts.compute.outcome import was_sent_back
from masslab.calc.registers.capability import point_standards
from masslab.calc.registers.entry import Offer
from masslab.calc.registers.letterhead import measurement_standards
from masslab.io.station.clock import question_clock
from masslab.io.station.control.points import check_ids
from masslab.io.station.following import named_set, returning_set
from masslab.io.station.logo import logo_entries
from masslab.io.station.workplace import Workplace

_PROGRAMS_OWN = (
    "procedure",
    "issued",
    "reviewer",
    "deviation.",
    "reopened.",
    "repair.",
    "members",
    "job",
    "operator",
    "date",
    "simulated",
    "balance.ref",
    "log.",
    "control.",
    "check_standard",
    "for_job",
    "resolved.",
    "baseline.",
)
_OF_A_CHECK = ("test.", "standard.", "balance.", "cycle", "unit", "basis", "comparison", "rules", "class")


def is_programs_own(key: str) -> bool:
    """Who weighed, when, and what was signed: no box takes these."""
    return any(key == own or (own.endswith(".") and key.startswith(own)) for own in _PROGRAMS_OWN)


def split_reason(kind: Field, typed: str) -> tuple[str, str]:
    """A number may end with # and the reason for changing it."""
    if not isinstance(kind, Number | Date):
        return typed, ""
    text, _, reason = typed.replace("＃", "#").partition("#")
    return text.strip() or typed, reason.strip()


class Entering:
    def __init__(self, station: Workplace, evaluation: Evaluation, dictated: Collection[str] = ()) -> None:
        assert evaluation.ws.record is not None
        self.station, self.evaluation, self.record = station, evaluation, evaluation.ws.record
        self.start = self.record  # as it was before these entries
        self.entries: list[Entry] = []
        self._dictated = dictated

    @property
    def ws(self) -> Worksheet:
        return self.evaluation.ws

    def add(self, entries: Sequence[Entry]) -> None:
        entries = [*entries, *logo_entries(self.ws.procedure, entries)]
        if entries:
            self.entries += entries
            self.record = self.record.with_entries(entries)
            self.evaluation = self.station.evaluate_after(self.evaluation, self.record, self.evaluation.sheets)

    def fill(self, values: Mapping[str, str], source: str, reason: str = "") -> None:
        """Those values that differ from the record's. An empty one clears its key."""
        checked = {key: cleaned(self.ws.kind(key), text, key) if text else "" for key, text in values.items()}
        changed = {key: value for key, value in checked.items() if value != self.ws.text(key)}
        self.add([self.station.entry(key, value, source, reason=reason) for key, value in changed.items()])

    def check_open(self, key: str) -> None:
        if key in self._dictated:
            raise InputError(tr("This comes from the job: change it in the job's intake."), key)
        if key.startswith(("balance.", "unit")) and "job" in self.ws and was_sent_back(self.evaluation.result):
            raise InputError(
                tr("This sheet was sent back. A new s goes into the register, and the repeat takes it."), key
            )
        if "check_standard" in self.ws and key.startswith(_OF_A_CHECK):
            raise InputError(tr("Every check is weighed alike: this comes from the registers."), key)
        if (
            self.ws.procedure == "check-standard"
            and key.startswith(DEFINING)
            and check_ids(self.station, self.record.id)
        ):
            raise InputError(
                tr("Its chart has begun. For another weight, balance or method, add a check standard."), key
            )
        if is_programs_own(key):
            raise InputError(tr("the program keeps this value, so it cannot be entered"), key)

    def type_in(
        self,
        key: str,
        text: str,
        source: str = "keypad",
        *,
        unit: str = "",
        raw: str = "",
        reason: str = "",
        stability: str = "",
    ) -> None:
        """One typed or measured value. `unit` is that of a bare number."""
        self.check_open(key)
        question_clock(self.station, self.ws, key, source)
        before = self.ws
        if key in ("arrived", "cleaned") and re.fullmatch(r"[0-9]{1,4}", hours_ago := narrow(text)):
            text, raw = hours_later(self.station.now(), -Fraction(hours_ago)), text
        value = cleaned(before.kind(key), text, key, unit) if text else ""
        raw = raw or ("" if value in (text, f"{text} {unit}") else text)
        entry = self.station.entry(key, value, source, reason=cleaned(Field(""), reason, key))
        following = self._orphaned_by(key) if value != before.text(key) else {}
        self.add([replace(entry, raw=raw, stability=stability)])
        if follow := self.evaluation.procedure.follow:
            following |= follow(self.ws, key)
        if source == "simulated":
            following["simulated"] = "true"
        dated = self.record.latest.get("date")
        if isinstance(before.kind(key), Reading) and key not in before and dated and dated.source == "program":
            following["date"] = self.station.today()  # a draft's date is that of its readings
        self.fill(following, "program")
        self.sign()
        self._consult_station(key, before)

    def pick(self, key: str, offer: Offer) -> None:
        """A register's entry, chosen in the box for `key`."""
        self.check_open(key)
        before = self.ws
        self.fill(offer.values, "register")
        self.sign()
        self._consult_station(key, before)

    def sign(self) -> None:
        """A job's sheet belongs to whoever first enters something on it."""
        if "job" in self.ws and "operator" not in self.ws:
            self.fill({"operator": self.station.named_operator()}, "program")

    def _orphaned_by(self, key: str) -> dict[str, str]:
        """Typing over equipment that was picked makes it another piece: the register's figures go."""
        owner, _, name = key.rpartition(".")
        is_named = name == "name" and (owner == "balance" or owner.startswith("air."))
        if not is_named and not (owner.startswith("standard.") and name in ("id", "nominal")):
            return {}
        picked = (other for other, entry in self.record.latest.items() if entry.source in ("register", "carried"))
        kept = (key, f"{owner}.nominal")
        return {other: "" for other in picked if other.startswith(f"{owner}.") and other not in kept}

    def _consult_station(self, key: str, before: Worksheet) -> None:
        procedure = self.ws.procedure
        if procedure == "job" and key in ("serial", "customer") and self.ws.text(key) != before.text(key):
            # What came from another set's certificate goes, and what is known of this one comes.
            self.fill({key: "" for key, entry in self.record.latest.items() if entry.source == "carried"}, "program")
            self.fill(returning_set(self.station, self.ws), "carried")
            self.take_measurement_standard()
        elif procedure == "job" and key == "class":
            self.take_measurement_standard()
        elif procedure == "capability" and (key in ("standard_set", "range") or key.endswith(".nominal")):
            self.take_point_standards(afresh=key == "standard_set")

    def take_measurement_standard(self) -> None:
        """For a job's raw record: the lab's one for its class, unless someone has named another."""
        named = self.record.latest.get("measurement_standard")
        if named is None or named.source == "register":
            fitting = measurement_standards(self.station.lab(), "", self.ws.text("class"), self.station.today())
            self.fill({"measurement_standard": fitting[0]["name"] if len(fitting) == 1 else ""}, "register")

    def take_point_standards(self, *, afresh: bool) -> None:
        """For a capability record, from the set that it names."""
        entry = named_set(self.station, self.ws)
        if entry and "range" in entry and not self.ws.count("point"):
            self.type_in("range", entry.text("range"), "register")
        self.fill(point_standards(self.ws, entry, afresh=afresh), "register")
