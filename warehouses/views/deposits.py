from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse

from ncdex_delivery.accounts.models import CUSTODY, WAREHOUSE
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import Refused
from ncdex_delivery.web.actions import Creation
from ncdex_delivery.web.forms import Form
from ncdex_delivery.web.lists import CODE, Figure, ListPage, Number, Table, code
from ncdex_delivery.web.pages import Link, Page, link
from warehouses import filters
from warehouses.forms.deposits import DepositForm, commodities_at
from warehouses.models import Deposit, Lot
from warehouses.services.deposits import MOST_LOTS, record_deposit


class RecordDeposit(Creation):
    roles, template_name = (WAREHOUSE,), "warehouses/deposit_form.html"
    title, button, done = (
        "Record a deposit",
        "Record deposit",
        "Deposit {} is recorded. Next, draw its samples.",
    )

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

    def make_form(self, data: Any = None, files: Any = None) -> Form:
        self.form = DepositForm(self.user, self.spec, data)
        return self.form

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "resize" not in request.POST:
            return super().post(request, *args, **kwargs)
        count = DepositForm(self.user, self.spec, request.POST).count + (
            1 if request.POST["resize"] == "more" else -1
        )
        typed = request.POST.dict() | {"lots": min(max(count, 1), MOST_LOTS)}
        return self.show(DepositForm(self.user, self.spec, initial=typed))

    def perform(self, answers: dict[str, Any]) -> Deposit:
        return record_deposit(self.user, self.form.arrival())


class DepositPage(Page):
    roles, model, title, template_name = CUSTODY, Deposit, "Deposit {}", "warehouses/deposit.html"

    def links(self) -> list[Link]:
        query = f"commodity={self.row.contract.commodity}"
        return (
            [link("Record another", "deposit-add", query=query)]
            if self.user.role == WAREHOUSE
            else []
        )

    def context(self) -> dict[str, Any]:
        return {"lots": Lot.objects.visible_to(self.user).filter(deposit=self.row).order_by("pk")}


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
    roles, model, title = CUSTODY, Deposit, "Deposits"
    table_class, filter_class, related = (
        DepositTable,
        filters.DepositFilter,
        ("contract", "client", "warehouse"),
    )

    def links(self) -> list[Link]:
        imports = [
            link("Import deposits", "upload", "deposits"),
            link("Import opening stock", "upload", "opening-stock"),
        ]
        return (
            [link("Record a deposit", "deposit-add", primary=True), *imports]
            if self.user.role == WAREHOUSE
            else []
        )
