"""What an officer decides of a default: assessing, waiving and correcting it."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.approvals import require_second_officer
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import OFFICER, Approval, User
from ncdex_delivery.contracts.rules.penalties import (
    Penalty,
)
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError, Refused, require_confirmed
from ncdex_delivery.figures import Step, rupees, to_paisa
from warehouses.clearing.models import (
    CashSettlement,
    Default,
    Delivery,
)
from warehouses.clearing.services.defaults import (
    Assessed,
    by_the_rules,
    charge,
    decided_before,
    end_default,
    flag_later_closings,
    members_in,
    ordinal,
    shares_in,
)
from warehouses.clearing.services.leftovers import Share, leftovers
from warehouses.clearing.services.pricing import call_for_payment, pay_in_of
from warehouses.clearing.services.statements import renew_statements
from warehouses.clearing.services.tenders import end_unsettled, locked_delivery, require_status


def _as_assessed(
    side: str, counterparty: Decimal, fund: Decimal, corporation: Decimal, reason: str
) -> Penalty:
    amounts = {"counterparty": counterparty, "fund": fund, "corporation": corporation}
    if problems := [p for p in field_problems(Default(**amounts)) if p.column in amounts]:
        raise InputError(problems)
    if negative := [name for name, amount in amounts.items() if amount < 0]:
        raise InputError("A share cannot be negative.", negative[0])
    other = "seller" if side == Default.Side.BUYER else "buyer"
    total = counterparty + fund + corporation
    lines = (
        Step(other, f"To the {other}", "As assessed", to_paisa(counterparty)),
        Step("fund", "To the guarantee fund", "As assessed", to_paisa(fund)),
        Step("corporation", "To the clearing corporation", "As assessed", to_paisa(corporation)),
        Step("total", "Total penalty", audit.given(reason), to_paisa(total)),
    )
    return Penalty(total, fund, corporation, counterparty, lines, ())


def _charge_now(user: User, assessed: Assessed, summary: str, reason: str) -> Default:
    default, penalty, _ = assessed
    rules = Rules()
    delivery = default.unpaid_delivery()
    since = max(clock.today(), pay_in_of(delivery, rules)) if delivery else clock.today()
    charge(assessed, rules.days.after(since, 1)[0])
    amounts = {name: getattr(penalty, name) for name in ("counterparty", "fund", "corporation")}
    audit.record(
        user, default.contract.chain, "default.assessed", default, summary, {}, amounts, reason
    )
    flag_later_closings(default.date)
    renew_statements(user, default.contract, members_in(default))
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
        by_officer=True,
        client=delivery.buyer,
        side=Default.Side.BUYER,
        date=clock.today(),
        quantity_kg=lot.credited_kg,
        count=ordinal(
            delivery.specification.spec, delivery.buyer, delivery.contract, clock.today()
        ),
    )
    end_unsettled(user, delivery, lot, Delivery.Status.DEFAULTED, reason.strip())
    assessed = Assessed(default, penalty, [(delivery.seller, lot.credited_kg)])
    return _charge_now(user, assessed, "Buyer's default", reason)


def _other_side(cash: CashSettlement, rows: Iterable[CashSettlement]) -> list[Share]:
    return [
        (row.client, abs(row.quantity_kg)) for row in rows if row.quantity_kg * cash.quantity_kg < 0
    ]


def still_odd(default: Default, rows: Sequence[CashSettlement]) -> bool:
    """Whether a new closing finds the same odd part, between the same parties."""
    kg = -default.quantity_kg if default.side == Default.Side.SELLER else default.quantity_kg
    same = [row for row in rows if (row.client_id, row.quantity_kg) == (default.client_id, kg)]
    return default.odd_lot and any(_other_side(row, rows) == shares_in(default) for row in same)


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
    spec = cash.expiry.specification.spec
    day = date.fromisoformat(cash.expiry.terms["pay_in"])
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
        count=ordinal(spec, cash.client, contract, day),
        odd_lot=True,
        by_officer=True,
    )
    return _charge_now(user, Assessed(default, penalty, shares), "Odd lot's penalty", reason)


def waiver_can_end(default: Default) -> bool:
    """It is waived, nothing has taken its place, and its ground is still there."""
    contract = default.contract
    if not default.waiver or hasattr(default, "correction"):
        return False
    if delivery := default.unpaid_delivery():
        return delivery.status == Delivery.Status.DEFAULTED
    closing = contract.expiries.get(current=True)
    if closing.stale:
        return False
    if not default.odd_lot:
        found = leftovers(contract, closing.specification.spec).defaults
        shares = shares_in(default)
        return (default.client, shares) in found and decided_before(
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
    announce("default.waived", members_in(default), default=default.pk)
    flag_later_closings(default.date)
    renew_statements(user, default.contract, members_in(default))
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
    """A new default with the officer's figures replaces it, between the same parties."""
    default = _locked_default(user, default)
    _require_standing(default)
    penalty = _as_assessed(default.side, counterparty, fund, corporation, reason)
    shares = ", ".join(f"{rupees(line.value)} {line.label.lower()}" for line in penalty.lines[:-1])
    require_second_officer(
        f"Correct default {default}, of {rupees(default.total)} in all: {shares}.", approval
    )
    end_default(default, "corrected")
    return _charge_now(user, _in_place_of(default, penalty), "Corrected", reason)


def _in_place_of(default: Default, penalty: Penalty) -> Assessed:
    kept = ("contract", "expiry", "client", "side", "date", "quantity_kg", "count", "odd_lot")
    right = Default(
        corrects=default, by_officer=True, **{name: getattr(default, name) for name in kept}
    )
    return Assessed(right, penalty, shares_in(default))


@transaction.atomic
def end_waiver(
    user: User, default: Default, reason: str, approval: Approval | None = None
) -> Default:
    """Charged again: on an officer's figures if it had them, else on the standing closing's."""
    default = _locked_default(user, default)
    reason = audit.given(reason)
    if not waiver_can_end(default):
        raise Refused(
            f"Default {default} has no waiver to take back, or its contract must first be closed "
            "again.",
            "wrong_state",
        )
    if default.by_officer:
        figures = default.counterparty, default.fund, default.corporation
        again = _in_place_of(default, _as_assessed(default.side, *figures, reason))
    else:
        closing = default.contract.expiries.get(current=True)
        again = by_the_rules(
            default.contract,
            closing.specification.spec,
            closing.terms,
            default.client,
            shares_in(default),
        )
        again.default.expiry = closing
        again.default.corrects = default
    require_second_officer(
        f"Take back the waiver of {default}, and charge {default.client} "
        f"{rupees(again.penalty.total)}.",
        approval,
    )
    return _charge_now(user, again, "Waiver taken back", reason)
