from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from ncdex_delivery import clock
from ncdex_delivery.accounts.services import save_record
from ncdex_delivery.errors import Refused
from tests.support import api, browser_of, command_json, faults, fresh, pdf_text, publish, spot
from warehouses import standing
from warehouses.clearing.services import settlements, tenders
from warehouses.home import dashboard
from warehouses.models import Holding
from warehouses.services import (
    corrections,
    encumbrances,
    grading,
    lapses,
    sampling,
    title,
    withdrawals,
)

CALENDAR = "[calendar]"
NEW_CHECK = ("[weight]", '[[gate_facts]]\nname = "new_bags"\nlabel = "New bags"\n\n[weight]')


def code(lot):
    refusal = standing.obstacle(fresh(lot))
    return refusal and refusal.code


def cancelled(cast, sample, **readings):
    cast.certify(sample, **readings)
    sampling.cancel_sample(cast.users["warehouse1"], sample, "Lost")


@pytest.mark.parametrize(
    ("readings", "doubted"),
    [
        ({"oil": "46.99"}, True),
        ({"fotri": "2.41"}, True),
        ({"fotri": "2.4", "oil": "47"}, False),
        ({"fotri": "", "sand": ">1.5"}, True),
        ({"fotri": "", "moisture": "5.9"}, False),  # the lot keeps the moisture it was weighed with
    ],
)
def test_a_cancelled_result_leaves_a_doubt_only_if_it_is_worse(cast, readings, doubted):
    lot = cast.grade(cast.deposit(), fotri="2.4")
    cancelled(cast, cast.sample(lot, 2), **readings)
    assert code(lot) == ("disputed" if doubted else None)


def test_an_unannounced_discount_still_counts(cast):
    lot = cast.grade(cast.deposit("COTTON"), staple="28.5")
    cancelled(cast, cast.sample(lot, 2), staple="28.6")
    assert code(lot) is None
    cancelled(cast, cast.sample(lot, 2), staple="28.4")
    assert code(lot) == "disputed"


@pytest.mark.parametrize("how", ["cancel", "return"])
def test_a_first_result_cannot_be_shopped_away(cast, how):
    keeper, lot = cast.users["warehouse1"], cast.deposit()
    sample = cast.sample(lot)
    bad = cast.certify(sample, oil="41")
    if how == "cancel":
        sampling.cancel_sample(keeper, sample, "Lost")
        sample = cast.sample(lot, 2)
    else:
        sampling.return_certificate(keeper, bad, "Look again")
    lot = cast.accept(cast.certify(sample))
    said = api(cast.users["member1"]).get(f"/api/v1/lots/{lot.pk}/standing/").json()
    assert said["worse_results"] == [{"certificate": bad.pk, "parameters": ["oil"]}]
    assert (said["actions"]["tender"]["code"], said["actions"]["withdraw"]["allowed"]) == (
        "disputed",
        True,
    )
    with pytest.raises(PermissionDenied, match="adverse result"):
        corrections.reverse_deposit(keeper, lot, "To start afresh")
    assert (
        code(
            cast.accept(
                cast.certify(
                    sampling.send_for_retest(keeper, lot, cast.lab(1 + (how == "return")), "Why")
                )
            )
        )
        == "disputed"
    )
    assert (code(cast.grade(lot)), faults()) == (None, [])


def test_an_officer_can_let_the_grade_stand_but_not_against_later_results(cast):
    lot = cast.grade(cast.deposit())
    cancelled(cast, cast.sample(lot, 2), oil="41")
    assert str(lot).encode() in browser_of(cast.officer).get("/").content
    with pytest.raises(PermissionDenied):
        sampling.let_grade_stand(cast.users["warehouse1"], lot, "Why")
    assert code(sampling.let_grade_stand(cast.officer, lot, "The lab mixed up its samples")) is None
    cancelled(cast, cast.sample(lot, 2), sand="3")
    assert (code(lot), faults()) == ("disputed", [])


def test_a_cancelled_wet_result_is_not_dried_away(cast):
    lot = cast.grade(cast.deposit(), moisture="5.0")
    cancelled(
        cast,
        sampling.send_for_retest(cast.users["warehouse1"], lot, cast.lab(2), "Damp"),
        moisture="5.9",
    )
    assert code(lot) == "disputed"
    lot = cast.grade(lot, moisture="4.5")
    assert (code(lot), lot.credited_kg, faults()) == (None, 4955, [])


