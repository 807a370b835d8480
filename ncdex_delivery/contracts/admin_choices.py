from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from ncdex_delivery.contracts.selectors import Rules


class RulebookChoices(admin.ModelAdmin):
    """A commodity or a centre is chosen from the rulebook, never typed."""

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.name == "commodity":
            return forms.ChoiceField(choices=Rules().commodity_choices())
        if db_field.name == "centre":
            centres = sorted(
                {name for spec in Rules().rulebook.versions for name in spec.centres.names}
            )
            return forms.ChoiceField(
                label="Delivery centre", choices=[("", "---------"), *((c, c) for c in centres)]
            )
        return super().formfield_for_dbfield(db_field, request, **options)
