"""The example contracts, from a file to a verified report."""

from copy import deepcopy
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assaying.models import Certificate
from assaying.rules import prices
from ncdex_delivery import clock
from ncdex_delivery.contracts.drafting import flatten
from ncdex_delivery.contracts.models import Contract, LocationDifferential, SpecificationVersion
from ncdex_delivery.contracts.rules.schedule import Rate, Schedule
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services import announcements, versions
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import rounded
from tests.examples import BY_MONTH, at_par, install, source
from tests.support import (
    D,
    api,
    browser_of,
    command,
    contract,
    faults,
    fresh,
    pdf_text,
    publish,
    spot,
)
from warehouses.clearing.services import tenders
from warehouses.proof.figures import recheck
from warehouses.selectors.impact import impact_of
from warehouses.services import withdrawals
from warehouses.services.documents import pdf_of

SANNAM = {"variety": "Guntur Sannam"}


@pytest.fixture
def using(cast, monkeypatch):
    return lambda name, *changes: install(cast, monkeypatch, name, *changes)


def verified(document, folder):
    """`verify` raises if a figure differs."""
    (folder / "report.pdf").write_bytes(pdf_of(document.pk).read())
    return "Signature: intact" in command("verify", folder / "report.pdf")


def test_a_cotton_lot_with_a_premium_goes_from_deposit_to_a_verified_report(cast, using, tmp_path):
    using("cotton-2015")
    lot = cast.deposit("COTTON")
    rows = "Bale,UHML,Mic,Str,CG,Trash,Moisture,SFI\n"
    rows += "1,30.4,4,29,31-2,2.4,8,8\n2,30.6,4,29,31-2,2.6,8,8\n"
    given = {
        "commodity": "COTTON",
        "sample": cast.sample(lot).code,
        "number": "C1",
        "tested_on": "2024-04-15",
        "valid_until": "2024-09-01",
        "method": "Made up",
        "signatory": "Lab",
    }
    lab, file = browser_of(cast.users["assayer1"]), SimpleUploadedFile("hvi.csv", rows.encode())
    preview = lab.post("/imports/new/certificates/", {"file": file, **given}).url
    assert "Premium of 2.50 %" in lab.get(preview).text
    lab.post(preview, {"revision": 1, "save": "", **given})
    lot = cast.accept(Certificate.objects.get())
    assert (lot.outcome, lot.grading.discount_pct) == ("accepted", D("-2.50"))
    page = browser_of(cast.users["warehouse1"]).get(lot.get_absolute_url()).text
    assert "At a premium" in page and '<rect class="premium"' in page

    spot(cast, "16000", commodity="COTTON")
    settlement = cast.deliver(lot, "C3").settlement
    assert settlement.total == D(1_600_000) * D("1.025") * D("1.05")
    text = pdf_text(settlement.report)
    assert "Quality premium ₹16,00,000.00 × 2.50 % 40,000.00" in text
    assert "Price plus 2.00 % (from 30.1)" in text and "dated example" in text
    assert verified(settlement.report, tmp_path) and faults() == []


