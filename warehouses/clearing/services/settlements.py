"""Settling deliveries, which moves title. Each step is taken for all of them at once."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import F

from assaying.models import Grading
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.contracts.models import Contract, spec_of
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import ask_for_review, locked_contract
from ncdex_delivery.db.among import among
from ncdex_delivery.db.bulk import batches
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import attach, by_id, has_any, ids_of, prepared
from ncdex_delivery.db.saving import AT_ONCE, insert_all, update_all
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import ZERO, rupees
from warehouses import standing
from warehouses.clearing.models import Balance, Delivery, Payment, Settlement
from warehouses.clearing.services import payments
from warehouses.clearing.services.draws import awaiting_buyers
from warehouses.clearing.services.pricing import (
    Terms,
    call_for_payment,
    call_for_payments,
    members_of,
    obstacles,
    reversals_asked,
    terms_of,
    value_of,
    why_not_settle,
)
from warehouses.clearing.services.statements import renew_statements
from warehouses.clearing.services.tenders import lock_day, locked_deliveries, require_status
from warehouses.models import Document
from warehouses.services import documents, snapshots
from warehouses.services.flags import restate_each
from warehouses.services.grading import regrade_each
from warehouses.services.ledger import move_titles
from warehouses.services.lots import changing_each, refuse_if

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
    _settle_open(user, [delivery], Rules(), on_trust=False)
    return by_id(Delivery, [delivery.pk])[0]


@transaction.atomic
def pay_out_day(user: User, contract: Contract, day: date) -> int:
    """Settles those of a tender day that are paid for and free to move, and counts them."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    rules = Rules()
    call_for_payments(user, contract, rules)
    allocated = lock_day(contract, day, Status.ALLOCATED)
    reversals = reversals_asked()
    ready = [
        each for each in allocated if not (unpaid(each) or any(obstacles(each, rules, reversals)))
    ]
    if allocated and not ready:
        raise Refused("None of the day's deliveries is both paid for and free to move.", "unpaid")
    return _settle_open(user, ready, rules, on_trust=False)


def settle(user: User, delivery: Delivery) -> Delivery:
    settle_all(user, [delivery])
    return by_id(Delivery, [delivery.pk])[0]


@transaction.atomic
def settle_all(user: User, deliveries: Sequence[Delivery]) -> int:
    """All or none; a settled one is passed over.

    Whatever is unpaid is recorded as paid, on the officer's statement that the money came in.
    """
    user.require(OFFICER)
    return _settle_open(user, deliveries, Rules(), on_trust=True)


