"""Sellers' defaults by the rules, and the sharing out of any penalty."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Min

from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import Client
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.penalties import (
    Penalty,
    apportion,
    count_in_window,
    penalty_rule,
    seller_default,
)
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import GRAM, ZERO, kilograms
from warehouses.clearing.models import (
    Default,
    DefaultShare,
    Expiry,
    Obligation,
    Position,
)
from warehouses.clearing.models.expiry import ClosingTerms, fsp_of
from warehouses.clearing.services.dues import Due, closing_reference, post_dues, withdraw_dues
from warehouses.clearing.services.leftovers import Share, leftovers
from warehouses.clearing.services.positions import open_positions

Account = Obligation.Account


def ordinal(spec: Specification, client: Client, contract: Contract, day: date) -> int:
    """A contract counts once, however many lots went wrong in it.

    Defaults of one day are in the order of their contracts' names, so no two count each other.
    """
    others = Default.objects.filter(client=client, current=True).exclude(contract=contract)
    firsts = others.values_list("contract__commodity", "contract__month").annotate(day=Min("date"))
    place = (day, contract.commodity, contract.month)
    return count_in_window(spec, day, [on for *name, on in firsts if (on, *name) < place])


def repeating(contract: Contract, spec: Specification, day: date) -> list[int]:
    """The uncovered shorts for whom this default costs more."""
    shorts = (p.client for p in open_positions(contract) if p.open_quantity < 0)
    return [
        c.pk for c in shorts if ordinal(spec, c, contract, day) >= penalty_rule(spec).repeat_from
    ]


def flag_later_closings(day: date) -> None:
    """A default assessed late can make a repeat of one that was assessed before it."""
    later = Default.objects.filter(date__gte=day, current=True, by_officer=False).values("expiry")
    for closing in Expiry.objects.filter(pk__in=later, stale=False):
        pay_in = date.fromisoformat(closing.terms["pay_in"])
        if closing.terms["repeating"] != repeating(
            closing.contract, closing.specification.spec, pay_in
        ):
            closing.stale = True
            closing.save(update_fields=["stale"])


class Assessed(NamedTuple):
    default: Default
    penalty: Penalty
    shares: list[Share]


def decided_before(contract: Contract, seller: Client, shares: list[Share]) -> Default | None:
    """An officer's waiver or correction outlasts a new closing that finds the same default."""
    same = contract.defaults.filter(
        client=seller,
        side=Default.Side.SELLER,
        odd_lot=False,
        quantity_kg=sum(kg for _, kg in shares),
    )
    last = same.order_by("pk").last()
    if last and last.current and last.by_officer and shares_in(last) == shares:
        return last
    return last if last and last.waiver else None


def shares_in(default: Default) -> list[Share]:
    return [
        (share.client, share.quantity_kg)
        for share in default.shares.select_related("client").order_by("pk")
    ]


def plan_defaults(
    contract: Contract, spec: Specification, terms: ClosingTerms
) -> tuple[list[Assessed], list[Default]]:
    """Those that the rules assess, unsaved, and those that an officer has already decided."""
    assessed = []
    decided = []
    for seller, shares in leftovers(contract, spec).defaults:
        if earlier := decided_before(contract, seller, shares):
            decided.append(earlier)
        else:
            assessed.append(by_the_rules(contract, spec, terms, seller, shares))
    return assessed, decided


def by_the_rules(
    contract: Contract,
    spec: Specification,
    terms: ClosingTerms,
    seller: Client,
    shares: list[Share],
) -> Assessed:
    spots = [Decimal(price) for price in terms["spots"].values() if price is not None]
    day = date.fromisoformat(terms["pay_in"])
    kg = sum((kg for _, kg in shares), ZERO)
    count = ordinal(spec, seller, contract, day)
    penalty = seller_default(spec, kg, fsp_of(terms), spots, count)
    default = Default(
        contract=contract,
        client=seller,
        side=Default.Side.SELLER,
        date=day,
        count=count,
        quantity_kg=kg,
    )
    return Assessed(default, penalty, shares)


def assess_defaults(expiry: Expiry, held: list[Position], due_on: date) -> None:
    """For the shorts among `held`."""
    clients = {position.client_id for position in held}
    for each in plan_defaults(expiry.contract, expiry.specification.spec, expiry.terms)[0]:
        if each.default.client_id in clients:
            each.default.expiry = expiry
            charge(each, due_on)


def charge(assessed: Assessed, due_on: date) -> None:
    default, penalty, shares = assessed
    default.total = penalty.total
    default.fund = penalty.fund
    default.corporation = penalty.corporation
    default.counterparty = penalty.counterparty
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
    delivery = default.unpaid_delivery()
    under = str(delivery or closing_reference(default.contract))
    under += "/D" if delivery or default.odd_lot else ""
    post_dues(default.contract, str(default), due_on, dues, under, delivery)
    announce("default.assessed", members_in(default), default=default.pk)


def members_in(default: Default) -> list[int]:
    return [default.client.member_id, *default.shares.values_list("client__member", flat=True)]


def end_default(default: Default, why: str) -> None:
    default.current = False
    default.save(update_fields=Default.may_change)
    withdraw_dues(default.contract, str(default), why)
