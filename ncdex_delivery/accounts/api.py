from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from ncdex_delivery.accounts import clients, services
from ncdex_delivery.accounts.event_kinds import kinds
from ncdex_delivery.accounts.events import feed
from ncdex_delivery.accounts.filters import ClientFilter
from ncdex_delivery.accounts.models import MEMBER, Client, Event
from ncdex_delivery.api import fields
from ncdex_delivery.api.views import Routes, Rows, calls
from ncdex_delivery.web.filtering import LARGEST_ID


class ClientSerializer(fields.OfModel):
    reference = serializers.CharField()

    class Meta:
        model = Client
        fields = ("id", "reference", "code", "name", "address", "gstin", "active")


class ClientChangeSerializer(fields.Input):
    name = serializers.CharField(max_length=200, required=False)
    address = fields.text(500)
    gstin = fields.text(15)
    pan = fields.text(10)
    reason = fields.text(6000)


class ClientQueryFilter(ClientFilter):
    q = django_filters.CharFilter(method="search", help_text="Words of its name or code.")
    code = django_filters.CharFilter(lookup_expr="iexact")


class NewClientSerializer(fields.Input):
    code = fields.text(20, True)
    name = fields.text(200, True)
    address = fields.text(500)
    gstin = fields.text(15)
    pan = fields.text(10)


class Clients(Rows):
    """A member's own clients. A warehouse sees every client, to take deposits for."""

    model = Client
    serializer_class = ClientSerializer
    related = ("member",)
    filterset_class = ClientQueryFilter
    change = calls(
        "change",
        clients.change_client,
        "Correct the details that are sent.",
        ClientChangeSerializer,
    )

    @extend_schema(request=NewClientSerializer)
    def create(self, request: Request) -> Response:
        self.user.require(MEMBER)
        return self.answer(
            services.add_client(self.user, **self.given(NewClientSerializer)), status=201
        )


class EventSerializer(fields.OfModel):
    kind = serializers.CharField(help_text="One of event-kinds/. Later releases add more.")
    data = serializers.DictField()  # type: ignore[assignment]

    class Meta:
        model = Event
        fields = ("id", "at", "kind", "data")


@extend_schema_serializer(many=False)
class FeedSerializer(serializers.Serializer):
    results = EventSerializer(many=True)
    next = serializers.URLField(allow_null=True, help_text="Null once you have caught up.")
    cursor = serializers.CharField(help_text="Keep this, and send it to carry on later.")
    warnings = serializers.ListField(
        child=serializers.CharField(), required=False, help_text=fields.QUERY_WARNINGS
    )


class FeedQuerySerializer(serializers.Serializer):
    cursor = serializers.IntegerField(min_value=0, max_value=LARGEST_ID, default=0)
    limit = serializers.IntegerField(min_value=1, max_value=500, default=100)


class Events(Routes):
    serializer_class = FeedSerializer
    pagination_class = None
    filter_backends = ()

    queries = {"list": FeedQuerySerializer}

    def list(self, request: Request) -> Response:
        """What happened to your lots, samples and deliveries, oldest first, with none skipped."""
        asked = self.asked()
        after = asked["cursor"]
        limit = asked["limit"]
        events = feed(self.user, after, limit + 1)
        page: Any = events[:limit]
        cursor = page[-1].position if page else after
        following = None
        if len(events) > limit:
            following = replace_query_param(request.build_absolute_uri(), "cursor", cursor)
        return self.answer({"results": page, "next": following, "cursor": cursor})


class EventKindSerializer(serializers.Serializer):
    kind = serializers.CharField()
    meaning = serializers.CharField()
    told = serializers.CharField(help_text="Who gets it, besides the exchange.")
    data = serializers.DictField(  # type: ignore[assignment]
        child=serializers.CharField(), help_text="What each key holds."
    )
    sometimes = serializers.ListField(
        child=serializers.CharField(), help_text="The keys of `data` that may be absent."
    )


@extend_schema_serializer(many=False)
class EventKindsSerializer(serializers.Serializer):
    results = EventKindSerializer(many=True)
    next = serializers.URLField(allow_null=True)


class EventKinds(Routes):
    serializer_class = EventKindsSerializer
    pagination_class = None
    filter_backends = ()

    def list(self, request: Request) -> Response:
        """Every kind of event, with its data."""
        return self.answer({"results": list(kinds().values()), "next": None})
