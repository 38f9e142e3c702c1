"""What a standard's new value would do to an issued result. The document is computed again, with only that changed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from masslab.calc.certificates.statement import Figures, weight_name
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Heading, Paragraph, Table
from masslab.calc.forms.rounding import exact, fixed, places_for
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.settling import settled
from masslab.calc.parts.read.members import mark_of, members_of
from masslab.calc.recall.reliances import Equipment, Reliance, mark_in, standard_keys
from masslab.calc.recall.uses import Sheet, Use
from masslab.calc.registers.standard_certificates import certificates_of
from masslab.calc.rules.judging import Judging, verdict_words

BY_HAND = tr("its record does not let the new value be put in: review it by hand")


@dataclass(frozen=True, kw_only=True)
class Move:
    """Of one weight on a document."""

    id: str
    name: Words
    issued_mg: float
    shift_mg: float | None  # None where it would have had to be weighed again
    U_mg: float | None
    verdict: str | None
    new_verdict: str | None

    @property
    def beyond_U(self) -> bool:
        return self.shift_mg is not None and abs(self.shift_mg) > (self.U_mg or 0)

    @property
    def matters(self) -> bool:
        return self.beyond_U or self.verdict != self.new_verdict

    @property
    def new_mg(self) -> float | None:
        return None if self.shift_mg is None else self.issued_mg + self.shift_mg

    @property
    def finding(self) -> Words:
        verdicts = (verdict_words(each) or tr("no verdict") for each in (self.verdict, self.new_verdict))
        parts = [joined(verdicts, " → ")] if self.verdict != self.new_verdict else []
        return joined([*parts, *[tr("beyond U")] * self.beyond_U], "; ") if self.matters else tr("within U")

    def figures(self) -> dict[str, object]:
        keys = ("id", "issued_mg", "new_mg", "shift_mg", "U_mg", "beyond_U", "verdict", "new_verdict")
        return {key: getattr(self, key) for key in keys}


@dataclass(frozen=True)
class Effect:
    use: Use
    moves: Sequence[Move] = ()
    doubts: Sequence[Words] = ()  # what cannot be computed

    @property
    def affected(self) -> bool:
        return bool(self.doubts) or any(move.matters for move in self.moves)

    def figures(self) -> dict[str, object]:
        own = {"results": [move.figures() for move in self.moves], "doubts": list(map(str, self.doubts))}
        return self.use.figures() | {"affected": self.affected} | own


def _new_values(ws: Worksheet, key: str, entry: Worksheet, doubts: list[Words]) -> dict[str, str]:
    """From the weight's first certificate after that use; or else from the present one, which may have been mended."""
    mark, used_on = mark_in(ws.values, key), ws.text("date")
    member = next((each for each in members_of(entry, "weight") if mark_of(entry, each) == mark), None)
    known = certificates_of(entry, member) if member else []
    later = next((each for each in known if each.date > used_on), None)
    following = later or next((each for each in known if each.key.startswith("weight.")), None)
    if member is None or following is None:
        if member is None or f"{key}.correction" in ws:
            doubts.append(tr("the register has no later value of {mark}", mark=mark))
        return {}
    if used_on <= entry.text(f"{member}.adjusted") and not following.before_adjustment:
        doubts.append(tr("{mark} was adjusted since: its value before that is needed", mark=mark))
        return {}
    values = {f"{key}.correction": following.correction, f"{key}.basis": following.basis}
    if size := next((name for name in ("volume", "density") if f"{member}.{name}" in entry), None):
        values |= {f"{key}.{name}": entry.text(f"{member}.{name}") * (name == size) for name in ("volume", "density")}
        values = {own: text for own, text in values.items() if text or own in ws}
    numbers = {
        own: ws.kind(own).number(text) if text else None for own, text in values.items() if own != f"{key}.basis"
    }
    same = all(ws.number(own) == number for own, number in numbers.items())
    return {} if same and ws.text(f"{key}.basis", following.basis) == following.basis else values


def _changed(record: Evaluation, entry: Worksheet, asked: Equipment, doubts: list[Words]) -> Evaluation:
    ws, values = record.ws, dict[str, str]()
    for key in standard_keys(ws.values):
        if asked.carries(Reliance("standard-set", ws.text(f"{key}.set"), mark=mark_in(ws.values, key))):
            values |= _new_values(ws, key, entry, doubts)
    return record.with_values(values)


def _on_limits(judging: Judging, weight: Figures, correction_mg: float) -> str | None:
    try:
        return judging.judge([exact(weight["nominal_mg"])], exact(correction_mg), weight["U_mg"]).word
    except InputError:
        return None


