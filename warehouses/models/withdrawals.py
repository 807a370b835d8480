"""A lot's way out: the request, the outbound check and the trucks."""

from decimal import Decimal

from django.db import models
from django.db.models import F, Q

from assaying.models import Certificate
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import MEMBER, WAREHOUSE, Client, Organisation, User
from ncdex_delivery.db.fields import KG, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.figures import ZERO
from warehouses.models.documents import Document
from warehouses.models.lots import COUNTED, WEIGHED, Lot


def _seen_through(path: str) -> dict[str, tuple[str, ...]]:
    return {WAREHOUSE: (f"{path}lot__operator",), MEMBER: (f"{path}member",)}


class Withdrawal(Issued):
    class Status(models.TextChoices):
        REQUESTED = "requested", "Awaiting outbound sample"
        ASSAYING = "assaying", "With the lab"
        READY = "ready", "Ready to load"
        COMPLETED = "completed"
        CANCELLED = "cancelled"

    OPEN = (Status.REQUESTED, Status.ASSAYING, Status.READY)
    may_change = ("status", "released_kg", "cancelled_kg", "outbound")
    seen_by = _seen_through("")
    prefix = "W"
    page = "withdrawal"

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="withdrawals")
    client = models.ForeignKey(Client, models.PROTECT, related_name="+")
    member = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    quantity_kg = ExactField(validators=WEIGHED, **KG)  # physical
    released_kg = ExactField(default=ZERO, **KG)
    cancelled_kg = ExactField(default=ZERO, **KG)
    outbound_assay = models.BooleanField()
    outbound = models.ForeignKey(
        "OutboundCheck", models.PROTECT, null=True, related_name="+", db_index=False
    )
    status = models.CharField(max_length=10, choices=Status)
    requested_at = models.DateTimeField(default=clock.now)

    class Meta:
        indexes = [models.Index(fields=["status", "id"])]
        constraints = [
            models.CheckConstraint(condition=Q(quantity_kg__gt=0), name="withdraws_something")
        ]

    @property
    def remaining_kg(self) -> Decimal:
        left = self.quantity_kg - self.released_kg - self.cancelled_kg
        return left if self.status in self.OPEN else ZERO

    def may_be_cancelled_by(self, user: User) -> bool:
        """Or a warehouse could enter it again, without the check that the holder asked for."""
        return user.role != WAREHOUSE or self.status == self.Status.READY


class OutboundCheck(Issued):
    class Outcome(models.TextChoices):
        GOOD = "good_delivery", "Good delivery"
        OUTSIDE = "outside_tolerance", "Outside tolerance"
        INCOMPLETE = "incomplete"

    seen_by = _seen_through("withdrawal__")

    withdrawal = models.ForeignKey(Withdrawal, models.PROTECT, related_name="checks")
    before = models.ForeignKey(Certificate, models.PROTECT, related_name="+", db_index=False)
    after = models.OneToOneField(Certificate, models.PROTECT, related_name="outbound_check")
    # Whose result the outbound sample is held against.
    first_lab = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    outcome = models.CharField(max_length=20, choices=Outcome)
    result = models.JSONField()
    report = models.OneToOneField(Document, models.PROTECT, related_name="+")

    class Meta:
        indexes = [models.Index(fields=["first_lab", "id"])]


class GatePass(Issued):
    """One lot on one truck. A truck's later lots share the number and document of its `first`."""

    may_change = ("reversed", "document")
    seen_by = _seen_through("withdrawal__")
    searched = ("vehicle",)
    prefix = "GP"

    withdrawal = models.ForeignKey(Withdrawal, models.PROTECT, related_name="gate_passes")
    vehicle = models.CharField(max_length=20, db_index=True)
    gross_kg = ExactField(validators=WEIGHED, **KG)
    tare_kg = ExactField(validators=WEIGHED, **KG)
    first = models.ForeignKey("self", models.PROTECT, null=True, related_name="others")
    others_kg = ExactField(default=ZERO, validators=WEIGHED, **KG)  # the truck's other lots
    packaging_kg = ExactField(validators=WEIGHED, **KG)
    packages = models.PositiveIntegerField(validators=COUNTED)
    at = models.DateTimeField(default=clock.now)
    reversed = models.BooleanField(default=False)
    warnings = models.JSONField(default=list, blank=True)
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name_plural = "gate passes"
        constraints = [
            models.CheckConstraint(
                condition=Q(gross_kg__gt=F("tare_kg") + F("others_kg") + F("packaging_kg")),
                name="carries_something",
            )
        ]

    def __str__(self) -> str:
        return self.number_of(self.first_id or self.pk)

    def get_absolute_url(self) -> str:
        return self.withdrawal.get_absolute_url()

    @property
    def net_kg(self) -> Decimal:
        return self.gross_kg - self.tare_kg - self.others_kg - self.packaging_kg

    def whole_truck(self) -> "models.QuerySet[GatePass]":
        first = self.first_id or self.pk
        rows: models.QuerySet[GatePass] = GatePass.objects.filter(Q(pk=first) | Q(first=first))
        return rows.order_by("pk")
