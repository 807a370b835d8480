"""Fetching documents, and the public page that a QR code leads to."""

from typing import Any

import django_tables2 as tables
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import CUSTODY
from ncdex_delivery.pdf.keys import certificates_in, fingerprint
from ncdex_delivery.web.lists import Badge, ListPage, Number, Table, Word, code
from ncdex_delivery.web.pages import Link, Page, link
from warehouses import filters
from warehouses.downloads import pdf_response, workbook_response
from warehouses.models import Document


class DocumentPdf(Page):
    roles = CUSTODY
    model = Document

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
    lapsed = document.valid_until and document.valid_until < clock.today()
    context = {
        "title": "Document check",
        "kind": document.get_kind_display(),
        "number": "" if document.kind == Document.Kind.STATEMENT else document.number,
        "issued_at": document.issued_at,
        "status": document.status,
        "ended_on": document.ended_on,
        "lapsed_after": document.valid_until if lapsed else None,
        "sha256": document.file and document.file.sha256,
        "signers": [fingerprint(certificate) for certificate in certificates_in(settings.KEYS_DIR)],
    }
    response = render(request, "warehouses/check.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


class DocumentTable(Table):
    document = Number("Document (PDF)")
    kind = Word()
    issued_at = tables.DateTimeColumn(verbose_name="Issued")
    lot = code("Lot")
    contract = code("Contract")
    status = Badge()


class Documents(ListPage):
    roles = CUSTODY
    model = Document
    title = "Documents"
    table_class = DocumentTable
    filter_class = filters.DocumentFilter
    related = ("lot", "contract")
    deferred = ("snapshot",)

    def batches(self) -> list[Link]:
        return [link("Print", "documents-print")]
