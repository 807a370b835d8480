"""Fetching documents, and the public page that a QR code leads to."""

import io
from datetime import date
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache

from ncdex_delivery import clock
from ncdex_delivery.pdf.keys import certificates_in, fingerprint
from ncdex_delivery.tables import write_xlsx
from ncdex_delivery.web.pages import XLSX, Page, download
from warehouses.models import Document
from warehouses.services.documents import pdf_of
from warehouses.views.lists import CUSTODY


def pdf_response(document: Document) -> HttpResponse:
    """Drawn on the spot if no worker has got to it yet."""
    file = pdf_of(document.pk)
    return download(file.name, file.read(), "application/pdf")


def workbook_response(document: Document) -> HttpResponse:
    if document.kind != Document.Kind.STATEMENT:
        raise Http404("Only a statement has a workbook.")
    snapshot, output = document.snapshot, io.BytesIO()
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
        ["Member", snapshot["member"]["name"]],
        ["Contract", snapshot["contract"]],
        *(
            [label, Decimal(snapshot[key])]
            for label, key in (("To receive", "receivable"), ("To pay", "payable"), ("Net", "net"))
        ),
    ]
    headings = ("Due on", "Reference", "Client", "Particulars", "Amount, ₹ (negative pays)")
    write_xlsx(output, [("Obligations", headings, lines), ("Summary", ("Item", "Value"), summary)])
    return download(f"{document.file_name}.xlsx", output.getvalue(), XLSX)


class DocumentPdf(Page):
    roles, model = CUSTODY, Document

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return pdf_response(self.row)


class StatementWorkbook(DocumentPdf):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return workbook_response(self.row)


@never_cache
def check(request: HttpRequest, token: str) -> HttpResponse:
    """It shows no party and no price, nor a statement's number, which names its member."""
    document = get_object_or_404(
        Document.objects.select_related("file").defer("snapshot"), token=token
    )
    context = {
        "title": "Document check",
        "kind": document.get_kind_display(),
        "number": "" if document.kind == Document.Kind.STATEMENT else document.number,
        "issued_at": document.issued_at,
        "status": document.status,
        "ended_on": document.ended_on,
        "lapsed_after": document.valid_until
        if document.valid_until and document.valid_until < clock.today()
        else None,
        "sha256": document.file and document.file.sha256,
        "signers": [fingerprint(certificate) for certificate in certificates_in(settings.KEYS_DIR)],
    }
    response = render(request, "warehouses/check.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response