def test_a_chilli_lot_with_a_rupee_premium_goes_from_deposit_to_a_verified_report(
    cast, using, tmp_path
):
    using("chilli-2008")
    sample = cast.sample(cast.deposit("CHILLI", net=4970))
    typed = {f"reading_{name}": text for name, text in (at_par("chilli-2008") | SANNAM).items()}
    typed |= {"number": "H1", "tested_on": "2024-04-15", "valid_until": "2024-09-01"}
    browser_of(cast.users["assayer1"]).post(
        f"/samples/{sample.pk}/certificate/", typed | {"method": "Made up", "signatory": "Lab"}
    )
    lot = cast.accept(Certificate.objects.get())
    shown = api(cast.officer).get(f"/api/v1/gradings/{lot.grading_id}/").json()
    assert (shown["outcome"], shown["discount_pct"]) == ("accepted", "0.00")
    assert shown["rupee_adjustments"][0]["discount_rupees"] == "-150.00"

    spot(cast, "5000", commodity="CHILLI")
    delivery = cast.deliver(lot, "C3")
    lines = api(cast.officer).get(f"/api/v1/deliveries/{delivery.pk}/").json()["lines"]
    assert {line["name"]: line["value"] for line in lines} == {
        "base": "248500.00",
        "quality": "0.00",
        "quality_variety": "7455.00",
        "location": "0.00",
        "taxable": "255955.00",
        "gst": "12797.75",
        "total": "268752.75",
    }
    report = delivery.settlement.report
    assert "Variety premium 4,970.000 kg ÷ 100 kg × ₹150.00 7,455.00" in pdf_text(report)
    assert verified(report, tmp_path) and faults() == []

    forged = deepcopy(report.snapshot)
    forged["grading"]["result"]["rupee_adjustments"] = []
    assert any("rupee discount for variety" in fault for fault in recheck(forged)[1])


def test_verify_sees_a_fault_in_the_arithmetic_that_it_checks(cast, using, monkeypatch):
    using("cotton-2015")
    monkeypatch.setattr(prices, "rounded", lambda value, step: rounded(value * 2, step))
    cast.grade(cast.deposit("COTTON"), staple="31")
    assert any("staple is stated as -4.00, but comes to -2.00" in fault for fault in faults())


def test_a_lost_variety_is_claimed_and_its_report_verifies(cast, using, tmp_path):
    using("chilli-2008")
    lot = cast.grade(cast.deposit("CHILLI"), **SANNAM)
    withdrawal = cast.check(cast.withdraw(lot, 2000, assay=True), moisture="13")
    assert (withdrawal.outbound.result["exceeded"], lot.claims.get().difference) == (
        ["variety"],
        3000,
    )
    assert "max 13 (12.5 + 0.5)" in pdf_text(withdrawal.outbound.report)
    assert verified(withdrawal.outbound.report, tmp_path) and faults() == []


def test_a_sum_is_never_typed_and_is_judged_on_the_way_out(cast, using):
    using("maize-2025")
    sample = cast.sample(cast.deposit("MAIZE"))
    form = browser_of(cast.users["assayer1"]).get(f"/samples/{sample.pk}/certificate/").text
    assert "Counts towards Defective grains (max 8)" in form and "reading_defective" not in form
    with pytest.raises(InputError, match="defective: This is not one of"):
        cast.certify(sample, defective="1")
    lot = cast.accept(cast.certify(sample))
    assert "3.00 + 2.00 + 2.00 + 1.00" in browser_of(cast.officer).get(lot.get_absolute_url()).text
    cast.check(cast.withdraw(lot, assay=True), broken="4")
    assert lot.claims.get().exceeded == ["defective"] and faults() == []


def test_a_broken_sum_is_claimed_once(cast, using):
    using("maize-2025")
    lot = cast.grade(cast.deposit("MAIZE"))
    first = cast.check(cast.withdraw(lot, assay=True), broken="4")
    withdrawals.cancel_withdrawal(cast.of(lot.member_id), first, "Changed our mind")
    second = cast.check(cast.withdraw(lot, assay=True), broken="4")
    assert second.outbound.result["claim"] and lot.claims.count() == 1


def test_a_typed_part_above_its_whole_is_refused(cast, using):
    using("chana-2018")
    asked = {"commodity": "CHANA", "readings": {"foreign_matter": "0.1", "mineral": "0.2"}}
    answer = api(cast.officer).post("/api/v1/gradings/what-if/", asked, format="json")
    assert answer.status_code == 400 and "cannot be more than Foreign matter" in answer.text
    sample, lab = cast.sample(cast.deposit("CHANA")), browser_of(cast.users["assayer1"])
    typed = {"reading_foreign_matter": "0.1", "reading_mineral": "0.2", "preview": ""}
    form = lab.post(f"/samples/{sample.pk}/certificate/", typed).context["form"]
    assert "cannot be more than" in form.errors["reading_mineral"][0]


