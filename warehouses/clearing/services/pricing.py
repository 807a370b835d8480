"""What a delivery comes to, when it is due, and what stands in its way."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from assaying.models import Grading
from assaying.rules.grading import Grade
from assaying.rules.inputs import grade_from
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import Approval, User
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.bands import RupeeAdjustment, rupee_adjustments_in
from ncdex_delivery.contracts.rules.calendar import pay_in_date
from ncdex_delivery.contracts.rules.valuation import DeliveryValue, value_delivery
from ncdex_delivery.contracts.selectors import Rules, schedule_of
from ncdex_delivery.db.prepared import prepared
from ncdex_delivery.db.saving import update_all
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import exact, kilograms, rupees
from warehouses import standing
from warehouses.clearing.models import Application, Balance, Delivery, Settlement
from warehouses.clearing.services.dues import Due, post_dues, withdraw_dues
from warehouses.clearing.services.statements import renew_statements


class Terms(NamedTuple):
    """What a delivery would be settled at now."""

    price: dict[str, Any]
    differential: Decimal
    pay_in: date
    discount_pct: Decimal
    credited_kg: Decimal
    rupee_adjustments: tuple[RupeeAdjustment, ...] = ()


def gone_before_kg(delivery: Delivery, grading: Grading) -> Decimal:
    """What had left the lot before it was delivered."""
    return (delivery.settlement.grading if delivery.settlement else grading).weighed.gone_kg


def present_inputs(delivery: Delivery, grading: Grading) -> dict[str, Any]:
    schedule = schedule_of(delivery.contract, delivery.specification.spec)
    net_kg = delivery.weighing.as_corrected().net_kg - gone_before_kg(delivery, grading)
    return grading.inputs | {
        "schedule": schedule.as_json() if schedule else None,
        "net_kg": exact(net_kg),
    }


def _graded(delivery: Delivery, grading: Grading) -> tuple[Decimal, Decimal]:
    grade: Grading | Grade = grading
    if (inputs := present_inputs(delivery, grading)) != grading.inputs:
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


def pay_in_of(delivery: Delivery, rules: Rules) -> date:
    """A delivery made after expiry is still paid for at the final pay-in."""
    spec = delivery.specification.spec
    day = min(delivery.tender_date, rules.dates(delivery.contract, spec).expiry)
    return pay_in_date(spec, day, rules.days)


@contextmanager
def _noted(refusals: list[Refused]) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        refusals.append(refusal)


def terms_of(delivery: Delivery, rules: Rules) -> Terms:
    """Raises one refusal that names everything still unknown."""
    contract = delivery.contract
    spec = delivery.specification.spec
    grading = delivery.latest.grading if delivery.latest else delivery.lot.grading
    assert grading is not None
    unknown: list[Refused] = []
    with _noted(unknown):
        price = rules.tender_price(contract, spec, delivery.tender_date)
    with _noted(unknown):
        differential = rules.differential(contract, spec, delivery.lot.warehouse.centre)
    with _noted(unknown):
        pay_in = pay_in_of(delivery, rules)
    with _noted(unknown):
        discount, credited = _graded(delivery, grading)
    if unknown:
        raise Refused(" ".join(map(str, unknown)), unknown[0].code)
    # They follow from the certificate and the version, so no announcement can change them.
    in_rupees = rupee_adjustments_in(grading.result) if spec.adjusts_in_rupees else ()
    return Terms(price, differential, pay_in, discount, credited, in_rupees)


@prepared
def _reversals() -> Any:
    return Approval.objects.filter(status=Approval.Status.ASKED, kind="payment").order_by("-pk")


def reversals_asked() -> dict[int, Approval]:
    """By balance, the first request to reverse a payment of it that waits for a second officer."""
    return {
        part.balance_id: asked
        for asked in _reversals()
        for part in Application.objects.filter(payment=asked.row_id)
    }


def why_not_settle(
    delivery: Delivery, reversals: Mapping[int, Approval] | None = None
) -> Refused | None:
    """For many deliveries, read `reversals_asked` once."""
    if refusal := standing.why_not(delivery.lot, "settle"):
        return refusal
    if delivery.pay_in_balance_id:
        reversals = reversals_asked() if reversals is None else reversals
        if waiting := reversals.get(delivery.pay_in_balance_id):
            why = f"A payment for it is to be reversed, once {waiting} is decided."
            return Refused(why, "unpaid")
    return standing.inactive(delivery.buyer) if delivery.buyer else None


def obstacles(
    delivery: Delivery, rules: Rules, reversals: Mapping[int, Approval] | None = None
) -> Iterator[str]:
    """All that stands between an open delivery and its settlement."""
    if delivery.status == Delivery.Status.TENDERED:
        yield "No buyer is allocated yet."
    if refusal := why_not_settle(delivery, reversals):
        yield str(refusal)
    try:
        terms_of(delivery, rules)
    except Refused as unknown:
        yield str(unknown)


def differs(settlement: Settlement, terms: Terms) -> bool:
    return (
        settlement.price != Decimal(terms.price["price"])
        or settlement.differential != terms.differential
        or settlement.pay_in != terms.pay_in
        or settlement.grading.discount_pct != terms.discount_pct
        or settlement.grading.credited_kg != terms.credited_kg
    )


def value_of(delivery: Delivery, terms: Terms) -> DeliveryValue:
    price = Decimal(terms.price["price"])
    spec = delivery.specification.spec
    return value_delivery(
        spec,
        terms.credited_kg,
        price,
        terms.discount_pct,
        terms.differential,
        terms.rupee_adjustments,
    )


class Bill(NamedTuple):
    amount_due: Decimal
    lines: list[dict[str, str]]
    price: dict[str, Any]
    credited_kg: Decimal
    pay_in: date


def bill_of(delivery: Delivery, rules: Rules) -> Bill | None:
    """As settled or, for an open delivery, as it would be. None while a figure is unknown."""
    if latest := delivery.latest:
        kg = latest.grading.credited_kg
        assert kg is not None
        return Bill(latest.total, latest.lines, latest.priced_at, kg, latest.pay_in)
    if delivery.status not in Delivery.OPEN:
        return None
    try:
        terms = terms_of(delivery, rules)
    except Refused:
        return None
    value = value_of(delivery, terms)
    return Bill(
        value["total"], value.as_json()["lines"], terms.price, terms.credited_kg, terms.pay_in
    )


def post_delivery_dues(
    delivery: Delivery, reference: str, amount: Decimal, due_on: date, what: str, under: str = ""
) -> Balance | None:
    """Gives the buyer's balance."""
    assert delivery.buyer is not None
    dues = [
        Due(delivery.seller, f"Sale of {what}", amount),
        Due(delivery.buyer, f"Purchase of {what}", -amount),
    ]
    return post_dues(delivery.contract, reference, due_on, dues, under, delivery).get(
        delivery.buyer.pk
    )


