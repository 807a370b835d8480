"""What happened: the audit trail, the event feed, and answers kept for retries."""

from typing import Any

from django.apps import apps
from django.db import models

from ncdex_delivery import clock
from ncdex_delivery.accounts.models.parties import Organisation, User
from ncdex_delivery.db.fields import RUPEES, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.db.rows import Row
from ncdex_delivery.digests import digest
from ncdex_delivery.figures import ZERO


class AuditEntry(Issued):
    chain = models.CharField(max_length=40)
    position = models.PositiveIntegerField()
    at = models.DateTimeField()
    actor = models.CharField(max_length=150)
    action = models.CharField(max_length=40)
    subject = models.CharField(max_length=200)
    # Every holder of a lot reads its summaries, so they name no party and no price.
    summary = models.TextField()
    before = models.JSONField()
    after = models.JSONField()
    reason = models.TextField(blank=True)
    hash = models.CharField(max_length=64)

    # Stored hashes depend on this order.
    HASHED = (
        "chain", "position", "at", "actor", "action", "subject", "summary", "before", "after",
        "reason",
    )  # fmt: skip

    class Meta:
        verbose_name_plural = "audit entries"
        constraints = [models.UniqueConstraint(fields=["chain", "position"], name="audit_order")]

    def __str__(self) -> str:
        return f"audit row {self.pk} ({self.chain}, entry {self.position})"

    def hash_after(self, previous: str) -> str:
        return digest([previous, *(getattr(self, name) for name in self.HASHED)])


class Event(Row):
    """One row for each organisation that is told; the exchange's row has none."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, db_index=False)
    # Given once the row is committed; see events.py.
    position = models.BigIntegerField(null=True, unique=True)
    at = models.DateTimeField(default=clock.now)
    kind = models.CharField(max_length=40)
    data = models.JSONField()

    class Meta:
        indexes = [
            models.Index(fields=["organisation", "position"]),
            models.Index(
                fields=["position"], condition=models.Q(organisation=None), name="exchange_events"
            ),
            models.Index(fields=["id"], condition=models.Q(position=None), name="new_events"),
        ]


class Reminder(Row):
    """What a member was last told of a row that a sweep watches, so that it is said once."""

    kind = models.CharField(max_length=40)
    row_id = models.PositiveBigIntegerField()
    member = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    day = models.DateField()
    amount = ExactField(default=ZERO, **RUPEES)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "row_id"], name="one_reminder")]


class Answer(Row):
    """What a request was told, so that repeating it does nothing twice."""

    user = models.ForeignKey(User, models.CASCADE, db_index=False)
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    body = models.TextField()
    at = models.DateTimeField(default=clock.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer")]


class Approval(Issued):
    """An officer's act that waits for a second officer. `kind` is a key of settings.APPROVABLE."""

    class Status(models.TextChoices):
        ASKED = "asked", "Awaiting a second officer"
        APPROVED = "approved"
        DECLINED = "declined"

    may_change = ("status", "decided_by", "decision")
    prefix = "AP"
    page = "approval"

    kind = models.CharField(max_length=30)
    model = models.CharField(max_length=60)
    row_id = models.PositiveBigIntegerField()
    figures = models.JSONField()
    summary = models.TextField()
    reason = models.TextField()
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    asked_at = models.DateTimeField(default=clock.now)
    status = models.CharField(max_length=8, choices=Status, default=Status.ASKED, db_index=True)
    decided_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", db_index=False
    )
    decision = models.TextField(blank=True)

    def subject(self) -> Any:
        return apps.get_model(self.model).objects.get(pk=self.row_id)
