from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assaying.models import Certificate, Sample
from ncdex_delivery import clock
from ncdex_delivery.contracts.files import read_schedule
from ncdex_delivery.contracts.models import ClosingPrice, Holiday, SpecificationVersion
from ncdex_delivery.contracts.rules.rulebook import shipped_sources
from ncdex_delivery.contracts.services import announcements, versions
from ncdex_delivery.errors import InputError, Refused
from tests.processes import ROOT
from tests.support import (
    CASES,
    EXPIRY,
    D,
    api,
    browser_of,
    contract,
    faults,
    fresh,
    pdf_text,
    price_kadi,
    shipped,
    spot,
)
from warehouses.clearing.models import Delivery, Obligation
from warehouses.clearing.services import settlements, supplements, tenders
from warehouses.models import Lot
from warehouses.services import corrections, encumbrances, title
from warehouses.services.documents import pdf_of


def allocated(cast, lot, buyer="C3"):
    return tenders.allocate(cast.officer, cast.tender(lot), cast.clients[buyer])


def test_settlement_moves_title_and_reports_the_worked_value(cast, lot):
    price_kadi(cast)
    delivery = cast.deliver(lot, "C3")
    assert (delivery.settlement.total, delivery.settlement.pay_in) == (
        D("299847.25"),
        date(2024, 4, 18),
    )
    assert [
        Lot.objects.visible_to(cast.users[name]).count() for name in ("member1", "member2")
    ] == [0, 1]
    text = pdf_text(delivery.settlement.report)
    for shown in (
        "₹2,99,847.25",
        "2,88,873.80",
        "2,310.99",
        "14,278.44",
        "CASTOR version 2",
        "12,317.000",
        "pro rata",
        "Page 1 of",
    ):
        assert shown in text
    assert fresh(lot).ledger_head in text
    assert settlements.settle(cast.officer, delivery).settlement == delivery.settlement
    assert faults() == []


@pytest.mark.parametrize(
    ("prepare", "on", "code"),
    [
        (lambda cast: cast.grade(cast.deposit()), date(2024, 4, 17), "not_a_tender_day"),
        (lambda cast: cast.deposit(), None, "not_deliverable"),
        (lambda cast: cast.grade(cast.deposit(), oil="46"), None, "not_deliverable"),
        (lambda cast: cast.grade(cast.deposit(), days=0), date(2024, 4, 16), "lapsed"),
        (lambda cast: cast.tender(cast.grade(cast.deposit())).lot, None, "reserved"),
        (lambda cast: cast.withdraw(cast.grade(cast.deposit()), 1).lot, None, "reserved"),
        (
            lambda cast: cast.load(cast.withdraw(cast.grade(cast.deposit()), 1), 1).withdrawal.lot,
            None,
            "not_deliverable",
        ),
        (
            lambda cast: (
                encumbrances.place_hold(cast.officer, cast.grade(cast.deposit()), "Why").lot
            ),
            None,
            "on_hold",
        ),
        (
            lambda cast: (
                encumbrances.pledge(
                    cast.users["member1"], cast.grade(cast.deposit()), "Bank", D(1)
                ).lot
            ),
            None,
            "pledged",
        ),
    ],
)
def test_a_tender_is_refused_with_the_reason(cast, prepare, on, code):
    lot = prepare(cast)
    with clock.at(on or clock.now()):
        response = api(cast.users["member1"]).post("/api/v1/tenders/", {"lots": [lot.pk]})
    assert (response.status_code, response.json()["error"]["code"]) == (409, code)


def test_several_lots_are_tendered_all_or_none(cast, lot):
    with pytest.raises(Refused):
        tenders.tender_lots(cast.users["member1"], [lot, cast.deposit()])
    assert (Delivery.objects.count(), fresh(lot).reserved_kg) == (0, 0)


def test_a_lot_is_graded_again_under_the_contract_it_is_tendered_into(cast):
    with clock.at(date(2024, 3, 1)):
        lot = cast.grade(cast.deposit(), moisture="5.4", fotri="2.5")
    assert (lot.specification.version, lot.outcome, lot.credited_kg) == (1, "accepted", 4955)
    lot = fresh(cast.tender(lot).lot)
    assert (lot.specification.version, lot.outcome, lot.credited_kg) == (2, "discounted", 4980)
    assert list(lot.ledger.filter(kind="regrade").values_list("credited_kg", flat=True)) == [25]


def test_last_seasons_cotton_cannot_be_tendered(cast):
    lot = cast.grade(cast.deposit("COTTON"), days=300)
    with clock.at(date(2024, 10, 31)), pytest.raises(Refused, match="crop_season"):
        cast.tender(lot)
    assert fresh(lot).credited_kg == 17000


def test_unknown_is_not_zero(cast, lot):
    delivery = allocated(cast, lot)
    with pytest.raises(
        Refused, match=r"spot price of 15 Apr 2024 is not entered.*differential for Kadi"
    ):
        settlements.settle(cast.officer, delivery)
    assert fresh(lot).holder == cast.clients["C1"]


