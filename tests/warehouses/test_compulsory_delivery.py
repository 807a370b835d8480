import hashlib
from datetime import date

import pytest
from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts.events import feed
from ncdex_delivery.accounts.services import save_record
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import InputError, Refused
from tests.support import (
    EXPIRY,
    TENDER_DAY,
    D,
    api,
    browser_of,
    contract,
    faults,
    fresh,
    hold,
    spot,
)
from tests.warehouses.week import rows, still_open, tendered
from warehouses.clearing.models import CashSettlement, Default, Position
from warehouses.clearing.services import draws, expiry, penalties, positions, settlements
from warehouses.home import dashboard
from warehouses.models import Holding


def draw(cast, seed="", of=None):
    return draws.allocate_day(cast.officer, of or contract(), clock.today(), seed)


def test_an_open_short_is_told_and_may_deliver_at_the_fsp_until_the_final_pay_in(cast):
    lots = [cast.grade(cast.deposit()) for _ in range(3)]
    hold(cast, contract(), C1=-10, C3=10)
    with clock.at(date(2024, 4, 22)):  # expiry was Friday the 19th
        spot(cast, 6000, EXPIRY)
        spot(cast, 6200)
        for _ in range(2):
            positions.tell_open_shorts()
        told = [e for e in feed(cast.users["member1"], 0, 500) if e.kind == "position.short_open"]
        assert len(told) == 1
        assert "22 Apr" in browser_of(cast.users["member1"]).get("/").content.decode()
        assert cast.tender(lots[0]).contract == contract()
        draw(cast)
        [shown] = rows(cast.users["member2"], "deliveries/")
        assert (shown["amount_due"], shown["pay_in"]) == ("315000.00", "2024-04-22")
        settlements.settle_day(cast.officer, contract(), clock.today())
        with pytest.raises(Refused, match="may deliver until 22 Apr"):
            expiry.close_contract(cast.officer, contract())
    with clock.at(date(2024, 4, 22)), transaction.atomic():
        cast.tender(lots[1], "2024-04")
        with pytest.raises(Refused, match="not a tender day"):
            cast.tender(lots[2], "2024-04")  # more than it is short
        transaction.set_rollback(True)
    with clock.at(date(2024, 4, 23)), pytest.raises(Refused, match="not a tender day"):
        cast.tender(lots[1], "2024-04")


def test_a_tender_with_no_short_behind_it_is_flagged_and_does_not_block_the_draw(cast):
    good, other = (cast.grade(cast.deposit(client=code)) for code in ("C1", "C2"))
    hold(cast, contract(), C1=-5, C3=5)
    spot(cast)
    stray, delivery = cast.tender(other), cast.tender(good)
    assert ("no open short position" in stray.warnings[0], delivery.warnings) == (True, [])
    [(left_out, why)] = draw(cast).passed_over
    assert (left_out, "no open short position" in why) == (stray.pk, True)
    assert fresh(delivery).buyer == cast.clients["C3"]
    assert settlements.settle_day(cast.officer, contract(), TENDER_DAY) == 1


def test_the_draw_gives_nothing_to_an_expelled_member(cast):
    [delivery] = tendered(cast, 1)
    hold(cast, contract(), C1=-5, C3=5)
    member = cast.clients["C3"].member
    member.active = False
    save_record(cast.officer, member, "Expelled")
    with pytest.raises(Refused, match="take only 0"):
        draw(cast)
    assert fresh(delivery).buyer is None


@pytest.mark.parametrize("seed", "abc")
def test_the_draw_serves_intentions_at_their_centres_first(cast, seed):
    deesa, kadi = (cast.tender(cast.grade(cast.deposit(at=at))) for at in ("DEESA", "KADI"))
    hold(cast, contract(), C1=-510, C2=500, C3=5, C4=5)
    for code, centre in (("C3", ""), ("C4", "kadi")):
        draws.state_intention(cast.users["member2"], contract(), cast.clients[code], 1, centre)
    assert draws.replays(fresh(draw(cast, seed)))
    assert [fresh(each).buyer.code for each in (deesa, kadi)] == ["C3", "C4"]
    assert [row["lots"] for row in rows(cast.users["member2"], "intentions/")] == [0, 0]


def test_an_intention_fits_the_position_and_the_contract(cast):
    hold(cast, contract(), C1=-5, C3=5)
    for lots, centre, said in ((2, "", "takes at most 1"), (1, "Mumbai", "is delivered at Deesa")):
        with pytest.raises(InputError, match=said):
            draws.state_intention(
                cast.users["member2"], contract(), cast.clients["C3"], lots, centre
            )


def test_a_member_replays_its_own_part_and_learns_no_rivals_client(cast):
    tendered(cast, 3)
    hold(cast, contract(), C1=-20, C2=10, C3=10)
    made = draw(cast, "seed")
    answer = api(cast.users["member2"]).get(f"/api/v1/allocations/{made.pk}/replay/")
    for pick, buyer in zip(answer.json()["picks"], made.buyers, strict=True):
        ticket = int(hashlib.sha256(f"seed:{pick['n']}".encode()).hexdigest(), 16) % pick["tickets"]
        won = [own["client"] for own in pick["own"] if own["first"] <= ticket <= own["last"]]
        assert won == ["M2/C3"] * (buyer == cast.clients["C3"].pk)
    page = browser_of(cast.users["member2"]).get(made.get_absolute_url())
    assert b"M1/C2" not in answer.content + page.content


def test_a_seller_is_not_fined_because_its_buyers_hold_odd_lots(cast):
    of = contract("COTTON")
    with clock.at(date(2024, 4, 29)):
        delivery = cast.tender(cast.grade(cast.deposit("COTTON")))
        hold(cast, of, last_price=D(26000), C1=-100, C3=50, C4=50)
        flags = [row.flags for row in Position.objects.order_by("client")]
        assert [[flag[:7] for flag in each] for each in flags] == [[], ["Odd lot"], ["Odd lot"]]
    with clock.at(date(2024, 5, 20)):
        spot(cast, 26100, date(2024, 4, 30), "COTTON")
        expiry.close_contract(cast.officer, of)
        assert not Default.objects.exists()
        assert still_open() == {"C1": -10000, "C3": 5000, "C4": 5000}
        assert (fresh(delivery).status, fresh(delivery.lot).tendered) == ("cancelled", False)
        odd = CashSettlement.objects.get(client=cast.clients["C3"])
        penalties.assess_odd_lot(cast.officer, odd, D(70), D(20), D(10), "Circular")
        assert (still_open(), faults()) == ({"C1": -9930, "C3": 4900, "C4": 5000}, [])


def test_cover_counts_whole_lots_that_will_still_be_deliverable(cast):
    of = contract(month="2024-05")
    hold(cast, of, C1=-15, C3=15)
    cast.grade(cast.deposit())
    cast.grade(cast.deposit(), days=10)
    cast.load(cast.withdraw(cast.grade(cast.deposit()), 1000), 1000)
    with clock.at(date(2024, 4, 24)):
        [cover] = dashboard.cover(dashboard.stock(Holding.objects.all()), Rules())
    assert (cover["free"], cover["gap"]) == (5000, 10000)
