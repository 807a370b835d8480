"""Recording money that came in or went out, against what is due."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.approvals import require_second_officer
from ncdex_delivery.accounts.events import News, announce, announce_each
from ncdex_delivery.accounts.models import OFFICER, Approval, Organisation, User
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.among import among
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import ids_of, prepared
from ncdex_delivery.db.saving import insert_all, update_all
from ncdex_delivery.digests import digest
from ncdex_delivery.errors import InputError, Refused, require_confirmed
from ncdex_delivery.figures import ZERO, rupees, to_paisa
from warehouses.clearing.models import Application, Balance, Delivery, Obligation, Payment
from warehouses.clearing.services.pricing import call_for_payments
from warehouses.clearing.services.statements import renew_statements

Direction = Payment.Direction
Source = Payment.Source
BANK_LAG = timedelta(days=7)  # by when the bank shows money that settling recorded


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


class Room(NamedTuple):
    """Where money can go, and how much."""

    balance: Balance
    most: Decimal
    confirms: Payment | None = None


@prepared
def _applied(balances: list[int]) -> Any:
    parts = Application.objects.filter(among("balance", balances)).values("balance")
    return parts.annotate(
        counted=Sum("amount", filter=Application.COUNTED, default=0),
        disproved=Sum("amount", filter=Application.DISPROVED, default=0),
    )


def _add_up(balances: Sequence[Balance]) -> None:
    paid = {row["balance"]: row["counted"] - row["disproved"] for row in _applied(ids_of(balances))}
    for balance in balances:
        balance.paid = paid.get(balance.pk, ZERO)
        balance.open_amount = balance.amount - balance.paid
    update_all(balances, ["paid", "open_amount"])


@prepared
def _parts(payments: list[int]) -> Any:
    parts = Application.objects.filter(among("payment", payments))
    return parts.values_list("payment", "balance", "amount")


def _vouch(user: User, action: str, summaries: Mapping[Payment, str]) -> None:
    parts = defaultdict(list)
    for pk, balance, amount in _parts(ids_of(summaries)):
        parts[pk].append((balance, amount))
    entries = []
    for payment, summary in summaries.items():
        vouched = payment_digest(payment, parts[payment.pk])
        after = {"details": {"payment": payment.pk, "payment_digest": vouched}}
        entries.append((payment.chain, audit.change(action, payment, summary, after=after)))
    audit.record_each(user, entries)
    announce_each(News(action, [each.member_id], {"payment": each.pk}) for each in summaries)


def _apply(user: User, placed: Sequence[tuple[Payment, Iterable[Room]]]) -> None:
    """Each payment goes to each of its rooms in turn, as far as it goes."""
    insert_all([payment for payment, _ in placed])
    parts = []
    summaries = {}
    for payment, rooms in placed:
        left = payment.amount
        sign = -1 if payment.direction == Direction.IN else 1
        for balance, most, confirms in rooms:
            if part := min(left, most):
                parts.append(
                    Application(
                        payment=payment, balance=balance, amount=sign * part, confirms=confirms
                    )
                )
                left -= part
        way = Direction(payment.direction).label.lower()
        summaries[payment] = f"{rupees(payment.amount)}: {way}"
    insert_all(parts)
    _add_up([each.balance for each in parts])
    _vouch(user, "payment.recorded", summaries)


def carry_over(user: User, old: Balance, new: Balance) -> None:
    """What was paid on a sum that is now part of another."""
    standing_parts = old.applications.filter(Application.COUNTED).values_list("payment")
    for pk, amount in list(
        standing_parts.annotate(net=Sum("amount")).exclude(net=0).order_by("payment")
    ):
        payment = Payment.objects.get(pk=pk)
        payment.applications.create(balance=old, amount=-amount)
        payment.applications.create(balance=new, amount=amount)
        _vouch(user, "payment.moved", {payment: f"Moved from {old.reference} to {new.reference}"})
    _add_up([old, new])


def renew_statements_for(user: User, recorded: Iterable[Payment]) -> None:
    touched = Balance.objects.filter(applications__payment__in=list(recorded))
    for contract in Contract.objects.filter(pk__in=touched.values("contract")):
        renew_statements(
            user, contract, touched.filter(contract=contract).values_list("member", flat=True)
        )


def pay_in_full(user: User, balances: Iterable[Balance], source: Payment.Source) -> None:
    """What settling itself records: the pay-out, or the officer's word that the money came in."""
    placed = []
    for balance in balances:
        payment = Payment(
            member_id=balance.member_id,
            direction=Direction.IN if balance.open_amount < 0 else Direction.OUT,
            source=source,
            date=clock.today(),
            amount=abs(balance.open_amount),
            recorded_by=user,
        )
        placed.append((payment, [Room(balance, payment.amount)]))
    if placed:
        _apply(user, placed)


