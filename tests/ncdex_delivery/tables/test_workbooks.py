from datetime import date, time
from decimal import Decimal
from pathlib import Path

import pytest

from ncdex_delivery.errors import InputError
from ncdex_delivery.tables import Field, ReadOptions, TableError, read_records
from tests.ncdex_delivery.tables.makers import edited, ods, ods_row, xlsx

FIXTURES = Path(__file__).parent / "fixtures"
FIELDS = [
    Field("lot", "Lot", "text", required=True),
    Field("moisture", "Moisture", "decimal", units=("%",)),
    Field("net_kg", "Net weight", "weight"),
    Field("on", "Date", "date"),
    Field("at", "Time", "time"),
]
HEAD = ["Lot", "Moisture"]


def read(data, sheet=""):
    return read_records(data, "book", FIELDS, ReadOptions(sheet=sheet))


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_cells_are_read_as_their_user_sees_them(kind):
    records = read((FIXTURES / f"formats.{kind}").read_bytes(), "good")
    assert [list(record.values.values()) for record in records.rows] == [
        ["00123", Decimal("5.6"), 4970, date(2026, 4, 3), time(16, 30)],
        ["7", Decimal("5.604"), 5000, date(2026, 4, 15), None],
        ["L3", Decimal("4.5"), 5100, None, None],
        ["L4", None, 5000, None, None],
    ]
    assert records.survey.sheets == ["Good", "Faults", "Old"]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_error_cells_are_errors(kind):
    with pytest.raises(TableError) as caught:
        read((FIXTURES / f"formats.{kind}").read_bytes(), "Faults")
    assert [(p.file, p.row, p.message) for p in caught.value.problems] == [
        ("book, sheet Faults", 2, "the cell shows the error #DIV/0!"),
        ("book, sheet Faults", 3, "the cell shows the error #N/A"),
    ]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_the_user_chooses_between_visible_sheets_that_fit(kind):
    with pytest.raises(TableError, match=r"choose one of Good, Faults$") as caught:
        read((FIXTURES / f"formats.{kind}").read_bytes())
    assert "Faults" in caught.value.survey.sheets


def test_the_only_sheet_that_fits_is_taken():
    data = xlsx(Cover=[["Stock report"]], Data=[HEAD, ["L1", 5]])
    assert read(data).notes == ["Read sheet Data, and not Cover."]
    with pytest.raises(TableError, match="there is no sheet 'May'"):
        read(data, "May")


def test_a_formula_that_was_never_calculated_is_not_a_zero_or_a_blank():
    placeholder = xlsx(Data=[HEAD, ["L1", "=2+3"]])
    formula = '<table:table-cell table:formula="of:=2+3"/>'
    for data in (placeholder, edited(placeholder, b"<v>0</v>", b""), ods(HEAD, ["L1", formula])):
        with pytest.raises(TableError, match="no saved result"):
            read(data)


def test_a_stored_number_has_no_ambiguous_mark():
    records = read(xlsx(Data=[HEAD, ["L1", 1.255], ["L2", "4,5"], ["L3", "1,255"]]))
    assert [str(r.values["moisture"]) for r in records.rows] == ["1.255", "4.5", "1.255"]


def test_a_wrong_stated_size_cuts_nothing_off():
    data = edited(xlsx(Data=[HEAD, ["L1", 5], ["L2", 6]]), b'ref="A1:B3"', b'ref="A1:A2"')
    assert [record.values["moisture"] for record in read(data).rows] == [5, 6]


def test_dates_that_a_spreadsheet_may_have_swapped_are_pointed_out():
    rows = [["Lot", "Date"], ["L1", (date(2026, 3, 4), "mm/dd/yy")], ["L2", "15/04/2026"]]
    assert "swapped day and month" in read(xlsx(Data=rows)).warnings[0]


def test_ods_repeats_of_nothing_cost_nothing_and_comments_are_not_values():
    nothing = '<table:table-cell table:number-columns-repeated="999999999"/>'
    noted = (
        "<table:table-cell><office:annotation><text:p>9</text:p></office:annotation>"
        "<text:p>5</text:p></table:table-cell>"
    )
    gap = ods_row([nothing], 'table:number-rows-repeated="1000000"')
    (record,) = read(ods([*HEAD, nothing], gap, ["L1", noted])).rows
    assert (record.row, record.values["moisture"]) == (1_000_002, 5)


def test_a_looped_sector_chain_is_damage():
    data = bytearray((FIXTURES / "formats.xls").read_bytes())
    short_table = 512 * (1 + int.from_bytes(data[60:64], "little"))
    data[short_table + 4 : short_table + 8] = bytes(4)
    with pytest.raises(InputError, match="damaged"):
        read(bytes(data))
