"""Settling the difference that a correction made. Earlier reports stay as they were issued."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from assaying.models import Grading
from assaying.services.samples import store_grading
from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import kilograms
from warehouses.clearing.models import Delivery
from warehouses.clearing.models.funds import SUPPLEMENT
from warehouses.clearing.services.dues import withdraw_dues
from warehouses.clearing.services.pricing import (
    Terms,
    differs,
    gone_before_kg,
    members_of,
    post_delivery_dues,
    present_inputs,
    terms_of,
)
from warehouses.clearing.services.settlements import Report, record_settlements
from warehouses.clearing.services.statements import renew_statements
from warehouses.clearing.services.tenders import locked_delivery
from warehouses.models import Document, GradedWeighing
from warehouses.services import documents, snapshots


def new_terms(delivery: Delivery, rules: Rules) -> Terms:
    if delivery.latest is None:
        raise Refused(f"Delivery {delivery} is not settled.", "wrong_state")
    terms = terms_of(delivery, rules)
    if not differs(delivery.latest, terms):
        raise Refused(f"Nothing that delivery {delivery} was settled on has changed.", "unchanged")
    return terms


def difference_due_on(terms: Terms, rules: Rules) -> date:
    """With the pay-in if that is still ahead, and otherwise on the next working day."""
    return max(terms.pay_in, rules.days.after(clock.today(), 1)[0])


def _regraded(delivery: Delivery, old: Grading) -> Grading:
    weighing = delivery.weighing.as_corrected()
    same = old if old.weighed.weighing_id == weighing.pk else None
    inputs = present_inputs(delivery, old)
    grading = store_grading(old.certificate, old.contract, old.specification, inputs, same)
    if grading != old:
        gone = gone_before_kg(delivery, old)
        GradedWeighing.objects.create(
            grading=grading, lot=delivery.lot, weighing=weighing, gone_kg=gone
        )
    return grading


def _move_pay_in(delivery: Delivery, old: date, new: date) -> None:
    """Whatever was due with the pay-in moves with it."""
    for settlement in delivery.settlements.filter(reversed=False).select_related("report"):
        first = settlement == delivery.settlement
        reference = str(delivery) if first else settlement.report.number
        owed = delivery.balances.filter(reference=reference, client=delivery.buyer_id).first()
        if owed and (first or owed.due_on == old):
            withdraw_dues(delivery.contract, reference, "the pay-in day has moved")
            post_delivery_dues(delivery, reference, settlement.payable, new, f"lot {delivery.lot}")


def _unpaid_the_other_way(delivery: Delivery, payable: Decimal) -> str:
    """The reference of an earlier supplement that this one takes back, if it is still open."""
    earlier = delivery.balances.filter(reference__contains=SUPPLEMENT).exclude(open_amount=0)
    for balance in earlier.order_by("-pk"):
        change = payable if balance.client_id == delivery.seller_id else -payable
        if balance.open_amount * change < 0:
            return str(balance.reference)
    return ""


def _supplement(user: User, delivery: Delivery, terms: Terms, rules: Rules, reason: str) -> None:
    earlier = delivery.latest
    lot = delivery.lot
    assert earlier is not None
    grading = _regraded(delivery, earlier.grading)
    details = {
        "delivery": delivery.pk,
        "grading": grading.pk,
        "grading_digest": grading.content_digest(),
    }
    summary = f"Delivery {delivery}: supplementary settlement"
    audit.record(
        user,
        lot.chain,
        "delivery.supplemented",
        lot,
        summary,
        after={"details": details},
        reason=reason,
    )
    documents.end(user, earlier.report, Document.Status.SUPERSEDED)
    if terms.pay_in != earlier.pay_in:
        _move_pay_in(delivery, earlier.pay_in, terms.pay_in)
    content = earlier.report.snapshot | {"weighing": snapshots.graded_steps(grading)}
    due_on = difference_due_on(terms, rules)
    report = Report(delivery, grading, terms, content, due_on, reason)
    [settled] = record_settlements(user, [report], rules)
    what = f"lot {lot}, {kilograms(terms.credited_kg)}, supplementary"
    under = _unpaid_the_other_way(delivery, settled.payable)
    post_delivery_dues(delivery, settled.report.number, settled.payable, due_on, what, under)
    announce("delivery.supplemented", members_of([delivery]), delivery=delivery.pk)


@transaction.atomic
def supplement(user: User, delivery: Delivery, reason: str) -> Delivery:
    user.require(OFFICER)
    delivery, _ = locked_delivery(user, delivery)
    rules = Rules()
    reason = audit.given(reason)
    _supplement(user, delivery, new_terms(delivery, rules), rules, reason)
    renew_statements(user, delivery.contract, members_of([delivery]))
    return delivery


@transaction.atomic
def supplement_all(user: User, contract: Contract, reason: str) -> int:
    """Each flagged delivery that the rules can value, and how many. The rest stay flagged."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    rules = Rules()
    reason = audit.given(reason)
    flagged = contract.deliveries.filter(stale=True).order_by("pk")
    done = []
    lock("warehouse", *flagged.values_list("lot__warehouse", flat=True))
    for found in list(flagged):
        delivery, _ = locked_delivery(user, found)
        try:
            terms = new_terms(delivery, rules)
        except Refused:
            continue
        _supplement(user, delivery, terms, rules, reason)
        done.append(delivery)
    if not done:
        raise Refused(
            f"No delivery of {contract} has a difference that can be settled.", "unchanged"
        )
    renew_statements(user, contract, members_of(done))
    return len(done)
