"""Webhooks and their log."""

import json
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts.audit import MAX_REASON
from ncdex_delivery.api import fields
from ncdex_delivery.api.views import Rows, calls
from ncdex_delivery.webhooks import outbox, services
from ncdex_delivery.webhooks.filters import MessageFilter, WebhookFilter
from ncdex_delivery.webhooks.models import Attempt, Message, Webhook

KINDS = "Kinds from event-kinds/, or families such as lot.*. With none, every event is sent."


class WebhookSerializer(fields.OfModel):
    number = fields.number()
    organisation = serializers.CharField(source="organisation.code")
    kinds = serializers.ListField(child=serializers.CharField(), help_text=KINDS)

    class Meta:
        model = Webhook
        fields: tuple[str, ...] = (
            "id",
            "number",
            "organisation",
            "url",
            "description",
            "kinds",
            "status",
            "remark",
            "added_at",
            "failing_since",
            "former_until",
        )


class WebhookWithSecretSerializer(WebhookSerializer):
    secret = serializers.CharField(help_text="Keep it now. It is not given again.")

    class Meta(WebhookSerializer.Meta):
        fields = (*WebhookSerializer.Meta.fields, "secret")


class WebhookChangeSerializer(fields.Input):
    description = fields.text(200)
    kinds = serializers.ListField(
        child=fields.text(60, True), required=False, max_length=200, help_text=KINDS
    )


class NewWebhookSerializer(WebhookChangeSerializer):
    url = fields.text(500, True)


class WebhookDecisionSerializer(fields.Input):
    approved = serializers.BooleanField()
    reason = fields.text(MAX_REASON)


class RotationSerializer(fields.Input):
    overlap_hours = serializers.IntegerField(
        min_value=0,
        max_value=services.MOST_OVERLAP_HOURS,
        default=services.OVERLAP_HOURS,
        help_text="How long the old secret signs too. Give 0 if it has leaked.",
    )


class WebhookReplaySerializer(fields.Input):
    since = serializers.DateTimeField(
        required=False, help_text="Also send every event from this time on, delivered or not."
    )


class AttemptSerializer(fields.OfModel):
    class Meta:
        model = Attempt
        fields = ("at", "http_status", "outcome", "milliseconds")


class WebhookMessageSerializer(fields.OfModel):
    webhook_id_header = serializers.CharField(help_text="Its `webhook-id`.")
    kind = serializers.CharField()
    body = serializers.SerializerMethodField()
    next_try = serializers.DateTimeField(allow_null=True)
    attempts = AttemptSerializer(many=True)

    class Meta:
        model = Message
        fields = (
            "id",
            "webhook",
            "webhook_id_header",
            "event",
            "kind",
            "body",
            "queued_at",
            "status",
            "next_try",
            "attempts",
        )

    def get_body(self, message: Message) -> dict[str, Any]:
        return dict(json.loads(outbox.body_of(message)))


class Webhooks(Rows):
    """Addresses to which your organisation's events are sent, once an officer approves."""

    model = Webhook
    serializer_class = WebhookSerializer
    filterset_class = WebhookFilter
    related = ("organisation",)
    decide = calls(
        "decide", services.decide, "An officer approves or declines it.", WebhookDecisionSerializer
    )
    change = calls("change", services.change, "Change what is sent.", WebhookChangeSerializer)
    pause = calls("pause", services.pause, "Stop sending. Nothing is lost meanwhile.")
    resume = calls("resume", services.resume, "Go on from where it stopped.")
    test = calls(
        "test",
        services.send_test,
        "Queue a test message. Fetch it from webhook-messages/ for the answer.",
        gives=WebhookMessageSerializer,
        status=202,
    )
    replay = calls(
        "replay", services.replay, "Send now all that is not delivered.", WebhookReplaySerializer
    )
    rotate_secret = calls(
        "rotate_secret",
        services.rotate_secret,
        "Make a new secret.",
        RotationSerializer,
        WebhookWithSecretSerializer,
    )

    @extend_schema(request=NewWebhookSerializer, responses={201: WebhookWithSecretSerializer})
    def create(self, request: Request) -> Response:
        """Ask for events to be sent to an address."""
        webhook = services.add(self.user, **self.given(NewWebhookSerializer))
        return self.answer(webhook, WebhookWithSecretSerializer, 201)

    def destroy(self, request: Request, pk: str) -> Response:
        """Remove it, with its log."""
        services.remove(self.user, self.get_object())
        return Response(status=204)


class WebhookMessages(Rows):
    """The log: each message, with each attempt to send it."""

    model = Message
    serializer_class = WebhookMessageSerializer
    filterset_class = MessageFilter
    related = ("event", "webhook")
    prefetched = ("attempts",)
    replay = calls("replay", services.replay_message, "Send it again, with the same `webhook-id`.")
