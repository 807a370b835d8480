"""Queries that every write makes, whose SQL is worked out once.

Django takes several times longer to build a query than the database does to answer it.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import wraps
from typing import Any

from django.db import connections
from django.db.models import Expression, Field, Model, QuerySet

from ncdex_delivery.db.among import among, listed


class Slot(Expression):
    """Stands for an argument: an id or a text, which goes as it is, or a list for `among`."""

    def __init__(self, index: int) -> None:
        super().__init__(Field())
        self.index = index

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "%s", [self]


def prepared(make: Callable[..., QuerySet[Any, Any]]) -> Callable[..., list[Any]]:
    """Gives the rows of `make`'s query. Only keywords may change its shape, and never the day."""

    @wraps(make)
    def rows(*values: Any, **shape: Hashable) -> list[Any]:
        # A compiler belongs to one thread's connection, so it is kept there.
        known = vars(connections["default"]).setdefault("prepared_queries", {})
        key = make, *shape.items()
        if key not in known:
            queryset: Any = make(*map(Slot, range(len(values))), **shape)
            compiler = queryset.query.get_compiler("default")
            queryset.query.get_compiler = lambda using: compiler
            known[key] = queryset, compiler, *compiler.as_sql()
        queryset, compiler, sql, parameters = known[key]
        plain = [listed(value) if isinstance(value, list) else value for value in values]
        given = [plain[each.index] if isinstance(each, Slot) else each for each in parameters]
        compiler.as_sql = lambda: (sql, given)
        return list(queryset._iterable_class(queryset))

    return rows


def first(rows: list[Any]) -> Any:
    return rows[0] if rows else None


def ids_of(rows: Iterable[Model]) -> list[int]:
    return [row.pk for row in rows]


@prepared
def _by_id(ids: list[int], *, model: Any) -> Any:
    return model._base_manager.filter(among("pk", ids)).order_by()


def attach(rows: Sequence[Any], name: str, known: Iterable[Any] = ()) -> None:
    """Follows the foreign key `name` of all the rows: to what is `known`, or else in one query."""
    if not rows:
        return
    field = rows[0]._meta.get_field(name)
    lacking = [row for row in rows if getattr(row, field.attname) and not field.is_cached(row)]
    found = {each.pk: each for each in known}
    if unread := {getattr(row, field.attname) for row in lacking} - found.keys():
        found |= {each.pk: each for each in _by_id(list(unread), model=field.related_model)}
    for row in lacking:
        field.set_cached_value(row, found[getattr(row, field.attname)])
