import io
from datetime import date

import openpyxl
import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from ncdex_delivery import clock
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import InputError, Refused
from tests.support import EXPIRY, TENDER_DAY, D, api, contract, faults, fresh, hold, pdf_text, spot
from tests.warehouses.week import LATER, owed, price_expiry, tendered
from warehouses.clearing.models import Default, Delivery, Position
from warehouses.clearing.services import draws, expiry, penalties, settlements, tenders
from warehouses.home import dashboard
from warehouses.models import Document, Holding


def test_a_draw_keeps_to_open_longs_and_replays_from_its_seed(cast):
    deliveries = tendered(cast, 3)
    with pytest.raises(Refused, match="take only 0"):
        draws.allocate_day(cast.officer, contract(), TENDER_DAY)
    hold(cast, contract(), C1=-15, C3=10, C4=5)
    draw = draws.allocate_day(cast.officer, contract(), TENDER_DAY, "seed")
    assert [fresh(delivery).buyer_id for delivery in deliveries] == draw.buyers
    assert sorted(fresh(delivery).buyer.code for delivery in deliveries) == ["C3", "C3", "C4"]
    assert draws.replays(fresh(draw))
    assert not Position.objects.exclude(open_quantity=0).exists()
    tenders.cancel_tender(cast.officer, deliveries[0], "Why")
    assert sorted(Position.objects.values_list("open_quantity", flat=True)) == [-5, 0, 5]


def test_a_manual_allocation_needs_positions_once_there_are_any(cast):
    [delivery] = tendered(cast, 1)
    hold(cast, contract(), C1=-5, C3=5)
    with pytest.raises(Refused, match="no open long position of 5 MT"):
        tenders.allocate(cast.officer, delivery, cast.clients["C4"])
    tenders.allocate(cast.officer, delivery, cast.clients["C3"])
    with pytest.raises(InputError, match="Say whether"):
        hold(cast, contract(), C1=-10, C3=10)
    for net, still_open in ((False, -5), (True, -10)):
        hold(cast, contract(), net, C1=-10, C3=10)
        assert Position.objects.get(quantity=-10).open_quantity == still_open


def test_a_day_is_settled_whole_or_not_at_all_and_only_once(cast, lot):
    tendered(cast, 1)
    blocked = cast.tender(lot)
    hold(cast, contract(), C1=-10, C3=10)
    draws.allocate_day(cast.officer, contract(), TENDER_DAY)
    spot(cast)
    assert "differential for Kadi" in dashboard.blockers(Rules())[0]["reasons"][0][0]
    with pytest.raises(Refused, match="Kadi"):
        settlements.settle_day(cast.officer, contract(), TENDER_DAY)
    assert not Delivery.objects.filter(status="settled").exists()
    tenders.cancel_tender(cast.officer, blocked, "No differential")
    assert [settlements.settle_day(cast.officer, contract(), TENDER_DAY) for _ in range(2)] == [
        1,
        0,
    ]


def test_an_uncovered_short_is_a_default(cast):
    hold(cast, contract(), C1=-5, C3=5)
    with clock.at(EXPIRY), pytest.raises(Refused, match="runs until"):
        expiry.close_contract(cast.officer, contract())
    with clock.at(LATER):
        price_expiry(cast, contract())
        assert expiry.close_contract(cast.officer, contract()) == expiry.close_contract(
            cast.officer, contract()
        )
    [default] = api(cast.users["member2"]).get("/api/v1/defaults/").json()["results"]
    assert [default[key] for key in ("total", "fund", "corporation", "counterparty")] == [
        "17000.00",
        "5250.00",
        "750.00",
        "11000.00",
    ]
    statement = Document.objects.get(kind="statement", member__code="M1")
    assert "Net to pay" in pdf_text(statement)
    workbook = api(cast.users["member1"]).get(f"/api/v1/documents/{statement.pk}/xlsx/").content
    assert openpyxl.load_workbook(io.BytesIO(workbook))["Obligations"]["E2"].value == -17000
    assert faults() == []


def test_closing_waits_for_prices_and_for_a_balanced_book(cast):
    hold(cast, contract(), C1=-10, C3=5)
    with clock.at(LATER):
        with pytest.raises(Refused, match="Shorts exceed longs by 5 MT"):
            expiry.close_contract(cast.officer, contract())
        hold(cast, contract(), C1=-5, C3=5)
        price_expiry(cast, contract(), after=(6100, 6100, 6100))
        with pytest.raises(InputError, match="no spot price for 2024-04-26, 2024-04-29"):
            expiry.close_contract(cast.officer, contract())
        expiry.close_contract(cast.officer, contract(), "The market was shut")
    assert Default.objects.get().total == 17000


def test_a_third_default_in_six_months_costs_more(cast):
    with clock.at(date(2024, 8, 1)):
        for month in ("2024-04", "2024-05", "2024-06"):
            hold(cast, contract(month=month), C1=-5, C3=5)
            price_expiry(cast, contract(month=month))
            expiry.close_contract(cast.officer, contract(month=month))
    assert list(Default.objects.order_by("pk").values_list("total", flat=True)) == [
        17000,
        17000,
        26000,
    ]


