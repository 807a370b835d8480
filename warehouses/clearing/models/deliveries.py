"""A lot's way from seller to buyer."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import F, Q

from assaying.models import Grading
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import MEMBER, Client, Organisation, User
from ncdex_delivery.contracts.models import Contract, SpecificationVersion
from ncdex_delivery.db.fields import PRICE, RUPEES, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.db.rows import Row
from ncdex_delivery.figures import ZERO
from warehouses.models.documents import Document
from warehouses.models.lots import Lot
from warehouses.models.weighings import Weighing


class Allocation(Issued):
    """One random draw, with all that is needed to replay it."""

    seen_by = {MEMBER: ("members",)}
    prefix = "AL"
    page = "allocation"

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="allocations")
    tender_date = models.DateField()
    seed = models.CharField(max_length=64)
    deliveries = models.JSONField()  # ids, in the order drawn
    centres = models.JSONField(default=list, blank=True)  # one for each delivery
    longs = models.JSONField()  # the fields of allocation.Long, in ticket order
    buyers = models.JSONField()  # a client id for each delivery, or none
    passed_over = models.JSONField(default=list, blank=True)  # [delivery id, why]
    drawn_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=clock.now)
    members = models.ManyToManyField(Organisation, related_name="+")  # those with a part in it


class Intention(Row):
    """A buyer's wish to take delivery. `lots` counts down as it is served."""

    seen_by = {MEMBER: ("client__member",)}

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="intentions", db_index=False
    )
    client = models.ForeignKey(Client, models.PROTECT, related_name="+")
    lots = models.PositiveIntegerField(validators=[MaxValueValidator(100_000)])
    centre = models.CharField("preferred centre", max_length=200, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["contract", "client"], name="one_intention")]


class Delivery(Issued):
    class Status(models.TextChoices):
        TENDERED = "tendered"
        ALLOCATED = "allocated"
        SETTLED = "settled"
        CANCELLED = "cancelled"
        DEFAULTED = "defaulted", "Buyer defaulted"

    OPEN = (Status.TENDERED, Status.ALLOCATED)
    may_change = (
        "status",
        "buyer",
        "buying_member",
        "allocation",
        "settlement",
        "latest",
        "stale",
        "pay_in_balance",
        "untaken",
    )
    seen_by = {MEMBER: ("selling_member", "buying_member")}
    prefix = "DL"
    page = "delivery"

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="deliveries")
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="deliveries", db_index=False
    )
    specification = models.ForeignKey(
        SpecificationVersion, models.PROTECT, related_name="+", db_index=False
    )
    weighing = models.ForeignKey(Weighing, models.PROTECT, related_name="+", db_index=False)
    tender_date = models.DateField()
    seller = models.ForeignKey(Client, models.PROTECT, related_name="+")
    selling_member = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    buyer = models.ForeignKey(Client, models.PROTECT, null=True, related_name="+")
    buying_member = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    allocation = models.ForeignKey(Allocation, models.PROTECT, null=True, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.TENDERED)
    settlement = models.ForeignKey(
        "Settlement", models.PROTECT, null=True, related_name="+", db_index=False
    )
    latest = models.ForeignKey(
        "Settlement", models.PROTECT, null=True, related_name="+", db_index=False
    )
    pay_in_balance = models.OneToOneField(
        "Balance", models.PROTECT, null=True, related_name="+"
    )  # the buyer's
    warnings = models.JSONField(default=list, blank=True)
    untaken = models.BooleanField(default=False)  # returned for want of a buyer
    # A price, rate, holiday or weight has changed since `latest`, so a supplement is due.
    stale = models.BooleanField("supplement due", default=False)

    class Meta:
        verbose_name_plural = "deliveries"
        indexes = [
            models.Index(fields=["contract", "tender_date"]),
            models.Index(fields=["status", "id"]),
            models.Index(fields=["contract"], condition=Q(stale=True), name="to_supplement"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["lot"],
                condition=Q(status__in=["tendered", "allocated"]),
                name="one_open_tender",
            ),
            models.CheckConstraint(
                condition=Q(buyer=None) | ~Q(buyer=F("seller")), name="two_parties"
            ),
            models.CheckConstraint(
                condition=~Q(status="settled") | Q(settlement__isnull=False, buyer__isnull=False),
                name="settled_in_full",
            ),
        ]

    def of_the_price(self, balances: Iterable[Any]) -> list[Any]:
        """Of its balances, the buyer's for the price and its supplements, and no penalty."""
        own = (each for each in balances if each.client_id == self.buyer_id)
        return [each for each in own if not each.reference.endswith("/D")]

    @property
    def paid_in(self) -> Decimal:
        return ZERO - sum(each.paid for each in self.of_the_price(self.balances.all()))

    @property
    def overdue(self) -> bool:
        return any(each.overdue for each in self.of_the_price(self.balances.all()))

    @property
    def corrected_kg(self) -> Decimal:
        """By how much the weighing that it was made on has been corrected since."""
        return self.weighing.as_corrected().net_kg - self.weighing.net_kg


class Settlement(Issued):
    """The first has `sequence` 0. A supplementary one restates the whole value."""

    may_change = ("reversed",)

    delivery = models.ForeignKey(
        Delivery, models.PROTECT, related_name="settlements", db_index=False
    )
    sequence = models.PositiveSmallIntegerField()
    grading = models.ForeignKey(Grading, models.PROTECT, related_name="+", db_index=False)
    price = ExactField(**PRICE)
    differential = ExactField(**PRICE)
    pay_in = models.DateField()
    total = ExactField(**RUPEES)
    payable = ExactField(**RUPEES)  # by the buyer, over and above earlier settlements
    due_on = models.DateField()  # of `payable`
    reason = models.TextField(blank=True)
    reversed = models.BooleanField(default=False)
    report = models.OneToOneField(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["delivery_id", "sequence"]
        constraints = [
            models.UniqueConstraint(fields=["delivery", "sequence"], name="settled_once")
        ]

    @cached_property
    def lines(self) -> list[dict[str, str]]:
        return list(self.report.snapshot["value"]["lines"])

    @cached_property
    def priced_at(self) -> dict[str, Any]:
        return dict(self.report.snapshot["price"])