def test_an_officers_retest_is_not_shaken_off(cast):
    keeper, lot = cast.users["warehouse1"], cast.grade(cast.deposit())
    sampling.cancel_sample(
        keeper, sampling.send_for_retest(cast.officer, lot, cast.lab(2), "Doubt"), "Lost"
    )
    sampling.ask_for_sample(cast.users["member1"], lot, "revalidation", "Instead")
    assert (code(lot), fresh(lot).sample_wanted) == ("disputed", "retest")
    assert code(cast.grade(lot, 1)) == "disputed"  # the lab that is doubted
    assert (
        code(cast.accept(cast.certify(sampling.send_for_retest(keeper, lot, cast.lab(2), "Asked"))))
        is None
    )


def test_a_holders_own_request_stops_nothing(cast, lot):
    assert code(sampling.ask_for_sample(cast.users["member1"], lot, "retest", "Too low")) is None


@pytest.mark.parametrize(
    "what", ["registration", "operator", "member", "seller", "buyer", "certificate"]
)
def test_the_standing_is_asked_again_at_settlement(cast, what):
    spot(cast)
    lot = cast.grade(cast.deposit(), days=0 if what == "certificate" else 90)
    delivery = tenders.allocate(cast.officer, cast.tender(lot), cast.clients["C3"])
    rows = {
        "operator": lot.operator,
        "member": lot.member,
        "seller": lot.holder,
        "buyer": delivery.buyer,
    }
    if what in rows:
        rows[what].active = False
        save_record(cast.officer, rows[what])
    elif what == "registration":
        lot.warehouse.registration_valid_until = clock.today()
        save_record(cast.officer, lot.warehouse)
    with clock.at(date(2024, 4, 16)):
        with pytest.raises(Refused, match=r"not active|lapsed") as refusal:
            settlements.settle(cast.officer, delivery)
        assert (
            str(refusal.value)
            in browser_of(cast.officer).get(delivery.get_absolute_url()).content.decode()
        )


def test_suspended_stock_is_not_counted_as_free_and_cannot_be_passed_on(cast, lot):
    member = cast.users["member1"]
    lot.holder.active = False
    save_record(cast.officer, lot.holder)
    assert [
        row["deliverable_kg"] for row in api(member).get("/api/v1/holdings/").json()["results"]
    ] == ["0.000"]
    assert (
        b"/tender/"
        not in browser_of(member).get("/").content
        + browser_of(member).get(lot.get_absolute_url()).content
    )
    with pytest.raises(Refused, match="not active"):
        title.transfer(member, lot, cast.clients["C2"], "To get round it")
    assert cast.withdraw(lot).quantity_kg == 5000


@pytest.mark.parametrize(
    ("suspended", "free_kg"),
    [("", 20000), ("client", 15000), ("member", 5000), ("operator", 10000), ("all", 0)],
)
def test_the_home_pages_totals_are_the_sum_of_the_holdings(cast, suspended, free_kg):
    for client, place in (("C1", "DEESA"), ("C2", "DEESA"), ("C2", "KADI"), ("C3", "KADI")):
        cast.grade(cast.deposit(client=client, at=place))
    cast.deposit(client="C1")
    client = cast.clients["C1"]
    parties = {
        "client": client,
        "member": client.member,
        "operator": cast.warehouses["KADI"].operator,
    }
    for name, party in parties.items():
        party.active = suspended not in (name, "all")
        party.save()
    for user in cast.users.values():
        assert dashboard.stock_seen_by(user) == dashboard.stock(Holding.objects.visible_to(user))
    assert sum(row["deliverable"] for row in dashboard.stock_seen_by(cast.officer)) == free_kg


def test_a_hold_is_its_organisations(cast, lot):
    keeper = cast.users["warehouse2"]
    hold = encumbrances.place_hold(keeper, lot, "Rent")
    assert (hold.owner, encumbrances.release(keeper, hold, "Paid").lot.on_hold) == (
        keeper.organisation,
        False,
    )


def test_a_certificate_is_good_through_its_last_day(cast):
    lot = cast.grade(cast.deposit(), days=1)
    with clock.at(date(2024, 4, 16)):
        lapses.mark_lapses()
        assert (fresh(lot).lapsed, Holding.objects.get(lots=1).deliverable_kg) == (False, 5000)
        tenders.cancel_tender(cast.officer, cast.tender(lot), "Why")
    with clock.at(date(2024, 4, 17)):
        assert code(lot) == "lapsed"


