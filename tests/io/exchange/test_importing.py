import json

import pytest

from masslab.calc.forms.words import InputError
from masslab.calc.registers.standard_certificates import history_of
from masslab.io.documents.language import Language
from masslab.io.exchange import templates
from masslab.io.exchange.importing import filling
from masslab.io.exchange.imports import preview_blocks, store_import
from masslab.io.exchange.readings import plan_readings
from masslab.io.exchange.standard_sets import plan_sets
from masslab.io.exchange.weight_lists import MOST_WEIGHTS, plan_job
from masslab.io.exchange.workbooks import write_tabs
from masslab.io.store.disk import StoreError
from support import CASES, case
from support.stations import SET_CSV, change, snapshot, stored, stored_case

RENEWED = SET_CSV.replace("C-1", "C-2").replace("2026-03-05", "2027-03-01").replace("-0.120", "-0.135")
TWO_SETS = "Name,Nominal (g),Correction (mg),Material\nS1,200,0.1,brass\n,200,0.2,brass\nS2,1,0.3,brass\n"


def import_sets(station, path):
    store_import(station, planned := plan_sets(station, path))
    return planned


def test_a_new_certificate_keeps_the_old_corrections_and_an_older_one_joins_them(station, saved):
    import_sets(station, saved(SET_CSV))
    import_sets(station, saved(RENEWED))
    import_sets(station, saved(SET_CSV.replace("C-1", "C-0").replace("2026-", "2025-").replace("-0.120", "-0.1")))
    [entry] = station.register("standard-set")
    assert entry.text("certificate") == "C-2"
    history = [("2025-03-05", "-0.1 mg"), ("2026-03-05", "-0.120 mg"), ("2027-03-01", "-0.135 mg")]
    assert history_of(entry, "weight.0") == history
    assert [correction for _, correction in history_of(entry, "weight.1")] == ["0.05 mg"] * 3
    assert not any(plan_sets(station, saved(text)).adds_anything for text in (SET_CSV, RENEWED))


@pytest.mark.parametrize("order", [1, -1])
def test_a_certificate_on_another_basis_is_converted_whichever_comes_first(station, saved, order):
    files = [SET_CSV.replace("Correction (mg)", "Vacuum correction (mg)"), RENEWED.replace("Corr", "Conventional corr")]
    for text in files[::order]:
        import_sets(station, saved(text))
    [entry] = station.register("standard-set")
    # 200 g of 25.480 cm³: (−0.120 − 1.2 × 0.480)/0.99985
    assert history_of(entry, "weight.0") == [("2026-03-05", "-0.696104 mg"), ("2027-03-01", "-0.135 mg")]
    assert not any(plan_sets(station, saved(text)).adds_anything for text in files)


def test_the_preview_shows_a_value_that_the_form_has_no_box_for(station, saved):
    import_sets(station, saved(RENEWED))
    blocks = preview_blocks(plan_sets(station, saved(SET_CSV)))
    assert "C-1" in [value for block in blocks for _, value in getattr(block, "pairs", ())]


def test_a_change_under_the_same_certificate_is_a_correction(station, saved):
    import_sets(station, saved(SET_CSV))
    import_sets(station, saved(SET_CSV.replace("-0.120", "0.120")))
    [entry] = station.register("standard-set")
    assert entry.count("past") == 0
    assert [(old.value, new.value) for old, new in entry.record.corrections()] == [("-0.120 mg", "0.120 mg")]


