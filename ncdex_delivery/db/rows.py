"""What every model shares: who may see a row, and the number that people call it by."""

import re
from collections.abc import Sequence
from typing import Any, ClassVar, Protocol, Self, TypeVar

from django.db import models
from django.db.models import Q
from django.http import Http404
from django.urls import reverse

from ncdex_delivery.db.among import among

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
        if user.role != "officer":
            self.find_each(user, pks)

    def find(self, user: Viewer, pk: Any) -> R:
        """Someone else's row is as absent as one that never was."""
        row = self.visible_to(user).filter(pk=pk).first()
        if row is None:
            raise Http404(f"No such {self.model._meta.verbose_name}.")
        return row

    def find_each(self, user: Viewer, pks: Sequence[int]) -> list[R]:
        found = {row.pk: row for row in self.visible_to(user).filter(among("pk", pks))}
        if len(found) < len(set(pks)):
            raise Http404(f"No such {self.model._meta.verbose_name}.")
        return [found[pk] for pk in pks]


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
    def number_of(cls, pk: int | None) -> str:
        return f"{cls.prefix}-{pk or 0:06}"

    @classmethod
    def pk_of(cls, number: str) -> int:
        """L-000012, l12 and 12 all name lot 12. Other text gives 0, which no row has."""
        match = re.fullmatch(rf"(?:{cls.prefix}[- ]?)?([0-9]{{1,15}})", number.strip(), re.I)
        return int(match[1]) if match else 0


def every_role() -> dict[str, tuple[str, ...]]:
    return dict.fromkeys(("warehouse", "assayer", "member"), EVERY_ROW)
