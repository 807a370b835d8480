"""Tenders, deliveries, and what expiry leaves behind."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts.models import MEMBER, OFFICER, Client
from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from ncdex_delivery.api.views import Routes, Rows, calls, file_route
from ncdex_delivery.errors import Refused
from warehouses.clearing import filters, models
from warehouses.clearing.services import settlements, tenders
from warehouses.downloads import pdf_response
from warehouses.models import Lot

MOST_TENDERED = 500


class InContract(serializers.ModelSerializer):
    commodity = serializers.CharField(source="contract.commodity")
    contract = serializers.CharField(source="contract.month")


class SettlementSerializer(serializers.ModelSerializer):
    credited_kg = fields.shown(3, source="grading.credited_kg")
    discount_pct = fields.shown(2, source="grading.discount_pct")
    lines = fields.StepSerializer(source="report.snapshot.value.lines", many=True)

    class Meta:
        model = models.Settlement
        fields = (
            "sequence",
            "credited_kg",
            "discount_pct",
            "price",
            "differential",
            "lines",
            "total",
            "payable",
            "pay_in",
            "reason",
            "report",
        )


class DeliverySerializer(InContract):
    number = serializers.CharField(source="__str__")
    seller = serializers.CharField(source="seller.reference")
    buyer = serializers.CharField(source="buyer.reference", allow_null=True)
    total = fields.shown(
        2, source="latest.total", allow_null=True, help_text="After any supplementary settlement."
    )
    supplement_due = serializers.BooleanField(source="stale")
    settlements = SettlementSerializer(many=True)

    class Meta:
        model = models.Delivery
        fields = (
            "id",
            "number",
            "lot",
            "weighing",
            "commodity",
            "contract",
            "tender_date",
            "status",
            "seller",
            "buyer",
            "total",
            "supplement_due",
            "settlements",
        )


class BuyerSerializer(fields.Input):
    buyer = fields.Visible(Client)


class Deliveries(Rows):
    """Those in which you are the seller or the buyer."""

    model, serializer_class, filterset_class = (
        models.Delivery,
        DeliverySerializer,
        filters.DeliveryFilter,
    )
    related = ("contract", "seller__member", "buyer__member", "latest")
    prefetched = ("settlements__grading", "settlements__report")
    cancel = calls(
        "cancel",
        tenders.cancel_tender,
        "Take back a tender that has no buyer yet.",
        ReasonSerializer,
    )
    allocate = calls("allocate", tenders.allocate, "An officer names the buyer.", BuyerSerializer)
    settle = calls("settle", settlements.settle, "An officer settles it.")

    @file_route("application/pdf")
    def report(self, request: Request, pk: str) -> HttpResponse:
        """The report as first issued, byte for byte. Supplementary ones are in documents/."""
        delivery = self.get_object()
        if delivery.settlement is None:
            raise Refused(
                f"Delivery {delivery} is not settled, so it has no report.", "not_settled"
            )
        return pdf_response(delivery.settlement.report)


class TenderSerializer(fields.Input):
    lots = serializers.ListField(child=fields.Visible(Lot), min_length=1, max_length=MOST_TENDERED)
    contract = fields.month(default="", help_text="By default, the nearest.")


class TenderedSerializer(serializers.Serializer):
    results = DeliverySerializer(many=True)


class Tenders(Routes):
    serializer_class = TenderedSerializer

    @extend_schema(request=TenderSerializer)
    def create(self, request: Request) -> Response:
        """Tender lots, all or none. Each becomes a delivery."""
        self.user.require(MEMBER)
        given = self.given(TenderSerializer)
        return self.answer(
            {"results": tenders.tender_lots(self.user, given["lots"], given["contract"])},
            status=201,
        )


class PositionSerializer(InContract):
    client_reference = serializers.CharField(source="client.reference")
    flags = serializers.ListField(
        child=serializers.CharField(), help_text="The limits that it is over."
    )

    class Meta:
        model = models.Position
        fields = (
            "id",
            "commodity",
            "contract",
            "client",
            "client_reference",
            "quantity",
            "open_quantity",
            "last_price",
            "flags",
        )


class Positions(Rows):
    """In the contract's trading measure, MT or bales. A short is negative."""

    model, serializer_class, filterset_class = models.Position, PositionSerializer, filters.ByClient
    related = ("contract", "client__member")


class ShareSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.DefaultShare
        fields = ("client", "quantity_kg", "amount")


class DefaultSerializer(InContract):
    number = serializers.CharField(source="__str__")
    defaulter = serializers.CharField(source="client.reference")
    lines = fields.StepSerializer(source="working.lines", many=True)
    shares = serializers.SerializerMethodField()

    class Meta:
        model = models.Default
        fields = (
            "id",
            "number",
            "commodity",
            "contract",
            "date",
            "side",
            "defaulter",
            "quantity_kg",
            "count",
            "total",
            "fund",
            "corporation",
            "counterparty",
            "lines",
            "shares",
            "current",
        )

    @extend_schema_field(ShareSerializer(many=True))
    def get_shares(self, default: models.Default) -> Any:
        user = self.context["request"].user
        own = [
            s
            for s in default.shares.all()
            if user.role == OFFICER or s.client.member_id == user.organisation_id
        ]
        return ShareSerializer(own, many=True).data


class Defaults(Rows):
    """Your clients' defaults, and those for which they are compensated."""

    model, serializer_class, filterset_class = (
        models.Default,
        DefaultSerializer,
        filters.ClosingFilter,
    )
    related, prefetched = ("contract", "client__member"), ("shares__client",)


class CashSettlementSerializer(InContract):
    class Meta:
        model = models.CashSettlement
        fields = (
            "id",
            "commodity",
            "contract",
            "client",
            "quantity_kg",
            "last_price",
            "fsp",
            "amount",
            "working",
            "current",
        )


class CashSettlements(Rows):
    """A negative amount is paid."""

    model, serializer_class, filterset_class = (
        models.CashSettlement,
        CashSettlementSerializer,
        filters.ClosingFilter,
    )
    related = ("contract",)
