"""Files as they arrived, and the imports that read them."""

import uuid
from typing import Self

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import models

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import ASSAYER, MEMBER, WAREHOUSE, Organisation, User
from ncdex_delivery.db.guards import Issued
from ncdex_delivery.db.rows import Row
from ncdex_delivery.digests import sha256
from ncdex_delivery.errors import Refused
from ncdex_delivery.tables.vocabulary import LONGEST_HEADING


class StoredFile(Issued):
    """Reached only through the record it belongs to, whose permissions apply."""

    name = models.CharField(max_length=200)
    path = models.CharField(max_length=200, unique=True)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField("SHA-256", max_length=64)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def keep(cls, name: str, content: bytes) -> Self:
        # The row follows the bytes, so a crash can leave a stray file but never a broken row.
        key = uuid.uuid4().hex
        path = default_storage.save(f"{key[:2]}/{key}", ContentFile(content))
        name = "".join(filter(str.isprintable, name))[-200:] or "file"
        return cls.objects.create(name=name, path=path, size=len(content), sha256=sha256(content))

    def read(self) -> bytes:
        try:
            with default_storage.open(self.path) as file:
                content: bytes = file.read()
        except FileNotFoundError:
            raise Refused(
                f"The stored file {self.name} ({self.path}) is missing.", "file_damaged"
            ) from None
        if sha256(content) != self.sha256:
            raise Refused(
                f"The stored file {self.name} ({self.path}) no longer matches its SHA-256.",
                "file_damaged",
            )
        return content


class Import(Row):
    class Status(models.TextChoices):
        READING = "reading"
        READY = "ready", "Ready to save"
        FAILED = "failed", "Needs fixing"
        SCAN = "scan", "A scan, for typing"
        SAVING = "saving"
        SAVED = "saved"

    RUNNING = (Status.READING, Status.SAVING)
    seen_by = dict.fromkeys((ASSAYER, WAREHOUSE, MEMBER), ("organisation",))
    prefix = "IM"
    page = "import"

    kind = models.CharField(max_length=30)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    attachment = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    answers = models.JSONField()  # to the importer's form, as typed
    options = models.JSONField()  # sheet, column mapping, decimal mark and encoding
    status = models.CharField(max_length=10, choices=Status, default=Status.READING)
    # Raised by each request to read or save, so that a task for an earlier one changes nothing.
    revision = models.PositiveIntegerField(default=1)
    attempts = models.PositiveSmallIntegerField(default=0)
    progress = models.PositiveSmallIntegerField(default=0)
    alive_at = models.DateTimeField(default=clock.now)
    report = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=clock.now)

    class Meta:
        indexes = [models.Index(fields=["status", "alive_at"])]

    @property
    def running(self) -> bool:
        return self.status in self.RUNNING


class ColumnMapping(Row):
    """How an organisation last said that its columns are to be read."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    layout = models.CharField(max_length=60)
    mapping = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["organisation", "layout"], name="one_mapping")
        ]


class Heading(Row):
    """A word that officers have added to those that the reader knows."""

    SYMBOLS = "symbols"  # the layout of the names of commodities

    text = models.CharField("heading or symbol", max_length=LONGEST_HEADING)
    layout = models.CharField(max_length=60)  # the kind of file, and its commodity if it has one
    field = models.CharField(max_length=60, blank=True)  # blank for a column that is not needed
    active = models.BooleanField(default=True)

    def __str__(self) -> str:
        return self.text

    @classmethod
    def taught(cls, kind: str, commodity: str) -> dict[str, dict[str, str]]:
        """In the form that `ReadOptions` takes."""
        found: dict[str, dict[str, str]] = {"headings": {}, "symbols": {}}
        layouts = (cls.SYMBOLS, f"{kind}:", f"{kind}:{commodity}")
        for row in cls.objects.filter(active=True, layout__in=layouts).order_by("pk"):
            found["symbols" if row.layout == cls.SYMBOLS else "headings"][row.text] = row.field
        return found
