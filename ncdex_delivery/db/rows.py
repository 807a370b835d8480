"""What every model shares: who may see a row, and the number that people call it by."""

import re
from typing import Any, ClassVar, NamedTuple, Protocol, Self, TypeVar

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.http import Http404
from django.urls import reverse

from ncdex_delivery.db.among import among
from ncdex_delivery.db.prepared import first, prepared

R = TypeVar("R", bound="Row", covariant=True)
EVERY_ROW = ()


class Viewer(Protocol):
    """As much of a user as scoping needs."""

    @property
    def role(self) -> str: ...
    @property
    def organisation_id(self) -> int | None: ...


class Scoped(models.QuerySet[R]):
    def visible_to(self, user: Viewer) -> Self:
        """Officers see everything; others see what the model's `seen_by` gives them."""
        if user.role == "officer":
            return self.all()
        scope = self.model.scope(user)
        return self.none() if scope is None else self.filter(scope)

    def require_visible(self, user: Viewer, *pks: int) -> None:
        """For rows that are known to exist."""
        if user.role == "officer":
            return
        seen = _visible_ids(list(pks), user.organisation_id, model=self.model, role=user.role)
        if set(seen) != set(pks):
            raise _absent(self.model)

    def find(self, user: Viewer, pk: Any) -> R:
        """Someone else's row is as absent as one that never was."""
        row = self.visible_to(user).filter(pk=pk).first()
        if row is None:
            raise _absent(self.model)
        return row


def _absent(model: type[models.Model]) -> Http404:
    return Http404(f"No such {model._meta.verbose_name}.")


class _Anyone(NamedTuple):
    role: str
    organisation_id: Any


@prepared
def _visible_ids(pks: list[int], organisation: int, *, model: Any, role: str) -> Any:
    # Asked row by row, or SQLite would start from all that the organisation has.
    seen = model.objects.visible_to(_Anyone(role, organisation)).filter(pk=OuterRef("pk"))
    rows = model.objects.filter(among("pk", pks), Exists(seen))
    return rows.values_list("pk", flat=True).order_by()


@prepared
def _visible_row(pk: int, organisation: int, *, model: Any, role: str) -> Any:
    return model.objects.visible_to(_Anyone(role, organisation)).filter(pk=pk).order_by()


class Row(models.Model):
    # For each role, the paths by which a row must lead to the user's organisation.
    seen_by: ClassVar[dict[str, tuple[str, ...]]] = {}
    prefix: ClassVar[str] = ""
    page: ClassVar[str] = ""
    searched: ClassVar[tuple[str, ...]] = ()  # fields in which people look for a part

    objects: ClassVar[Any] = Scoped.as_manager()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        if self.prefix:
            return self.number_of(self.pk)
        return f"{self._meta.verbose_name} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse(self.page, args=[self.pk]) if self.page else ""

    @classmethod
    def scope(cls, user: Viewer) -> Q | None:
        paths = cls.seen_by.get(user.role)
        if paths is None:
            return None
        return Q(*((path, user.organisation_id) for path in paths), _connector=Q.OR)

    @classmethod
    def find(cls, user: Viewer, pk: int | None) -> Self:
        """`objects.find`, with its SQL worked out once."""
        row: Self | None = first(_visible_row(pk, user.organisation_id, model=cls, role=user.role))
        if row is None:
            raise _absent(cls)
        return row

    @classmethod
    def number_of(cls, pk: int | None) -> str:
        return f"{cls.prefix}-{pk or 0:06}"

    @classmethod
    def pk_of(cls, number: str) -> int:
        """L-000012, l12 and 12 all name lot 12. Other text gives 0, which no row has."""
        match = re.fullmatch(rf"(?:{cls.prefix}[- ]?)?([0-9]{{1,15}})", number.strip(), re.I)
        return int(match[1]) if match else 0


def every_role() -> dict[str, tuple[str, ...]]:
    return dict.fromkeys(("warehouse", "assayer", "member"), EVERY_ROW)
