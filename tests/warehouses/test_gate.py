from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from ncdex_delivery import clock
from ncdex_delivery.accounts.services import save_record
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.imports import services as imports
from tests.support import D, api, arrive, browser_of, confirmed, faults, fresh, pdf_text, price_kadi
from warehouses import standing
from warehouses.clearing.services import supplements
from warehouses.models import Claim, Deposit, Lot
from warehouses.services import client_corrections, corrections, title, yard
from warehouses.services.gate_slips import gate_slip


def typed(cast, **changes):
    return {
        "lots": 1,
        "warehouse": cast.warehouses["DEESA"].pk,
        "client": cast.clients["C1"].pk,
        "vehicle": "X1",
        "gross_kg": "12317",
        "tare_kg": "7250",
        "lot0_packages": 67,
        "lot0_packaging_kg": "67",
        "lot0_stack": "A",
        "gate_small_seed": "yes",
    } | changes


def sent(cast, **changes):
    return {
        "warehouse": cast.warehouses["DEESA"].pk,
        "client": cast.clients["C1"].pk,
        "commodity": "CASTOR",
        "vehicle": "X1",
        "gross_kg": 12317,
        "tare_kg": 7250,
        "gate_facts": {"small_seed": "yes"},
        "lots": [{"packages": 67, "packaging_kg": 67, "stack": "A"}],
    } | changes


def imported(cast, gross, tare, packaging=67):
    rows = (
        "Slip,Date,Client,Vehicle,Gross,Tare,Packaging tare,Bags,Stack,Small seed\n"
        f"W1,15/04/2024,M1/C1,X1,{gross},{tare},{packaging},67,A,yes\n"
    )
    answers = {"commodity": "CASTOR", "warehouse": str(cast.warehouses["DEESA"].pk)}
    return imports.start(
        cast.users["warehouse1"], "deposits", ("d.csv", rows.encode()), answers, save=True
    )


def test_a_truck_is_weighed_in_waits_in_the_yard_and_is_weighed_out(cast):
    keeper, truck = cast.users["warehouse1"], cast.weigh_in(12317)
    page = browser_of(keeper)
    assert truck.vehicle in page.get("/yard/").content.decode()
    assert not Lot.objects.exists()
    with pytest.raises(Refused, match="already in the yard"):
        yard.weigh_in(
            keeper, truck.warehouse, "collect", truck.client, truck.vehicle.lower(), D(7000)
        )
    address = f"/deposits/new/?commodity=CASTOR&truck={truck.pk}"
    with clock.at(date(2024, 4, 16)):
        page.post(address, typed(cast, gross_kg="12400"))  # the first weighing cannot be typed over
        assert b"already weighed out" in page.post(address, typed(cast)).content
    deposit = Deposit.objects.get()
    assert (deposit.vehicle, deposit.date, deposit.lots.get().physical_kg) == (
        truck.vehicle,
        date(2024, 4, 15),
        5000,
    )
    assert b"No truck is in the yard" in page.get("/yard/").content
    text = pdf_text(gate_slip(cast.users["member1"], deposit))
    for shown in (
        "12,317.000 kg",
        "7,250.000 kg",
        "5,000.000",
        "15 Apr 2024, 11:00",
        "16 Apr 2024, 11:00",
    ):
        assert shown in text
    assert faults() == []


def test_the_yard_by_api(cast):
    client = api(cast.users["warehouse1"])
    first = {key: sent(cast)[key] for key in ("warehouse", "client", "commodity", "vehicle")}
    assert (
        client.post(
            "/api/v1/trucks/", first | {"purpose": "deposit", "first_kg": "123.17"}
        ).status_code
        == 400
    )
    truck = client.post("/api/v1/trucks/", first | {"purpose": "deposit", "first_kg": 13317}).json()
    address = f"/api/v1/trucks/{truck['id']}"
    client.post(f"{address}/correct/", {"vehicle": "X1", "first_kg": 12317, "reason": "Misread"})
    rest = {key: sent(cast)[key] for key in ("tare_kg", "gate_facts", "lots")}
    deposit = client.post(f"{address}/unload/", rest).json()
    assert (deposit["gross_kg"], deposit["warnings"]) == ("12317.000", [])

    withdrawal = cast.withdraw(Lot.objects.get())
    truck = client.post("/api/v1/trucks/", first | {"purpose": "collect", "first_kg": 7250}).json()
    assert client.post(f"/api/v1/trucks/{truck['id']}/unload/", rest).status_code == 409
    loads = [{"withdrawal": withdrawal.pk, "packages": 67, "packaging_kg": 67}]
    left = client.post(f"/api/v1/trucks/{truck['id']}/load/", {"gross_kg": 12317, "loads": loads})
    assert left.json()["results"][0]["net_kg"] == "5000.000"
    assert client.get("/api/v1/trucks/?status=in_yard").json()["results"] == []


