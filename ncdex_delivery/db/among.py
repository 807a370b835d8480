"""Filtering by a list that is passed as one value, so that its length does not change the SQL."""

import json
from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.models import F, Lookup


class Listed(str):
    """Values as one text: JSON for SQLite, and for PostgreSQL an array of the column's own type.

    The driver would take longer to write a long array than the database does to search by it.
    """

    size: int


def listed(values: Iterable[str] | Iterable[int]) -> Listed:
    each = list(values)
    if connection.vendor == "postgresql":
        escaped = [str(value).replace("\\", "\\\\").replace('"', '\\"') for value in each]
        text = Listed('{"' + '","'.join(escaped) + '"}' if each else "{}")
    else:
        text = Listed(json.dumps(each))
    text.size = len(each)
    return text


class _Among(Lookup):
    prepare_rhs = False

    def _written(self, template: str, compiler: Any, connection: Any) -> Any:
        column, parameters = self.process_lhs(compiler, connection)
        values = listed(self.rhs) if self.rhs_is_direct_value() else self.rhs
        return template.format(column), [*parameters, values]

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        return self._written("{} IN (SELECT value FROM json_each(%s))", compiler, connection)

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        return self._written("{} = ANY(%s)", compiler, connection)


def among(field: str, values: Iterable[str] | Iterable[int]) -> Lookup:
    """A condition for `filter`, the same as `field__in=values`. It may be `@prepared`."""
    return _Among(F(field), values)
