"""Open positions, and what becomes of those still open at expiry."""

from decimal import Decimal
from typing import Any, TypedDict

from django.db import models
from django.db.models import Q

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import MEMBER, Client
from ncdex_delivery.contracts.models import POSITIVE, Contract, SpecificationVersion
from ncdex_delivery.db.fields import KG, PRICE, RUPEES, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.db.rows import Row, Viewer
from warehouses.clearing.models.deliveries import Delivery


class Position(Row):
    """Quantities are in the contract's trading measure (MT or bales). A short is negative."""

    seen_by = {MEMBER: ("client__member",)}

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="positions", db_index=False)
    client = models.ForeignKey(Client, models.PROTECT, related_name="+")
    quantity = ExactField(**KG)  # as imported
    open_quantity = ExactField(**KG)  # less the lots allocated since
    last_price = ExactField(null=True, blank=True, validators=POSITIVE, **PRICE)
    flags = models.JSONField(default=list, blank=True)  # the limits it is over, and any odd part
    told_to_deliver = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["contract", "client"], name="one_position")]


class ClosingTerms(TypedDict):
    """What a contract is closed on, as it is stored: days and prices are text."""

    expiry: str
    pay_in: str
    price: dict[str, Any] | None  # the FSP with its source; none if no position is open
    spots: dict[str, str | None]  # by day, for a default's replacement cost
    close: str | None  # for a position that has no last settlement price
    repeating: list[int]  # the clients for whom a default costs more


def fsp_of(terms: ClosingTerms) -> Decimal:
    assert terms["price"] is not None
    return Decimal(terms["price"]["price"])


class Expiry(Issued):
    """One closing of a contract. After a correction a new one reverses and replaces it."""

    may_change = ("current", "stale")
    prefix = "EX"

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="expiries")
    specification = models.ForeignKey(SpecificationVersion, models.PROTECT, related_name="+")
    terms = models.JSONField()  # ClosingTerms
    book = models.CharField(max_length=64, default="")  # a digest of the open positions
    reason = models.TextField(blank=True)
    at = models.DateTimeField(default=clock.now)
    current = models.BooleanField(default=True)
    stale = models.BooleanField(default=False)

    class Meta:
        verbose_name_plural = "expiries"
        constraints = [
            models.UniqueConstraint(
                fields=["contract"], condition=Q(current=True), name="closed_once"
            )
        ]


class Default(Issued):
    class Side(models.TextChoices):
        SELLER = "seller"
        BUYER = "buyer"

    may_change = ("current", "waiver")
    prefix = "DF"
    page = "default"

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="defaults")
    expiry = models.ForeignKey(Expiry, models.PROTECT, null=True, related_name="defaults")
    delivery = models.OneToOneField(Delivery, models.PROTECT, null=True, related_name="default")
    client = models.ForeignKey(Client, models.PROTECT, related_name="+")
    side = models.CharField(max_length=6, choices=Side)
    date = models.DateField()
    quantity_kg = ExactField(**KG)
    count = models.PositiveSmallIntegerField()  # which default of the rolling period it is
    total = ExactField(**RUPEES)
    fund = ExactField(**RUPEES)
    corporation = ExactField(**RUPEES)
    counterparty = ExactField(**RUPEES)
    working = models.JSONField()
    odd_lot = models.BooleanField(default=False)  # on a part that was closed in cash
    by_officer = models.BooleanField(default=False)  # else by the rules' formula
    corrects = models.OneToOneField("self", models.PROTECT, null=True, related_name="correction")
    waiver = models.TextField(blank=True)  # the reason, if it is waived
    current = models.BooleanField(default=True)

    @classmethod
    def scope(cls, user: Viewer) -> Q | None:
        if user.role != MEMBER:
            return None
        owed = DefaultShare.objects.visible_to(user).values("default")
        return Q(client__member=user.organisation_id) | Q(pk__in=owed)

    def as_corrected(self) -> "Default":
        return self.correction.as_corrected() if hasattr(self, "correction") else self

    def unpaid_delivery(self) -> Delivery | None:
        return self.corrects.unpaid_delivery() if self.corrects else self.delivery


class DefaultShare(Issued):
    """What one party who was let down receives."""

    seen_by = {MEMBER: ("client__member",)}

    default = models.ForeignKey(Default, models.PROTECT, related_name="shares")
    client = models.ForeignKey(Client, models.PROTECT, related_name="+")
    quantity_kg = ExactField(**KG)
    amount = ExactField(**RUPEES)


class CashSettlement(Issued):
    may_change = ("current",)
    seen_by = {MEMBER: ("client__member",)}
    prefix = "CS"

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="cash_settlements")
    expiry = models.ForeignKey(Expiry, models.PROTECT, related_name="cash_settlements")
    client = models.ForeignKey(Client, models.PROTECT, related_name="+")
    quantity_kg = ExactField(**KG)
    last_price = ExactField(**PRICE)
    fsp = ExactField("FSP", **PRICE)
    amount = ExactField(**RUPEES)  # received, or paid when negative
    working = models.CharField(max_length=300)
    current = models.BooleanField(default=True)
