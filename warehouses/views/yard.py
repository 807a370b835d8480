"""Trucks between their two weighings."""

from typing import Any

import django_tables2 as tables

from ncdex_delivery.accounts.models import OFFICER, WAREHOUSE
from ncdex_delivery.web.actions import Action, Creation
from ncdex_delivery.web.forms import ReasonForm
from ncdex_delivery.web.lists import Badge, Figure, ListPage, Number, Table, Word, code
from ncdex_delivery.web.pages import Link, Page, link
from warehouses import filters
from warehouses.forms.deposits import FirstWeighingForm, WeighInForm
from warehouses.models import Truck, Withdrawal
from warehouses.services import yard

Status = Truck.Status


class TruckTable(Table):
    truck = Number("Truck")
    vehicle = code("Vehicle")
    weighed_in_at = tables.DateTimeColumn(verbose_name="Weighed in")
    purpose = Word()
    client = tables.Column("Client", "client__name")
    warehouse = tables.Column()
    first_kg = Figure("First weight, kg")
    status = Badge()


class Trucks(ListPage):
    roles = (WAREHOUSE, OFFICER)
    model = Truck
    title = "Yard"
    table_class = TruckTable
    filter_class = filters.TruckFilter
    related = ("client", "warehouse")
    empty = "No truck is in the yard."

    def rows(self) -> Any:
        """Those that have left are shown only when the filters are used."""
        rows = super().rows()
        return rows if "status" in self.request.GET else rows.filter(status=Status.IN_YARD)

    def links(self) -> list[Link]:
        if self.user.role != WAREHOUSE:
            return []
        return [link("Weigh a truck in", "truck-add", primary=True)]


class TruckPage(Page):
    roles = (WAREHOUSE, OFFICER)
    model = Truck
    title = "Truck {0.vehicle}"
    template_name = "warehouses/truck.html"

    @property
    def waiting(self) -> bool:
        return bool(self.row.status == Status.IN_YARD and self.user.role == WAREHOUSE)

    def links(self) -> list[Link]:
        truck = self.row
        if not self.waiting:
            return []
        links = [
            link("Correct", "truck-correct", truck.pk),
            link("Send away", "truck-send-away", truck.pk),
        ]
        if truck.purpose == Truck.Purpose.DEPOSIT:
            query = f"commodity={truck.commodity}&truck={truck.pk}"
            links.insert(0, link("Weigh out", "deposit-add", primary=True, query=query))
        return links

    def context(self) -> dict[str, Any]:
        truck = self.row
        withdrawals = Withdrawal.objects.filter(
            client=truck.client_id, lot__warehouse=truck.warehouse_id, status__in=Withdrawal.OPEN
        )
        return {"withdrawals": withdrawals.select_related("lot").order_by("pk")}


class WeighIn(Creation):
    roles = (WAREHOUSE,)
    form_class = WeighInForm
    service = yard.weigh_in
    fallback = "trucks"
    title = "Weigh a truck in"
    button = "Weigh in"
    done = "{0.vehicle} is in the yard."
    intro = "No stock moves until it is weighed out."
    asks_to_confirm = True


class CorrectFirstWeighing(Action):
    roles = (WAREHOUSE,)
    model = Truck
    form_class = FirstWeighingForm
    service = yard.correct_first_weighing
    title = "Correct truck {}"
    button = "Correct"
    done = "The first weighing is corrected."
    asks_to_confirm = True


class SendAway(Action):
    roles = (WAREHOUSE,)
    model = Truck
    form_class = ReasonForm
    service = yard.send_away
    title = "Send {0.vehicle} away"
    button = "Send away"
    done = "{0.vehicle} is off the list."
    intro = "For a truck that leaves as it came, or was entered by mistake."