def test_an_impossible_weight_is_refused_by_page_file_and_api(cast):
    keeper, said = cast.users["warehouse1"], "where about 75 kg is usual"
    form = typed(cast, gross_kg="123.17", tare_kg="72.50", lot0_packaging_kg="0.67")
    assert said in browser_of(keeper).post("/deposits/new/", form).content.decode()
    assert (
        said
        in api(keeper)
        .post("/api/v1/deposits/", sent(cast, gross_kg=123170))
        .json()["error"]["message"]
    )
    assert said in str(imported(cast, "12.317", "7.250", "0.067").report)
    assert "The tare is nil" in str(imported(cast, 12317, 0).report)
    assert not Deposit.objects.exists()


@pytest.mark.parametrize(
    ("net", "taken"), [("502.5", True), ("502.499", False), (50250, True), ("50250.001", False)]
)
def test_a_package_may_be_a_tenth_to_ten_times_the_usual(cast, net, taken):
    answer = api(cast.users["warehouse1"]).post(
        "/api/v1/deposits/", sent(cast, gross_kg=str(7317 + D(net)))
    )
    assert answer.status_code == (201 if taken else 400)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"gross_kg": 12517}, "5,200.000 kg net is outside a deliverable lot's range"),
        ({"arrived_on": "2024-04-05"}, "is 10 days ago"),
        ({"gross_kg": 5067, "tare_kg": 0}, "tare is nil"),
        ({"gross_kg": 14067, "tare_kg": 9000}, "this vehicle's last was 7,250.000 kg"),
    ],
)
def test_an_unusual_weight_needs_confirming_on_a_page_and_is_a_warning_by_api(cast, changes, said):
    keeper = cast.users["warehouse1"]
    assert api(keeper).post("/api/v1/deposits/", sent(cast)).json()["warnings"] == []
    page, form = browser_of(keeper), typed(cast, **changes)
    page.post("/deposits/new/", form | {"confirmed": "Something else"})
    assert Deposit.objects.count() == 1
    [asked], saved = confirmed(page, "/deposits/new/", form)
    assert (said in asked, saved.status_code, Deposit.objects.count()) == (True, 302, 2)
    corrections.reverse_deposit(keeper, Lot.objects.last(), "To send it again")
    assert api(keeper).post("/api/v1/deposits/", sent(cast, **changes)).json()["warnings"] == [
        asked
    ]


def test_a_files_unusual_rows_are_named(cast):
    assert "Row 2: Lot 1: 5,200.000 kg net is outside" in str(imported(cast, 12517, 7250).report)


def test_a_warehouse_with_a_lapsed_registration_takes_nothing(cast):
    warehouse = cast.warehouses["DEESA"]
    warehouse.registration_valid_until = clock.today()
    save_record(cast.officer, warehouse)
    cast.deposit()
    with clock.at(date(2024, 4, 16)):
        for act in (cast.deposit, lambda: cast.weigh_in(12317)):
            with pytest.raises(Refused, match=r"registration .* lapsed"):
                act()


def test_a_mistyped_gross_is_corrected_as_such(cast):
    keeper, lot = cast.users["warehouse1"], cast.grade(cast.deposit(net=4100), moisture="5.6")
    slip = gate_slip(keeper, lot.deposit)
    assert gate_slip(keeper, lot.deposit) == slip
    form = {"vehicle": "GJ 8 A 1", "gross_kg": "12,317", "tare_kg": 7250, "reason": "Misread"}
    assert browser_of(keeper).post(f"/deposits/{lot.deposit_id}/correct/", form).status_code == 302
    lot = fresh(lot)
    assert (lot.outcome, lot.credited_kg, lot.deposit.gross_kg) == ("accepted", 4970, 12317)
    receipt = lot.documents.get(status="valid")
    assert [(step["name"], step["value"]) for step in receipt.snapshot["weighing"]] == [
        ("gross", "12317.000"),
        ("tare", "-7250.000"),
        ("packaging", "-67.000"),
    ]
    assert "Vehicle GJ8A1" in pdf_text(receipt)
    assert lot.weighing.corrects.gross_kg == 11417
    assert (fresh(slip).status, gate_slip(keeper, lot.deposit).snapshot["replaces"]) == (
        "superseded",
        slip.number,
    )
    assert (Claim.objects.count(), faults()) == (0, [])


