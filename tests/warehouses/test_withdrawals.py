from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from ncdex_delivery import clock
from ncdex_delivery.errors import InputError, Refused
from tests.support import D, api, faults, fresh, pdf_text, price_kadi
from warehouses.models import Claim, Holding
from warehouses.services import (
    claims,
    corrections,
    encumbrances,
    gate_passes,
    lapses,
    sampling,
    title,
    weighings,
    withdrawals,
)

AS_DEPOSITED = {"oil": "47.5", "fotri": "2.8", "sand": "0.5", "moisture": "5.6"}


def test_part_withdrawals_take_both_weights_down_in_proportion(cast, lot):
    withdrawal = cast.withdraw(lot, 3000)
    cast.load(withdrawal, 1000, 13)
    assert (fresh(lot).physical_kg, fresh(lot).credited_kg, fresh(lot).reserved_kg) == (
        4000,
        3976,
        2000,
    )
    with pytest.raises(Refused, match=r"only 2,000\.000 kg is left"):
        cast.load(withdrawal, "2000.001", last=True, reason="More")
    with pytest.raises(InputError, match="Only 54 are left"):
        cast.load(withdrawal, 2000, 55)
    truck = cast.load(withdrawal, 2000, 27)
    assert (fresh(withdrawal).status, fresh(lot).credited_kg, faults()) == ("completed", 1988, [])
    assert "Net weight released 2,000.000 kg" in pdf_text(truck.document)


@pytest.mark.parametrize("net", [4980, 5010])
def test_the_last_truck_books_a_loss_or_gain_only_with_a_reason(cast, lot, net):
    withdrawal = cast.withdraw(lot)
    with pytest.raises(InputError, match="Give a reason"):
        cast.load(withdrawal, net, last=True)
    truck = cast.load(withdrawal, net, last=True, reason="Weather")
    lot = fresh(lot)
    assert (lot.status, lot.ledger.get(kind="storage").physical_kg) == ("withdrawn", net - 5000)
    assert lot.documents.get(kind="receipt").status == "cancelled"
    gate_passes.reverse_gate_pass(cast.users["warehouse2"], truck, "Wrong lot")
    lot = fresh(lot)
    assert (lot.physical_kg, lot.credited_kg, lot.reserved_kg, lot.broken, faults()) == (
        5000,
        4970,
        5000,
        False,
        [],
    )


def test_nothing_leaves_before_the_check_unless_the_holder_waives_it(cast, lot):
    withdrawal = cast.withdraw(lot, assay=True)
    with pytest.raises(Refused, match="waiting for its outbound check"):
        cast.load(withdrawal, 5000)
    sample = sampling.draw_outbound_sample(cast.users["warehouse2"], withdrawal, cast.lab(2))
    with pytest.raises(PermissionDenied):
        withdrawals.waive_assay(cast.users["warehouse2"], withdrawal, "Hurry")
    withdrawals.waive_assay(cast.users["member1"], withdrawal, "Hurry")
    assert (cast.load(withdrawal, 5000).net_kg, fresh(sample).status) == (5000, "cancelled")


def test_each_check_is_against_the_immediately_preceding_certificate(cast, lot):
    for oil in ("47.3", "47.1", "46.9"):
        withdrawal = cast.check(cast.withdraw(lot, 100, assay=True), **AS_DEPOSITED | {"oil": oil})
        assert withdrawal.outbound.outcome == "good_delivery"
    assert (fresh(lot).outcome, Claim.objects.count(), faults()) == ("discounted", 0, [])


def test_an_incomplete_check_is_repeated_against_the_same_certificate(cast, lot):
    withdrawal = cast.check(cast.withdraw(lot, assay=True), **AS_DEPOSITED | {"oil": ""})
    assert withdrawal.status == "requested"
    assert cast.check(withdrawal, **AS_DEPOSITED).outbound.before == lot.grading.certificate


