import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from assaying.labfiles import certificate_template, lab_fields
from tests.assaying.labfiles.labs import CASTOR, COTTON, SPECS, SUNOIL, read, readings, refusal
from tests.ncdex_delivery.tables.makers import xlsx


def test_a_lot_with_its_traces_facts_and_details():
    first, blank = read(
        "Lot No.,Net (MT),OIL %,Fotri (Husk) & damaged Seeds,Small seed,Test date\n"
        "00123,5,47.5 %,0,y,03/04/2026\nS2,,,,,\n"
    ).lots
    assert (first.sample, first.rows, first.first_row, first.net_kg) == ("00123", 1, 2, 5000)
    assert first.readings["oil"] == (Decimal("47.5"), "", "47.5 %", "C2")
    assert first.readings["fotri"].value == 0
    assert first.gate_facts == {"small_seed": "yes"}
    assert first.details == {"tested_on": date(2026, 4, 3)}
    assert (blank.sample, blank.readings, blank.net_kg) == ("S2", {}, None)


@pytest.mark.parametrize("spec", SPECS, ids=lambda spec: spec.commodity)
def test_every_name_label_and_alias_heads_its_own_column(spec):
    for parameter in spec.parameters:
        for heading in (parameter.name, parameter.label, *parameter.aliases):
            survey = read(f"sample\t{heading.upper()}\nS1\tNA\n", spec).survey
            assert survey.columns[1].field == parameter.name
    assert spec.by_name.keys() < dict(lab_fields(spec)).keys()


@pytest.mark.parametrize(
    "heading",
    [
        "Trash Area",
        "Trash (count)",
        "Trash No",
        "TrAr",
        "ML",
        "MR",
        "Mat",
        "Grade",
        "Moisture (max)",
    ],
)
def test_look_alike_headings_are_ignored_aloud(heading):
    file = read(f"Mic,{heading}\n4.1,3\n", COTTON)
    assert list(file.lots[0].readings) == ["micronaire"]
    assert file.notes == [f"Ignored: {heading}."]


def test_a_heading_split_over_two_rows_is_read_whole():
    (lot,) = read("Bale,Mic,Trash,\n,,Count,Area\n1,4.1,31,0.3\n", COTTON).lots
    assert list(lot.readings) == ["micronaire"]
    (lot,) = read("Sample,Quality,\n,Oil,Sand\nS1,47.5,0.5\n").lots
    assert (lot.sample, readings(lot)) == ("S1", {"oil": "47.50", "sand": "0.50"})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sample,oil,Oil content\nS1,47,47\n", "both give oil"),
        ("sample,oil\nS1,47\nS1,48\n", "row 3, column sample: sample 'S1' is also in row 2"),
        ("sample,oil\nS1,47\n,48\n", "row 3, column sample: the row has no sample"),
        ("oil,sand\n47,1\n48,1\n", "no sample column"),
        ("sample,protein\nS1,47\n", "no heading names a reading"),
        ("sample,sand (g)\nS1,1\n", "the unit g"),
        ("sample,oil,Net weight\nS1,47,5\n", "give its unit"),
        ("sample,oil,net_kg\nS1,47,0\n", "cannot weigh nothing"),
    ],
)
def test_refusals(text, cause):
    assert cause in str(refusal(text))


def test_the_sample_column_is_preferred_to_the_lot_column():
    assert read("lot,sample,oil\nL1,S1,47\n").lots[0].sample == "S1"


def test_a_sample_named_like_a_summary_never_vanishes_silently():
    file = read("sample,oil\nmin,47\nS2,48\naverage,49\n")
    assert [lot.sample for lot in file.lots] == ["min", "S2"]
    assert "Left out as a summary: row 4 ('average')" in " ".join(file.warnings)
    assert read("sample,oil\naverage,49\n").lots[0].sample == "average"


def test_supplied_values_fill_gaps_only():
    supplied = {"sand": "0.4", "net_kg": "5 MT", "small_seed": "yes"}
    file = read("sample,oil,sand\nS1,47,\nS2,47,0.9\n", supplied=supplied)
    assert [lot.readings["sand"][::3] for lot in file.lots] == [
        (Decimal("0.4"), "supplied"),
        (Decimal("0.9"), "C3"),
    ]
    assert (file.lots[1].net_kg, file.lots[1].gate_facts) == (5000, {"small_seed": "yes"})
    assert "S2" in file.warnings[0]


@pytest.mark.parametrize(
    ("supplied", "cause"),
    [
        ({"oil": "48"}, "already gives"),
        ({"trash": "3"}, "no such name"),
        ({"sand": "x"}, "not a number"),
        ({"sand": ""}, "no value"),
    ],
)
def test_bad_supplied_values(supplied, cause):
    assert cause in str(refusal("sample,oil\nS1,47\n", supplied=supplied))


