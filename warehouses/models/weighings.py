"""What a lot weighed each time, and which of those each grading used."""

from collections.abc import Iterator
from decimal import Decimal

from django.db import models
from django.db.models import F, Q

from assaying.models import Certificate, Grading
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import MEMBER, OFFICER, WAREHOUSE, User
from ncdex_delivery.db.fields import KG, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.digests import digest
from ncdex_delivery.figures import ZERO, to_kg
from warehouses.models.lots import COUNTED, WEIGHED, Lot


class Weighing(Issued):
    """Net is gross less tare, others and packaging. A wrong one gets another that `corrects` it."""

    class Kind(models.TextChoices):
        GATE = "gate", "At the gate"
        OPENING = "opening", "Opening stock"
        AGAIN = "again", "Weighed again"
        PART = "part", "Split off"
        REMAINDER = "remainder", "Left after a split"

    may_change = ("moisture_from",)
    seen_by = {WAREHOUSE: ("lot__operator",), MEMBER: ("lot__member",)}
    prefix = "WG"

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="weighings")
    kind = models.CharField(max_length=9, choices=Kind)
    vehicle = models.CharField(max_length=20, blank=True)  # blank: the lot was weighed alone
    gross_kg = ExactField(validators=WEIGHED, **KG)
    tare_kg = ExactField(default=ZERO, validators=WEIGHED, **KG)
    others_kg = ExactField(default=ZERO, validators=WEIGHED, **KG)  # lots in the gross, but this
    packaging_kg = ExactField(validators=WEIGHED, **KG)
    packages = models.PositiveIntegerField(validators=COUNTED)
    # Whose reading adjusts this weight. A later sample's would credit seed for water it has lost.
    moisture_from = models.ForeignKey(
        Certificate, models.PROTECT, null=True, related_name="+", db_index=False
    )
    follows = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)
    corrects = models.OneToOneField("self", models.PROTECT, null=True, related_name="correction")
    reason = models.TextField(blank=True)
    warnings = models.JSONField(default=list, blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    at = models.DateTimeField(default=clock.now)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(gross_kg__gt=F("tare_kg") + F("others_kg") + F("packaging_kg")),
                name="weighs_something",
            )
        ]

    def get_absolute_url(self) -> str:
        return self.lot.get_absolute_url()

    @property
    def weighed_kg(self) -> Decimal:
        return self.gross_kg - self.tare_kg - self.others_kg

    @property
    def net_kg(self) -> Decimal:
        return self.weighed_kg - self.packaging_kg

    def as_corrected(self) -> "Weighing":
        weighing = self
        while hasattr(weighing, "correction"):
            weighing = weighing.correction
        return weighing

    def corrected_by_officer(self) -> bool:
        """Whether its net weight is an officer's. A correction that left that alone is passed."""
        weighing = self
        while weighing.corrects and weighing.corrects.net_kg == weighing.net_kg:
            weighing = weighing.corrects
        return weighing.by.role == OFFICER

    def and_earlier(self) -> Iterator["Weighing"]:
        """Back to the gate, through any split, each as corrected."""
        weighing: Weighing | None = self
        while weighing:
            yield weighing
            weighing = weighing.follows and weighing.follows.as_corrected()

    def content_digest(self) -> str:
        weights = map(to_kg, (self.gross_kg, self.tare_kg, self.others_kg, self.packaging_kg))
        about = (self.lot_id, self.kind, self.vehicle, self.follows_id, self.corrects_id)
        return digest([*about, *weights, self.packages, self.by_id, self.at])


class GradedWeighing(Issued):
    """The warehouse's own record of what a grading was of. A lab's side knows no lot."""

    grading = models.OneToOneField(Grading, models.PROTECT, related_name="weighed")
    lot = models.ForeignKey(Lot, models.PROTECT, related_name="graded")
    weighing = models.ForeignKey(Weighing, models.PROTECT, related_name="graded")
    gone_kg = ExactField(default=ZERO, **KG)  # had left, where a remainder is graded as a lot
