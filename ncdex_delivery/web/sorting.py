"""Sorting a list by the column that its reader has chosen."""

from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.db.models import F

# A row that another points at sorts by what it is shown as: the first of these that it has.
_SHOWN_BY = (("commodity", "month"), ("name",), ("code",), ("username",), ("number",))


def _shown_by(model: Any) -> tuple[str, ...]:
    names = {field.name for field in model._meta.concrete_fields}
    if getattr(model, "prefix", ""):
        return ("pk",)
    return next((found for found in _SHOWN_BY if names.issuperset(found)), ("pk",))


def sort_keys(rows: Any, accessor: str) -> list[str]:
    """What to order by for a column. Nothing, if the database does not hold what it shows."""
    if not isinstance(rows, models.QuerySet):
        return [accessor]
    if accessor in rows.query.annotations:
        return [accessor]
    if accessor == "pk":
        return list(_shown_by(rows.model))
    model: Any = rows.model
    for name in accessor.split("__"):
        try:
            field = model._meta.get_field(name)
        except (AttributeError, FieldDoesNotExist):
            return []
        if field.one_to_many or field.many_to_many or isinstance(field, models.JSONField):
            return []
        model = field.related_model
    return [f"{accessor}__{name}" for name in _shown_by(model)] if model else [accessor]


def in_order(rows: Any, column: Any, downward: bool) -> Any:
    """Blanks come last either way, and equal rows keep the order that they had."""
    if isinstance(rows, models.QuerySet):
        keys = [F(key) for key in sort_keys(rows, str(column.accessor))]
        order = [
            key.desc(nulls_last=True) if downward else key.asc(nulls_last=True) for key in keys
        ]
        return rows.order_by(*order, *rows.query.order_by)
    values = [(column.accessor.resolve(row, quiet=True), row) for row in rows]
    given = [
        (str(v) if isinstance(v, models.Model | list) else v, row)
        for v, row in values
        if v is not None
    ]
    given.sort(key=lambda pair: pair[0], reverse=downward)
    return [row for _, row in given] + [row for value, row in values if value is None]
