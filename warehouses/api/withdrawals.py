from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts.models import MEMBER, WAREHOUSE
from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from ncdex_delivery.api.views import Rows, calls
from warehouses import filters, models
from warehouses.api.lots import DrawSerializer
from warehouses.api.quality import SampleSerializer
from warehouses.services import outbound, sampling, withdrawals


class GatePassSerializer(serializers.ModelSerializer):
    number = serializers.CharField(source="__str__")
    net_kg = fields.shown(3)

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
            "packaging_kg",
            "net_kg",
            "packages",
            "reversed",
            "document",
        )


class WithdrawalSerializer(serializers.ModelSerializer):
    number = serializers.CharField(source="__str__")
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
    model, serializer_class, filterset_class = (
        models.Withdrawal,
        WithdrawalSerializer,
        filters.WithdrawalFilter,
    )
    related, prefetched = ("outbound",), ("gate_passes",)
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
        withdrawals.issue_gate_pass,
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


class ClaimSerializer(serializers.ModelSerializer):
    number = serializers.CharField(source="__str__")
    lot = serializers.IntegerField(source="withdrawal.lot_id")
    exceeded = serializers.ListField(
        source="outbound.result.exceeded", child=serializers.CharField()
    )

    class Meta:
        model = models.Claim
        fields = (
            "id",
            "number",
            "withdrawal",
            "lot",
            "opened_at",
            "exceeded",
            "difference",
            "working",
            "status",
            "awarded",
            "decision",
            "decided_at",
        )


class DecisionSerializer(ReasonSerializer):
    upheld = serializers.BooleanField()
    awarded = fields.figure(2, 12, required=False)


class Claims(Rows):
    """Opened by an outbound check that fails to the holder's harm."""

    model, serializer_class, filterset_class, related = (
        models.Claim,
        ClaimSerializer,
        filters.ClaimFilter,
        ("withdrawal", "outbound"),
    )
    decide = calls("decide", outbound.decide_claim, "An officer's decision.", DecisionSerializer)
