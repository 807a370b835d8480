"""Positions, and what a closing makes of them."""

from typing import Any

import django_tables2 as tables

from ncdex_delivery.accounts.models import (
    CLEARING,
    OFFICER,
)
from ncdex_delivery.web.actions import Creation, TwoOfficers
from ncdex_delivery.web.forms import ReasonForm
from ncdex_delivery.web.lists import CODE, Figure, ListPage, Number, Table, code, yes_no
from ncdex_delivery.web.pages import Link, Page, link
from warehouses.clearing import filters, forms
from warehouses.clearing.models import (
    CashSettlement,
    Default,
    DefaultShare,
    Position,
)
from warehouses.clearing.services import penalties


class PositionTable(Table):
    contract = code("Contract", linkify=True)
    client = tables.Column()
    quantity = Figure("Imported", 2)
    open_quantity = Figure("Still open", 2)
    last_price = Figure("Last price, ₹", 2)
    flags = tables.Column("Over a limit, or odd")

    def render_flags(self, value: list[str]) -> str:
        return "; ".join(value) or "No"


class Positions(ListPage):
    roles, model, title = CLEARING, Position, "Positions"
    table_class, filter_class, related = (
        PositionTable,
        filters.ByClient,
        ("contract", "client__member"),
    )
    intro = "In the contract's trading measure, MT or bales. A short is negative."
    empty = "No positions have been imported."

    def links(self) -> list[Link]:
        return (
            [link("Import positions", "upload", "positions")] if self.user.role == OFFICER else []
        )


class DefaultTable(Table):
    default = Number("Default")
    contract = code("Contract", linkify=True)
    date = tables.DateColumn(attrs=CODE)
    client = tables.Column("Defaulter", "client__name")
    side = tables.Column()
    quantity_kg = Figure("Quantity, kg")
    total = Figure("Penalty, ₹", 2)
    current = yes_no("Standing")


class Defaults(ListPage):
    roles, model, title, empty = CLEARING, Default, "Defaults", "No defaults."
    table_class, filter_class, related = DefaultTable, filters.ClosingFilter, ("contract", "client")


class CashSettlementTable(Table):
    contract = code("Contract", linkify=True)
    client = tables.Column("Client", "client__name")
    working = tables.Column()
    amount = Figure("Receives, ₹", 2)
    current = yes_no("Standing")
    quantity_kg = Figure("Quantity, kg")


class CashSettlements(ListPage):
    roles, model, title = CLEARING, CashSettlement, "Cash settlements"
    table_class, filter_class, related = (
        CashSettlementTable,
        filters.ClosingFilter,
        ("contract", "client"),
    )
    intro = (
        "The final settlement price against each position's last settlement price. A negative "
        "sum is paid."
    )


class DefaultPage(Page):
    roles, model, title, template_name = CLEARING, Default, "Default {}", "warehouses/default.html"

    def links(self) -> list[Link]:
        if self.user.role == OFFICER and penalties.waiver_can_end(self.row):
            return [link("Take back the waiver", "default-end-waiver", self.row.pk)]
        if self.user.role != OFFICER or not self.row.current:
            return []
        return [
            link("Correct", "default-correct", self.row.pk),
            link("Waive", "default-waive", self.row.pk),
        ]

    def context(self) -> dict[str, Any]:
        return {
            "shares": DefaultShare.objects.visible_to(self.user)
            .filter(default=self.row)
            .select_related("client__member")
        }


class WaiveDefault(TwoOfficers):
    model, form_class, kind = Default, ReasonForm, "waiver"
    title, button, done = "Waive default {0} of {0.client}", "Waive", "Default {} is waived."
    intro = "Its penalty and compensation fall away, and it no longer counts towards a repeat."


class EndWaiver(TwoOfficers, Creation):
    model, form_class, kind = Default, ReasonForm, "end_waiver"
    title, button, done = (
        "Take back the waiver of {0}, of {0.client}",
        "Take it back",
        "Default {} is charged.",
    )
    intro = (
        "The rules' penalty is worked out again on the standing closing. An officer's is as it was."
    )


class CorrectDefault(TwoOfficers, Creation):
    model, form_class, kind = Default, forms.PenaltyForm, "default"
    title, button, done = "Correct default {0} of {0.client}", "Correct", "Default {} replaces it."
    intro = (
        "Give your own figures. If a position or a price was wrong, correct that and close the "
        "contract again instead."
    )


class AssessOddLot(Creation):
    roles, model, form_class, service = (
        (OFFICER,),
        CashSettlement,
        forms.PenaltyForm,
        penalties.assess_odd_lot,
    )
    title, button, done = (
        "Penalty on {0.client} in {0.contract}",
        "Assess",
        "Default {} is assessed.",
    )
    intro = "The rules give no figures for a part that is closed in cash, so enter your own."
    fallback = "cash-settlements"
