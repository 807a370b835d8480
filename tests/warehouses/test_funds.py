import hashlib
from collections import Counter
from datetime import date

import pytest
from django.urls import reverse

from ncdex_delivery import clock
from ncdex_delivery.accounts import approvals
from ncdex_delivery.contracts.models import Holiday
from ncdex_delivery.contracts.services import announcements
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.imports import services as imports
from tests.support import (
    EXPIRY,
    TENDER_DAY,
    D,
    api,
    body,
    browser_of,
    confirmed,
    contract,
    faults,
    fresh,
    pdf_text,
    spot,
)
from tests.warehouses.week import LATER, allocated, closed, rows, still_open, tendered
from warehouses.clearing.models import Balance, Default, Delivery, Obligation, Payment
from warehouses.clearing.services import (
    payments,
    penalties,
    reversals,
    settlements,
    statements,
    supplements,
    tenders,
)
from warehouses.models import Document
from warehouses.services import encumbrances, title

PRICE = D("305148.38")


def test_both_members_know_what_is_due_and_when_before_title_moves(cast):
    delivery = allocated(cast)
    for name, sign in (("member1", 1), ("member2", -1)):
        [shown] = rows(cast.users[name], "deliveries/")
        assert (shown["amount_due"], shown["pay_in"]) == ("305148.38", "2024-04-18")
        assert shown["lines"][-1]["value"] == "305148.38"
        [due] = rows(cast.users[name], "obligations/")
        assert (D(due["open_amount"]), due["due_on"]) == (sign * PRICE, "2024-04-18")
        page = browser_of(cast.users[name])
        for address in (delivery.get_absolute_url(), "/funds/", "/obligations/"):
            assert "3,05,148.38" in page.get(address).content.decode()
    assert fresh(delivery.lot).holder == delivery.seller


def test_a_price_that_comes_or_changes_later_changes_what_is_due(cast, committing):
    tenders.allocate(cast.officer, *tendered(cast, 1), cast.clients["C3"])
    assert rows(cast.users["member2"], "deliveries/")[0]["amount_due"] is None
    with committing():
        spot(cast)
    cast.pay("M2")
    with committing():
        spot(cast, "5800", reason="Mistyped")
    assert still_open() == {"C1": D("304500.00"), "C3": D("648.38")}
    settlements.pay_out(cast.officer, Delivery.objects.get())
    assert cast.pay("M2", direction="out").amount == D("648.38")
    assert (still_open(), faults()) == ({}, [])


def test_a_rise_that_is_not_yet_reviewed_still_stops_the_pay_out(cast):
    delivery = allocated(cast)
    cast.pay("M2")
    spot(cast, "5900", reason="Mistyped")
    with pytest.raises(Refused, match=r"4,601.62 of it is not paid"):
        settlements.pay_out(cast.officer, delivery)


def test_title_moves_only_for_what_is_paid_in_full(cast):
    first, second = allocated(cast), allocated(cast, "C4")
    with pytest.raises(Refused, match="None of the day's deliveries"):
        settlements.pay_out_day(cast.officer, contract(), TENDER_DAY)
    cast.pay("M2", PRICE + 100)
    assert settlements.pay_out_day(cast.officer, contract(), TENDER_DAY) == 1
    assert [fresh(each.lot).holder.code for each in (first, second)] == ["C3", "C1"]
    cast.pay("M2", PRICE - D("100.01"))
    with pytest.raises(Refused, match=r"₹0.01 of it is not paid"):
        settlements.pay_out(cast.officer, second)
    cast.pay("M2", "0.01")
    for _ in range(2):
        assert settlements.pay_out(cast.officer, second).status == "settled"
    assert not Payment.objects.filter(source="stated").exists()
    assert (still_open(), faults()) == ({}, [])


def test_settling_records_the_officers_statement_for_what_was_unpaid(cast):
    delivery = allocated(cast)
    cast.pay("M2", 5000)
    settlements.settle(cast.officer, delivery)
    assert list(Payment.objects.order_by("pk").values_list("source", "amount")) == [
        ("bank", 5000),
        ("stated", PRICE - 5000),
        ("pay_out", PRICE),
    ]
    assert (still_open(), faults()) == ({}, [])