def test_a_truck_of_several_lots_says_which_of_them_changes(cast):
    keeper, deposit = cast.users["warehouse1"], arrive(cast)
    first, second = deposit.lots.order_by("pk")
    title.transfer(cast.officer, cast.grade(first), cast.clients["C3"], "Sold")
    with pytest.raises(InputError, match=r"load .* is 10,120.000 kg"):
        corrections.correct_truck(keeper, deposit, D(17000), D(6880), "Tare")
    with pytest.raises(PermissionDenied, match="changed hands"):
        corrections.correct_truck(
            keeper, deposit, D(17000), D(6880), "Tare", weights={first.pk: None}
        )
    body = {"gross_kg": 17000, "tare_kg": 6880, "weights": [{"lot": second.pk}], "reason": "Tare"}
    assert api(keeper).post(f"/api/v1/deposits/{deposit.pk}/correct/", body).status_code == 200
    assert [(fresh(lot).physical_kg, fresh(lot).weighing.tare_kg) for lot in (first, second)] == [
        (5000, 6880),
        (5001, 6880),
    ]
    assert faults() == []


def test_a_warehouse_cannot_correct_a_lot_that_has_changed_hands(cast, lot, committing):
    price_kadi(cast)
    keeper, delivery = cast.users["warehouse2"], cast.deliver(lot, "C3")
    with pytest.raises(PermissionDenied, match="changed hands"):
        corrections.correct_weight(keeper, lot, D(5017), D(67), 67, "Misread")
    with committing():
        corrections.correct_truck(cast.officer, lot.deposit, D(12267), D(7250), "Misread")
    report = supplements.supplement(cast.officer, delivery, "Weight").latest.report
    assert (report.snapshot["weighing"][0]["value"], report.snapshot["value"]["total"]) == (
        "12267.000",
        "296848.78",
    )
    assert (fresh(delivery).corrected_kg, faults()) == (-50, [])


def test_corrections_that_eat_into_a_receipt_come_before_an_officer(cast):
    keeper, lot = cast.users["warehouse1"], cast.grade(cast.deposit())
    for weighed, claimed in ((5017, []), (4977, [90]), (4967, [90, 10])):
        corrections.correct_weight(keeper, lot, D(weighed), D(67), 67, "Misread")
        assert list(lot.claims.order_by("pk").values_list("quantity_kg", flat=True)) == claimed
    corrections.reverse_deposit(keeper, lot, "Never came")
    assert (sum(claim.quantity_kg for claim in lot.claims.all()), faults()) == (5000, [])


def test_a_wrong_client_is_corrected_once_its_member_agrees(cast):
    keeper, lot, right = cast.users["warehouse1"], cast.grade(cast.deposit()), cast.clients["C3"]
    asked = client_corrections.correct_client(keeper, lot, right, "Mixed up")
    with pytest.raises(Refused, match="wrong client"):
        cast.tender(lot)
    with pytest.raises(PermissionDenied):
        client_corrections.decide_client(keeper, asked, True)
    client_corrections.decide_client(cast.users["member1"], asked, False, "It is ours")
    assert (fresh(lot).holder.code, standing.obstacle(fresh(lot))) == ("C1", None)

    asked = client_corrections.correct_client(keeper, lot, right, "Mixed up")
    address, page = f"/client-corrections/{asked.pk}/decide/", browser_of(cast.users["member1"])
    assert address in page.get("/").content.decode()
    assert page.post(address, {"agreed": "yes"}).url == "/lots/"
    now = fresh(lot)
    assert (now.holder, now.deposit.client, now.grading) == (right, right, lot.grading)
    assert "Demo Oil Mills" in pdf_text(now.documents.get(status="valid"))
    # It has not changed hands, so the warehouse may still put its own slips right.
    assert (standing.why_not(now, "correct", "warehouse"), faults()) == (None, [])


def test_an_officer_corrects_a_client_at_once(cast, lot):
    client_corrections.correct_client(cast.officer, lot, cast.clients["C4"], "Mixed up")
    assert fresh(lot).holder.code == "C4"


def test_a_reversed_lot_is_recorded_again_on_its_trucks_own_figures(cast):
    keeper, deposit = cast.users["warehouse1"], arrive(cast, slip="S1")
    wrong = corrections.reverse_deposit(keeper, deposit.lots.last(), "Wrong answer")
    page, address = browser_of(keeper), f"/deposits/new/?commodity=CASTOR&again={wrong.pk}"
    form = typed(cast, lot0_packages=66, lot0_packaging_kg=59)
    assert page.post(address, form).status_code == 302
    again = Lot.objects.latest("pk")
    assert (again.physical_kg, again.weighing.gross_kg, again.deposit.slip) == (4981, 17000, "S1")
    assert b"already recorded" in page.post(address, form).content
    corrections.correct_truck(
        keeper, deposit, D(17010), D(6900), "Misread", weights={again.pk: None}
    )
    assert (fresh(again).physical_kg, fresh(again).deposit.gross_kg, faults()) == (4991, 17010, [])
