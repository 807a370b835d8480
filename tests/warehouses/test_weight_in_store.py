"""The ways in which weight leaves a lot: a split, a trim, a gate pass or a loss."""

import pytest
from django.core.exceptions import PermissionDenied

from ncdex_delivery.errors import InputError, Refused
from tests.support import D, api, arrive, browser_of, faults, fresh, pdf_text, spot
from warehouses import standing
from warehouses.home import dashboard
from warehouses.models import Claim, Document, GatePass, Lot
from warehouses.services import (
    claims,
    corrections,
    encumbrances,
    gate_passes,
    losses,
    sampling,
    splits,
    title,
    weighings,
)
from warehouses.services.deposits import LotEntry
from warehouses.services.gate_passes import Load


def oversize(cast, **readings):
    entry = LotEntry(160, D(160), "A")
    return cast.grade(arrive(cast, gross_kg=D(19060), lots=[entry]).lots.get(), **readings)


def parts(*weights):
    return [LotEntry(67, D(67), "B", D(weight)) for weight in weights]


def test_an_oversize_lot_yields_deliverable_lots_and_a_remainder(cast):
    keeper, whole = cast.users["warehouse1"], oversize(cast, moisture="5.6")
    lots = splits.split(keeper, whole, parts(5067, 5117), "Oversize")
    assert [(lot.outcome, lot.physical_kg, lot.credited_kg, lot.packages) for lot in lots] == [
        ("accepted", 5000, 4970, 67),
        ("accepted", 5050, D("5019.700"), 67),
        ("rejected", 1950, 0, 26),
    ]
    spot(cast)
    report = cast.deliver(lots[0], "C3").settlement.report
    assert f"From lot {whole}" in pdf_text(report)
    buyer, certificate = api(cast.users["member2"]), whole.grading.certificate
    assert buyer.get(f"/api/v1/certificates/{certificate.pk}/").status_code == 200
    assert {row["lot"] for row in buyer.get("/api/v1/gradings/").json()["results"]} == {lots[0].pk}
    assert (
        cast.check(cast.withdraw(lots[0], assay=True), moisture="5.6").outbound.before
        == certificate
    )
    with pytest.raises(Refused, match="before it was split"):
        sampling.send_for_retest(keeper, lots[1], cast.lab(2), "Why")
    assert cast.grade(lots[1], moisture="4.5").credited_kg == D("5019.700")
    assert (fresh(certificate).status, faults()) == ("accepted", [])


@pytest.mark.parametrize(
    ("entries", "said"),
    [
        (parts(5067, 5067, 5067), "must leave it some"),
        (parts("50.67"), "New lot 1"),
        (parts(12060), "What is left"),
    ],
)
def test_a_split_makes_no_weight_and_loses_none(cast, entries, said):
    with pytest.raises(InputError, match=said):
        splits.split(cast.users["warehouse1"], oversize(cast), entries, "Why")
    assert Lot.objects.count() == 1


def test_a_split_is_undone_until_a_part_moves_on(cast):
    keeper, whole = cast.users["warehouse1"], oversize(cast)
    part, _ = splits.split(keeper, whole, parts(5067), "Oversize")
    for act in (
        corrections.reverse_deposit,
        lambda *a: corrections.correct_weight(*a[:2], D(4000), D(67), 67, "Why"),
    ):
        with pytest.raises((Refused, PermissionDenied), match="split"):
            act(keeper, part, "Why")
    assert splits.undo_split(keeper, whole, "Mistyped").physical_kg == 12000
    assert (fresh(part).status, part.documents.get().status) == ("reversed", "cancelled")
    part, _ = splits.split(keeper, whole, parts(5077), "Oversize")
    title.transfer(cast.users["member1"], part, cast.clients["C3"], "Sold")
    with pytest.raises(Refused, match="cannot be undone"):
        splits.undo_split(keeper, whole, "Why")
    assert faults() == []


def test_a_split_hides_no_result(cast):
    keeper, lot = cast.users["warehouse1"], oversize(cast)
    sample = cast.sample(lot, 2)
    cast.certify(sample, oil="41")
    sampling.cancel_sample(keeper, sample, "Lost")
    with pytest.raises(Refused, match="in doubt"):
        splits.split(keeper, lot, parts(5067), "Why")


