"""Money: what is due, and what has been paid. Nothing here moves any."""

from functools import cached_property

from django.db import models
from django.db.models import F, Prefetch, Q
from django.urls import reverse

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import MEMBER, Client, Organisation, User
from ncdex_delivery.contracts.models import POSITIVE, Contract
from ncdex_delivery.db.fields import RUPEES, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.db.rows import Row
from ncdex_delivery.figures import ZERO
from warehouses.clearing.models.deliveries import Delivery

SUPPLEMENT = "/S"  # in a supplement's reference


class Balance(Row):
    """A client's obligations for one delivery, supplement or closing, added up, less what is paid.

    A correction changes the sum and leaves the payments, so an overpayment shows as a refund due.
    Negative figures go from the member to the clearing corporation.
    """

    seen_by = {MEMBER: ("member",)}

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="balances", db_index=False)
    reference = models.CharField(max_length=40)
    client = models.ForeignKey(Client, models.PROTECT, related_name="+", db_index=False)
    member = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    delivery = models.ForeignKey(Delivery, models.PROTECT, null=True, related_name="balances")
    description = models.CharField(max_length=300)
    due_on = models.DateField(db_index=True)
    amount = ExactField(default=ZERO, **RUPEES)
    paid = ExactField(default=ZERO, **RUPEES)
    open_amount = ExactField("still open", default=ZERO, **RUPEES)

    class Meta:
        indexes = [
            models.Index(fields=["member", "id"]),
            models.Index(fields=["member", "due_on"], condition=~Q(open_amount=0), name="to_pay"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["contract", "reference", "client"], name="one_balance"),
            models.CheckConstraint(
                condition=Q(open_amount=F("amount") - F("paid")), name="open_until_paid"
            ),
        ]

    def get_absolute_url(self) -> str:
        return (
            reverse("delivery", args=[self.delivery_id])
            if self.delivery_id
            else reverse("contract", args=[self.contract_id])
        )

    @property
    def overdue(self) -> bool:
        return self.open_amount < 0 and self.due_on < clock.today()

    @cached_property
    def supplement_dues(self) -> list["Obligation"]:
        return list(self.obligations.order_by("pk")) if SUPPLEMENT in self.reference else []

    @staticmethod
    def with_supplement_dues() -> Prefetch:
        """For a list, in one query."""
        dues = Obligation.objects.filter(reference__contains=SUPPLEMENT).order_by("pk")
        return Prefetch("obligations", dues, to_attr="supplement_dues")

    @property
    def net_of(self) -> list[str]:
        """The later supplements that took this one back, wholly or in part, while it was unpaid."""
        references = dict.fromkeys(due.reference for due in self.supplement_dues)
        return [reference for reference in references if reference != self.reference]

    @property
    def full_reference(self) -> str:
        later = " and ".join(self.net_of)
        return f"{self.reference} net of {later}" if later else self.reference


class Obligation(Issued):
    """Money due to an account, or from it when negative. Each reference's rows add up to nil."""

    class Account(models.TextChoices):
        MEMBER = "member"
        FUND = "fund", "Settlement guarantee fund"
        CORPORATION = "corporation", "Clearing corporation"

    seen_by = {MEMBER: ("client__member",)}

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="obligations")
    reference = models.CharField(max_length=40, db_index=True)
    account = models.CharField(max_length=11, choices=Account)
    client = models.ForeignKey(Client, models.PROTECT, null=True, related_name="+")
    description = models.CharField(max_length=300)
    amount = ExactField(**RUPEES)
    due_on = models.DateField()
    balance = models.ForeignKey(Balance, models.PROTECT, null=True, related_name="obligations")

    class Meta:
        indexes = [models.Index(fields=["reference", "contract"], name="dues_of_reference")]


class Payment(Issued):
    class Direction(models.TextChoices):
        IN = "in", "Received from the member"
        OUT = "out", "Paid to the member"

    class Source(models.TextChoices):
        BANK = "bank", "Recorded by an officer"
        STATED = "stated", "An officer's statement, on settling"
        PAY_OUT = "pay_out", "Pay-out on settling"

    may_change = ("reversed", "bounced")
    seen_by = {MEMBER: ("member",)}
    searched = ("bank_reference",)
    prefix = "P"
    page = "payment"

    member = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    direction = models.CharField(max_length=3, choices=Direction)
    source = models.CharField(max_length=7, choices=Source, default=Source.BANK)
    date = models.DateField()
    amount = ExactField(validators=POSITIVE, **RUPEES)
    bank_reference = models.CharField(max_length=60, blank=True)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    recorded_at = models.DateTimeField(default=clock.now)
    reversed = models.BooleanField(default=False)
    bounced = models.BooleanField(default=False)  # reversed by the bank, and not as a slip

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["member", "bank_reference"],
                condition=Q(reversed=False) & ~Q(bank_reference=""),
                name="paid_once",
            )
        ]

    @property
    def chain(self) -> str:
        return f"payment:{self.pk}"


class Application(Issued):
    """The part of a payment that went to one balance, with the balance's sign."""

    # One that confirms what settling recorded is the same money, and counts only in its place.
    COUNTED = Q(payment__reversed=False) & (Q(confirms=None) | Q(confirms__reversed=True))
    # If it bounced, that money did not move after all.
    DISPROVED = Q(payment__bounced=True, confirms__reversed=False)

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="applications")
    balance = models.ForeignKey(Balance, models.PROTECT, related_name="applications")
    amount = ExactField(**RUPEES)
    confirms = models.ForeignKey(Payment, models.PROTECT, null=True, related_name="confirmations")
