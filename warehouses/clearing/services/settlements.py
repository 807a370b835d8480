"""Settling deliveries, and settling them again after a correction."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction

from assaying.models import Grading
from assaying.rules.grading import Grade
from assaying.rules.inputs import grade_from
from assaying.services.samples import store_grading
from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.calendar import pay_in_date
from ncdex_delivery.contracts.rules.valuation import value_delivery
from ncdex_delivery.contracts.selectors import Rules, schedule_of
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import ZERO, exact, kilograms
from warehouses import standing
from warehouses.clearing.models import Delivery, Settlement
from warehouses.clearing.services.statements import Due, issue_statements, post_dues
from warehouses.clearing.services.tenders import lock_day, locked_delivery, require_status
from warehouses.models import Document, GradedWeighing, Lot
from warehouses.services import documents, snapshots
from warehouses.services.flags import restate
from warehouses.services.grading import regrade
from warehouses.services.ledger import move_title
from warehouses.services.lots import changing, refuse_if

Status = Delivery.Status


class Terms(NamedTuple):
    """What a delivery would be settled at now."""

    price: dict[str, Any]
    differential: Decimal
    pay_in: date
    discount_pct: Decimal
    credited_kg: Decimal


def _gone_kg(delivery: Delivery, grading: Grading) -> Decimal:
    """What had left the lot before it was delivered."""
    return (delivery.settlement.grading if delivery.settlement else grading).weighed.gone_kg


def _present_inputs(delivery: Delivery, grading: Grading) -> dict[str, Any]:
    schedule = schedule_of(delivery.contract, delivery.specification.spec)
    net_kg = delivery.weighing.as_corrected().net_kg - _gone_kg(delivery, grading)
    return grading.inputs | {
        "schedule": schedule.as_json() if schedule else None,
        "net_kg": exact(net_kg),
    }


def _graded(delivery: Delivery, grading: Grading) -> tuple[Decimal, Decimal]:
    grade: Grading | Grade = grading
    if (inputs := _present_inputs(delivery, grading)) != grading.inputs:
        grade = grade_from(delivery.specification.spec, grading.certificate.readings, inputs)
    if grade.credited_kg is None:
        raise Refused(
            f"At its corrected weight lot {delivery.lot} was not deliverable, so the rules "
            "give it no value.",
            "not_deliverable",
        )
    if grade.discount_pct is None:
        raise Refused(
            f"The discount schedule is not announced for {delivery.contract}.", "discount_unknown"
        )
    return grade.discount_pct, grade.credited_kg


def terms_of(delivery: Delivery, rules: Rules) -> Terms:
    """Raises one refusal that names everything still unknown."""
    contract, spec, day = delivery.contract, delivery.specification.spec, delivery.tender_date
    grading = delivery.latest.grading if delivery.latest else delivery.lot.grading
    assert grading is not None
    found: list[Any] = []
    unknown: list[Refused] = []
    for find in (
        lambda: rules.tender_price(contract, spec, day),
        lambda: rules.differential(contract, spec, delivery.lot.warehouse.centre),
        lambda: pay_in_date(spec, day, rules.days),
        lambda: _graded(delivery, grading),
    ):
        try:
            found.append(find())
        except Refused as refusal:
            unknown.append(refusal)
    if unknown:
        raise Refused(" ".join(map(str, unknown)), unknown[0].code)
    price, differential, pay_in, (discount, credited) = found
    return Terms(price, differential, pay_in, discount, credited)


def _why_not_settle(delivery: Delivery) -> Refused | None:
    refusal = standing.why_not(delivery.lot, "settle")
    return refusal or (standing.inactive(delivery.buyer) if delivery.buyer else None)


def obstacles(delivery: Delivery, rules: Rules) -> Iterator[str]:
    """All that stands between an open delivery and its settlement."""
    if delivery.status == Status.TENDERED:
        yield "No buyer is allocated yet."
    if refusal := _why_not_settle(delivery):
        yield str(refusal)
    try:
        terms_of(delivery, rules)
    except Refused as unknown:
        yield str(unknown)


def differs(settlement: Settlement, terms: Terms) -> bool:
    settled = (
        settlement.price,
        settlement.differential,
        settlement.pay_in,
        settlement.grading.discount_pct,
        settlement.grading.credited_kg,
    )
    return settled != (Decimal(terms.price["price"]), *terms[1:])


def settle(user: User, delivery: Delivery) -> Delivery:
    settle_all(user, [delivery])
    return Delivery.objects.get(pk=delivery.pk)


@transaction.atomic
def settle_all(user: User, deliveries: Sequence[Delivery]) -> int:
    """Move title and issue the reports, for all or none. A settled one is passed over."""
    user.require(OFFICER)
    lock("contract", *(delivery.contract_id for delivery in deliveries))
    lock("warehouse", *(delivery.lot.warehouse_id for delivery in deliveries))
    rules, count = Rules(), 0
    for found in deliveries:
        delivery, lot = locked_delivery(user, found)
        if delivery.status != Status.SETTLED:
            require_status(delivery, Status.ALLOCATED)
            _settle(user, delivery, lot, rules)
            count += 1
    return count


@transaction.atomic
def settle_day(user: User, contract: Contract, day: date) -> int:
    """All of a tender day's deliveries or none, and how many. Safe to repeat."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    if waiting := contract.deliveries.filter(tender_date=day, status=Status.TENDERED).count():
        raise Refused(f"{waiting} of the day's tenders have no buyer yet.", "wrong_state")
    return settle_all(user, lock_day(contract, day, Status.ALLOCATED))


