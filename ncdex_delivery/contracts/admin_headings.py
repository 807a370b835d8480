"""The officers' list of headings and symbols that the reader should know."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin

from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.imports.importers import importer_class
from ncdex_delivery.imports.models import Heading
from ncdex_delivery.tables.vocabulary import Vocabulary, heading_key
from ncdex_delivery.web.admin import ReasonedForm, RecordAdmin


def meanings() -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """All that a heading can be read as, by the kind of file."""
    rules = Rules()
    yield (
        "A name or symbol of a commodity",
        [(f"{Heading.SYMBOLS}/{code}", name) for code, name in rules.commodity_choices()],
    )
    for kind in settings.IMPORTERS:
        importer = importer_class(kind)
        commodities = rules.commodity_choices() if importer.by_commodity else [("", "")]
        for code, name in commodities:
            files = ", ".join(filter(None, [kind.replace("-", " ").capitalize(), name]))
            fields = (field for field in importer.fields_for(code) if field.role != "aside")
            targets = [*((field.name, field.label) for field in fields), ("", "not needed")]
            yield (
                files,
                [(f"{kind}:{code}/{field}", f"{files}: {label}") for field, label in targets],
            )


class HeadingForm(ReasonedForm):
    meaning = forms.ChoiceField(label="Read it as")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["meaning"]
        field.choices = [("", "---------"), *meanings()]
        field.initial = f"{self.instance.layout}/{self.instance.field}"

    def clean(self) -> Any:
        answers = super().clean() or {}
        if self.errors:
            return answers
        row = self.instance
        key = heading_key(answers["text"])
        row.layout, _, row.field = answers["meaning"].partition("/")
        if not any(map(str.isalpha, key)):
            raise forms.ValidationError({"text": "A heading needs a letter in it."})
        kind, _, commodity = row.layout.partition(":")
        fields = importer_class(kind).fields_for(commodity) if kind != Heading.SYMBOLS else ()
        known = Vocabulary(fields, {}).match(answers["text"])
        if answers["active"] and known.field and not known.fallback:
            raise forms.ValidationError({"text": f"This is already read as {known.field.label}."})
        others = Heading.objects.filter(layout=row.layout, active=True).exclude(pk=row.pk)
        if answers["active"] and any(heading_key(other.text) == key for other in others):
            raise forms.ValidationError({"text": "This is already listed for such files."})
        return answers


@admin.register(Heading)
class HeadingAdmin(RecordAdmin):
    form = HeadingForm
    fields = ("text", "meaning", "active", "reason")
    list_display = ("text", "files", "read_as", "active")
    search_fields = ("text",)

    def files(self, row: Heading) -> str:
        return row.layout.replace("-", " ").replace(":", " ").strip()

    def read_as(self, row: Heading) -> str:
        return row.field or "not needed"
