"""A back-office's address, each message for it, and each attempt to send one."""

from datetime import datetime

from django.db import models
from django.db.models import Q

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import ASSAYER, MEMBER, WAREHOUSE, Event, Organisation, User
from ncdex_delivery.db.rows import Row
from ncdex_delivery.digests import digest

TEST_KIND = "webhook.test"


class Webhook(Row):
    class Status(models.TextChoices):
        ASKED = "asked", "Awaiting approval"
        ACTIVE = "active"
        PAUSED = "paused"
        DECLINED = "declined"

    seen_by = dict.fromkeys((WAREHOUSE, ASSAYER, MEMBER), ("organisation",))
    prefix = "WH"
    page = "webhook"

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="webhooks")
    url = models.CharField("address", max_length=500)
    description = models.CharField(max_length=200, blank=True)
    kinds = models.JSONField(default=list, blank=True)  # kinds or families; none is all
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    added_at = models.DateTimeField(default=clock.now)
    status = models.CharField(max_length=8, choices=Status, default=Status.ASKED)
    remark = models.TextField(blank=True)  # why it is declined or paused

    secret = models.CharField(max_length=60)
    former_secret = models.CharField(max_length=60, blank=True)
    former_until = models.DateTimeField(null=True, blank=True)

    position = models.BigIntegerField()  # in the feed, up to which its messages are made
    failures = models.PositiveIntegerField(default=0)  # in a row
    failing_since = models.DateTimeField(null=True, blank=True)
    told_of_failing = models.BooleanField(default=False)
    rests_until = models.DateTimeField(default=clock.now)
    # A sender's claim. It runs out, so one that dies holds nothing up for long.
    sender = models.CharField(max_length=32, blank=True)
    busy_until = models.DateTimeField(default=clock.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["organisation", "url"], name="one_webhook")]

    def wants(self, kind: str) -> bool:
        return not self.kinds or kind in self.kinds or f"{kind.partition('.')[0]}.*" in self.kinds

    def secrets(self) -> list[str]:
        overlapping = self.former_until and clock.now() < self.former_until
        return [self.secret, self.former_secret] if overlapping else [self.secret]


class Message(Row):
    """An event for one webhook or, with no event, a test."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        DELIVERED = "delivered"
        FAILED = "failed"

    seen_by = dict.fromkeys((WAREHOUSE, ASSAYER, MEMBER), ("webhook__organisation",))
    prefix = "WM"
    page = "webhook-message"

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="messages")
    event = models.ForeignKey(Event, models.PROTECT, null=True, related_name="+", db_index=False)
    queued_at = models.DateTimeField(default=clock.now)
    status = models.CharField(max_length=9, choices=Status, default=Status.WAITING)
    failures = models.PositiveSmallIntegerField(default=0)  # since it was last queued
    send_at = models.DateTimeField(default=clock.now)

    class Meta:
        indexes = [
            models.Index(
                fields=["webhook", "send_at", "id"], condition=Q(status="waiting"), name="to_send"
            ),
            models.Index(fields=["send_at"], condition=Q(status="delivered"), name="to_forget"),
        ]
        constraints = [models.UniqueConstraint(fields=["webhook", "event"], name="one_message")]

    @property
    def kind(self) -> str:
        return self.event.kind if self.event else TEST_KIND

    @property
    def next_try(self) -> datetime | None:
        sending = (self.status, self.webhook.status) == (self.Status.WAITING, Webhook.Status.ACTIVE)
        return max(self.send_at, self.webhook.rests_until) if sending else None

    @property
    def webhook_id_header(self) -> str:
        """The same on each try and replay. It has the time in it, as a restore reuses ids."""
        of = [self.event.pk, self.event.at] if self.event else [self.pk, self.queued_at]
        return f"msg_{digest([self.webhook_id, self.kind, *of])[:32]}"


class Attempt(Row):
    message = models.ForeignKey(Message, models.CASCADE, related_name="attempts")
    at = models.DateTimeField(default=clock.now)
    http_status = models.PositiveSmallIntegerField(null=True)
    outcome = models.CharField(max_length=300)  # the start of the answer, or why there was none
    milliseconds = models.PositiveIntegerField()

    class Meta:
        ordering = ["pk"]
