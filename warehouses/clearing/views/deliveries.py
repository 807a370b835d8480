from typing import Any

import django_tables2 as tables
from django.urls import reverse

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import CLEARING, MEMBER, OFFICER
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.web.actions import Action, Creation, TwoOfficers
from ncdex_delivery.web.batches import Line
from ncdex_delivery.web.filters import grade, kg
from ncdex_delivery.web.forms import ReasonForm
from ncdex_delivery.web.lists import (
    CODE,
    Badge,
    Figure,
    ListPage,
    Number,
    Owed,
    Table,
    code,
    yes_no,
)
from ncdex_delivery.web.pages import Link, Page, first_as_primary, link
from warehouses import standing
from warehouses.clearing import filters, forms
from warehouses.clearing.models import Allocation, Application, Balance, Delivery
from warehouses.clearing.selectors import previews
from warehouses.clearing.selectors.draws import replay
from warehouses.clearing.selectors.funds import short_of_the_bank
from warehouses.clearing.selectors.previews import Preview
from warehouses.clearing.services import (
    draws,
    penalties,
    pricing,
    settlements,
    supplements,
    tenders,
)
from warehouses.clearing.services.reversals import why_not_reverse
from warehouses.clearing.views.previewed import Previewed
from warehouses.models import Lot
from warehouses.views.batches import LotBatch

Status = Delivery.Status


def next_steps(delivery: Delivery, role: str) -> list[Link]:
    def step(label: str, route: str) -> Link:
        return link(label, f"delivery-{route}", delivery.pk)

    links = []
    owed = delivery.pay_in_balance
    if delivery.status == Status.TENDERED:
        links = [step("Take back the tender", "cancel")]
        if role == OFFICER:
            links = [step("Allocate a buyer", "allocate"), step("Cancel", "cancel")]
    elif role == OFFICER and delivery.status == Status.ALLOCATED:
        links = [
            step("Settle", "settle"),
            step("Buyer defaulted", "default"),
            step("Cancel", "cancel"),
        ]
        if owed and owed.open_amount < 0:
            query = f"member={owed.member_id}&amount={-owed.open_amount}&against={delivery}"
            links.insert(0, link("Record a payment", "payment-add", query=query))
        elif owed:
            links = [step("Pay out", "pay-out"), step("Cancel", "cancel")]
    elif role == OFFICER and delivery.status == Status.DEFAULTED:
        links = [step("Undo the default", "reinstate")]
    elif role == OFFICER and delivery.stale:
        links = [step("Settle the difference", "supplement")]
    if delivery.latest:
        links.append(link("Download the report", "document", delivery.latest.report_id))
    return first_as_primary(links) if role == OFFICER else links


def _obstacles(delivery: Delivery, rules: Rules) -> list[str]:
    """With why the latest draw to pass it over did so, while it still has no buyer."""
    if delivery.status not in Delivery.OPEN:
        return []
    passed_over = []
    if delivery.status == Status.TENDERED:
        of_its_day = delivery.contract.allocations.filter(tender_date=delivery.tender_date)
        for draw in of_its_day.order_by("pk"):
            passed_over += [why for pk, why in draw.passed_over if pk == delivery.pk]
    return [*pricing.obstacles(delivery, rules), *passed_over[-1:]]


class DeliveryPage(Page):
    roles = CLEARING
    model = Delivery
    title = "Delivery {}"
    template_name = "warehouses/delivery.html"

    def links(self) -> list[Link]:
        links = next_steps(self.row, self.user.role)
        if self.user.role == OFFICER and not why_not_reverse(self.row):
            links.append(link("Reverse the settlement", "delivery-reverse", self.row.pk))
        return links

    def context(self) -> dict[str, Any]:
        delivery = self.row
        rules = Rules()
        user = self.user
        paid = Application.objects.filter(
            balance__delivery=delivery, balance__in=Balance.objects.visible_to(user)
        )
        return {
            "lot": Lot.objects.visible_to(user).filter(pk=delivery.lot_id).first(),
            "obstacles": _obstacles(delivery, rules),
            "bill": pricing.bill_of(delivery, rules),
            "paid": paid.select_related("payment", "balance").order_by("pk"),
            "short": short_of_the_bank(part.payment for part in paid),
            "balances": delivery.balances.visible_to(user).select_related("client").order_by("pk"),
            "settlements": delivery.settlements.select_related("report"),
        }


class DeliveryAction(Action):
    roles = (OFFICER,)
    model = Delivery


class Allocate(DeliveryAction):
    form_class = forms.BuyerForm
    service = tenders.allocate
    title = "Allocate delivery {}"
    button = "Allocate"
    done = "Delivery {0} is allocated to {0.buyer}."
    intro = "By hand. To draw buyers at random from the long positions, go to the contract's page."


class Settle(DeliveryAction, Previewed):
    title = "Settle delivery {}"
    button = "Settle"
    done = "Delivery {} is settled and its report is issued."
    intro = (
        "Title moves to the buyer, and the seller is paid. Whatever the buyer is not recorded as "
        "having paid is recorded as your statement that it came in."
    )
    service = settlements.settle

    def preview(self) -> Preview:
        tenders.require_status(self.row, Status.ALLOCATED)
        return previews.settling([self.row], on_trust=True)


