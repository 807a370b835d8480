import re
from datetime import timedelta

import pdfplumber
import pytest
from playwright.sync_api import expect

from ncdex_delivery import clock
from tests.browser.steps import fill, press, shows
from tests.processes import cli

pytestmark = pytest.mark.standalone
expect.set_options(timeout=30_000)


def send_sample(page):
    page.get_by_label("Send to").select_option(label="Demo Assay Laboratory")
    press(page, "Draw and code")
    shows(page, "is drawn")
    return re.search(r"S-\w{4}-\w{4}", page.locator("h1").inner_text())[0]


def certify(lab, code, oil):
    lab.goto("/")
    press(lab, code, "Type the certificate")
    fill(
        lab,
        {
            "Oil content, %": oil,
            "Fotri and damaged seeds, %": "2.8",
            "Sand, silica and stones, %": "<0.1",
            "Moisture, %": "5.6",
        },
    )
    press(lab, "See the grade")
    shows(lab, "Not yet submitted")
    fill(
        lab,
        {
            "Certificate number": f"N-{code}",
            "Valid until": clock.today() + timedelta(90),
            "Test method": "Made up",
            "Signatory": "Lab",
        },
    )
    press(lab, "Submit certificate")
    shows(lab, "is submitted")
    assert "Demo Seed Traders" not in lab.content()
    return lab.url


def test_a_castor_lot_from_gate_to_report_to_withdrawal(sign_in, site, tmp_path):
    keeper, lab = sign_in("warehouse1", width=390), sign_in("assayer1")
    press(keeper, "Record a deposit")
    fill(keeper, {"Depositor and client": "M1/C1"})
    weights = {
        "Gross weight, kg": "12,067",
        "Vehicle tare, kg": 7000,
        "Number of bags": 67,
        "Packaging tare, kg": 67,
    }
    fill(keeper, {"Vehicle number": "XX 00 AA 7777", "Stack": "T-1", **weights})
    keeper.get_by_label("Yes").check()
    press(keeper, "Record deposit", "Draw a sample")
    keeper.goto(certify(lab, send_sample(keeper), "47.1"))
    press(keeper, "Accept")
    shows(keeper, "4,970 kg")
    lot = keeper.url

    seller = sign_in("member1")
    seller.get_by_role("searchbox").fill("aa 7777")
    seller.keyboard.press("Enter")
    seller.get_by_role("link", name=re.compile(r"^L-0")).click()
    press(seller, "Tender", "Tender")
    shows(seller, "No buyer is allocated yet")
    officer = sign_in("officer1")
    officer.goto("/admin/warehouses/delivery/")
    officer.get_by_role("link", name=re.search(r"DL-\d+", seller.title())[0]).click()
    officer.get_by_label("Buyer").fill("M2/C3")
    officer.get_by_role("button", name="Save and continue editing").click()
    officer.get_by_role("link", name="Settle", exact=True).click()
    press(officer, "Settle")
    shows(officer, "its report is issued")

    buyer = sign_in("member2")
    buyer.goto(seller.url)
    total = buyer.locator("tr.total").last.locator(".figure").inner_text()
    with buyer.expect_download() as download:
        buyer.get_by_role("link", name="Download the report").click()
    download.value.save_as(tmp_path / "report.pdf")
    with pdfplumber.open(tmp_path / "report.pdf") as pdf:
        assert all(
            text in pdf.pages[0].extract_text()
            for text in (f"₹{total}", "4,970.000 kg", "Demo Oil Mills")
        )
    assert "Signature: intact" in cli(site.env, "verify", tmp_path / "report.pdf").stdout
    assert seller.goto(lot).status == 404

    buyer.goto(lot)
    press(buyer, "Request a withdrawal")
    buyer.get_by_label("Have an outbound sample assayed first").check()
    press(buyer, "Request withdrawal")
    keeper.goto(buyer.url)
    press(keeper, "Draw the outbound sample")
    keeper.goto(certify(lab, send_sample(keeper), "46.9"))
    press(keeper, "Accept")
    shows(keeper, "Good delivery")
    press(keeper, "Issue a gate pass")
    weights["Number of bags or bales"] = weights.pop("Number of bags")
    fill(keeper, {"Vehicle number": "XX00AA8888", **weights})
    press(keeper, "Issue gate pass")
    shows(keeper, "Completed")


