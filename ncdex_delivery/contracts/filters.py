"""Filtering by commodity and contract."""

from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.choices import CallableChoiceIterator

from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.web.filtering import month


def _commodities() -> list[tuple[str, str]]:
    return [("", "All"), *Rules().commodity_choices()]


class CommodityField(forms.CharField):
    def doubt(self, text: str) -> str:
        codes = Rules().rulebook.commodities()
        return "" if text.upper() in codes else f"There is no such commodity ({', '.join(codes)})."


class CommodityFilter(django_filters.CharFilter):
    """Any code is a valid question. A page offers the rulebook's."""

    field_class = CommodityField

    def __init__(self, field_name: str = "commodity") -> None:
        widget = forms.Select(choices=CallableChoiceIterator(_commodities))
        super().__init__(field_name, label="Commodity", widget=widget)

    def filter(self, qs: QuerySet[Any], value: str) -> Any:
        return super().filter(qs, value.upper())


class OfContract(django_filters.FilterSet):
    commodity = CommodityFilter("contract__commodity")
    contract = month()
