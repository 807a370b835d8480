"""Trucks between their two weighings."""

from django.db import models
from django.db.models import Q

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import WAREHOUSE, Client, User
from ncdex_delivery.db.fields import KG, ExactField
from ncdex_delivery.db.rows import Row
from warehouses.models.lots import WEIGHED, Deposit, Warehouse
from warehouses.models.withdrawals import GatePass


class Truck(Row):
    class Purpose(models.TextChoices):
        DEPOSIT = "deposit", "Bringing goods"
        COLLECT = "collect", "Collecting goods"

    class Status(models.TextChoices):
        IN_YARD = "in_yard", "In the yard"
        LEFT = "left", "Weighed out"
        SENT_AWAY = "sent_away", "Sent away"

    seen_by = {WAREHOUSE: ("warehouse__operator",)}
    searched = ("vehicle", "slip")
    prefix = "T"
    page = "truck"

    warehouse = models.ForeignKey(Warehouse, models.PROTECT, related_name="trucks")
    purpose = models.CharField(max_length=7, choices=Purpose)
    client = models.ForeignKey(Client, models.PROTECT, related_name="+", db_index=False)
    commodity = models.CharField(max_length=16, blank=True)  # of what it brings
    vehicle = models.CharField(max_length=20)
    slip = models.CharField("weighbridge slip", max_length=40, blank=True)
    first_kg = ExactField(validators=WEIGHED, **KG)  # its gross if it brings goods, else its tare
    warnings = models.JSONField(default=list, blank=True)
    weighed_in_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    weighed_in_at = models.DateTimeField(default=clock.now)
    status = models.CharField(max_length=9, choices=Status, default=Status.IN_YARD)
    left_at = models.DateTimeField(null=True, blank=True)
    deposit = models.OneToOneField(Deposit, models.PROTECT, null=True, related_name="truck")
    gate_pass = models.OneToOneField(GatePass, models.PROTECT, null=True, related_name="truck")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["warehouse", "vehicle"], condition=Q(status="in_yard"), name="in_yard_once"
            )
        ]
