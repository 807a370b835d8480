"""Accepting and settling many lots together comes to what it does one by one."""

import re
from collections import Counter

import pytest
from django.db import connection, transaction
from django.http import Http404
from django.test.utils import CaptureQueriesContext

from assaying.models import Certificate, Sample
from ncdex_delivery.accounts.models import AuditEntry, Event
from ncdex_delivery.errors import Refused
from tests.support import D, browser_of, contract, faults, fresh, price_kadi
from tests.warehouses.test_batches import said, send
from warehouses.clearing.models import Balance, Delivery, Payment, Settlement
from warehouses.clearing.services import settlements, tenders
from warehouses.models import (
    Document,
    Holding,
    LedgerEntry,
    Lot,
    MemberStock,
    SampleOrder,
    Weighing,
)
from warehouses.services import accepting, encumbrances, sampling, splits
from warehouses.services.deposits import LotEntry

# What names a new row by its id, or is random.
UNSTABLE = {"id", "grading_id", "ledger_head", "hash", "check_url", "heads"}


def plain(row):
    return sorted((name, repr(value)) for name, value in row.items() if name not in UNSTABLE)


def records():
    assert faults() == []
    tables = (
        Lot,
        Weighing,
        Holding,
        MemberStock,
        Certificate,
        Sample,
        SampleOrder,
        Balance,
        Payment,
    )
    found = {table: sorted(map(plain, table.objects.values())) for table in tables}
    found[LedgerEntry] = [
        plain(row | {"reference": re.sub(r"Grading \d+", "", row["reference"])})
        for row in LedgerEntry.objects.order_by("lot", "position").values()
    ]
    trail = AuditEntry.objects.filter(chain__startswith="lot:").order_by("chain", "position")
    found[AuditEntry] = [(row.chain, row.action, row.summary, sorted(row.after)) for row in trail]
    found[Document] = {
        row.number: (row.status, plain(row.snapshot)) for row in Document.objects.all()
    }
    found[Event] = Counter(Event.objects.values_list("kind", "organisation"))
    found[Settlement] = list(Settlement.objects.values_list("delivery", "total", "report__number"))
    found[Delivery] = sorted(Delivery.objects.values_list("pk", "status", "latest__total"))
    return found


def same_either_way(act, rows):
    before = records()
    with transaction.atomic():
        for row in rows:
            act([row])
        one_by_one = records()
        transaction.set_rollback(True)
    act(rows)
    assert records() == one_by_one != before


def waiting(cast, lot=None, **readings):
    return cast.certify(cast.sample(lot or cast.deposit()), **readings)


def allocated(cast, client="C1", buyer="C3", at="DEESA", **readings):
    lot = cast.grade(cast.deposit(client=client, at=at), **readings)
    return tenders.allocate(cast.officer, cast.tender(lot), cast.clients[buyer])


def test_certificates_of_every_kind(cast):
    clerk = cast.users["warehouse1"]
    whole = cast.grade(cast.deposit(net=10000))
    part, rest = splits.split(clerk, whole, [LotEntry(33, D(33), "B", D(5033))], "Two lots")
    doubted = cast.grade(cast.deposit(), moisture="5.6")
    retest = sampling.send_for_retest(cast.officer, doubted, cast.lab(2), "Doubted")
    leaving = cast.withdraw(cast.grade(cast.deposit()), assay=True)
    certificates = [
        waiting(cast, oil="47.5", moisture="5.6"),
        waiting(cast, part, oil="47.2"),
        waiting(cast, cast.deposit(client="C3"), oil="46"),
        cast.certify(sampling.draw_outbound_sample(clerk, leaving, cast.lab(2))),
        cast.certify(retest, moisture="5.2"),
        waiting(cast, rest),
        waiting(cast),
    ]
    same_either_way(lambda some: accepting.accept_certificates(clerk, some), certificates)
    assert fresh(whole.grading.certificate).superseded_by == certificates[5]


def test_deliveries_of_several_parties_and_places(cast, monkeypatch):
    monkeypatch.setattr(settlements, "AT_ONCE", 3)
    price_kadi(cast)
    deliveries = [
        allocated(cast, oil="47.5", moisture="5.6"),
        allocated(cast, "C3", "C1", "KADI"),
        allocated(cast),
        allocated(cast, at="KADI", fotri="2.8"),
    ]
    cast.pay(deliveries[2].buyer.member.code, 1000, against=str(deliveries[2]))
    same_either_way(lambda some: settlements.settle_all(cast.officer, some), deliveries)


def test_a_delivery_named_twice_is_settled_once(cast):
    price_kadi(cast)
    delivery = allocated(cast)
    assert settlements.settle_all(cast.officer, [delivery, fresh(delivery)]) == 1
    assert (Payment.objects.count(), faults()) == (2, [])


def test_one_held_lot_stops_the_whole_settlement(cast, monkeypatch):
    monkeypatch.setattr(settlements, "AT_ONCE", 1)
    price_kadi(cast)
    deliveries = [allocated(cast), allocated(cast)]
    encumbrances.place_hold(cast.officer, deliveries[1].lot, "Why")
    before = records()
    with pytest.raises(Refused, match=f"{deliveries[1].lot} is under a hold"):
        settlements.settle_day(cast.officer, contract(), deliveries[0].tender_date)
    assert records() == before


def test_the_service_takes_none_if_one_is_not_the_users_or_is_named_twice(cast):
    own, foreign = waiting(cast), waiting(cast, cast.deposit(at="KADI"))
    with pytest.raises(Http404):
        accepting.accept_certificates(cast.users["warehouse1"], [own, foreign])
    with pytest.raises(Refused, match="one at a time"):
        accepting.accept_certificates(cast.users["warehouse1"], [own, fresh(own)])
    assert fresh(own).status == "submitted"


def test_the_review_page_takes_all_but_those_refused(cast):
    certificates = [waiting(cast) for _ in range(7)]
    cast.accept(certificates[1])
    sampling.recall_certificate(cast.users["assayer1"], certificates[5], "Mistyped")
    page = said(send(cast.users["warehouse1"], "/certificates/review/", certificates))
    assert "Certificates accepted: 5" in page and "Rows not taken: 2" in page
    assert f"{certificates[1]} is already accepted" in page
    assert f"{certificates[5]} is already returned" in page
    assert (Lot.objects.filter(grading=None).count(), faults()) == (1, [])


def queries(act, *arguments):
    with CaptureQueriesContext(connection) as asked:
        act(*arguments)
    return len(asked)


def test_more_lots_make_no_more_queries(cast):
    price_kadi(cast)
    clerk = cast.users["warehouse1"]
    browser = browser_of(clerk)

    def counts(lots):
        certificates = [waiting(cast) for _ in range(lots)]
        deliveries = [fresh(allocated(cast)) for _ in range(lots)]
        return (
            queries(browser.get, "/certificates/review/"),
            queries(accepting.accept_certificates, clerk, certificates),
            queries(settlements.settle_all, cast.officer, deliveries),
        )

    counts(1)  # opens the holdings
    # From twenty rows on, PostgreSQL is sent a COPY, which is not counted.
    assert all(more <= fewer for fewer, more in zip(counts(1), counts(4), strict=True))
