"""What deliveries come to and what is paid of that, read for a whole list at once."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import F

from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.among import among
from ncdex_delivery.db.prepared import attach, ids_of, prepared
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
    return settlements.defer("grading__inputs", "grading__result").annotate(**shown)


@prepared
def _balances(deliveries: list[int]) -> Any:
    return Balance.objects.filter(among("delivery", deliveries), client=F("delivery__buyer"))


@prepared
def _lots(pks: list[int]) -> Any:
    return Lot.objects.filter(among("pk", pks)).select_related("warehouse", "grading__weighed")


@prepared
def _weighings(pks: list[int]) -> Any:
    return Weighing.objects.filter(among("pk", pks)).select_related("correction")


def read_bills(deliveries: Sequence[Any]) -> None:
    """Gives each its parties, and a `Billed` as `billed`."""
    for path in ("contract", "seller__member", "buyer__member"):
        attach(deliveries, path)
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


def _unpaid(bill: Bill, owed: Sequence[Balance]) -> Decimal:
    """Gross, as payments are: a refund that is due does not lessen what is still to pay."""
    refunds = sum(each.open_amount for each in owed if each.open_amount > 0)
    return max(ZERO, bill.amount_due + sum(each.paid for each in owed) + refunds)


def _read_terms(unsettled: Sequence[Delivery]) -> None:
    if unsettled:
        attach(unsettled, "lot", _lots([each.lot_id for each in unsettled]))
        attach(unsettled, "weighing", _weighings([each.weighing_id for each in unsettled]))
        attach(unsettled, "specification")
