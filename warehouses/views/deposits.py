from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse

from ncdex_delivery.accounts.models import CUSTODY, OFFICER, WAREHOUSE
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import Refused
from ncdex_delivery.web.actions import Action, Creation
from ncdex_delivery.web.forms import Form
from ncdex_delivery.web.lists import CODE, Figure, ListPage, Number, Table, code
from ncdex_delivery.web.pages import Link, Page, link
from warehouses import filters
from warehouses.downloads import pdf_response
from warehouses.forms.deposits import DepositForm, TruckCorrectionForm, commodities_at
from warehouses.models import Deposit, Lot, Truck
from warehouses.services.corrections import correct_truck
from warehouses.services.deposits import record_deposit
from warehouses.services.gate_slips import gate_slip
from warehouses.views.weights import WithLotGroups


class RecordDeposit(WithLotGroups, Creation):
    roles = (WAREHOUSE,)
    template_name = "warehouses/deposit_form.html"
    title = "Record a deposit"
    button = "Record deposit"
    done = "Deposit {} is recorded. Print its gate slip, and draw its samples."

    @cached_property
    def commodities(self) -> dict[str, Specification]:
        if found := commodities_at(self.user, Rules()):
            return found
        raise Refused(
            "You have no warehouse at a delivery centre yet. Ask an officer of the "
            "exchange to add it."
        )

    @property
    def spec(self) -> Specification:
        return self.commodities.get(
            self.request.GET.get("commodity", ""), next(iter(self.commodities.values()))
        )

    def context(self) -> dict[str, Any]:
        return {
            "commodities": [(code, spec.name) for code, spec in self.commodities.items()],
            "commodity": self.spec.commodity,
        }

    @cached_property
    def truck(self) -> Any:
        return self.named_row("truck", Truck.objects.filter(purpose=Truck.Purpose.DEPOSIT))

    def heading(self) -> str:
        return f"Weigh out {self.truck.vehicle}" if self.truck else self.title

    def build(self, data: Any, initial: dict[str, Any]) -> Form:
        form = DepositForm(self.user, self.spec, data, initial=initial)
        if self.truck:
            form.weigh_out(self.truck)
        elif lot := self.named_row("again", Lot.objects.filter(reversed=True, split_from=None)):
            form.record_again(lot)
        return form

    def perform(self, answers: dict[str, Any]) -> Deposit:
        return record_deposit(self.user, self.form.arrival(self.truck), confirmed=self.confirmed)


class DepositPage(Page):
    roles = CUSTODY
    model = Deposit
    title = "Deposit {}"
    template_name = "warehouses/deposit.html"

    def links(self) -> list[Link]:
        deposit = self.row
        links = []
        if deposit.standing_lots().exists():
            links.append(link("Gate slip", "deposit-slip", deposit.pk, primary=True))
            if self.user.role in CorrectTruck.roles and not deposit.opening_stock:
                links.append(link("Correct the gross or tare", "deposit-correct", deposit.pk))
        if self.user.role == WAREHOUSE:
            query = f"commodity={deposit.contract.commodity}"
            lots = ",".join(str(lot.pk) for lot in deposit.standing_lots())
            if lots:
                links.append(link("Draw samples", "lots-sample", query=f"rows={lots}"))
                links.append(link("Print stack cards", "lots-cards", query=f"rows={lots}"))
            links.append(link("Record another", "deposit-add", query=query))
        return links

    def context(self) -> dict[str, Any]:
        return {"lots": Lot.objects.visible_to(self.user).filter(deposit=self.row).order_by("pk")}


class GateSlip(Page):
    roles = CUSTODY
    model = Deposit

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return pdf_response(gate_slip(self.user, self.row))


class CorrectTruck(Action):
    roles = (WAREHOUSE, OFFICER)
    model = Deposit
    form_class = TruckCorrectionForm
    service = correct_truck
    title = "Correct the weighing of {}"
    button = "Correct"
    done = "The weighing is corrected."
    intro = (
        "Give what the weighbridge showed. The gate slip and any receipt are replaced, and the "
        "wrong figures stay on record."
    )
    asks_to_confirm = True


class DepositTable(Table):
    deposit = Number("Deposit")
    date = tables.DateColumn(attrs=CODE)
    contract = code("Contract")
    client = tables.Column(accessor="client__name", verbose_name="Client")
    warehouse = tables.Column()
    vehicle = tables.Column()
    gross_kg = Figure("Gross, kg")
    tare_kg = Figure("Tare, kg")


class Deposits(ListPage):
    roles = CUSTODY
    model = Deposit
    title = "Deposits"
    table_class = DepositTable
    filter_class = filters.DepositFilter
    related = ("contract", "client", "warehouse")

    def links(self) -> list[Link]:
        if self.user.role != WAREHOUSE:
            return []
        return [
            link("Record a deposit", "deposit-add", primary=True),
            link("Import deposits", "upload", "deposits"),
            link("Import opening stock", "upload", "opening-stock"),
        ]