def test_a_payment_goes_where_it_is_sent_and_never_beyond_what_is_due(cast):
    allocated(cast)
    second = allocated(cast, "C4")
    cast.pay("M2", PRICE, against=f"dl {second.pk}")
    assert still_open() == {"C1": 2 * PRICE, "C3": -PRICE}
    with pytest.raises(InputError, match=r"owes ₹3,05,148.38, which is less than"):
        cast.pay("M2", PRICE * 10)
    with pytest.raises(InputError, match=r"can be paid ₹0.00"):
        cast.pay("M1", 1, "out")  # a seller is paid by the pay-out
    member = second.buyer.member
    payments.record_payment(cast.officer, member, D(1), "utr 1")
    with pytest.raises(Refused, match="UTR1 is already recorded"):
        payments.record_payment(cast.officer, member, D(1), "UTR1")
    for amount, day in ((D(0), None), (D("0.001"), None), (D(1), date(2024, 4, 16))):
        with pytest.raises(InputError):
            payments.record_payment(cast.officer, member, amount, "UTR2", paid_on=day)


def test_a_file_of_payments_is_recorded_once_and_whole_or_not_at_all(cast):
    allocated(cast)

    def send(*lines):
        text = "\n".join(["Value date,Member code,Amount,UTR", *lines])
        return imports.start(cast.officer, "payments", ("bank.csv", text.encode()), {}, save=True)

    good = ['15/04/2024,M2,"3,00,000.00",U1', "15/04/2024,m2,148.38,U2"]
    assert send(*good, "15/04/2024,M2,5000.01,U3").status != "saved"
    assert send(*good, good[0]).status != "saved"
    assert not Payment.objects.exists()
    assert [send(*good).status, send(*good[::-1]).status] == ["saved"] * 2
    assert send("15/04/2024,M2,149,U2").status != "saved"
    assert (still_open()["C3"], faults()) == (-5000, [])


def test_an_unpaid_delivery_is_overdue_and_can_be_put_in_default(cast):
    delivery, paid = allocated(cast), allocated(cast, "C4")
    cast.pay("M2", PRICE, against=str(paid))
    cast.pay("M2", 1000)
    with clock.at(date(2024, 4, 18)):
        assert rows(cast.officer, "deliveries/?overdue=true") == []
    with clock.at(EXPIRY):
        assert [row["id"] for row in rows(cast.officer, "deliveries/?overdue=true")] == [
            delivery.pk
        ]
        with pytest.raises(Refused, match="paid for in full"):
            penalties.assess_buyer_default(cast.officer, paid, D(1), D(1), D(1), "Why")
        penalties.assess_buyer_default(cast.officer, delivery, D(300), D(200), D(100), "Why")
    assert still_open() == {"C1": PRICE + 300, "C3": 1000 - 600}
    assert (fresh(delivery.lot).holder.code, faults()) == ("C1", [])


@pytest.mark.parametrize("stated_first", [False, True])
def test_money_that_bounces_after_title_moved_is_owed_again(cast, stated_first):
    delivery = allocated(cast)
    if stated_first:
        settlements.settle(cast.officer, delivery)
    payment = cast.pay("M2", PRICE)
    settlements.pay_out(cast.officer, delivery)
    asked, _ = confirmed(
        browser_of(cast.officer),
        f"/payments/{payment.pk}/reverse/",
        {"reason": "Why", "bounced": "yes"},
    )
    assert "was settled on this money" in asked[0]
    payments.reverse_payment(cast.officer, cast.pay("M1", PRICE, "out"), "Returned")
    assert (still_open(), faults()) == ({"C1": PRICE, "C3": -PRICE}, [])
    cast.pay("M2")
    cast.pay("M1", direction="out")
    assert (still_open(), faults()) == ({}, [])


def test_the_api_does_not_net_a_refund_against_a_price_that_bounced(cast):
    delivery = allocated(cast)
    payment = cast.pay("M2", PRICE)
    settlements.pay_out(cast.officer, delivery)
    spot(cast, "5800", reason="Mistyped")
    supplements.supplement(cast.officer, delivery, "Price")
    payments.reverse_payment(cast.officer, payment, "Bounced")
    [shown] = rows(cast.users["member2"], "deliveries/")
    assert D(shown["amount_due"]) < D(shown["unpaid"]) == PRICE
    cast.pay("M2", PRICE)
    assert rows(cast.users["member2"], "deliveries/")[0]["unpaid"] == "0.00"


def test_one_debit_for_two_pay_outs_pays_no_other_due(cast):
    *paid, unpaid = (allocated(cast) for _ in range(3))
    settlements.settle_all(cast.officer, paid)
    penalties.assess_buyer_default(cast.officer, unpaid, D(6000), D(0), D(0), "Why")
    cast.pay("M1", 2 * PRICE, "out")
    assert still_open()["C1"] == 6000


