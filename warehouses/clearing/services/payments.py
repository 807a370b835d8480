"""Recording money that came in or went out, against what is due."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import F, Q, QuerySet

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.approvals import require_second_officer
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import OFFICER, Approval, Organisation, User
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.db.locks import lock
from ncdex_delivery.digests import digest
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import ZERO, rupees, to_paisa
from warehouses.clearing.models import Application, Balance, Delivery, Payment
from warehouses.clearing.services.pricing import call_for_payments

Direction, Source = Payment.Direction, Payment.Source


def _move(balance: Balance, amount: Decimal) -> None:
    balance.paid += amount
    balance.open_amount -= amount
    balance.save(update_fields=["paid", "open_amount"])


def payment_digest(payment: Payment, parts: Iterable[tuple[int, Decimal]]) -> str:
    about = (
        payment.member_id,
        payment.direction,
        payment.source,
        payment.date,
        payment.bank_reference,
    )
    return digest(
        [*about, to_paisa(payment.amount), sorted((pk, to_paisa(part)) for pk, part in parts)]
    )


def _apply(payment: Payment, balances: Iterable[Balance]) -> Payment:
    """To each in turn, as far as it goes."""
    payment.save()
    left, sign, parts = payment.amount, -1 if payment.direction == Direction.IN else 1, []
    for balance in balances:
        if part := min(left, abs(balance.open_amount)):
            Application.objects.create(payment=payment, balance=balance, amount=sign * part)
            _move(balance, sign * part)
            parts.append((balance.pk, sign * part))
            left -= part
    after = {"details": {"payment": payment.pk, "payment_digest": payment_digest(payment, parts)}}
    summary = f"{rupees(payment.amount)}: {payment.get_direction_display().lower()}"
    audit.record(
        payment.recorded_by, payment.chain, "payment.recorded", payment, summary, after=after
    )
    announce("payment.recorded", [payment.member_id], payment=payment.pk)
    return payment


def pay_in_full(user: User, balance: Balance, source: Payment.Source) -> None:
    """What settling itself records: the pay-out, or the officer's word that the money came in."""
    payment = Payment(
        member_id=balance.member_id,
        direction=Direction.IN if balance.open_amount < 0 else Direction.OUT,
        source=source,
        date=clock.today(),
        amount=abs(balance.open_amount),
        recorded_by=user,
    )
    _apply(payment, [balance])


def lock_open_contracts(user: User) -> list[int]:
    """All in which money can be paid, each with its dues brought up to the latest prices."""
    ids = {
        *Balance.objects.exclude(open_amount=0).values_list("contract", flat=True).distinct(),
        *Delivery.objects.filter(status=Delivery.Status.ALLOCATED)
        .values_list("contract", flat=True)
        .distinct(),
    }
    lock("contract", *ids)
    for contract in Contract.objects.filter(pk__in=ids, review_due=True):
        call_for_payments(user, contract, Rules())
    return sorted(ids)


def payable(member: Organisation, direction: str) -> QuerySet[Balance]:
    """Oldest first. A seller is paid by settling its delivery, and in no other way."""
    own: QuerySet[Balance] = Balance.objects.filter(member=member).order_by("due_on", "pk")
    if direction == Direction.IN:
        return own.filter(open_amount__lt=0)
    unsettled = Q(
        delivery__status=Delivery.Status.ALLOCATED, client=F("delivery__seller"), amount__gt=0
    )
    return own.filter(open_amount__gt=0).exclude(unsettled)


def recorded_as(member: Organisation, bank_reference: str) -> Payment | None:
    same = Payment.objects.filter(
        member=member, bank_reference=_tidy(bank_reference), reversed=False
    )
    found: Payment | None = same.exclude(bank_reference="").first()
    return found


def _tidy(reference: str) -> str:
    return "".join(reference.upper().split())


def record_within(
    contracts: Sequence[int], user: User, payment: Payment, against: str = ""
) -> Payment:
    """`contracts` are those that `lock_open_contracts` locked."""
    payment.recorded_by, payment.bank_reference = user, _tidy(payment.bank_reference)
    if problems := field_problems(payment):
        raise InputError(problems)
    if not payment.bank_reference:
        raise InputError(
            "Give the bank's reference, so that it is recorded once.", "bank_reference"
        )
    if not date(2000, 1, 1) <= payment.date <= clock.today():
        raise InputError(f"{payment.date} is not a possible date of payment.", "date")
    if earlier := recorded_as(payment.member, payment.bank_reference):
        raise Refused(
            f"{payment.bank_reference} is already recorded, as payment {earlier}.", "conflict"
        )
    balances, under = payable(payment.member, payment.direction).filter(contract__in=contracts), ""
    if against := _tidy(against):
        reference = (
            Delivery.number_of(Delivery.pk_of(against)) if Delivery.pk_of(against) else against
        )
        balances, under = balances.filter(reference=reference), f" under {reference}"
    total = sum((abs(balance.open_amount) for balance in balances), ZERO)
    if payment.amount > total:
        owes = "owes" if payment.direction == Direction.IN else "can be paid"
        raise InputError(
            f"{payment.member} {owes} {rupees(total)}{under}, which is less than "
            f"{rupees(payment.amount)}.",
            "amount",
        )
    return _apply(payment, balances)


@transaction.atomic
def record_payment(
    user: User,
    member: Organisation,
    amount: Decimal,
    bank_reference: str,
    direction: str = Direction.IN,
    paid_on: date | None = None,
    against: str = "",
) -> Payment:
    """In whole or in part. It goes to the reference named `against`, or to the oldest dues."""
    user.require(OFFICER)
    payment = Payment(
        member=member,
        direction=direction,
        date=paid_on or clock.today(),
        amount=amount,
        bank_reference=bank_reference,
    )
    return record_within(lock_open_contracts(user), user, payment, against)


def take_back(user: User, payment: Payment, reason: str) -> None:
    for part in payment.applications.select_related("balance"):
        _move(part.balance, -part.amount)
    payment.reversed = True
    payment.save(update_fields=["reversed"])
    after = {"details": {"payment": payment.pk, "payment_reversed": True}}
    audit.record(
        user, payment.chain, "payment.reversed", payment, "Reversed", after=after, reason=reason
    )
    announce("payment.reversed", [payment.member_id], payment=payment.pk)


@transaction.atomic
def reverse_payment(
    user: User, payment: Payment, reason: str, approval: Approval | None = None
) -> Payment:
    """For one that was recorded wrongly, or that the bank returned."""
    user.require(OFFICER)
    lock("contract", *payment.applications.values_list("balance__contract", flat=True))
    payment, reason = Payment.objects.get(pk=payment.pk), audit.given(reason)
    if payment.reversed:
        raise Refused(f"Payment {payment} is already reversed.", "wrong_state")
    if payment.source != Source.BANK:
        raise Refused(
            "This was recorded by settling a delivery. Reverse the settlement.", "wrong_state"
        )
    for part in payment.applications.select_related("balance"):
        bought = Delivery.objects.filter(
            pay_in_balance=part.balance, status=Delivery.Status.SETTLED
        )
        if part.balance.open_amount + part.amount < 0 and (delivery := bought.first()):
            raise Refused(
                f"Delivery {delivery} was settled on this money. Reverse that first.", "wrong_state"
            )
    require_second_officer(
        f"Reverse payment {payment}: {rupees(payment.amount)}, {payment.member}.", approval
    )
    take_back(user, payment, reason)
    return payment
