"""What members pay and receive, by day."""

from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Case, F, Min, Q, QuerySet, Sum, Value, When

from ncdex_delivery import clock
from warehouses.clearing.models import Payment
from warehouses.clearing.services.payments import shown_by_bank

# Sums to pay are negative, as in the balances.
OPEN = {
    "to_pay": Sum("open_amount", filter=Q(open_amount__lt=0), default=0),
    "to_receive": Sum("open_amount", filter=Q(open_amount__gt=0), default=0),
}
DUE = {
    "pays": Sum("amount", filter=Q(amount__lt=0), default=0),
    "receives": Sum("amount", filter=Q(amount__gt=0), default=0),
}


def by_day(balances: QuerySet[Any]) -> QuerySet[Any]:
    """Across contracts, for each member."""
    groups = balances.values("due_on", "member", name=F("member__name"))
    state = Case(
        When(to_pay__lt=0, due_on__lt=clock.today(), then=Value("overdue")),
        When(to_pay=0, to_receive=0, then=Value("paid")),
        default=Value("open"),
    )
    totals: QuerySet[Any] = groups.annotate(**DUE, **OPEN).annotate(state=state)
    return totals.order_by("due_on", "name", "member")


def current(balances: QuerySet[Any]) -> QuerySet[Any]:
    """From the earliest day that has a sum open, or else from a week ago."""
    first = balances.exclude(open_amount=0).aggregate(day=Min("due_on"))["day"]
    week_ago = clock.today() - timedelta(7)
    return balances.filter(due_on__gte=min(first or week_ago, week_ago))


def todays_money(balances: QuerySet[Any]) -> dict[str, Any]:
    today = clock.today()
    unpaid = balances.exclude(open_amount=0)
    following = unpaid.filter(due_on__gt=today).aggregate(day=Min("due_on"))["day"]
    return {
        "day": today,
        "today": balances.filter(due_on=today).aggregate(**DUE, **OPEN),
        "earlier": unpaid.filter(due_on__lt=today).aggregate(**OPEN),
        "next_day": following,
        "next": unpaid.filter(due_on=following or today).aggregate(**OPEN) if following else None,
    }


def short_of_the_bank(recorded: Iterable[Payment | None]) -> list[tuple[Payment, Decimal]]:
    """Those that settling recorded and the bank has shown only in part, with what it has shown."""
    standing = {
        each
        for each in recorded
        if each and each.source != Payment.Source.BANK and not each.reversed
    }
    shown = [(each, shown_by_bank(each)) for each in sorted(standing, key=lambda each: each.pk)]
    return [(each, amount) for each, amount in shown if 0 < amount < each.amount]
