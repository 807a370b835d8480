"""Closing a contract: defaults for what was not delivered, or settlement in cash."""

from collections import deque
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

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
    replacement_days,
    seller_default,
)
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.rules.terms import trading_terms
from ncdex_delivery.contracts.rules.valuation import worth
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.db.locks import lock
from ncdex_delivery.digests import jsonable
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import GRAM, ZERO, Step, kilograms, plain, rupees, to_kg, to_paisa
from warehouses.models import (
    CashSettlement,
    Default,
    DefaultShare,
    Delivery,
    Expiry,
    Obligation,
    Position,
)
from warehouses.services.statements import Due, issue_statements, post_dues
from warehouses.services.tenders import end_unsettled, locked_delivery, require_status

Account = Obligation.Account
Share = tuple[Client, Decimal]


def _open_positions(contract: Contract) -> list[Position]:
    held = contract.positions.exclude(open_quantity=0).select_related("client")
    return list(held.order_by("client_id"))


def closing_terms(contract: Contract, spec: Specification, rules: Rules) -> dict[str, Any]:
    """The prices and dates that the contract would be closed on now, or why it cannot be."""
    dates, today = rules.dates(contract, spec), clock.today()
    if today < dates.expiry or (spec.deliverable and today == dates.expiry):
        raise Refused(f"{contract} runs until {dates.expiry:%d %b %Y}.", "not_expired")
    if unsettled := contract.deliveries.filter(status__in=Delivery.OPEN).count():
        raise Refused(f"{unsettled} tendered lots are not yet settled.", "wrong_state")
    if not contract.positions.exists():
        raise Refused(f"No positions are imported for {contract}.", "no_position")
    held = _open_positions(contract)
    if excess := sum((position.open_quantity for position in held), ZERO):
        sides = "Longs exceed shorts" if excess > 0 else "Shorts exceed longs"
        size = f"{plain(abs(excess))} {trading_terms(spec).unit}"
        raise Refused(f"{sides} by {size}. Import the whole market's positions.", "unbalanced")
    terms: dict[str, Any] = {
        "expiry": dates.expiry,
        "pay_in": dates.final_pay_in,
        "spots": {},
        "close": None,
        "repeating": [],
    }
    terms["price"] = rules.final_price(contract, spec) if held else None
    if held and spec.deliverable:
        days = replacement_days(spec, dates.final_pay_in, rules.days)
        if today < days[-1]:
            raise Refused(
                f"Replacement cost needs the spot prices up to {days[-1]:%d %b %Y}.",
                "price_unknown",
            )
        polls = rules.last_polls(contract.commodity, days[0], days[-1])
        terms["spots"] = {day.isoformat(): polls.get(day) for day in days}
        terms["repeating"] = _repeating(contract, spec, dates.final_pay_in)
    elif any(position.last_price is None for position in held):
        previous = rules.days.before(dates.expiry, 1)[0]
        terms["close"] = rules.closing_price(contract, previous)
        if terms["close"] is None:
            raise Refused(
                f"A position has no last settlement price, and the closing price of "
                f"{previous:%d %b %Y} is not entered.",
                "price_unknown",
            )
    return dict(jsonable(terms))


def same_figures(old: dict[str, Any], new: dict[str, Any]) -> bool:
    def figures(terms: dict[str, Any]) -> list[Any]:
        return [
            terms["price"] and terms["price"]["price"],
            terms["pay_in"],
            terms["spots"],
            terms["close"],
            terms["repeating"],
        ]

    return figures(old) == figures(new)


