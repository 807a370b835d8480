"""Closing a contract: defaults for what was not delivered, or settlement in cash."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Sum

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.approvals import require_second_officer
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import (
    OFFICER,
    Approval,
    User,
)
from ncdex_delivery.contracts.models import Contract, SpecificationVersion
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
from warehouses.clearing.models import (
    CashSettlement,
    Default,
    Delivery,
    Expiry,
    Obligation,
)
from warehouses.clearing.models.expiry import ClosingTerms, fsp_of
from warehouses.clearing.services.defaults import (
    assess_defaults,
    end_default,
    flag_later_closings,
    plan_defaults,
    repeating,
)
from warehouses.clearing.services.dues import Due, closing_reference, post_dues, withdraw_dues
from warehouses.clearing.services.leftovers import Leftovers, leftovers
from warehouses.clearing.services.penalties import still_odd
from warehouses.clearing.services.positions import book_digest, open_positions
from warehouses.clearing.services.statements import issue_statements
from warehouses.clearing.services.tenders import end_unsettled, locked_delivery

Account = Obligation.Account


def _balanced(contract: Contract) -> bool:
    return not contract.positions.aggregate(net=Sum("open_quantity"))["net"]


def closing_terms(contract: Contract, spec: Specification, rules: Rules) -> ClosingTerms:
    """The prices and dates that the contract would be closed on now, or why it cannot be."""
    dates = rules.dates(contract, spec)
    today = clock.today()
    if today < dates.expiry or (spec.deliverable and today == dates.expiry):
        raise Refused(f"{contract} runs until {dates.expiry:%d %b %Y}.", "not_expired")
    left = leftovers(contract, spec) if _balanced(contract) else Leftovers([], [], [])
    if unsettled := contract.deliveries.filter(status__in=Delivery.OPEN).count() - len(
        left.returned
    ):
        raise Refused(f"{unsettled} tendered lots are not yet settled.", "wrong_state")
    if not contract.positions.exists():
        raise Refused(f"No positions are imported for {contract}.", "no_position")
    held = open_positions(contract)
    if excess := sum((position.open_quantity for position in held), ZERO):
        sides = "Longs exceed shorts" if excess > 0 else "Shorts exceed longs"
        size = f"{plain(abs(excess))} {trading_terms(spec).unit}"
        raise Refused(f"{sides} by {size}. Import the whole market's positions.", "unbalanced")
    terms = ClosingTerms(
        close=None,
        expiry=dates.expiry.isoformat(),
        pay_in=dates.final_pay_in.isoformat(),
        price=jsonable(rules.final_price(contract, spec)) if held else None,
        repeating=[],
        spots={},
    )
    if held and spec.deliverable and today <= dates.final_pay_in:
        raise Refused(
            f"Open shorts may deliver until {dates.final_pay_in:%d %b %Y}.", "not_expired"
        )
    if left.defaults:
        days = replacement_days(spec, dates.final_pay_in, rules.days)
        if today < days[-1]:
            raise Refused(
                f"Replacement cost needs the spot prices up to {days[-1]:%d %b %Y}.",
                "price_unknown",
            )
        polls = rules.last_polls(contract.commodity, days[0], days[-1])
        terms["spots"] = {day.isoformat(): jsonable(polls.get(day)) for day in days}
        terms["repeating"] = repeating(contract, spec, dates.final_pay_in)
    if any(position.last_price is None for position, _ in left.cash):
        previous = rules.days.before(dates.expiry, 1)[0]
        terms["close"] = jsonable(rules.closing_price(contract, previous))
        if terms["close"] is None:
            raise Refused(
                f"A position has no last settlement price, and the closing price of "
                f"{previous:%d %b %Y} is not entered.",
                "price_unknown",
            )
    return terms


def same_figures(old: ClosingTerms, new: ClosingTerms) -> bool:
    def figures(terms: ClosingTerms) -> list[Any]:
        return [
            terms["price"] and terms["price"]["price"],
            terms["pay_in"],
            terms["spots"],
            terms["close"],
            terms["repeating"],
        ]

    return figures(old) == figures(new)


def stands(closing: Expiry, terms: ClosingTerms) -> bool:
    return same_figures(closing.terms, terms) and closing.book == book_digest(closing.contract)


def cash_settlements(
    contract: Contract, spec: Specification, terms: ClosingTerms
) -> list[CashSettlement]:
    """Unsaved, for what is neither delivered nor a default."""
    rows = []
    unrounded = ZERO
    for position, quantity in leftovers(contract, spec).cash:
        fsp = fsp_of(terms)
        kg = to_kg(quantity * trading_terms(spec).unit_kg)
        last = position.last_price
        if last is None:
            assert terms["close"] is not None
            last = Decimal(terms["close"])
        unrounded += kg * (fsp - last)
        units = f"{kilograms(kg)} ÷ {plain(spec.valuation.quotation_kg)} kg"
        rows.append(
            CashSettlement(
                contract=contract,
                client=position.client,
                quantity_kg=kg,
                last_price=last,
                fsp=fsp,
                amount=worth(spec, kg, fsp - last),
                working=f"({rupees(fsp)} − {rupees(last)}) × {units}",
            )
        )
    if unrounded:
        net = sum((row.amount for row in rows), ZERO)
        raise Refused(
            f"Money in and out would differ by {rupees(abs(net))}. Check the positions' last "
            "settlement prices.",
            "unbalanced",
        )
    return rows


def closing_version(contract: Contract, rules: Rules) -> SpecificationVersion:
    earlier = contract.expiries.filter(current=True).first()
    return earlier.specification if earlier else rules.current_version(contract)


def closing_due_on(
    contract: Contract, spec: Specification, terms: ClosingTerms, rules: Rules
) -> date:
    """Sums that nobody could have known on the pay-in day are due on the next working day."""
    if spec.deliverable or contract.expiries.exists():
        return rules.days.after(clock.today(), 1)[0]
    return date.fromisoformat(terms["pay_in"])


@transaction.atomic
def close_contract(
    user: User, contract: Contract, reason: str = "", approval: Approval | None = None
) -> Expiry:
    """Safe to repeat. After a correction, given a reason, it reverses the last closing."""
    user.require(OFFICER)
    lock("defaults")
    contract = locked_contract(contract)
    rules = Rules()
    earlier: Expiry | None = contract.expiries.filter(current=True).first()
    version = closing_version(contract, rules)
    spec = version.spec
    terms = closing_terms(contract, spec, rules)
    if earlier and stands(earlier, terms):
        earlier.stale = False
        earlier.save(update_fields=["stale"])
        return earlier
    gaps = [day for day, price in terms["spots"].items() if price is None]
    if gaps and not reason.strip():
        raise InputError(
            f"There is no spot price for {', '.join(gaps)}. Enter it, or give a reason to "
            "go on without.",
            "reason",
        )
    due_on = closing_due_on(contract, spec, terms, rules)
    cash = cash_settlements(contract, spec, terms)
    _return_lots(user, leftovers(contract, spec).returned)
    if earlier:
        reason = audit.given(reason)
        assessed, decided = plan_defaults(contract, spec, terms)
        penalties = rupees(sum((each.penalty.total for each in assessed), ZERO))
        in_cash = rupees(sum((row.amount for row in cash if row.amount > 0), ZERO))
        require_second_officer(
            f"Reverse closing {earlier} of {contract}, and close it with {penalties} in "
            f"penalties and {in_cash} in cash (positions {book_digest(contract)[:8]}).",
            approval,
        )
        _reverse(earlier, decided, cash)
    expiry: Expiry = Expiry.objects.create(
        contract=contract,
        specification=version,
        terms=terms,
        book=book_digest(contract),
        reason=reason,
    )
    assess_defaults(expiry, open_positions(contract), due_on)
    _settle_in_cash(expiry, cash, due_on)
    audit.record(
        user, contract.chain, "contract.closed", expiry, "Closed", {}, {"terms": terms}, reason
    )
    flag_later_closings(date.fromisoformat(terms["pay_in"]))
    members = contract.positions.values_list("client__member", flat=True)
    announce("contract.closed", members, contract=contract.pk)
    issue_statements(user, contract)
    return expiry


def _return_lots(user: User, deliveries: list[Delivery]) -> None:
    lock("warehouse", *(delivery.lot.warehouse_id for delivery in deliveries))
    for found in deliveries:
        delivery, lot = locked_delivery(user, found)
        delivery.untaken = True
        end_unsettled(
            user, delivery, lot, Delivery.Status.CANCELLED, "No long could take a whole lot."
        )


def _reverse(expiry: Expiry, decided: list[Default], cash: list[CashSettlement]) -> None:
    """An officer's own figures stay, where the new closing leaves their ground as it was."""
    why = "the contract is closed again"
    for default in expiry.contract.defaults.filter(current=True).exclude(expiry=None):
        if default not in decided and not still_odd(default, cash):
            end_default(default, why)
    withdraw_dues(expiry.contract, str(expiry), why)
    expiry.cash_settlements.update(current=False)
    expiry.current = expiry.stale = False
    expiry.save(update_fields=Expiry.may_change)


def _settle_in_cash(expiry: Expiry, rows: list[CashSettlement], due_on: date) -> None:
    for row in rows:
        row.expiry = expiry
    CashSettlement.objects.bulk_create(rows, batch_size=1000)
    dues = [Due(row.client, f"Cash settlement: {row.working}", row.amount) for row in rows]
    dues.append(Due(Account.CORPORATION, "Rounding", -sum((row.amount for row in rows), ZERO)))
    post_dues(expiry.contract, str(expiry), due_on, dues, closing_reference(expiry.contract))
