from datetime import date, time
from decimal import Decimal

import pytest

from ncdex_delivery.errors import InputError
from ncdex_delivery.tables import Field, NoTextError, ReadOptions, TableError, read_records

FIELDS = [
    Field("depositor", "Depositor", "text", ("party name",), required=True),
    Field("net_kg", "Net weight", "weight"),
    Field("value", "Market value", "money"),
    Field("bags", "Bags", "integer"),
    Field("rate", "Rate", "decimal"),
    Field("on", "Deposit date", "date"),
    Field("at", "Time", "time"),
    Field("contract", "Contract", "month"),
    Field("insured", "Insured", "flag"),
]


def read(text, **options):
    data = text.encode() if isinstance(text, str) else text
    return read_records(data, "in.csv", FIELDS, ReadOptions(**options))


def refusal(text, **options):
    with pytest.raises(InputError) as caught:
        read(text, **options)
    return caught.value


def table(heading, *cells):
    return f"depositor;{heading}\n" + "".join(f"Asha;{cell}\n" for cell in cells)


def values(records, name):
    return [record.values[name] for record in records.rows]


@pytest.mark.parametrize(
    ("heading", "cell", "name", "expected"),
    [
        ("rate", "47,5", "rate", Decimal("47.5")),
        ("rate", "0,125", "rate", Decimal("0.125")),
        ("rate", "1.250", "rate", Decimal("1.25")),
        ("rate", "૪૭.૫", "rate", Decimal("47.5")),
        ("rate", "−2.5", "rate", Decimal("-2.5")),
        ("rate", "0", "rate", Decimal(0)),
        ("rate", "N.A.", "rate", None),
        ("Market value", "1,25,000.50", "value", Decimal("125000.50")),
        ("Market value (₹)", "Rs. 1,25,000/-", "value", Decimal(125000)),
        ("value", "₹१२,३४५.६०", "value", Decimal("12345.60")),
        ("value", "1.250,75", "value", Decimal("1250.75")),
        ("value", "(20)", "value", Decimal(-20)),
        ("Net weight (MT)", "4.97", "net_kg", Decimal(4970)),
        ("NET WEIGHT IN QTLS.", "49.7", "net_kg", Decimal(4970)),
        ("net_mt", "5", "net_kg", Decimal(5000)),
        ("Net weight", "5 tonnes", "net_kg", Decimal(5000)),
        ("NetKg", "5 000", "net_kg", Decimal(5000)),
        ("net_kg", "5 100.001", "net_kg", Decimal("5100.001")),
        ("bags", "1,250", "bags", 1250),
        ("bags", "67.0", "bags", 67),
        ("on", "03/04/2026", "on", date(2026, 4, 3)),
        ("on", "05-Aug-2026", "on", date(2026, 8, 5)),
        ("on", "3.4.26", "on", date(2026, 4, 3)),
        ("on", "Friday, 3rd April 2026", "on", date(2026, 4, 3)),
        ("on", "April 3, 2026", "on", date(2026, 4, 3)),
        ("on", "2023-12-17T18:40:00Z", "on", date(2023, 12, 18)),
        ("Deposit date (MM/DD/YYYY)", "03/04/2026", "on", date(2026, 3, 4)),
        ("time", "4.30 PM", "at", time(16, 30)),
        ("time", "12:10 am", "at", time(0, 10)),
        ("contract", "Apr-24", "contract", "2024-04"),
        ("contract", "04/2024", "contract", "2024-04"),
        ("insured", "No", "insured", False),
    ],
)
def test_cell_forms(heading, cell, name, expected):
    assert values(read(table(heading, cell)), name) == [expected]


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("value", "1,250", "could be 1250 or 1.25"),
        ("value", "12,34,5", "not a number"),
        ("value", "5 lakh", "unit"),
        ("rate", "47.5²", "not a number"),
        ("rate", "Infinity", "not a number"),
        ("rate", "1e99", "too large"),
        ("rate", "<5", "exact figure"),
        ("rate", "#DIV/0!", "not a number"),
        ("net_kg", "5 MT", "heading says kg"),
        ("net_kg", "-5", "negative"),
        ("Net weight (lbs)", "500", "unit lbs"),
        ("bags", "6.5", "whole number"),
        ("on", "31/02/2026", "not a date"),
        ("on", "45400", "format the column as dates"),
        ("time", "25:00", "not a time"),
        ("contract", "04-24", "not a month"),
        ("insured", "maybe", "yes or no"),
    ],
)
def test_bad_cells_are_named(heading, cell, cause):
    (problem,) = refusal(table(heading, cell)).problems
    assert cause in problem.message
    assert (problem.file, problem.column) == ("in.csv", heading)


def test_text_loses_what_cannot_be_seen():
    assert values(read("depositor\nAsha\xa0Agro\u200b\n"), "depositor") == ["Asha Agro"]


def test_the_column_or_the_user_settles_a_comma():
    assert values(read(table("value", "1,250", "1,300.50")), "value")[0] == 1250
    assert values(read(table("value", "1,250", "47,5")), "value")[0] == Decimal("1.25")
    assert values(read(table("value", "1.250", "47,5")), "value")[0] == 1250
    assert values(read(table("value", "1,250"), decimal="."), "value") == [1250]
    assert "ambiguous" in str(refusal(table("value", "1,250", "47,5", "47.5")))


def test_other_columns_settle_a_comma_aloud_but_never_shrink_a_weight():
    records = read(table("net_kg;rate", "5,000;47.5"))
    assert values(records, "net_kg") == [5000]
    assert "decimal point" in " ".join(records.notes)
    assert "ambiguous" in str(refusal(table("net_kg;rate", "5,000;47,5")))


