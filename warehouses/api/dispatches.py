"""Dispatch notes, and the lab's word on each sample. Nothing here names a lot."""

import django_filters
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assaying.models import Dispatch, Packet, Sample
from assaying.services import dispatches
from ncdex_delivery.accounts.models import WAREHOUSE
from ncdex_delivery.api import fields
from ncdex_delivery.api.views import Rows, calls, file_route
from ncdex_delivery.web.batches import MOST_ROWS
from ncdex_delivery.web.filtering import IdFilter, choice
from ncdex_delivery.web.pages import download
from warehouses.downloads import PDF, printing
from warehouses.services import sampling


class PacketSerializer(fields.OfModel):
    code = serializers.CharField(source="sample.code")

    class Meta:
        model = Packet
        fields = ("id", "dispatch", "sample", "code", "seal", "state", "remark", "marked_at")


class DispatchSerializer(fields.OfModel):
    number = fields.number()
    sender = serializers.CharField(source="sender.name")
    lab = serializers.CharField(source="lab.code")
    packets = PacketSerializer(many=True)

    class Meta:
        model = Dispatch
        fields = ("id", "number", "sender", "lab", "carrier", "sent_at", "packets")


class NewDispatchSerializer(fields.Input):
    samples = serializers.ListField(
        child=fields.Visible(Sample), min_length=1, max_length=MOST_ROWS
    )
    carrier = fields.text(200)


class DispatchedSerializer(serializers.Serializer):
    results = DispatchSerializer(many=True)


class Dispatches(Rows):
    model = Dispatch
    serializer_class = DispatchSerializer
    related = ("sender", "lab")
    prefetched = ("packets__sample",)

    @extend_schema(request=NewDispatchSerializer, responses={201: DispatchedSerializer})
    def create(self, request: Request) -> Response:
        """Send samples, all or none, with one note for each lab."""
        self.user.require(WAREHOUSE)
        given = self.given(NewDispatchSerializer)
        notes = sampling.dispatch_samples(self.user, given["samples"], given.get("carrier", ""))
        return self.answer({"results": notes}, DispatchedSerializer, 201)

    @file_route(PDF)
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        """The note that goes with the samples."""
        note = self.get_object()
        return download(f"{note}.pdf", printing().dispatch_note(note), PDF)


class PacketFilter(django_filters.FilterSet):
    dispatch = IdFilter()
    sample = IdFilter()
    state = choice("State", Packet.State.choices)


class MarkSerializer(fields.Input):
    damaged = serializers.BooleanField(default=False)
    remark = fields.text(200)


class Packets(Rows):
    """Each sample on a dispatch note."""

    model = Packet
    serializer_class = PacketSerializer
    filterset_class = PacketFilter
    related = ("sample", "dispatch")
    mark = calls("mark", dispatches.mark, "The lab marks it received or damaged.", MarkSerializer)
