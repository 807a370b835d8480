"""Filter sets, shared by the list pages and the API."""

from typing import Any

import django_filters as filters
from django.db.models import Q, QuerySet

from assaying.models import Outcome
from ncdex_delivery import clock
from ncdex_delivery.contracts.filters import CommodityFilter, OfContract
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.web.filtering import (
    DayFilter,
    IdFilter,
    NumberFilter,
    choice,
    grade_choices,
    month,
    yes_or_no,
)
from warehouses.models import Claim, Deposit, Document, Lot, StockAudit, Truck, Withdrawal
from warehouses.selectors.stock import register
from warehouses.services.yard import slip_number, vehicle_number

MOST_MATCHES = 500


def lots_matching(lots: QuerySet[Any], text: str) -> list[int]:
    """By lot number, sample code or vehicle, in or out. Each way is its own indexed query."""
    vehicle = vehicle_number(text)
    ways = [lots.filter(pk=Lot.pk_of(text)), lots.filter(draws__sample__code=text.strip().upper())]
    if len(vehicle) >= 4:
        ways += [
            lots.filter(deposit__vehicle__icontains=vehicle),
            lots.filter(withdrawals__gate_passes__vehicle__icontains=vehicle),
        ]
    return [
        pk for way in ways for pk in way.order_by("-pk").values_list("pk", flat=True)[:MOST_MATCHES]
    ]


class LotFilter(filters.FilterSet):
    number = NumberFilter()
    q = filters.CharFilter(label="Lot, sample or vehicle", method="search")
    commodity = CommodityFilter()
    status = choice("Status", Lot.Status.choices)
    outcome = choice("Grade", grade_choices(Outcome.choices))
    contract = month()
    in_doubt = yes_or_no("In doubt", "doubted")
    warehouse = IdFilter()
    client = IdFilter("holder")
    deposit = IdFilter()

    def search(self, lots: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return lots.filter(pk__in=lots_matching(lots, text))


class DepositFilter(filters.FilterSet):
    number = NumberFilter()
    q = filters.CharFilter(label="Deposit, vehicle or slip", method="search")
    commodity = CommodityFilter("contract__commodity")
    since = DayFilter("date", "gte", label="From")
    until = DayFilter("date", "lte", label="To")
    warehouse = IdFilter()
    client = IdFilter()

    def search(self, deposits: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return deposits.filter(
            Q(pk=Deposit.pk_of(text))
            | Q(vehicle__icontains=vehicle_number(text))
            | Q(slip=slip_number(text))
        )


class WithdrawalFilter(filters.FilterSet):
    number = NumberFilter()
    commodity = CommodityFilter("lot__commodity")
    status = choice("Status", Withdrawal.Status.choices)
    lot = IdFilter()


class ClaimFilter(filters.FilterSet):
    number = NumberFilter()
    status = choice("Status", Claim.Status.choices)
    kind = choice("Kind", Claim.Kind.choices)
    lot = IdFilter()
    withdrawal = IdFilter()


def of_contracts(contracts: QuerySet[Any]) -> Q:
    """A report stays with its delivery's contract, wherever its lot is tendered next."""
    reports = Q(kind__in=(Document.Kind.DELIVERY, Document.Kind.SUPPLEMENT))
    # Through the relation, since custody does not import clearing.
    settled = contracts.values("deliveries__settlements__report")
    return (
        Q(contract__in=contracts)
        | Q(deposit__contract__in=contracts)
        | (reports & Q(pk__in=settled))
        | (~reports & Q(lot__contract__in=contracts))
    )


class DocumentFilter(filters.FilterSet):
    number = filters.CharFilter(label="Number", lookup_expr="icontains")
    kind = choice("Kind", Document.Kind.choices)
    status = choice("Status", Document.Status.choices)
    commodity = CommodityFilter()
    contract = month()
    lot = IdFilter()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        asked = self.form.cleaned_data
        for name in asked.keys() - {"commodity", "contract"}:
            queryset = self.filters[name].filter(queryset, asked[name])
        wanted = {"commodity": asked["commodity"].upper(), "month": asked["contract"]}
        if not any(wanted.values()):
            return queryset
        contracts = Contract.objects.filter(**{name: of for name, of in wanted.items() if of})
        return queryset.filter(of_contracts(contracts))


class HoldingFilter(filters.FilterSet):
    commodity = CommodityFilter()
    outcome = choice("Grade", grade_choices(Outcome.choices))
    warehouse = IdFilter()
    client = IdFilter()


class GradingFilter(OfContract):
    outcome = choice("Grade", grade_choices(Outcome.choices))
    lot = IdFilter("weighed__lot")
    certificate = IdFilter()


class OfLot(filters.FilterSet):
    commodity = CommodityFilter("lot__commodity")
    lot = IdFilter()


class LedgerFilter(OfLot):
    since = DayFilter("date", "gte", label="From")
    until = DayFilter("date", "lte", label="To")


class RegisterFilter(filters.FilterSet):
    """Turns ledger entries into the register."""

    on = DayFilter(label="At the end of")
    commodity = CommodityFilter()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        asked = self.form.cleaned_data
        entries = (
            queryset.filter(lot__commodity=asked["commodity"].upper())
            if asked["commodity"]
            else queryset
        )
        found: QuerySet[Any] = register(entries, asked["on"] or clock.today())
        return found


class TruckFilter(filters.FilterSet):
    number = NumberFilter()
    q = filters.CharFilter(label="Vehicle", method="search")
    status = choice("Status", Truck.Status.choices)
    warehouse = IdFilter()

    def search(self, trucks: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return trucks.filter(vehicle__icontains=vehicle_number(text))


class LossFilter(LedgerFilter):
    warehouse = IdFilter("lot__warehouse")


class AuditFilter(filters.FilterSet):
    status = choice("Status", StockAudit.Status.choices)
    warehouse = IdFilter()


class GatePassFilter(filters.FilterSet):
    withdrawal = IdFilter()
    lot = IdFilter("withdrawal__lot")
