"""Tricks in which each step is allowed alone."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from ncdex_delivery.contracts.services import versions
from ncdex_delivery.errors import InputError, Refused, Unconfirmed
from tests.support import D, arrive, browser_of, faults, fresh
from warehouses import standing
from warehouses.models import Claim, Lot, Withdrawal
from warehouses.services import (
    audits,
    claims,
    corrections,
    encumbrances,
    gate_passes,
    grading,
    losses,
    sampling,
    splits,
    weighings,
    withdrawals,
)
from warehouses.services.audits import Found
from warehouses.services.deposits import LotEntry


@pytest.fixture
def keeper(cast):
    return cast.users["warehouse1"]


@pytest.fixture
def lot(cast):
    return cast.grade(cast.deposit())


def bags(net):
    """A weight with packaging, the packaging and the count."""
    count = int(net / 75)
    return D(net + count), D(count), count


def sized(cast, net, **changes):
    weighed, packaging, count = bags(net)
    entry = LotEntry(count, packaging, "A")
    return arrive(
        cast, gross_kg=7000 + weighed, tare_kg=D(7000), lots=[entry], **changes
    ).lots.get()


def claimed():
    return list(Claim.objects.order_by("pk").values_list("quantity_kg", "status"))


def test_a_trim_after_a_large_top_up_still_takes_the_fresh_samples_moisture(cast, keeper):
    lot = cast.grade(sized(cast, 1000), moisture="4.5")
    for net in (5150, 5000):
        weighings.reweigh(keeper, lot, *bags(net), "Why")
    assert (cast.grade(lot, moisture="6.0").credited_kg, faults()) == (4950, [])


@pytest.mark.parametrize("top_up", [False, True])
def test_a_large_gain_by_correction_needs_a_fresh_sample_or_an_officer(cast, keeper, top_up):
    lots = [cast.grade(sized(cast, 1000)) for _ in range(2)]
    for user, lot in zip((keeper, cast.officer), lots, strict=True):
        if top_up:
            weighings.reweigh(keeper, lot, *bags(1075), "One bag")
        corrections.correct_weight(user, lot, *bags(5000), "Mistyped")
    assert [bool(standing.obstacle(fresh(lot))) for lot in lots] == [True, False]
    assert (standing.obstacle(cast.grade(lots[0])), faults()) == (None, [])


def test_a_wet_result_that_is_returned_and_then_cancelled_is_not_dried_away(cast, keeper):
    lot = cast.deposit()
    sample = cast.sample(lot)
    sampling.return_certificate(keeper, cast.certify(sample, moisture="6.0"), "Look again")
    sampling.cancel_sample(keeper, sample, "Lost")
    cast.grade(lot, moisture="4.5")
    assert cast.grade(lot, moisture="4.5").credited_kg == 4950


def test_a_result_is_not_shed_by_reversing_or_splitting(cast, keeper):
    lot = sized(cast, 10075)
    sample = cast.sample(lot)
    cast.certify(sample, moisture="6.0", fotri="3.5")
    for _ in ("submitted", "cancelled"):
        with pytest.raises(PermissionDenied):
            corrections.reverse_deposit(keeper, lot, "Mistake")
        if fresh(lot).sample_out:
            sampling.cancel_sample(keeper, sample, "Lost")
    cast.grade(lot, moisture="", fotri="3.5")
    with pytest.raises(Refused, match="fresh sample before it is split"):
        splits.split(keeper, lot, [LotEntry(67, D(67), "B", D(5067))], "Why")


def test_a_trucks_other_lots_must_be_on_the_books(cast):
    with pytest.raises(InputError, match="other lots are recorded at 0"):
        arrive(cast, others_kg=D(5060), lots=[LotEntry(66, D(59), "B")])


def test_a_warehouse_cannot_cancel_its_way_out_of_an_outbound_check(cast, keeper, lot):
    withdrawal = cast.withdraw(lot, assay=True)
    with pytest.raises(PermissionDenied):
        withdrawals.cancel_withdrawal(keeper, withdrawal, "Entered again")
    assert b"/cancel/" not in browser_of(keeper).get(withdrawal.get_absolute_url()).content


def test_a_split_does_not_start_the_trims_again(cast, keeper):
    lot = cast.grade(sized(cast, 20000))
    weighings.reweigh(keeper, lot, *bags(18500), "Trim")
    part, _ = splits.split(keeper, lot, [LotEntry(120, D(120), "B", D(9120))], "Why")
    with pytest.raises(Refused, match="at most 10 %"):
        weighings.reweigh(keeper, part, *bags(8700), "Trim")
    assert weighings.reweigh(keeper, part, *bags(8800), "Trim").physical_kg == 8800


def test_small_corrections_add_up_across_weighings(cast, keeper):
    lot = cast.grade(sized(cast, 4800))
    for net in (4760, 4720):
        corrections.correct_weight(keeper, lot, *bags(net), "Misread")
        weighings.reweigh(keeper, lot, *bags(net), "The same")
    assert claimed() == [(80, "open")]


def test_a_claim_follows_the_corrections(cast, keeper):
    lot = cast.grade(cast.deposit())

    def correct(*nets):
        for net in nets:
            corrections.correct_weight(keeper, lot, *bags(net), "Misread")

    correct(5400, 5000)
    assert claimed() == []
    correct(4500, 4800, 5000)
    assert claimed() == [(500, "void"), (200, "void")]
    correct(4700)
    claims.decide_claim(cast.officer, Claim.objects.get(status="open"), False, "A true slip")
    correct(5000, 4700)
    assert (claimed()[2:], faults()) == ([(300, "dismissed"), (300, "open")], [])


@pytest.mark.parametrize(
    ("kgs", "undone", "left"), [((45, 300), 0, [300]), ((45, 30, 40), 1, [85]), ((450, 45), 0, [])]
)
def test_claims_follow_the_losses_that_stand(cast, lot, kgs, undone, left):
    written_off = [losses.write_off(cast.officer, lot, "Rats", D(kg)) for kg in kgs]
    losses.reverse_write_off(cast.officer, written_off[undone], "Found")
    assert ([kg for kg, status in claimed() if status == "open"], faults()) == (left, [])


def test_an_officers_small_correction_leaves_the_rest_of_a_claim(cast, keeper, lot):
    corrections.correct_weight(keeper, lot, D(4566), D(66), 66, "Misread")
    corrections.correct_weight(cast.officer, lot, D(4566), D(65), 66, "Packaging")
    assert claimed() == [(500, "void"), (499, "open")]


def test_a_lot_on_a_count_sheet_is_not_split(cast, keeper):
    lot = sized(cast, 10000)
    audits.open_audit(cast.officer, lot.warehouse)
    with pytest.raises(Refused, match="being counted"):
        splits.split(keeper, lot, [LotEntry(66, D(66), "Z", D(5066))], "Why")


@pytest.mark.parametrize("found", [{"sand": "9"}, {"oil": "47.1"}])
def test_goods_are_not_sampled_again_until_they_pass(cast, keeper, found):
    lot = cast.grade(cast.deposit(), oil="48")
    withdrawal = cast.withdraw(lot, assay=True)
    sample = sampling.draw_outbound_sample(keeper, withdrawal, cast.lab(2))
    cast.certify(sample, **{"oil": "48"} | found)
    sampling.cancel_sample(keeper, sample, "Lost")
    clean = cast.certify(sampling.draw_outbound_sample(keeper, withdrawal, cast.lab(2)), oil="48")
    with pytest.raises(Refused, match="found these goods worse"):
        cast.accept(clean)
    assert f"Lot {lot}" in browser_of(cast.officer).get("/").content.decode()
    sampling.let_grade_stand(cast.officer, lot, "The lab mistyped it")
    cast.accept(clean)
    assert fresh(withdrawal).status == "ready"


def record_again(keeper, lot):
    """The form as it is filled in, and what it asks to have confirmed."""
    page, address = browser_of(keeper), f"/deposits/new/?commodity=CASTOR&again={lot.pk}"
    form = page.get(address).context["form"]
    answer = page.post(
        address, {each.name: each.value() for each in form if each.value() is not None}
    )
    return answer.context and (answer.context.get("to_confirm") or answer.context["form"].errors)


@pytest.mark.parametrize("slip", ["", "S1"])
def test_a_lot_is_recorded_again_once_and_with_the_rest_of_the_load(cast, keeper, slip):
    second = arrive(cast, slip=slip).lots.last()
    corrections.reverse_deposit(keeper, second, "Mistake")
    assert [bool(record_again(keeper, second)) for _ in range(2)] == [False, True]
    again = Lot.objects.latest("pk")
    corrections.correct_truck(
        keeper, again.deposit, D(17100), D(6900), "Misread", weights={again.pk: None}
    )
    assert sum(Lot.objects.filter(reversed=False).values_list("gate_kg", flat=True)) == 10200
    assert faults() == []


def test_recording_again_does_not_drop_a_later_weighing_unseen(cast, keeper):
    lot = sized(cast, 5090)
    corrections.correct_weight(keeper, lot, D(4977), D(67), 67, "Misread")
    corrections.reverse_deposit(keeper, lot, "Mistake")
    assert "4,910.000 kg net when it was reversed" in record_again(keeper, lot)[0]


@pytest.mark.parametrize(("kg", "packages"), [(15, 20), (4990, 2)])
def test_a_write_off_is_a_possible_weight(cast, lot, kg, packages):
    with pytest.raises(InputError, match="What is l"):
        losses.write_off(cast.officer, lot, "Rats", D(kg), packages)


def test_a_counted_difference_holds_the_lot_at_once(cast, keeper, lot):
    audit = audits.open_audit(cast.officer, lot.warehouse)
    with pytest.raises(PermissionDenied, match="being counted"):
        corrections.correct_weight(keeper, lot, lot.weighed_kg, lot.packaging_kg, 55, "Why")
    for packages, held in ((55, True), (lot.packages, False), (0, True)):
        audits.record_counts(cast.officer, audit, [Found(lot.pk, packages)])
        assert fresh(lot).on_hold is held
    audits.cancel_audit(cast.officer, audit, "Wrong godown")
    assert (fresh(lot).on_hold, faults()) == (False, [])


def test_a_reversed_deposit_is_not_corrected_for_its_twin(cast, keeper):
    lot = sized(cast, 5000, slip="S1")
    corrections.reverse_deposit(keeper, lot, "Mistake")
    sized(cast, 5000, slip="S1")
    with pytest.raises(Refused, match="no truck's weighing that stands"):
        corrections.correct_truck(keeper, lot.deposit, D(12077), D(7000), "Misread")


def test_under_a_pledge_only_what_had_left_is_loaded_again(cast, keeper, lot):
    withdrawal = cast.withdraw(lot, 4000)
    passes = [cast.load(withdrawal, 1000), cast.load(withdrawal, 500, last=True)]
    encumbrances.pledge(cast.users["member1"], lot, "Bank", D(1))
    for row in passes[::-1]:
        gate_passes.reverse_gate_pass(keeper, row, "Wrong vehicle")
    assert fresh(withdrawal).remaining_kg == 1500
    Withdrawal.objects.update(cancelled_kg=0)  # as the first release would have reopened it
    with pytest.raises(Refused, match="no more may leave than had left"):
        cast.load(withdrawal, 4000)


def test_the_same_truck_under_another_slip_or_on_a_second_pass_is_asked_about(cast):
    first = sized(cast, 5000)
    assert (
        "already recorded, with these weights" in sized(cast, 5000, slip="WB1").deposit.warnings[0]
    )
    withdrawal = cast.withdraw(first)
    keeper, figures = cast.users["warehouse1"], ("GJ1A1", D(5020), D(3500), D(20), 20)
    passes = [gate_passes.issue_gate_pass(keeper, withdrawal, *figures) for _ in range(2)]
    assert [any("has already left" in text for text in row.warnings) for row in passes] == [
        False,
        True,
    ]


def test_a_trucks_correction_does_not_undo_a_lots_own_unseen(cast, keeper):
    lot = sized(cast, 5090)
    corrections.correct_weight(cast.officer, lot, D(4990), D(67), 67, "Misread")
    figures = lot.deposit, lot.deposit.gross_kg, D(7010), "Tare"
    with pytest.raises(PermissionDenied):
        corrections.correct_truck(keeper, *figures)
    with pytest.raises(Unconfirmed, match=r"4,923.000 kg net. This replaces that with 5,080"):
        corrections.correct_truck(cast.officer, *figures, confirmed=[])


def test_a_trim_does_not_end_under_the_lots_size(cast, keeper):
    with pytest.raises(Refused, match="is under it"):
        weighings.reweigh(keeper, cast.grade(sized(cast, 5110)), *bags(4604), "Trim")


def test_a_lot_is_not_graded_again_under_a_waiting_outbound_check(cast, keeper, lot):
    withdrawal = cast.withdraw(lot, assay=True)
    for again in (
        lambda: cast.sample(lot),
        lambda: sampling.send_for_retest(keeper, lot, cast.lab(2), "Why"),
    ):
        with pytest.raises(Refused, match="waits for an outbound check"):
            again()
    assert cast.check(withdrawal, fotri="3.4").claims.count() == 1


def test_undoing_a_split_does_not_undo_an_officers_gate_check(cast, keeper):
    lot = cast.grade(sized(cast, 10000))
    part, _ = splits.split(keeper, lot, [LotEntry(66, D(66), "B", D(5066))], "Why")
    grading.answer_gate_checks(cast.officer, part, {"small_seed": "no"}, "Seen")
    with pytest.raises(Refused, match="cannot be undone"):
        splits.undo_split(keeper, lot, "Why")


def test_an_ungraded_lot_does_not_shrink_away_from_its_truck_unseen(cast, keeper):
    lot = sized(cast, 20000)
    with pytest.raises(Unconfirmed, match="truck's weighing, which stands, gives it 20,266"):
        corrections.correct_weight(keeper, lot, *bags(5000), "Why", confirmed=[])
    corrections.correct_weight(keeper, lot, *bags(5000), "Why")
    assert claimed() == [(15000, "open")]


def test_a_lot_with_another_result_is_revalidated_before_it_is_split(cast, keeper):
    lot, part = cast.grade(sized(cast, 10000), fotri="1.7"), [LotEntry(66, D(66), "B", D(5066))]
    retest = sampling.send_for_retest(keeper, lot, cast.lab(2), "Why")
    cast.certify(retest, fotri="1.9")  # no worse under this version
    sampling.cancel_sample(keeper, retest, "Lost")
    with pytest.raises(Refused, match="before it is split"):
        splits.split(keeper, lot, part, "Why")
    assert splits.split(keeper, cast.grade(lot), part, "Why")[0].outcome == "accepted"


@pytest.mark.parametrize(("client", "status"), [("C1", "void"), ("C3", "open")])
def test_a_reversed_lot_is_claimed_until_its_client_has_it_again(cast, keeper, client, status):
    first, second = arrive(cast).lots.order_by("pk")
    corrections.reverse_deposit(keeper, second, "Mistake")
    assert claimed() == [(4981, "open")]
    with pytest.raises(InputError, match="of the load in no lot"):
        corrections.correct_truck(
            keeper, first.deposit, D(17000), D(6900), "Why", weights={first.pk: D(4960)}
        )
    arrive(cast, client=cast.clients[client], others_kg=D(5060), lots=[LotEntry(66, D(59), "B")])
    assert (claimed(), faults()) == ([(4981, status)], [])


def test_a_dash_does_not_write_off_the_whole_lot(cast, lot):
    page = browser_of(cast.officer).post(
        f"/lots/{lot.pk}/write-off/", {"lost_kg": "-", "reason": "Why"}
    )
    assert page.context["form"].errors == {"lost_kg": ["'-' is not a number."]}


def test_whose_weight_it_is_does_not_change_with_the_vehicle_number(cast, keeper):
    deposit = sized(cast, 5000).deposit

    def correct(user, gross, vehicle=""):
        corrections.correct_truck(user, deposit, D(gross), D(7000), "Why", vehicle)

    correct(cast.officer, 12066, "A1")
    correct(keeper, 12060)
    correct(cast.officer, 11866)
    correct(keeper, 11866, "A2")
    with pytest.raises(PermissionDenied):
        correct(keeper, 12066)


@pytest.mark.parametrize(("found", "lost"), [(0, ()), (55, (D(900), 12))])
def test_writing_a_difference_off_does_not_take_it_out_of_the_report(cast, lot, found, lost):
    audit, counts = audits.open_audit(cast.officer, lot.warehouse), [Found(lot.pk, found)]
    audits.record_counts(cast.officer, audit, counts)
    losses.write_off(cast.officer, lot, "Missing at audit", *lost)
    audits.record_counts(cast.officer, audit, counts)  # as saving the page again does
    report = audits.complete_audit(cast.officer, audit, "Auditors").report.snapshot
    assert (report["differences"], report["lines"][0]["book_kg"], faults()) == (1, "5000.000", [])


def test_a_draft_shows_the_stock_that_its_last_delivery_date_would_bar(cast):
    cast.grade(sized(cast, 5000, arrived_on=date(2024, 2, 1), contract="2024-04"))
    cast.grade(cast.deposit())
    source = versions.previous_version("CASTOR").source.replace("version = 2", "version = 3")
    draft = versions.save_draft(cast.officer, f"{source}\n[custody]\ndelivery_months = 1\n")
    impact = browser_of(cast.officer).get(draft.get_absolute_url()).context["impact"]
    assert (impact["changed"], impact["kg"], impact["lots"][0]["why"]) == (
        1,
        -5000,
        "last delivery date",
    )


def test_an_undone_split_is_not_what_was_graded(cast, keeper):
    lot = cast.grade(sized(cast, 7000))
    splits.split(keeper, lot, [LotEntry(66, D(66), "B", D(5066))], "Why")
    splits.undo_split(keeper, lot, "Why")
    corrections.correct_truck(keeper, lot.deposit, lot.deposit.gross_kg + 40, D(7000), "Misread")
    assert not fresh(lot).doubted
