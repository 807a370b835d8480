"""What is due, and the payments against it."""

from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from ncdex_delivery.accounts.models import CLEARING, OFFICER
from ncdex_delivery.web.actions import Creation, TwoOfficers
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
from ncdex_delivery.web.pages import Link, Page, link
from warehouses.clearing import filters, forms
from warehouses.clearing.models import Balance, Payment
from warehouses.clearing.selectors import funds
from warehouses.clearing.services import payments


def _that_day(record: dict[str, Any]) -> str:
    return f"{reverse('obligations')}?member={record['member']}&due_on={record['due_on']}"


class FundsTable(Table):
    due_on = tables.DateColumn(verbose_name="Due on", attrs=CODE, linkify=_that_day)
    name = tables.Column("Member")
    pays = Owed("Pays, ₹")
    receives = Owed("Receives, ₹")
    to_pay = Owed("Still to pay, ₹")
    to_receive = Owed("Still to receive, ₹")
    state = Badge("State")


class MoneyPage(ListPage):
    roles = CLEARING

    def links(self) -> list[Link]:
        pages = [
            link("By day", "funds"),
            link("Each obligation", "obligations"),
            link("Payments", "payments"),
        ]
        pages = [page for page in pages if page.url != self.request.path]
        if self.user.role != OFFICER:
            return pages
        record = link("Record a payment", "payment-add", primary=True, query=self.prefilled())
        return [record, link("Import payments", "upload", "payments"), *pages]

    def prefilled(self) -> str:
        member = self.request.GET.get("member", "")
        return f"member={member}" if member.isdecimal() else ""


class Funds(MoneyPage):
    model = Balance
    title = "Funds"
    table_class = FundsTable
    filter_class = filters.FundsFilter
    intro = (
        "Across contracts. With no dates, from a week ago or the earliest sum that is still open."
    )
    empty = "Nothing is due."


class BalanceTable(Table):
    reference = code("Reference", linkify=True)
    due_on = tables.DateColumn(verbose_name="Due on", attrs=CODE)
    contract = code("Contract")
    client = tables.Column()
    description = tables.Column("For")
    amount = Figure("Receives, ₹", 2)
    paid = Figure("Paid, ₹", 2)
    open_amount = Figure("Still open, ₹", 2)
    overdue = yes_no("Overdue")

    def render_reference(self, record: Balance) -> str:
        later = format_html_join("", "<small>net of {}</small>", zip(record.net_of))
        return format_html("{}{}", record.reference, later)


class Obligations(MoneyPage):
    model = Balance
    title = "Obligations"
    table_class = BalanceTable
    filter_class = filters.BalanceFilter
    related = ("contract", "client__member")
    intro = "A negative sum is the member's to pay."
    empty = Funds.empty

    def rows(self) -> Any:
        return super().rows().prefetch_related(Balance.with_supplement_dues())


class PaymentTable(Table):
    payment = Number("Payment")
    date = tables.DateColumn(attrs=CODE)
    member = tables.Column()
    direction = tables.Column()
    amount = Figure("Amount, ₹", 2)
    bank_reference = code("Bank reference")
    source = tables.Column()
    reversed = yes_no("Reversed")


class Payments(MoneyPage):
    model = Payment
    title = "Payments"
    table_class = PaymentTable
    filter_class = filters.PaymentFilter
    related = ("member",)
    empty = "No payment is recorded yet."


class PaymentPage(Page):
    roles = CLEARING
    model = Payment
    title = "Payment {}"
    template_name = "warehouses/payment.html"

    def links(self) -> list[Link]:
        if self.user.role == OFFICER and not self.row.reversed:
            return [
                link("Record another", "payment-add"),
                link("Reverse", "payment-reverse", self.row.pk),
            ]
        return []

    def context(self) -> dict[str, Any]:
        parts = self.row.applications.select_related("balance__client", "confirms").order_by("pk")
        recorded = {self.row, *(part.confirms for part in parts)}
        return {"parts": parts, "short": funds.short_of_the_bank(recorded)}


class RecordPayment(Creation):
    roles = (OFFICER,)
    form_class = forms.PaymentForm
    service = payments.record_payment
    fallback = "funds"
    title = "Record a payment"
    button = "Record"
    done = "Payment {} is recorded."
    intro = "Money that settling has already recorded is confirmed by this, and not counted twice."


class ReversePayment(TwoOfficers):
    model = Payment
    form_class = forms.PaymentReversalForm
    kind = "payment"
    asks_to_confirm = True
    title = "Reverse payment {}"
    button = "Reverse"
    done = "The payment is reversed."