def test_weights_are_matched_by_mark_and_one_left_out_is_reported(station, saved):
    import_sets(station, saved(SET_CSV))
    planned = import_sets(
        station, saved("Name,E2-007\nDate,2027-01-01\nNominal (g),Correction (mg)\n100,0.07\n50,0.01")
    )
    values = station.register("standard-set")[0].values
    assert [values.get(f"weight.{n}.correction") for n in range(3)] == [None, "0.07 mg", "0.01 mg"]
    assert "left without a correction: 007" in str(planned.notes[0])
    assert "U, that of the earlier certificate stays" in str(planned.notes[1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RENEWED.replace("100,A", "100,B"), "which weight is this"),
        (RENEWED.replace("100,A", "50,A"), "this mark on a weight of 100 g"),
        (SET_CSV.replace("Correction (mg)", "Vacuum correction (mg)"), "as conventional mass"),
        ("Name,E2-007\nNominal (g),Correction (mg)\n100,0.07", "whether it is a new one"),
    ],
)
def test_a_certificate_that_does_not_fit_its_set_is_refused(station, saved, text, message):
    import_sets(station, saved(SET_CSV))
    with pytest.raises(InputError, match=message):
        plan_sets(station, saved(text))


def test_several_sets_are_stored_together_or_not_at_all(station, other, saved):
    import_sets(other, saved(TWO_SETS))
    first = next(entry for entry in other.register("standard-set") if entry.text("name") == "S1")
    assert [first.text(f"weight.{n}.id") for n in range(2)] == ["200 g", "200 g*"]
    for name in ("S1", "S2"):
        record_id = stored(station, "standard-set", {"name": name})
        planned = plan_sets(station, saved(TWO_SETS))
        change(station, record_id, {"note": "changed after the preview"})
        before = snapshot(station)
        with pytest.raises(StoreError, match="changed elsewhere"):
            store_import(station, planned)
        assert snapshot(station) == before


def test_a_set_that_is_open_elsewhere_is_not_changed(station, saved):
    draft = station.add("standard-set", {"name": "S2"})
    with pytest.raises(StoreError, match="Tester A has this record open"):
        import_sets(station, saved(TWO_SETS))
    draft.close()
    assert station.names("standard-set") == ["S2"]


def test_a_customers_list_becomes_a_draft_job(station, saved):
    stored(station, "lab", {"name": "Lab", "uncertainty_digits": "1"})
    text = "送检单位,示例药厂\n出厂编号,00123\n等级,F1\n标称值,器号,材料\n200g,,不锈钢\n200g*,,不锈钢\n20 mg,*,铝\n"
    store_import(station, planned := plan_job(station, saved(text, "gbk")))
    record = station.store.load(planned.changes[0].record.id)
    assert (record.procedure, record.summary.status, station.names("customer")) == ("job", "draft", ["示例药厂"])
    assert record.values.items() >= {"serial": "00123", "class": "F1", "uncertainty_digits": "1"}.items()
    assert [record.values[f"test.{n}.id"] for n in range(3)] == ["200 g", "200 g*", "20 mg*"]
    assert record.values["test.2.material"] == "aluminium"


def test_the_number_of_weights_is_limited(station, saved):
    rows = [f"20,{number}" for number in range(MOST_WEIGHTS + 1)]
    planned = plan_job(station, saved("\n".join(["Nominal (kg),Mark", *rows[:-1]])))
    assert planned.changes[0].evaluation.ws.count("test") == MOST_WEIGHTS
    with pytest.raises(InputError, match=r"row 1002.* 1000 weights"):
        plan_job(station, saved("\n".join(["Nominal (kg),Mark", *rows])))


def test_serial_numbers_that_differ_by_row_are_marks(station, saved):
    values = plan_job(station, saved("Nominal (kg),Serial number\n20,001\n20,002")).changes[0].record.values
    assert (values["test.0.id"], values["test.1.id"], values.get("serial")) == ("001", "002", None)


def import_readings(station, record_id, path):
    store_import(station, planned := plan_readings(station, station.store.load(record_id), path))
    return planned


def assert_known_answer(station, record_id, name):
    value, tolerance = json.loads((CASES / f"{name}.expected.json").read_text())["results.0.correction_mg"]
    evaluation = station.evaluate(record_id)
    assert evaluation.complete
    assert evaluation.to_json()["results"][0]["correction_mg"] == pytest.approx(value, abs=tolerance)


