"""April 2024 castor, from before its tender days to its closing, with no demo's leniency."""

import os
from datetime import date, datetime, time

import pytest
from playwright.sync_api import expect

from ncdex_delivery import clock
from tests.browser.steps import fill, press, shows
from tests.support import browser_of, contract, faults, fresh
from tests.warehouses.week import still_open

pytestmark = [pytest.mark.standalone, pytest.mark.django_db(transaction=True)]


@pytest.fixture(scope="module", autouse=True)
def _database_beside_playwrights_event_loop():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield


@pytest.fixture
def on(monkeypatch):
    """Sets the date for the server's threads too."""

    def turn_to(month, day):
        moment = datetime.combine(date(2024, month, day), time(11), clock.IST)
        monkeypatch.setattr(clock, "now", lambda: moment)

    return turn_to


@pytest.fixture
def visit(chromium, live_server, cast):
    contexts = []

    def as_user(name):
        cookies = browser_of(cast.users[name]).cookies.values()
        contexts.append(chromium.new_context(base_url=live_server.url))
        contexts[-1].add_cookies(
            [{"name": c.key, "value": c.value, "url": live_server.url} for c in cookies]
        )
        return contexts[-1].new_page()

    yield as_user
    for context in contexts:
        context.close()


def look(page, name):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png", full_page=True)


def upload(page, link, text):
    press(page, link)
    file = {"name": "made-up.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label("File", exact=True).set_input_files(file)
    press(page, "Read and preview", f"Save {text.count(chr(10))}")


def test_a_whole_expiry_week(cast, on, request):
    lots = [cast.grade(cast.deposit()) for _ in range(4)]
    visit = request.getfixturevalue("visit")  # only now: signing a receipt needs the event loop
    officer, seller, buyer = map(visit, ("officer1", "member1", "member2"))
    desk = contract().get_absolute_url()

    def at_desk(*names):
        officer.goto(desk)
        press(officer, *names)

    def prices(*lines):
        at_desk()
        upload(officer, "Import spot prices", "\n".join(["date,price", *lines]))

    def tender(lot):
        seller.goto(lot.get_absolute_url())
        press(seller, "Tender", "Tender")

    def pay(amount, reference):
        at_desk("Record a payment")
        officer.get_by_label("Member", exact=True).select_option(label="Demo Agro Brokers")
        fill(officer, {"Amount, ₹": amount, "Bank reference (UTR)": reference})
        press(officer, "Record")
        shows(officer, "is recorded")

    on(4, 10)
    tender(lots[0])
    shows(seller, "not a tender day")

    on(4, 15)
    at_desk()
    upload(officer, "Import positions", "member,client,quantity\nM1,C1,-20\nM2,C3,15\nM2,C4,5")
    buyer.goto(desk)
    press(buyer, "State an intention to take delivery")
    fill(buyer, {"Client": "C3"})
    fill(buyer, {"Lots that it wants to take": 3})
    press(buyer, "State it")
    tender(lots[0])
    tender(lots[1])
    prices("2024-04-15,5800")
    at_desk("Draw buyers")
    shows(officer, "6,09,000.00")
    look(officer, "draw-preview")
    press(officer, "Draw")
    look(officer, "draw")
    buyer.goto("/funds/")
    expect(buyer.get_by_role("row", name="18 Apr 2024")).to_contain_text("6,09,000.00")
    look(buyer, "funds")

    on(4, 18)
    pay("4,00,000", "UTR1")
    look(officer, "payment")
    at_desk("Pay out")
    look(officer, "pay-out-preview")
    press(officer, "Pay out")
    shows(officer, "Deliveries settled: 1")

    on(4, 19)
    officer.goto("/")
    shows(officer, "2,09,000.00")
    look(officer, "dashboard")
    officer.goto("/deliveries/?overdue=true")
    press(officer, str(lots[1].deliveries.get()))
    look(officer, "overdue")
    at_desk()
    look(officer, "desk")
    officer.goto("/payments/")
    upload(officer, "Import payments", "date,member,amount,utr\n2024-04-19,M2,209000,UTR2")
    at_desk("Pay out", "Pay out")
    prices("2024-04-16,5900", "2024-04-18,6000", "2024-04-19,6100")

    on(4, 22)
    seller.goto("/")
    shows(seller, "is short of 2 lots")
    look(seller, "overview")
    tender(lots[2])
    at_desk("Draw buyers", "Draw")

    pay("3,15,000", "UTR3")  # 5 MT at the FSP of ₹6,000, with GST
    at_desk("Pay out", "Pay out")

    on(4, 23)
    seller.goto(lots[3].get_absolute_url())
    press(seller, "Tender")
    expect(seller.get_by_label("Contract")).not_to_contain_text("2024-04")

    on(5, 2)
    prices(*(f"2024-04-{day},6000" for day in (23, 24, 25, 26, 29, 30)))
    at_desk("Close the contract")
    shows(officer, "12,000.00")  # 4 % of one lot, with no rise in price to make good
    look(officer, "close-preview")
    press(officer, "Close the contract")
    shows(officer, "statements are issued")
    look(officer, "closed")
    assert [fresh(lot).holder.code for lot in lots] == ["C3", "C3", "C3", "C1"]
    assert (still_open()["C1"], faults()) == (-12000, [])
