"""What a lab knows: a coded sample, never whose lot it came from."""

from datetime import date
from functools import cached_property
from typing import Any

from django.db import models
from django.db.models import F, Q

from assaying.rules.readings import Reading, readings_from_json
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import ASSAYER, WAREHOUSE, Organisation, User
from ncdex_delivery.contracts.models import Contract, SpecificationVersion
from ncdex_delivery.db.fields import KG, PERCENT, ExactField
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.db.rows import EVERY_ROW, Row
from ncdex_delivery.digests import digest
from ncdex_delivery.imports.models import StoredFile


class Outcome(models.TextChoices):
    ACCEPTED = "accepted"
    DISCOUNTED = "discounted"
    INCOMPLETE = "incomplete"
    REJECTED = "rejected"


class Empanelment(Row):
    """A lab's approval to assay one commodity."""

    seen_by = {WAREHOUSE: EVERY_ROW, ASSAYER: ("lab",)}

    lab = models.ForeignKey(
        Organisation,
        models.PROTECT,
        related_name="empanelments",
        limit_choices_to={"role": ASSAYER},
    )
    commodity = models.CharField(max_length=16)
    valid_from = models.DateField()
    valid_until = models.DateField()

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(valid_from__lte=F("valid_until")),
                name="empanelment_runs_forward",
                violation_error_message="The empanelment ends before it begins.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.lab} for {self.commodity}"


def empanelled_labs(commodity: str, on: date) -> models.QuerySet[Organisation]:
    valid = Empanelment.objects.filter(commodity=commodity, valid_from__lte=on, valid_until__gte=on)
    return Organisation.objects.filter(pk__in=valid.values("lab"), active=True)


class Sample(Issued):
    class Purpose(models.TextChoices):
        INBOUND = "inbound"
        OUTBOUND = "outbound"
        RETEST = "retest"
        REVALIDATION = "revalidation"

    class Status(models.TextChoices):
        WAITING = "waiting"
        SUBMITTED = "submitted"
        ACCEPTED = "accepted"
        CANCELLED = "cancelled"

    OPEN = (Status.WAITING, Status.SUBMITTED)
    may_change = ("status",)
    seen_by = {ASSAYER: ("lab",), WAREHOUSE: ("sender",)}
    searched = ("code",)
    page = "sample"

    code = models.CharField(max_length=20)
    lab = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    sender = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="+", db_index=False)
    specification = models.ForeignKey(
        SpecificationVersion, models.PROTECT, related_name="+", db_index=False
    )
    purpose = models.CharField(max_length=12, choices=Purpose)
    drawn_on = models.DateField()
    sent_on = models.DateField()
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)

    class Meta:
        indexes = [
            models.Index(fields=["lab", "status", "id"]),
            models.Index(fields=["sender", "status", "id"]),
        ]
        # With `unique`, PostgreSQL would get a second index to keep up, which no search uses.
        constraints = [models.UniqueConstraint(fields=["code"], name="one_sample_code")]

    def __str__(self) -> str:
        return self.code


class Dispatch(Issued):
    """Samples that go to one lab together, under one note."""

    seen_by = {ASSAYER: ("lab",), WAREHOUSE: ("sender",)}
    searched = ("carrier",)
    prefix = "DN"
    page = "dispatch"

    sender = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    lab = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    carrier = models.CharField(max_length=200, blank=True)
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    sent_at = models.DateTimeField(default=clock.now)


class Packet(Issued):
    """A sample on a dispatch note, and how the lab found it."""

    class State(models.TextChoices):
        SENT = "sent"
        RECEIVED = "received"
        DAMAGED = "damaged"

    may_change = ("state", "remark", "marked_at")
    seen_by = {ASSAYER: ("dispatch__lab",), WAREHOUSE: ("dispatch__sender",)}
    searched = ("seal",)

    dispatch = models.ForeignKey(Dispatch, models.PROTECT, related_name="packets")
    sample = models.OneToOneField(Sample, models.PROTECT, related_name="packet")
    seal = models.CharField(max_length=200, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.SENT)
    remark = models.CharField(max_length=200, blank=True)
    marked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.sample.code