def _settle(user: User, delivery: Delivery, lot: Lot, rules: Rules) -> None:
    refuse_if(_why_not_settle(delivery))
    terms = terms_of(delivery, rules)
    assert delivery.buyer is not None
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
    _record(user, delivery, lot.grading, terms, rules, content)


def _record(
    user: User,
    delivery: Delivery,
    grading: Grading,
    terms: Terms,
    rules: Rules,
    content: dict[str, Any],
    reason: str = "",
) -> None:
    spec, earlier, price = (
        delivery.specification.spec,
        delivery.latest,
        Decimal(terms.price["price"]),
    )
    assert grading.credited_kg is not None and delivery.buyer is not None
    value = value_delivery(spec, grading.credited_kg, price, terms.discount_pct, terms.differential)
    sequence = earlier.sequence + 1 if earlier else 0
    payable = value["total"] - (earlier.total if earlier else ZERO)
    dates = rules.dates(delivery.contract, spec)
    content = {
        **content,
        "grading": grading.as_json(),
        "expiry": dates.expiry,
        "pay_in": terms.pay_in,
        "price": terms.price,
        "differential": terms.differential,
        "value": value.as_json(),
        "payable": payable,
        "earlier": earlier
        and {"number": earlier.report.number, "total": earlier.total, "reason": reason},
        "assumed": [
            *grading.result["assumed"],
            *dates.assumed,
            *terms.price["assumed"],
            *value.assumed,
        ],
    }
    if delivery.lot.warehouse.centre != spec.centres.basis:
        content["assumed"].append(spec.centres.assumed)
    report = documents.issue(
        user,
        Document.Kind.SUPPLEMENT if earlier else Document.Kind.DELIVERY,
        f"{delivery}/S{sequence}" if earlier else str(delivery),
        content,
        lot=delivery.lot,
        member_id=delivery.selling_member_id,
        counterparty_id=delivery.buying_member_id,
    )
    delivery.latest = Settlement.objects.create(
        delivery=delivery,
        sequence=sequence,
        grading=grading,
        price=price,
        differential=terms.differential,
        pay_in=terms.pay_in,
        total=value["total"],
        payable=payable,
        reason=reason,
        report=report,
    )
    delivery.settlement = delivery.settlement or delivery.latest
    delivery.status, delivery.stale = Status.SETTLED, False
    delivery.save(update_fields=Delivery.may_change)
    what = f"lot {delivery.lot}, {kilograms(grading.credited_kg)}" + (
        ", supplementary" if earlier else ""
    )
    dues = [
        Due(delivery.seller, f"Delivered {what}", payable),
        Due(delivery.buyer, f"Received {what}", -payable),
    ]
    due_on = rules.days.after(clock.today(), 1)[0] if earlier else terms.pay_in
    post_dues(delivery.contract, report.number, due_on, dues)


@transaction.atomic
def supplement(user: User, delivery: Delivery, reason: str) -> Delivery:
    """Settle the difference that a correction made. The earlier report stays as it was issued."""
    user.require(OFFICER)
    delivery, lot = locked_delivery(user, delivery)
    earlier, rules, reason = delivery.latest, Rules(), audit.given(reason)
    if earlier is None:
        raise Refused(f"Delivery {delivery} is not settled.", "wrong_state")
    terms = terms_of(delivery, rules)
    if not differs(earlier, terms):
        raise Refused(f"Nothing that delivery {delivery} was settled on has changed.", "unchanged")
    old, weighing = earlier.grading, delivery.weighing.as_corrected()
    same = old if old.weighed.weighing_id == weighing.pk else None
    grading = store_grading(
        old.certificate, old.contract, old.specification, _present_inputs(delivery, old), same
    )
    if grading != old:
        GradedWeighing.objects.create(
            grading=grading, lot=lot, weighing=weighing, gone_kg=_gone_kg(delivery, old)
        )
    after = {
        "details": {
            "delivery": delivery.pk,
            "grading": grading.pk,
            "grading_digest": grading.content_digest(),
        }
    }
    summary = f"Delivery {delivery}: supplementary settlement"
    audit.record(user, lot.chain, "delivery.supplemented", lot, summary, after=after, reason=reason)
    documents.end(user, earlier.report, Document.Status.SUPERSEDED)
    content = earlier.report.snapshot | {"weighing": snapshots.graded_steps(grading)}
    _record(user, delivery, grading, terms, rules, content, reason)
    members = [delivery.selling_member_id, delivery.buying_member_id]
    announce("delivery.supplemented", members, delivery=delivery.pk)
    if delivery.contract.statements.exists():
        issue_statements(user, delivery.contract, members)
    return delivery
