"""The search box, by API."""

from drf_spectacular.utils import extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.api.views import Routes
from warehouses.home.search import LONGEST, MOST, kinds_to_search, scanned, search


class FindQuerySerializer(serializers.Serializer):
    q = serializers.CharField(max_length=LONGEST, required=False, allow_blank=True)


class HitSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="Such as lot, sample or gate_pass.")
    id = serializers.IntegerField()
    name = serializers.CharField()
    detail = serializers.CharField(allow_blank=True)


@extend_schema_serializer(many=False)
class HitsSerializer(serializers.Serializer):
    results = HitSerializer(many=True)
    next = serializers.URLField(allow_null=True)


class Find(Routes):
    serializer_class = HitsSerializer
    pagination_class = None
    filter_backends = ()
    queries = {"list": FindQuerySerializer}

    def list(self, request: Request) -> Response:
        """A scan, or any number, vehicle, slip, stack or client: the ten newest of each kind."""
        kinds = kinds_to_search(self.user, scanned(self.asked().get("q", "")))
        found = [
            {"kind": kind.rows.model._meta.verbose_name.replace(" ", "_"), **hit._asdict()}
            for kind, hits in search(kinds)
            for hit in hits[:MOST]
        ]
        return self.answer({"results": found, "next": None})
