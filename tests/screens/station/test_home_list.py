from contextlib import closing
from unittest import mock

import pytest

from masslab.io.documents.language import Language
from masslab.io.station.certificates.issuing import issue
from masslab.io.station.station import Station
from masslab.io.store.index import Term
from support.lab import Lab
from support.physics import Body
from support.technician import Technician


@pytest.mark.parametrize(
    ("word", "found"),
    [("s2", False), ("foods", True), ("50g", True), ("张三", True), ("ga1", False), ("foodstester", False)],
)
def test_a_search_never_matches_across_two_words(tmp_path, word, found):
    station = Station(tmp_path, "Tester A")
    values = {"customer": "张 三 Foods 2026", "test.0.nominal": "50 g", "test.0.id": "A1"}
    with mock.patch("masslab.io.station.workplace.new_id", return_value="R20260305-s2abcd"):
        station.add("cycles", values).close()
    assert bool(station.store.index.rows("records", terms=[Term(word)])) is found
    assert station.store.index.rows("records", terms=[Term("s2abcd")])


def test_a_change_to_one_sheet_shows_as_a_revision_that_is_due(tmp_path):
    lab = Lab(user := Technician(tmp_path))
    board = lab.job({"1 g": Body.conventional(1000, 0.001)})
    lab.work()
    with mock.patch("masslab.io.documents.pdf.render_pdf", return_value=b"%PDF"):
        issue(board.draft, "Tester B", Language())
    user.type("<escape>").sees("issued")
    (sheet_id,) = user.station.store.sheet_ids(board.draft.record.id).values()

    def note(text):
        with closing(Station(tmp_path, "Tester A").open(sheet_id)) as draft:
            draft.enter("note", text)
        return Technician(tmp_path, language="zh").settle()

    note("changed at another terminal").sees("待修订")
    with mock.patch(
        "masslab.io.station.certificates.revisions._has_changed", side_effect=AssertionError("not from the cache")
    ):
        Technician(tmp_path).settle().sees("revision due")
    note("").sees("已签发")
