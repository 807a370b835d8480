"""Holdings, the ledger and the stock register."""

from typing import Any

from rest_framework import mixins, serializers

from ncdex_delivery.api import fields
from ncdex_delivery.api.paging import NewestFirst
from ncdex_delivery.api.views import Routes, Rows
from warehouses import filters, models
from warehouses.selectors.stock import deliverable_now


class HoldingSerializer(fields.OfModel):
    client_reference = serializers.CharField(source="client.reference")
    centre = serializers.CharField(source="warehouse.centre")
    deliverable_kg = fields.shown(3, source="free_kg")

    class Meta:
        model = models.Holding
        fields = (
            "id",
            "client",
            "client_reference",
            "warehouse",
            "centre",
            "commodity",
            "outcome",
            *models.Holding.TOTALS,
        )


class Holdings(Rows):
    """Totals by client, warehouse, commodity and grade."""

    model = models.Holding
    serializer_class = HoldingSerializer
    filterset_class = filters.HoldingFilter
    related = ("client__member", "warehouse")

    def visible(self) -> Any:
        return super().visible().filter(lots__gt=0).annotate(free_kg=deliverable_now())


class LedgerEntrySerializer(fields.OfModel):
    class Meta:
        model = models.LedgerEntry
        fields = "__all__"


class Ledger(Rows):
    model = models.LedgerEntry
    serializer_class = LedgerEntrySerializer
    filterset_class = filters.LedgerFilter


class RegisterLineSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="lot", help_text="The lot's id.")
    client = serializers.IntegerField()
    client_name = serializers.CharField()
    commodity = serializers.CharField()
    warehouse_name = serializers.CharField(source="warehouse")
    physical_kg = fields.shown(3, source="physical")
    credited_kg = fields.shown(3, source="credited")


class ByLot(NewestFirst):
    ordering = "-lot"


class StockRegister(mixins.ListModelMixin, Routes):
    """Who held what at the end of a day; by default, today."""

    serializer_class = RegisterLineSerializer
    filterset_class = filters.RegisterFilter
    pagination_class = ByLot

    def get_queryset(self) -> Any:
        entries = models.LedgerEntry.objects
        return (
            entries.none()
            if getattr(self, "swagger_fake_view", False)
            else entries.visible_to(self.user)
        )


class RecordedWeighingSerializer(fields.OfModel):
    number = fields.number()
    net_kg = fields.shown(3)
    warnings = fields.warnings()

    class Meta:
        model = models.Weighing
        exclude = ("by", "reason")  # those are in the lot's history, for whom it may show them


class Weighings(Rows):
    """Net is gross less tare, others and packaging. `moisture_from` is a certificate's id."""

    model = models.Weighing
    serializer_class = RecordedWeighingSerializer
    filterset_class = filters.OfLot