def test_cotton_waits_for_its_schedule(cast, committing):
    with clock.at(date(2024, 4, 29)):
        lot = cast.grade(cast.deposit("COTTON"), staple="28.5")
        delivery = allocated(cast, lot)
        spot(cast, "26000", commodity="COTTON")
        with pytest.raises(Refused, match="discount schedule"):
            settlements.settle(cast.officer, delivery)
        schedule, _ = read_schedule(
            (CASES / "cotton-schedule.csv").read_bytes(), "rates", shipped("COTTON")
        )
        with committing():
            announcements.set_schedule(cast.officer, contract("COTTON"), schedule)
        assert fresh(lot).grading.discount_pct == D("1.50")
        assert settlements.settle(cast.officer, delivery).settlement.total == D("2689050.00")
    assert faults() == []


def test_jute_takes_the_previous_close(cast):
    with clock.at(date(2024, 4, 29)):
        close = ClosingPrice(contract=contract("JUTE"), date=date(2024, 4, 26), price=D(6100))
        announcements.announce_figures(cast.officer, [close])
        assert cast.deliver(cast.grade(cast.deposit("JUTE")), "C3").settlement.total == 610000


def test_expiry_day_takes_the_fsp_or_an_officers(cast):
    with clock.at(EXPIRY):
        first, second = (allocated(cast, cast.grade(cast.deposit())) for _ in range(2))
        spot(cast, "5800", date(2024, 4, 18))
        with pytest.raises(Refused, match="no FSP"):
            settlements.settle(cast.officer, first)
        announcements.set_manual_fsp(cast.officer, contract(), D(5750), "Market shut")
        assert "set by an officer: Market shut" in pdf_text(
            settlements.settle(cast.officer, first).settlement.report
        )
        announcements.set_manual_fsp(cast.officer, contract(), None, "It opened")
        spot(cast, "5900")
        assert settlements.settle(cast.officer, second).settlement.price == 5850
    assert faults() == []


def test_a_hold_stops_a_settlement_and_a_cancellation_frees_the_lot(cast, lot):
    price_kadi(cast)
    delivery = allocated(cast, lot)
    encumbrances.place_hold(cast.officer, lot, "Court order")
    with pytest.raises(Refused, match="under a hold"):
        settlements.settle(cast.officer, delivery)
    with pytest.raises(Refused, match="already allocated"):
        tenders.cancel_tender(cast.users["member1"], delivery, "Changed my mind")
    tenders.cancel_tender(cast.officer, delivery, "Court order")
    assert (fresh(lot).reserved_kg, faults()) == (0, [])


def test_a_price_correction_takes_a_supplementary_settlement(cast, lot, committing):
    price_kadi(cast)
    delivery = cast.deliver(lot, "C3")
    first = pdf_of(delivery.settlement.report_id).read()
    with pytest.raises(Refused, match="Nothing"):
        supplements.supplement(cast.officer, delivery, "Why")
    with committing():
        spot(cast, "5800", reason="Polled wrongly")
    delivery = fresh(delivery)
    assert (delivery.stale, delivery.latest.total) == (True, D("299847.25"))
    latest = supplements.supplement(cast.officer, delivery, "Price corrected").latest
    assert (latest.total, latest.payable, fresh(delivery).stale) == (
        D("299207.92"),
        D("-639.33"),
        False,
    )
    assert "Now payable by the seller ₹639.33" in pdf_text(latest.report)
    assert (
        api(cast.users["member1"]).get(f"/api/v1/deliveries/{delivery.pk}/report/").content == first
    )
    assert (
        sum(row.amount for row in Obligation.objects.filter(client=cast.clients["C1"]))
        == latest.total
    )
    assert faults() == []


def test_a_weight_corrected_after_settlement_takes_a_supplement(cast, lot, committing):
    price_kadi(cast)
    delivery = cast.deliver(lot, "C3")
    for weighed, credited, total in ((5017, "4920.300", "296848.78"), (5067, "4970", "299847.25")):
        with committing():
            corrections.correct_weight(cast.officer, lot, D(weighed), D(67), 67, "Misread")
        assert fresh(delivery).stale
        latest = supplements.supplement(cast.officer, delivery, "Weight").latest
        assert (latest.grading.credited_kg, latest.total, faults()) == (D(credited), D(total), [])


def test_a_new_tie_rule_does_not_make_an_old_certificate_look_altered(cast):
    lot = cast.grade(
        cast.deposit("COTTON"), bales=[{"colour_grade": "31-3"}, {"colour_grade": "31-4"}]
    )
    source = lot.specification.source.replace("version = 1", "version = 2").replace(
        "worst_band", "best_band"
    )
    draft = versions.save_draft(cast.officer, source)
    versions.publish(cast.users["officer2"], draft, draft.sha256, "Circular")
    with clock.at(date(2024, 4, 29)):
        title.set_enwr_number(cast.users["warehouse1"], cast.tender(lot).lot, "E1")
    assert faults() == []