class Certificate(Issued):
    class Status(models.TextChoices):
        SUBMITTED = "submitted"
        ACCEPTED = "accepted"
        RETURNED = "returned"
        SUPERSEDED = "superseded"

    class Covers(models.TextChoices):
        SAMPLE = "sample", "This sample alone"
        SENDER = "sender", "Several samples from one warehouse operator"
        MANY = "many", "Samples from several operators"

    may_change = ("status", "decided_by", "decided_at", "return_reason", "superseded_by")
    seen_by = {ASSAYER: ("lab",), WAREHOUSE: ("sample__sender",)}
    searched = ("number",)
    page = "certificate"
    # What the lab certified. Stored digests depend on this order.
    CONTENT = (
        "number", "tested_on", "valid_until", "method", "signatory", "remarks", "readings", "bales",
    )  # fmt: skip

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="certificates")
    lab = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    number = models.CharField(max_length=80)
    tested_on = models.DateField()
    valid_until = models.DateField()
    method = models.CharField(max_length=200)
    signatory = models.CharField(max_length=200)
    remarks = models.TextField(blank=True, max_length=6000)
    readings = models.JSONField()
    bales = models.JSONField()
    warnings = models.JSONField()
    # Of the readings alone. The lot's own grade also takes in its weight and gate facts.
    outcome = models.CharField(max_length=10, choices=Outcome)
    digest = models.CharField(max_length=64)
    source = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    attachment = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, related_name="+", db_index=False
    )
    covers = models.CharField("what its files cover", max_length=6, choices=Covers)
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    submitted_at = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status)
    decided_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", db_index=False
    )
    decided_at = models.DateTimeField(null=True)
    return_reason = models.TextField(blank=True)
    superseded_by = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", db_index=False
    )

    class Meta:
        indexes = [
            models.Index(fields=["lab", "id"]),
            models.Index(fields=["lab"], condition=Q(status="returned"), name="returned_to_lab"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["lab", "number"], name="one_certificate_number"),
            models.UniqueConstraint(
                fields=["sample"], condition=~Q(status="returned"), name="one_live_certificate"
            ),
            models.CheckConstraint(
                condition=Q(decided_by=None) | ~Q(decided_by=F("submitted_by")),
                name="not_own_certificate",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    @cached_property
    def parsed(self) -> dict[str, Reading]:
        return readings_from_json(self.sample.specification.spec, self.readings)

    def content_digest(self) -> str:
        return digest([self.sample.code, *(getattr(self, name) for name in self.CONTENT)])

    def as_json(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in self.CONTENT},
            "lab": self.lab.name,
            "sample": self.sample.code,
            "sampled_on": self.sample.drawn_on,
            "warnings": self.warnings,
            "digest": self.digest,
        }


class Grading(Issued):
    page = "grading"
    seen_by = {WAREHOUSE: ("certificate__sample__sender",)}

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="gradings")
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="+", db_index=False)
    specification = models.ForeignKey(
        SpecificationVersion, models.PROTECT, related_name="+", db_index=False
    )
    inputs = models.JSONField()
    result = models.JSONField()
    outcome = models.CharField(max_length=10, choices=Outcome)
    discount_pct = ExactField(null=True, **PERCENT)
    net_kg = ExactField(**KG)
    credited_kg = ExactField(null=True, **KG)
    at = models.DateTimeField(default=clock.now)

    def content_digest(self) -> str:
        return digest([self.certificate_id, self.specification_id, self.inputs, self.result])

    def as_json(self) -> dict[str, Any]:
        return {
            "certificate": self.certificate.as_json(),
            "inputs": self.inputs,
            "result": self.result,
        }