def test_a_settlement_is_reversed_with_its_supplement_and_made_again(cast, committing):
    delivery = settlements.settle(cast.officer, allocated(cast))
    with committing():
        spot(cast, "5900", reason="Mistyped")
    supplements.supplement(cast.officer, delivery, "Price")
    delivery = reversals.reverse_settlement(cast.officer, delivery, "No money came", False)
    assert (delivery.status, fresh(delivery.lot).holder.code) == ("allocated", "C1")
    assert still_open() == {"C1": 309750, "C3": -309750}
    assert not Document.objects.filter(kind__in=["delivery", "supplement"], status="valid").exists()
    assert faults() == []
    cast.pay("M2")
    again = settlements.pay_out(cast.officer, delivery).latest
    assert (again.report.number, again.payable) == (f"{delivery}/R2", 309750)
    assert (still_open(), faults()) == ({}, [])


@pytest.mark.parametrize(
    "move",
    [
        lambda cast, lot: cast.load(cast.withdraw(lot, 1000), 1000),
        lambda cast, lot: cast.withdraw(lot),
        lambda cast, lot: cast.tender(lot),
        lambda cast, lot: encumbrances.pledge(cast.users["member2"], lot, "Bank", D(1)),
        lambda cast, lot: title.transfer(cast.users["member2"], lot, cast.clients["C4"], "Why"),
    ],
)
def test_a_settlement_stands_once_its_lot_has_moved_or_is_promised(cast, move):
    delivery = settlements.settle(cast.officer, allocated(cast))
    move(cast, fresh(delivery.lot))
    with pytest.raises(Refused):
        reversals.reverse_settlement(cast.officer, delivery, "Why")


def test_report_supplement_api_and_statement_agree_on_a_pay_in_that_moved(cast, committing):
    spot(cast)
    delivery = cast.deliver(cast.grade(cast.deposit()), "C3")
    statements.issue_statements(cast.officer, contract())
    with committing():
        announcements.announce_figures(
            cast.officer, [Holiday(date=date(2024, 4, 18), name="Made up")]
        )
    latest = supplements.supplement(cast.officer, delivery, "Holiday").latest
    by_day = Counter()
    for row in Obligation.objects.filter(client=cast.clients["C3"]):
        by_day[row.due_on] += row.amount
    assert {day for day, amount in by_day.items() if amount} == {latest.pay_in} == {EXPIRY}
    buyer = cast.users["member2"]
    assert [row["due_on"] for row in rows(buyer, "obligations/")] == ["2024-04-19"]
    assert rows(buyer, "deliveries/")[0]["pay_in"] == "2024-04-19"
    statement = Document.objects.get(kind="statement", status="valid", member=buyer.organisation)
    assert [line["due_on"] for line in statement.snapshot["lines"]] == ["2024-04-19"]
    assert "19 Apr 2024" in pdf_text(latest.report)
    current = api(buyer).get(f"/api/v1/deliveries/{delivery.pk}/current-report/")
    assert hashlib.sha256(body(current)).hexdigest() == fresh(latest.report).file.sha256
    assert faults() == []


def test_a_statement_leads_with_what_is_due_next_and_adds_up_by_client(cast):
    for buyer in ("C3", "C3", "C4"):
        allocated(cast, buyer)
    statements.issue_statements(cast.officer, contract())
    member = cast.clients["C3"].member
    text = pdf_text(Document.objects.get(kind="statement", status="valid", member=member))
    assert text.index("9,15,445.14") < text.index("6,10,296.76") < text.index("DL-")
    assert "15 Apr 2024" in text


def test_a_page_does_only_what_it_showed(cast):
    delivery, page = allocated(cast), browser_of(cast.officer)
    address = f"/contracts/{contract().pk}/settle/?day=2024-04-15"
    shown = page.get(address)
    assert all(
        text in shown.content.decode() for text in (str(delivery.lot), "5,812.35", "3,05,148.38")
    )
    spot(cast, "5900", reason="Mistyped")
    sent = {"day": "2024-04-15", "seen": shown.context["seen"]}
    again = page.post(address, sent)
    assert "not the figures that you were shown" in again.content.decode()
    assert fresh(delivery).status == "allocated"
    page.post(address, sent | {"seen": again.context["seen"]})
    assert fresh(delivery).latest.total == 309750


