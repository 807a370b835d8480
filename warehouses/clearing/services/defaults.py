"""Assessing defaults, sharing out their penalties, and waiving or correcting them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Min

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.approvals import require_second_officer
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import OFFICER, Approval, Client, User
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.penalties import (
    Penalty,
    apportion,
    count_in_window,
    penalty_rule,
    seller_default,
)
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError, Refused, require_confirmed
from ncdex_delivery.figures import GRAM, ZERO, Step, kilograms, rupees, to_paisa
from warehouses.clearing.models import (
    CashSettlement,
    Default,
    DefaultShare,
    Delivery,
    Expiry,
    Obligation,
    Position,
)
from warehouses.clearing.services.dues import Due, closing_reference, post_dues, withdraw_dues
from warehouses.clearing.services.leftovers import Share, leftovers
from warehouses.clearing.services.positions import open_positions
from warehouses.clearing.services.pricing import call_for_payment, pay_in_of
from warehouses.clearing.services.statements import renew_statements
from warehouses.clearing.services.tenders import end_unsettled, locked_delivery, require_status

Account = Obligation.Account


def _count(spec: Specification, client: Client, contract: Contract, day: date) -> int:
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
        c.pk for c in shorts if _count(spec, c, contract, day) >= penalty_rule(spec).repeat_from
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


def _decided_before(contract: Contract, seller: Client, shares: list[Share]) -> Default | None:
    """An officer's waiver or correction outlasts a new closing that finds the same default."""
    same = contract.defaults.filter(
        client=seller,
        side=Default.Side.SELLER,
        odd_lot=False,
        quantity_kg=sum(kg for _, kg in shares),
    )
    last = same.order_by("pk").last()
    if last and last.current and last.by_officer and _shares_of(last) == shares:
        return last
    return last if last and last.waiver else None


def _shares_of(default: Default) -> list[Share]:
    return [
        (share.client, share.quantity_kg)
        for share in default.shares.select_related("client").order_by("pk")
    ]


def plan_defaults(
    contract: Contract, spec: Specification, terms: Mapping[str, Any]
) -> tuple[list[Assessed], list[Default]]:
    """Those that the rules assess, unsaved, and those that an officer has already decided."""
    spots = [Decimal(price) for price in terms["spots"].values() if price is not None]
    day, assessed, decided = date.fromisoformat(terms["pay_in"]), [], []
    for seller, shares in leftovers(contract, spec).defaults:
        if earlier := _decided_before(contract, seller, shares):
            decided.append(earlier)
            continue
        kg, count = sum((kg for _, kg in shares), ZERO), _count(spec, seller, contract, day)
        penalty = seller_default(spec, kg, Decimal(terms["price"]["price"]), spots, count)
        default = Default(
            contract=contract,
            client=seller,
            side=Default.Side.SELLER,
            date=day,
            count=count,
            quantity_kg=kg,
        )
        assessed.append(Assessed(default, penalty, shares))
    return assessed, decided


def assess_defaults(expiry: Expiry, held: list[Position], due_on: date) -> None:
    """For the shorts among `held`."""
    clients = {position.client_id for position in held}
    for each in plan_defaults(expiry.contract, expiry.specification.spec, expiry.terms)[0]:
        if each.default.client_id in clients:
            each.default.expiry = expiry
            _charge(each, due_on)


def _charge(assessed: Assessed, due_on: date) -> None:
    default, penalty, shares = assessed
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
    delivery = default.unpaid_delivery()
    under = str(delivery or closing_reference(default.contract))
    under += "/D" if delivery or default.odd_lot else ""
    post_dues(default.contract, str(default), due_on, dues, under, delivery)
    announce("default.assessed", _members(default), default=default.pk)


def _members(default: Default) -> list[int]:
    return [default.client.member_id, *default.shares.values_list("client__member", flat=True)]


def end_default(default: Default, why: str) -> None:
    default.current = False
    default.save(update_fields=Default.may_change)
    withdraw_dues(default.contract, str(default), why)


