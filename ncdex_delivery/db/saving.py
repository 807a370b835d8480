"""Saving rows of one model together. The model's own `save` is not called.

`save` and `bulk_create` build their SQL anew each time, and `bulk_update` a CASE for each value.
"""

from collections.abc import Sequence
from typing import Any

from django.db import connections
from django.db.models import Model

from ncdex_delivery.db import statements
from ncdex_delivery.db.bulk import batches, insert_sql
from ncdex_delivery.db.fields import PLAIN

AT_ONCE = 200


def _values(rows: Sequence[Any], fields: Sequence[Any]) -> list[list[Any]]:
    connection = connections["default"]
    plain = [(field, PLAIN.get(field.get_internal_type())) for field in fields]
    saved = set(fields)
    table = []
    for row in rows:
        row._prepare_related_fields_for_save("save", saved)
        values = []
        for field, kind in plain:
            value = getattr(row, field.attname)
            if type(value) is not kind:
                value = field.get_db_prep_save(value, connection)
            values.append(value)
        table.append(values)
    return table


def _fields(row: Model, names: Sequence[str] = ()) -> list[Any]:
    if names:
        return [row._meta.get_field(name) for name in names]
    return [field for field in row._meta.fields if not field.primary_key]


def insert_all(rows: Sequence[Model]) -> None:
    """Each gets its id, in their order."""
    for some in batches(rows, AT_ONCE):
        fields = _fields(some[0])
        sql = f"{insert_sql(type(some[0]), fields, len(some))} RETURNING id"
        ids = statements.read(sql, [value for values in _values(some, fields) for value in values])
        for row, (pk,) in zip(some, sorted(ids), strict=True):
            row.pk = pk
            row._state.adding = False
            row._state.db = "default"


def update_all(rows: Sequence[Model], names: Sequence[str] = ()) -> None:
    """These fields of each or, with none named, all."""
    if not rows:
        return
    fields = _fields(rows[0], names)
    columns = ", ".join(f'"{field.column}" = %s' for field in fields)
    sql = f'UPDATE "{rows[0]._meta.db_table}" SET {columns} WHERE id = %s'
    table = [[*values, row.pk] for row, values in zip(rows, _values(rows, fields), strict=True)]
    if statements.write(sql, table) != len(rows):
        raise LookupError(f"a {rows[0]._meta.verbose_name} to update is not in its table")
