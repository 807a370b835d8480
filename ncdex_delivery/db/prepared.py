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
    """Stands for an argument: an id, text or date, which goes as it is, or a list for `among`."""

    def __init__(self, index: int) -> None:
        super().__init__(Field())
        self.index = index

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "%s", [self]


def _compiled(queryset: Any) -> tuple[Any, Any, str, Any]:
    compiler = queryset.query.get_compiler("default")
    queryset.query.get_compiler = lambda using: compiler
    sql, parameters = compiler.as_sql()
    converters = compiler.get_converters([column for column, *_ in compiler.select])
    compiler.get_converters = lambda columns: converters
    return queryset, compiler, sql, parameters


def prepared(make: Callable[..., QuerySet[Any, Any]]) -> Callable[..., list[Any]]:
    """Gives the rows of `make`'s query. Only keywords may change its shape, and never the day."""

    @wraps(make)
    def rows(*values: Any, **shape: Hashable) -> list[Any]:
        # A compiler belongs to one thread's connection, so it is kept there.
        known = vars(connections["default"]).setdefault("prepared_queries", {})
        key = make, *shape.items()
        if key not in known:
            known[key] = _compiled(make(*map(Slot, range(len(values))), **shape))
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
def _by_id(ids: list[int], *, model: Any, related: str) -> Any:
    rows = model._base_manager.filter(among("pk", ids)).order_by()
    return rows.select_related(related) if related else rows


def attach(rows: Sequence[Any], path: str, known: Iterable[Any] = ()) -> None:
    """Follows foreign keys for all the rows at once, as far as they are not followed already.

    A path such as `holder__member` takes one query. Its first step's rows may be `known`.
    """
    if not rows:
        return
    name, _, onward = path.partition("__")
    field = rows[0]._meta.get_field(name)
    pointing = [row for row in rows if getattr(row, field.attname)]
    lacking = [row for row in pointing if not field.is_cached(row)]
    found = {each.pk: each for each in known}
    if unread := {getattr(row, field.attname) for row in lacking} - found.keys():
        read = _by_id(list(unread), model=field.related_model, related=onward)
        found |= {each.pk: each for each in read}
    for row in lacking:
        field.set_cached_value(row, found[getattr(row, field.attname)])
    if onward:
        attach([field.get_cached_value(row) for row in pointing], onward)
