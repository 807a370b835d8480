"""The list pages."""

from typing import Any

import django_tables2 as tables

from assaying.filters import CertificateFilter
from ncdex_delivery.accounts.models import ASSAYER, MEMBER, OFFICER, WAREHOUSE
from ncdex_delivery.web.lists import Badge, Figure, ListPage, Number, Table
from ncdex_delivery.web.pages import Link, link
from warehouses import filters, models
from warehouses.selectors.access import certificates_for, gradings_for

CUSTODY, CLEARING = (WAREHOUSE, MEMBER, OFFICER), (MEMBER, OFFICER)
CODE = {"cell": {"class": "code"}}


def code(name: str, accessor: str | None = None, **options: Any) -> tables.Column:
    return tables.Column(name, accessor, attrs=CODE, **options)


def yes_no(name: str) -> tables.Column:
    return tables.BooleanColumn(verbose_name=name, yesno="Yes,No")


class LotTable(Table):
    lot = Number("Lot")
    contract = code("Contract")
    holder = tables.Column("Client", "holder__name")
    warehouse = tables.Column()
    status = Badge()
    outcome = Badge("Grade")
    physical_kg = Figure("Physical, kg")
    credited_kg = Figure("Credited, kg")
    valid_until = tables.DateColumn(attrs=CODE)


class Lots(ListPage):
    roles, model, title = CUSTODY, models.Lot, "Lots"
    table_class, filter_class, related = (
        LotTable,
        filters.LotFilter,
        ("contract", "holder", "warehouse"),
    )
    empty = "No lots yet. A lot appears here once a warehouse records its deposit."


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
    roles, model, title = CUSTODY, models.Deposit, "Deposits"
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


class HoldingTable(Table):
    client = tables.Column()
    commodity = tables.Column()
    warehouse = tables.Column()
    outcome = Badge("Grade", default="Not graded")
    lots = Figure("Lots", 0)
    physical_kg = Figure("Physical, kg")
    credited_kg = Figure("Credited, kg")
    reserved_kg = Figure("Reserved, kg")
    deliverable_kg = Figure("Free to tender, kg")


class Holdings(ListPage):
    roles, model, title = CUSTODY, models.Holding, "Holdings"
    table_class, filter_class, related = (
        HoldingTable,
        filters.HoldingFilter,
        ("client__member", "warehouse"),
    )
    empty = "Nothing is in store."

    def rows(self) -> Any:
        return (
            super()
            .rows()
            .filter(lots__gt=0)
            .order_by("client_id", "warehouse_id", "commodity", "outcome")
        )


class LedgerTable(Table):
    date = tables.DateColumn(attrs=CODE)
    lot = code("Lot")
    kind = tables.Column("Entry")
    client = tables.Column("Client", "client__name")
    reference = tables.Column()
    physical_kg = Figure("Physical, kg")
    credited_kg = Figure("Credited, kg")
    physical_balance = Figure("Physical balance")
    credited_balance = Figure("Credited balance")


class Ledger(ListPage):
    roles, model, title = CUSTODY, models.LedgerEntry, "Stock ledger"
    table_class, filter_class, related = LedgerTable, filters.LedgerFilter, ("lot", "client")


class HeldLot(Number):
    def render(self, record: Any) -> str:
        return models.Lot.number_of(record["lot"])


class RegisterTable(Table):
    lot = HeldLot("Lot", linkify=False, accessor="lot")
    commodity = tables.Column()
    warehouse = tables.Column()
    member = tables.Column()
    client_name = tables.Column("Client")
    physical = Figure("Physical, kg")
    credited = Figure("Credited, kg")


class Register(ListPage):
    roles, model, title = CUSTODY, models.LedgerEntry, "Stock register"
    table_class, filter_class = RegisterTable, filters.RegisterFilter
    intro = (
        "What each client held at the end of a day, summed from the ledger. With no date, today."
    )
    empty = "Nothing is in store."


class CertificateTable(Table):
    certificate = Number("Certificate")
    sample = code("Sample")
    commodity = tables.Column("Commodity", "sample__contract__commodity")
    lab = tables.Column()
    tested_on = tables.DateColumn(attrs=CODE)
    valid_until = tables.DateColumn(attrs=CODE)
    outcome = Badge("Readings")
    status = Badge()


