from datetime import date
from decimal import Decimal

import pytest

from ncdex_delivery.contracts.files import (
    last_polls,
    read_closing_prices,
    read_holidays,
    read_schedule,
    read_spot_prices,
)
from ncdex_delivery.contracts.rules.rulebook import Rulebook
from ncdex_delivery.tables import TableError
from tests.ncdex_delivery.tables.makers import lined_up, pdf, xlsx

COTTON = Rulebook.shipped().specification("COTTON", "2019-06", date(2019, 6, 1))
RATES = [
    ["Parameter", "From", "To", "Discount %", "Per point"],
    ["UHML", "28,00", "28,99", "3", ""],
    ["Mic", "3,50", "3,59", "0,3", ""],
    ["micronaire", "4,81", "4,90", "0,3", ""],
    ["Colour grade", "Apr-31", "41-4", "5 %", ""],
    ["trash", "3,51", "5", "", "1"],
    ["moisture", "9,01", "10", "", "1"],
]


def semicolons(rows):
    return "\n".join(map(";".join, rows)).encode()


@pytest.mark.parametrize(
    "text",
    [
        "date,time,price\n19/04/2024,4:30 pm,5820\n19/04/2024,11:00,5800\n18/04/2024,,5790.5\n",
        "Date;Spot price (₹)\n19-Apr-24 16:30;5,820.00\n19-Apr-24 11:00;5,800\n18-Apr-24;5790.50\n",
    ],
)
def test_the_last_poll_is_the_latest_not_the_lowest_in_the_file(text):
    assert last_polls(read_spot_prices(text.encode(), "spot")) == {
        date(2024, 4, 18): Decimal("5790.5"),
        date(2024, 4, 19): 5820,
    }


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("19/04/2024,,5801", "two prices"),
        ("19/04/2024,11:00,5801", "two prices"),
        ("18/04/2024,,0", "above zero"),
        ("18/04/2024,,5.812", "2 decimal places"),
    ],
)
def test_bad_prices(second, cause):
    with pytest.raises(TableError, match=cause) as caught:
        read_spot_prices(f"date,time,price\n19/04/2024,11:00,5800\n{second}".encode(), "spot")
    assert [(p.row, p.column) for p in caught.value.problems] == [(3, "price")]


def test_a_price_for_another_weight_is_not_taken_silently():
    data = b"date,Price (Rs/20 kg)\n19/04/2024,1162\n"
    assert "per 20 kg" in read_spot_prices(data, "spot").warnings[0]
    assert not read_spot_prices(data, "spot", quotation_kg=Decimal(20)).warnings
    with pytest.raises(TableError, match="quoted per 100 kg"):
        read_spot_prices(data, "spot", quotation_kg=Decimal(100))


def test_closing_prices():
    data = b"Date,Open,Close\n19/04/2024,5700,5800\n"
    assert last_polls(read_closing_prices(data, "close")) == {date(2024, 4, 19): 5800}


@pytest.mark.parametrize("make", [semicolons, lined_up, pdf])
def test_holidays(make):
    rows = [
        ["Sr. No.", "Holiday", "Date", "Day"],
        ["1", "Republic Day", "January 26, 2026", "Monday"],
        ["2", "Good Friday", "April 03, 2026", "Friday"],
    ]
    assert [record.values for record in read_holidays(make(rows), "holidays").rows] == [
        {"date": date(2026, 1, 26), "name": "Republic Day"},
        {"date": date(2026, 4, 3), "name": "Good Friday"},
    ]


def test_a_schedule_with_aliases_commas_and_a_code_made_a_date():
    schedule, records = read_schedule(semicolons(RATES), "rates", COTTON)
    assert schedule.rate_for("colour_grade", "31-4").discount_pct == 5
    assert schedule.rate_for("micronaire", Decimal("3.55")).discount_pct == Decimal("0.3")
    assert records.notes == ["From: read 'Apr-31' as 31-4."]


def test_a_schedule_in_a_workbook():
    codes = ["colour", (date(1931, 4, 1), "mmm-yy"), (date(1941, 4, 1), "mmm-yy"), (0.05, "0%")]
    schedule, _ = read_schedule(xlsx(Rates=[*RATES[:4], codes, *RATES[5:]]), "rates", COTTON)
    assert schedule.rate_for("colour_grade", "41-4").discount_pct == 5


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (RATES[:-1], "no rate covers moisture"),
        ([*RATES, ["oil", "1", "2", "3", ""]], "'oil' is not"),
    ],
)
def test_bad_schedules(rows, cause):
    with pytest.raises(TableError, match=cause):
        read_schedule(semicolons(rows), "rates", COTTON)
