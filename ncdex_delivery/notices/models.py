"""An organisation's notices, and how far each of its users has read and been mailed."""

from django.db import models

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Organisation, User
from ncdex_delivery.db.rows import Row
from ncdex_delivery.notices.wording import Topic


class Progress(Row):
    """One row: the place in the event feed up to which notices are made."""

    position = models.BigIntegerField(default=0)


class Notice(Row):
    """Things of one topic that happened close together. The exchange's have no organisation."""

    page = "notice"

    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, db_index=False)
    topic = models.CharField(max_length=12, choices=Topic)
    first_at = models.DateTimeField()
    last_at = models.DateTimeField(db_index=True)
    count = models.PositiveIntegerField(default=0)
    last_line = models.BigIntegerField(default=0)  # an id; they rise as lines are committed

    class Meta:
        indexes = [models.Index(fields=["organisation", "last_line"])]


class Line(Row):
    notice = models.ForeignKey(Notice, models.CASCADE, related_name="lines")
    at = models.DateTimeField()  # of its event
    noted_at = models.DateTimeField(default=clock.now)
    text = models.TextField()
    url = models.CharField(max_length=200)

    class Meta:
        ordering = ["pk"]


class Recipient(Row):
    class Pace(models.TextChoices):
        AT_ONCE = "at_once", "At once"
        DAILY = "daily", "In one digest each morning"
        NEVER = "never", "No e-mail"

    user = models.OneToOneField(User, models.CASCADE, related_name="recipient")
    pace = models.CharField(max_length=7, choices=Pace, default=Pace.AT_ONCE)
    unmailed = models.JSONField(default=list, blank=True)  # topics
    seen_line = models.BigIntegerField(default=0)
    mailed_line = models.BigIntegerField(default=0)
    mailed_at = models.DateTimeField(null=True, blank=True)
    # The mail server refused their address, for now or for good.
    refusal = models.CharField(max_length=300, blank=True)
    rests_until = models.DateTimeField(default=clock.now)