class PayOut(DeliveryAction, Previewed):
    title = "Pay out delivery {}"
    button = "Pay out"
    done = Settle.done
    intro = "Title moves to the buyer, the seller is paid, and the report is issued."
    service = settlements.pay_out

    def preview(self) -> Preview:
        tenders.require_status(self.row, Status.ALLOCATED)
        return previews.settling([self.row], on_trust=False)


class ReverseSettlement(DeliveryAction, TwoOfficers):
    form_class = forms.ReversalForm
    kind = "settlement"
    title = "Reverse the settlement of {}"
    button = "Reverse"
    done = "The lot is the seller's again, and still tendered."
    intro = (
        "Its report is cancelled, with any statement that the buyer's money came in. "
        "Payments that you recorded stay. Then settle it again, or cancel it."
    )

    def context(self) -> dict[str, Any]:
        return {"obstacle": why_not_reverse(self.row)}


class Supplement(DeliveryAction, Previewed):
    form_class = ReasonForm
    service = supplements.supplement
    title = "Supplementary settlement of {}"
    button = "Settle the difference"
    done = "The supplementary report is issued."
    intro = (
        "The delivery is valued again on today's prices, rates and calendar. The first report "
        "stays as it was issued."
    )

    def preview(self) -> Preview:
        return previews.supplementing([self.row])


class Cancel(DeliveryAction):
    roles = CLEARING  # type: ignore[assignment]
    form_class = ReasonForm
    service = tenders.cancel_tender
    title = "Cancel delivery {}"
    button = "Cancel the delivery"
    done = "The lot is free again."
    intro = (
        "It then counts as not delivered. Only a lot that an officer returns for want of a buyer "
        "spares its seller a default."
    )


class BuyerDefault(DeliveryAction, Creation):
    form_class = forms.BuyerDefaultForm
    service = penalties.assess_buyer_default
    title = "Buyer's default on {}"
    button = "Assess"
    done = "Default {} is assessed. The seller keeps the lot."
    intro = (
        "The rules give no figures for a buyer's default, so enter your own assessment. Any "
        "part payment is due back to the buyer."
    )
    asks_to_confirm = True


class UndoDefault(DeliveryAction, TwoOfficers):
    form_class = ReasonForm
    kind = "reinstatement"
    title = "Undo the default on {}"
    button = "Undo"
    done = "The delivery waits for its pay-out."
    intro = "The penalty is waived, the lot is reserved again, and the price is due once more."


class AllocationPage(Page):
    roles = CLEARING
    model = Allocation
    title = "Draw {}"
    template_name = "warehouses/allocation.html"

    def context(self) -> dict[str, Any]:
        return {"replays": draws.replays(self.row), **replay(self.row, self.user)}


class Tender(Creation):
    model = Lot
    fallback = "lots"
    roles = (MEMBER,)
    form_class = forms.TenderForm
    service = tenders.tender
    title = "Tender lot {}"
    button = "Tender"
    done = "The lot is tendered, as delivery {}."
    intro = (
        "The lot is reserved and graded under the contract's specification. An officer then "
        "allocates a buyer."
    )
    asks_to_confirm = True


class TenderLots(LotBatch):
    action = "tender"
    form_class = forms.TenderManyForm
    intro = Tender.intro
    title = "Tender lots"
    button = "Tender"
    done = "Lots tendered: {}."
    headings = (*LotBatch.headings, "Grade", "Credited")
    empty = "No lot is ready to tender."

    def waiting(self) -> Any:
        return self.visible().filter(standing.tenderable(clock.today()))

    def line(self, row: Lot) -> Line:
        line = super().line(row)
        line.cells = (*line.cells, grade(row.outcome or "not_graded"), kg(row.credited_kg))
        line.ticked = "rows" in self.request.GET  # nobody's goods are offered unasked
        return line

    def act(self, row: Lot, answers: dict[str, Any]) -> Delivery:
        return tenders.tender(
            self.user, row, answers["month"], self.request.POST.getlist("confirmed")
        )

    def finish(self, results: list[Any]) -> str:
        return reverse("deliveries")


class DeliveryTable(Table):
    delivery = Number("Delivery")
    contract = code("Contract")
    tender_date = tables.DateColumn(verbose_name="Tendered", attrs=CODE)
    lot = code("Lot")
    seller = tables.Column("Seller", "seller__name")
    buyer = tables.Column("Buyer", "buyer__name")
    status = Badge()
    total = Figure("Total, ₹", 2, accessor="latest__total")
    due = Owed("Buyer's pay-in, ₹", accessor="pay_in_balance__amount")
    pay_in = tables.DateColumn(verbose_name="Pay-in", accessor="pay_in_balance__due_on", attrs=CODE)
    overdue = yes_no("Overdue")


class Deliveries(ListPage):
    roles = CLEARING
    model = Delivery
    title = "Deliveries"
    table_class = DeliveryTable
    filter_class = filters.DeliveryFilter
    related = ("contract", "lot", "seller", "buyer", "latest", "pay_in_balance")
    prefetched = ("balances",)
    empty = "No deliveries yet. A member tenders a lot from the lot's page."