@pytest.mark.parametrize("name", ["table4", "table5-falling-scale", "table6", "table7", "table8"])
def test_rows_of_readings_with_small_weights_give_the_known_answer(station, saved, name):
    lines = ["l₁;l₂;l₃;l₄;左盘;右盘"]
    for row in case(name)["readings"]:
        cells = [*map(str, row["l"]), *[""] * (4 - len(row["l"])), row.get("left", "—"), row.get("right", "")]
        lines.append(";".join(cells))
    import_readings(station, record_id := stored_case(station, name, readings=None), saved("\n".join(lines)))
    assert_known_answer(station, record_id, name)


READINGS = case("cycles-abba")["readings"]
CYCLES = "\n".join(",".join(map(str, READINGS[start : start + 4])) for start in (0, 4, 8))


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(map(str, READINGS)),
        "Readings\nReading (g)\n" + "\n".join(map(str, READINGS)).replace(".", ","),
        "No.,示值/mg\n" + "\n".join(f"{n},{reading.scaleb(3)}" for n, reading in enumerate(READINGS)),
        "Reading,Unit\n" + "".join(f"{reading.scaleb(3)},毫克\n" for reading in READINGS),
        "单位：mg\n序号,读数\n" + "".join(f"1,{reading.scaleb(3)}\n" for reading in READINGS) + "13,\n平均,199999.6",
        f"A1,B1,B2,A2\n{CYCLES}",
        f"l1,l2,l3,l4\n{CYCLES}",
    ],
)
def test_cycles_in_any_layout_give_the_known_answer_and_only_once(station, saved, text):
    record_id = stored_case(station, "cycles-abba", readings=READINGS[:2], cycles=3)
    import_readings(station, record_id, saved(text))
    assert_known_answer(station, record_id, "cycles-abba")
    assert station.store.load(record_id).values["readings.11"] == "199.9997279"
    assert not import_readings(station, record_id, saved(text)).adds_anything


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("cycles-abba", f"B,A,A,B\n{CYCLES}", "not the record's cycle"),
        ("cycles-abba", "A,B,B,A\n1,,3,4", "row 2, column B .*missing"),
        ("cycles-abba", "1\n2\n3\n4\n5", "row 5, column A: the record has no box left"),
        ("cycles-abba", "Reading (div)\n1", "scale divisions"),
        ("cycles-abba", "Reading,left\n1,2 mg", "no small weights"),
        ("cycles-abba", "50,52\n51,53", "no heading row"),
        ("table4", "Reading (g)\n1", "no reading unit"),
        ("table4", "l1,l3\n1,2", "none left out"),
        ("table4", "Key,Reading\ntest.0.nominal,1", "no box for a reading"),
    ],
)
def test_readings_that_do_not_fit_change_nothing(station, saved, name, text, message):
    record_id = stored_case(station, name, readings=None)
    before = snapshot(station)
    with pytest.raises(InputError, match=message):
        import_readings(station, record_id, saved(text))
    assert snapshot(station) == before


def test_readings_that_run_on_into_another_test_are_pointed_out(station, saved):
    loads = [{"load": "100 g", "unit": "mg"}]
    record = station.store.load(stored_case(station, "comparator-abba", load=loads))
    planned = plan_readings(station, record, saved("0.001\n" * 25))
    assert [str(note)[:40] for note in planned.notes] == ["From row 25, the readings go on into: Cy"]


def test_a_reading_is_never_replaced(station, saved):
    with pytest.raises(InputError, match=r"row 2, column B .*already has 49\.9"):
        import_readings(station, stored_case(station, "table4"), saved("l1,l2\n50.1,49.8"))


