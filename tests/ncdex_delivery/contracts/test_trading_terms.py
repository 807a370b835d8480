from datetime import date

import pytest

from ncdex_delivery import clock
from ncdex_delivery.accounts.services import save_record
from ncdex_delivery.contracts.models import (
    AnnouncedMargin,
    HedgeExemption,
)
from tests.support import TENDER_DAY, D, api, contract, hold, shipped
from warehouses.clearing.models import Position


def ask(cast, route, commodity="CASTOR", **sent):
    address = f"/api/v1/contracts/{contract(commodity, '2024-05').pk}/{route}/"
    return api(cast.users["member1"]).post(address, sent).json()


def margins(cast, commodity="CASTOR", **sent):
    lines = ask(cast, "margins", commodity, price=6000, var_pct=1, **sent)["lines"]
    return {line["name"]: D(line["value"]) for line in lines}


def announce(cast, kind, pct, **more):
    row = AnnouncedMargin(
        commodity="CASTOR",
        kind=kind,
        pct=D(pct),
        valid_from=TENDER_DAY,
        authority="Made up",
        **more,
    )
    save_record(cast.officer, row)


@pytest.mark.parametrize(
    ("commodity", "at", "passed"),
    [
        ("CASTOR", "2024-04-15T10:00:00+05:30", True),
        ("CASTOR", "2024-04-15T09:59:59+05:30", False),
        ("CASTOR", "2024-04-15T11:31:00Z", False),
        ("COTTON", "2024-04-15T11:31:00Z", True),
        ("CASTOR", "2024-04-17T12:00:00+05:30", False),
        ("CASTOR", "2024-04-20T12:00:00+05:30", False),
    ],
)
def test_an_order_is_placed_in_trading_hours(cast, commodity, at, passed):
    verdict = ask(
        cast, "check-order", commodity, quantity=25, price=6000, previous_close=6000, at=at
    )
    assert {check["name"]: check["passed"] for check in verdict["checks"]}["hours"] is passed


def test_a_hedgers_exemption_raises_its_own_limit_while_it_runs(cast):
    limit, hedger = shipped().trading.client_limit, cast.clients["C1"]
    letter = HedgeExemption(
        commodity="CASTOR",
        client=hedger,
        overall=D(100),
        authority="Made up",
        valid_from=TENDER_DAY,
        valid_until=TENDER_DAY,
    )
    save_record(cast.officer, letter)

    def passes(client, over):
        return ask(cast, "check-position", level="client", overall=limit + over, client=client.pk)[
            "valid"
        ]

    assert [passes(hedger, 100), passes(hedger, 105), passes(cast.clients["C2"], 5)] == [
        True,
        False,
        False,
    ]
    hold(cast, contract(month="2024-06"), C1=-limit - 100, C3=limit + 100)
    assert [bool(row.flags) for row in Position.objects.order_by("client")] == [False, True]
    with clock.at(date(2024, 4, 16)):
        assert not passes(hedger, 5)


def test_announced_margins_apply_by_side_month_and_slab(cast):
    announce(cast, "additional", 2)
    announce(cast, "additional", 9, month="2024-06")
    announce(cast, "special", 3, side="buy")
    assert margins(cast, quantity=-5) == {"value": 300000, "initial": 30000, "additional": 6000}
    assert margins(cast, quantity=5)["special"] == 9000
    for pct, above in ((1, 1000), (4, 2000)):
        announce(cast, "concentration", pct, above_open_interest=D(above))
    slabs = [
        margins(cast, quantity=5, open_interest=n).get("concentration") for n in (1000, 1005, 2005)
    ]
    assert slabs == [None, 3000, 12000]
    assert "open interest" in str(ask(cast, "margins", quantity=5, price=6000, var_pct=1))


def test_only_a_jute_seller_who_has_tendered_is_spared_the_delivery_margin(cast):
    def ratio(commodity, quantity, tendered):
        whole = margins(cast, commodity, quantity=quantity)["delivery"]
        return margins(cast, commodity, quantity=quantity, tendered=tendered)["delivery"] / whole

    assert [ratio("JUTE", -20, 10), ratio("JUTE", 20, 10), ratio("COTTON", -200, 100)] == [
        D("0.5"),
        1,
        1,
    ]
