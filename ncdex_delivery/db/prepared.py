"""Queries that every write makes, whose SQL is worked out once.

Django takes several times longer to build a query than the database does to answer it.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db import connections
from django.db.models import Expression, Field, QuerySet


class Slot(Expression):
    """Stands for an argument, which must be an id or a text: it goes to the database as it is."""

    def __init__(self, index: int) -> None:
        super().__init__(Field())
        self.index = index

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "%s", [self]


def prepared(make: Callable[..., QuerySet[Any, Any]]) -> Callable[..., list[Any]]:
    """Gives the rows of `make`'s query, whose shape must not depend on the arguments or the day."""

    @wraps(make)
    def rows(*values: int | str) -> list[Any]:
        # A compiler belongs to one thread's connection, so it is kept there.
        known = vars(connections["default"]).setdefault("prepared_queries", {})
        if make not in known:
            queryset: Any = make(*map(Slot, range(len(values))))
            compiler = queryset.query.get_compiler("default")
            queryset.query.get_compiler = lambda using: compiler
            known[make] = queryset, compiler, *compiler.as_sql()
        queryset, compiler, sql, parameters = known[make]
        given = [values[each.index] if isinstance(each, Slot) else each for each in parameters]
        compiler.as_sql = lambda: (sql, given)
        return list(queryset._iterable_class(queryset))

    return rows


def first(rows: list[Any]) -> Any:
    return rows[0] if rows else None
