import zlib

import pytest
from reportlab.platypus import PageBreak

from ncdex_delivery.errors import InputError
from ncdex_delivery.tables import MAX_BYTES, MAX_ROWS, Field, check_size, limits, read_records
from tests.ncdex_delivery.tables.makers import edited, ods, ods_row, pdf, xlsx, zipped

FIELDS = [Field("lot", "Lot", "text"), Field("bags", "Bags", "integer")]
ROWS = [["lot", "bags"], ["L1", "5"]]


def refused(data, limit):
    with pytest.raises(InputError, match=f"over the limit of {limit}") as caught:
        read_records(data, "big", FIELDS)
    return caught.value.problems[0].file == "big"


def test_size():
    check_size(MAX_BYTES, "big")
    assert refused(bytes(MAX_BYTES + 1), "50 MB")


def test_rows():
    too_many = MAX_ROWS + 1
    assert refused(b"lot,bags\n" + b"L,5\n" * too_many, "500,000 rows")
    assert refused(b"lot  bags\n" + b"L    5\n" * too_many, "500,000 rows")
    assert refused(b"\n" * 3_000_000, "500,000 rows, or 2,000,000 lines")
    repeated = ods_row(ROWS[1], f'table:number-rows-repeated="{too_many}"')
    assert refused(ods(ROWS[0], repeated), "500,000 rows")
    rows = b"<row><c><v>1</v></c></row>" * too_many + b"</sheetData>"
    assert refused(edited(xlsx(Data=ROWS), b"</sheetData>", rows), "500,000 rows")


def test_the_heading_row_is_not_counted(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    assert len(read_records(xlsx(Data=[*ROWS, ROWS[1]]), "big", FIELDS).rows) == 2


def test_columns():
    assert refused(b"lot,bags" + b",x" * 255, "256 columns")
    assert refused(b"," * 200_000, "100,000 characters")
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    assert refused(edited(xlsx(Data=ROWS), b"</sheetData>", far), "256 columns")
    wide = (
        '<table:table-cell table:number-columns-repeated="999999999">'
        "<text:p>1</text:p></table:table-cell>"
    )
    assert refused(ods([wide]), "256 columns")


def test_unpacked_workbook():
    data = bytearray(zipped({"xl/workbook.xml": "x"}))
    stated_size = data.index(b"PK\x01\x02") + 24
    data[stated_size : stated_size + 4] = (2**30).to_bytes(4, "little")
    assert refused(bytes(data), "250 MB")


def test_pdf_pages():
    assert refused(pdf(*[part for _ in range(101) for part in ("x", PageBreak())]), "100 pages")


def test_unpacked_pdf():
    packed = zlib.compress(b" " * (limits.MAX_UNPACKED_PDF_BYTES + 1))
    data = (
        b"%%PDF-1.4\n1 0 obj\n<</Type/Catalog/Pages 2 0 R>>\nendobj\n"
        b"2 0 obj\n<</Type/Pages/Kids[3 0 R]/Count 1>>\nendobj\n"
        b"3 0 obj\n<</Type/Page/Parent 2 0 R/MediaBox[0 0 9 9]/Contents 4 0 R>>\nendobj\n"
        b"4 0 obj\n<</Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream\nendobj\n"
        b"trailer\n<</Root 1 0 R>>\n%%%%EOF\n"
    ) % (len(packed), packed)
    assert refused(data, "10 MB")


def test_cells_and_columns_are_refused_before_a_workbook_is_parsed():
    """The XML is broken at its start, so only the quick look can have counted them."""
    row = b'<row><c r="IV2" t="inlineStr"><is><t>1</t></is></c></row>'
    broken = edited(xlsx(Data=ROWS), b"<sheetData>", b"<<sheetData>")
    assert refused(edited(broken, b"</sheetData>", row * 80_000), "20,000,000 cells")
    assert refused(edited(broken, b"</sheetData>", row.replace(b"IV", b"IW")), "256 columns")
    gap = '<table:table-cell table:number-columns-repeated="{}"/>'
    assert refused(ods("<<", ods_row([gap.format(255), "1"]) * 80_000), "20,000,000 cells")
    assert refused(ods("<<", [gap.format(256), "1"]), "256 columns")


def test_tables_in_a_sheet():
    assert refused(b"lot,bags\nL,5\nbags,lot\n5,L\n" * 251, "500 tables")