def lock_open_contracts(user: User) -> list[int]:
    """All in which money can be due or confirmed, with dues brought up to the latest prices."""
    ids = sorted(
        Contract.objects.filter(
            Exists(Balance.objects.filter(contract=OuterRef("pk")))
            | Exists(Delivery.objects.filter(contract=OuterRef("pk")))
        ).values_list("pk", flat=True)
    )
    lock("contract", *ids)
    for contract in Contract.objects.filter(pk__in=ids, review_due=True):
        call_for_payments(user, contract, Rules())
    return ids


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


def was_reversed(payment: Payment) -> bool:
    """The very same was recorded once, and reversed."""
    same = {name: getattr(payment, name) for name in ("member", "direction", "date", "amount")}
    return Payment.objects.filter(
        bank_reference=_tidy(payment.bank_reference), reversed=True, **same
    ).exists()


def _unconfirmed(payment: Payment, balances: QuerySet[Balance], recent: bool) -> list[Room]:
    """What settling recorded and no bank payment has shown yet. It is not to be counted twice."""
    parts = Application.objects.filter(
        balance__in=balances, payment__direction=payment.direction, payment__reversed=False
    ).exclude(payment__source=Source.BANK)
    if recent:
        since = payment.date - BANK_LAG
        parts = parts.filter(Q(payment__date__gte=since) | Q(balance__due_on__gte=since))
    of_bank = "payment__confirmations__payment__"
    not_a_slip = Q(**{f"{of_bank}reversed": False}) | Q(**{f"{of_bank}bounced": True})
    shown = Sum("payment__confirmations__amount", filter=not_a_slip, default=0)
    found = parts.annotate(shown=shown).select_related("balance", "payment").order_by("pk")
    return [Room(part.balance, abs(part.amount - part.shown), part.payment) for part in found]


def _named(member: Organisation, contracts: Sequence[int], reference: str) -> QuerySet[Balance]:
    own: QuerySet[Balance] = Balance.objects.filter(member=member, contract__in=contracts)
    charged = Obligation.objects.filter(reference=reference).values("balance")
    named = Q(reference=reference) | Q(reference__startswith=f"{reference}/") | Q(pk__in=charged)
    return own.filter(named) if reference else own


def shown_by_bank(recorded: Payment) -> Decimal:
    """How much of what settling recorded has been confirmed."""
    return abs(
        sum((part.amount for part in recorded.confirmations.filter(payment__reversed=False)), ZERO)
    )


def _net_of_supplements(payment: Payment, own: QuerySet[Balance], room: Room) -> list[Room]:
    """A member may pay, or be paid, what the delivery comes to after a supplement took some off."""
    back = Q(open_amount__gt=0) if payment.direction == Direction.IN else Q(open_amount__lt=0)
    price = room.balance
    found = own.filter(back, client=price.client_id, reference__startswith=f"{price.reference}/S")
    rooms = [*(Room(each, -abs(each.open_amount)) for each in found), room]
    return rooms if sum(each.most for each in rooms) == payment.amount else []


def _rooms(payment: Payment, own: QuerySet[Balance], recent: bool) -> list[Room]:
    due = [
        Room(each, abs(each.open_amount))
        for each in payable(payment.member, payment.direction) & own
    ]
    stated = _unconfirmed(payment, own, recent)
    if not stated:
        return due
    # An exact sum says what it is for. Else money in goes first where it moves no title, and so
    # does money out that is more than is due.
    too_much = payment.amount > sum(room.most for room in due)
    rooms = [*stated, *due] if payment.direction == Direction.IN or too_much else [*due, *stated]
    sent_again = [room for room in due if room.balance.applications.filter(payment__bounced=True)]
    exact = [room for room in (*sent_again, *stated, *due) if room.most == payment.amount]
    net = (_net_of_supplements(payment, own, room) for room in stated)
    return exact[:1] or next(filter(None, net), rooms)


