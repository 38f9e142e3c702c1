"""The station as the screens and the commands use it: a workplace at which records are opened and changed.

Opening a record brings the whole evaluation with it, so that is imported only then, and the home screen starts quickly.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import closing
from typing import TYPE_CHECKING

from masslab.calc.evaluation.catalogue import CATALOGUE, procedure_named
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, tr
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError

if TYPE_CHECKING:
    from masslab.calc.evaluation.procedure import Evaluation
    from masslab.calc.procedures.comparator.register import RegisterUpdate
    from masslab.io.station.draft import Draft
    from masslab.io.station.jobs import Job


class Station(Workplace):
    def job(self, record_id: str) -> Job:
        """The job of that ID, or the one that a sheet is part of."""
        from masslab.io.station.certificates.frozen import as_it_stands
        from masslab.io.station.jobs import Job

        evaluation = self.evaluate(record_id.partition(".")[0])
        if evaluation.procedure.name != "job":
            raise InputError(tr("only a job has sheets"), "id")
        return Job(self, as_it_stands(self, evaluation))

    def job_near(self, sheet_id: str) -> Job:
        """As much of a sheet's job as that sheet needs."""
        from masslab.io.station.at_hand import job_at_hand

        return job_at_hand(self, sheet_id) or self.job(sheet_id)

    def whole_job(self, draft: Draft) -> Job:
        """An open job, read again and with what its sheets lack stored."""
        from masslab.io.station.at_hand import note_agenda, sheet_stamps
        from masslab.io.station.catching_up import bring_up_to_date
        from masslab.io.station.jobs import Job

        stamps = sheet_stamps(self, draft.record.id)
        bring_up_to_date(draft)
        if draft.stored:
            note_agenda(self, draft.evaluation, stamps)
        return Job(self, draft.evaluation)

    def view(self, record_id: str, *, whole: bool = False) -> Evaluation:
        """A stored record, if this operator may see it. A job that is wanted `whole` shows its sheets too."""
        evaluation = self.evaluate(record_id)
        if "." in record_id:
            self.job_near(record_id).refuse_if_hidden(record_id.partition(".")[2])
        elif whole and evaluation.sheets:
            self.job(record_id).refuse_if_hidden()
        return evaluation

    def open(self, record_id: str) -> Draft:
        """A job's sheet opens only as its job allows."""
        record = self.store.load(record_id)
        if "." not in record_id:
            return self._draft(record)
        job = self.job_near(record_id)
        return job.open(job.task_for(record_id))

    def _draft(self, record: Record) -> Draft:
        from masslab.io.station.draft import Draft

        return Draft(self, record)

    def begin(self, procedure: str) -> Draft:
        """A new record, set up like the last of its kind. It is stored with its first entry."""
        carried, is_record = self._carried(procedure), CATALOGUE[procedure].shelf == "records"
        settings = self.settings_for(procedure) if is_record else {}
        instruments = self.instruments_for(procedure, self.lab().get("place", "")) if is_record else {}
        record = self.blank(procedure, {k: v for k, v in settings.items() if k not in carried | instruments}, "program")
        taken = (("carried", carried), ("register", instruments))
        return self._draft(
            record.with_entries(self.entry(k, v, source) for source, own in taken for k, v in own.items() if v)
        )

    def _carried(self, procedure: str) -> dict[str, str]:
        from masslab.io.station.following import registered_balance

        carried = procedure_named(procedure).carried
        rows = self.store.index.rows("records", procedure=procedure, limit=1) if carried else []
        try:
            last = self.evaluate(rows[0].id).ws if rows else None
        except StoreError:
            return {}
        if last is None:
            return {}
        prefixes = tuple(key for key in carried if key.endswith("."))
        values = {key: value for key, value in last.values.items() if key in carried or key.startswith(prefixes)}
        return values | registered_balance(self, last) if "balance.ref" in values else values

    def add(self, procedure: str, values: Mapping[str, str], source: str = "file") -> Draft:
        """Store checked values as a new record, and open it."""
        draft = self._draft(self.blank(procedure, values, source))
        try:
            draft.fill(values, source)
        except BaseException:
            draft.close()
            raise
        return draft

    def save_calibration(self, update: RegisterUpdate, source_id: str) -> None:
        """A comparator's figures into the register of balances, with the record that they came from."""
        if update.entry and update.entry.record:
            with closing(self.open(update.entry.record.id)) as draft:
                draft.fill(update.values, "program", source_id)
        else:
            self.add("balance", {**update.values, **update.new_entry_values, "note": source_id}, "program").close()

    def remember(self, register: str, name: str) -> None:
        """Add a person or a customer who is not in the register yet."""
        if name and name not in self.names(register):
            self.add(register, {"name": name}, "program").close()
