"""Files that pages and the API both hand out."""

import io
from datetime import date
from decimal import Decimal
from typing import Any

from django.http import Http404, HttpResponse

from assaying.models import Certificate
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import User
from ncdex_delivery.tables import write_xlsx
from ncdex_delivery.web.pages import XLSX, download
from warehouses.models import Document
from warehouses.selectors.access import file_of
from warehouses.services.documents import pdf_of

PDF = "application/pdf"


def printing() -> Any:
    from warehouses import printing  # slow to import, and most requests never draw

    return printing


def pdf_response(document: Document) -> HttpResponse:
    """Drawn on the spot if no worker has got to it yet."""
    file = pdf_of(document.pk)
    return download(file.name, file.read(), PDF)


def workbook_response(document: Document) -> HttpResponse:
    if document.kind != Document.Kind.STATEMENT:
        raise Http404("Only a statement has a workbook.")
    snapshot = document.snapshot
    output = io.BytesIO()
    lines = [
        [
            date.fromisoformat(line["due_on"]),
            line["reference"],
            line["client"],
            line["description"],
            Decimal(line["amount"]),
        ]
        for line in snapshot["lines"]
    ]
    summary = [
        ["Statement", snapshot["number"]],
        ["Date", clock.date_of(document.issued_at)],
        ["Member", snapshot["member"]["name"]],
        ["Contract", snapshot["contract"]],
        *(
            [label, Decimal(snapshot[key])]
            for label, key in (("To receive", "receivable"), ("To pay", "payable"), ("Net", "net"))
        ),
    ]
    headings = ("Due on", "Reference", "Client", "Particulars", "Amount, ₹ (negative pays)")
    sheets: list[Any] = [("Obligations", headings, lines), ("Summary", ("Item", "Value"), summary)]
    if "open" in snapshot:
        days = [
            [
                date.fromisoformat(each["due_on"]),
                Decimal(each["to_pay"]),
                Decimal(each["to_receive"]),
            ]
            for each in snapshot["open"]
        ]
        clients = [
            [each["client"], *(Decimal(each[name]) for name in ("amount", "paid", "open_amount"))]
            for each in snapshot["clients"]
        ]
        sheets += [
            ("Due next", ("Due on", "You pay, ₹", "You receive, ₹"), days),
            ("Clients", ("Client", headings[-1], "Paid, ₹", "Still open, ₹"), clients),
        ]
    write_xlsx(output, sheets)
    return download(f"{document.file_name}.xlsx", output.getvalue(), XLSX)


def file_response(user: User, certificate: Certificate, which: str) -> HttpResponse:
    file = file_of(user, certificate, which)
    if file is None:
        raise Http404
    return download(file.name, file.read())
