"""Settling deliveries: the pay-out, which moves title for those that are paid for."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from assaying.models import Grading
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.contracts.models import Contract, spec_of
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import ask_for_review, locked_contract
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import ZERO, rupees
from warehouses import standing
from warehouses.clearing.models import Delivery, Payment, Settlement
from warehouses.clearing.services import payments
from warehouses.clearing.services.pricing import (
    Terms,
    call_for_payment,
    call_for_payments,
    members_of,
    obstacles,
    terms_of,
    value_of,
    why_not_settle,
)
from warehouses.clearing.services.statements import renew_statements
from warehouses.clearing.services.tenders import lock_day, locked_delivery, require_status
from warehouses.models import Document, Lot
from warehouses.services import documents, snapshots
from warehouses.services.flags import restate
from warehouses.services.grading import regrade
from warehouses.services.ledger import move_title
from warehouses.services.lots import changing, refuse_if

Status = Delivery.Status


def unpaid(delivery: Delivery) -> Refused | None:
    owed = delivery.pay_in_balance
    if owed and owed.open_amount >= 0:
        return None
    how_much = f"{rupees(-owed.open_amount)} of it is not paid" if owed else "it is not paid for"
    return Refused(f"Delivery {delivery} cannot be paid out: {how_much}.", "unpaid")


@transaction.atomic
def pay_out(user: User, delivery: Delivery) -> Delivery:
    """Refused unless the buyer's payment is recorded in full. Safe to repeat."""
    user.require(OFFICER)
    delivery, lot = locked_delivery(user, delivery)
    if delivery.status != Status.SETTLED:
        _settle(user, delivery, lot, Rules(), on_trust=False)
        _after_settling(user, [delivery])
    return Delivery.objects.get(pk=delivery.pk)


@transaction.atomic
def pay_out_day(user: User, contract: Contract, day: date) -> int:
    """Settles those of a tender day that are paid for and free to move, and counts them."""
    user.require(OFFICER)
    contract, rules = locked_contract(contract), Rules()
    call_for_payments(user, contract, rules)
    allocated = lock_day(contract, day, Status.ALLOCATED)
    ready = [each for each in allocated if not (unpaid(each) or any(obstacles(each, rules)))]
    if allocated and not ready:
        raise Refused("None of the day's deliveries is both paid for and free to move.", "unpaid")
    for delivery in ready:
        _settle(user, *locked_delivery(user, delivery), rules, on_trust=False)
    _after_settling(user, ready)
    return len(ready)


def settle(user: User, delivery: Delivery) -> Delivery:
    settle_all(user, [delivery])
    return Delivery.objects.get(pk=delivery.pk)


@transaction.atomic
def settle_all(user: User, deliveries: Sequence[Delivery]) -> int:
    """All or none; a settled one is passed over.

    Whatever is unpaid is recorded as paid, on the officer's statement that the money came in.
    """
    user.require(OFFICER)
    lock("contract", *(delivery.contract_id for delivery in deliveries))
    lock("warehouse", *(delivery.lot.warehouse_id for delivery in deliveries))
    rules, count = Rules(), 0
    for found in deliveries:
        delivery, lot = locked_delivery(user, found)
        if delivery.status != Status.SETTLED:
            _settle(user, delivery, lot, rules, on_trust=True)
            count += 1
    _after_settling(user, deliveries)
    return count


def _after_settling(user: User, deliveries: Sequence[Delivery]) -> None:
    for contract in {delivery.contract for delivery in deliveries}:
        renew_statements(user, contract, members_of(deliveries))
        if contract.expiries.exists():  # its closing was flagged while these were open
            ask_for_review(contract.pk)


