"""The rulebook as an installation keeps it: versions, contracts, holidays and prices."""

from decimal import Decimal
from functools import cached_property

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from ncdex_delivery.accounts.models import User
from ncdex_delivery.contracts.rules.specification import Specification, parse_specification
from ncdex_delivery.db.fields import PRICE, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.db.rows import Row, Viewer, every_role

POSITIVE = [MinValueValidator(Decimal("0.01"))]


class SpecificationVersion(Issued):
    frozen_when = "OLD.published_at IS NOT NULL"
    page = "specification"

    commodity = models.CharField(max_length=16)
    version = models.PositiveIntegerField()
    source = models.TextField()
    sha256 = models.CharField("SHA-256", max_length=64)
    shipped = models.BooleanField(default=False)
    # Everyone who wrote any of it; none of them may publish it.
    authors = models.ManyToManyField(User, related_name="+", blank=True)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    published_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["commodity", "version"]
        constraints = [models.UniqueConstraint(fields=["commodity", "version"], name="one_version")]

    def __str__(self) -> str:
        return f"{self.commodity} version {self.version}"

    @classmethod
    def scope(cls, user: Viewer) -> Q | None:
        return Q(published_at__isnull=False) if user.role else None

    @property
    def state(self) -> str:
        return "published" if self.published_at else "draft"

    @cached_property
    def spec(self) -> Specification:
        return parse_specification(self.source)


class Contract(Row):
    """A commodity's month. The row is made when something first refers to it."""

    seen_by = every_role()

    commodity = models.CharField(max_length=16)
    month = models.CharField(max_length=7)
    expiry_override = models.DateField(null=True, blank=True)
    expiry_reason = models.TextField(blank=True)
    manual_fsp = ExactField("manual FSP", null=True, blank=True, validators=POSITIVE, **PRICE)
    fsp_reason = models.TextField(blank=True)
    schedule = models.JSONField(null=True, blank=True)
    # Something that settlements rest on has changed since they were last compared with it.
    review_due = models.BooleanField(default=False)

    class Meta:
        ordering = ["commodity", "month"]
        constraints = [
            models.UniqueConstraint(fields=["commodity", "month"], name="one_contract"),
            models.CheckConstraint(
                condition=Q(expiry_override=None) | ~Q(expiry_reason=""), name="expiry_has_reason"
            ),
            models.CheckConstraint(
                condition=Q(manual_fsp=None) | ~Q(fsp_reason=""), name="fsp_has_reason"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.commodity} {self.month}"

    def get_absolute_url(self) -> str:
        return reverse("contract", args=[self.pk])

    @property
    def chain(self) -> str:
        return f"contract:{self.pk}"


class HolidayYear(Row):
    """A year whose holidays were copied in. A later library release never changes them."""

    year = models.PositiveSmallIntegerField(unique=True)


class Holiday(Row):
    seen_by = every_role()

    date = models.DateField(unique=True)
    name = models.CharField(max_length=200)

    class Meta:
        ordering = ["-date"]

    def __str__(self) -> str:
        return f"{self.date} {self.name}"


class SpotPrice(Row):
    seen_by = every_role()

    commodity = models.CharField(max_length=16)
    date = models.DateField()
    time = models.TimeField(null=True, blank=True, help_text="Needed when a day has several polls.")
    price = ExactField(validators=POSITIVE, **PRICE)

    class Meta:
        ordering = ["-date", F("time").desc(nulls_last=True)]
        constraints = [
            models.UniqueConstraint(fields=["commodity", "date", "time"], name="one_poll"),
            models.UniqueConstraint(
                fields=["commodity", "date"],
                condition=Q(time=None),
                name="one_untimed_poll",
                violation_error_message="This day already has a price with no time.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.commodity} spot {self.date} {self.time or ''}".strip()


class ClosingPrice(Row):
    seen_by = every_role()

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="closing_prices")
    date = models.DateField()
    price = ExactField(validators=POSITIVE, **PRICE)

    class Meta:
        ordering = ["-date"]
        constraints = [models.UniqueConstraint(fields=["contract", "date"], name="one_close")]

    def __str__(self) -> str:
        return f"{self.contract} close {self.date}"


class LocationDifferential(Row):
    seen_by = every_role()

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="differentials")
    centre = models.CharField(max_length=200)
    amount = ExactField(help_text="₹ for each quotation unit; a discount is negative.", **PRICE)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["contract", "centre"], name="one_centre")]

    def __str__(self) -> str:
        return f"{self.contract} at {self.centre}"
