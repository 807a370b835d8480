"""Ordinary, permitted actions that must not end in a wrong figure."""

from contextlib import suppress
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from ncdex_delivery import clock
from ncdex_delivery.accounts.services import save_record
from ncdex_delivery.errors import InputError, Refused
from tests.support import D, api, browser_of, fresh, spot
from warehouses.clearing.services import supplements
from warehouses.models import Claim, Lot
from warehouses.services import (
    claims,
    corrections,
    deposits,
    encumbrances,
    gate_passes,
    sampling,
    title,
    weighings,
    withdrawals,
)

REFUSAL = (Refused, InputError)


def cannot_be_delivered(cast, lot):
    spot(cast)
    with pytest.raises(REFUSAL):
        cast.deliver(lot, "C3")


def arrive(cast, gross, tare, lots, client="C1", slip=""):
    arrival = deposits.Arrival(
        cast.warehouses["DEESA"],
        cast.clients[client],
        "CASTOR",
        D(gross),
        D(tare),
        lots,
        "XX00AA0001",
        {"small_seed": "yes"},
        slip=slip,
    )
    return deposits.record_deposit(cast.users["warehouse1"], arrival)


def bags(kg=None, packaging=67):
    return deposits.LotEntry(67, D(packaging), "A", kg)


@pytest.mark.parametrize("waived", [False, True])
def test_a_bad_outbound_result_cannot_be_buried(cast, waived):
    lot, member = cast.grade(cast.deposit()), cast.users["member1"]
    withdrawal = cast.withdraw(lot, assay=True)
    sample = sampling.draw_outbound_sample(cast.users["warehouse1"], withdrawal, cast.lab(2))
    cast.certify(sample, oil="41")
    with suppress(*REFUSAL):
        if waived:
            withdrawals.waive_assay(member, withdrawal, "Changed our mind")
        withdrawals.cancel_withdrawal(member, withdrawal, "Changed our mind")
    cannot_be_delivered(cast, lot)


@pytest.mark.parametrize(
    "checks",
    [[{"moisture": "12", "sand": "6"}], [{"oil": oil} for oil in ("46.85", "46.60", "46.35")]],
    ids=["wet", "creeping"],
)
def test_a_lot_last_found_outside_the_limits_is_not_delivered(cast, checks):
    lot = cast.grade(cast.deposit(), oil="47.1")
    for readings in checks:
        withdrawal = cast.check(cast.withdraw(lot, assay=True), **{"oil": "47.1", **readings})
        withdrawals.cancel_withdrawal(cast.users["member1"], withdrawal, "Changed our mind")
    cannot_be_delivered(cast, lot)


def test_wet_and_sandy_seed_is_not_good_delivery(cast):
    withdrawal = cast.withdraw(cast.grade(cast.deposit()), assay=True)
    assert cast.check(withdrawal, moisture="12", sand="9").outbound.outcome == "outside_tolerance"


def test_a_retest_that_an_officer_asked_for_stops_a_tender(cast):
    lot = cast.grade(cast.deposit())
    sampling.ask_for_sample(cast.officer, lot, "retest", "We doubt this lab")
    cannot_be_delivered(cast, lot)


@pytest.mark.parametrize("what", ["registration", "operator", "seller"])
def test_a_suspension_stops_delivery(cast, what):
    lot = cast.grade(cast.deposit())
    row = {"registration": lot.warehouse, "operator": lot.operator, "seller": lot.holder}[what]
    if what == "registration":
        row.registration_valid_until = date(2024, 4, 15)
    else:
        row.active = False
    save_record(cast.officer, row, "Suspended")
    with clock.at(date(2024, 4, 16)):
        cannot_be_delivered(cast, lot)


@pytest.mark.parametrize(
    "gross, tare, packaging", [("123.17", "72.50", "0.67"), (123170, 7250, 67)]
)
def test_an_impossible_weight_is_refused_at_the_gate(cast, gross, tare, packaging):
    with pytest.raises(REFUSAL):
        arrive(cast, gross, tare, [bags(packaging=packaging)])


def test_weighing_again_does_not_lose_fifteen_tonnes(cast):
    lot = cast.grade(cast.deposit(net=20000))
    with suppress(*REFUSAL):
        weighings.reweigh(cast.users["warehouse1"], lot, D(5067), D(67), 67, "Trimmed")
    assert sum(row.physical_kg for row in Lot.objects.all()) > 19000


