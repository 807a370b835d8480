"""Weight that went missing in store, and holders' claims for weight or quality."""

from django.db import models

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import MEMBER, WAREHOUSE, Client, Organisation
from ncdex_delivery.db.fields import KG, RUPEES, ExactField
from ncdex_delivery.db.guards import Issued
from warehouses.models.lots import Lot
from warehouses.models.withdrawals import GatePass, OutboundCheck, Withdrawal


class Loss(Issued):
    """Found as the last truck left or, with no gate pass, written off. A gain is negative."""

    may_change = ("reversed",)
    seen_by = {WAREHOUSE: ("lot__operator",), MEMBER: ("member",)}
    prefix = "LS"

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="losses")
    member = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    gate_pass = models.OneToOneField(GatePass, models.PROTECT, null=True, related_name="loss")
    date = models.DateField(default=clock.today, db_index=True)
    lost_kg = ExactField(**KG)
    packages = models.PositiveIntegerField(default=0)
    reason = models.TextField()
    reversed = models.BooleanField(default=False)

    class Meta:
        verbose_name_plural = "losses"

    def get_absolute_url(self) -> str:
        return self.lot.get_absolute_url()

    @property
    def claim(self) -> "Claim | None":
        return max(self.claims.all(), key=lambda claim: claim.pk, default=None)


class Claim(Issued):
    class Kind(models.TextChoices):
        QUALITY = "quality"
        WEIGHT = "weight"

    class Status(models.TextChoices):
        OPEN = "open"
        UPHELD = "upheld"
        DISMISSED = "dismissed"
        VOID = "void"  # what opened it was reversed

    may_change = ("status", "awarded", "decision", "decided_at")
    seen_by = {WAREHOUSE: ("lot__operator",), MEMBER: ("client__member",)}
    prefix = "CL"
    page = "claim"

    kind = models.CharField(max_length=7, choices=Kind, default=Kind.QUALITY)
    lot = models.ForeignKey(Lot, models.PROTECT, related_name="claims")
    client = models.ForeignKey(Client, models.PROTECT, related_name="+")
    withdrawal = models.ForeignKey(Withdrawal, models.PROTECT, null=True, related_name="claims")
    # What opened it. With neither, a warehouse corrected or reversed weight that had a receipt.
    outbound = models.OneToOneField(OutboundCheck, models.PROTECT, null=True, related_name="claim")
    loss = models.ForeignKey(Loss, models.PROTECT, null=True, related_name="claims")
    quantity_kg = ExactField(**KG)  # physical: the weight lost, or the goods found worse
    difference = ExactField(null=True, **RUPEES)  # none where the rules give no figure
    working = models.TextField()
    opened_at = models.DateTimeField(default=clock.now)
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN, db_index=True)
    awarded = ExactField(null=True, **RUPEES)
    decision = models.TextField(blank=True)
    decided_at = models.DateTimeField(null=True)

    @property
    def exceeded(self) -> list[str]:
        return list(self.outbound.result["exceeded"]) if self.outbound else ["quantity"]
