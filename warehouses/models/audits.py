"""An officer's count of what a warehouse holds."""

from django.db import models
from django.db.models import Q

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import OFFICER, WAREHOUSE, User
from ncdex_delivery.db.fields import KG, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.db.rows import Row
from warehouses.models.documents import Document
from warehouses.models.lots import COUNTED, WEIGHED, Encumbrance, Lot, Warehouse


class StockAudit(Issued):
    class Status(models.TextChoices):
        COUNTING = "counting"
        COMPLETED = "completed"
        CANCELLED = "cancelled"

    may_change = ("status", "ended_on", "auditor", "remarks", "sheet", "report")
    seen_by = {WAREHOUSE: ("warehouse__operator",)}
    prefix = "SA"
    page = "audit"

    warehouse = models.ForeignKey(Warehouse, models.PROTECT, related_name="audits")
    opened_at = models.DateTimeField(default=clock.now)
    status = models.CharField(max_length=9, choices=Status, default=Status.COUNTING)
    ended_on = models.DateField(null=True, blank=True)
    auditor = models.CharField("counted by", max_length=200, blank=True)
    remarks = models.TextField(blank=True, max_length=6000)
    sheet = models.OneToOneField(Document, models.PROTECT, null=True, related_name="+")
    report = models.OneToOneField(Document, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["warehouse"], condition=Q(status="counting"), name="one_audit_at_a_time"
            )
        ]

    def shown_to(self, user: User) -> bool:
        """The warehouse learns what was found from the report, and not during the count."""
        return user.role == OFFICER or self.report_id is not None


class StockCount(Row):
    """One lot's line. It may be typed over until the audit is completed; the report freezes it."""

    seen_by = {WAREHOUSE: ("audit__warehouse__operator",)}

    audit = models.ForeignKey(StockAudit, models.PROTECT, related_name="counts", db_index=False)
    lot = models.ForeignKey(Lot, models.PROTECT, related_name="+", db_index=False)
    book_packages = models.IntegerField()
    book_kg = ExactField(**KG)
    found_packages = models.PositiveIntegerField(null=True, blank=True, validators=COUNTED[1:])
    found_kg = ExactField(null=True, blank=True, validators=WEIGHED, **KG)  # net, if it was weighed
    remarks = models.CharField(max_length=200, blank=True)
    hold = models.OneToOneField(Encumbrance, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["audit", "lot"], name="counted_once")]
