from datetime import UTC, date, datetime

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from assaying.models import Certificate, Empanelment
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import User
from ncdex_delivery.errors import InputError, Refused
from tests.support import D, api, arrive, browser_of, faults, fresh, pdf_text
from warehouses.models import Deposit, Document, Lot
from warehouses.services import sampling, title, weighings
from warehouses.services.deposits import LotEntry


def test_one_truck_makes_several_lots(cast):
    deposit = arrive(cast)
    assert (deposit.vehicle, deposit.contract.month) == ("GJ08AB1234", "2024-04")
    assert [(lot.physical_kg, lot.credited_kg) for lot in deposit.lots.order_by("pk")] == [
        (5000, 0),
        (4981, 0),
    ]
    assert faults() == []


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"tare_kg": D(17000)}, "tare must be less"),
        ({"gross_kg": D("17000.0001")}, "decimal places"),
        ({"lots": [LotEntry(67, D(60), "A", D(5060))]}, "load .* is 10,100.000 kg"),
        ({"lots": [LotEntry(67, D(60), "A"), LotEntry(67, D(60), "B")]}, "only one may be left"),
        (
            {"lots": [LotEntry(67, D(60), "A", D(5000)), LotEntry(1, D(6000), "B")]},
            "Lot 2.*no net weight",
        ),
        ({"gate_facts": {}}, "Answer the gate check 'Small seed'"),
        ({"gate_facts": {"small_seed": None}}, "Answer the gate check"),
        ({"commodity": "SUNOIL"}, "settled in cash"),
        ({"commodity": "JUTE"}, "delivered at Kolkata"),
        ({"contract": "2024-03"}, "expired on 2024-03-20"),
        ({"arrived_on": date(2024, 4, 16)}, "not a possible date"),
    ],
)
def test_a_faulty_deposit_is_refused_whole(cast, changes, said):
    with pytest.raises((InputError, Refused), match=said):
        arrive(cast, **changes)
    assert not Deposit.objects.exists()


def test_a_slip_is_recorded_once(cast):
    arrive(cast, slip="WB-7")
    arrive(cast, slip="WB-7", opening_stock=True)
    with pytest.raises(Refused, match="already recorded"):
        arrive(cast, slip="wb-7")


@pytest.mark.parametrize(("minute", "day", "version"), [(20, 17, 1), (40, 18, 2)])
def test_a_deposit_is_dated_in_indian_time(cast, minute, day, version):
    with clock.at(datetime(2023, 12, 17, 18, minute, tzinfo=UTC)):
        lot = cast.deposit(contract="2024-04")
    assert (lot.deposit.date, lot.specification.version) == (date(2023, 12, day), version)


def test_acceptance_grades_credits_and_issues_a_receipt(cast, lot):
    assert (lot.outcome, lot.physical_kg, lot.credited_kg, lot.grading.discount_pct) == (
        "discounted",
        5000,
        4970,
        D("0.80"),
    )
    text = pdf_text(lot.documents.get())
    for particular in (
        "KADI/R000001",
        "DEMO/KADI/001",
        "Demo Seed Traders",
        "Demo Insurance",
        "4,970.000 kg",
        "not negotiable",
        "Shelf life",
    ):
        assert particular in text


def test_receipts_run_in_unbroken_sequence_and_only_the_latest_stands(cast, lot):
    with pytest.raises(RuntimeError), transaction.atomic():
        cast.grade(cast.deposit(at="KADI"))
        raise RuntimeError
    title.set_enwr_number(cast.users["warehouse2"], lot, "E1")
    assert list(Document.objects.order_by("pk").values_list("number", "status")) == [
        ("KADI/R000001", "superseded"),
        ("KADI/R000002", "valid"),
    ]


def test_a_failed_gate_check_rejects_the_lot(cast):
    lot = cast.grade(cast.deposit(small_seed="no"))
    assert (lot.grading.result["failed"], lot.credited_kg) == (["small_seed"], 0)


def test_a_lot_short_only_in_weight_can_be_topped_up(cast):
    keeper, lot = cast.users["warehouse1"], cast.grade(cast.deposit(net=4920), moisture="5.5")
    lot = weighings.reweigh(keeper, lot, D(5068), D(68), 68, "One more bag")
    assert (lot.outcome, lot.physical_kg, lot.credited_kg, faults()) == ("accepted", 5000, 4975, [])
    with pytest.raises(Refused, match="quantity alone"):
        weighings.reweigh(
            keeper, cast.grade(cast.deposit(net=4000), oil="40"), D(5068), D(68), 68, "More"
        )


def test_a_returned_certificate_is_replaced_under_a_new_number(cast):
    sample = cast.sample(cast.deposit())
    wrong = sampling.return_certificate(
        cast.users["warehouse1"], cast.certify(sample, oil="57.8"), "A slip?"
    )
    with pytest.raises(Refused, match="already returned"):
        cast.accept(wrong)
    assert cast.accept(cast.certify(sample)).grading.result["readings"]["oil"] == "47.80"


def test_an_incomplete_lot_is_sampled_again(cast):
    lot = cast.grade(cast.deposit(), sand="")
    assert (lot.outcome, lot.sample_wanted) == ("incomplete", "inbound")
    assert cast.grade(lot).credited_kg == 5000


def test_nobody_accepts_their_own_certificate(cast):
    certificate = cast.certify(cast.sample(cast.deposit()))
    User.objects.filter(username="assayer1").update(
        is_superuser=True, organisation=cast.users["warehouse1"].organisation
    )
    author = User.objects.get(username="assayer1")
    with pytest.raises(PermissionDenied, match="someone else"):
        sampling.accept_certificate(author, certificate)
    assert api(author).post(f"/api/v1/certificates/{certificate.pk}/accept/").status_code == 403
    assert browser_of(author).post(f"/certificates/{certificate.pk}/accept/").status_code == 403
    change = f"/admin/assaying/certificate/{certificate.pk}/change/"
    assert browser_of(cast.officer).post(change, {"status": "accepted"}).status_code == 403
    with pytest.raises(IntegrityError), transaction.atomic():
        Certificate.objects.update(decided_by=author)
    assert fresh(certificate).status == "submitted"


def test_only_an_empanelled_lab_gets_samples_or_certifies(cast):
    sample = cast.sample(cast.deposit())
    Empanelment.objects.filter(lab=cast.lab(1)).update(valid_until=date(2024, 4, 14))
    with pytest.raises(InputError, match="not empanelled"):
        cast.sample(cast.deposit())
    with pytest.raises(Refused, match="not empanelled"):
        cast.certify(sample)


def test_the_gate_form_reads_grouped_figures_and_a_second_tap_is_no_second_deposit(cast):
    page = browser_of(cast.users["warehouse1"])
    typed = {
        "once": "a" * 32,
        "lots": 1,
        "warehouse": cast.warehouses["DEESA"].pk,
        "client": cast.clients["C1"].pk,
        "vehicle": "X1",
        "gross_kg": "12,317",
        "tare_kg": "7250",
        "lot0_packages": 67,
        "lot0_packaging_kg": "6.7.5",
        "lot0_stack": "A",
        "gate_small_seed": "yes",
    }
    assert b"6.7.5" in page.post("/deposits/new/", typed).content
    assert not Lot.objects.exists()
    typed["lot0_packaging_kg"] = "67"
    assert page.post("/deposits/new/", typed).url == page.post("/deposits/new/", typed).url
    assert Lot.objects.get().physical_kg == 5000
    assert b"Lot 2" in page.post("/deposits/new/", typed | {"resize": "more"}).content
