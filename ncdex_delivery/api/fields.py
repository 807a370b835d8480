"""Serializer parts for input that must be taken exactly or not at all."""

from copy import copy, deepcopy
from decimal import Decimal
from functools import cache, cached_property
from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.fields import empty

from ncdex_delivery.accounts.audit import MAX_REASON
from ncdex_delivery.db.fields import PLAIN
from ncdex_delivery.months import MONTH
from ncdex_delivery.web.batches import MOST_ROWS
from ncdex_delivery.web.filtering import LARGEST_ID

QUERY_WARNINGS = "Parts of the query that were not understood, and so did not narrow the list."


class Input(serializers.Serializer):
    """An unknown key is an error: a misspelt `quantity_kg` must not withdraw a whole lot."""

    def get_fields(self) -> dict[str, Any]:
        return {name: _copy_of(field) for name, field in self._declared_fields.items()}

    def to_internal_value(self, data: Any) -> Any:
        if hasattr(data, "keys") and (unknown := sorted(set(data) - set(self.fields))):
            known = ", ".join(self.fields) or "none"
            raise serializers.ValidationError(
                {key: [f"Not a field here ({known})."] for key in unknown}
            )
        return super().to_internal_value(data)


class OfModel(serializers.ModelSerializer):
    def get_fields(self) -> dict[str, Any]:
        """Worked out from the model once: that takes longer than showing a page of rows."""
        if "_unbound" not in vars(type(self)):
            type(self)._unbound = super().get_fields()  # type: ignore[attr-defined]
        unbound = vars(type(self))["_unbound"]
        return {name: _copy_of(field) for name, field in unbound.items()}

    @cached_property
    def _as_stored(self) -> dict[str, str]:
        model: Any = self.Meta.model
        undeclared = self.fields.keys() - self._declared_fields.keys()
        return {name: column for name, column in _stored_as_shown(model) if name in undeclared}

    @cached_property
    def _readable_fields(self) -> list[Any]:
        return [field for name, field in self.fields.items() if name not in self._as_stored]

    def to_representation(self, row: Any) -> Any:
        shown: Any = super().to_representation(row)
        for name, column in self._as_stored.items():
            shown[name] = getattr(row, column)
        return {name: shown[name] for name in self.fields if name in shown}


@cache
def _stored_as_shown(model: Any) -> list[tuple[str, str]]:
    """Ids, counts, flags and texts need no converting, and are half of most rows."""
    plain = (field for field in model._meta.fields if field.get_internal_type() in PLAIN)
    return [(field.name, field.attname) for field in plain]


def _copy_of(field: Any) -> Any:
    """DRF would make each field again from its arguments."""
    holds_others = isinstance(field, serializers.BaseSerializer) or any(
        hasattr(field, name) for name in ("child", "child_relation")
    )
    return deepcopy(field) if holds_others else copy(field)


@extend_schema_field({"type": "integer", "minimum": 1, "format": "int64"})
class Visible(serializers.IntegerField):
    """The id of a row that the caller may see. Any other is a 404."""

    def __init__(self, model: Any, **options: Any) -> None:
        super().__init__(**options)
        self.model = model

    def to_internal_value(self, data: Any) -> Any:
        pk = super().to_internal_value(data)
        return self.model.find(self.context["request"].user, pk if 0 < pk <= LARGEST_ID else None)


def figure(places: int, digits: int = 9, **options: Any) -> serializers.DecimalField:
    """For input: not negative unless said, and with no more places than are kept."""
    options.setdefault("min_value", Decimal(0))
    return serializers.DecimalField(digits + places, places, **options)


def shown(places: int, **options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(None, places, read_only=True, **options)


def number() -> serializers.CharField:
    """What people call the row by. With `__str__` as its source, DRF would inspect each row's."""
    return serializers.CharField(source="*")


def text(longest: int, required: bool = False) -> serializers.CharField:
    return serializers.CharField(max_length=longest, required=required, allow_blank=not required)


@extend_schema_field({"type": "string", "pattern": f"^({MONTH})?$"})
class OptionalMonth(serializers.RegexField):
    """Blank is the same as left out, and is what a generated client sends."""

    def run_validation(self, data: Any = empty) -> Any:
        return super().run_validation(empty if data == "" else data)


def month(**options: Any) -> serializers.RegexField:
    if "default" in options or options.get("required") is False:
        return OptionalMonth(f"^({MONTH})?$", **options)
    return serializers.RegexField(f"^{MONTH}$", **options)


def texts(**options: Any) -> serializers.DictField:
    return serializers.DictField(
        child=serializers.CharField(max_length=60, allow_blank=True, allow_null=True), **options
    )


def warnings(**options: Any) -> serializers.ListField:
    about = "What was unusual in the figures. They were recorded as given."
    return serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text=about, **options
    )


class ReasonSerializer(Input):
    reason = text(MAX_REASON, True)


class StepSerializer(serializers.Serializer):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    working = serializers.CharField(allow_blank=True)
    value = serializers.CharField()


@extend_schema_field({"type": "string", "pattern": "^[0-9]+(,[0-9]+)*$"})
class VisibleMany(serializers.CharField):
    """Ids between commas, in a query."""

    def __init__(self, model: Any, **options: Any) -> None:
        super().__init__(help_text=f"Up to {MOST_ROWS} ids, between commas.", **options)
        self.model = model

    def run_validation(self, data: Any = empty) -> Any:
        parts = super().run_validation(data).split(",")
        ids = serializers.ListField(
            child=serializers.IntegerField(min_value=1, max_value=LARGEST_ID), max_length=MOST_ROWS
        ).run_validation(parts)
        rows = self.model.objects.visible_to(self.context["request"].user).in_bulk(ids)
        if len(rows) < len(set(ids)):
            raise Http404
        return [rows[pk] for pk in dict.fromkeys(ids)]


@extend_schema_field(StepSerializer(many=True))
class Steps(serializers.ReadOnlyField):
    """Lines of working that are already JSON."""
