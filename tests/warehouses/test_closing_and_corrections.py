from datetime import date

import pytest

from ncdex_delivery import clock
from ncdex_delivery.accounts import approvals
from ncdex_delivery.accounts.models import Approval
from ncdex_delivery.accounts.services import save_record
from ncdex_delivery.contracts.files import read_schedule
from ncdex_delivery.contracts.models import SpotPrice
from ncdex_delivery.contracts.rules.penalties import replacement_days
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services import announcements, versions
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.imports import services as imports
from tests.support import (
    CASES,
    EXPIRY,
    D,
    browser_of,
    confirmed,
    contract,
    faults,
    fresh,
    hold,
    publish,
    shipped,
    spot,
)
from tests.warehouses.week import LATER, allocated, closed, price_expiry, still_open, tendered
from warehouses.clearing.models import Default, Obligation
from warehouses.clearing.services import (
    expiry,
    penalties,
    settlements,
    supplements,
    tenders,
)


def test_a_contract_does_not_close_over_unsettled_tenders(cast):
    [delivery] = tendered(cast, 1)
    hold(cast, contract(), C1=-5, C3=5)
    with pytest.raises(Refused, match="1 tendered lots are not yet settled"):
        closed(cast)
    tenders.allocate(cast.officer, delivery, cast.clients["C3"])
    with pytest.raises(Refused, match="1 tendered lots are not yet settled"):
        closed(cast)


def test_a_closing_shows_its_rupees_first_and_changes_nothing(cast):
    hold(cast, contract(), C1=-5, C3=5)
    with clock.at(LATER):
        price_expiry(cast, contract())
        shown = browser_of(cast.officer).get(f"/contracts/{contract().pk}/close/").content.decode()
    assert not Obligation.objects.exists()
    closed(cast)
    assert Default.objects.get().total == 17000
    assert "17,000.00" in shown and "6,000.00" in shown


def test_a_closing_on_a_mistyped_file_is_redone_and_what_was_paid_comes_back(cast):
    first = closed(cast, C1=-50, C3=50)
    with clock.at(LATER):
        cast.pay("M1")
        hold(cast, contract(), C1=-5, C3=5)
        assert fresh(first).stale
        with pytest.raises(InputError):
            expiry.close_contract(cast.officer, contract())
        second = expiry.close_contract(cast.officer, contract(), "50 for 5")
        assert expiry.close_contract(cast.officer, contract()) == second
    default = Default.objects.get(current=True)
    assert still_open() == {"C1": 9 * default.total, "C3": default.counterparty}
    assert faults() == []


def test_a_default_is_waived_or_corrected_and_a_new_closing_keeps_that(cast):
    closed(cast, C1=-5, C2=-5, C3=10)
    first, second = Default.objects.order_by("pk")
    with clock.at(LATER):
        with pytest.raises(InputError):
            penalties.waive_default(cast.officer, first, " ")
        penalties.waive_default(cast.officer, first, "Flood")
        penalties.correct_default(cast.officer, second, D(70), D(20), D(10), "Appeal")
        with pytest.raises(Refused, match="no longer stands"):
            penalties.waive_default(cast.officer, second, "Again")
        assert still_open() == {"C2": -100, "C3": 70}
        spot(cast, 6010, EXPIRY, reason="Mistyped")
        expiry.close_contract(cast.officer, contract(), "New FSP")
    assert (still_open(), faults()) == ({"C2": -100, "C3": 70}, [])


def test_three_defaults_are_a_first_a_second_and_a_third(cast):
    books = [
        ("CASTOR", "2024-04", 5, 6000),
        ("COTTON", "2024-05", 100, 30000),
        ("JUTE", "2024-05", 10, 6000),
    ]
    with clock.at(date(2024, 7, 1)):
        for commodity, month, size, price in books:
            of, rules = contract(commodity, month), Rules()
            hold(cast, of, C1=-size, C3=size)
            dates = rules.dates(of)
            for day in (
                dates.expiry,
                *replacement_days(rules.spec(of), dates.final_pay_in, rules.days),
            ):
                spot(cast, price, day, commodity)
            expiry.close_contract(cast.officer, of)
        expiry.close_contract(cast.officer, contract("COTTON", "2024-05"), "Closed again")
    assert sorted(row.count for row in Default.objects.filter(current=True)) == [1, 2, 3]


def test_new_bands_in_tender_week_leave_earlier_deliveries_alone(cast, committing):
    rates = (CASES / "cotton-schedule.csv").read_text()
    with clock.at(date(2024, 4, 29)):
        of = contract("COTTON")
        announcements.set_schedule(
            cast.officer, of, read_schedule(rates.encode(), "r", shipped("COTTON"))[0]
        )
        spot(cast, "26000", commodity="COTTON")
        lots = [cast.grade(cast.deposit("COTTON"), staple="28.5") for _ in range(2)]
        settled = cast.deliver(lots[0], "C3")
        waiting = tenders.allocate(cast.officer, cast.tender(lots[1]), cast.clients["C3"])
        source = lots[0].specification.source.replace("max = 10", "max = 11")
        source = source.replace("version = 1", "version = 2\neffective_from = 2024-04-30")
        draft = versions.save_draft(cast.officer, source)
        second = versions.publish(cast.users["officer2"], draft, draft.sha256, "Circular")
    with clock.at(date(2024, 4, 30)):
        wider = read_schedule(rates.replace(",10.00,", ",11.00,").encode(), "r", second.spec)[0]
        with committing():
            announcements.set_schedule(cast.officer, of, wider, "For version 2")
        assert not fresh(settled).stale
        assert settlements.settle(cast.officer, waiting).status == "settled"