def test_the_basis_centre_is_that_of_the_contract_month(cast, using):
    using("maize-2025")
    spot(cast, "2000", commodity="MAIZE")
    at_basis, away = (cast.grade(cast.deposit("MAIZE", at=at)) for at in ("GULABBAGH", "JALGAON"))
    assert cast.deliver(at_basis, "C3").settlement.differential == 0
    with pytest.raises(Refused, match="differential for Jalgaon is not announced"):
        cast.deliver(away, "C3")
    april = contract("MAIZE")
    announcements.announce_figures(
        cast.officer, [LocationDifferential(contract=april, centre="Jalgaon", amount=D(-30))]
    )
    assert "Gulabbagh</span>Basis" in browser_of(cast.officer).get(april.get_absolute_url()).text
    october = contract("MAIZE", "2024-10")
    assert Rules().differential(october, Rules().spec(october), "Jalgaon") == 0


def test_a_limit_by_month_follows_the_lot_into_its_contract(cast, using, tmp_path):
    using("chana-2018", BY_MONTH)
    lot = cast.grade(cast.deposit("CHANA", contract="2024-05"), moisture="11.3")
    page = browser_of(cast.users["warehouse1"])
    for row in (lot, lot.grading, lot.grading.certificate):
        assert "max 11.5 (May to October)" in page.get(row.get_absolute_url()).text
    with pytest.raises(Refused, match=r"it is rejected \(moisture\)"):
        cast.tender(lot, "2024-04")
    withdrawal = cast.check(cast.withdraw(lot, assay=True), moisture="11.4")
    assert withdrawal.outbound.outcome == "good_delivery"
    assert verified(withdrawal.outbound.report, tmp_path) and faults() == []


def test_a_changed_schedule_reaches_a_lot_that_a_premium_left_accepted(cast, using, committing):
    spec = using("cotton-2015", ('{ kind = "per_point", rate = 1 }', '{ kind = "schedule" }'))
    lot = cast.grade(cast.deposit("COTTON"), staple="31", moisture="9")
    for rate, outcome in ((1, "accepted"), (3, "discounted")):
        rates = Schedule(spec, [Rate("moisture", "8.51", "9.5", D(rate))])
        with committing():
            announcements.set_schedule(cast.officer, lot.contract, rates, "Circular")
        assert (fresh(lot).outcome, fresh(lot).grading.discount_pct) == (outcome, rate - 2)


def test_a_draft_shows_what_a_new_rupee_premium_does_to_stock(cast, using):
    using("chilli-2008")
    spot(cast, "5000", commodity="CHILLI")
    sannam, _ = cast.grade(cast.deposit("CHILLI"), **SANNAM), cast.grade(cast.deposit("CHILLI"))
    answers = flatten(source("chilli-2008"))
    answers |= {"version": "2", "parameters.0.bands.0.premium_rupees": "200"}
    officer = browser_of(cast.officer)
    refused = officer.post("/specifications/new/", answers).context["form"].non_field_errors()
    assert refused[0].startswith("examples.Guntur Sannam.taxable_value: it says 257500, but")
    saved = officer.post("/specifications/new/", answers | {"examples.1.taxable_value": "260000"})
    [row] = impact_of(SpecificationVersion.objects.get(published_at=None))["lots"]
    assert (row["lot"], row["rupees"]) == (sannam, 2500)
    page = officer.get(saved.url).text
    assert "parameters.variety.bands.1.premium_rupees" in page and "₹200.00 for each 100" in page


