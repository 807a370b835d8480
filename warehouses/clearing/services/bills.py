"""What deliveries come to and what is paid of that, read for a whole list at once."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import F

from ncdex_delivery.accounts.models import Client
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.among import among
from ncdex_delivery.db.prepared import attach, by_id, ids_of, prepared
from ncdex_delivery.figures import ZERO
from warehouses.clearing.models import Balance, Delivery, Settlement
from warehouses.clearing.services.pricing import Bill, bill_of
from warehouses.models import Lot, Weighing


class Billed(NamedTuple):
    settlements: list[Settlement]
    bill: Bill | None
    unpaid: Decimal | None
    overdue: bool


@prepared
def _settlements(deliveries: list[int]) -> Any:
    """Of each one's report, only what a bill shows."""
    shown = {
        "lines": F("report__snapshot__value__lines"),
        "priced_at": F("report__snapshot__price"),
    }
    settlements = Settlement.objects.filter(among("delivery", deliveries)).select_related("grading")
    own = [field.name for field in Settlement._meta.fields]
    return settlements.only(*own, "grading__credited_kg", "grading__discount_pct").annotate(**shown)


@prepared
def _balances(deliveries: list[int]) -> Any:
    """The sellers' are left out only because reading them takes time."""
    buyers = Balance.objects.filter(among("delivery", deliveries), client=F("delivery__buyer"))
    return buyers.only("delivery", "client", "reference", "due_on", "paid", "open_amount")


def read_bills(deliveries: Sequence[Any]) -> None:
    """Gives each its parties, and a `Billed` as `billed`."""
    attach(deliveries, "contract")
    _read_parties(deliveries)
    settlements = defaultdict(list)
    for settlement in _settlements(ids_of(deliveries)):
        settlements[settlement.delivery_id].append(settlement)
    balances = defaultdict(list)
    for balance in _balances(ids_of(deliveries)):
        balances[balance.delivery_id].append(balance)
    _read_terms([each for each in deliveries if each.status == Delivery.Status.ALLOCATED])
    rules = Rules()
    for delivery in deliveries:
        own = settlements[delivery.pk]
        delivery.latest = next((each for each in own if each.pk == delivery.latest_id), None)
        bill = bill_of(delivery, rules) if delivery.buyer_id else None
        owed = delivery.of_the_price(balances[delivery.pk])
        unpaid = _unpaid(bill, owed) if bill else None
        delivery.billed = Billed(own, bill, unpaid, any(each.overdue for each in owed))


def _read_parties(deliveries: Sequence[Delivery]) -> None:
    ids = {pk for each in deliveries for pk in (each.seller_id, each.buyer_id) if pk}
    clients = by_id(Client, list(ids), "member")
    attach(deliveries, "seller__member", clients)
    attach(deliveries, "buyer__member", clients)


def _unpaid(bill: Bill, owed: Sequence[Balance]) -> Decimal:
    """Gross, as payments are: a refund that is due does not lessen what is still to pay."""
    refunds = sum(each.open_amount for each in owed if each.open_amount > 0)
    return max(ZERO, bill.amount_due + sum(each.paid for each in owed) + refunds)


def _read_terms(unsettled: Sequence[Delivery]) -> None:
    if unsettled:
        lots = [each.lot_id for each in unsettled]
        weighings = [each.weighing_id for each in unsettled]
        attach(unsettled, "lot", by_id(Lot, lots, "warehouse", "grading__weighed"))
        attach(unsettled, "weighing", by_id(Weighing, weighings, "correction"))
        attach(unsettled, "specification")