def test_one_step_supplements_all_that_are_flagged(cast, committing):
    for buyer in ("C3", "C4"):
        settlements.settle(cast.officer, allocated(cast, buyer))
    with committing():
        spot(cast, "5900", reason="Mistyped")
    page, address = browser_of(cast.officer), f"/contracts/{contract().pk}/supplement/"
    assert "9,203.24" in page.get(address).content.decode()
    page.post(address, {"reason": "Price"})
    assert still_open() == {"C1": D("9203.24"), "C3": D("-4601.62"), "C4": D("-4601.62")}
    assert (Delivery.objects.filter(stale=True).count(), faults()) == (0, [])


def test_verify_notices_a_balance_that_was_marked_as_paid(cast):
    allocated(cast)
    Balance.objects.filter(amount__lt=0).update(paid=-PRICE, open_amount=0)
    assert faults() == [
        f"the balance under {Delivery.objects.get()} is not its obligations and payments"
    ]


def bank_file(cast, *lines):
    text = "\n".join(["date,member,amount,utr,direction", *lines])
    return imports.start(cast.officer, "payments", ("bank.csv", text.encode()), {}, save=True)


def test_a_bounced_payment_does_not_come_back_with_the_next_file(cast):
    allocated(cast)
    row = f"2024-04-15,M2,{PRICE},U1,in"
    bank_file(cast, row)
    payments.reverse_payment(cast.officer, Payment.objects.get(), "Bounced")
    assert bank_file(cast, row, "2024-04-15,M2,48.38,U2,in").status == "saved"
    assert still_open()["C3"] == -305100


def test_the_banks_record_confirms_what_settling_recorded(cast):
    first, second = allocated(cast), allocated(cast, "C4")
    settlements.settle(cast.officer, second)
    both_ways = (f"2024-04-15,M2,{PRICE},U1,in", f"2024-04-15,M1,{PRICE},U2,out")
    assert bank_file(cast, *both_ways).status == "saved"
    assert (still_open(), faults()) == ({"C1": PRICE, "C3": -PRICE}, [])
    with pytest.raises(Refused, match="not paid"):
        settlements.pay_out(cast.officer, first)
    reversals.reverse_settlement(cast.officer, second, "Why", seller_paid=False)
    assert (still_open(), faults()) == ({"C1": PRICE, "C3": -PRICE}, [])  # the bank's figures stay


def test_a_seller_who_was_paid_owes_it_back_and_is_not_paid_twice(cast):
    delivery = allocated(cast)
    cast.pay("M2")
    for _ in range(2):
        settlements.pay_out(cast.officer, delivery)
        reversals.reverse_settlement(cast.officer, delivery, "Why", seller_paid=True)
    assert Payment.objects.filter(source="pay_out").count() == 1
    tenders.cancel_tender(cast.officer, delivery, "Why")
    assert (still_open(), faults()) == ({"C1": -PRICE, "C3": PRICE}, [])


@pytest.mark.parametrize(("price", "direction"), [("5900", "in"), ("5300", "out")])
def test_money_paid_on_a_supplement_counts_after_a_reversal(cast, committing, price, direction):
    delivery = allocated(cast)
    cast.pay("M2")
    settlements.pay_out(cast.officer, delivery)
    with committing():
        spot(cast, price, reason="Mistyped")
    supplements.supplement(cast.officer, delivery, "Price")
    with clock.at(EXPIRY):
        [shown] = rows(cast.users["member2"], f"deliveries/?overdue={direction == 'in'}")
    assert shown["unpaid"] == {"in": "4601.62", "out": "0.00"}[direction]
    cast.pay("M2", direction=direction)
    reversals.reverse_settlement(cast.officer, delivery, "Why", seller_paid=False)
    assert not Balance.objects.filter(client=delivery.buyer).exclude(open_amount=0).exists()
    settlements.pay_out(cast.officer, delivery)
    assert (still_open(), faults()) == ({}, [])


def test_a_delivery_is_settled_again_in_its_own_contract(cast, settings):
    delivery = settlements.settle(cast.officer, allocated(cast))
    with clock.at(date(2024, 5, 16)):
        tenders.cancel_tender(cast.officer, cast.tender(delivery.lot, "2024-05"), "Why")
        reversals.reverse_settlement(cast.officer, delivery, "Why")
        again = settlements.settle(cast.officer, delivery).latest
    assert (again.grading.contract, faults()) == (contract(), [])