def record_within(
    contracts: Sequence[int],
    user: User,
    payment: Payment,
    against: str = "",
    overpaid: bool = False,
) -> Payment:
    """`contracts` are those that `lock_open_contracts` locked."""
    payment.recorded_by = user
    payment.bank_reference = _tidy(payment.bank_reference)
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
    others = Payment.objects.filter(bank_reference=payment.bank_reference, reversed=False)
    if other := others.filter(
        direction=Direction.IN, amount=payment.amount, date=payment.date
    ).first():
        raise InputError(
            f"This is already recorded for {other.member}, as {other}.", "bank_reference"
        )
    reference = _tidy(against)
    if Delivery.pk_of(reference):
        reference = Delivery.number_of(Delivery.pk_of(reference))
    own = _named(payment.member, contracts, reference)
    under = reference and f" under {reference}"
    rooms = _rooms(payment, own, recent=not reference)
    same_way = Q(amount__lte=0) if payment.direction == Direction.IN else Q(amount__gte=0)
    latest = own.filter(same_way).order_by("pk").last()
    if overpaid and latest:
        rooms.append(Room(latest, payment.amount))
    total = sum((room.most for room in rooms), ZERO)
    if payment.amount > total:
        remedy = " If that much did move, say that it is overpaid." if latest else ""
        owes = "owes" if payment.direction == Direction.IN else "can be paid"
        raise InputError(
            f"{payment.member} {owes} {rupees(total)}{under}, which is less than "
            f"{rupees(payment.amount)}.{remedy}",
            "amount",
        )
    _apply(user, [(payment, rooms)])
    return payment


@transaction.atomic
def record_payment(
    user: User,
    member: Organisation,
    amount: Decimal,
    bank_reference: str,
    direction: str = Direction.IN,
    paid_on: date | None = None,
    against: str = "",
    overpaid: bool = False,
) -> Payment:
    """In whole or in part. It goes to the reference named `against`, or to the oldest dues.

    More than is due is taken only as `overpaid`, and the rest is then due back.
    """
    user.require(OFFICER)
    payment = Payment(
        member=member,
        direction=direction,
        date=paid_on or clock.today(),
        amount=amount,
        bank_reference=bank_reference,
    )
    record_within(lock_open_contracts(user), user, payment, against, overpaid)
    renew_statements_for(user, [payment])
    return payment


def take_back(user: User, payment: Payment, reason: str, bounced: bool = False) -> None:
    payment.reversed = True
    payment.bounced = bounced
    payment.save(update_fields=Payment.may_change)
    _add_up(list(Balance.objects.filter(pk__in=payment.applications.values("balance"))))
    after = {"details": {"payment": payment.pk, "payment_reversed": True, "bounced": bounced}}
    audit.record(
        user, payment.chain, "payment.reversed", payment, "Reversed", after=after, reason=reason
    )
    announce("payment.reversed", [payment.member_id], payment=payment.pk)


@transaction.atomic
def reverse_payment(
    user: User,
    payment: Payment,
    reason: str,
    bounced: bool = True,
    confirmed: Collection[str] | None = None,
    approval: Approval | None = None,
) -> Payment:
    """One that the bank returned also disproves what it confirmed. One typed wrongly does not.

    Reversing what settling recorded leaves whatever the bank has shown of it.
    """
    user.require(OFFICER)
    lock("contract", *payment.applications.values_list("balance__contract", flat=True))
    payment = Payment.objects.get(pk=payment.pk)
    reason = audit.given(reason)
    if payment.reversed:
        raise Refused(f"Payment {payment} is already reversed.", "wrong_state")
    settled = Delivery.objects.filter(status=Delivery.Status.SETTLED)
    warnings = []
    undone = Q() if bounced else Application.COUNTED
    parts = payment.applications.filter(undone).values_list("balance")
    for balance, amount in parts.annotate(net=Sum("amount")).order_by("balance"):
        amount += shown_by_bank(payment)
        bought = settled.filter(pay_in_balance=balance, pay_in_balance__open_amount__lt=-amount)
        warnings += [
            f"Delivery {each} was settled on this money. Its buyer keeps the lot, and owes it, "
            "unless you reverse that too."
            for each in bought
        ]
    require_confirmed(warnings, confirmed)
    summary = (
        f"Reverse payment {payment}, as {'bounced' if bounced else 'mistyped'}: "
        f"{rupees(payment.amount)}, {payment.member}."
    )
    require_second_officer(" ".join([summary, *warnings]), approval)
    take_back(user, payment, reason, bounced)
    renew_statements_for(user, [payment])
    return payment
