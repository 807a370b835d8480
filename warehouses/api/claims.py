"""Claims, and losses in store."""

from rest_framework import serializers

from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from ncdex_delivery.api.views import Rows, calls
from warehouses import filters, models
from warehouses.services import claims, losses


class ClaimSerializer(fields.OfModel):
    number = fields.number()
    exceeded = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = models.Claim
        fields = (
            "id",
            "number",
            "kind",
            "withdrawal",
            "lot",
            "quantity_kg",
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
    """Opened by an outbound check that fails to the holder's harm, or by a loss of weight."""

    model = models.Claim
    serializer_class = ClaimSerializer
    filterset_class = filters.ClaimFilter
    related = ("outbound",)
    decide = calls("decide", claims.decide_claim, "An officer's decision.", DecisionSerializer)


class LossSerializer(fields.OfModel):
    number = fields.number()
    claim = serializers.IntegerField(source="claim.pk", allow_null=True)

    class Meta:
        model = models.Loss
        fields = (
            "id",
            "number",
            "lot",
            "date",
            "lost_kg",
            "packages",
            "gate_pass",
            "reason",
            "claim",
            "reversed",
        )


class Losses(Rows):
    """Found as a last truck left or, with no gate pass, written off. A gain is negative."""

    model = models.Loss
    serializer_class = LossSerializer
    filterset_class = filters.LossFilter
    prefetched = ("claims",)
    reverse = calls(
        "reverse", losses.reverse_write_off, "An officer reverses a write-off.", ReasonSerializer
    )
