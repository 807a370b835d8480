"""Positions, and what a closing makes of them."""

from typing import Any

import django_tables2 as tables

from ncdex_delivery.accounts.models import CLEARING, OFFICER
from ncdex_delivery.web.actions import Creation, TwoOfficers
from ncdex_delivery.web.forms import ReasonForm
from ncdex_delivery.web.lists import CODE, Figure, ListPage, Number, Table, code, yes_no
from ncdex_delivery.web.pages import Link, Page, link
from warehouses.clearing import filters, forms
from warehouses.clearing.models import CashSettlement, Default, DefaultShare, Position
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
    roles = CLEARING
    model = Position
    title = "Positions"
    table_class = PositionTable
    filter_class = filters.ByClient
    related = ("contract", "client__member")
    intro = "In the contract's trading measure, MT or bales. A short is negative."
    empty = "No positions have been imported."

    def links(self) -> list[Link]:
        if self.user.role != OFFICER:
            return []
        return [link("Import positions", "upload", "positions")]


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
    roles = CLEARING
    model = Default
    title = "Defaults"
    empty = "No defaults."
    table_class = DefaultTable
    filter_class = filters.ClosingFilter
    related = ("contract", "client")


class CashSettlementTable(Table):
    contract = code("Contract", linkify=True)
    client = tables.Column("Client", "client__name")
    working = tables.Column()
    amount = Figure("Receives, ₹", 2)
    current = yes_no("Standing")
    quantity_kg = Figure("Quantity, kg")


class CashSettlements(ListPage):
    roles = CLEARING
    model = CashSettlement
    title = "Cash settlements"
    table_class = CashSettlementTable
    filter_class = filters.ClosingFilter
    related = ("contract", "client")
    intro = (
        "The final settlement price against each position's last settlement price. A negative "
        "sum is paid."
    )


class DefaultPage(Page):
    roles = CLEARING
    model = Default
    title = "Default {}"
    template_name = "warehouses/default.html"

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
    model = Default
    form_class = ReasonForm
    kind = "waiver"
    title = "Waive default {0} of {0.client}"
    button = "Waive"
    done = "Default {} is waived."
    intro = "Its penalty and compensation fall away, and it no longer counts towards a repeat."


class EndWaiver(TwoOfficers, Creation):
    model = Default
    form_class = ReasonForm
    kind = "end_waiver"
    title = "Take back the waiver of {0}, of {0.client}"
    button = "Take it back"
    done = "Default {} is charged."
    intro = (
        "The rules' penalty is worked out again on the standing closing. An officer's is as it was."
    )


class CorrectDefault(TwoOfficers, Creation):
    model = Default
    form_class = forms.PenaltyForm
    kind = "default"
    title = "Correct default {0} of {0.client}"
    button = "Correct"
    done = "Default {} replaces it."
    intro = (
        "Give your own figures. If a position or a price was wrong, correct that and close the "
        "contract again instead."
    )


class AssessOddLot(Creation):
    roles = (OFFICER,)
    model = CashSettlement
    form_class = forms.PenaltyForm
    service = penalties.assess_odd_lot
    title = "Penalty on {0.client} in {0.contract}"
    button = "Assess"
    done = "Default {} is assessed."
    intro = "The rules give no figures for a part that is closed in cash, so enter your own."
    fallback = "cash-settlements"
