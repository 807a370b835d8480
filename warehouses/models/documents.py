"""Issued documents: a frozen snapshot, and the signed PDF drawn from it."""

from django.db import models
from django.db.models import Q
from django.urls import reverse

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import MEMBER, WAREHOUSE, Organisation
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.imports.models import StoredFile
from warehouses.models.lots import Deposit, Lot, Warehouse


class Document(Issued):
    class Kind(models.TextChoices):
        RECEIPT = "receipt", "Deposit receipt"
        DELIVERY = "delivery", "Delivery report"
        SUPPLEMENT = "supplement", "Supplementary delivery report"
        OUTBOUND = "outbound", "Outbound report"
        GATE_PASS = "gate_pass", "Gate pass"
        STATEMENT = "statement", "Settlement statement"
        GATE_SLIP = "gate_slip", "Gate slip"
        COUNT_SHEET = "count", "Count sheet"
        AUDIT = "audit", "Stock audit report"

    class Status(models.TextChoices):
        VALID = "valid"
        SUPERSEDED = "superseded"
        CANCELLED = "cancelled"

    may_change = ("status", "ended_on", "file", "queued_at")
    seen_by = {WAREHOUSE: ("warehouse__operator",), MEMBER: ("member", "counterparty")}
    searched = ("number",)

    kind = models.CharField(max_length=10, choices=Kind)
    number = models.CharField(max_length=80, unique=True)
    token = models.CharField(max_length=32, unique=True)
    snapshot = models.JSONField()
    issued_at = models.DateTimeField()
    valid_until = models.DateField(null=True)
    lot = models.ForeignKey(Lot, models.PROTECT, null=True, related_name="documents")
    deposit = models.ForeignKey(Deposit, models.PROTECT, null=True, related_name="slips")
    contract = models.ForeignKey(Contract, models.PROTECT, null=True, related_name="statements")
    # Set only on the warehouse's own documents: it does not see prices paid.
    warehouse = models.ForeignKey(
        Warehouse, models.PROTECT, null=True, related_name="+", db_index=False
    )
    serial = models.PositiveIntegerField(null=True)  # a receipt's place in its warehouse's sequence
    member = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    counterparty = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.VALID)
    ended_on = models.DateField(null=True)
    file = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, related_name="+", db_index=False
    )
    queued_at = models.DateTimeField(default=clock.now)

    class Meta:
        indexes = [models.Index(fields=["queued_at"], condition=Q(file=None), name="to_draw")]
        constraints = [
            models.UniqueConstraint(fields=["warehouse", "serial"], name="unbroken_receipts"),
            models.UniqueConstraint(
                fields=["lot"],
                condition=Q(kind="receipt", status="valid"),
                name="one_valid_receipt",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("document", args=[self.pk])

    @property
    def chain(self) -> str:
        """That of the lot, contract or warehouse that it is about."""
        if self.lot_id:
            return f"lot:{self.lot_id}"
        return (
            f"contract:{self.contract_id}" if self.contract_id else f"warehouse:{self.warehouse_id}"
        )

    @property
    def file_name(self) -> str:
        return self.number.replace("/", "-")