@transaction.atomic
def close_contract(user: User, contract: Contract, reason: str = "") -> Expiry:
    """Safe to repeat. After a correction, given a reason, it reverses the last closing."""
    user.require(OFFICER)
    lock("defaults")
    contract, rules = locked_contract(contract), Rules()
    earlier: Expiry | None = contract.expiries.filter(current=True).first()
    version = earlier.specification if earlier else rules.current_version(contract)
    terms = closing_terms(contract, version.spec, rules)
    if earlier and same_figures(earlier.terms, terms):
        return earlier
    if (
        gaps := [day for day, price in terms["spots"].items() if price is None]
    ) and not reason.strip():
        raise InputError(
            f"There is no spot price for {', '.join(gaps)}. Enter it, or give a reason to "
            "go on without.",
            "reason",
        )
    due_on = date.fromisoformat(terms["pay_in"])
    if earlier or version.spec.deliverable:  # sums that nobody could have known on the pay-in day
        due_on = rules.days.after(clock.today(), 1)[0]
    if earlier:
        reason = audit.given(reason)
        _reverse(earlier, due_on)
    expiry: Expiry = Expiry.objects.create(
        contract=contract, specification=version, terms=terms, reason=reason
    )
    held = _open_positions(contract)
    if held:
        (_assess_defaults if version.spec.deliverable else _settle_in_cash)(expiry, held, due_on)
    audit.record(
        user, contract.chain, "contract.closed", expiry, "Closed", {}, {"terms": terms}, reason
    )
    _flag_later_closings(date.fromisoformat(terms["pay_in"]))
    members = contract.positions.values_list("client__member", flat=True)
    announce("contract.closed", members, contract=contract.pk)
    issue_statements(user, contract)
    return expiry


def _reverse(expiry: Expiry, due_on: date) -> None:
    references = [str(expiry), *map(str, expiry.defaults.all())]
    rows = expiry.contract.obligations.filter(reference__in=references).select_related("client")
    dues = [
        Due(
            row.client or Account(row.account),
            f"Reverses {row.reference}: {row.description}",
            -row.amount,
        )
        for row in rows.order_by("pk")
    ]
    post_dues(expiry.contract, f"{expiry}/R", due_on, dues)
    expiry.defaults.update(current=False)
    expiry.cash_settlements.update(current=False)
    expiry.current = expiry.stale = False
    expiry.save(update_fields=Expiry.may_change)


def _settle_in_cash(expiry: Expiry, held: list[Position], due_on: date) -> None:
    spec, fsp = expiry.specification.spec, Decimal(expiry.terms["price"]["price"])
    rows, unrounded = [], ZERO
    for position in held:
        kg = to_kg(position.open_quantity * trading_terms(spec).unit_kg)
        last = position.last_price or Decimal(expiry.terms["close"])
        unrounded += kg * (fsp - last)
        units = f"{kilograms(kg)} ÷ {plain(spec.valuation.quotation_kg)} kg"
        rows.append(
            CashSettlement(
                contract=expiry.contract,
                expiry=expiry,
                client=position.client,
                quantity_kg=kg,
                last_price=last,
                fsp=fsp,
                amount=worth(spec, kg, fsp - last),
                working=f"({rupees(fsp)} − {rupees(last)}) × {units}",
            )
        )
    net = sum((row.amount for row in rows), ZERO)
    if unrounded:
        raise Refused(
            f"Money in and out would differ by {rupees(abs(net))}. Check the positions' last "
            "settlement prices.",
            "unbalanced",
        )
    CashSettlement.objects.bulk_create(rows, batch_size=1000)
    dues = [Due(row.client, f"Cash settlement: {row.working}", row.amount) for row in rows]
    post_dues(
        expiry.contract, str(expiry), due_on, [*dues, Due(Account.CORPORATION, "Rounding", -net)]
    )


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


def _repeating(contract: Contract, spec: Specification, day: date) -> list[int]:
    """The uncovered shorts for whom this default costs more."""
    shorts = (p.client for p in _open_positions(contract) if p.open_quantity < 0)
    return [
        c.pk for c in shorts if _count(spec, c, contract, day) >= penalty_rule(spec).repeat_from
    ]


def _flag_later_closings(day: date) -> None:
    """A default assessed late can make a repeat of one that was assessed before it."""
    later = Default.objects.filter(date__gte=day, current=True).values("expiry")
    for closing in Expiry.objects.filter(pk__in=later, stale=False):
        pay_in = date.fromisoformat(closing.terms["pay_in"])
        if closing.terms["repeating"] != _repeating(
            closing.contract, closing.specification.spec, pay_in
        ):
            closing.stale = True
            closing.save(update_fields=["stale"])


def _assess_defaults(expiry: Expiry, held: list[Position], due_on: date) -> None:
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