def test_closing_out_of_order_flags_the_default_that_has_become_a_third(cast):
    with clock.at(date(2024, 8, 1)):
        for month in ("2024-04", "2024-06", "2024-05"):
            hold(cast, contract(month=month), C1=-5, C3=5)
            price_expiry(cast, contract(month=month))
            expiry.close_contract(cast.officer, contract(month=month))
        june = contract(month="2024-06")
        assert june.expiries.get().stale
        expiry.close_contract(cast.officer, june, "A third default")
    assert (owed(contract=june, client=cast.clients["C1"]), faults()) == (-26000, [])


def test_sunflower_oil_is_settled_in_cash_and_again_after_a_correction(cast, committing):
    oil = contract("SUNOIL")
    hold(cast, oil, last_price=D(900), C1=10, C3=-10)
    with clock.at(LATER):
        price_expiry(cast, oil, "912.35", ())
        first = expiry.close_contract(cast.officer, oil)
        [row] = api(cast.users["member2"]).get("/api/v1/cash-settlements/").json()["results"]
        assert row["amount"] == "-12350.00"
        with committing():
            spot(cast, "910", date(2024, 4, 30), "SUNOIL", "Polled wrongly")
        assert (fresh(first).stale, owed(client=cast.clients["C1"])) == (True, 12350)
        expiry.close_contract(cast.officer, oil, "Price corrected")
    assert owed(client=cast.clients["C1"]) == 10000
    assert list(
        Document.objects.filter(member__code="M1").order_by("pk").values_list("status", flat=True)
    ) == ["superseded", "valid"]
    assert faults() == []


def test_a_buyers_default_is_assessed_by_an_officer(cast, lot):
    delivery = tenders.allocate(cast.officer, cast.tender(lot), cast.clients["C3"])
    default = penalties.assess_buyer_default(
        cast.officer, delivery, D(6000), D(5000), D(700), "No pay-in"
    )
    assert (default.total, owed(client=cast.clients["C3"]), fresh(lot).status, faults()) == (
        11700,
        -11700,
        "in_stock",
        [],
    )


def test_positions_over_a_limit_are_flagged(cast):
    hold(cast, contract(month="2024-05"), C1=14000, C3=-14000)
    hold(cast, contract(), C1=4630, C4=-4625)
    flags = {
        row["client_reference"]: row["flags"]
        for row in api(cast.officer).get("/api/v1/positions/?contract=2024-04").json()["results"]
    }
    assert [flag.split(":")[0] for flag in flags["M1/C1"]] == ["Overall", "Near month"]
    assert flags["M2/C4"] == []
    with pytest.raises(InputError, match="not a multiple of 5 MT"):
        hold(cast, contract(), C1=7)


def test_the_dashboard_sets_stock_against_shorts_and_shows_drift(cast, lot):
    tendered(cast, 1)
    hold(cast, contract(), C1=-20, C3=20)
    cast.check(cast.withdraw(cast.grade(cast.deposit()), assay=True), oil="47.5")
    [cover] = dashboard.cover(dashboard.stock(Holding.objects.all()), Rules())
    assert [cover[key] for key in ("short", "tendered", "free", "gap")] == [
        20000,
        5000,
        5000,
        10000,
    ]
    first = dashboard.labs()[0]
    assert (first["certificates"], first["outside"], dict(first["drift"])["CASTOR oil"]) == (
        3,
        1,
        D("-0.30"),
    )


@settings(max_examples=15)
@given(
    commodity=st.sampled_from(["CASTOR", "SUNOIL"]),
    sizes=st.tuples(st.integers(-9, -1), st.integers(-9, 9), st.integers(-9, 9)),
    paise=st.lists(st.integers(500_000, 700_000), min_size=6, max_size=6),
    deliver=st.booleans(),
)
def test_money_in_equals_money_out(cast, commodity, sizes, paise, deliver):
    prices = [D(p).scaleb(-2) for p in paise]
    with transaction.atomic():
        of = contract(commodity)
        hold(
            cast,
            of,
            last_price=prices[1],
            **{f"C{n}": 5 * size for n, size in enumerate((*sizes, -sum(sizes)), 1)},
        )
        if deliver and commodity == "CASTOR":
            spot(cast, prices[2])
            cast.tender(cast.grade(cast.deposit(), fotri="2.37", moisture="5.13"))
            draws.allocate_day(cast.officer, of, TENDER_DAY, "seed")
            settlements.settle_day(cast.officer, of, TENDER_DAY)
        with clock.at(LATER):
            price_expiry(cast, of, prices[0], prices[1:] if commodity == "CASTOR" else ())
            expiry.close_contract(cast.officer, of)
        members = sum(
            D(statement.snapshot["net"]) for statement in Document.objects.filter(kind="statement")
        )
        assert members + owed(client=None) == 0
        assert Document.objects.filter(kind="statement").count() == 2
        assert faults() == []
        transaction.set_rollback(True)
