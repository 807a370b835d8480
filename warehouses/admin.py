from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from ncdex_delivery.contracts.admin_choices import RulebookChoices
from ncdex_delivery.web.admin import IssuedAdmin, RecordAdmin, links_html
from ncdex_delivery.web.pages import link
from warehouses import models
from warehouses.filters import lots_matching


@admin.register(models.Warehouse)
class WarehouseAdmin(RulebookChoices, RecordAdmin):
    list_display = ("name", "code", "operator", "centre", "registration_valid_until")
    list_filter = ("centre",)
    search_fields = ("name", "code")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        # Receipts are numbered by its code, and deliveries are priced by its centre.
        return ("operator", "code", "centre") if obj and obj.deposits.exists() else ()


@admin.register(models.Lot)
class LotAdmin(IssuedAdmin):
    list_display = (
        "__str__",
        "contract",
        "warehouse",
        "holder",
        "status",
        "outcome",
        "physical_kg",
        "credited_kg",
    )
    list_filter = ("status", "outcome")
    list_select_related = ("contract", "warehouse", "holder__member")
    search_fields = ("stack",)

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        return (
            queryset.filter(pk__in=lots_matching(queryset, search_term))
            if search_term
            else queryset
        ), False


@admin.register(models.Claim)
class ClaimAdmin(IssuedAdmin):
    list_display = (
        "__str__",
        "kind",
        "lot",
        "withdrawal",
        "quantity_kg",
        "difference_in_rupees",
        "awarded_in_rupees",
        "status",
        "next_steps",
    )
    list_filter = ("kind", "status")
    list_select_related = ("lot", "withdrawal")

    @admin.display(description="Difference, ₹", ordering="difference")
    def difference_in_rupees(self, claim: models.Claim) -> Decimal | None:
        return claim.difference

    @admin.display(description="Awarded, ₹", ordering="awarded")
    def awarded_in_rupees(self, claim: models.Claim) -> Decimal | None:
        return claim.awarded

    def next_steps(self, claim: models.Claim) -> str:
        if claim.status != claim.Status.OPEN:
            return ""
        return links_html([link("Decide", "claim-decide", claim.pk)])


@admin.register(models.Document)
class DocumentAdmin(IssuedAdmin):
    list_display = ("number", "kind", "issued_at", "member", "status")
    list_filter = ("kind", "status")
    search_fields = ("number",)
    exclude = ("snapshot",)


LISTED = {
    models.Deposit: ("__str__", "date", "warehouse", "contract", "vehicle", "gross_kg", "tare_kg"),
    models.LedgerEntry: ("date", "lot", "kind", "reference", "physical_kg", "credited_kg"),
    models.Withdrawal: ("__str__", "lot", "member", "quantity_kg", "released_kg", "status"),
}
for listed, columns in LISTED.items():
    admin.site.register(listed, IssuedAdmin, list_display=columns)