def test_weights_with_and_without_a_unit_do_not_mix():
    assert "some have no unit" in str(refusal(table("Net weight", "5 MT", "5")))


def test_one_date_order_serves_the_whole_file():
    american = read(table("on", "04/03/2026", "04/15/2026", "04/16/2026"))
    assert values(american, "on")[0] == date(2026, 4, 3)
    assert "month first" in american.warnings[0]
    for cells in (("03/04/2026", "04/15/2026"), ("15/04/2026", "04/15/2026")):
        assert [problem.row for problem in refusal(table("on", *cells)).problems] == [3]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(encoding):
    text = "depositor\tbags\r\nશ્રી Agro\t5\r\n"
    assert values(read(text.encode(encoding)), "depositor") == ["શ્રી Agro"]


def test_a_code_page_is_never_assumed_silently():
    western = read("depositor,bags\nCafé Agro,5\n".encode("cp1252"))
    assert values(western, "depositor") == ["Café Agro"]
    assert "Windows-1252" in western.warnings[0]
    russian = "depositor,bags\nЗерно,5\n".encode("cp1251")
    assert "name the encoding" in str(refusal(russian))
    assert values(read(russian, encoding="cp1251"), "depositor") == ["Зерно"]
    assert "not an encoding" in str(refusal(russian, encoding="base64"))


def test_everything_around_the_data_is_passed_over():
    records = read(
        "sep=,\nOpening stock,,\n\nParty Name,Net weight,Shed\n,quintal,\nAsha,50,A\n,,\n"
        "Opening stock,,\nParty Name,Net weight,Shed\n,quintal,\n# checked\nBina,49,B\n"
        "Total,99,\nPrepared by: Ravi,,\n"
    )
    assert [(r.row, r.values["net_kg"]) for r in records.rows] == [(6, 5000), (12, 4900)]
    notes = " ".join(records.notes)
    assert all(words in notes for words in ("Ignored: Shed", "quintal to kg", "row 13", "Ravi"))


def test_a_second_table_is_read_under_its_own_headings():
    records = read("depositor,bags,rate\nAsha,5,6\ndepositor,rate,bags\nBina,7,8\n")
    assert (values(records, "bags"), values(records, "rate")) == ([5, 8], [6, 7])
    assert [record.row for record in records.rows] == [2, 4]


def test_a_unit_that_changes_on_a_later_page_is_refused():
    text = "depositor,Net weight\n,kg\nAsha,5000\ndepositor,Net weight\n,MT\nBina,5\n"
    assert "row 4, column Net weight (MT)" in str(refusal(text))


@pytest.mark.parametrize("rows", ["Asha,47,5,6\n", "Asha,47,5,\nBina,47.5,6\n"])
def test_an_unquoted_comma_cannot_shift_a_row(rows):
    assert "4 cells for 3 headings" in str(refusal("depositor,rate,bags\n" + rows))


def test_a_short_row_is_pointed_out():
    assert "row 2" in read("depositor,rate,bags\nAsha,6\n").warnings[0]


@pytest.mark.parametrize("last", ["ok", '"', "ok\n"])
def test_a_stray_quotation_mark_cannot_hide_rows(last):
    assert "row 2: a quotation" in str(refusal(f'depositor,bags,x\nAsha,5,"\nBina,6,{last}'))


def test_all_problems_come_at_once_in_order_and_are_capped():
    problems = refusal(table("bags;rate", *["x;y"] * 1500)).problems
    assert [(p.row, p.column) for p in problems[:3]] == [(2, "bags"), (2, "rate"), (3, "bags")]
    assert problems[-1].message == "and 2,900 more problems"


def test_the_survey_lets_the_user_map_columns():
    text = "Who,Load (MT),Bags,Bags\nAsha,5,66,67\n"
    error = refusal(text)
    assert isinstance(error, TableError)
    assert "both give bags" in str(error)
    assert "no column for depositor" in str(error)
    who, load, bags, _ = error.survey.columns
    assert (who.field, who.examples) == ("", ["Asha"])
    mapping = {who.key: "depositor", load.key: "net_kg", bags.key: ""}
    (record,) = read(text, mapping=mapping).rows
    assert (record.values["net_kg"], record.values["bags"]) == (5000, 67)
    assert "'absent' is mapped, but" in str(refusal(text, mapping=mapping | {"absent": "rate"}))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"depositor,bags\n", "no rows"),
        (b"depositor,bags\n,5\n", "Depositor is blank"),
        (b"depositor,bags\n1.23457E+15,5\n", "lost its last digits"),
        (b'<?xml version="1.0"?><Workbook>', "this is XML"),
        (b"\x7fELF\0\0\0\1\2", "not a CSV"),
    ],
)
def test_unusable_files(data, cause):
    assert cause in str(refusal(data))


@pytest.mark.parametrize(
    "start",
    [b"\x89PNG\r\n", b"\xff\xd8\xff\xe0", b"II*\0", b"RIFF\n\0\0\0WEBP", b"\0\0\0\x18ftypheic"],
)
def test_pictures_have_no_text(start):
    assert isinstance(refusal(start + bytes(50)), NoTextError)


def test_progress_rises_to_the_total():
    calls = []
    read_records(
        table("bags", *["5"] * 6000).encode(), "f", FIELDS, progress=lambda *c: calls.append(c)
    )
    assert calls == sorted(calls)
    assert len(calls) > 2
    assert calls[-1] == (6000, 6000)