def test_a_price_of_the_next_month_flags_the_closing_that_used_it(cast, committing):
    of, rules = contract("COTTON"), Rules()
    days = replacement_days(rules.spec(of), rules.dates(of).final_pay_in, rules.days)
    assert days[0].month == 5
    with clock.at(date(2024, 6, 3)):
        hold(cast, of, C1=-100, C3=100)
        with committing():
            for day in (date(2024, 4, 30), *days):
                spot(cast, 26000, day, "COTTON")
        closing = expiry.close_contract(cast.officer, of)
        with committing():
            spot(cast, 27000, days[0], "COTTON", "Mistyped")
    assert fresh(closing).stale


def test_a_price_far_from_its_neighbours_needs_confirming(cast):
    def send(text, **answers):
        file = ("spot.csv", f"date,price\n{text}".encode())
        return imports.start(
            cast.officer, "spot-prices", file, {"commodity": "CASTOR", **answers}, save=True
        )

    assert send("2024-04-08,5810\n2024-04-09,58400\n2024-04-10,5830").status != "saved"
    assert send("2024-04-08,5810\n2024-04-10,5830").status == "saved"
    assert send("2024-04-12,58400").status != "saved"
    typed = {"commodity": "CASTOR", "date": "2024-04-12", "time": "16:00", "price": "584"}
    refused = browser_of(cast.officer).post("/admin/contracts/spotprice/add/", typed)
    assert "far from the prices around it" in refused.content.decode()
    assert SpotPrice.objects.count() == 2
    assert send("2024-04-12,58400", confirm_unusual=True).status == "saved"


def test_an_fsp_waits_for_expiry_and_an_odd_one_for_confirming(cast):
    spot(cast)
    with pytest.raises(Refused, match="no FSP until it expires"):
        announcements.set_manual_fsp(cast.officer, contract(), D(5840), "Why")
    with clock.at(EXPIRY):
        typed = {"price": "58400", "reason": "Why"}
        asked, _ = confirmed(browser_of(cast.officer), f"/contracts/{contract().pk}/fsp/", typed)
    assert "far from the prices around it" in asked[0]
    assert contract().manual_fsp == 58400


def test_an_installation_can_require_a_second_officer(cast, settings):
    delivery = settlements.settle(cast.officer, allocated(cast))
    closed(cast, net=True, C1=-5, C3=5)
    settings.SECOND_OFFICER, default = True, Default.objects.get()
    first, second = browser_of(cast.officer), browser_of(cast.users["officer2"])
    acts = [
        (f"/defaults/{default.pk}/waive/", {}, lambda: not fresh(default).current),
        (
            f"/contracts/{contract().pk}/fsp/",
            {"price": "6001"},
            lambda: contract().manual_fsp == 6001,
        ),
        (
            f"/deliveries/{delivery.pk}/reverse/",
            {"seller_paid": "no"},
            lambda: fresh(delivery).status == "allocated",
        ),
    ]
    with clock.at(LATER):
        for address, typed, done in acts:
            first.post(address, {"reason": "Why", **typed})
            decision = Approval.objects.get(status="asked").get_absolute_url()
            assert decision in second.get("/").content.decode()
            first.post(decision, {"approved": "yes"})
            assert not done()
            second.post(decision, {"approved": "yes"})
            assert done()
        with pytest.raises(Refused, match="second officer"):
            announcements.set_manual_fsp(cast.officer, contract(), D(6002), "Why")
    assert faults() == []


def test_an_approval_is_for_what_was_asked(cast, settings, committing):
    delivery = settlements.settle(cast.officer, allocated(cast))
    settings.SECOND_OFFICER = True
    asked = approvals.submit(cast.officer, "settlement", delivery, "Why")
    with committing():
        spot(cast, "5900", reason="Mistyped")
    supplements.supplement(cast.officer, delivery, "Price")
    with pytest.raises(Refused, match="Things have changed"):
        approvals.decide(cast.users["officer2"], asked, True)


def suspend(cast, active=False):
    client = fresh(cast.clients["C3"])
    client.active = active
    save_record(cast.officer, client)


