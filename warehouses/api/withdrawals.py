from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts.models import MEMBER, WAREHOUSE
from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from ncdex_delivery.api.views import Rows, calls
from warehouses import filters, models
from warehouses.api.lot_inputs import DrawSerializer
from warehouses.api.quality import SampleSerializer
from warehouses.services import gate_passes, sampling, withdrawals


class GatePassSerializer(fields.OfModel):
    number = fields.number()
    net_kg = fields.shown(3, help_text="Of this withdrawal's lot.")
    warnings = fields.warnings()

    class Meta:
        model = models.GatePass
        fields = (
            "id",
            "number",
            "withdrawal",
            "at",
            "vehicle",
            "gross_kg",
            "tare_kg",
            "others_kg",
            "packaging_kg",
            "net_kg",
            "packages",
            "reversed",
            "document",
            "warnings",
        )


class WithdrawalSerializer(fields.OfModel):
    number = fields.number()
    check = serializers.DictField(
        source="outbound.result", allow_null=True, help_text="The outbound check and its working."
    )
    report = serializers.IntegerField(
        source="outbound.report_id", allow_null=True, help_text="The outbound report's document id."
    )
    gate_passes = GatePassSerializer(many=True)

    class Meta:
        model = models.Withdrawal
        fields = (
            "id",
            "number",
            "lot",
            "client",
            "status",
            "requested_at",
            "quantity_kg",
            "released_kg",
            "outbound_assay",
            "check",
            "report",
            "gate_passes",
        )


class NewWithdrawalSerializer(fields.Input):
    lot = fields.Visible(models.Lot)
    quantity_kg = fields.figure(
        3, required=False, help_text="Physical weight. By default, all that is free."
    )
    outbound_assay = serializers.BooleanField(default=False)


class TruckSerializer(fields.Input):
    vehicle = fields.text(20, True)
    gross_kg = fields.figure(3)
    tare_kg = fields.figure(3)
    packaging_kg = fields.figure(3)
    packages = serializers.IntegerField(min_value=1, max_value=100_000)
    last = serializers.BooleanField(default=False)
    reason = fields.text(6000)


class Withdrawals(Rows):
    model = models.Withdrawal
    serializer_class = WithdrawalSerializer
    filterset_class = filters.WithdrawalFilter
    related = ("outbound",)
    prefetched = ("gate_passes",)
    sample = calls(
        "sample",
        sampling.draw_outbound_sample,
        "Draw the outbound sample.",
        DrawSerializer,
        SampleSerializer,
        201,
    )
    gate_pass = calls(
        "gate_pass",
        gate_passes.issue_gate_pass,
        "Release one truck.",
        TruckSerializer,
        GatePassSerializer,
        201,
    )
    waive_assay = calls(
        "waive_assay", withdrawals.waive_assay, "Go without the outbound check.", ReasonSerializer
    )
    cancel = calls(
        "cancel", withdrawals.cancel_withdrawal, "Free what has not left.", ReasonSerializer
    )

    @extend_schema(request=NewWithdrawalSerializer)
    def create(self, request: Request) -> Response:
        """Request a withdrawal, which reserves its weight."""
        self.user.require(MEMBER, WAREHOUSE)
        return self.answer(
            withdrawals.request_withdrawal(self.user, **self.given(NewWithdrawalSerializer)),
            status=201,
        )


class LoadSerializer(fields.Input):
    withdrawal = fields.Visible(models.Withdrawal)
    packages = serializers.IntegerField(min_value=1, max_value=100_000)
    packaging_kg = fields.figure(3)
    weighed_kg = fields.figure(
        3, required=False, help_text="With packaging. One lot may leave it out and take the rest."
    )
    last = serializers.BooleanField(default=False)


class LoadingSerializer(fields.Input):
    gross_kg = fields.figure(3)
    loads = LoadSerializer(many=True)
    reason = fields.text(6000)

    def validate_loads(self, loads: list[dict[str, Any]]) -> list[gate_passes.Load]:
        return [gate_passes.Load(**load) for load in loads]


class DepartureSerializer(LoadingSerializer):
    vehicle = fields.text(20, True)
    tare_kg = fields.figure(3)


class DepartedSerializer(serializers.Serializer):
    results = GatePassSerializer(many=True)
    warnings = fields.warnings()

    def to_representation(self, rows: Any) -> Any:
        warnings = [warning for row in rows for warning in row.warnings]
        return super().to_representation({"results": rows, "warnings": warnings})


class GatePasses(Rows):
    """A row for each lot on a pass. The rows of one truck share their number and document."""

    model = models.GatePass
    serializer_class = GatePassSerializer
    filterset_class = filters.GatePassFilter
    reverse = calls(
        "reverse", gate_passes.reverse_gate_pass, "Reverse the whole pass.", ReasonSerializer
    )

    @extend_schema(request=DepartureSerializer, responses={201: DepartedSerializer})
    def create(self, request: Request) -> Response:
        """Release one truck with one or more lots of a holder."""
        self.user.require(WAREHOUSE)
        rows = gate_passes.release_truck(self.user, **self.given(DepartureSerializer))
        return self.answer(tuple(rows), DepartedSerializer, 201)
