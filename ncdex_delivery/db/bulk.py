"""Writing many rows at once. `bulk_create` spends most of its time building models and SQL."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import chain, islice
from typing import Any, TypeVar

from django.db import connections, models

from ncdex_delivery.db import statements
from ncdex_delivery.db.fields import PLAIN

T = TypeVar("T")
Preparer = Callable[[Any], Any] | None
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
COPY_FROM_ROWS = 20
_PREPARED_AT_ONCE = 200


def batches(items: Sequence[T], size: int = 5000) -> Iterator[Sequence[T]]:
    """Small enough for either database's limit on a query's parameters."""
    return (items[start : start + size] for start in range(0, len(items), size))


def _target(model: type[models.Model], fields: Sequence[Any]) -> str:
    columns = ", ".join(f'"{field.column}"' for field in fields)
    return f'"{model._meta.db_table}" ({columns})'


def insert_sql(model: type[models.Model], fields: Sequence[Any], rows: int) -> str:
    marks = f"({', '.join(['%s'] * len(fields))})"
    return f"INSERT INTO {_target(model, fields)} VALUES {', '.join([marks] * rows)}"


def insert_rows(
    model: type[models.Model],
    names: Sequence[str],
    rows: Iterable[Sequence[Any]],
    common: Mapping[str, Any],
) -> None:
    """Insert `rows` of values for the fields `names`, each with the `common` values too.

    PostgreSQL stores rows while later ones are still being made, so making them must not query.
    """
    rest = iter(rows)
    first = list(islice(rest, COPY_FROM_ROWS))
    if not first:
        return
    connection = connections["default"]
    many = len(first) == COPY_FROM_ROWS
    fields: list[Any] = [model._meta.get_field(name) for name in (*names, *common)]
    preparers = [_preparer(field, remember=many) for field in fields]
    values = _prepared(chain(first, rest), list(common.values()), preparers)
    if not many:
        statements.write(insert_sql(model, fields, len(first)), [list(chain(*values))])
    elif connection.vendor == "postgresql":
        with (
            connection.cursor() as cursor,
            connection.wrap_database_errors,
            cursor.copy(f"COPY {_target(model, fields)} FROM STDIN") as copy,
        ):
            for row in values:
                copy.write_row(row)
    else:
        statements.write(insert_sql(model, fields, 1), list(values))


def _preparer(field: Any, remember: bool) -> Preparer:
    if isinstance(field, models.JSONField):
        return _as_json
    if field.get_internal_type() in PLAIN:
        return None
    prepare = partial(field.get_db_prep_save, connection=connections["default"])
    return cache(prepare) if remember else prepare


def _as_json(value: Any) -> str:
    if not value and isinstance(value, list | dict):  # common, and the encoder is slow to start
        return "[]" if isinstance(value, list) else "{}"
    return _encode(value)


def _prepared(
    rows: Iterator[Sequence[Any]], common: list[Any], preparers: list[Preparer]
) -> Iterator[tuple[Any, ...]]:
    while batch := list(islice(rows, _PREPARED_AT_ONCE)):
        given = [*zip(*batch, strict=True), *([value] for value in common)]
        columns = [
            list(map(prepare, column)) if prepare else column
            for prepare, column in zip(preparers, given, strict=True)
        ]
        own = len(columns) - len(common)
        repeated = ([value] * len(batch) for (value,) in columns[own:])
        yield from zip(*columns[:own], *repeated, strict=True)
