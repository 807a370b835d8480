"""Notices, as the page shows them. A program that acts on what happens wants events/."""

from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.api import fields
from ncdex_delivery.api.views import Rows
from ncdex_delivery.notices import services
from ncdex_delivery.notices.models import Line, Notice, Recipient
from ncdex_delivery.notices.selectors import notices_of, recipient_of
from ncdex_delivery.notices.wording import Topic, topics_of


class NoticeLineSerializer(fields.OfModel):
    class Meta:
        model = Line
        fields = ("at", "text", "url")


class NoticeSerializer(fields.OfModel):
    topic = serializers.CharField()
    title = serializers.CharField(source="get_topic_display")
    unread = serializers.SerializerMethodField()
    lines = NoticeLineSerializer(many=True)

    class Meta:
        model = Notice
        fields = ("id", "topic", "title", "first_at", "last_at", "count", "unread", "lines")

    @cached_property
    def seen(self) -> int:
        return recipient_of(self.context["request"].user).seen_line

    def get_unread(self, notice: Notice) -> bool:
        return notice.last_line > self.seen


class MailChoiceSerializer(fields.Input):
    pace = serializers.ChoiceField(Recipient.Pace.choices, required=False)
    topics = serializers.ListField(
        child=serializers.ChoiceField(Topic.values), required=False, max_length=len(Topic)
    )


class Notices(Rows):
    """Your organisation's, for people to read."""

    model = Notice
    serializer_class = NoticeSerializer
    prefetched = ("lines",)

    def visible(self) -> Any:
        return notices_of(self.user)

    @extend_schema(request=None, responses={200: {"type": "object"}})
    @action(["post"], detail=False, url_path="mark-read")
    def mark_read(self, request: Request) -> Response:
        """Mark all of them read, for you alone."""
        self.given(fields.Input)
        services.mark_seen(self.user, services.last_line(self.user))
        return Response({})

    @extend_schema(request=MailChoiceSerializer, responses=MailChoiceSerializer)
    @action(["get", "post"], detail=False)
    def mail(self, request: Request) -> Response:
        """When you are mailed, and of what. The address is changed on the page, by password."""
        if request.method == "POST":
            services.choose_mail(self.user, **self.given(MailChoiceSerializer))
        recipient = recipient_of(self.user)
        topics = [each for each in topics_of(self.user.role) if each not in recipient.unmailed]
        return self.answer({"pace": recipient.pace, "topics": topics}, MailChoiceSerializer)
