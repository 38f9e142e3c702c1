"""A period's work, read from the ledger and from each document as it was issued."""

from collections.abc import Callable
from dataclasses import replace

from masslab.calc.certificates.statement import Figures
from masslab.calc.certificates.workload import Entry, Piece, Workload
from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.periods import Period
from masslab.calc.forms.rounding import exact
from masslab.calc.forms.words import MasslabError
from masslab.io.station.certificates.frozen import MALFORMED, Frozen, frozen_of
from masslab.io.station.certificates.ledger import lab_record, ledger_of
from masslab.io.station.workplace import Workplace


def _weighings(frozen: Frozen) -> list[Worksheet]:
    """The sheets that count, or the record itself where it has none."""
    counted = [task["key"] for task in frozen.result.get("tasks", ()) if task["procedure"] != "volume"]
    records = [frozen.records[key] for key in counted if key in frozen.records] or [frozen.records[""]]
    return [evaluate_record(record, {}).ws for record in records]


def _pieces(frozen: Frozen) -> list[Piece]:
    sheets = _weighings(frozen)
    readers: dict[object, list[str]] = {}
    for ws in sheets:
        keys = (f"{side}.{place}" for side in ("test", "standard") for place in range(ws.count(side)))
        for key in (key for key in keys if f"{key}.nominal" in ws and f"{key}.set" not in ws):
            readers.setdefault((ws.text(f"{key}.id"), ws.number(f"{key}.nominal")), []).extend(ws.readers)
    everyone = [name for ws in sheets for name in ws.readers]

    def piece(weight: Figures) -> Piece:
        """One that was rejected unweighed belongs to whoever did the job."""
        names = readers.get((weight["id"], exact(weight["nominal_mg"])), everyone)
        return Piece(weight["verdict"], list(dict.fromkeys(names)))

    if "results" not in frozen.result:
        return [Piece(None, list(dict.fromkeys(everyone)))]
    return [piece(weight) for weight in frozen.weights]


def _as_issued(station: Workplace, certificate_id: str, entry: Entry) -> Entry:
    try:
        frozen = frozen_of(station.store.load(certificate_id))
        values = frozen.records[""].values
        return replace(
            entry,
            kind=frozen.kind,
            customer=values.get("customer", ""),
            weight_class=values.get("class", "") if "results" in frozen.result else "",
            pieces=_pieces(frozen),
            simulated=bool(frozen.result["simulated"]),
        )
    except (MasslabError, *MALFORMED):
        return entry  # with no kind, which the count then says


def workload_of(station: Workplace, period: Period, report: Callable[[int, int], None] = lambda *_: None) -> Workload:
    """Simulated work counts only where the lab itself is made up, as the demo's is."""
    ledger = ledger_of(station.store)
    dated = [(each, (ledger.of_record(each.record) or [each])[0].at[:10]) for each in ledger.documents]
    wanted = [(document, day) for document, day in dated if period.holds(day)]
    entries = []
    for done, (document, day) in enumerate(wanted):
        report(done, len(wanted))
        voiding = ledger.voiding(document)
        listed = Entry(
            number=document.number,
            record=document.record,
            worked_on=day,
            issued_on=document.at[:10],
            state=ledger.state(document),
            reason=voiding.reason if voiding else "",
        )
        entries.append(_as_issued(station, document.id, listed))
    made_up = lab_record(station.store).values.get("simulated") == "true"
    counted = [entry for entry in entries if made_up or not entry.simulated]
    return Workload(period, counted, len(entries) - len(counted))
