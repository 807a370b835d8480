from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.api import fields
from ncdex_delivery.api.views import Rows, file_route
from ncdex_delivery.errors import Refused
from ncdex_delivery.web.pages import XLSX
from warehouses import filters, models
from warehouses.downloads import pdf_response, workbook_response


class DocumentSerializer(fields.OfModel):
    sha256 = serializers.CharField(source="file.sha256", allow_null=True)

    class Meta:
        model = models.Document
        fields = ("id", "kind", "number", "issued_at", "status", "valid_until", "lot", "sha256")


class StatementLineSerializer(serializers.Serializer):
    due_on = serializers.DateField()
    reference = serializers.CharField()
    client = serializers.CharField()
    description = serializers.CharField()
    amount = serializers.CharField(help_text="Negative for what you pay.")


class StatementSerializer(serializers.Serializer):
    results = StatementLineSerializer(source="lines", many=True)
    next = serializers.URLField(allow_null=True)
    contract = serializers.CharField()
    receivable = serializers.CharField()
    payable = serializers.CharField()
    net = serializers.CharField()


class Documents(Rows):
    """Receipts, reports, gate passes and statements."""

    model = models.Document
    serializer_class = DocumentSerializer
    filterset_class = filters.DocumentFilter
    related = ("file",)
    deferred = ("snapshot",)

    @file_route("application/pdf")
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        """The signed PDF."""
        return pdf_response(self.get_object())

    @file_route(XLSX)
    def xlsx(self, request: Request, pk: str) -> HttpResponse:
        """A statement as a workbook."""
        return workbook_response(self.get_object())

    @extend_schema(responses=StatementSerializer)
    @action(["get"], detail=True)
    def lines(self, request: Request, pk: str) -> Response:
        """A statement's lines and totals, as it was issued."""
        document = self.get_object()
        if document.kind != models.Document.Kind.STATEMENT:
            raise Refused(f"{document} is not a statement, so it has no lines.", "not_a_statement")
        return self.answer(document.snapshot, StatementSerializer)