@pytest.mark.parametrize("code", ["en", "zh"])
def test_a_records_own_template_carries_its_readings_to_another(station, tmp_path, code):
    full = station.evaluate(stored_case(station, "comparator-ababa"))
    write_tabs(tmp_path / "t.xlsx", [templates.readings_template(full)], Language(code))
    readings = {key for key, slot in full.slots.items() if slot.is_reading}
    setup = {key: value for key, value in full.ws.values.items() if key not in readings}
    for load in ("load.0", "load.1"):  # ABA cycles that share their A
        setup[f"{load}.cycles"] = str(full.ws.count(f"{load}.repeatability") // 2)
        setup[f"{load}.partial_cycles"] = str(full.ws.count(f"{load}.partial"))
    import_readings(station, record_id := stored(station, "comparator", setup), tmp_path / "t.xlsx")
    assert station.evaluate(record_id).to_json() == full.to_json()


@pytest.mark.parametrize("code", ["en", "zh"])
@pytest.mark.parametrize(("make", "plan"), [(templates.set_template, plan_sets), (templates.job_template, plan_job)])
def test_every_column_of_a_template_is_read(station, tmp_path, code, make, plan):
    from openpyxl import load_workbook

    write_tabs(path := tmp_path / "t.xlsx", [tab := make()], Language(code))
    with pytest.raises(InputError, match="nothing under the heading"):
        plan(station, path)
    above = ["S", "E2", "折算质量", "C-1", "2026-03-05", "2027-03-04", "Institute", "2", "0.3", "否"]
    row = ["200", "007", "0.1", "0.1", "25", "0.01", "8", "0.003", "brass", "0.02", "2025-12-01"]
    if plan is plan_job:
        above, row = ["Customer X", "007", "Maker X", "F1"], ["200", "A", "brass", "25", "8"]
    book = load_workbook(path)
    for number, text in enumerate(above, 1):
        book.active.cell(number, 2, text)
    for number, text in enumerate(row, 1):
        assert book.active.cell(len(above) + 3, number, text).number_format == "@"
    book.save(path)
    planned = plan(station, path)
    assert (planned.notes, len(planned.changes[0].entries)) == ([], len(tab.above) + len(tab.head))


def test_a_unit_column_outranks_the_heading_on_its_left(station, saved):
    import_sets(station, saved("Name,Nominal (g),Unit,Correction (mg)\n医药,200,g,0.1\n,500,mg,0.01\n"))
    assert [station.register("standard-set")[0].text(f"weight.{i}.nominal") for i in range(2)] == ["200 g", "500 mg"]


def test_readings_labelled_in_another_order_than_the_forms_are_refused(station, saved):
    record = station.store.load(stored_case(station, "cycles-abba", readings=None, cycles=1))
    rows = "Load,Reading (g)\n{},200.0005\n{},200.0001\n{},200.0001\n{},200.0005\n"
    assert plan_readings(station, record, saved(rows.format(*"ABBA"))).adds_anything
    with pytest.raises(InputError, match=r"row 2, column A .* expects A here"):
        plan_readings(station, record, saved(rows.format(*"BAAB")))


def test_a_comparators_readings_in_one_column_land_where_their_keys_would_put_them(station, saved):
    full = station.evaluate(stored_case(station, "comparator-abba"))
    readings = {key: slot.value for key, slot in full.slots.items() if slot.is_reading and slot.value}
    setup = {key: value for key, value in full.ws.values.items() if key not in readings}
    for load in ("load.0", "load.1"):
        setup[f"{load}.cycles"] = str(full.ws.count(f"{load}.repeatability") // 4)
        setup[f"{load}.partial_cycles"] = str(full.ws.count(f"{load}.partial"))
    import_readings(station, record_id := stored(station, "comparator", setup), saved("\n".join(readings.values())))
    assert station.store.load(record_id).values.items() >= readings.items()


def test_many_readings_need_no_more_evaluations_than_few(station, saved, monkeypatch):
    counted, evaluate = [], filling.evaluate_record
    monkeypatch.setattr(filling, "evaluate_record", lambda *given: counted.append(1) or evaluate(*given))
    for cycles in (2, 50):
        record = station.store.load(stored_case(station, "cycles-abba", readings=None, cycles=cycles))
        assert len(plan_readings(station, record, saved("200.0001\n" * 4 * cycles)).changes[0].entries) == 4 * cycles
    assert len(counted) == 4