def _as_assessed(
    side: str, counterparty: Decimal, fund: Decimal, corporation: Decimal, reason: str
) -> Penalty:
    amounts = {"counterparty": counterparty, "fund": fund, "corporation": corporation}
    if problems := [p for p in field_problems(Default(**amounts)) if p.column in amounts]:
        raise InputError(problems)
    if negative := [name for name, amount in amounts.items() if amount < 0]:
        raise InputError("A share cannot be negative.", negative[0])
    other, total = (
        "seller" if side == Default.Side.BUYER else "buyer",
        counterparty + fund + corporation,
    )
    lines = (
        Step(other, f"To the {other}", "As assessed", to_paisa(counterparty)),
        Step("fund", "To the guarantee fund", "As assessed", to_paisa(fund)),
        Step("corporation", "To the clearing corporation", "As assessed", to_paisa(corporation)),
        Step("total", "Total penalty", audit.given(reason), to_paisa(total)),
    )
    return Penalty(total, fund, corporation, counterparty, lines, ())


def _charge_by_officer(user: User, assessed: Assessed, summary: str, reason: str) -> Default:
    default, penalty, _ = assessed
    default.by_officer = True
    rules, delivery = Rules(), default.unpaid_delivery()
    since = max(clock.today(), pay_in_of(delivery, rules)) if delivery else clock.today()
    _charge(assessed, rules.days.after(since, 1)[0])
    amounts = {name: getattr(penalty, name) for name in ("counterparty", "fund", "corporation")}
    audit.record(
        user, default.contract.chain, "default.assessed", default, summary, {}, amounts, reason
    )
    flag_later_closings(default.date)
    renew_statements(user, default.contract, _members(default))
    return default


@transaction.atomic
def assess_buyer_default(
    user: User,
    delivery: Delivery,
    counterparty: Decimal,
    fund: Decimal,
    corporation: Decimal,
    reason: str,
    confirmed: Collection[str] | None = None,
) -> Default:
    """The rules give no figures for this, so an officer does.

    The seller keeps the lot, and any part payment is due back to the buyer.
    """
    user.require(OFFICER)
    lock("defaults")
    delivery, lot = locked_delivery(user, delivery)
    require_status(delivery, Delivery.Status.ALLOCATED)
    assert delivery.buyer is not None
    call_for_payment(user, delivery, Rules())
    if delivery.pay_in_balance and delivery.pay_in_balance.open_amount >= 0:
        raise Refused(f"Delivery {delivery} is paid for in full.", "wrong_state")
    penalty = _as_assessed(Default.Side.BUYER, counterparty, fund, corporation, reason)
    pay_in = pay_in_of(delivery, Rules())
    early = [f"The buyer has until {pay_in:%d %b %Y} to pay."] if clock.today() <= pay_in else []
    if delivery.pay_in_balance is None:
        early.append("The buyer has not been told an amount, since a figure is unknown.")
    require_confirmed(early, confirmed)
    undone = delivery.default.as_corrected() if hasattr(delivery, "default") else None
    default = Default(
        contract=delivery.contract,
        delivery=None if undone else delivery,
        corrects=undone,
        client=delivery.buyer,
        side=Default.Side.BUYER,
        date=clock.today(),
        quantity_kg=lot.credited_kg,
        count=_count(delivery.specification.spec, delivery.buyer, delivery.contract, clock.today()),
    )
    end_unsettled(user, delivery, lot, Delivery.Status.DEFAULTED, reason.strip())
    assessed = Assessed(default, penalty, [(delivery.seller, lot.credited_kg)])
    return _charge_by_officer(user, assessed, "Buyer's default", reason)


def _other_side(cash: CashSettlement, rows: Iterable[CashSettlement]) -> list[Share]:
    return [
        (row.client, abs(row.quantity_kg)) for row in rows if row.quantity_kg * cash.quantity_kg < 0
    ]


def still_odd(default: Default, rows: Sequence[CashSettlement]) -> bool:
    """Whether a new closing finds the same odd part, between the same parties."""
    kg = -default.quantity_kg if default.side == Default.Side.SELLER else default.quantity_kg
    same = [row for row in rows if (row.client_id, row.quantity_kg) == (default.client_id, kg)]
    return default.odd_lot and any(_other_side(row, rows) == _shares_of(default) for row in same)


