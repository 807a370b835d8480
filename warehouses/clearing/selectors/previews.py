"""What a draw, a settlement, a supplement or a closing would do. Nothing is stored."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ncdex_delivery.accounts.models import Client
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import ZERO, grouped, rupees
from warehouses.clearing.models import Delivery
from warehouses.clearing.services import defaults, draws, expiry, supplements
from warehouses.clearing.services.leftovers import leftovers
from warehouses.clearing.services.pricing import EXAMINED, bill_of, obstacles, value_of

Status = Delivery.Status


class Row(NamedTuple):
    words: Sequence[str]
    figures: Sequence[str]
    note: str


class Preview(NamedTuple):
    """`words` and `figures` are the headings of its rows' own."""

    words: Sequence[str]
    figures: Sequence[str]
    rows: Sequence[Row]
    summary: Sequence[str]
    possible: bool = True  # if not, the summary says why, and the page has no button


def _shown(value: Decimal | None, places: int = 2) -> str:
    return "—" if value is None else grouped(value, places)


def of_day(contract: Contract, day: date, status: str) -> list[Delivery]:
    found = contract.deliveries.filter(tender_date=day, status=status)
    return list(found.select_related(*EXAMINED).order_by("pk"))


def _priced(delivery: Delivery, rules: Rules) -> tuple[list[str], Decimal | None]:
    bill = bill_of(delivery, rules)
    if bill is None:
        return [_shown(delivery.lot.credited_kg, 3), "—", "—"], None
    price = Decimal(bill.price["price"])
    return [_shown(bill.credited_kg, 3), _shown(price), _shown(bill.amount_due)], bill.amount_due


def drawing(contract: Contract, day: date) -> Preview:
    """It names no buyer, or an officer could try seeds until one suited."""
    waiting = of_day(contract, day, Status.TENDERED)
    rules = Rules()
    rows = []
    total = ZERO
    left_out = draws.passed_over(waiting)
    for each in waiting:
        figures, amount = _priced(each, rules)
        words = [str(each), f"{each.lot}, {each.lot.warehouse.centre}", each.seller.name]
        note = ""
        if each.pk in left_out:
            note = f"Left out: {left_out[each.pk]}"
        elif amount:
            total += amount
        else:
            note = "Its price, differential or discount is not known yet."
        rows.append(Row(words, figures, note))
    longs = draws.longs_of(contract, waiting[0].specification.spec) if waiting else []
    intended = sum(min(long.intended, long.units) for long in longs)
    summary = [
        f"Lots in the draw: {len(waiting) - len(left_out)}, with {rupees(total)} priced so far.",
        f"Lots that open longs can take: {sum(long.units for long in longs)}, with {intended} "
        "asked for.",
    ]
    return Preview(
        ("Delivery", "Lot", "Seller"), ("Credited, kg", "Price, ₹", "Value, ₹"), rows, summary
    )


def settling(deliveries: Sequence[Delivery], on_trust: bool) -> Preview:
    rules = Rules()
    rows = []
    moving = 0
    total = ZERO
    stated = ZERO
    for each in deliveries:
        figures, amount = _priced(each, rules)
        paid = -each.pay_in_balance.paid if each.pay_in_balance else ZERO
        short = max(ZERO, (amount or ZERO) - paid)
        note = " ".join(obstacles(each, rules))
        if not note and short and not on_trust:
            note = f"Waits: {rupees(short)} is not paid."
        if not note:
            sold = each.balances.filter(reference=str(each), client=each.seller_id).first()
            total += max(ZERO, (amount or ZERO) - (sold.paid if sold else ZERO))
            moving += 1
            stated += short
            note = f"By settling, you state that {rupees(short)} came in." if short else ""
        words = [
            str(each),
            str(each.lot),
            f"{each.seller.name} to {each.buyer.name if each.buyer else '—'}",
        ]
        rows.append(Row(words, [*figures, _shown(paid)], note))
    summary = [f"Lots that change hands: {moving}. Their sellers are paid {rupees(total)}."]
    if stated:
        summary.append(
            f"No payment is recorded for {rupees(stated)}. Going on records your word that it "
            "came in."
        )
    possible = moving > 0 and (moving == len(deliveries) or not on_trust)
    if not deliveries:
        summary = ["No delivery of this day is waiting to be settled."]
    elif not possible:
        summary = ["Deal with what the notes below say first."]
    return Preview(
        ("Delivery", "Lot", "Seller to buyer"),
        ("Credited, kg", "Price, ₹", "Value, ₹", "Paid, ₹"),
        rows,
        summary,
        possible,
    )


