"""Queries that every write makes, whose SQL is worked out once.

Django takes several times longer to build a query than the database does to answer it.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import wraps
from typing import Any, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connections
from django.db.models import Expression, Field, Model, QuerySet

from ncdex_delivery.db import statements
from ncdex_delivery.db.among import among, listed

M = TypeVar("M", bound=Model)


class Slot(Expression):
    """Stands for an argument: an id, text or date, which goes as it is, or a list for `among`."""

    def __init__(self, index: int) -> None:
        super().__init__(Field())
        self.index = index

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "%s", [self]


def _with_constants_written_in(sql: str, parameters: Sequence[Any]) -> tuple[str, list[Slot]]:
    """A kept plan knows no values, so it could not use an index on the rows of one status."""
    operations: Any = connections["default"].ops
    marks = [
        "%s" if isinstance(each, Slot) else operations.compose_sql("%s", [each]).replace("%", "%%")
        for each in parameters
    ]
    slots = [each for each in parameters if isinstance(each, Slot)]
    return sql.replace("%%", "%%%%") % tuple(marks), slots


class _Query:
    """Compiled for one thread's connection."""

    def __init__(self, queryset: Any) -> None:
        self.queryset = queryset
        self.compiler = compiler = queryset.query.get_compiler("default")
        self.sql, self.parameters = compiler.as_sql()
        if compiler.connection.vendor == "postgresql":
            self.sql, self.parameters = _with_constants_written_in(self.sql, self.parameters)
        converters = compiler.get_converters([column for column, *_ in compiler.select])
        compiler.get_converters = lambda columns: converters
        queryset.query.get_compiler = lambda using: compiler

    def rows(self, values: Sequence[Any]) -> list[Any]:
        plain = [listed(value) if isinstance(value, list) else value for value in values]
        given = [plain[each.index] if isinstance(each, Slot) else each for each in self.parameters]
        self.compiler.execute_sql = lambda *_, **__: [statements.select(self.sql, given)]
        return list(self.queryset._iterable_class(self.queryset))


def prepared(make: Callable[..., QuerySet[Any, Any]]) -> Callable[..., list[Any]]:
    """Gives the rows of `make`'s query. Only keywords may change its shape, and never the day.

    One plan serves all values, so it should find its rows by a key, not search for them.
    """

    @wraps(make)
    def rows(*values: Any, **shape: Hashable) -> list[Any]:
        known: dict[Any, _Query] = vars(connections["default"]).setdefault("prepared_queries", {})
        key = make, *shape.items()
        if key not in known:
            try:
                known[key] = _Query(make(*map(Slot, range(len(values))), **shape))
            except EmptyResultSet:
                return []
        return known[key].rows(values)

    return rows


def first(rows: list[Any]) -> Any:
    return rows[0] if rows else None


def ids_of(rows: Iterable[Model]) -> list[int]:
    return [row.pk for row in rows]


@prepared
def _by_id(ids: list[int], *, model: Any, related: tuple[str, ...]) -> Any:
    rows = model._base_manager.filter(among("pk", ids)).order_by()
    return rows.select_related(*related) if related else rows


def by_id(model: type[M], ids: Sequence[int], *related: str) -> list[M]:
    """Rows that are known to exist, as they are now, in the order of their ids here."""
    found = {row.pk: row for row in _by_id(list(ids), model=model, related=related)}
    return [found[pk] for pk in ids]


@prepared
def _next_pointed_at(pk: int, *, field: Any) -> Any:
    # Asked in order, or a plan that expects a match soon would scan the whole table for none.
    rows = field.model._base_manager.filter(**{f"{field.attname}__gte": pk})
    return rows.order_by(field.attname).values_list(field.attname, flat=True)[:1]


def has_any(row: Model, relation: str) -> bool:
    """`has_any(contract, "positions")` is `contract.positions.exists()`."""
    return _next_pointed_at(row.pk, field=getattr(type(row), relation).field) == [row.pk]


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
        read = by_id(field.related_model, list(unread), *filter(None, [onward]))
        found |= {each.pk: each for each in read}
    for row in lacking:
        field.set_cached_value(row, found[getattr(row, field.attname)])
    if onward:
        attach([field.get_cached_value(row) for row in pointing], onward)