def test_officers_publish_a_version_and_run_an_expiry(sign_in, site):
    author, second = sign_in("officer1"), sign_in("officer2")
    author.goto("/specifications/")
    press(author, "JUTE version 1", "Draft the next version")
    author.get_by_text("Parameter root", exact=True).click()
    author.locator("[name='parameters.3.max']").fill("10")
    press(author, "Save draft")
    shows(author, "a second officer must publish it")
    second.goto(author.url)
    expect(second.get_by_role("region", name="Lots affected")).to_contain_text(
        re.compile("Rejected root", re.IGNORECASE)
    )
    fill(second, {"Circular or other authority": "Made-up circular"})
    press(second, "Publish")
    shows(second, "published and frozen")

    second.goto("/")
    second.get_by_role("link", name=re.compile("^JUTE 20")).first.click()
    contract = second.url
    press(second, "Draw buyers", "Draw")
    shows(second, "the same buyers came out")
    second.goto(contract)
    press(second, "Settle the day", "Settle the day")
    shows(second, "Deliveries settled: 2")
    press(second, "Close the contract", "Close the contract")
    shows(second, "Demo Agro Brokers")
    press(second, "Defaults")
    expect(second.get_by_role("cell", name="10,000", exact=True)).to_be_visible()
    assert "FAILED" not in cli(site.env, "verify", "--demo").stdout


def test_an_assayer_uploads_the_demos_cotton_file(sign_in, site):
    lab = sign_in("assayer2")
    press(lab, "Upload a file")
    lab.get_by_label("File", exact=True).set_input_files(
        site.home / "demo/samples/assayer2-cotton.csv"
    )
    lab.get_by_label("Commodity").select_option("COTTON")
    press(lab, "Read and preview")
    shows(lab, "missing: Moisture; Trash by mass")
    fill(lab, {"Trash by mass, %": "3.2", "Moisture, %": "8"})
    press(lab, "Read again", "Save 1")
    shows(lab, "1 certificate submitted")


def test_a_truck_through_the_yard_to_two_deliverable_lots(sign_in):
    keeper, lab = sign_in("warehouse1", width=390), sign_in("assayer1")
    press(keeper, "Weigh a truck in")
    keeper.get_by_label("Warehouse").select_option(label="Demo Godown, Deesa")
    fill(keeper, {"Depositor or holder": "M1/C1"})
    fill(keeper, {"Vehicle number": "XX 00 BB 1", "Weight on the weighbridge, kg": "19,160"})
    press(keeper, "Weigh in", "Weigh out")
    fill(
        keeper,
        {
            "Vehicle tare, kg": "૭૦૦૦",
            "Number of bags": 160,
            "Packaging tare, kg": 160,
            "Stack": "Y",
        },
    )
    shows(
        keeper,
        "Net weight: 12,000 kg · 75 kg a bag (usually 75 kg) · Outside a lot's range, 4,900 kg",
    )
    keeper.get_by_label("Yes").check()
    press(keeper, "Record deposit")
    keeper.get_by_label("outside a deliverable lot's range").check()
    press(keeper, "Record deposit", "Draw a sample")
    keeper.goto(certify(lab, send_sample(keeper), "47.5"))
    press(keeper, "Accept", "Split", "Add another lot")
    for n in (0, 1):
        for name, value in {
            "weighed_kg": 5067,
            "packages": 67,
            "packaging_kg": 67,
            "stack": n,
        }.items():
            keeper.locator(f"[name=lot{n}_{name}]").fill(str(value))
    fill(keeper, {"Reason": "Oversize"})
    press(keeper, "Split")
    shows(keeper, "2,000 kg")
    expect(keeper.locator(".facts .badge", has_text="Discounted")).to_have_count(2)