def test_rows_that_share_a_sample_are_its_bales():
    a, b = read("sample,bale,net_kg,UHML\nA,1,17000,29\nB,1,,28\nA,2,,30\n", COTTON).lots
    assert (a.rows, a.net_kg, readings(a, COTTON)) == (2, 17000, {"staple": "29.50"})
    assert [bale.label for bale in a.bales] == ["1", "2"]
    assert (b.rows, b.first_row) == (1, 3)


@pytest.mark.parametrize("second", [170, 168])
def test_bale_weights_are_not_the_lots_weight(second):
    (lot,) = read(f"Net weight,UHML\n170,29\n{second},30\n", COTTON).lots
    assert lot.net_kg is None
    assert "single bales" in lot.warnings[0]


def test_a_lot_has_one_weight():
    assert "differs from" in str(refusal("net_kg,UHML\n17000,29\n16000,30\n", COTTON))


def test_a_bale_with_nothing_detected_does_not_pull_a_mean_down():
    (lot,) = read("bale,UHML\n1,29\n2,ND\n3,30\n", COTTON).lots
    assert readings(lot, COTTON) == {"staple": "29.50"}


def test_a_row_of_dashes_is_not_a_bale():
    assert read("bale,UHML,Mic\n,-,-\n1,29,4\n---,---,---\n", COTTON).lots[0].rows == 1


def test_odd_bales_are_pointed_out():
    (lot,) = read("bale,UHML\n1,29\n1,29\n2,30\nPromedio,29.3\n", COTTON).lots
    assert "more than once" in lot.warnings[0]
    assert "row 5" in lot.warnings[1]


def test_each_lots_printed_average_is_checked():
    text = "sample,bale,UHML\nA,1,29\nA,2,30\nA,Average,29.50\nB,1,28\nB,2,29\nB,Average,28.90\n"
    a, b = read(text, COTTON).lots
    assert (a.rows, a.warnings) == (2, [])
    assert "printed average, 28.90 (row 7)" in b.warnings[0]


def test_inches_are_inferred_only_from_a_whole_column():
    file = read("UHML,Mic\n1.15,4\n1.17,4\n", COTTON)
    assert readings(file.lots[0], COTTON)["staple"] == "29.46"
    assert "converted from inch to mm" in file.survey.columns[0].note
    for text in ("UHML,Mic\n1.15,4\n29,4\n", "UHML (mm),Mic\n1.15,4\n", "UHML,Mic\n7.72,4\n"):
        assert "impossible staple" in str(refusal(text, COTTON))


def test_what_excel_changed_is_put_back():
    rows = [
        ["Sample", "Colour grade", "Trash"],
        [(123, "00000"), (date(2026, 3, 31), "d-mmm"), (0.056, "0.0%")],
    ]
    file = read(xlsx(HVI=rows), COTTON)
    (lot,) = file.lots
    assert (lot.sample, lot.readings["trash"].cell) == ("00123", "HVI!C2")
    assert readings(lot, COTTON) == {"colour_grade": "31-3", "trash": "5.60"}
    assert "read '2026-03-31' as 31-3" in file.notes[0]


@pytest.mark.parametrize("spec", SPECS, ids=lambda spec: spec.commodity)
def test_a_filled_template_reads_back(spec):
    blank = certificate_template(spec, ["007", "=8"])
    assert "not been filled in" in str(refusal(blank, spec))
    book, target = openpyxl.load_workbook(io.BytesIO(blank)), io.BytesIO()
    sheet, start = book.active, 3 if spec is COTTON else 2
    for column, parameter in enumerate(spec.parameters, start):
        is_number = parameter.kind == "number"
        sheet.cell(2, column, parameter.possible[1] if is_number else parameter.choices[0])
    assert len(sheet.data_validations.dataValidation) == sum(
        p.kind != "number" for p in spec.parameters
    )
    book.save(target)
    file = read(target.getvalue(), spec)
    (lot,) = file.lots
    assert (lot.sample, lot.readings.keys()) == ("007", spec.by_name.keys())
    assert file.notes == ["Passed over, as not filled in: row 3."]


def test_the_specifications_own_wording():
    text = (
        "Refractive index at 40° C;Butyro Refractometer reading at 40°C;Flash point (ºC)\n"
        "1,466;60;255\n"
    )
    assert "ambiguous" in str(refusal(text, SUNOIL))
    assert len(read(text, SUNOIL, decimal=",").lots[0].readings) == 3
    assert read("Sand, Silica and Stones\tOil\n0.5\t47\n", CASTOR).lots[0].readings.keys() == {
        "sand",
        "oil",
    }
