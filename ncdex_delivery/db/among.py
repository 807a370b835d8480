"""Filtering by thousands of values, which Django and psycopg are slow to pass one by one."""

from collections.abc import Sequence
from typing import Any

from django.db.models import F
from django.db.models.lookups import In


class _InArray(In):
    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        column, params = self.process_lhs(compiler, connection)
        # An array of texts takes the column's own type, so it is planned as a list would be.
        return f"{column} = ANY(%s)", [*params, list(map(str, self.rhs))]


def among(field: str, values: Sequence[str] | Sequence[int]) -> In:
    """A condition for `filter`, the same as `field__in=values`."""
    return _InArray(F(field), values)
