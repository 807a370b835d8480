"""How many packages the books say are in a lot."""

from typing import Any

from django.db.models import F, OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from warehouses.models import GatePass, Loss, Lot


def with_packages_left(lots: QuerySet[Any]) -> QuerySet[Any]:
    def total(rows: QuerySet[Any], lot: str) -> Coalesce:
        own = rows.filter(reversed=False, **{lot: OuterRef("pk")}).values(lot)
        return Coalesce(Subquery(own.annotate(total=Sum("packages")).values("total")), 0)

    gone = total(GatePass.objects.all(), "withdrawal__lot") + total(Loss.objects.all(), "lot")
    counted: QuerySet[Any] = lots.annotate(packages_left=F("packages") - gone)
    return counted


def packages_left(lot: Lot) -> int:
    found = with_packages_left(Lot.objects.filter(pk=lot.pk))
    return int(found.values_list("packages_left", flat=True).get())