@pytest.mark.parametrize("had_its_buyer", [False, True])
def test_a_seller_whose_lot_was_returned_is_never_fined_for_it(cast, had_its_buyer):
    [delivery] = tendered(cast, 1)
    hold(cast, contract(), last_price=D(6000), C1=-5, C3=5)
    if had_its_buyer:
        tenders.allocate(cast.officer, delivery, cast.clients["C3"])
    suspend(cast)
    if had_its_buyer:
        tenders.cancel_tender(cast.officer, delivery, "Suspended")
    first = closed(cast)
    suspend(cast, active=True)
    assert (closed(cast, reason="Reinstated"), Default.objects.count()) == (first, 0)


def test_a_returned_lot_that_is_then_delivered_excuses_no_other(cast):
    [delivery] = tendered(cast, 1)
    hold(cast, contract(), C1=-10, C3=10)
    suspend(cast)
    tenders.cancel_tender(cast.officer, delivery, "No buyer")
    suspend(cast, active=True)
    spot(cast)
    cast.deliver(delivery.lot, "C3")
    closed(cast)
    assert Default.objects.get().quantity_kg == 5000


def test_a_short_that_an_early_closing_missed_may_still_deliver(cast):
    lot = cast.grade(cast.deposit())
    with clock.at(date(2024, 4, 22)):
        hold(cast, contract(), C1=0)
        expiry.close_contract(cast.officer, contract())
        hold(cast, contract(), C1=-5, C3=5)
        assert cast.tender(lot).contract == contract()


def test_an_odd_lots_penalty_goes_when_its_parties_change(cast):
    of = contract("COTTON")
    with clock.at(date(2024, 5, 20)):
        spot(cast, 26000, date(2024, 4, 30), "COTTON")
        hold(cast, of, last_price=D(26000), C1=-50, C3=50)
        odd = expiry.close_contract(cast.officer, of).cash_settlements.get(quantity_kg__lt=0)
        penalties.assess_odd_lot(cast.officer, odd, D(70), D(20), D(10), "Circular")
        hold(cast, of, last_price=D(26000), C1=-50, C4=50)
        expiry.close_contract(cast.officer, of, "C4 for C3")
    assert still_open() == {}


def test_a_second_closing_needs_the_second_officer_too(cast, settings):
    settings.SECOND_OFFICER = True
    closed(cast, C1=-5, C3=5)
    with clock.at(LATER):
        hold(cast, contract(), C1=0)
        browser_of(cast.officer).post(f"/contracts/{contract().pk}/close/", {"reason": "Why"})
        assert still_open()["C1"] == -17000
        approvals.decide(cast.users["officer2"], Approval.objects.get(), True)
    assert still_open() == {}


def test_a_positions_file_with_a_far_price_needs_confirming(cast):
    spot(cast, 1156, commodity="SUNOIL")
    file = ("p.csv", b"member,client,quantity,dsp\nM1,C1,-100,11600\nM2,C3,100,11600")
    answers = {"commodity": "SUNOIL", "month": "2024-04"}
    sent = [
        imports.start(cast.officer, "positions", file, answers | more, save=True)
        for more in ({}, {"confirm_unusual": True})
    ]
    assert [job.status == "saved" for job in sent] == [False, True]


def test_a_waiver_is_taken_back_once_and_at_the_standing_price(cast):
    closed(cast, C1=-5, C3=5)
    waived, page = Default.objects.get(), browser_of(cast.officer)

    def reprice(fsp):
        spot(cast, fsp, EXPIRY, reason="Mistyped")
        expiry.close_contract(cast.officer, contract(), "New FSP")

    with clock.at(LATER):
        penalties.waive_default(cast.officer, waived, "The wrong one")
        reprice(6100)
        address = f"/defaults/{waived.pk}/end-waiver/"
        assert address in page.get(waived.get_absolute_url()).content.decode()
        assert [page.post(address, {"reason": "Why"}).status_code for _ in range(2)] == [302, 200]
        assert still_open() == {"C1": -12200, "C3": 6100}
        reprice(6000)
    assert (still_open(), faults()) == ({"C1": -17000, "C3": 11000}, [])


def test_a_file_of_rates_goes_to_the_version_that_it_is_for(cast):
    of, rates = contract("COTTON"), (CASES / "cotton-schedule.csv").read_bytes()
    publish(cast, ("version = 2", "version = 2\neffective_from = 2024-04-15"), commodity="COTTON")
    shown = browser_of(cast.officer).get(f"/contracts/{of.pk}/schedule/?version=1")
    assert b"version=1" in shown.content
    answers = {"commodity": "COTTON", "month": "2024-04", "version": 1}
    imports.start(cast.officer, "discount-schedule", ("r.csv", rates), answers, save=True)
    assert list(fresh(of).schedules) == ["1"]


def test_compensation_goes_to_a_long_that_could_take_delivery(cast):
    [delivery] = tendered(cast, 1)
    hold(cast, contract(), last_price=D(6000), C1=-5, C2=-5, C3=5, C4=5)
    tenders.allocate(cast.officer, delivery, cast.clients["C3"])
    suspend(cast)
    tenders.cancel_tender(cast.officer, delivery, "Suspended")
    closed(cast)
    assert still_open() == {"C2": -17000, "C4": 11000}
