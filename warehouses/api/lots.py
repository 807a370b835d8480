"""Lots, and what can be done to one."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assaying.models import Sample
from ncdex_delivery.accounts.models import ASSAYER, Organisation, User
from ncdex_delivery.accounts.services import client_by_reference
from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from ncdex_delivery.api.views import Rows, calls
from warehouses import filters, models
from warehouses.api.quality import SampleSerializer
from warehouses.selectors.stock import history
from warehouses.services import corrections, encumbrances, sampling, title, weighings


class LotSerializer(serializers.ModelSerializer):
    number = serializers.CharField(source="__str__")
    contract = serializers.CharField(source="contract.month")
    client = serializers.IntegerField(source="holder_id")
    centre = serializers.CharField(source="warehouse.centre")
    net_kg = fields.shown(3)
    discount_pct = fields.shown(2, source="grading.discount_pct", allow_null=True)
    certificate = serializers.IntegerField(source="grading.certificate_id", allow_null=True)
    lapsed = serializers.BooleanField(source="expired")
    obstacle = serializers.CharField(
        allow_null=True, help_text="Why it cannot be tendered; null if it can."
    )

    class Meta:
        model = models.Lot
        fields = (
            "id",
            "number",
            "commodity",
            "contract",
            "warehouse",
            "centre",
            "client",
            "deposit",
            "stack",
            "packages",
            "status",
            "outcome",
            "discount_pct",
            "net_kg",
            "physical_kg",
            "credited_kg",
            "reserved_kg",
            "grading",
            "certificate",
            "valid_until",
            "lapsed",
            "on_hold",
            "pledged",
            "obstacle",
            "enwr_number",
            "ledger_head",
        )


class HistorySerializer(serializers.Serializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    action = serializers.CharField()
    summary = serializers.CharField()
    actor = serializers.CharField(allow_blank=True)
    reason = serializers.CharField(allow_blank=True)
    hash = serializers.CharField()


class LotHistorySerializer(serializers.Serializer):
    results = HistorySerializer(many=True)
    next = serializers.URLField(allow_null=True)


class LabSerializer(fields.Input):
    lab = serializers.SlugRelatedField(
        "code",
        queryset=Organisation.objects.filter(role=ASSAYER),
        help_text="Its code, from empanelments/.",
    )


class DrawSerializer(LabSerializer):
    copies = serializers.IntegerField(min_value=4, max_value=12, default=4)
    seals = fields.text(200)
    witness = fields.text(200)


class RetestSerializer(LabSerializer, ReasonSerializer):
    pass


class SampleWantedSerializer(ReasonSerializer):
    purpose = serializers.ChoiceField(
        [Sample.Purpose.RETEST.value, Sample.Purpose.REVALIDATION.value]
    )


class WeighingSerializer(ReasonSerializer):
    weighed_kg = fields.figure(3)
    packaging_kg = fields.figure(3)
    packages = serializers.IntegerField(min_value=1, max_value=100_000)


class PledgeSerializer(fields.Input):
    lender = fields.text(200, True)
    amount = fields.figure(2, 12)


class TransferSerializer(ReasonSerializer):
    client = serializers.CharField(
        max_length=41, help_text="The new holder's reference, as MEMBER/CLIENT."
    )


class EncumbranceSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Encumbrance
        fields = (
            "id",
            "lot",
            "kind",
            "lender",
            "amount",
            "reason",
            "placed_at",
            "released_at",
            "release_reason",
        )


def _transfer(user: User, lot: models.Lot, client: str, reason: str) -> models.Lot:
    return title.transfer(user, lot, client_by_reference(client), reason)


class Lots(Rows):
    """A member's are those it holds now; a warehouse's, all that it has taken in."""

    model, serializer_class, filterset_class = models.Lot, LotSerializer, filters.LotFilter
    related, prefetched = ("contract", "warehouse", "grading"), ("specification",)
    deferred = ("grading__result", "grading__inputs")
    sample = calls(
        "sample",
        sampling.draw_sample,
        "Draw a coded sample.",
        DrawSerializer,
        SampleSerializer,
        201,
    )
    retest = calls(
        "retest",
        sampling.send_for_retest,
        "Send the reference sample to another lab.",
        RetestSerializer,
        SampleSerializer,
        201,
    )
    request_test = calls(
        "request_test",
        sampling.ask_for_sample,
        "Ask for a retest or revalidation.",
        SampleWantedSerializer,
    )
    reweigh = calls(
        "reweigh",
        weighings.reweigh,
        "Weigh again after topping up or trimming.",
        WeighingSerializer,
    )
    correct = calls(
        "correct", corrections.correct_weight, "Correct the weight by reversal.", WeighingSerializer
    )
    reverse = calls(
        "reverse",
        corrections.reverse_deposit,
        "Reverse a deposit entered by mistake.",
        ReasonSerializer,
    )
    hold = calls(
        "hold",
        encumbrances.place_hold,
        "Place a hold.",
        ReasonSerializer,
        EncumbranceSerializer,
        201,
    )
    pledge = calls(
        "pledge",
        encumbrances.pledge,
        "Pledge it to a lender.",
        PledgeSerializer,
        EncumbranceSerializer,
        201,
    )
    transfer = calls("transfer", _transfer, "Transfer it to another client.", TransferSerializer)

    @extend_schema(responses=LotHistorySerializer)
    @action(["get"], detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """Everything that happened to it, oldest first."""
        return self.answer(
            {"results": history(self.user, self.get_object()), "next": None}, LotHistorySerializer
        )


class Encumbrances(Rows):
    """Holds and pledges."""

    model, serializer_class, filterset_class = (
        models.Encumbrance,
        EncumbranceSerializer,
        filters.OfLot,
    )
    release = calls(
        "release",
        encumbrances.release,
        "Release it. A member cannot release its own pledge.",
        ReasonSerializer,
    )
