"""What is due against what was reported, and what is paid against what was recorded."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery, Sum

from warehouses.clearing.models import Application, Balance, Delivery, Obligation, Payment
from warehouses.proof.scope import EVERYTHING, Scope


def _total(rows: QuerySet[Any], of: str) -> Subquery:
    own = rows.filter(**{of: OuterRef("pk")}).values(of)
    return Subquery(own.annotate(total=Sum("amount")).values("total"))


def _was_paid(owed: Balance | None) -> bool:
    """Money that bounced, or was stated and never came, is a debt, and no fault in the records."""
    if owed is None:
        return False
    if owed.open_amount >= 0:
        return True
    bounced = owed.applications.filter(payment__reversed=True)
    return bool(owed.open_amount - sum(bounced.values_list("amount", flat=True)) >= 0)


def deliveries(scope: Scope = EVERYTHING) -> Iterator[str]:
    """A buyer owes what the latest report says, and has paid before title moved."""
    # Adding nothing stops SQLite from going through all that the buyer has ever owed.
    dues = Obligation.objects.alias(party=F("client") + 0)
    dues = dues.filter(party=F("balance__delivery__buyer")).exclude(
        balance__reference__endswith="/D"
    )
    rows = Delivery.objects.exclude(status=Delivery.Status.ALLOCATED).select_related(
        "latest", "pay_in_balance"
    )
    for row in scope.rows(rows.annotate(owed=_total(dues, "balance__delivery")).order_by("pk")):
        if (row.owed or 0) != (-row.latest.total if row.latest else 0):
            yield f"the obligations of {row} differ from its report"
        elif row.latest and not _was_paid(row.pay_in_balance):
            yield f"delivery {row} is settled, and is not paid for"


def _is_of_its_delivery(row: Balance) -> bool:
    """One that is under a delivery's number is its seller's or its buyer's."""
    number = row.reference.partition("/")[0]
    delivery = row.delivery
    if delivery is None:
        return number != Delivery.number_of(Delivery.pk_of(number))
    return number == str(delivery) and row.client_id in (delivery.seller_id, delivery.buyer_id)


def balances(scope: Scope = EVERYTHING) -> Iterator[str]:
    standing = Application.objects.filter(Application.COUNTED)
    anothers = Obligation.objects.filter(balance=OuterRef("pk")).exclude(
        client=OuterRef("client"), contract=OuterRef("contract")
    )
    rows = Balance.objects.select_related("delivery").annotate(
        misplaced=Exists(anothers),
        clients_member=F("client__member"),
        due=_total(Obligation.objects.all(), "balance"),
        met=_total(standing, "balance"),
        disproved=_total(Application.objects.filter(Application.DISPROVED), "balance"),
    )
    for row in scope.rows(rows.order_by("pk")):
        if (row.amount, row.paid) != (row.due or 0, (row.met or 0) - (row.disproved or 0)):
            yield f"the balance under {row.reference} is not its obligations and payments"
        if row.misplaced:
            yield f"the balance under {row.reference} has another client's or contract's obligation"
        elif row.member_id != row.clients_member:
            yield f"the balance under {row.reference} has a member that is not its client's"
        elif not _is_of_its_delivery(row):
            yield f"the balance under {row.reference} is not that of a party to its delivery"
    strays = Obligation.objects.filter(~Q(client=None), balance=None).order_by("pk")
    if found := list(scope.rows(strays)):
        yield f"an obligation under {found[0].reference} is in no balance"
    unmatched = Obligation.objects.values("reference").annotate(net=Sum("amount")).exclude(net=0)
    for row in scope.by("reference", unmatched):
        yield f"money in and out of {row['reference']} differ by {row['net']}"
    payments = Payment.objects.annotate(applied=_total(Application.objects.all(), "payment"))
    for paid in scope.rows(payments):
        signed = -paid.amount if paid.direction == Payment.Direction.IN else paid.amount
        if paid.applied != signed:
            yield f"payment {paid} is not the sum of its parts"
