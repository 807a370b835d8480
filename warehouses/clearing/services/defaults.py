"""Assessing defaults, and sharing out their penalties."""

from collections import deque
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import OFFICER, Client, User
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.penalties import (
    Penalty,
    apportion,
    count_in_window,
    penalty_rule,
    seller_default,
)
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.rules.terms import trading_terms
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError
from ncdex_delivery.figures import GRAM, ZERO, Step, kilograms, to_kg, to_paisa
from warehouses.clearing.models import Default, DefaultShare, Delivery, Expiry, Obligation, Position
from warehouses.clearing.services.positions import open_positions
from warehouses.clearing.services.statements import Due, post_dues
from warehouses.clearing.services.tenders import end_unsettled, locked_delivery, require_status

Account = Obligation.Account
Share = tuple[Client, Decimal]


def _pair(held: list[Position], unit_kg: Decimal) -> Iterator[tuple[Client, list[Share]]]:
    """Each short with the longs it let down. Every long gets the same for each kilogram."""
    longs = deque((p.client, p.open_quantity * unit_kg) for p in held if p.open_quantity > 0)
    for short in (position for position in held if position.open_quantity < 0):
        owed, shares = -short.open_quantity * unit_kg, []
        while owed:
            buyer, wanted = longs.popleft()
            if wanted > owed:
                longs.appendleft((buyer, wanted - owed))
            shares.append((buyer, to_kg(min(wanted, owed))))
            owed -= min(wanted, owed)
        yield short.client, shares


def _count(spec: Specification, client: Client, contract: Contract, day: date) -> int:
    """A contract counts once, however many lots went wrong in it."""
    earlier = Default.objects.filter(client=client, current=True).exclude(contract=contract)
    return count_in_window(spec, day, list(dict(earlier.values_list("contract", "date")).values()))


def repeating(contract: Contract, spec: Specification, day: date) -> list[int]:
    """The uncovered shorts for whom this default costs more."""
    shorts = (p.client for p in open_positions(contract) if p.open_quantity < 0)
    return [
        c.pk for c in shorts if _count(spec, c, contract, day) >= penalty_rule(spec).repeat_from
    ]


def flag_later_closings(day: date) -> None:
    """A default assessed late can make a repeat of one that was assessed before it."""
    later = Default.objects.filter(date__gte=day, current=True).values("expiry")
    for closing in Expiry.objects.filter(pk__in=later, stale=False):
        pay_in = date.fromisoformat(closing.terms["pay_in"])
        if closing.terms["repeating"] != repeating(
            closing.contract, closing.specification.spec, pay_in
        ):
            closing.stale = True
            closing.save(update_fields=["stale"])


def assess_defaults(expiry: Expiry, held: list[Position], due_on: date) -> None:
    spec, terms = expiry.specification.spec, expiry.terms
    spots = [Decimal(price) for price in terms["spots"].values() if price is not None]
    day = date.fromisoformat(terms["pay_in"])
    for seller, shares in _pair(held, trading_terms(spec).unit_kg):
        kg, count = sum((kg for _, kg in shares), ZERO), _count(spec, seller, expiry.contract, day)
        penalty = seller_default(spec, kg, Decimal(terms["price"]["price"]), spots, count)
        default = Default(
            expiry=expiry, client=seller, side=Default.Side.SELLER, date=day, count=count
        )
        _charge(expiry.contract, default, penalty, shares, due_on)


def _charge(
    contract: Contract, default: Default, penalty: Penalty, shares: list[Share], due_on: date
) -> None:
    default.contract, default.quantity_kg = contract, sum((kg for _, kg in shares), ZERO)
    default.total, default.fund = penalty.total, penalty.fund
    default.corporation, default.counterparty = penalty.corporation, penalty.counterparty
    default.working = penalty.as_json()
    default.save()
    dues = [
        Due(
            default.client,
            f"Penalty for default on {kilograms(default.quantity_kg)}",
            -penalty.total,
        ),
        Due(Account.FUND, "Share of a penalty", penalty.fund),
        Due(Account.CORPORATION, "Share of a penalty", penalty.corporation),
    ]
    amounts = apportion(penalty.counterparty, [int(kg / GRAM) for _, kg in shares])
    for (client, kg), amount in zip(shares, amounts, strict=True):
        DefaultShare.objects.create(default=default, client=client, quantity_kg=kg, amount=amount)
        dues.append(
            Due(client, f"Compensation for a {default.side}'s default on {kilograms(kg)}", amount)
        )
    post_dues(contract, str(default), due_on, dues)
    members = [default.client.member_id, *(client.member_id for client, _ in shares)]
    announce("default.assessed", members, default=default.pk)


@transaction.atomic
def assess_buyer_default(
    user: User,
    delivery: Delivery,
    counterparty: Decimal,
    fund: Decimal,
    corporation: Decimal,
    reason: str,
) -> Default:
    """The rules give no figures for this, so an officer does. The seller keeps the lot."""
    user.require(OFFICER)
    lock("defaults")
    delivery, lot = locked_delivery(user, delivery)
    require_status(delivery, Delivery.Status.ALLOCATED)
    assert delivery.buyer is not None
    reason, today = audit.given(reason), clock.today()
    amounts = {"counterparty": counterparty, "fund": fund, "corporation": corporation}
    default = Default(
        delivery=delivery, client=delivery.buyer, side=Default.Side.BUYER, date=today, **amounts
    )
    if problems := [p for p in field_problems(default) if p.column in amounts]:
        raise InputError(problems)
    if negative := [name for name, amount in amounts.items() if amount < 0]:
        raise InputError("A share cannot be negative.", negative[0])
    default.count = _count(delivery.specification.spec, delivery.buyer, delivery.contract, today)
    total = counterparty + fund + corporation
    lines = (
        Step("seller", "To the seller", "As assessed", to_paisa(counterparty)),
        Step("fund", "To the guarantee fund", "As assessed", to_paisa(fund)),
        Step("corporation", "To the clearing corporation", "As assessed", to_paisa(corporation)),
        Step("total", "Total penalty", reason, to_paisa(total)),
    )
    penalty = Penalty(total, fund, corporation, counterparty, lines, ())
    due_on = Rules().days.after(today, 1)[0]
    _charge(delivery.contract, default, penalty, [(delivery.seller, lot.credited_kg)], due_on)
    chain = delivery.contract.chain
    audit.record(user, chain, "default.assessed", default, "Buyer's default", {}, amounts, reason)
    end_unsettled(user, delivery, lot, Delivery.Status.DEFAULTED, reason)
    return default
