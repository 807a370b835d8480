"""Writing many rows at once. `bulk_create` spends most of its time building models and SQL."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import chain
from typing import Any, TypeVar

from django.db import connections, models

T = TypeVar("T")
_as_json = json.JSONEncoder(separators=(",", ":")).encode
_PASSED_AS_IS = ("CharField", "TextField", "PositiveIntegerField", "ForeignKey")
COPY_FROM_ROWS = 20


def batches(items: Sequence[T], size: int = 5000) -> Iterator[Sequence[T]]:
    """Small enough for either database's limit on a query's parameters."""
    return (items[start : start + size] for start in range(0, len(items), size))


def insert_rows(
    model: type[models.Model],
    names: Sequence[str],
    rows: Sequence[Sequence[Any]],
    common: Mapping[str, Any],
) -> None:
    """Insert `rows` of values for the fields `names`, each with the `common` values too."""
    if not rows:
        return
    connection = connections["default"]
    fields: list[Any] = [model._meta.get_field(name) for name in (*names, *common)]

    def preparer(field: Any) -> Callable[[Any], Any] | None:
        if isinstance(field, models.JSONField):
            return _as_json
        if field.get_internal_type() in _PASSED_AS_IS:
            return None
        prepare = partial(field.get_db_prep_save, connection=connection)
        return cache(prepare) if len(rows) >= COPY_FROM_ROWS else prepare

    constants = [[value] for value in common.values()]
    columns: list[Any] = [*zip(*rows, strict=True), *constants]
    for index, field in enumerate(fields):
        if prepare := preparer(field):
            columns[index] = list(map(prepare, columns[index]))
        if index >= len(names):
            columns[index] = columns[index] * len(rows)
    values = zip(*columns, strict=True)
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(quote(f.column) for f in fields)})"
    marks = f"({', '.join(['%s'] * len(fields))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql" and len(rows) >= COPY_FROM_ROWS:
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in values:
                    copy.write_row(row)
        elif len(rows) >= COPY_FROM_ROWS:
            cursor.executemany(f"INSERT INTO {target} VALUES {marks}", list(values))
        else:
            every = ", ".join([marks] * len(rows))
            cursor.execute(f"INSERT INTO {target} VALUES {every}", list(chain(*values)))
