"""Filter sets, shared by the list pages and the API."""

from typing import Any

import django_filters as filters
from django.db.models import F, Q, QuerySet

from ncdex_delivery import clock
from ncdex_delivery.contracts.filters import OfContract
from ncdex_delivery.web.filtering import DayFilter, IdFilter, NumberFilter, choice, yes_or_no
from warehouses.clearing.models import Balance, Delivery
from warehouses.clearing.selectors import funds


class ByClient(OfContract):
    client = IdFilter()


class ClosingFilter(ByClient):
    current = yes_or_no("Still standing")


class DeliveryFilter(OfContract):
    number = NumberFilter()
    status = choice("Status", Delivery.Status.choices)
    tender_date = DayFilter(label="Tendered on")
    supplement_due = yes_or_no("Supplement due", "stale")
    overdue = yes_or_no("Overdue", method="past_pay_in")
    lot = IdFilter()

    def past_pay_in(self, deliveries: QuerySet[Any], name: str, overdue: bool) -> QuerySet[Any]:
        owed = Balance.objects.filter(_overdue(), client=F("delivery__buyer"))
        late = Q(pk__in=owed.exclude(reference__endswith="/D").values("delivery"))
        return deliveries.filter(late if overdue else ~late)


def _overdue() -> Q:
    return Q(open_amount__lt=0, due_on__lt=clock.today())


class BalanceFilter(ByClient):
    due_on = DayFilter(label="Due on")
    open = yes_or_no("Still open", method="unpaid")
    overdue = yes_or_no("Overdue", method="past_due")
    member = IdFilter()
    delivery = IdFilter()

    def unpaid(self, balances: QuerySet[Any], name: str, open_: bool) -> QuerySet[Any]:
        return balances.exclude(open_amount=0) if open_ else balances.filter(open_amount=0)

    def past_due(self, balances: QuerySet[Any], name: str, overdue: bool) -> QuerySet[Any]:
        return balances.filter(_overdue() if overdue else ~_overdue())


class FundsFilter(filters.FilterSet):
    """Turns balances into each member's totals for each day."""

    since = DayFilter("due_on", "gte", label="From")
    until = DayFilter("due_on", "lte", label="To")

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        asked = any(self.form.cleaned_data.values())
        queryset = queryset.exclude(amount=0, paid=0)
        return funds.by_day(super().filter_queryset(queryset) if asked else funds.current(queryset))


class PaymentFilter(filters.FilterSet):
    bank_reference = filters.CharFilter(label="Bank reference", lookup_expr="icontains")
    since = DayFilter("date", "gte", label="From")
    until = DayFilter("date", "lte", label="To")
    member = IdFilter()
