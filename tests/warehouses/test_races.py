import threading
from functools import partial

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError, connection, transaction

from assaying.models import Certificate
from ncdex_delivery.accounts.events import announce, feed
from ncdex_delivery.accounts.models import AuditEntry
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.imports.models import Import
from tests.support import D, api, contract, faults, fresh, hold, price_kadi, together
from tests.warehouses.week import allocated
from warehouses import tasks
from warehouses.clearing.models import Settlement
from warehouses.clearing.services import payments, settlements, tenders
from warehouses.models import Document, Withdrawal

pytestmark = pytest.mark.django_db(transaction=True)


def refusals(results):
    assert [r for r in results if isinstance(r, Exception) and not isinstance(r, Refused)] == []
    return sum(isinstance(result, Refused) for result in results)


def upload(client, sample):
    text = "sample,oil,fotri,sand,moisture,number,tested_on,valid_until,method,signatory\n"
    text += f"{sample},48,1,0,4,N{sample},2024-04-15,2024-09-01,M,S\n"
    sent = {
        "kind": "certificates",
        "file": SimpleUploadedFile("lab.csv", text.encode()),
        "answers": '{"commodity": "CASTOR"}',
        "save": True,
    }
    return lambda: client.post("/api/v1/imports/", sent, format="multipart").json()["status"]


def test_stock_is_never_promised_twice(cast, lot):
    assert (
        refusals(
            together(
                lambda: cast.withdraw(fresh(lot), 3000), lambda: cast.withdraw(fresh(lot), 3000)
            )
        )
        == 1
    )
    other = cast.grade(cast.deposit())
    assert (
        refusals(
            together(lambda: cast.tender(fresh(other)), lambda: cast.withdraw(fresh(other), 3000))
        )
        == 1
    )
    assert faults() == []


def test_two_officers_settle_once(cast, lot):
    price_kadi(cast)
    delivery = tenders.allocate(cast.officer, cast.tender(lot), cast.clients["C3"])
    assert refusals(together(*[lambda: settlements.settle(cast.officer, fresh(delivery))] * 4)) == 0
    assert (Settlement.objects.count(), faults()) == (1, [])


def test_eight_uploads_at_once_are_all_stored(cast):
    samples = [cast.sample(cast.deposit()) for _ in range(8)]
    assert (
        together(*(upload(api(cast.users["assayer1"]), sample) for sample in samples))
        == ["saved"] * 8
    )
    assert (Certificate.objects.count(), faults()) == (8, [])


def test_one_file_from_two_tabs_makes_one_certificate(cast):
    sample = cast.sample(cast.deposit())
    assert (
        together(*(upload(api(cast.users["assayer1"]), sample) for _ in range(2))) == ["saved"] * 2
    )
    assert (Certificate.objects.count(), Import.objects.count()) == (1, 2)


def test_one_key_sent_at_once_acts_once(cast, lot):
    def send(client):
        asked = {"lot": lot.pk, "quantity_kg": "10"}
        return lambda: client.post(
            "/api/v1/withdrawals/", asked, headers={"Idempotency-Key": "k"}
        ).json()["id"]

    assert set(together(*(send(api(cast.users["member1"])) for _ in range(4)))) == {
        Withdrawal.objects.get().pk
    }


def test_a_task_runs_only_after_commit_and_twice_makes_one_report(cast, monkeypatch):
    drawn, lot = [], cast.deposit()
    with monkeypatch.context() as patch:
        patch.setattr(tasks, "draw_document", drawn.append)
        with transaction.atomic():
            cast.grade(lot)
            transaction.set_rollback(True)
        assert drawn == []
        cast.grade(lot)
    assert drawn == [Document.objects.get().pk]
    assert refusals(together(*[lambda: tasks.draw_document(drawn[0])] * 2)) == 0
    assert (AuditEntry.objects.filter(action="document.drawn").count(), faults()) == (1, [])


def test_the_feed_never_skips_an_event_that_commits_late(cast):
    if connection.vendor != "postgresql":
        pytest.skip("SQLite's writers cannot overlap; run with DATABASE_URL")
    written, read, seen = threading.Event(), threading.Event(), []

    def slow():
        with transaction.atomic():
            announce("truck.weighed_in", [], truck=1)
            written.set()
            assert read.wait(30)

    def quick():
        assert written.wait(30)
        announce("truck.weighed_in", [], truck=2)
        seen.extend(feed(cast.officer, 0, 10))
        read.set()

    assert together(slow, quick) == [None, None]
    seen += feed(cast.officer, seen[-1].position, 10)
    assert [event.data["truck"] for event in seen] == [2, 1]
    assert seen[0].pk > seen[1].pk


def test_a_contract_waits_for_whoever_holds_it(cast):
    if connection.vendor != "postgresql":
        pytest.skip("SQLite's writers cannot overlap; run with DATABASE_URL")
    of, held, tried = contract(), threading.Event(), threading.Event()

    def first():
        with transaction.atomic():
            locked_contract(of)
            held.set()
            assert tried.wait(30)

    def second():
        assert held.wait(30)
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL lock_timeout = 200")
                hold(cast, of, C1=-5, C3=5)
        finally:
            tried.set()

    waited = together(first, second)[1]
    assert isinstance(waited, OperationalError) and "lock timeout" in str(waited)


def test_one_long_is_never_given_two_lots_at_once(cast):
    sold = [
        cast.tender(cast.grade(cast.deposit(at=at, client=code)))
        for at, code in (("DEESA", "C1"), ("KADI", "C2"))
    ]
    hold(cast, contract(), C1=-5, C2=-5, C3=5, C4=5)
    give = [partial(tenders.allocate, cast.officer, each, cast.clients["C3"]) for each in sold]
    assert (refusals(together(*give)), faults()) == (1, [])


def test_one_due_is_never_paid_twice_at_once(cast):
    member = allocated(cast).buyer.member
    pay = [
        partial(payments.record_payment, cast.officer, member, D(300000), f"U{n}") for n in range(3)
    ]
    assert sum(isinstance(result, InputError) for result in together(*pay)) == 2
    assert faults() == []
