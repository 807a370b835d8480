"""Who takes part: organisations, their users, and members' clients."""

import re
from collections.abc import Collection
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from stdnum.in_ import gstin, pan

from ncdex_delivery.db.rows import EVERY_ROW, Row

OFFICER, WAREHOUSE, ASSAYER, MEMBER = EVERYONE = ("officer", "warehouse", "assayer", "member")
CUSTODY, CLEARING = (WAREHOUSE, MEMBER, OFFICER), (MEMBER, OFFICER)  # who has a part in each
validate_code = RegexValidator(
    r"^[A-Z0-9][A-Z0-9_-]*\Z", "Use capital letters, digits and hyphens."
)
_CONTROL = {
    "name": re.compile(r"[\x00-\x1f\x7f-\x9f]"),
    "address": re.compile(r"(?![\t\n\r])[\x00-\x1f\x7f-\x9f]"),
}


def validate_gstin(number: str) -> None:
    if not gstin.is_valid(number):
        raise ValidationError("This is not a valid GSTIN: check its 15 characters.")


def validate_pan(number: str) -> None:
    if not pan.is_valid(number):
        raise ValidationError("This is not a valid PAN: check its 10 characters.")


class Party(Row):
    name = models.CharField(max_length=200)
    address = models.TextField(max_length=500, blank=True)
    gstin = models.CharField("GSTIN", max_length=15, blank=True, validators=[validate_gstin])
    active = models.BooleanField(default=True)

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        """A control character cannot be seen on a page, and a terminal obeys it."""
        faults: dict[str, Any] = {}
        for field, control in _CONTROL.items():
            if field not in (exclude or ()) and (found := control.search(getattr(self, field))):
                faults[field] = [
                    f"Character {found.start() + 1} of the {field} is a control character "
                    f"(U+{ord(found[0]):04X}), such as a tab or the start of a terminal's colour "
                    f"code. Type the {field} again without it."
                ]
        try:
            super().clean_fields(exclude)
        except ValidationError as error:
            error.update_error_dict(faults)
        if faults:
            raise ValidationError(faults)


class Organisation(Party):
    ROLES = {
        OFFICER: "Exchange",
        WAREHOUSE: "Warehouse operator",
        ASSAYER: "Assayer",
        MEMBER: "Member",
    }

    code = models.CharField(max_length=20, unique=True, validators=[validate_code])
    role = models.CharField("kind", max_length=10, choices=list(ROLES.items()))

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class User(AbstractUser):
    """A user's role is their organisation's. Being a superuser grants nothing."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="users")

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.is_staff = self.role == OFFICER
        super().save(*args, **kwargs)

    @property
    def role(self) -> str:
        working = self.is_active and self.organisation and self.organisation.active
        return self.organisation.role if working and self.organisation else ""

    def require(self, *roles: str) -> None:
        if self.role not in roles:
            raise PermissionDenied(f"Only {' or '.join(roles)} users may do this.")

    def has_perm(self, perm: str, obj: Any = None) -> bool:
        return self.role == OFFICER

    def has_module_perms(self, app_label: str) -> bool:
        return self.role == OFFICER


class Client(Party):
    """Whom a member acts for. Title to a lot is always a client's."""

    seen_by = {MEMBER: ("member",), WAREHOUSE: EVERY_ROW}
    searched = ("name", "code", "gstin")

    member = models.ForeignKey(
        Organisation, models.PROTECT, related_name="clients", limit_choices_to={"role": MEMBER}
    )
    code = models.CharField(max_length=20, validators=[validate_code])
    pan = models.CharField("PAN", max_length=10, blank=True, validators=[validate_pan])

    class Meta:
        ordering = ["member_id", "code"]
        indexes = [models.Index(fields=["id"], condition=Q(active=False), name="suspended_clients")]
        constraints = [models.UniqueConstraint(fields=["member", "code"], name="one_client_code")]

    def __str__(self) -> str:
        return f"{self.name} ({self.reference})"

    @property
    def reference(self) -> str:
        return f"{self.member.code}/{self.code}"


class ApiToken(models.Model):
    """What a user sees of a token. Knox keeps its hash and its expiry."""

    key = models.OneToOneField("knox.AuthToken", models.CASCADE, related_name="details")
    name = models.CharField(max_length=100)
    read_only = models.BooleanField()

    def __str__(self) -> str:
        return self.name
