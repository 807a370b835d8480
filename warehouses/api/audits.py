"""Stock audits."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from ncdex_delivery.api.views import Rows, calls
from ncdex_delivery.web.filtering import LARGEST_ID
from warehouses import filters, models
from warehouses.services import audits


class AuditSerializer(fields.OfModel):
    number = fields.number()

    class Meta:
        model = models.StockAudit
        fields = "__all__"


class CountLineSerializer(fields.OfModel):
    differs = serializers.SerializerMethodField()

    class Meta:
        model = models.StockCount
        exclude = ("audit",)

    def get_differs(self, line: models.StockCount) -> bool:
        return audits.differs(line)


class CountLinesSerializer(serializers.Serializer):
    results = CountLineSerializer(many=True)
    next = serializers.URLField(allow_null=True)


class NewAuditSerializer(fields.Input):
    warehouse = fields.Visible(models.Warehouse)


class FoundSerializer(fields.Input):
    lot = serializers.IntegerField(min_value=1, max_value=LARGEST_ID)
    packages = serializers.IntegerField(min_value=0, max_value=100_000)
    net_kg = fields.figure(3, required=False, help_text="Only if the lot was weighed.")
    remarks = fields.text(200)


class CountsSerializer(fields.Input):
    counts = FoundSerializer(many=True)

    def validate_counts(self, counts: list[dict[str, Any]]) -> list[audits.Found]:
        return [audits.Found(**found) for found in counts]


class CompletionSerializer(fields.Input):
    auditor = fields.text(200, True)
    remarks = fields.text(6000)


class Audits(Rows):
    """`sheet` and `report` are ids in documents/."""

    model = models.StockAudit
    serializer_class = AuditSerializer
    filterset_class = filters.AuditFilter
    count = calls("count", audits.record_counts, "Enter what was found.", CountsSerializer)
    complete = calls(
        "complete", audits.complete_audit, "Place holds and issue the report.", CompletionSerializer
    )
    cancel = calls("cancel", audits.cancel_audit, "Cancel it.", ReasonSerializer)

    @extend_schema(request=NewAuditSerializer)
    def create(self, request: Request) -> Response:
        """An officer starts an audit, which issues its count sheet."""
        self.user.require(OFFICER)
        return self.answer(
            audits.open_audit(self.user, **self.given(NewAuditSerializer)), status=201
        )

    @extend_schema(responses=CountLinesSerializer)
    @action(["get"], detail=True)
    def lines(self, request: Request, pk: str) -> Response:
        """Each lot's book and found figures. The warehouse sees them once the report is issued."""
        row = self.get_object()
        lines = audits.lines_of(row) if row.shown_to(self.user) else []
        return self.answer({"results": lines, "next": None}, CountLinesSerializer)