@transaction.atomic
def assess_odd_lot(
    user: User,
    cash: CashSettlement,
    counterparty: Decimal,
    fund: Decimal,
    corporation: Decimal,
    reason: str,
) -> Default:
    """A penalty on a part that was closed in cash. The other side's such parts share in it."""
    user.require(OFFICER)
    lock("defaults")
    contract = locked_contract(cash.contract)
    cash = CashSettlement.objects.get(pk=cash.pk)
    spec, day = cash.expiry.specification.spec, date.fromisoformat(cash.expiry.terms["pay_in"])
    if not (cash.current and spec.deliverable):
        raise Refused("This is not a standing part that went undelivered.", "wrong_state")
    if earlier := contract.defaults.filter(
        client=cash.client_id, odd_lot=True, current=True
    ).first():
        raise Refused(f"This is already assessed, as {earlier}. Correct that instead.", "conflict")
    side = Default.Side.SELLER if cash.quantity_kg < 0 else Default.Side.BUYER
    penalty = _as_assessed(side, counterparty, fund, corporation, reason)
    shares = _other_side(cash, cash.expiry.cash_settlements.select_related("client").order_by("pk"))
    default = Default(
        contract=contract,
        expiry=cash.expiry,
        client=cash.client,
        side=side,
        date=day,
        quantity_kg=abs(cash.quantity_kg),
        count=_count(spec, cash.client, contract, day),
        odd_lot=True,
    )
    return _charge_by_officer(user, Assessed(default, penalty, shares), "Odd lot's penalty", reason)


def waiver_can_end(default: Default) -> bool:
    """It is waived, nothing has taken its place, and its ground is still there."""
    contract = default.contract
    if not default.waiver or hasattr(default, "correction"):
        return False
    if delivery := default.unpaid_delivery():
        return delivery.status == Delivery.Status.DEFAULTED
    closing = contract.expiries.get(current=True)
    if not default.odd_lot:
        found = leftovers(contract, closing.specification.spec).defaults
        shares = _shares_of(default)
        return (default.client, shares) in found and _decided_before(
            contract, default.client, shares
        ) == default
    again = contract.defaults.filter(client=default.client, odd_lot=True, current=True)
    return still_odd(default, list(closing.cash_settlements.order_by("pk"))) and not again.exists()


def _locked_default(user: User, default: Default) -> Default:
    user.require(OFFICER)
    lock("defaults")
    locked_contract(default.contract)
    return Default.objects.get(pk=default.pk)


def _require_standing(default: Default) -> None:
    if not default.current:
        raise Refused(f"Default {default} no longer stands.", "wrong_state")


@transaction.atomic
def waive_default(
    user: User, default: Default, reason: str, approval: Approval | None = None
) -> Default:
    """Nothing is due on it, whatever was paid is due back, and it is no longer counted."""
    default = _locked_default(user, default)
    _require_standing(default)
    reason = audit.given(reason)
    require_second_officer(
        f"Waive default {default} of {default.client}: {rupees(default.total)}.", approval
    )
    return waive(user, default, reason)


def waive(user: User, default: Default, reason: str) -> Default:
    default.waiver = reason
    end_default(default, "waived")
    audit.record(
        user, default.contract.chain, "default.waived", default, "Waived", reason=default.waiver
    )
    announce("default.waived", _members(default), default=default.pk)
    flag_later_closings(default.date)
    renew_statements(user, default.contract, _members(default))
    return default


@transaction.atomic
def correct_default(
    user: User,
    default: Default,
    counterparty: Decimal,
    fund: Decimal,
    corporation: Decimal,
    reason: str,
    approval: Approval | None = None,
) -> Default:
    """A new default with the officer's figures replaces it, between the same parties.

    This is also how a waiver is taken back.
    """
    default = _locked_default(user, default)
    if not waiver_can_end(default):
        _require_standing(default)
    penalty = _as_assessed(default.side, counterparty, fund, corporation, reason)
    shares = ", ".join(f"{rupees(line.value)} {line.label.lower()}" for line in penalty.lines[:-1])
    require_second_officer(
        f"Correct default {default}, of {rupees(default.total)} in all: {shares}.", approval
    )
    end_default(default, "corrected")
    kept = ("contract", "expiry", "client", "side", "date", "quantity_kg", "count", "odd_lot")
    right = Default(corrects=default, **{name: getattr(default, name) for name in kept})
    return _charge_by_officer(
        user, Assessed(right, penalty, _shares_of(default)), "Corrected", reason
    )
