"""Closing a contract: defaults for what was not delivered, or settlement in cash."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.penalties import (
    replacement_days,
)
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.rules.terms import trading_terms
from ncdex_delivery.contracts.rules.valuation import worth
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.db.locks import lock
from ncdex_delivery.digests import jsonable
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import ZERO, kilograms, plain, rupees, to_kg
from warehouses.clearing.models import CashSettlement, Delivery, Expiry, Obligation, Position
from warehouses.clearing.services.defaults import assess_defaults, flag_later_closings, repeating
from warehouses.clearing.services.positions import open_positions
from warehouses.clearing.services.statements import Due, issue_statements, post_dues

Account = Obligation.Account


def closing_terms(contract: Contract, spec: Specification, rules: Rules) -> dict[str, Any]:
    """The prices and dates that the contract would be closed on now, or why it cannot be."""
    dates, today = rules.dates(contract, spec), clock.today()
    if today < dates.expiry or (spec.deliverable and today == dates.expiry):
        raise Refused(f"{contract} runs until {dates.expiry:%d %b %Y}.", "not_expired")
    if unsettled := contract.deliveries.filter(status__in=Delivery.OPEN).count():
        raise Refused(f"{unsettled} tendered lots are not yet settled.", "wrong_state")
    if not contract.positions.exists():
        raise Refused(f"No positions are imported for {contract}.", "no_position")
    held = open_positions(contract)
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
        terms["repeating"] = repeating(contract, spec, dates.final_pay_in)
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
    held = open_positions(contract)
    if held:
        (assess_defaults if version.spec.deliverable else _settle_in_cash)(expiry, held, due_on)
    audit.record(
        user, contract.chain, "contract.closed", expiry, "Closed", {}, {"terms": terms}, reason
    )
    flag_later_closings(date.fromisoformat(terms["pay_in"]))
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
