"""Warehouses and their deposits."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts.models import WAREHOUSE, Client
from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from ncdex_delivery.api.views import Rows, calls, file_route
from warehouses import filters, models
from warehouses.downloads import pdf_response
from warehouses.services import corrections, deposits
from warehouses.services.gate_slips import gate_slip


class WarehouseSerializer(fields.OfModel):
    class Meta:
        model = models.Warehouse
        fields = (
            "id",
            "code",
            "name",
            "address",
            "centre",
            "registration_number",
            "registration_valid_until",
        )


class Warehouses(Rows):
    model = models.Warehouse
    serializer_class = WarehouseSerializer


class DepositSerializer(fields.OfModel):
    number = fields.number()
    commodity = serializers.CharField(source="contract.commodity")
    contract = serializers.CharField(source="contract.month")
    warnings = fields.warnings()

    class Meta:
        model = models.Deposit
        fields = (
            "id",
            "number",
            "date",
            "warehouse",
            "client",
            "commodity",
            "contract",
            "vehicle",
            "slip",
            "gross_kg",
            "tare_kg",
            "market_price",
            "opening_stock",
            "remarks",
            "lots",
            "warnings",
        )

    def to_representation(self, deposit: models.Deposit) -> Any:
        shown = super().to_representation(deposit)
        shown["lots"].sort()  # as they were entered, which the database may not keep
        return shown


class LotEntrySerializer(fields.Input):
    packages = serializers.IntegerField(min_value=1, max_value=100_000)
    packaging_kg = fields.figure(3)
    stack = fields.text(40, True)
    weighed_kg = fields.figure(
        3, required=False, help_text="With packaging. One lot may leave it out and take the rest."
    )
    marks = fields.text(200)
    gate_facts = fields.texts(required=False, help_text="Where this lot differs from the truck.")


class UnloadingSerializer(fields.Input):
    contract = fields.month(required=False, help_text="By default, the nearest.")
    slip = fields.text(40)
    tare_kg = fields.figure(3)
    gate_facts = fields.texts(
        default=dict, help_text='The specification\'s gate checks, as {"small_seed": "yes"}.'
    )
    market_price = fields.figure(2, 7, required=False)
    remarks = fields.text(6000)
    lots = LotEntrySerializer(many=True)

    def validate_lots(self, lots: list[dict[str, Any]]) -> list[deposits.LotEntry]:
        return [deposits.LotEntry(**entry) for entry in lots]


class ArrivalSerializer(UnloadingSerializer):
    warehouse = fields.Visible(models.Warehouse)
    client = fields.Visible(Client)
    commodity = fields.text(16, True)
    arrived_on = serializers.DateField(required=False)
    vehicle = fields.text(20, True)
    gross_kg = fields.figure(3)
    others_kg = fields.figure(
        3, required=False, help_text="To record a reversed lot again: the truck's other lots."
    )


class LotWeightSerializer(fields.Input):
    lot = serializers.IntegerField(min_value=1)
    weighed_kg = fields.figure(
        3, default=None, allow_null=True, help_text="Left out, it takes the rest."
    )


class TruckCorrectionSerializer(ReasonSerializer):
    gross_kg = fields.figure(3)
    tare_kg = fields.figure(3)
    vehicle = fields.text(20)
    weights = LotWeightSerializer(
        many=True, required=False, help_text="Where the truck had several lots, those that change."
    )

    def validate_weights(self, weights: list[dict[str, Any]]) -> dict[int, Any]:
        return {each["lot"]: each["weighed_kg"] for each in weights}


class Deposits(Rows):
    model = models.Deposit
    serializer_class = DepositSerializer
    filterset_class = filters.DepositFilter
    related = ("contract",)
    prefetched = ("lots",)
    correct = calls(
        "correct",
        corrections.correct_truck,
        "Correct a mistyped gross, tare or vehicle.",
        TruckCorrectionSerializer,
    )

    @file_route("application/pdf")
    def slip(self, request: Request, pk: str) -> HttpResponse:
        """The signed gate slip, as the deposit now stands."""
        return pdf_response(gate_slip(self.user, self.get_object()))

    @extend_schema(request=ArrivalSerializer)
    def create(self, request: Request) -> Response:
        """Record one truck, as one lot or several."""
        self.user.require(WAREHOUSE)
        given = self.given(ArrivalSerializer)
        return self.answer(
            deposits.record_deposit(self.user, deposits.Arrival(**given)), status=201
        )