def test_the_drafting_form_moves_to_format_2_when_a_setting_needs_it(cast):
    answers = flatten(versions.previous_version("CASTOR").source) | {"version": "3"}
    officer = browser_of(cast.officer)
    added = officer.post("/specifications/new/", answers | {"add": "parameters.0.bands.0=item"})
    assert 'name="parameters.0.bands.0.premium_pct"' in added.text
    band = {"": "item", ".from": "49.01", ".premium_pct": "1"}
    answers |= {f"parameters.0.bands.0{name}": text for name, text in band.items()}
    officer.post("/specifications/new/", answers | {"parameters.0.par_max": "49"})
    spec = SpecificationVersion.objects.get(version=3).spec
    assert spec.format == 2 and spec.by_name["oil"].band(D(50)) == "premium"


def test_examples_are_run_again_at_publishing(cast):
    draft = versions.save_draft(cast.officer, source("chilli-2008"))
    SpecificationVersion.objects.filter(pk=draft.pk).update(
        source=draft.source.replace("257500", "250000")
    )
    with pytest.raises(InputError, match="it says 250000"):
        versions.publish(cast.users["officer2"], draft, draft.sha256, "Circular")
    assert fresh(draft).state == "draft"


def months_of(commodity):
    return set(Contract.objects.filter(commodity=commodity).values_list("month", flat=True))


def test_a_month_with_no_contract_is_refused_and_passed_over(cast, using):
    using("coriander-2008")
    lot = cast.grade(cast.deposit("CORIANDER"))
    for act in (
        lambda: cast.tender(lot, "2024-05"),
        lambda: announcements.list_contract(cast.officer, "CORIANDER", "2024-05"),
    ):
        with pytest.raises(InputError, match="CORIANDER has no contract for 2024-05"):
            act()
    assert months_of("CORIANDER") == {"2024-04"}
    with clock.at(date(2024, 4, 22)):
        assert cast.deposit("CORIANDER").contract.month == "2024-10"


def test_a_month_that_a_new_version_drops_runs_on_only_if_it_was_listed(cast):
    may = contract(month="2024-05")
    publish(cast, ("format = 1", "format = 2"), ("expiry_day", "months = [4, 6]\nexpiry_day"))
    assert Rules().spec(may).version == 2
    with pytest.raises(InputError, match="has no contract for 2025-05"):
        Rules().contract("CASTOR", "2025-05")


@pytest.mark.parametrize(
    ("commodity", "said"),
    [("CASTOR", "it opens on 01 Jan 2031"), ("COTTON", "no officer has listed it")],
)
def test_nothing_is_written_for_a_month_that_is_not_launched(cast, settings, commodity, said):
    settings.DEMO = True  # where any day is a tender day, so that nothing else stands in the way
    lot, before = cast.grade(cast.deposit(commodity)), months_of(commodity)
    with pytest.raises(InputError, match=f"2031-05 is not yet launched: {said}"):
        tenders.tender(cast.users["member1"], lot, "2031-05")
    with pytest.raises(InputError, match="not yet launched"):
        cast.deposit(commodity, contract="2031-05")
    officer, asked = browser_of(cast.officer), {"commodity": commodity, "month": "2031-05"}
    for kind, rows in (
        ("positions", b"member,client,quantity\nM1,C1,100\n"),
        ("closing-prices", b"date,price\n2024-04-12,6000\n"),
        ("discount-schedule", b"parameter,from,to,discount_pct\ntrash,3.51,5,1\n"),
    ):
        file = SimpleUploadedFile("file.csv", rows)
        page = officer.post(f"/imports/new/{kind}/", {"file": file, **asked}, follow=True)
        assert "not yet launched" in page.text, kind
    assert months_of(commodity) == before


def test_a_month_that_an_officer_lists_ahead_takes_announcements_but_no_tender(cast, lot, settings):
    settings.DEMO = True
    ahead = announcements.list_contract(cast.officer, "CASTOR", "2031-05")
    assert Rules().listed("CASTOR", "2031-05") == ahead
    with pytest.raises(InputError, match="not yet launched"):
        cast.tender(lot, "2031-05")
