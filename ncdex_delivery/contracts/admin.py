from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.shortcuts import redirect

from ncdex_delivery.contracts import admin_headings  # noqa: F401 (it registers its page)
from ncdex_delivery.contracts.admin_choices import RulebookChoices
from ncdex_delivery.contracts.models import (
    AnnouncedMargin,
    ClosingPrice,
    Contract,
    HedgeExemption,
    Holiday,
    LocationDifferential,
    SpecificationVersion,
    SpotPrice,
)
from ncdex_delivery.contracts.services.announcements import (
    announce_figures,
    announce_margin,
    withdraw_figure,
)
from ncdex_delivery.errors import InputError, Unconfirmed
from ncdex_delivery.web.admin import BaseAdmin, IssuedAdmin, ReasonedForm, RecordAdmin, links_html
from ncdex_delivery.web.pages import link


class PriceForm(ReasonedForm):
    confirm_unusual = forms.BooleanField(
        label="It is far from its neighbours, and right", required=False
    )


class FigureAdmin(RulebookChoices, BaseAdmin):
    form = ReasonedForm
    actions = None
    delete_confirmation_template = "admin/remove_figure.html"

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        confirmed = None if form.cleaned_data.get("confirm_unusual") else ()
        try:
            announce_figures(request.user, [obj], form.cleaned_data["reason"], confirmed)
        except Unconfirmed as unusual:
            raise InputError(
                f"{unusual.warnings[0]} Correct it, or tick that it is right."
            ) from None

    def delete_model(self, request: Any, obj: Any) -> None:
        withdraw_figure(request.user, obj, request.POST.get("reason", "").replace("\0", ""))


@admin.register(Holiday)
class HolidayAdmin(FigureAdmin):
    list_display = ("date", "name")
    date_hierarchy = "date"
    tools = [("Import a file", "holidays")]


@admin.register(SpotPrice)
class SpotPriceAdmin(FigureAdmin):
    form = PriceForm
    list_display = ("date", "time", "commodity", "price")
    list_filter = ("commodity",)
    tools = [("Import a file", "spot-prices")]


@admin.register(ClosingPrice)
class ClosingPriceAdmin(FigureAdmin):
    form = PriceForm
    list_display = ("date", "contract", "price")
    list_filter = ("contract__commodity",)
    tools = [("Import a file", "closing-prices")]


@admin.register(LocationDifferential)
class LocationDifferentialAdmin(FigureAdmin):
    list_display = ("contract", "centre", "amount")
    list_filter = ("contract__commodity", "centre")


@admin.register(HedgeExemption)
class HedgeExemptionAdmin(RulebookChoices, RecordAdmin):
    list_display = ("client", "commodity", "overall", "near_month", "valid_from", "valid_until")
    list_select_related = ("client__member",)
    autocomplete_fields = ("client",)
    fixed = ("client", "commodity")


@admin.register(AnnouncedMargin)
class AnnouncedMarginAdmin(RulebookChoices, RecordAdmin):
    list_display = ("kind", "commodity", "month", "side", "pct", "valid_from", "valid_until")
    list_filter = ("commodity", "kind")
    fixed = ("commodity",)

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        announce_margin(request.user, obj, form.cleaned_data.get("reason", ""))


class PagedAdmin(IssuedAdmin):
    """Listed here, and worked on at its own page."""

    add_route = ""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return True

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return redirect(self.add_route)


@admin.register(Contract)
class ContractAdmin(PagedAdmin):
    add_route = "contract-add"
    list_display = (
        "__str__",
        "expiry_override",
        "manual_fsp",
        "has_discount_schedule",
        "next_steps",
    )
    list_filter = ("commodity",)
    readonly_fields = ("next_steps",)
    exclude = ("review_due", "schedules")
    tools = [("Import a discount schedule", "discount-schedule"), ("Import positions", "positions")]

    @admin.display(boolean=True)
    def has_discount_schedule(self, contract: Contract) -> bool:
        return bool(contract.schedule)

    def next_steps(self, contract: Contract) -> str:
        steps = {
            "Open": "contract",
            "Expiry": "contract-expiry",
            "FSP": "contract-fsp",
            "Discount schedule": "contract-schedule",
        }
        return links_html([link(label, route, contract.pk) for label, route in steps.items()])


@admin.register(SpecificationVersion)
class SpecificationAdmin(PagedAdmin):
    add_route = "draft-new"
    list_display = ("__str__", "state", "shipped", "published_by", "published_at", "next_steps")
    list_select_related = ("published_by",)
    readonly_fields = ("next_steps",)

    def next_steps(self, row: SpecificationVersion) -> str:
        verb = "Draft the next version" if row.published_at else "Change"
        return links_html([link("Open", "specification", row.pk), link(verb, "draft", row.pk)])
