"""Filters that pages and the API share."""

import re
from typing import Any

import django_filters
from django import forms

from ncdex_delivery.months import MONTH
from ncdex_delivery.web.filters import GRADES
from ncdex_delivery.web.forms import DayField

LARGEST_ID = 2**63 - 1


class IdFilter(django_filters.NumberFilter):
    """Used in links between pages, and by the API; it has no box on a page."""

    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None, **options: Any) -> None:
        super().__init__(
            field_name, min_value=0, max_value=LARGEST_ID, widget=forms.HiddenInput, **options
        )


class DayFilter(django_filters.DateFilter):
    field_class = DayField


def choice(label: str, choices: Any, field_name: str | None = None) -> django_filters.ChoiceFilter:
    return django_filters.ChoiceFilter(field_name, label=label, choices=choices, empty_label="All")


def yes_or_no(
    label: str, field_name: str | None = None, **options: Any
) -> django_filters.BooleanFilter:
    widget = forms.NullBooleanSelect()
    widget.choices = [("unknown", "All"), ("true", "Yes"), ("false", "No")]
    return django_filters.BooleanFilter(field_name, label=label, widget=widget, **options)


class ContractMonthField(forms.CharField):
    def doubt(self, text: str) -> str:
        return "" if re.fullmatch(MONTH, text) else "Write the month like 2026-12."


class MonthFilter(django_filters.CharFilter):
    field_class = ContractMonthField


def month(field_name: str = "contract__month", **options: Any) -> django_filters.CharFilter:
    widget = forms.TextInput({"placeholder": "YYYY-MM", "size": 9})
    return MonthFilter(field_name, label="Contract month", widget=widget, **options)


class NumberFilter(django_filters.CharFilter):
    """By a row's own number, such as L-000012. It has no box on a page."""

    def __init__(self) -> None:
        super().__init__(widget=forms.HiddenInput)

    def filter(self, qs: Any, value: str) -> Any:
        return qs.filter(pk=qs.model.pk_of(value)) if value else qs


def grade_choices(outcomes: Any) -> list[tuple[str, str]]:
    return [(value, GRADES.get(value, label)) for value, label in outcomes]