def test_a_claim_has_the_rupee_difference_where_the_rules_give_one(cast, lot):
    price_kadi(cast)
    withdrawal = cast.check(cast.withdraw(lot, assay=True), **AS_DEPOSITED | {"fotri": "3.2"})
    [claim] = api(cast.users["member1"]).get("/api/v1/claims/").json()["results"]
    assert (claim["exceeded"], claim["difference"]) == (["fotri"], "1155.50")
    assert "Outside tolerance" in pdf_text(withdrawal.outbound.report)
    withdrawals.cancel_withdrawal(cast.users["member1"], withdrawal, "Disputed")
    with pytest.raises(Refused, match="must be revalidated"):
        cast.tender(lot)
    assert claims.decide_claim(cast.officer, Claim.objects.get(), True, "Made out").awarded == D(
        "1155.50"
    )
    with pytest.raises(Refused, match="already upheld"):
        claims.decide_claim(cast.officer, Claim.objects.get(), False, "Again")
    assert cast.tender(cast.grade(lot, fotri="3.2")).lot.grading.discount_pct == D("1.20")
    assert faults() == []


def test_lost_oil_has_no_rate_so_the_officer_gives_the_award(cast, lot):
    cast.check(cast.withdraw(lot, assay=True), **AS_DEPOSITED | {"oil": "47.2"})
    claim = Claim.objects.get()
    assert claim.difference is None
    with pytest.raises(InputError, match="enter the award"):
        claims.decide_claim(cast.officer, claim, True, "Made out")
    assert claims.decide_claim(cast.officer, claim, False, "Not made out").awarded is None


def test_a_retest_supersedes_and_inherits_nothing(cast):
    lot = cast.grade(cast.deposit(), sand="<0.1", moisture="5.6")
    first, keeper = lot.grading.certificate, cast.users["warehouse1"]
    sampling.ask_for_sample(cast.users["member1"], lot, "retest", "Too wet")
    with pytest.raises(InputError, match="other than"):
        sampling.send_for_retest(keeper, lot, cast.lab(1), "Asked")
    sample = sampling.send_for_retest(keeper, lot, cast.lab(2), "Asked")
    with pytest.raises(Refused, match="being tested again"):
        cast.tender(lot)
    lot = cast.accept(cast.certify(sample, sand="0.8", moisture="5.2"))
    assert (
        lot.grading.result["readings"]["sand"],
        lot.credited_kg,
        lot.ledger.latest("position").credited_kg,
    ) == ("0.80", 4990, 20)
    assert (fresh(first).status, fresh(first).superseded_by) == (
        "superseded",
        lot.grading.certificate,
    )
    with pytest.raises(Refused, match="reference sample was used"):
        sampling.send_for_retest(keeper, lot, cast.lab(1), "Again")
    assert faults() == []


def test_revalidation_renews_the_certificate_but_credits_no_lost_water(cast):
    lot = cast.grade(cast.deposit(), days=1, moisture="5.6")
    with clock.at(date(2024, 4, 18)):
        lapses.mark_lapses()
        assert (fresh(lot).lapsed, Holding.objects.get(lots=1).deliverable_kg) == (True, 0)
        lot = cast.grade(lot, moisture="4.9", fotri="2.1")
        assert (lot.lapsed, lot.credited_kg, lot.grading.discount_pct) == (False, 4970, D("0.10"))
        assert "5.60 when weighed" in lot.grading.result["weight_steps"][1]["working"]
        assert cast.tender(lot).lot.credited_kg == 4970
    assert faults() == []


def test_a_pledge_shows_on_the_receipt_and_binds_until_someone_else_releases_it(cast, lot):
    member = cast.users["member1"]
    lien = encumbrances.pledge(member, lot, "Demo Bank", D(200000))
    assert "₹2,00,000.00 to Demo Bank" in pdf_text(lot.documents.get(status="valid"))
    for act in (
        lambda: cast.withdraw(lot),
        lambda: title.transfer(member, lot, cast.clients["C2"], "Why"),
    ):
        with pytest.raises(Refused, match="pledged"):
            act()
    with pytest.raises(PermissionDenied):
        encumbrances.release(member, lien, "Repaid")
    encumbrances.release(cast.users["warehouse2"], lien, "Bank's letter")
    assert cast.withdraw(lot).quantity_kg == 5000