@transaction.atomic
def settle_day(user: User, contract: Contract, day: date) -> int:
    """`settle_all` for a tender day's deliveries that have a buyer, and how many."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    allocated = lock_day(contract, day, Status.ALLOCATED)
    waiting = contract.deliveries.filter(tender_date=day, status=Status.TENDERED)
    # One that a draw passed over has its reason, and does not hold up the others.
    explained = [
        pk for each in contract.allocations.filter(tender_date=day) for pk, _ in each.passed_over
    ]
    if count := waiting.exclude(pk__in=explained).count():
        raise Refused(f"{count} of the day's tenders have no buyer yet.", "wrong_state")
    return settle_all(user, allocated)


def _settle(user: User, delivery: Delivery, lot: Lot, rules: Rules, on_trust: bool) -> None:
    require_status(delivery, Status.ALLOCATED)
    refuse_if(why_not_settle(delivery))
    terms = terms_of(delivery, rules)
    call_for_payment(user, delivery, rules)
    assert delivery.buyer is not None
    if on_trust and delivery.pay_in_balance and unpaid(delivery):
        payments.pay_in_full(user, delivery.pay_in_balance, Payment.Source.STATED)
    refuse_if(unpaid(delivery))
    sold = delivery.balances.get(reference=str(delivery), client=delivery.seller_id)
    if sold.open_amount > 0:  # it may have been paid before a reversal
        payments.pay_in_full(user, sold, Payment.Source.PAY_OUT)
    with changing(
        user, lot, "delivery.settled", f"Delivery {delivery} settled: title moved"
    ) as details:
        regrade(lot, details)
        restate(lot)  # as graded today
        standing.require(lot, "settle", user.role)
        assert lot.grading is not None
        lot.tendered, lot.reserved_kg = False, ZERO
        move_title(lot, delivery.buyer, delivery)
        details.update(delivery=delivery.pk)
    content = {
        **snapshots.about_lot(lot),
        **snapshots.about_grading(lot, lot.grading),
        "seller": snapshots.party(delivery.seller),
        "buyer": snapshots.party(delivery.buyer),
        "delivery": str(delivery),
        "tender_date": delivery.tender_date,
        "allocation": delivery.allocation
        and {"number": str(delivery.allocation), "seed": delivery.allocation.seed},
    }
    record_settlement(user, delivery, lot.grading, terms, rules, content, terms.pay_in)


def record_settlement(
    user: User,
    delivery: Delivery,
    grading: Grading,
    terms: Terms,
    rules: Rules,
    content: dict[str, Any],
    due_on: date,
    reason: str = "",
) -> Settlement:
    spec, earlier, value = spec_of(delivery), delivery.latest, value_of(delivery, terms)
    sequence = delivery.settlements.count()
    payable = value["total"] - (earlier.total if earlier else ZERO)
    dates = rules.dates(delivery.contract, spec)
    content = {
        **content,
        "grading": grading.as_json(),
        "expiry": dates.expiry,
        "pay_in": terms.pay_in,
        "due_on": due_on,
        "price": terms.price,
        "differential": terms.differential,
        "value": value.as_json(),
        "payable": payable,
        "earlier": earlier
        and {"number": earlier.report.number, "total": earlier.total, "reason": reason},
        "assumed": [
            *grading.result["assumed"],
            *dates.assumed_for_tender_on(delivery.tender_date),
            *terms.price["assumed"],
            *value.assumed,
        ],
    }
    if (
        delivery.lot.warehouse.centre != spec.centres.basis
        or delivery.specification.spec.centres.by_month
    ):
        content["assumed"].append(spec.centres.assumed)
    number = str(delivery)
    if sequence:  # a supplement, or a new report after a reversal
        number += f"/{'S' if earlier else 'R'}{sequence}"
    report = documents.issue(
        user,
        Document.Kind.SUPPLEMENT if earlier else Document.Kind.DELIVERY,
        number,
        content,
        lot=delivery.lot,
        member_id=delivery.selling_member_id,
        counterparty_id=delivery.buying_member_id,
    )
    settlement: Settlement = Settlement.objects.create(
        delivery=delivery,
        sequence=sequence,
        grading=grading,
        price=Decimal(terms.price["price"]),
        differential=terms.differential,
        pay_in=terms.pay_in,
        total=value["total"],
        payable=payable,
        due_on=due_on,
        reason=reason,
        report=report,
    )
    delivery.settlement, delivery.latest = delivery.settlement or settlement, settlement
    delivery.status, delivery.stale = Status.SETTLED, False
    delivery.save(update_fields=Delivery.may_change)
    return settlement
