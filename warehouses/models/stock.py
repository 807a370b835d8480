"""The stock ledger, and its totals."""

from django.db import models
from django.db.models import Q

from assaying.models import Outcome
from ncdex_delivery.accounts.models import MEMBER, WAREHOUSE, Client, Organisation
from ncdex_delivery.db.fields import KG, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.db.rows import Row
from ncdex_delivery.digests import digest
from ncdex_delivery.figures import ZERO
from warehouses.models.lots import Lot, Warehouse


class LedgerEntry(Issued):
    class Kind(models.TextChoices):
        DEPOSIT = "deposit"
        CREDIT = "credit"
        REGRADE = "regrade"
        REWEIGH = "reweigh", "Weighed again"
        TITLE_OUT = "title_out", "Title out"
        TITLE_IN = "title_in", "Title in"
        WITHDRAWAL = "withdrawal"
        STORAGE = "storage", "Loss or gain in store"
        WRITE_OFF = "write_off", "Written off"
        SPLIT = "split"
        CLIENT = "client", "Client corrected"
        REVERSAL = "reversal"

    seen_by = {WAREHOUSE: ("lot__operator",), MEMBER: ("client__member",)}
    # Stored hashes depend on this order.
    HASHED = (
        "lot_id", "position", "at", "date", "kind", "client_id", "physical_kg", "credited_kg",
        "physical_balance", "credited_balance", "reference", "reverses_id",
    )  # fmt: skip

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="ledger", db_index=False)
    position = models.PositiveIntegerField()
    at = models.DateTimeField()
    date = models.DateField()  # when the stock moved; earlier than `at` for a late entry
    kind = models.CharField(max_length=10, choices=Kind)
    client = models.ForeignKey(Client, models.PROTECT, related_name="+")
    physical_kg = ExactField(**KG)
    credited_kg = ExactField(**KG)
    physical_balance = ExactField(**KG)
    credited_balance = ExactField(**KG)
    reference = models.CharField(max_length=100)
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    hash = models.CharField(max_length=64)

    class Meta:
        verbose_name_plural = "ledger entries"
        constraints = [
            models.UniqueConstraint(fields=["lot", "position"], name="ledger_order"),
            models.CheckConstraint(
                condition=Q(physical_balance__gte=0, credited_balance__gte=0),
                name="ledger_not_negative",
            ),
        ]

    def __str__(self) -> str:
        return f"ledger row {self.pk} (lot {Lot.number_of(self.lot_id)}, entry {self.position})"

    def hash_after(self, previous: str) -> str:
        return digest([previous, *(getattr(self, name) for name in self.HASHED)])


class StockTotal(Row):
    """Totals of lots, changed with them so that no page adds up the whole stock."""

    TOTALS = ("lots", "physical_kg", "credited_kg", "reserved_kg", "deliverable_kg")

    warehouse = models.ForeignKey(Warehouse, models.PROTECT, related_name="+")
    commodity = models.CharField(max_length=16)
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    lots = models.PositiveIntegerField(default=0)
    physical_kg = ExactField(default=ZERO, **KG)
    credited_kg = ExactField(default=ZERO, **KG)
    reserved_kg = ExactField(default=ZERO, **KG)
    deliverable_kg = ExactField(default=ZERO, **KG)  # credited, and free to be tendered

    class Meta:
        abstract = True


class Holding(StockTotal):
    """A client's."""

    seen_by = {WAREHOUSE: ("warehouse__operator",), MEMBER: ("client__member",)}

    client = models.ForeignKey(Client, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["client", "warehouse", "commodity", "outcome"], name="one_holding"
            )
        ]


class MemberStock(StockTotal):
    """The holdings of all a member's clients, for the home pages."""

    seen_by = {WAREHOUSE: ("warehouse__operator",), MEMBER: ("member",)}

    member = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["member", "warehouse", "commodity", "outcome"], name="one_member_stock"
            )
        ]
