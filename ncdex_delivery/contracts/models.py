"""The rulebook as an installation keeps it: versions, contracts, holidays and prices."""

from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Protocol

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from ncdex_delivery.accounts.models import Client, User
from ncdex_delivery.contracts.checking import check_specification
from ncdex_delivery.contracts.rules.specification import Specification, parse_specification
from ncdex_delivery.db.fields import KG, PERCENT, PRICE, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.db.rows import Row, Viewer, every_role
from ncdex_delivery.months import MONTH

NOT_NEGATIVE = [MinValueValidator(Decimal(0))]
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

    def save(self, *args: Any, **kwargs: Any) -> None:
        """However it arrives, no version is drafted or published whose own examples fail."""
        check_specification(self.source)
        super().save(*args, **kwargs)

    @classmethod
    def scope(cls, user: Viewer) -> Q | None:
        return Q(published_at__isnull=False) if user.role else None

    @property
    def file_name(self) -> str:
        return f"{self.commodity.lower()}-{self.version}.toml"

    @property
    def state(self) -> str:
        return "published" if self.published_at else "draft"

    @cached_property
    def spec(self) -> Specification:
        return parse_specification(self.source)


class Contract(Row):
    """A commodity's month. The row is made when it is launched, or an officer lists it."""

    seen_by = every_role()

    commodity = models.CharField(max_length=16)
    month = models.CharField(max_length=7)
    expiry_override = models.DateField(null=True, blank=True)
    expiry_reason = models.TextField(blank=True)
    manual_fsp = ExactField("manual FSP", null=True, blank=True, validators=POSITIVE, **PRICE)
    fsp_reason = models.TextField(blank=True)
    schedule = models.JSONField(null=True, blank=True)  # the rates last announced
    schedules = models.JSONField("rates by version", default=dict, blank=True)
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

    def rates_by_version(self) -> dict[int, Any]:
        """Version 0 holds rates that were announced before they were kept by version."""
        if self.schedules:
            return {int(version): rates for version, rates in self.schedules.items()}
        return {0: self.schedule} if self.schedule else {}


class UnderContract(Protocol):
    """A lot, a sample, a grading or a delivery."""

    @property
    def contract(self) -> Contract: ...

    @property
    def specification(self) -> SpecificationVersion: ...


def spec_of(row: UnderContract) -> Specification:
    """Its version as that stands in its contract month."""
    spec = row.specification.spec
    return spec.for_month(row.contract.month) if spec.is_seasonal else spec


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


class InForce(Row):
    commodity = models.CharField(max_length=16)
    valid_from = models.DateField()
    valid_until = models.DateField(null=True, blank=True, help_text="Blank for until it is ended.")
    authority = models.CharField("circular or letter", max_length=200)

    class Meta:
        abstract = True

    def clean(self) -> None:
        if self.valid_from and self.valid_until and self.valid_until < self.valid_from:
            raise ValidationError({"valid_until": "It would end before it begins."})

    @classmethod
    def on(cls, commodity: str, day: date) -> Any:
        running = Q(valid_until=None) | Q(valid_until__gte=day)
        return cls.objects.filter(running, commodity=commodity, valid_from__lte=day).order_by(
            "valid_from", "pk"
        )


class HedgeExemption(InForce):
    """What a bona fide hedger may hold over the client limits, in MT or bales."""

    client = models.ForeignKey(Client, models.PROTECT, related_name="+")
    overall = ExactField(validators=NOT_NEGATIVE, help_text="Over the limit, in MT or bales.", **KG)
    near_month = ExactField(validators=NOT_NEGATIVE, default=Decimal(0), **KG)

    def __str__(self) -> str:
        return f"{self.client} in {self.commodity}"


class AnnouncedMargin(InForce):
    class Kind(models.TextChoices):
        ADDITIONAL = "additional", "Additional margin"
        SPECIAL = "special", "Special margin"
        CONCENTRATION = "concentration", "Concentration margin"

    class Side(models.TextChoices):
        BOTH = "both"
        BUY = "buy"
        SELL = "sell"

    kind = models.CharField(max_length=13, choices=Kind)
    month = models.CharField(
        "contract month",
        max_length=7,
        blank=True,
        validators=[RegexValidator(f"^{MONTH}$", "Write the month like 2026-12.")],
        help_text="Blank for all of the commodity's contracts.",
    )
    side = models.CharField(max_length=4, choices=Side, default=Side.BOTH)
    pct = ExactField("rate, %", validators=[*POSITIVE, MaxValueValidator(100)], **PERCENT)
    above_open_interest = ExactField(
        null=True,
        blank=True,
        validators=NOT_NEGATIVE,
        help_text="For a concentration margin, in MT or bales. The highest slab passed applies.",
        **KG,
    )

    def __str__(self) -> str:
        return f"{self.get_kind_display()} on {self.commodity} {self.month}".strip()

    def clean(self) -> None:
        super().clean()
        if (self.kind == self.Kind.CONCENTRATION) != (self.above_open_interest is not None):
            why = "A concentration margin has a threshold, and no other kind does."
            raise ValidationError({"above_open_interest": why})
