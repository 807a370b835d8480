"""Claims, and losses in store."""

from typing import Any

import django_tables2 as tables

from ncdex_delivery.accounts.models import CUSTODY, OFFICER
from ncdex_delivery.figures import kilograms
from ncdex_delivery.web.actions import Action
from ncdex_delivery.web.forms import ReasonForm
from ncdex_delivery.web.lists import (
    CODE,
    Badge,
    Figure,
    ListPage,
    Number,
    Table,
    Word,
    code,
    yes_no,
)
from ncdex_delivery.web.pages import Page
from warehouses import filters
from warehouses.forms.withdrawals import ClaimForm
from warehouses.models import Claim, Loss, Lot
from warehouses.services import claims, losses


class ClaimTable(Table):
    claim = Number("Claim")
    opened_at = tables.DateTimeColumn(verbose_name="Opened")
    lot = code("Lot")
    client = tables.Column("Client", "client__name")
    difference = Figure("Difference, ₹", 2)
    awarded = Figure("Awarded, ₹", 2)
    status = Badge()
    kind = Word("For")


class Claims(ListPage):
    roles = CUSTODY
    model = Claim
    title = "Claims"
    table_class = ClaimTable
    filter_class = filters.ClaimFilter
    related = ("lot", "client")
    empty = "No claims. One opens when goods are found worse on their way out, or weight is lost."


class ClaimPage(Page):
    roles = CUSTODY
    model = Claim
    title = "Claim {}"
    template_name = "warehouses/claim.html"

    def context(self) -> dict[str, Any]:
        return {"lot": Lot.objects.visible_to(self.user).filter(pk=self.row.lot_id).first()}


class DecideClaim(Action):
    roles = (OFFICER,)
    model = Claim
    form_class = ClaimForm
    service = claims.decide_claim
    title = "Decide claim {}"
    button = "Decide"
    done = "Claim {0} is {0.status}."

    @property
    def intro(self) -> str:  # type: ignore[override]
        working = str(self.row.working)
        taken = self.row.withdrawal
        if taken is None:
            return working
        return (
            f"{working} Of {kilograms(taken.quantity_kg)} requested, "
            f"{kilograms(taken.released_kg)} has left."
        )


class LossTable(Table):
    loss = Number("Loss", linkify=False)
    date = tables.DateColumn(attrs=CODE)
    lot = code("Lot")
    warehouse = tables.Column("Warehouse", "lot__warehouse")
    lost_kg = Figure("Lost, kg")
    gate_pass = code("Gate pass", default="Written off", linkify=True)
    reason = Word()
    claim = code("Claim", linkify=True)
    reversed = yes_no("Reversed")


class Losses(ListPage):
    roles = CUSTODY
    model = Loss
    title = "Losses"
    empty = "No weight has been lost in store."
    table_class = LossTable
    filter_class = filters.LossFilter
    related = ("lot__warehouse", "gate_pass__withdrawal")
    prefetched = ("claims",)
    intro = "Found as a lot's last truck left, or written off by an officer. A gain is negative."


class ReverseWriteOff(Action):
    roles = (OFFICER,)
    model = Loss
    form_class = ReasonForm
    service = losses.reverse_write_off
    title = "Reverse write-off {}"
    button = "Reverse"
    done = "The weight is back on the books."
    intro = "Any claim that it opened is void."
