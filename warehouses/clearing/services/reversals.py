"""Undoing a settlement that was made in error."""

from django.db import transaction

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.approvals import require_second_officer
from ncdex_delivery.accounts.models import OFFICER, Approval, User
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import ask_for_review
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import rupees
from warehouses import standing
from warehouses.clearing.models import Delivery, Payment
from warehouses.clearing.services import payments
from warehouses.clearing.services.dues import withdraw_dues
from warehouses.clearing.services.pricing import call_for_payment, members_of
from warehouses.clearing.services.statements import renew_statements
from warehouses.clearing.services.tenders import locked_delivery
from warehouses.models import Document
from warehouses.services import documents
from warehouses.services.ledger import Kind, move_title
from warehouses.services.lots import changing, refuse_if


def why_not_reverse(delivery: Delivery) -> Refused | None:
    lot = delivery.lot
    if delivery.status != Delivery.Status.SETTLED:
        return Refused(f"Delivery {delivery} is not settled.", "wrong_state")
    bought = lot.ledger.filter(kind=Kind.TITLE_IN, reference=str(delivery)).latest("position")
    moves = (Kind.TITLE_OUT, Kind.WITHDRAWAL, Kind.WRITE_OFF)
    since = lot.ledger.filter(position__gt=bought.position, kind__in=moves, reversal=None)
    if since.exists() or lot.weighing != delivery.weighing.as_corrected():
        return Refused(f"Lot {lot} has moved since it was delivered.", "moved")
    return standing.why_not(lot, "return_to_seller")


@transaction.atomic
def reverse_settlement(
    user: User, delivery: Delivery, reason: str, approval: Approval | None = None
) -> Delivery:
    """The lot is the seller's again and still tendered, and the delivery waits for its pay-out.

    What settling recorded is reversed too. Payments that an officer recorded stay.
    """
    user.require(OFFICER)
    delivery, lot = locked_delivery(user, delivery)
    contract, reason = delivery.contract, audit.given(reason)
    refuse_if(why_not_reverse(delivery))
    assert delivery.latest is not None
    require_second_officer(
        f"Reverse report {delivery.latest.report}, of {rupees(delivery.latest.total)}: lot {lot} "
        f"goes back to {delivery.seller}.",
        approval,
    )
    summary = f"Settlement of delivery {delivery} reversed"
    with changing(user, lot, "delivery.reversed", summary, reason) as details:
        move_title(lot, delivery.seller, f"Reverses {delivery}", (Kind.REVERSAL, Kind.REVERSAL))
        lot.tendered, lot.reserved_kg = True, lot.physical_kg
        details.update(delivery=delivery.pk)
    documents.end(user, delivery.latest.report, Document.Status.CANCELLED)
    standing_settlements = delivery.settlements.filter(reversed=False)
    for later in standing_settlements.exclude(pk=delivery.settlement_id or 0):
        withdraw_dues(contract, later.report.number, "the settlement is reversed")
    standing_settlements.update(reversed=True)
    recorded = Payment.objects.filter(applications__balance__delivery=delivery, reversed=False)
    for payment in recorded.exclude(source=Payment.Source.BANK):
        payments.take_back(user, payment, reason)
    delivery.status, delivery.stale = Delivery.Status.ALLOCATED, False
    delivery.settlement = delivery.latest = None
    delivery.save(update_fields=Delivery.may_change)
    call_for_payment(user, delivery, Rules())
    renew_statements(user, contract, members_of([delivery]))
    ask_for_review(contract.pk)
    return Delivery.objects.get(pk=delivery.pk)
