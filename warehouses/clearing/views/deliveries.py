from typing import Any

import django_tables2 as tables

from ncdex_delivery.accounts.models import CLEARING, MEMBER, OFFICER, Client
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.web.actions import Action, Creation
from ncdex_delivery.web.forms import ReasonForm
from ncdex_delivery.web.lists import CODE, Badge, Figure, ListPage, Number, Table, code
from ncdex_delivery.web.pages import Link, Page, link
from warehouses.clearing import filters, forms
from warehouses.clearing.models import Allocation, Delivery
from warehouses.clearing.services import defaults, settlements, tenders
from warehouses.models import Lot

Status = Delivery.Status


def next_steps(delivery: Delivery, role: str) -> list[Link]:
    steps = {
        (OFFICER, Status.TENDERED): [("Allocate a buyer", "allocate"), ("Cancel", "cancel")],
        (OFFICER, Status.ALLOCATED): [
            ("Settle", "settle"),
            ("Buyer defaulted", "default"),
            ("Cancel", "cancel"),
        ],
        (OFFICER, Status.SETTLED): [("Settle the difference", "supplement")] * delivery.stale,
        (MEMBER, Status.TENDERED): [("Take back the tender", "cancel")],
    }.get((role, Status(delivery.status)), [])
    links = [link(label, f"delivery-{route}", delivery.pk) for label, route in steps]
    if delivery.settlement:
        links.append(link("Download the report", "document", delivery.settlement.report_id))
    return [
        step._replace(primary=not index and role == OFFICER) for index, step in enumerate(links)
    ]


class DeliveryPage(Page):
    roles, model, title, template_name = (
        CLEARING,
        Delivery,
        "Delivery {}",
        "warehouses/delivery.html",
    )

    def links(self) -> list[Link]:
        return next_steps(self.row, self.user.role)

    def context(self) -> dict[str, Any]:
        delivery = self.row
        return {
            "lot": Lot.objects.visible_to(self.user).filter(pk=delivery.lot_id).first(),
            "obstacles": list(settlements.obstacles(delivery, Rules()))
            if delivery.status in Delivery.OPEN
            else [],
            "report": delivery.latest and delivery.latest.report.snapshot,
            "settlements": delivery.settlements.select_related("report"),
        }


class DeliveryAction(Action):
    roles, model = (OFFICER,), Delivery


class Allocate(DeliveryAction):
    form_class, service = forms.BuyerForm, tenders.allocate
    title, button, done = (
        "Allocate delivery {}",
        "Allocate",
        "Delivery {0} is allocated to {0.buyer}.",
    )
    intro = "By hand. To draw buyers at random from the long positions, go to the contract's page."


class Settle(DeliveryAction):
    title, button, done = (
        "Settle delivery {}",
        "Settle",
        "Delivery {} is settled and its report is issued.",
    )
    intro = "Title moves to the buyer and the report is issued. This cannot be undone."
    service = settlements.settle


class Supplement(DeliveryAction):
    form_class, service = ReasonForm, settlements.supplement
    title, button, done = (
        "Supplementary settlement of {}",
        "Settle the difference",
        "The supplementary report is issued.",
    )
    intro = (
        "The delivery is valued again on today's prices, rates and calendar. The first report "
        "stays as it was issued."
    )


class Cancel(DeliveryAction):
    roles, form_class, service = CLEARING, ReasonForm, tenders.cancel_tender  # type: ignore[assignment]
    title, button, done = "Cancel delivery {}", "Cancel the delivery", "The lot is free again."


class BuyerDefault(DeliveryAction, Creation):
    form_class, service = forms.BuyerDefaultForm, defaults.assess_buyer_default
    title, button, done = (
        "Buyer's default on {}",
        "Assess",
        "Default {} is assessed. The seller keeps the lot.",
    )
    intro = "The rules give no figures for a buyer's default, so enter your own assessment."


class AllocationPage(Page):
    roles, model, title, template_name = (
        (OFFICER,),
        Allocation,
        "Draw {}",
        "warehouses/allocation.html",
    )

    def context(self) -> dict[str, Any]:
        row = self.row
        clients = Client.objects.select_related("member").in_bulk(
            [client for client, _ in row.longs]
        )
        return {
            "replays": tenders.replays(row),
            "longs": [(clients[client], units) for client, units in row.longs],
            "drawn": [
                (Delivery(pk=pk), clients[buyer])
                for pk, buyer in zip(row.deliveries, row.buyers, strict=True)
            ],
        }


class Tender(Creation):
    model, fallback = Lot, "lots"
    roles, form_class, service = (MEMBER,), forms.TenderForm, tenders.tender
    title, button, done = "Tender lot {}", "Tender", "The lot is tendered, as delivery {}."
    intro = (
        "The lot is reserved and graded under the contract's specification. An officer then "
        "allocates a buyer."
    )


class DeliveryTable(Table):
    delivery = Number("Delivery")
    contract = code("Contract")
    tender_date = tables.DateColumn(verbose_name="Tendered", attrs=CODE)
    lot = code("Lot")
    seller = tables.Column("Seller", "seller__name")
    buyer = tables.Column("Buyer", "buyer__name")
    status = Badge()
    total = Figure("Total, ₹", 2, accessor="latest__total")


class Deliveries(ListPage):
    roles, model, title = CLEARING, Delivery, "Deliveries"
    table_class, filter_class = DeliveryTable, filters.DeliveryFilter
    related = ("contract", "lot", "seller", "buyer", "latest")
    empty = "No deliveries yet. A member tenders a lot from the lot's page."
