"""Tenders and deliveries."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts.models import MEMBER, Client
from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from ncdex_delivery.api.views import Routes, Rows, calls, file_route
from ncdex_delivery.contracts.api_figures import InContract
from ncdex_delivery.errors import Refused
from warehouses.clearing import filters, models
from warehouses.clearing.services import settlements, tenders
from warehouses.clearing.services.bills import read_bills
from warehouses.downloads import pdf_response
from warehouses.models import Lot

MOST_TENDERED = 500


class SettlementSerializer(fields.OfModel):
    credited_kg = fields.shown(3, source="grading.credited_kg")
    discount_pct = fields.shown(2, source="grading.discount_pct")
    lines = fields.Steps()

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
            "due_on",
            "reversed",
            "reason",
            "report",
        )


class DeliveryListSerializer(serializers.ListSerializer):
    def to_representation(self, deliveries: Any) -> Any:
        read_bills(deliveries)
        return super().to_representation(deliveries)


class DeliverySerializer(InContract):
    number = fields.number()
    seller = serializers.CharField(source="seller.reference")
    buyer = serializers.CharField(source="buyer.reference", allow_null=True)
    total = fields.shown(
        2, source="latest.total", allow_null=True, help_text="After any supplementary settlement."
    )
    supplement_due = serializers.BooleanField(source="stale")
    settlements = SettlementSerializer(many=True, source="billed.settlements")
    amount_due = fields.shown(
        2,
        source="billed.bill.amount_due",
        allow_null=True,
        help_text="In all, once it has a buyer and a price.",
    )
    lines = fields.Steps(source="billed.bill.lines", allow_null=True)
    pay_in = serializers.DateField(source="billed.bill.pay_in", allow_null=True)
    unpaid = fields.shown(
        2,
        source="billed.unpaid",
        allow_null=True,
        help_text="What the buyer has still to pay, with any supplement.",
    )
    overdue = serializers.BooleanField(source="billed.overdue")
    report = serializers.IntegerField(
        source="latest.report_id", allow_null=True, help_text="The current report's document id."
    )
    warnings = fields.warnings()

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
            "amount_due",
            "lines",
            "pay_in",
            "unpaid",
            "overdue",
            "report",
            "allocation",
            "warnings",
        )
        list_serializer_class = DeliveryListSerializer

    def to_representation(self, delivery: Any) -> Any:
        if not isinstance(self.parent, DeliveryListSerializer):
            read_bills([delivery])
        return super().to_representation(delivery)


class BuyerSerializer(fields.Input):
    buyer = fields.Visible(Client)


class Deliveries(Rows):
    """Those in which you are the seller or the buyer."""

    model = models.Delivery
    serializer_class = DeliverySerializer
    filterset_class = filters.DeliveryFilter
    cancel = calls(
        "cancel",
        tenders.cancel_tender,
        "Take back a tender that has no buyer yet.",
        ReasonSerializer,
    )
    allocate = calls("allocate", tenders.allocate, "An officer names the buyer.", BuyerSerializer)
    settle = calls(
        "settle",
        settlements.settle,
        "An officer settles it, and thereby states that whatever is unpaid came in.",
    )
    pay_out = calls("pay_out", settlements.pay_out, "An officer settles it, if it is paid for.")

    @file_route("application/pdf")
    def report(self, request: Request, pk: str) -> HttpResponse:
        """The report of its settlement, byte for byte, whatever supplement followed."""
        return pdf_response(self._settled().settlement.report)

    @file_route("application/pdf")
    def current_report(self, request: Request, pk: str) -> HttpResponse:
        """Its latest supplement or, with none, its report."""
        return pdf_response(self._settled().latest.report)

    def _settled(self) -> Any:
        delivery = self.get_object()
        if delivery.settlement is None:
            raise Refused(
                f"Delivery {delivery} is not settled, so it has no report.", "not_settled"
            )
        return delivery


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
