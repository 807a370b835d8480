"""Exact figures in the database."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.figures import rounded


class ExactField(models.DecimalField):
    """A Decimal kept as a whole number of its last place: grams, or paise.

    SQLite would keep a decimal column as a float, and add it up as one.
    """

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> Any:
        if value is None or hasattr(value, "as_sql"):
            return value
        scaled = Decimal(value).scaleb(self.decimal_places)
        if scaled != int(scaled):
            raise ValueError(f"{value} has more than {self.decimal_places} decimal places")
        return int(scaled)

    def value_from_object(self, obj: models.Model) -> Any:
        """With all its places, as it will read back: the audit trail compares these as text."""
        value: Any = super().value_from_object(obj)
        return (
            None
            if value is None
            else rounded(Decimal(value), Decimal(1).scaleb(-self.decimal_places))
        )

    def from_db_value(self, value: int | None, *_: Any) -> Decimal | None:
        return None if value is None else Decimal(value).scaleb(-self.decimal_places)


# Kinds of field whose values need no converting, to the database or to JSON, and their types.
PLAIN = {
    "BigAutoField": int,
    "BooleanField": bool,
    "CharField": str,
    "ForeignKey": int,
    "PositiveIntegerField": int,
    "TextField": str,
}
KG: dict[str, Any] = {"max_digits": 15, "decimal_places": 3}
RUPEES: dict[str, Any] = {"max_digits": 16, "decimal_places": 2}
PRICE: dict[str, Any] = {"max_digits": 9, "decimal_places": 2}
PERCENT: dict[str, Any] = {"max_digits": 7, "decimal_places": 2}


def field_problems(row: models.Model, *exclude: str) -> list[Problem]:
    """What the model's own fields object to. SQLite enforces no lengths, so services ask."""
    relations = [field.name for field in row._meta.fields if field.is_relation]
    try:
        row.clean_fields(exclude=[*relations, *exclude])
    except ValidationError as error:
        return [Problem(text, name) for name, texts in error.message_dict.items() for text in texts]
    return []


def save_valid(row: models.Model) -> None:
    if problems := field_problems(row):
        raise InputError(problems)
    row.save()