def test_a_warehouse_cannot_write_off_a_lot_alone(cast):
    lot = cast.grade(cast.deposit())
    with suppress(*REFUSAL):
        cast.load(cast.withdraw(lot), 25, 67, last=True, reason="Driage")
    assert fresh(lot).physical_kg > 4000 or Claim.objects.exists()


def test_a_pass_reversed_under_a_pledge_can_be_issued_again(cast):
    lot = cast.grade(cast.deposit())
    withdrawal = cast.withdraw(lot, 2000)
    truck = cast.load(withdrawal, 2000, 27)
    encumbrances.pledge(cast.users["member1"], lot, "Bank", D(100000))
    with suppress(Refused):
        gate_passes.reverse_gate_pass(cast.users["warehouse1"], truck, "Wrong vehicle number")
        cast.load(withdrawal, 2000, 27)
    assert fresh(lot).physical_kg == 3000


def test_a_buyer_is_not_charged_for_their_own_top_up(cast, committing):
    spot(cast)
    keeper, lot = cast.users["warehouse1"], cast.grade(cast.deposit(net=4920))
    delivery = cast.deliver(lot, "C3")
    retest = sampling.send_for_retest(keeper, lot, cast.lab(2), "Damp")
    cast.accept(cast.certify(retest, moisture="5.9"))  # now short
    weighings.reweigh(keeper, lot, D(5057), D(67), 67, "The buyer topped it up")
    with committing():
        corrections.correct_weight(cast.officer, lot, D(5157), D(67), 67, "The top-up was mistyped")
    with pytest.raises(Refused):
        supplements.supplement(cast.officer, delivery, "Nothing that it was settled on changed")


def test_dried_seed_is_not_credited_for_lost_water(cast):
    lot = cast.grade(cast.deposit(), moisture="6.0")
    with clock.at(date(2024, 9, 2)):
        retest = sampling.send_for_retest(cast.users["warehouse1"], lot, cast.lab(2), "Disputed")
        cast.accept(cast.certify(retest, moisture="6.0", sand=""))
        assert cast.grade(fresh(lot), moisture="4.5").credited_kg == 4950


def test_one_deterioration_is_claimed_once(cast):
    spot(cast)
    lot = cast.grade(cast.deposit(), fotri="2.0")
    for _ in range(2):
        withdrawal = cast.check(cast.withdraw(lot, assay=True), fotri="3.0", oil="")
        withdrawals.cancel_withdrawal(cast.users["member1"], withdrawal, "Changed our mind")
    assert Claim.objects.count() == 1


def test_a_graded_lot_leaves_the_sampling_queue(cast):
    lot = cast.grade(cast.deposit(), sand="")
    retest = sampling.send_for_retest(cast.users["warehouse1"], lot, cast.lab(2), "Incomplete")
    cast.accept(cast.certify(retest))
    lot = cast.grade(fresh(lot))
    assert (lot.outcome, lot.sample_wanted) == ("accepted", "")


def test_one_lot_of_a_truck_can_be_recorded_again_under_its_slip(cast):
    first = arrive(cast, 17134, 7000, [bags(D(5067)), bags()], slip="S1")
    corrections.reverse_deposit(cast.users["warehouse1"], first.lots.last(), "Wrong client")
    assert arrive(cast, 12067, 7000, [bags()], client="C2", slip="S1").lots.count() == 1


def test_the_exchanges_hold_outlasts_the_officers_job(cast):
    lot, officer = cast.grade(cast.deposit()), cast.users["officer2"]
    held = encumbrances.place_hold(officer, lot, "Court order")
    officer.organisation = cast.users["member2"].organisation
    save_record(cast.officer, officer, "New job")
    with pytest.raises((PermissionDenied, Refused)):
        encumbrances.release(cast.users["warehouse1"], held, "Not ours")


def test_the_next_holder_cannot_read_anothers_claim(cast):
    lot = cast.grade(cast.deposit())
    withdrawal = cast.check(cast.withdraw(lot, assay=True), oil="47.1")
    withdrawals.cancel_withdrawal(cast.users["member1"], withdrawal, "Changed our mind")
    title.transfer(cast.users["member1"], lot, cast.clients["C3"], "Sold")
    claim = withdrawal.claims.get()
    claims.decide_claim(cast.officer, claim, True, "Private terms", D(9000))
    assert api(cast.users["member2"]).get(f"/api/v1/claims/{claim.pk}/").status_code == 404
    page = browser_of(cast.users["member2"]).get(lot.get_absolute_url())
    assert b"Private terms" not in page.content
