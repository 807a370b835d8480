"""Holdings, the ledger and the stock register."""

from typing import Any

import django_tables2 as tables

from ncdex_delivery.accounts.models import CUSTODY
from ncdex_delivery.web.lists import CODE, Figure, Grade, ListPage, Number, Table, Word, code
from warehouses import filters
from warehouses.models import Holding, LedgerEntry, Lot
from warehouses.selectors.stock import deliverable_now


class HoldingTable(Table):
    client = tables.Column()
    commodity = tables.Column()
    warehouse = tables.Column()
    outcome = Grade("Grade")
    lots = Figure("Lots", 0)
    physical_kg = Figure("Physical, kg")
    credited_kg = Figure("Credited, kg")
    reserved_kg = Figure("Reserved, kg")
    free_kg = Figure("Free to tender, kg")


class Holdings(ListPage):
    roles = CUSTODY
    model = Holding
    title = "Holdings"
    table_class = HoldingTable
    filter_class = filters.HoldingFilter
    related = ("client__member", "warehouse")
    empty = "Nothing is in store."

    def rows(self) -> Any:
        return (
            super()
            .rows()
            .filter(lots__gt=0)
            .annotate(free_kg=deliverable_now())
            .order_by("client_id", "warehouse_id", "commodity", "outcome")
        )


class LedgerTable(Table):
    date = tables.DateColumn(attrs=CODE)
    lot = code("Lot")
    kind = Word("Entry")
    client = tables.Column("Client", "client__name")
    reference = tables.Column()
    physical_kg = Figure("Physical, kg")
    credited_kg = Figure("Credited, kg")
    physical_balance = Figure("Physical balance")
    credited_balance = Figure("Credited balance")


class Ledger(ListPage):
    roles = CUSTODY
    model = LedgerEntry
    title = "Stock ledger"
    table_class = LedgerTable
    filter_class = filters.LedgerFilter
    related = ("lot", "client")


class HeldLot(Number):
    def render(self, record: Any) -> str:
        return Lot.number_of(record["lot"])


class RegisterTable(Table):
    lot = HeldLot("Lot", linkify=False, accessor="lot")
    commodity = tables.Column()
    warehouse = tables.Column()
    member = tables.Column()
    client_name = tables.Column("Client")
    physical = Figure("Physical, kg")
    credited = Figure("Credited, kg")


class Register(ListPage):
    roles = CUSTODY
    model = LedgerEntry
    title = "Stock register"
    table_class = RegisterTable
    filter_class = filters.RegisterFilter
    intro = (
        "What each client held at the end of a day, summed from the ledger. With no date, today."
    )
    empty = "Nothing is in store."
