import io
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import islice

import openpyxl

from ncdex_delivery.tables import (
    Field,
    blank_template,
    exports,
    read_records,
    write_csv,
    write_xlsx,
)

MIDNIGHT = datetime(2023, 12, 17, 18, 40, tzinfo=UTC)
ROW = ["=1+1", "-x", "00123", Decimal("-20.50"), date(2024, 4, 19), MIDNIGHT, True, None]


def workbook(*sheets):
    target = io.BytesIO()
    write_xlsx(target, sheets)
    return openpyxl.load_workbook(target)


def test_csv():
    assert b"".join(write_csv(["@a", "શ્રી"], [ROW])).decode() == (
        "\ufeff'@a,શ્રી\r\n'=1+1,'-x,00123,-20.50,2024-04-19,2023-12-18 00:10:00,yes,\r\n"
    )


def test_csv_streams():
    rows = iter([["x" * 100]] * 5000)
    assert b"xx" in b"".join(islice(write_csv(["a"], rows), 2))
    assert len(list(rows)) > 4000


def test_exported_text_reads_back_as_it_was():
    data = b"".join(write_csv(["name"], [["=Agro"], ["A, B\nC"]]))
    records = read_records(data, "f", [Field("name", "Name", "text")])
    assert [record.values["name"] for record in records.rows] == ["=Agro", "A, B\nC"]


def test_xlsx():
    long = Decimal("1234567890123456.78")
    cells = workbook(("Lots", ["=h"], [[*ROW, long]])).active[2]
    assert [(cell.value, cell.data_type) for cell in cells[:4]] == [
        ("=1+1", "s"),
        ("-x", "s"),
        ("00123", "s"),
        (-20.5, "n"),
    ]
    assert cells[3].number_format == "0.00"
    assert [str(cell.value) for cell in cells[4:]] == [
        "2024-04-19 00:00:00",
        "2023-12-18 00:10:00",
        "yes",
        "None",
        str(long),
    ]


def test_any_title_will_do_and_long_lists_go_on(monkeypatch):
    monkeypatch.setattr(exports, "EXCEL_ROWS", 3)
    book = workbook(("In/out", ["n"], [[n] for n in range(5)]))
    assert book.sheetnames == ["In out", "In out 2", "In out 3"]
    assert [row[0] for sheet in book for row in list(sheet.values)[1:]] == [0, 1, 2, 3, 4]


def test_a_filled_template_reads_back():
    fields = [
        Field("lot", "Lot", "text", required=True),
        Field("net_kg", "Net weight", "weight"),
        Field("tare_kg", "Tare (kg)", "weight"),
        Field("insured", "Insured", "flag"),
    ]
    book, target = openpyxl.load_workbook(io.BytesIO(blank_template(fields))), io.BytesIO()
    assert book.active.column_dimensions["A"].number_format == "@"
    book.active.append(["007", 5000, 12.5, "yes"])
    book.save(target)
    (record,) = read_records(target.getvalue(), "f", fields).rows
    assert record.values == {"lot": "007", "net_kg": 5000, "tare_kg": 12.5, "insured": True}