class Certificates(ListPage):
    title, table_class, filter_class = "Certificates", CertificateTable, CertificateFilter
    related, deferred = ("sample__contract", "lab"), ("bales", "readings")

    def visible(self) -> Any:
        return certificates_for(self.user)

    def links(self) -> list[Link]:
        return (
            [link("Upload a file", "upload", "certificates", primary=True)]
            if self.user.role == ASSAYER
            else []
        )


class GradingTable(Table):
    grading = Number("Grading")
    lot = code("Lot", "certificate__sample__draw__lot")
    at = tables.DateTimeColumn(verbose_name="Graded")
    contract = code("Contract")
    version = tables.Column("Version", "specification__version")
    outcome = Badge()
    discount_pct = Figure("Discount, %", 2)
    credited_kg = Figure("Credited, kg")


class Gradings(ListPage):
    roles, title, table_class, filter_class = (
        CUSTODY,
        "Gradings",
        GradingTable,
        filters.GradingFilter,
    )
    related = ("certificate__sample__draw__lot", "contract", "specification")
    deferred = ("result", "certificate__bales", "specification__source")

    def visible(self) -> Any:
        return gradings_for(self.user)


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
    roles, model, title = CLEARING, models.Delivery, "Deliveries"
    table_class, filter_class = DeliveryTable, filters.DeliveryFilter
    related = ("contract", "lot", "seller", "buyer", "latest")
    empty = "No deliveries yet. A member tenders a lot from the lot's page."


class WithdrawalTable(Table):
    withdrawal = Number("Withdrawal")
    requested_at = tables.DateTimeColumn(verbose_name="Requested")
    lot = code("Lot")
    client = tables.Column("Client", "client__name")
    quantity_kg = Figure("Requested, kg")
    released_kg = Figure("Released, kg")
    status = Badge()
    check = Badge("Outbound check", accessor="outbound__outcome")


class Withdrawals(ListPage):
    roles, model, title = CUSTODY, models.Withdrawal, "Withdrawals"
    table_class, filter_class, related = (
        WithdrawalTable,
        filters.WithdrawalFilter,
        ("lot", "client", "outbound"),
    )
    empty = "No withdrawals yet. One is requested from the lot's page."


class ClaimTable(Table):
    claim = Number("Claim")
    opened_at = tables.DateTimeColumn(verbose_name="Opened")
    lot = code("Lot", "withdrawal__lot")
    client = tables.Column("Client", "withdrawal__client__name")
    difference = Figure("Difference, ₹", 2)
    awarded = Figure("Awarded, ₹", 2)
    status = Badge()


class Claims(ListPage):
    roles, model, title = CUSTODY, models.Claim, "Claims"
    table_class, filter_class, related = (
        ClaimTable,
        filters.ClaimFilter,
        ("withdrawal__lot", "withdrawal__client"),
    )
    empty = "No claims. One opens when an outbound check fails to the holder's harm."


class DocumentTable(Table):
    document = Number("Document (PDF)")
    kind = tables.Column()
    issued_at = tables.DateTimeColumn(verbose_name="Issued")
    lot = code("Lot")
    contract = code("Contract")
    status = Badge()


class Documents(ListPage):
    roles, model, title = CUSTODY, models.Document, "Documents"
    table_class, filter_class, related, deferred = (
        DocumentTable,
        filters.DocumentFilter,
        ("lot", "contract"),
        ("snapshot",),
    )


class PositionTable(Table):
    contract = code("Contract", linkify=True)
    client = tables.Column()
    quantity = Figure("Imported", 2)
    open_quantity = Figure("Still open", 2)
    last_price = Figure("Last price, ₹", 2)
    flags = tables.Column("Over a limit")

    def render_flags(self, value: list[str]) -> str:
        return "; ".join(value) or "No"


class Positions(ListPage):
    roles, model, title = CLEARING, models.Position, "Positions"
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
    roles, model, title, empty = CLEARING, models.Default, "Defaults", "No defaults."
    table_class, filter_class, related = DefaultTable, filters.ClosingFilter, ("contract", "client")


class CashSettlementTable(Table):
    contract = code("Contract", linkify=True)
    client = tables.Column("Client", "client__name")
    working = tables.Column()
    amount = Figure("Receives, ₹", 2)
    current = yes_no("Standing")


class CashSettlements(ListPage):
    roles, model, title = CLEARING, models.CashSettlement, "Cash settlements"
    table_class, filter_class, related = (
        CashSettlementTable,
        filters.ClosingFilter,
        ("contract", "client"),
    )
    intro = (
        "The final settlement price against each position's last settlement price. A negative "
        "sum is paid."
    )
