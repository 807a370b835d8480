"""Warehouses, what came in at their gates, and the lots it became."""

from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q

from assaying.models import Grading, Outcome, Sample
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import MEMBER, OFFICER, WAREHOUSE, Client, Organisation, User
from ncdex_delivery.accounts.models.parties import validate_code
from ncdex_delivery.contracts.models import POSITIVE, Contract, SpecificationVersion
from ncdex_delivery.db.fields import KG, PRICE, RUPEES, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.db.rows import EVERY_ROW, Row, Viewer
from ncdex_delivery.figures import ZERO

# Heavier than any lorry on a weighbridge, so a slip of units is caught.
HEAVIEST_KG = Decimal(200_000)
WEIGHED = [MinValueValidator(ZERO), MaxValueValidator(HEAVIEST_KG)]
COUNTED = [MinValueValidator(1), MaxValueValidator(100_000)]


class Warehouse(Row):
    seen_by = {WAREHOUSE: ("operator",), MEMBER: EVERY_ROW}

    operator = models.ForeignKey(
        Organisation,
        models.PROTECT,
        related_name="warehouses",
        limit_choices_to={"role": WAREHOUSE},
    )
    code = models.CharField(max_length=20, unique=True, validators=[validate_code])
    name = models.CharField(max_length=200)
    address = models.TextField(max_length=500)
    centre = models.CharField("delivery centre", max_length=200)
    registration_number = models.CharField(max_length=60)
    registration_valid_until = models.DateField()
    storage_rate = models.CharField(max_length=200, help_text="As receipts are to print it.")
    handling_rate = models.CharField(max_length=200)
    insurer = models.CharField(max_length=200)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def chain(self) -> str:
        return f"warehouse:{self.pk}"


class Deposit(Issued):
    """One truck, or one item of opening stock, as corrected. Its weighings keep what was typed."""

    may_change = ("client", "vehicle", "gross_kg", "tare_kg", "warnings")
    seen_by = {WAREHOUSE: ("warehouse__operator",), MEMBER: ("client__member",)}
    searched = ("vehicle", "slip")
    prefix = "D"
    page = "deposit"

    warehouse = models.ForeignKey(Warehouse, models.PROTECT, related_name="deposits")
    client = models.ForeignKey(Client, models.PROTECT, related_name="deposits")
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    opening_stock = models.BooleanField(default=False)
    vehicle = models.CharField(max_length=20, blank=True, db_index=True)
    slip = models.CharField("weighbridge slip", max_length=40, blank=True)
    gross_kg = ExactField(validators=WEIGHED, **KG)
    tare_kg = ExactField(validators=WEIGHED, **KG)
    market_price = ExactField(null=True, blank=True, validators=POSITIVE, **PRICE)
    remarks = models.TextField(blank=True, max_length=6000)
    warnings = models.JSONField(default=list, blank=True)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    recorded_at = models.DateTimeField(default=clock.now)

    class Meta:
        indexes = [
            models.Index(fields=["warehouse", "slip"]),
            models.Index(fields=["vehicle", "date"], name="a_trucks_deposits"),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(gross_kg__gt=F("tare_kg")), name="has_load")
        ]

    def standing_lots(self) -> "models.QuerySet[Lot]":
        """Those that came off the truck, and were not reversed."""
        return self.lots.filter(split_from=None, reversed=False).order_by("pk")