def settling_day(contract: Contract, day: date) -> Preview:
    preview = settling(of_day(contract, day, Status.ALLOCATED), on_trust=True)
    if refusal := draws.awaiting_buyers(contract, day):
        return preview._replace(summary=[str(refusal)], possible=False)
    return preview


def supplementing(deliveries: Iterable[Delivery]) -> Preview:
    rules = Rules()
    rows = []
    total = ZERO
    for each in deliveries:
        words = [str(each), str(each.lot)]
        was = each.latest
        try:
            terms = supplements.new_terms(each, rules)
        except Refused as refusal:
            rows.append(Row(words, ["—"] * 6, f"Left as it is: {refusal}"))
            continue
        assert was is not None
        now = value_of(each, terms)["total"]
        total += now - was.total
        figures = [was.price, Decimal(terms.price["price"]), was.total, now, now - was.total]
        notes = []
        if now != was.total:
            notes.append(f"Due on {supplements.difference_due_on(terms, rules):%d %b %Y}.")
        if terms.pay_in != was.pay_in:
            notes.append(f"Pay-in moves to {terms.pay_in:%d %b %Y}.")
        rows.append(
            Row(words, [_shown(terms.credited_kg, 3), *map(_shown, figures)], " ".join(notes))
        )
    headings = (
        "Credited, kg",
        "Price was, ₹",
        "Price now, ₹",
        "Total was, ₹",
        "Total now, ₹",
        "Buyer pays, ₹",
    )
    return Preview(
        ("Delivery", "Lot"),
        headings,
        rows,
        [f"In all, buyers {'get back' if total < 0 else 'pay'} {rupees(abs(total))}."],
    )


def _closed(client: Client, what: str, kg: Decimal, receives: Decimal | None, note: str) -> Row:
    return Row([str(client), what], [_shown(kg, 3), _shown(receives)], note)


def closing(contract: Contract) -> Preview:
    rules = Rules()
    spec = expiry.closing_version(contract, rules).spec
    terms = expiry.closing_terms(contract, spec, rules)
    earlier = contract.expiries.filter(current=True).first()
    if earlier and expiry.stands(earlier, terms):
        raise Refused(
            f"{contract} is closed, and nothing that it was closed on has changed.", "unchanged"
        )
    assessed, decided = defaults.plan_defaults(contract, spec, terms)
    rows = []
    for default, penalty, shares in assessed:
        note = (
            f"Default {default.count} in the period. Compensation goes to "
            f"{', '.join(c.name for c, _ in shares)}: {rupees(penalty.counterparty)}."
        )
        rows.append(_closed(default.client, "Default", default.quantity_kg, -penalty.total, note))
    for default in decided:
        how, amount = ("Waived", ZERO) if default.waiver else ("Corrected", -default.total)
        note = f"{how} by an officer as {default}, which stays so."
        rows.append(_closed(default.client, "Default", default.quantity_kg, amount, note))
    for cash in expiry.cash_settlements(contract, spec, terms):
        rows.append(
            _closed(cash.client, "Closed in cash", cash.quantity_kg, cash.amount, cash.working)
        )
    for delivery in leftovers(contract, spec).returned:
        note = f"No long can take lot {delivery.lot}, so it is free again."
        rows.append(_closed(delivery.seller, "Lot returned", delivery.lot.credited_kg, None, note))
    summary = ["No position is left open."]
    if price := terms["price"]:
        due_on = expiry.closing_due_on(contract, spec, terms, rules)
        summary = [
            f"{rupees(Decimal(price['price']))}. {price['source']}.",
            f"These sums are due on {due_on:%d %b %Y}.",
        ]
    if terms["spots"]:
        spots = (rupees(Decimal(spot)) if spot else "none" for spot in terms["spots"].values())
        summary.append(f"Spot prices after pay-out: {', '.join(spots)}.")
    if earlier:
        summary.append(
            f"Closing {earlier} is reversed. What was paid on it counts towards this one."
        )
    return Preview(("Client", "What"), ("Quantity, kg", "Receives, ₹"), rows, summary)
