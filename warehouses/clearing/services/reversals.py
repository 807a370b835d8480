"""Undoing a settlement, or a buyer's default, that was made in error."""

from typing import Any

from django.db import transaction

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.approvals import require_second_officer
from ncdex_delivery.accounts.models import OFFICER, Approval, User
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import ask_for_review
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import rupees
from warehouses import standing
from warehouses.clearing.models import Delivery, Payment
from warehouses.clearing.services import payments, penalties
from warehouses.clearing.services.dues import withdraw_dues
from warehouses.clearing.services.pricing import call_for_payment, members_of
from warehouses.clearing.services.statements import renew_statements
from warehouses.clearing.services.tenders import locked_delivery, require_status
from warehouses.models import Document, Lot
from warehouses.services import documents
from warehouses.services.grading import regrade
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
    user: User,
    delivery: Delivery,
    reason: str,
    seller_paid: bool = True,
    approval: Approval | None = None,
) -> Delivery:
    """The lot is the seller's again and still tendered, and the delivery waits for its pay-out.

    Any statement that the money came in is reversed too, and so is the pay-out unless
    `seller_paid`. Payments that an officer recorded stay.
    """
    user.require(OFFICER)
    delivery, lot = locked_delivery(user, delivery)
    contract = delivery.contract
    reason = audit.given(reason)
    refuse_if(why_not_reverse(delivery))
    assert delivery.latest is not None
    require_second_officer(
        f"Reverse report {delivery.latest.report}, of {rupees(delivery.latest.total)}: lot {lot} "
        f"goes back to {delivery.seller}, who has {'' if seller_paid else 'not '}been paid.",
        approval,
    )
    summary = f"Settlement of delivery {delivery} reversed"
    with changing(user, lot, "delivery.reversed", summary, reason) as details:
        move_title(lot, delivery.seller, f"Reverses {delivery}", (Kind.REVERSAL, Kind.REVERSAL))
        _tender_again(delivery, lot, details)
    documents.end(user, delivery.latest.report, Document.Status.CANCELLED)
    standing_settlements = delivery.settlements.filter(reversed=False)
    for later in standing_settlements.exclude(pk=delivery.settlement_id or 0):
        withdraw_dues(contract, later.report.number, "the settlement is reversed")
    standing_settlements.update(reversed=True)
    recorded = Payment.objects.filter(applications__balance__delivery=delivery, reversed=False)
    undone = [Payment.Source.STATED, *([] if seller_paid else [Payment.Source.PAY_OUT])]
    for payment in recorded.filter(source__in=undone):
        payments.take_back(user, payment, reason)
    _carry_over(user, delivery, "/S")
    return _wait_for_pay_out(user, delivery)


@transaction.atomic
def undo_buyer_default(
    user: User, delivery: Delivery, reason: str, approval: Approval | None = None
) -> Delivery:
    """For one assessed in error. Its penalty is waived, and the delivery waits for its pay-out."""
    user.require(OFFICER)
    lock("defaults")
    delivery, lot = locked_delivery(user, delivery)
    require_status(delivery, Delivery.Status.DEFAULTED)
    reason = audit.given(reason)
    if (
        lot.holder_id != delivery.seller_id
        or lot.broken
        or lot.weighing != delivery.weighing.as_corrected()
    ):
        raise Refused(f"Lot {lot} has moved since the default.", "moved")
    standing.require(lot, "return_to_seller", user.role)
    require_second_officer(f"Undo the buyer's default on delivery {delivery}.", approval)
    if (default := delivery.default.as_corrected()).current:
        penalties.waive(user, default, reason)
    with changing(
        user,
        lot,
        "delivery.reinstated",
        f"Delivery {delivery} reinstated",
        reason,
        also_tell=delivery.buying_member_id,
    ) as details:
        _tender_again(delivery, lot, details)
    _carry_over(user, delivery, "/D")
    return _wait_for_pay_out(user, delivery)


def _carry_over(user: User, delivery: Delivery, suffix: str) -> None:
    """What was paid on a supplement or penalty that has fallen away counts towards the price."""
    prices = {each.client_id: each for each in delivery.balances.filter(reference=str(delivery))}
    paid = delivery.balances.filter(reference__contains=suffix, client__in=prices).exclude(paid=0)
    for extra in paid:
        payments.carry_over(user, extra, prices[extra.client_id])


def _tender_again(delivery: Delivery, lot: Lot, details: dict[str, Any]) -> None:
    """Under this delivery's contract, whichever the lot has been graded for since."""
    lot.contract = delivery.contract
    lot.specification = delivery.specification
    regrade(lot, details)
    lot.tendered = True
    lot.reserved_kg = lot.physical_kg
    details.update(delivery=delivery.pk)


def _wait_for_pay_out(user: User, delivery: Delivery) -> Delivery:
    delivery.status = Delivery.Status.ALLOCATED
    delivery.stale = False
    delivery.settlement = delivery.latest = None
    delivery.save(update_fields=Delivery.may_change)
    call_for_payment(user, Delivery.objects.get(pk=delivery.pk), Rules())
    renew_statements(user, delivery.contract, members_of([delivery]))
    ask_for_review(delivery.contract_id)
    return Delivery.objects.get(pk=delivery.pk)