class Lot(Row):
    """Its weights, balances and flags follow from its records, and are kept here for reading."""

    class Status(models.TextChoices):
        DEPOSITED = "deposited", "Awaiting sample"
        SAMPLED = "sampled", "With the lab"
        IN_STOCK = "in_stock", "In stock"
        TENDERED = "tendered"
        WITHDRAWING = "withdrawing", "Being withdrawn"
        WITHDRAWN = "withdrawn"
        REVERSED = "reversed"
        WRITTEN_OFF = "written_off", "Written off"

    seen_by = {WAREHOUSE: ("operator",), MEMBER: ("member",)}
    searched = ("stack", "enwr_number", "marks")
    prefix = "L"
    page = "lot"

    deposit = models.ForeignKey(Deposit, models.PROTECT, related_name="lots")
    warehouse = models.ForeignKey(Warehouse, models.PROTECT, related_name="lots")
    operator = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    holder = models.ForeignKey(Client, models.PROTECT, related_name="lots")
    member = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    commodity = models.CharField(max_length=16)
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="lots")
    specification = models.ForeignKey(
        SpecificationVersion, models.PROTECT, related_name="+", db_index=False
    )
    stack = models.CharField(max_length=40)
    marks = models.CharField("private marks", max_length=200, blank=True)
    gate_facts = models.JSONField(blank=True)
    packages = models.PositiveIntegerField(validators=COUNTED)
    split_from = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="parts"
    )
    weighing = models.ForeignKey(
        "Weighing", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    gate_kg = ExactField(validators=WEIGHED, **KG)  # its share of the truck's load
    weighed_kg = ExactField(validators=WEIGHED, **KG)  # with packaging, at its latest weighing
    packaging_kg = ExactField(validators=WEIGHED, **KG)
    enwr_number = models.CharField("eNWR number", max_length=60, blank=True)

    status = models.CharField(max_length=12, choices=Status, default=Status.DEPOSITED)
    grading = models.ForeignKey(
        Grading, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    valid_until = models.DateField(null=True, blank=True)
    lapsed = models.BooleanField(default=False)
    deliver_by = models.DateField("last delivery date", null=True, blank=True)
    time_barred = models.BooleanField(default=False)
    sample_wanted = models.CharField(max_length=12, choices=Sample.Purpose, blank=True)
    sample_out = models.CharField(max_length=12, choices=Sample.Purpose, blank=True)
    tendered = models.BooleanField(default=False)
    on_hold = models.BooleanField(default=False)
    pledged = models.BooleanField(default=False)
    broken = models.BooleanField(default=False)  # part of it has left
    doubted = models.BooleanField(default=False)  # a worse result or an officer's order is open
    client_in_question = models.BooleanField(default=False)
    reversed = models.BooleanField(default=False)
    physical_kg = ExactField(default=ZERO, **KG)
    credited_kg = ExactField(default=ZERO, **KG)
    reserved_kg = ExactField(default=ZERO, **KG)  # of physical weight
    ledger_length = models.PositiveIntegerField(default=0)
    ledger_head = models.CharField(max_length=64, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["member", "id"]),
            models.Index(fields=["operator", "id"]),
            models.Index(fields=["status", "id"]),
            models.Index(
                fields=["operator", "id"], condition=~Q(sample_wanted=""), name="to_sample"
            ),
            models.Index(
                fields=["valid_until", "id"],
                condition=Q(lapsed=False, physical_kg__gt=0),
                name="to_lapse",
            ),
            models.Index(
                fields=["deliver_by"],
                condition=Q(time_barred=False, physical_kg__gt=0, deliver_by__isnull=False),
                name="to_bar",
            ),
            models.Index(fields=["id"], condition=Q(doubted=True), name="in_doubt"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(credited_kg__gte=0, credited_kg__lte=F("physical_kg")),
                name="never_negative",
            ),
            models.CheckConstraint(
                condition=Q(reserved_kg__gte=0, reserved_kg__lte=F("physical_kg")),
                name="never_promised_twice",
            ),
            models.CheckConstraint(
                condition=Q(tendered=False) | Q(reserved_kg=F("physical_kg")), name="tendered_whole"
            ),
        ]

    @classmethod
    def scope(cls, user: Viewer) -> Q | None:
        scope = super().scope(user)
        return scope & Q(physical_kg__gt=0) if scope and user.role == MEMBER else scope

    @property
    def chain(self) -> str:
        return f"lot:{self.pk}"

    @property
    def net_kg(self) -> Decimal:
        return self.weighed_kg - self.packaging_kg

    @property
    def free_kg(self) -> Decimal:
        return self.physical_kg - self.reserved_kg

    @property
    def expired(self) -> bool:
        return self.valid_until is not None and self.valid_until < clock.today()


class Draw(Issued):
    """The warehouse's own record of which lot a coded sample came from."""

    seen_by = {WAREHOUSE: ("lot__operator",)}
    searched = ("seals",)

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="draws")
    sample = models.OneToOneField(Sample, models.PROTECT, related_name="draw")
    withdrawal = models.ForeignKey(
        "Withdrawal", models.PROTECT, null=True, blank=True, related_name="draws"
    )
    reference_of = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="retests"
    )
    copies = models.PositiveSmallIntegerField(
        validators=[MinValueValidator(4), MaxValueValidator(12)]
    )
    seals = models.CharField("seal numbers", max_length=200, blank=True)
    witness = models.CharField("drawn before", max_length=200, blank=True)


class Encumbrance(Issued):
    class Kind(models.TextChoices):
        HOLD = "hold"
        PLEDGE = "pledge"

    may_change = ("released_at", "release_reason")
    seen_by = {WAREHOUSE: ("lot__operator",), MEMBER: ("member",)}
    prefix = "EN"

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="encumbrances")
    member = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=6, choices=Kind)
    lender = models.CharField(max_length=200, blank=True)
    amount = ExactField(null=True, blank=True, validators=POSITIVE, **RUPEES)
    reason = models.TextField(blank=True, max_length=6000)
    owner = models.ForeignKey(
        Organisation, models.PROTECT, related_name="+", db_index=False
    )  # who placed it
    placed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    placed_at = models.DateTimeField(default=clock.now)
    released_at = models.DateTimeField(null=True, blank=True)
    release_reason = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["lot"], condition=Q(kind="pledge", released_at=None), name="one_pledge"
            )
        ]

    def get_absolute_url(self) -> str:
        return self.lot.get_absolute_url()

    def may_be_released_by(self, user: User) -> bool:
        if user.role == WAREHOUSE:
            return self.kind == self.Kind.PLEDGE or self.owner_id == user.organisation_id
        return user.role == OFFICER


class ClientCorrection(Issued):
    """A lot entered for the wrong client. It takes effect once that client's side agrees."""

    class Status(models.TextChoices):
        ASKED = "asked", "Awaiting agreement"
        AGREED = "agreed"
        DECLINED = "declined"

    may_change = ("status", "decision")
    seen_by = {WAREHOUSE: ("lot__operator",), MEMBER: ("wrong__member",)}
    prefix = "CC"

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="client_corrections")
    wrong = models.ForeignKey(Client, models.PROTECT, related_name="+")
    right = models.ForeignKey(Client, models.PROTECT, related_name="+", db_index=False)
    reason = models.TextField(max_length=6000)
    asked_at = models.DateTimeField(default=clock.now)
    status = models.CharField(max_length=8, choices=Status, default=Status.ASKED)
    decision = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["lot"], condition=Q(status="asked"), name="one_client_question"
            )
        ]

    def get_absolute_url(self) -> str:
        return self.lot.get_absolute_url()
