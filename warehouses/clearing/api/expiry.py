"""Positions, and what a closing makes of them."""

from datetime import date
from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.api import fields
from ncdex_delivery.api.views import Rows
from ncdex_delivery.contracts.api_figures import InContract
from ncdex_delivery.contracts.selectors import Rules
from warehouses.clearing import filters, models
from warehouses.clearing.services.positions import open_shorts


class PositionSerializer(InContract):
    client_reference = serializers.CharField(source="client.reference")
    flags = serializers.ListField(
        child=serializers.CharField(), help_text="The limits that it is over, and any odd part."
    )
    deliver_by = serializers.SerializerMethodField(
        help_text="For a short that is open at expiry, the last day on which it can deliver."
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
            "deliver_by",
        )

    @cached_property
    def deadlines(self) -> dict[int, date]:
        own = models.Position.objects.visible_to(self.context["request"].user)
        return {short.position.pk: short.deliver_by for short in open_shorts(own, Rules())}

    def get_deliver_by(self, position: models.Position) -> date | None:
        return self.deadlines.get(position.pk)


class Positions(Rows):
    """In the contract's trading measure, MT or bales. A short is negative."""

    model = models.Position
    serializer_class = PositionSerializer
    filterset_class = filters.ByClient
    related = ("contract", "client__member")


class ShareSerializer(fields.OfModel):
    class Meta:
        model = models.DefaultShare
        fields = ("client", "quantity_kg", "amount")


class DefaultSerializer(InContract):
    number = fields.number()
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
            "by_officer",
            "corrects",
            "waiver",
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

    model = models.Default
    serializer_class = DefaultSerializer
    filterset_class = filters.ClosingFilter
    related = ("contract", "client__member")
    prefetched = ("shares__client",)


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

    model = models.CashSettlement
    serializer_class = CashSettlementSerializer
    filterset_class = filters.ClosingFilter
    related = ("contract",)