def test_validity_has_a_ceiling_that_a_retest_does_not_restart(cast):
    lot = cast.grade(cast.deposit(), days=3000)
    text = pdf_text(lot.documents.get())
    assert (lot.valid_until, "at most 12 months from sampling" in text) == (date(2025, 4, 15), True)
    with clock.at(date(2025, 4, 1)):
        retest = sampling.send_for_retest(cast.users["warehouse1"], lot, cast.lab(2), "Why")
        assert cast.accept(cast.certify(retest)).valid_until == date(2025, 4, 15)
    with clock.at(date(2025, 4, 16)):
        assert (code(lot), code(cast.grade(lot))) == ("lapsed", None)


def test_a_last_delivery_date_outlasts_revalidation(cast):
    earlier = cast.grade(cast.deposit())
    publish(cast, (CALENDAR, f"[custody]\ndelivery_months = 2\n\n{CALENDAR}"))
    lot = cast.grade(cast.deposit())
    assert "15 Jun 2024" in pdf_text(lot.documents.get())
    with clock.at(date(2024, 6, 15)):
        assert code(lot) is None
    with clock.at(date(2024, 6, 18)):
        lapses.mark_lapses()
        assert (Holding.objects.get(lots=2).deliverable_kg, code(cast.grade(lot))) == (
            5000,
            "time_barred",
        )
        with pytest.raises(Refused, match="last delivery date"):
            cast.tender(earlier)
        assert (cast.withdraw(lot).quantity_kg, faults()) == (5000, [])


def test_a_new_gate_check_is_answered_for_stock_in_store(cast):
    keeper, lot, revalidated = (
        cast.users["warehouse1"],
        cast.grade(cast.deposit()),
        cast.grade(cast.deposit()),
    )
    publish(cast, NEW_CHECK)
    with pytest.raises(Refused, match="answer the gate checks"):
        cast.tender(lot)
    revalidated = cast.grade(revalidated)
    assert (revalidated.outcome, revalidated.sample_wanted) == ("incomplete", "")
    page = browser_of(keeper)
    assert f"/lots/{lot.pk}/checks/" in page.get("/").content.decode()
    page.post(f"/lots/{lot.pk}/checks/", {"gate_new_bags": "yes"})
    assert cast.tender(lot).lot.credited_kg == 5000
    assert grading.answer_gate_checks(keeper, revalidated, {"new_bags": "no"}).outcome == "rejected"
    with pytest.raises(PermissionDenied):
        grading.answer_gate_checks(keeper, revalidated, {"new_bags": "yes"}, "Mistyped")
    assert (
        grading.answer_gate_checks(
            cast.officer, revalidated, {"new_bags": "yes"}, "Seen"
        ).credited_kg
        == 5000
    )
    assert faults() == []


def test_the_outbound_command_holds_other_parameters_to_their_limits(db, tmp_path):
    head = "sample,oil,fotri,sand,moisture\n"
    (tmp_path / "a.csv").write_text(head + "A,48,2,0.5,5\nB,48,2,0.5,5\nC,48,2,0.5,5\n")
    (tmp_path / "b.csv").write_text(head + "A,48,2,9,5\nB,48,2,,\nC,48,2,1,6\n")
    arguments = (
        tmp_path / "a.csv",
        tmp_path / "b.csv",
        "--commodity",
        "CASTOR",
        "--contract",
        "2024-06",
    )
    assert [
        (lot["outcome"], lot["exceeded"], lot["claim"])
        for lot in command_json("outbound", *arguments)["lots"]
    ] == [
        ("outside_tolerance", ["sand"], True),
        ("good_delivery", [], False),
        ("good_delivery", [], False),
    ]


def test_a_later_claim_is_for_what_the_earlier_leaves_out(cast):
    spot(cast, "6000")
    lot = cast.grade(cast.deposit(), fotri="2.0")
    for kg, fotri in ((1000, "3.0"), (5000, "3.0"), (5000, "3.0"), (5000, "3.4")):
        withdrawal = cast.check(cast.withdraw(lot, kg, assay=True), fotri=fotri, oil="")
        withdrawals.cancel_withdrawal(cast.users["member1"], withdrawal, "Changed our mind")
    assert list(lot.claims.order_by("pk").values_list("quantity_kg", "difference")) == [
        (1000, 600),
        (4000, 2400),
        (5000, 1200),
    ]
    assert faults() == []