def test_a_warehouse_cannot_lift_the_exchanges_hold(cast, lot):
    withdrawal = cast.withdraw(lot)
    hold = encumbrances.place_hold(cast.officer, lot, "Inquiry")
    with pytest.raises(Refused, match="under a hold"):
        cast.load(withdrawal, 5000)
    with pytest.raises(PermissionDenied):
        encumbrances.release(cast.users["warehouse2"], hold, "Why not")


def test_a_correction_is_made_by_reversal_and_never_goes_negative(cast, lot):
    keeper = cast.users["warehouse2"]
    lot = corrections.correct_weight(keeper, lot, D(5017), D(67), 67, "Misread")
    assert (lot.physical_kg, lot.credited_kg, lot.ledger.get(reverses__position=1).physical_kg) == (
        4950,
        D("4920.300"),
        -5000,
    )
    cast.load(cast.withdraw(lot, 4000), 4000)
    with pytest.raises(Refused, match=r"4,000\.000 kg has already left"):
        corrections.correct_weight(keeper, lot, D(3067), D(67), 67, "Misread again")
    assert (fresh(lot).physical_kg, faults()) == (950, [])


def test_a_mistaken_deposit_is_reversed(cast, lot):
    lot = corrections.reverse_deposit(cast.users["warehouse2"], lot, "Wrong client")
    assert (lot.status, lot.physical_kg, lot.documents.get().status, faults()) == (
        "reversed",
        0,
        "cancelled",
        [],
    )


def test_the_register_answers_for_any_date(cast, lot):
    with clock.at(date(2024, 4, 16)):
        title.transfer(cast.users["member1"], lot, cast.clients["C3"], "Sold off the market")
    with clock.at(date(2024, 4, 17)):
        cast.load(cast.withdraw(lot, 1000), 1000)

    def register(user, day):
        lines = (
            api(cast.users[user]).get(f"/api/v1/stock-register/?on=2024-04-{day}").json()["results"]
        )
        return [(line["client_name"], line["physical_kg"], line["credited_kg"]) for line in lines]

    assert register("officer1", 14) == register("member1", 16) == []
    assert register("member1", 15) == [("Demo Seed Traders", "5000.000", "4970.000")]
    assert register("warehouse2", 17) == [("Demo Oil Mills", "4000.000", "3976.000")]


def test_a_lot_cannot_be_tendered_past_a_worse_result(cast, lot):
    cast.certify(cast.sample(lot), oil="44")
    with pytest.raises(Refused, match="being tested again"):
        cast.tender(lot)


def test_a_lapsed_lot_needs_a_fresh_sample_not_a_retest(cast):
    lot = cast.grade(cast.deposit(), days=1)
    with clock.at(date(2024, 10, 1)), pytest.raises(Refused, match="fresh sample"):
        sampling.send_for_retest(cast.officer, lot, cast.lab(2), "Why")


def test_weighing_again_takes_the_latest_moisture(cast):
    lot = cast.grade(cast.grade(cast.deposit(net=4800), moisture="4.5"), moisture="5.9")
    lot = weighings.reweigh(cast.users["warehouse1"], lot, D(5067), D(67), 67, "Topped up")
    assert lot.credited_kg == cast.tender(lot).lot.credited_kg == 4955


def test_a_partial_outbound_certificate_is_never_the_next_ones_yardstick(cast, lot):
    cast.check(cast.withdraw(lot, 100, assay=True), oil="47.9", fotri="")
    second = cast.check(cast.withdraw(lot, 100, assay=True), **AS_DEPOSITED | {"fotri": "3.4"})
    assert second.outbound.result["exceeded"] == ["fotri", "total"]


def test_reversing_a_gate_pass_revives_nothing_that_was_cancelled(cast):
    lot, keeper = cast.deposit(), cast.users["warehouse1"]
    gate_passes.reverse_gate_pass(keeper, cast.load(whole := cast.withdraw(lot), 5000), "Wrong")
    assert fresh(lot).sample_wanted == "inbound"
    truck = cast.load(whole, 1000)
    withdrawals.cancel_withdrawal(cast.users["member1"], whole, "Enough")
    gate_passes.reverse_gate_pass(keeper, truck, "Misweighed")
    assert (fresh(whole).remaining_kg, fresh(lot).reserved_kg, faults()) == (1000, 1000, [])
