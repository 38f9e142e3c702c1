import base64
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from masslab.io.documents.language import Language
from masslab.io.station.certificates.frozen import digest_of, pdf_of
from masslab.io.station.certificates.issuing import issue
from masslab.io.station.certificates.verification import verify_certificate, verify_pdf
from masslab.io.store.record_files import read_record, write_record
from support import pdf_pages
from support.lab import ROOM, Lab
from support.physics import Body
from support.terminal import run

ONE = {"100 g": Body.conventional(100e3, 0.2)}


@pytest.fixture
def lab(user):
    return Lab(user, "100 g to 1 g, 5-2-2-1")


@pytest.fixture
def issued(lab):
    lab.job(ONE)
    lab.work()
    lab.issue()
    store = lab.user.station.store
    return store.load(store.index.rows("certificates")[0].id)


def faults(lab, certificate):
    station = lab.user.station
    return " ".join(map(str, verify_certificate(station, station.store.load(certificate.id)).faults))


def edit(path, **values):
    """As someone would who knows the file's format, and leaves it well formed."""
    record = read_record(path)
    entries = tuple(replace(entry, value=values.get(entry.key, entry.value)) for entry in record.entries)
    path.unlink()
    write_record(path, replace(record, entries=entries), 0)


def test_a_missing_weighing_blocks_and_the_measurer_cannot_review(lab):
    lab.job(ONE)
    lab.user.type("i").sees("cannot be issued", "Still to do: 100 g").type("<escape>")
    lab.work()
    lab.user.type("i\r").enter("tester a").sees("A second person").enter("Tester B").sees("Reviewed by Tester B.")
    assert lab.user.station.store.index.rows("certificates") == []


def test_a_failed_condition_needs_a_deviation_which_is_printed(lab):
    board = lab.job(ONE)
    lab.work(room=ROOM | {"air.humidity.0": "71"})
    with pytest.raises(Exception, match="not met: Relative humidity"):
        issue(board.draft, "Tester B", Language())
    lab.user.type("i").sees("NOT MET").type("p1")
    assert all("DRAFT" in page for page in pdf_pages(lab.user.printed()))
    lab.user.type("\r").enter("").sees("An answer is needed").enter("Dryer [b]down", "Tester C", "Tester B", "").type(
        "y"
    )
    back = pdf_pages(lab.user.printed())[1]
    assert all(part in back for part in ("Deviations", "71 %", "Dryer [b]down", "Tester C"))


def test_later_changes_leave_it_alone_and_make_a_revision(lab, issued):
    user, number = lab.user, issued.values["number"]
    for procedure, key, value in (("standard-set", "weight.0.correction", "9 mg"), ("lab", "name", "Renamed")):
        entry = user.station.open(user.station.register(procedure)[0].record.id)
        entry.enter(key, value)
        entry.close()
    user.screen.draft.enter("customer", "Made-up Drinks")
    assert faults(lab, issued) == ""
    user.type("i").sees("The record has changed since").type("\r").enter("Wrong customer", "Tester B", "").type("y")
    cover = pdf_pages(user.printed())[0]
    assert f"{number}-R1" in cover and f"replaces certificate {number}. Reason: Wrong customer" in cover

    user.type(f"<escape>z/{number}<down>\r").sees("Made-up Institute", "Made-up Foods").type("p")
    assert user.printed().read_bytes() == pdf_of(issued)
    user.type("v").sees("verified", f"replaced by {number}-R1")
    user.type("<escape><escape><escape><escape>f").sees(f"{number}-R1", "REF")
    assert f"{number} " not in user.text()


def test_verify_finds_an_edited_reading(lab, issued):
    store = lab.user.station.store
    (sheet_id,) = store.sheet_ids(issued.values["record"]).values()
    edit(store.path_of(sheet_id), **{"readings.1.l.0": "100.0001"})
    assert f"record {sheet_id} was edited" in faults(lab, issued)
    done = run(store.root, "verify")
    assert done.returncode == 1 and "DOES NOT VERIFY" in done.stdout


def test_verify_recomputes_even_if_the_checksum_was_made_to_fit(lab, issued):
    data = json.loads(issued.values["data"])
    data["result"]["results"][0]["correction_mg"] = 0.1
    forged = json.dumps(data)
    edit(lab.user.station.store.path_of(issued.id), data=forged, digest=digest_of(forged, pdf_of(issued)))
    computed = faults(lab, issued).partition("results.0.correction_mg was issued as 0.1, but computes as ")[2]
    assert float(computed[:8]) == pytest.approx(0.2, abs=1e-4)


def test_verify_finds_an_edited_pdf(lab, issued, tmp_path):
    import pypdfium2

    station, pdf = lab.user.station, pdf_of(issued)
    assert verify_pdf(station, pdf).faults == []
    assert "not the one that was issued" in str(verify_pdf(station, pdf + b"\n% more").faults[0])
    shortened = pypdfium2.PdfDocument(pdf)
    shortened.del_page(1)
    shortened.save(tmp_path / "short.pdf")
    elsewhere = run(tmp_path / "another station", "verify", tmp_path / "short.pdf")
    assert elsewhere.returncode == 1 and "pages are not those" in elsewhere.stdout

    edit(station.store.path_of(issued.id), pdf=base64.b64encode(pdf + b" ").decode())
    assert "checksum" in faults(lab, issued)


def test_the_commands_verify_and_reprint_by_number(lab, issued, tmp_path):
    root, number = lab.user.station.store.root, issued.values["number"]
    assert run(root, "reprint", number, tmp_path / "again.pdf").returncode == 0
    done = run(root, "verify", number, tmp_path / "again.pdf")
    assert (done.returncode, done.stdout.count(f"{number}: verified")) == (0, 2)
    assert run(root, "verify", "no-such").returncode == 2


def test_two_terminals_never_share_a_number_nor_reuse_a_damaged_ones(lab, issued, technician):
    lab.user.station.store.path_of(issued.id).write_text("{")
    drafts = []
    for serial in ("S2", "S3"):
        lab.user = technician()
        drafts.append(lab.job(ONE, serial=serial).draft)
        lab.work()
    with ThreadPoolExecutor(2) as pool:
        numbers = pool.map(lambda draft: issue(draft, "Tester B", Language())[0].values["number"][-4:], drafts)
    assert sorted(numbers) == ["0002", "0003"]
