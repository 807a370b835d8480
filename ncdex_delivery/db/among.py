"""Filtering by a list that is passed as one value, so that its length does not change the SQL."""

import json
from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.models import F, Lookup


def listed(values: Iterable[str] | Iterable[int]) -> Any:
    if connection.vendor == "postgresql":
        # An array of texts takes the column's own type, so it is planned as a list would be.
        return list(map(str, values))
    return json.dumps(list(values))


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