def test_trims_add_up_to_a_tenth_at_most(cast):
    keeper, lot = cast.users["warehouse1"], cast.grade(cast.deposit(net=6000))
    assert weighings.reweigh(keeper, lot, D(5467), D(67), 67, "Trim").physical_kg == 5400
    with pytest.raises(Refused, match="at most 10 %"):
        weighings.reweigh(keeper, lot, D("5466.999"), D(67), 67, "Trim again")
    with pytest.raises(Refused, match="nothing to trim"):
        weighings.reweigh(keeper, cast.grade(cast.deposit(net=4800)), D(4667), D(67), 67, "Trim")


def test_a_large_top_up_is_not_delivered_untested(cast):
    lot = cast.grade(cast.deposit(net=2000))
    lot = weighings.reweigh(cast.users["warehouse1"], lot, D(5067), D(67), 67, "Topped up")
    assert (standing.obstacle(lot).code, lot.sample_wanted) == ("disputed", "revalidation")
    lot = cast.grade(lot, moisture="5.6")
    assert (standing.obstacle(lot), lot.credited_kg, faults()) == (None, 4970, [])


@pytest.mark.parametrize(("net", "claimed"), [(4950, []), ("4949.999", [D("50.001")])])
def test_a_loss_beyond_the_allowance_opens_a_weight_claim(cast, net, claimed):
    spot(cast)
    lot = cast.grade(cast.deposit())
    truck = cast.load(cast.withdraw(lot), net, 67, last=True, reason="Driage")
    assert [claim.quantity_kg for claim in lot.claims.all()] == claimed
    assert ("weight claim" in pdf_text(truck.document), len(truck.warnings)) == (True, len(claimed))
    assert [(row["warehouse"].code, row["kg"], row["claimed"]) for row in dashboard.losses()] == [
        ("DEESA", 5000 - D(net), len(claimed))
    ]
    gate_passes.reverse_gate_pass(cast.users["warehouse1"], truck, "Misread")
    assert [claim.status for claim in lot.claims.all()] == ["void"] * len(claimed)
    assert (dashboard.losses(), faults()) == ([], [])


def test_a_warehouse_cannot_reverse_its_way_out_of_an_award(cast):
    truck = cast.load(
        cast.withdraw(cast.grade(cast.deposit())), 4800, 67, last=True, reason="Driage"
    )
    claims.decide_claim(cast.officer, Claim.objects.get(), True, "Made out", D(9000))
    with pytest.raises(PermissionDenied, match="only an officer"):
        gate_passes.reverse_gate_pass(cast.users["warehouse1"], truck, "Misread")


@pytest.mark.parametrize(
    ("net", "packages", "last", "said"),
    [
        (50, 67, True, "kg is usual"),
        (45000, 67, True, "cannot have gained"),
        (4990, 67, False, "would stay on the books"),
    ],
)
def test_an_impossible_gate_pass_is_refused(cast, net, packages, last, said):
    with pytest.raises((InputError, Refused), match=said):
        cast.load(cast.withdraw(cast.deposit()), net, packages, last=last, reason="Why")


def test_an_officer_writes_off_a_destroyed_lot_and_can_take_that_back(cast, lot):
    encumbrances.place_hold(cast.officer, lot, "Fire")
    with pytest.raises(PermissionDenied):
        losses.write_off(cast.users["warehouse2"], lot, "Fire")
    loss = losses.write_off(cast.officer, lot, "Fire")
    assert (fresh(lot).status, lot.documents.get().status) == ("written_off", "cancelled")
    [claim] = api(cast.users["member1"]).get("/api/v1/claims/").json()["results"]
    assert (claim["kind"], claim["quantity_kg"], claim["exceeded"]) == (
        "weight",
        "5000.000",
        ["quantity"],
    )
    losses.reverse_write_off(cast.officer, loss, "Another stack burnt")
    assert (fresh(lot).credited_kg, fresh(lot).broken, fresh(loss.claim).status, faults()) == (
        4970,
        False,
        "void",
        [],
    )


