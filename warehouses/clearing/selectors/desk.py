"""A contract's expiry week, day by day: its tenders, its money and the next step."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import Any

from django.db.models import Count, Q, Sum

from ncdex_delivery import clock
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.calendar import pay_in_date
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import ZERO
from warehouses.clearing.models import Delivery
from warehouses.clearing.selectors.funds import OPEN
from warehouses.clearing.services import expiry
from warehouses.clearing.services.pricing import EXAMINED, obstacles

MOST_EXAMINED = 50  # open deliveries, oldest first
Status = Delivery.Status


def reasons(deliveries: Iterable[Delivery], rules: Rules) -> list[tuple[str, int]]:
    return list(
        Counter(reason for delivery in deliveries for reason in obstacles(delivery, rules)).items()
    )


def tender_days(contract: Contract, spec: Specification, rules: Rules) -> list[dict[str, Any]]:
    """Each tender day, and any other on which a lot was tendered."""
    allocated = Q(status=Status.ALLOCATED)
    owed = "pay_in_balance__open_amount"
    priced = Q(status__in=[Status.ALLOCATED, Status.SETTLED])
    found = contract.deliveries.values("tender_date").annotate(
        **{status.value: Count("pk", filter=Q(status=status)) for status in Status},
        paid=Count("pk", filter=allocated & Q(**{f"{owed}__gte": 0})),
        due=Sum("pay_in_balance__amount", filter=priced),
        unpaid=Sum(owed, filter=allocated & Q(**{f"{owed}__lt": 0})),
    )
    counted: dict[date, dict[str, Any]] = {row["tender_date"]: dict(row) for row in found}
    dates = rules.dates(contract, spec)
    days = []
    for day in sorted({*dates.tender_days, *counted}):
        row = counted.get(day, {"tender_date": day})
        row["pay_in"] = pay_in_date(spec, min(day, dates.expiry), rules.days)
        row["due"] = abs(row.get("due") or ZERO)
        row["unpaid"] = abs(row.get("unpaid") or ZERO)
        row["overdue"] = bool(row["unpaid"]) and row["pay_in"] < clock.today()
        with suppress(Refused):
            row["price"] = rules.tender_price(contract, spec, day)["price"]
        if row.get("tendered") or row.get("allocated"):
            waiting = contract.deliveries.filter(tender_date=day, status__in=Delivery.OPEN)
            row["reasons"] = reasons(
                waiting.select_related(*EXAMINED).order_by("pk")[:MOST_EXAMINED], rules
            )
        days.append(row)
    return days


def desk(contract: Contract, spec: Specification, rules: Rules) -> dict[str, Any]:
    cannot_close = ""
    try:
        expiry.closing_terms(contract, spec, rules)
    except Refused as refusal:
        cannot_close = str(refusal)
    held = contract.positions.all()
    in_cash = contract.cash_settlements.filter(current=True).select_related("client__member")
    return {
        "days": tender_days(contract, spec, rules),
        "positions": held.count(),
        "flagged": held.exclude(flags=[]).count(),
        "intended": contract.intentions.aggregate(lots=Sum("lots", default=0))["lots"],
        "stale": contract.deliveries.filter(stale=True).count(),
        "closed": contract.expiries.filter(current=True).first(),
        "cannot_close": cannot_close,
        "odd_lots": in_cash[:MOST_EXAMINED] if spec.deliverable else [],
        "has_dues": contract.obligations.exists(),
        "open": contract.balances.aggregate(**OPEN),
    }