def call_for_payment(user: User | None, delivery: Delivery, rules: Rules) -> bool:
    """Make an allocated delivery's dues what it now comes to, and say whether that changed them."""
    bill = bill_of(delivery, rules)
    owed = delivery.pay_in_balance
    if bill is None or (owed and (-owed.amount, owed.due_on) == (bill.amount_due, bill.pay_in)):
        return False
    withdraw_dues(delivery.contract, str(delivery), "priced again")
    what = f"lot {delivery.lot}, {kilograms(bill.credited_kg)}"
    delivery.pay_in_balance = post_delivery_dues(
        delivery, str(delivery), bill.amount_due, bill.pay_in, what
    )
    update_all([delivery], ["pay_in_balance"])
    figures = {"delivery": delivery.pk, "amount_due": bill.amount_due, "pay_in": bill.pay_in}
    summary = f"Delivery {delivery}: {rupees(bill.amount_due)} due on {bill.pay_in}"
    audit.record(user, delivery.contract.chain, "delivery.priced", delivery, summary, after=figures)
    announce("delivery.priced", [delivery.selling_member_id, delivery.buying_member_id], **figures)
    return True


# All that `obstacles` and `bill_of` read.
EXAMINED = (
    "contract", "specification", "weighing__correction", "seller__member", "buyer__member",
    "pay_in_balance", "lot__holder__member", "lot__warehouse__operator", "lot__grading__weighed",
)  # fmt: skip


def call_for_payments(user: User | None, contract: Contract, rules: Rules) -> None:
    allocated = contract.deliveries.filter(status=Delivery.Status.ALLOCATED).select_related(
        *EXAMINED
    )
    changed = [each for each in allocated.order_by("pk") if call_for_payment(user, each, rules)]
    if changed:
        renew_statements(user, contract, members_of(changed))


def members_of(deliveries: Iterable[Delivery]) -> set[int | None]:
    return {pk for each in deliveries for pk in (each.selling_member_id, each.buying_member_id)}