def test_small_losses_add_up_to_a_claim(cast, lot):
    losses.write_off(cast.officer, lot, "A torn bag", D(40))
    assert (fresh(lot).credited_kg, Claim.objects.count()) == (D("4930.240"), 0)
    cast.load(cast.withdraw(lot), 4940, 67, last=True, reason="Driage")
    assert (Claim.objects.get().quantity_kg, faults()) == (60, [])


def test_one_truck_takes_several_lots_on_one_pass(cast):
    keeper = cast.users["warehouse1"]
    first, second = (cast.withdraw(cast.grade(cast.deposit()), kg) for kg in (None, 3000))
    page, address = browser_of(keeper), f"/withdrawals/{first.pk}/gate-pass/"
    more = page.post(address, {"resize": "ticked", "also": second.pk, "vehicle": "GJ1"})
    assert f"w{second.pk}_packages" in more.context["form"].fields
    form = {
        "vehicle": "GJ1",
        "gross_kg": 15097,
        "tare_kg": 7000,
        "also": second.pk,
        "reason": "Dry",
    }
    form |= {"packages": 67, "packaging_kg": 67, "last": "on"}
    form |= {
        f"w{second.pk}_{name}": value
        for name, value in (("packages", 40), ("packaging_kg", 40), ("weighed_kg", 3040))
    }
    assert page.post(address, form).status_code == 302
    rows = list(GatePass.objects.order_by("pk"))
    assert [(str(row), row.net_kg) for row in rows] == [(str(rows[0]), 4990), (str(rows[0]), 3000)]
    text = pdf_text(Document.objects.get(kind="gate_pass"))
    assert all(shown in text for shown in (str(first.lot), str(second.lot), "7,990.000 kg"))
    assert str(rows[0]).encode() in page.get(second.lot.get_absolute_url()).content
    assert faults() == []
    gate_passes.reverse_gate_pass(keeper, rows[1], "Misread")
    assert ([fresh(each.lot).physical_kg for each in (first, second)], faults()) == (
        [5000, 5000],
        [],
    )


def test_a_pass_is_for_one_holder_and_is_all_or_nothing(cast):
    mine, held, other = (cast.withdraw(cast.deposit(client=code)) for code in ("C1", "C1", "C2"))
    encumbrances.place_hold(cast.officer, held.lot, "Why")
    for second, said in ((other, "one holder"), (held, "under a hold"), (mine, "once")):
        loads = [Load(mine, 67, D(67), D(5067)), Load(second, 67, D(67))]
        with pytest.raises((InputError, Refused), match=said):
            gate_passes.release_truck(cast.users["warehouse1"], loads, "X", D(17134), D(7000))
    assert not GatePass.objects.exists()


def test_a_pass_reversed_under_a_pledge_frees_no_more_than_had_left(cast):
    lot = cast.grade(cast.deposit())
    withdrawal = cast.withdraw(lot, 4000)
    truck = cast.load(withdrawal, 1000, last=True)
    encumbrances.pledge(cast.users["member1"], lot, "Bank", D(1))
    gate_passes.reverse_gate_pass(cast.users["warehouse1"], truck, "Wrong vehicle")
    assert (fresh(withdrawal).remaining_kg, faults()) == (1000, [])


def test_credited_weight_rounds_a_half_gram_up(cast):
    lot = cast.grade(cast.deposit(net="5000.25"), moisture="5.6")  # 4,970.2485
    assert lot.credited_kg == D("4970.249")
    cast.load(cast.withdraw(lot, "2500.125"), "2500.125")  # half is left: 2,485.1245
    assert (fresh(lot).credited_kg, faults()) == (D("2485.125"), [])


def test_the_admins_list_of_claims_gives_the_weight(cast, lot):
    losses.write_off(cast.officer, lot, "Rats", D(300), 4)
    page = browser_of(cast.officer).get("/admin/warehouses/claim/", {"kind__exact": "weight"})
    assert '<td class="field-quantity_kg">300.000</td>' in page.text
