"""Lots, and what can be done to one."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assaying.models import Grading
from ncdex_delivery.accounts.models import User
from ncdex_delivery.accounts.services import client_by_reference
from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from ncdex_delivery.api.views import Rows, calls
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.among import among
from ncdex_delivery.db.prepared import attach, prepared
from warehouses import filters, models, standing
from warehouses.api.claims import LossSerializer
from warehouses.api.lot_inputs import (
    AgreementSerializer,
    DrawSerializer,
    EnwrSerializer,
    GateChecksSerializer,
    PledgeSerializer,
    RetestSerializer,
    RightClientSerializer,
    SampleWantedSerializer,
    SplitSerializer,
    TransferSerializer,
    WeighingSerializer,
    WriteOffSerializer,
)
from warehouses.api.quality import SampleSerializer
from warehouses.selectors.stock import history
from warehouses.services import (
    client_corrections,
    corrections,
    encumbrances,
    grading,
    losses,
    sampling,
    splits,
    title,
    weighings,
)
from warehouses.services.results import worse_results


class LotSerializer(fields.OfModel):
    number = fields.number()
    contract = serializers.CharField(source="contract.month")
    client = serializers.IntegerField(source="holder_id")
    centre = serializers.CharField(source="warehouse.centre")
    net_kg = fields.shown(3)
    discount_pct = fields.shown(2, source="grading.discount_pct", allow_null=True)
    certificate = serializers.IntegerField(source="grading.certificate_id", allow_null=True)
    lapsed = serializers.BooleanField(source="expired")
    obstacle = serializers.SerializerMethodField(
        help_text="Why it cannot be tendered; null if it can."
    )
    in_doubt = serializers.BooleanField(source="doubted")
    warnings = fields.warnings(source="weighing.warnings")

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
            "weighing",
            "split_from",
            "deliver_by",
            "in_doubt",
            "gate_facts",
            "warnings",
        )

    def get_obstacle(self, lot: models.Lot) -> str | None:
        refusal = standing.obstacle(lot)
        return str(refusal) if refusal else None


class ActionSerializer(serializers.Serializer):
    allowed = serializers.BooleanField()
    code = serializers.CharField(allow_null=True)
    message = serializers.CharField(allow_null=True)


class WorseResultSerializer(serializers.Serializer):
    certificate = serializers.IntegerField(source="certificate.pk")
    parameters = serializers.ListField(child=serializers.CharField())


class StandingSerializer(serializers.Serializer):
    actions = serializers.DictField(child=ActionSerializer(), help_text="Those of your role.")
    worse_results = WorseResultSerializer(many=True)
    tests_ordered = serializers.ListField(child=serializers.CharField())
    unanswered_checks = serializers.ListField(child=serializers.CharField())


class SplitLotsSerializer(serializers.Serializer):
    results = LotSerializer(many=True)


class ClientCorrectionSerializer(fields.OfModel):
    wrong = serializers.CharField(source="wrong.reference")
    right = serializers.CharField(source="right.reference")

    class Meta:
        model = models.ClientCorrection
        fields = ("id", "lot", "wrong", "right", "reason", "asked_at", "status", "decision")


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


class EncumbranceSerializer(fields.OfModel):
    owner = serializers.CharField(source="owner.code", help_text="Who placed it.")

    class Meta:
        model = models.Encumbrance
        fields = (
            "id",
            "lot",
            "kind",
            "owner",
            "lender",
            "amount",
            "reason",
            "placed_at",
            "released_at",
            "release_reason",
        )


def _transfer(user: User, lot: models.Lot, client: str, reason: str) -> models.Lot:
    return title.transfer(user, lot, client_by_reference(client), reason)


def _split(user: User, lot: models.Lot, **given: Any) -> dict[str, Any]:
    return {"results": splits.split(user, lot, **given)}


@prepared
def _grades(ids: list[int]) -> Any:
    return Grading.objects.filter(among("pk", ids)).only("discount_pct", "certificate")


@prepared
def _warnings(ids: list[int]) -> Any:
    return models.Weighing.objects.filter(among("pk", ids)).only("warnings")


class Lots(Rows):
    """A member's are those it holds now; a warehouse's, all that it has taken in."""

    model = models.Lot
    serializer_class = LotSerializer
    filterset_class = filters.LotFilter
    attached = ("contract", "warehouse__operator", "holder__member")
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
    enwr = calls("enwr", title.set_enwr_number, "Record its eNWR number.", EnwrSerializer)
    split = calls(
        "split", _split, "Take new lots off it.", SplitSerializer, SplitLotsSerializer, 201
    )
    undo_split = calls(
        "undo_split", splits.undo_split, "Put its latest split back.", ReasonSerializer
    )
    correct_client = calls(
        "correct_client",
        client_corrections.correct_client,
        "It was entered for the wrong client.",
        RightClientSerializer,
        ClientCorrectionSerializer,
        201,
    )
    gate_checks = calls(
        "gate_checks",
        grading.answer_gate_checks,
        "Answer checks that a later version added.",
        GateChecksSerializer,
    )
    let_grade_stand = calls(
        "let_grade_stand", sampling.let_grade_stand, "An officer ends its doubts.", ReasonSerializer
    )
    write_off = calls(
        "write_off",
        losses.write_off,
        "An officer writes off all or part of it.",
        WriteOffSerializer,
        LossSerializer,
        201,
    )

    def paginate_queryset(self, queryset: Any) -> Any:
        lots = super().paginate_queryset(queryset)
        attach(lots, "grading", _grades([lot.grading_id for lot in lots if lot.grading_id]))
        attach(lots, "weighing", _warnings([lot.weighing_id for lot in lots if lot.weighing_id]))
        attach([lot for lot in lots if lot.broken], "specification")  # no other's obstacle needs it
        return lots

    @extend_schema(responses=StandingSerializer)
    @action(["get"], detail=True)
    def standing(self, request: Request, pk: str) -> Response:
        """What you can do to it now, and why not the rest."""
        lot = self.get_object()
        found = {
            "actions": {
                name: {"allowed": not why, "code": why and why.code, "message": why}
                for name, why in standing.standing(lot, self.user.role).items()
            },
            "worse_results": worse_results(lot),
            "tests_ordered": [order.purpose for order in lot.orders.filter(ended_at=None)],
            "unanswered_checks": [
                n for n in grading.gate_checks_of(lot, Rules()) if n not in lot.gate_facts
            ],
        }
        return self.answer(found, StandingSerializer)

    @extend_schema(responses=LotHistorySerializer)
    @action(["get"], detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """Everything that happened to it, oldest first."""
        return self.answer(
            {"results": history(self.user, self.get_object()), "next": None}, LotHistorySerializer
        )


class Encumbrances(Rows):
    """Holds and pledges."""

    model = models.Encumbrance
    serializer_class = EncumbranceSerializer
    filterset_class = filters.OfLot
    related = ("owner",)
    release = calls(
        "release",
        encumbrances.release,
        "Release it. A member cannot release its own pledge.",
        ReasonSerializer,
    )


class ClientCorrections(Rows):
    """Lots that the warehouse says it entered for the wrong client."""

    model = models.ClientCorrection
    serializer_class = ClientCorrectionSerializer
    filterset_class = filters.OfLot
    related = ("wrong__member", "right__member")
    decide = calls(
        "decide",
        client_corrections.decide_client,
        "The first client's member or an officer agrees, or declines.",
        AgreementSerializer,
    )