def _move(issued: Figures, before: Figures, after: Figures, judging: Judging) -> Move:
    """Where this release does not give the issued verdict, only the limits can say whether it would change."""
    shift_mg = None if after["correction_mg"] is None else after["correction_mg"] - before["correction_mg"]
    verdict = after["verdict"]
    if shift_mg is not None and (before["verdict"] != issued["verdict"] or verdict is None):
        then, now = (_on_limits(judging, issued, issued["correction_mg"] + each) for each in (0, shift_mg))
        verdict = issued["verdict"] if then == now else now
    return Move(
        id=issued["id"],
        name=weight_name(issued),
        issued_mg=issued["correction_mg"],
        shift_mg=shift_mg,
        U_mg=issued["U_mg"],
        verdict=issued["verdict"],
        new_verdict=verdict,
    )


def effect_on(
    use: Use, job: Evaluation, weights: Sequence[Figures], entry: Worksheet, asked: Equipment
) -> Effect | None:
    """`weights` are the document's, as issued. None where it already has the set's values."""
    renewed = any(not each.mark and each.certificate != entry.text("certificate") for each in use.reliances)
    doubts: list[Words] = [BY_HAND] * renewed
    if job.procedure.name != "job":
        return Effect(use, (), doubts) if doubts else None
    sheets: Mapping[str, Evaluation] = {key: _changed(sheet, entry, asked, doubts) for key, sheet in job.sheets.items()}
    own = _changed(job, entry, asked, doubts)
    changed = [sheet for key, sheet in sheets.items() if sheet is not job.sheets[key]]
    if own is job and not changed:
        return Effect(use, (), list(dict.fromkeys(doubts))) if doubts else None
    states = [settled(job), settled(replace(own, sheets=sheets))]
    before, after = ({(w["id"], w["nominal_mg"]): w for w in state.to_json()["results"]} for state in states)
    touched, moves = {sheet.ws.text(f"test.{i}.id") for sheet in changed for i in range(sheet.ws.count("test"))}, []
    for issued in (weight for weight in weights if not weight.get("rejected")):
        key = issued["id"], issued["nominal_mg"]
        if issued["correction_mg"] is None or before.get(key, {}).get("correction_mg") is None:
            doubts += [joined([weight_name(issued), BY_HAND], ": ")] * (own is not job or issued["id"] in touched)
        elif (move := _move(issued, before[key], after[key], job_result(states[0]).intake.judging)).shift_mg != 0:
            moves.append(move)
    return Effect(use, moves, list(dict.fromkeys(doubts))) if moves or doubts else None


@dataclass(frozen=True)
class Effects:
    name: str
    effects: Sequence[Effect]
    warning: Words = ""

    @property
    def summary(self) -> Words:
        if not self.effects:
            return tr("No standing document rests on an earlier value of {name}.", name=self.name)
        return tr(
            "Standing documents that rest on an earlier value of {name}: {count}. To be reviewed: {affected}. "
            "Nothing issued is altered.",
            name=self.name,
            count=len(self.effects),
            affected=sum(effect.affected for effect in self.effects),
        )

    def blocks(self) -> list[Block]:
        blocks: list[Block] = [Paragraph(self.summary, True), *[Paragraph(self.warning)] * bool(self.warning)]
        head: list[Words] = [tr("Weight"), tr("Issued, mg"), tr("Would be, mg"), "Δ mg", "U mg", tr("Result")]
        for effect in sorted(self.effects, key=lambda effect: not effect.affected):
            use, moves = effect.use, sorted(effect.moves, key=lambda move: not move.matters)
            blocks.append(Heading(joined([use.number, use.issued_on, use.customer, use.serial], "  ")))
            blocks += [Paragraph(doubt, True) for doubt in effect.doubts]
            flagged = frozenset(row for row, move in enumerate(moves) if move.matters)
            blocks.append(Table(head, list(map(_row, moves)), "lrrrrl", flagged))
        return blocks

    def sheets(self) -> list[Sheet]:
        head: list[Words] = [tr("Certificate"), tr("Date of issue"), tr("Customer"), tr("Serial number"), tr("Weight")]
        head += [tr("Issued, mg"), tr("Would be, mg"), "Δ mg", "U mg", tr("Result")]
        rows: list[list[Words | float | None]] = []
        for effect in self.effects:
            start = [effect.use.number, effect.use.issued_on, effect.use.customer, effect.use.serial]
            for move in effect.moves:
                masses_mg = (move.issued_mg, move.new_mg, move.shift_mg, move.U_mg)
                rows.append([*start, move.name, *(mg and round(mg, 9) for mg in masses_mg), move.finding])
            rows += [[*start, "", None, None, None, None, doubt] for doubt in effect.doubts]
        return [(tr("Effect of its new values"), head, [*rows, *[[self.warning]] * bool(self.warning)])]


def _row(move: Move) -> list[Words]:
    places = max(0, places_for(move.U_mg or move.shift_mg or 0.01, 3))
    signed = (fixed(each, places, signed=True) for each in (move.issued_mg, move.new_mg, move.shift_mg))
    return [move.name, *signed, fixed(move.U_mg, places), move.finding]