def test_a_later_holiday_flags_a_settled_delivery(cast, lot, committing):
    price_kadi(cast)
    delivery = cast.deliver(lot, "C3")
    with committing():
        announcements.announce_figures(
            cast.officer, [Holiday(date=date(2024, 4, 18), name="Made up")]
        )
    assert (fresh(delivery).stale, fresh(delivery).latest.pay_in) == (True, date(2024, 4, 18))
    latest = supplements.supplement(cast.officer, delivery, "Holiday").latest
    assert (latest.pay_in, latest.payable) == (EXPIRY, 0)


def test_a_new_version_leaves_an_old_report_as_it_was(cast, lot):
    price_kadi(cast)
    address = f"/api/v1/deliveries/{cast.deliver(lot, 'C3').pk}/report/"
    before = api(cast.users["member2"]).get(address).content
    draft = versions.save_draft(
        cast.officer,
        shipped_sources()[1].replace("version = 2", "version = 3").replace("min = 47", "min = 49"),
    )
    versions.publish(cast.users["officer2"], draft, draft.sha256, "Circular")
    assert api(cast.users["member2"]).get(address).content == before
    assert faults() == []


def test_the_admin_allocates_and_settles_through_the_services(cast, lot):
    page, delivery = browser_of(cast.officer), cast.tender(lot)
    change = f"/admin/warehouses/delivery/{delivery.pk}/change/"
    assert (
        b"The buyer cannot be the seller"
        in page.post(change, {"buyer": cast.clients["C1"].pk}).content
    )
    assert page.post(change, {"buyer": cast.clients["C3"].pk}).status_code == 302
    settle = {"action": "settle", "_selected_action": delivery.pk}
    assert (
        b"is not entered" in page.post("/admin/warehouses/delivery/", settle, follow=True).content
    )
    price_kadi(cast)
    page.post("/admin/warehouses/delivery/", settle)
    assert fresh(delivery).settlement.total == D("299847.25")
    assert page.post(change, {"buyer": cast.clients["C4"].pk}).status_code == 403


def test_a_fifth_commodity_goes_from_deposit_to_report_with_no_code(cast):
    officer, keeper, lab = (
        browser_of(cast.users[name]) for name in ("officer1", "warehouse1", "assayer1")
    )
    officer.post(
        "/specifications/upload/",
        {"file": SimpleUploadedFile("new.toml", (ROOT / "docs/example.toml").read_bytes())},
    )
    draft = SpecificationVersion.objects.get(commodity="MOONBEAN")
    browser_of(cast.users["officer2"]).post(
        f"/specifications/{draft.pk}/publish/", {"reviewed": draft.sha256, "reason": "Made up"}
    )
    officer.post(
        "/admin/assaying/empanelment/add/",
        {
            "lab": cast.lab(1).pk,
            "commodity": "MOONBEAN",
            "valid_from": "2024-01-01",
            "valid_until": "2024-12-31",
        },
    )
    gate = {
        "lots": 1,
        "warehouse": cast.warehouses["DEESA"].pk,
        "client": cast.clients["C1"].pk,
        "vehicle": "X1",
        "gross_kg": 9040,
        "tare_kg": 7000,
        "lot0_packages": 40,
        "lot0_packaging_kg": 40,
        "lot0_stack": "M",
        "gate_new_sacks": "yes",
    }
    keeper.post("/deposits/new/?commodity=MOONBEAN", gate)
    lot = Lot.objects.get()
    keeper.post(f"/lots/{lot.pk}/sample/", {"lab": cast.lab(1).pk, "copies": 4})
    results = SimpleUploadedFile(
        "lab.csv",
        f"Sample,Crude protein (%),Water,Lustre\n{Sample.objects.get()},19.2,11,Bright\n".encode(),
    )
    details = {
        "number": "M1",
        "tested_on": "2024-04-15",
        "valid_until": "2024-09-01",
        "method": "Made up",
        "signatory": "Lab",
    }
    preview = lab.post(
        "/imports/new/certificates/", {"file": results, "commodity": "MOONBEAN", **details}
    ).url
    lab.post(preview, {"commodity": "MOONBEAN", "revision": 1, "save": "", **details})
    keeper.post(f"/certificates/{Certificate.objects.get().pk}/accept/")
    spot(cast, "1000", commodity="MOONBEAN")
    delivery = cast.deliver(lot, "C3")
    # 2,000 kg less 0.5 % is 99.5 units of 20 kg; protein is two slabs of 0.5 short, at 2 % a point.
    assert delivery.settlement.total == D(99500) * D("0.98") * D("1.12")
    assert "Moonbean (made up)" in pdf_text(delivery.settlement.report)
    assert faults() == []


def test_the_buyer_cannot_be_inactive(cast, lot):
    cast.clients["C3"].active = False
    with pytest.raises(InputError, match="not active"):
        allocated(cast, lot)
