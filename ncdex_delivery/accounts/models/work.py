"""Background work that is not done yet: jobs that failed, and mail that is to be sent."""

from django.db import models

from ncdex_delivery import clock
from ncdex_delivery.accounts.models.parties import User
from ncdex_delivery.db.rows import Row


class FailedJob(Row):
    """A job whose last run failed. It is deleted when a run succeeds."""

    task = models.CharField(max_length=200)
    ids = models.CharField(max_length=100, blank=True)  # the task's arguments, between commas
    title = models.TextField()
    cause = models.TextField()
    failures = models.PositiveIntegerField(default=0)
    since = models.DateTimeField(default=clock.now)
    retry_at = models.DateTimeField(default=clock.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["task", "ids"], name="one_failed_job")]

    def __str__(self) -> str:
        return self.title

    @property
    def arguments(self) -> list[int]:
        return [int(each) for each in self.ids.split(",") if each]


class ResetMail(Row):
    """A password link that was asked for. The link is made as it is sent, and never stored."""

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    asked_at = models.DateTimeField(default=clock.now)