def test_a_buyers_default_before_pay_in_is_asked_about_and_can_be_undone(cast):
    delivery, page = allocated(cast), browser_of(cast.officer)
    typed = {"counterparty": "300", "fund": "200", "corporation": "100", "reason": "Why"}
    for _ in range(2):
        asked, _ = confirmed(page, f"/deliveries/{delivery.pk}/default/", typed)
        assert asked == ["The buyer has until 18 Apr 2024 to pay."]
        assert Balance.objects.get(open_amount=-600).due_on == EXPIRY
        page.post(f"/deliveries/{delivery.pk}/reinstate/", {"reason": "The wrong delivery"})
        assert (still_open(), fresh(delivery.lot).tendered) == ({"C1": PRICE, "C3": -PRICE}, True)
    assert (settlements.settle(cast.officer, delivery).status, faults()) == ("settled", [])


def test_a_statement_follows_payments_and_its_references_can_be_paid_against(cast):
    closed(cast, C1=-5, C3=5)
    with clock.at(LATER):
        cast.pay("M1", 7000, against=str(Default.objects.get()))
    statement = Document.objects.get(kind="statement", status="valid", member__code="M1")
    assert statement.snapshot["open"][0]["to_pay"] == "10000.00"


def test_nothing_is_paid_out_on_a_payment_whose_reversal_waits(cast, settings):
    delivery, settings.SECOND_OFFICER = allocated(cast), True
    asked = approvals.submit(cast.officer, "payment", cast.pay("M2"), "Bounced")
    with pytest.raises(Refused, match=f"once {asked} is decided"):
        settlements.pay_out(cast.officer, delivery)
    approvals.decide(cast.users["officer2"], asked, False, "It did come")
    assert settlements.pay_out(cast.officer, delivery).status == "settled"


@pytest.mark.parametrize(("cancelled", "back"), [(False, D("648.38")), (True, PRICE)])
def test_money_that_came_after_its_due_fell_is_recorded_and_due_back(cast, cancelled, back):
    delivery = allocated(cast)
    spot(cast, "5800", reason="Mistyped")
    if cancelled:
        tenders.cancel_tender(cast.officer, delivery, "Why")
    file = ("bank.csv", f"date,member,amount,utr\n2024-04-15,M2,{PRICE},U1".encode())
    jobs = [
        imports.start(cast.officer, "payments", file, {"overpaid": each}, save=True)
        for each in (False, True)
    ]
    assert [job.status == "saved" for job in jobs] == [False, True]
    assert (cast.pay("M2", direction="out").amount, faults()) == (back, [])


def test_a_mistyped_payment_leaves_what_it_confirmed_as_it_was(cast):
    settlements.settle(cast.officer, allocated(cast))
    for member, direction in (("M1", "out"), ("M2", "in")):
        slip = cast.pay(member, 100000, direction)
        payments.reverse_payment(cast.officer, slip, "Why", bounced=False, confirmed=[])
        assert still_open() == {}
        cast.pay(member, PRICE, direction)
    assert (still_open(), faults()) == ({}, [])


def test_an_exact_sum_goes_to_its_due_and_a_delivery_names_its_penalty_too(cast):
    settled, unpaid = allocated(cast), allocated(cast, "C4")
    settlements.settle(cast.officer, settled)
    penalties.assess_buyer_default(cast.officer, unpaid, D(0), D(600), D(0), "Why")
    cast.pay("M2", 100, against=str(unpaid))
    cast.pay("M2", 500)
    assert still_open() == {}


def test_a_payment_net_of_a_supplement_leaves_no_refund(cast, committing):
    delivery = settlements.settle(cast.officer, allocated(cast))
    with committing():
        spot(cast, "5700", reason="Mistyped")
    supplements.supplement(cast.officer, delivery, "Price")
    cast.pay("M2", 299250)
    cast.pay("M1", 299250, "out")
    assert not Balance.objects.exclude(open_amount=0).exists()
    assert (fresh(delivery).paid_in, faults()) == (299250, [])


def test_a_statement_that_the_bank_falls_short_of_is_shown_and_can_be_withdrawn(cast):
    delivery, page = settlements.settle(cast.officer, allocated(cast)), browser_of(cast.officer)
    cast.load(cast.withdraw(delivery.lot, 1000), 1000)
    for row in (cast.pay("M2", 100000), delivery):
        assert "has shown only ₹1,00,000.00" in page.get(row.get_absolute_url()).content.decode()
    stated = Payment.objects.get(source="stated")
    asked, _ = confirmed(
        page, f"/payments/{stated.pk}/reverse/", {"reason": "Why", "bounced": "no"}
    )
    assert "was settled on this money" in asked[0]
    assert (still_open(), faults()) == ({"C3": 100000 - PRICE}, [])


