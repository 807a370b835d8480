from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.web.admin import IssuedAdmin, links_html
from warehouses.clearing import models
from warehouses.clearing.services import settlements, tenders
from warehouses.clearing.views.deliveries import next_steps
from warehouses.forms.deposits import ClientField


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
    list_select_related = (
        "contract",
        "lot",
        "seller__member",
        "buyer__member",
        "latest",
        "pay_in_balance",
    )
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

    @admin.action(description="Settle the selected deliveries, stating that their money came in")
    def settle(self, request: Any, queryset: QuerySet[models.Delivery]) -> None:
        self.attempt(
            request,
            lambda: settlements.settle_all(request.user, list(queryset)),
            "Deliveries settled: {}.",
        )


@admin.register(models.Position)
class PositionAdmin(IssuedAdmin):
    list_display = ("contract", "client", "quantity", "open_quantity", "flagged")

    def flagged(self, position: models.Position) -> str:
        return "; ".join(position.flags)


LISTED = {
    models.Payment: ("__str__", "date", "member", "direction", "amount", "source", "reversed"),
    models.Default: ("__str__", "contract", "client", "side", "total", "current"),
    models.CashSettlement: ("__str__", "contract", "client", "quantity_kg", "amount", "current"),
}
for listed, columns in LISTED.items():
    admin.site.register(listed, IssuedAdmin, list_display=columns)
