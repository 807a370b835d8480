from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.web.admin import IssuedAdmin, RecordAdmin, links_html
from ncdex_delivery.web.pages import link
from warehouses import models
from warehouses.filters import lots_matching
from warehouses.forms.deposits import ClientField
from warehouses.services import settlements, tenders
from warehouses.views.deliveries import next_steps


@admin.register(models.Warehouse)
class WarehouseAdmin(RecordAdmin):
    list_display = ("name", "code", "operator", "centre", "registration_valid_until")
    list_filter = ("centre",)
    search_fields = ("name", "code")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        # Receipts are numbered by its code, and deliveries are priced by its centre.
        return ("operator", "code", "centre") if obj and obj.deposits.exists() else ()


class AllocationForm(forms.ModelForm):
    buyer = ClientField()


@admin.register(models.Delivery)
class DeliveryAdmin(IssuedAdmin):
    form = AllocationForm
    list_display = (
        "__str__",
        "contract",
        "tender_date",
        "lot",
        "seller",
        "buyer",
        "status",
        "next_steps",
    )
    list_filter = ("status", "contract__commodity", "stale")
    list_select_related = ("contract", "lot", "seller__member", "buyer__member", "settlement")
    readonly_fields = (
        "contract",
        "specification",
        "tender_date",
        "lot",
        "seller",
        "status",
        "allocation",
        "next_steps",
    )
    fields = (*readonly_fields[:5], "buyer", *readonly_fields[5:])
    actions = ("settle",)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """The only change is to give a tender its buyer."""
        return obj is None or obj.status == models.Delivery.Status.TENDERED

    def save_model(self, request: Any, obj: models.Delivery, form: Any, change: bool) -> None:
        tenders.allocate(request.user, obj, form.cleaned_data["buyer"])

    def next_steps(self, delivery: models.Delivery) -> str:
        return links_html(next_steps(delivery, OFFICER))

    @admin.action(description="Settle the selected deliveries")
    def settle(self, request: Any, queryset: QuerySet[models.Delivery]) -> None:
        self.attempt(
            request,
            lambda: settlements.settle_all(request.user, list(queryset)),
            "Deliveries settled: {}.",
        )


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
    list_display = ("__str__", "withdrawal", "difference", "awarded", "status", "next_steps")
    list_filter = ("status",)

    def next_steps(self, claim: models.Claim) -> str:
        return links_html(
            [link("Decide", "claim-decide", claim.pk)] * (claim.status == claim.Status.OPEN)
        )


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
    models.Position: ("contract", "client", "quantity", "open_quantity", "flags"),
    models.Default: ("__str__", "contract", "client", "side", "total", "current"),
    models.CashSettlement: ("__str__", "contract", "client", "quantity_kg", "amount", "current"),
}
for listed, columns in LISTED.items():
    admin.site.register(listed, IssuedAdmin, list_display=columns)