def test_a_price_that_came_after_the_default_counts_once_that_is_undone(cast):
    delivery = allocated(cast)
    penalties.assess_buyer_default(cast.officer, delivery, D(6000), D(0), D(0), "Why")
    payments.record_payment(cast.officer, delivery.buyer.member, PRICE, "U1", overpaid=True)
    reversals.undo_buyer_default(cast.officer, delivery, "It came")
    settlements.pay_out(cast.officer, delivery)
    assert (Balance.objects.exclude(open_amount=0).count(), faults()) == (0, [])


def test_money_that_went_out_after_its_due_fell_is_owed_back(cast):
    closed(cast, C1=-5, C3=5)
    with clock.at(LATER):
        penalties.waive_default(cast.officer, Default.objects.get(), "Why")
        payments.record_payment(
            cast.officer, cast.clients["C3"].member, D(11000), "U1", "out", overpaid=True
        )
    assert (still_open(), faults()) == ({"C3": -11000}, [])


def test_an_unpaid_supplement_is_cancelled_by_its_correction(cast):
    delivery = settlements.settle(cast.officer, allocated(cast))
    for price in ("5912.35", "5812.35"):
        spot(cast, price, reason="Mistyped")
        supplements.supplement(cast.officer, delivery, "Price")
    assert (Balance.objects.exclude(open_amount=0).count(), faults()) == (0, [])


def test_a_netted_sum_names_each_supplement_in_it(cast):
    delivery = settlements.settle(cast.officer, allocated(cast))
    for price in ("5912.35", "5842.35"):
        spot(cast, price, reason="Mistyped")
        supplements.supplement(cast.officer, delivery, "Price")
    _, first, second = (each.report.number for each in delivery.settlements.order_by("pk"))
    buyer = cast.users["member2"]
    shown = {row["reference"]: row["net_of"] for row in rows(buyer, "obligations/")}
    assert shown == {str(delivery): [], first: [second]}
    paid = payments.record_payment(
        cast.officer, buyer.organisation, -still_open()["C3"], "UTR1", against=second
    )
    page = browser_of(buyer)
    assert f"{first}<small>net of {second}</small>" in page.get("/obligations/").text
    for row in (delivery, paid):
        assert f"{first} net of {second}" in page.get(row.get_absolute_url()).text


def test_a_pay_out_that_is_sent_again_goes_where_it_bounced(cast):
    settlements.settle_all(cast.officer, [allocated(cast) for _ in range(2)])
    payments.reverse_payment(cast.officer, cast.pay("M1", PRICE, "out"), "Returned")
    cast.pay("M1", PRICE, "out")
    assert still_open() == {}


def test_a_preview_leaves_out_what_the_seller_has_had(cast):
    delivery = settlements.settle(cast.officer, allocated(cast))
    reversals.reverse_settlement(cast.officer, delivery, "Why", seller_paid=True)
    shown = browser_of(cast.officer).get(f"/deliveries/{delivery.pk}/settle/").content.decode()
    assert "Their sellers are paid ₹0.00" in shown


def offered(cast, route):
    """Whether the day's page has its button, and the first thing that it says."""
    page = browser_of(cast.officer).get(reverse(route, args=[contract().pk]), {"day": TENDER_DAY})
    return '<button class="primary">' in page.text, page.context["preview"].summary[0]


def test_a_day_has_its_button_only_while_it_can_be_settled(cast):
    officer = cast.officer
    first = allocated(cast)
    assert offered(cast, "contract-settle")[0]
    assert not offered(cast, "contract-pay-out")[0]
    [second] = tendered(cast, 1)
    assert offered(cast, "contract-settle") == (
        False,
        f"Tenders with no buyer yet: {second}. Draw or allocate their buyers first.",
    )
    tenders.allocate(officer, second, cast.clients["C3"])
    hold = encumbrances.place_hold(officer, first.lot, "Court order")
    assert not offered(cast, "contract-settle")[0]
    encumbrances.release(officer, hold, "Lifted")
    assert offered(cast, "contract-settle")[0]
    cast.pay("M2", PRICE)
    assert offered(cast, "contract-pay-out")[0]
    settlements.settle_day(officer, contract(), TENDER_DAY)
    assert offered(cast, "contract-settle") == (
        False,
        "No delivery of this day is waiting to be settled.",
    )
