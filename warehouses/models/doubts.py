"""What puts a lot's grade in doubt, besides a worse result, and what ends a doubt."""

from django.db import models

from assaying.models import Certificate, Sample
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import User
from ncdex_delivery.db.guards import Issued
from warehouses.models.lots import Lot


class SampleOrder(Issued):
    """A test that the lot must have before it is delivered."""

    may_change = ("ended_at",)

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="orders")
    purpose = models.CharField(max_length=12, choices=Sample.Purpose)
    reason = models.TextField()
    at = models.DateTimeField(default=clock.now)
    ended_at = models.DateTimeField(null=True)


class SetAside(Issued):
    """An officer's decision that the lot's grade stands in spite of this result."""

    certificate = models.OneToOneField(Certificate, models.PROTECT, related_name="set_aside")
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    at = models.DateTimeField(default=clock.now)
