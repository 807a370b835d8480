"""Forty lots in a few clicks, a truck by keyboard alone, and typing that is not lost."""

import io
import re
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.steps import fill, press, shows

pytestmark = pytest.mark.standalone
TRUCK = "{n},{day},M1/C1,XX00BD{n:04},27518,7250,5067,67,67,B-{n},yes\n"
HEADINGS = "Slip,Date,Client,Vehicle,Gross,Tare,Lot weight,Packaging tare,Bags,Stack,Small seed\n"


def upload(page, kind, text, **answers):
    page.goto(f"/imports/new/{kind}/")
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "day.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )
    for label, choice in answers.items():
        page.get_by_label(label, exact=True).select_option(label=choice)
    press(page, "Read and preview")
    for box in page.locator(".ticks input").all():
        box.check()
    page.locator("button[name=save]").click()
    expect(page.locator("h1")).to_contain_text("Saved")


class Clerk:
    """Counts the clicks and the print jobs."""

    def __init__(self, page):
        self.page, self.clicks, self.printed = page, 0, []

    def press(self, *names):
        self.clicks += len(names)
        press(self.page, *names)

    def print(self, name):
        with self.page.expect_download() as download:
            self.press(name)
        pages = PdfReader(io.BytesIO(download.value.path().read_bytes())).pages
        self.printed.append(" ".join(page.extract_text() for page in pages))


def test_ten_trucks_from_deposits_to_printed_receipts(sign_in):
    page, today = sign_in("warehouse1"), date.today()  # noqa: DTZ011
    day = f"{today - timedelta(1):%d/%m/%Y}"
    trucks = "".join(TRUCK.format(n=n, day=day) * 4 for n in range(7001, 7011))
    upload(
        page, "deposits", HEADINGS + trucks, Warehouse="Demo Godown, Deesa", Commodity="Castor seed"
    )
    clerk = Clerk(page)

    page.goto("/")
    clerk.press("Draw samples")
    page.get_by_label("Send to").select_option(label="Demo Assay Laboratory")
    fill(page, {"First seal number": "A0001"})
    clerk.clicks += 3
    clerk.press("Draw, code and send")
    rows = page.locator("tbody tr", has_text=re.compile(r"B-70\d\d"))
    codes = [row.locator("a").inner_text() for row in rows.all()]
    assert len(codes) == 40
    clerk.print("Print the note")
    clerk.press("Print labels")
    clerk.print("Print labels")

    lab = sign_in("assayer1")
    lab.goto("/samples/mark/")
    press(lab, "Mark")
    results = (
        "Sample,Oil,Fotri,Sand,Moisture,Certificate no,Tested on,Valid until,Method,Signatory\n"
    )
    tested = re.search(
        r"\d+ \w{3} \d{4}", lab.locator("main .item", has_text=codes[0]).inner_text()
    )[0]
    results += "".join(
        f"{code},48,1,0.5,4.5,BUSY,{tested},{today + timedelta(90):%d/%m/%Y},M,S\n"
        for code in codes
    )
    upload(lab, "certificates", results, Commodity="Castor seed")

    page.get_by_role("link", name="Queue").click()
    clerk.clicks += 1
    clerk.press("Review all", "Accept the ticked ones")
    clerk.print("Print receipts")
    assert all(code in printed for code in codes for printed in clerk.printed)
    assert clerk.clicks <= 30
    assert len(clerk.printed) <= 3


def test_a_four_lot_truck_by_keyboard_alone(sign_in):
    page = sign_in("warehouse1")
    page.goto("/deposits/new/?commodity=CASTOR")

    def tab_to(selector, key="Tab"):
        for _ in range(60):
            if page.evaluate("s => document.activeElement.matches(s)", selector):
                return
            page.keyboard.press(key)
        raise AssertionError(f"{selector} cannot be reached")

    def type_in(**answers):
        for name, text in answers.items():
            tab_to(f"[name={name}]")
            page.keyboard.type(text)

    type_in(
        warehouse="Demo Godown, D",
        client="m1/c1",
        vehicle="XX00KB0001",
        gross_kg="27518",
        tare_kg="7250",
    )
    type_in(lot0_packages="67", lot0_packaging_kg="67", lot0_stack="K-1")
    page.evaluate("window.samePage = true")
    for n in (1, 2, 3):
        tab_to("[value=more]")
        page.keyboard.press("Enter")
        type_in(**{f"lot{n}_weighed_kg": "5067"})
    assert page.evaluate("window.samePage")
    tab_to("[name=gate_small_seed]")
    page.keyboard.press("Space")
    page.keyboard.press("Enter")
    shows(page, "is recorded")
    expect(
        page.locator("main .item", has_text="5,000 kg net, 67 packages, stack K-1")
    ).to_have_count(4)


def test_what_was_typed_survives_a_change_of_commodity_and_an_expired_session(sign_in, site):
    page = sign_in("warehouse1")
    page.goto("/deposits/new/?commodity=COTTON")
    fill(
        page,
        {"Vehicle number": "XX00KB0002", "Gross weight, kg": "17384", "Vehicle tare, kg": "7250"},
    )
    page.get_by_label("Depositor and client").press_sequentially("seed trad")
    expect(page.locator("datalist option")).to_have_attribute("value", re.compile("M1/C1"))
    fill(page, {"Depositor and client": "M1/C1"})
    press(page, "Add another lot", "Castor seed")
    expect(page.get_by_label("Vehicle number")).to_have_value("XX00KB0002")
    page.get_by_label("Warehouse", exact=True).select_option(label="Demo Godown, Deesa")
    for name, text in {"packages": "67", "packaging_kg": "67", "stack": "K-2"}.items():
        for n in (0, 1):
            page.locator(f"[name=lot{n}_{name}]").fill(text)
    page.locator("[name=lot0_weighed_kg]").fill("5067")
    page.get_by_label("Yes").check()

    page.context.clear_cookies(name="sessionid")
    press(page, "Record deposit")
    fill(page, {"Username": "warehouse1", "Password": site.logins["warehouse1"]["password"]})
    press(page, "Sign in", "Record deposit")
    expect(
        page.locator("main .item", has_text="5,000 kg net, 67 packages, stack K-2")
    ).to_have_count(2)
    press(page, "Record another")
    expect(page.get_by_label("Vehicle number")).to_have_value("")
