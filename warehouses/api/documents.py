from django.http import HttpResponse
from rest_framework import serializers
from rest_framework.request import Request

from ncdex_delivery.api.views import Rows, file_route
from ncdex_delivery.web.pages import XLSX
from warehouses import filters, models
from warehouses.downloads import pdf_response, workbook_response


class DocumentSerializer(serializers.ModelSerializer):
    sha256 = serializers.CharField(source="file.sha256", allow_null=True)

    class Meta:
        model = models.Document
        fields = ("id", "kind", "number", "issued_at", "status", "valid_until", "lot", "sha256")


class Documents(Rows):
    """Receipts, reports, gate passes and statements."""

    model, serializer_class, filterset_class = (
        models.Document,
        DocumentSerializer,
        filters.DocumentFilter,
    )
    related, deferred = ("file",), ("snapshot",)

    @file_route("application/pdf")
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        """The signed PDF."""
        return pdf_response(self.get_object())

    @file_route(XLSX)
    def xlsx(self, request: Request, pk: str) -> HttpResponse:
        """A statement as a workbook."""
        return workbook_response(self.get_object())