@transaction.atomic
def settle_day(user: User, contract: Contract, day: date) -> int:
    """`settle_all` for a tender day's deliveries that have a buyer, and how many."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    allocated = lock_day(contract, day, Status.ALLOCATED)
    refuse_if(awaiting_buyers(contract, day))
    return settle_all(user, allocated)


def _settle_open(user: User, deliveries: Sequence[Delivery], rules: Rules, on_trust: bool) -> int:
    """Those that are not yet settled, and how many."""
    deliveries = list(dict.fromkeys(deliveries))
    settled = []
    # All the locks first, so that they are taken in order.
    lock("contract", *(delivery.contract_id for delivery in deliveries))
    attach(deliveries, "lot")
    lock("warehouse", *(delivery.lot.warehouse_id for delivery in deliveries))
    for some in batches(deliveries, AT_ONCE):
        unsettled = [d for d in locked_deliveries(user, some) if d.status != Status.SETTLED]
        if unsettled:
            _settle(user, unsettled, rules, on_trust)
        settled += unsettled
    for contract in {delivery.contract for delivery in settled}:
        renew_statements(user, contract, members_of(settled))
        if has_any(contract, "expiries"):  # its closing was flagged while these were open
            ask_for_review(contract.pk)
    return len(settled)


def _settle(user: User, deliveries: Sequence[Delivery], rules: Rules, on_trust: bool) -> None:
    reversals = reversals_asked()
    terms = {}
    for delivery in deliveries:
        require_status(delivery, Status.ALLOCATED)
        refuse_if(why_not_settle(delivery, reversals))
        terms[delivery] = terms_of(delivery, rules)
        call_for_payment(user, delivery, rules)
    _pay(user, deliveries, on_trust)
    _move_titles(user, deliveries)
    snapshots.read_gradings([delivery.lot for delivery in deliveries])
    attach(deliveries, "allocation")
    record_settlements(user, [_first_report(each, terms[each]) for each in deliveries], rules)


@prepared
def _sellers_balances(deliveries: list[int]) -> Any:
    return Balance.objects.filter(among("delivery", deliveries), client=F("delivery__seller"))


def _pay(user: User, deliveries: Sequence[Delivery], on_trust: bool) -> None:
    if on_trust:
        owed = [each.pay_in_balance for each in deliveries if each.pay_in_balance and unpaid(each)]
        payments.pay_in_full(user, owed, Payment.Source.STATED)
    for delivery in deliveries:
        refuse_if(unpaid(delivery))
    balances = {each.reference: each for each in _sellers_balances(ids_of(deliveries))}
    sold = [balances[str(delivery)] for delivery in deliveries]
    # One may have been paid before a reversal.
    due = [balance for balance in sold if balance.open_amount > 0]
    payments.pay_in_full(user, due, Payment.Source.PAY_OUT)


def _move_titles(user: User, deliveries: Sequence[Delivery]) -> None:
    summaries = {each.lot: f"Delivery {each} settled: title moved" for each in deliveries}
    with changing_each(user, summaries, "delivery.settled") as details:
        regrade_each({lot: lot.grading.certificate for lot in summaries if lot.grading}, details)
        restate_each(list(summaries))  # as graded today
        moves = []
        for delivery in deliveries:
            lot = delivery.lot
            standing.require(lot, "settle", user.role)
            assert delivery.buyer is not None
            lot.tendered = False
            lot.reserved_kg = ZERO
            moves.append((lot, delivery.buyer, delivery))
            details[lot].update(delivery=delivery.pk)
        move_titles(moves)


class Report(NamedTuple):
    """What a delivery is settled on, for the first time or in a supplement."""

    delivery: Delivery
    grading: Grading
    terms: Terms
    content: dict[str, Any]
    due_on: date
    reason: str = ""


def _first_report(delivery: Delivery, terms: Terms) -> Report:
    lot = delivery.lot
    assert lot.grading is not None and delivery.buyer is not None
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
    return Report(delivery, lot.grading, terms, content, terms.pay_in)


@prepared
def _settled_before(deliveries: list[int]) -> Any:
    settlements = Settlement.objects.filter(among("delivery", deliveries))
    return settlements.values_list("delivery", flat=True).order_by()


def record_settlements(user: User, reports: Sequence[Report], rules: Rules) -> list[Settlement]:
    deliveries = [report.delivery for report in reports]
    sequences = Counter(_settled_before(ids_of(deliveries)))
    settlements = [_settlement(each, sequences[each.delivery.pk], rules) for each in reports]
    documents.issue_each(user, [settlement.report for settlement in settlements])
    insert_all(settlements)
    for delivery, settlement in zip(deliveries, settlements, strict=True):
        delivery.settlement = delivery.settlement or settlement
        delivery.latest = settlement
        delivery.status = Status.SETTLED
        delivery.stale = False
    update_all(deliveries, Delivery.may_change)
    return settlements


def _settlement(settled_on: Report, sequence: int, rules: Rules) -> Settlement:
    """Neither it nor its report is saved yet."""
    delivery, grading, terms, content, due_on, reason = settled_on
    spec = spec_of(delivery)
    earlier = delivery.latest
    value = value_of(delivery, terms)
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
    report = documents.draft(
        Document.Kind.SUPPLEMENT if earlier else Document.Kind.DELIVERY,
        number,
        content,
        lot=delivery.lot,
        member_id=delivery.selling_member_id,
        counterparty_id=delivery.buying_member_id,
    )
    return Settlement(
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
