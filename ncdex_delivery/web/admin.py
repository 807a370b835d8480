"""Bases for the admin site, which writes only through the services."""

from collections.abc import Sequence
from functools import partial
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import label_for_field, lookup_field
from django.db.models import JSONField
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html, format_html_join

from ncdex_delivery.accounts.services import save_record
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.web.lists import EXPORTS, exported
from ncdex_delivery.web.pages import Link


def links_html(links: Sequence[Link]) -> str:
    return format_html_join(
        " · ", '<a href="{}">{}</a>', ((link.url, link.label) for link in links)
    )


def readable(value: Any) -> str:
    """Stored JSON as a list that a person can read."""
    if isinstance(value, dict) and value:
        pairs = (
            (str(key).replace("_", " ").capitalize(), readable(item)) for key, item in value.items()
        )
        return format_html(
            '<ul class="stored">{}</ul>', format_html_join("", "<li><b>{}:</b> {}</li>", pairs)
        )
    if isinstance(value, list) and value:
        items = ((readable(item),) for item in value)
        return format_html('<ul class="stored">{}</ul>', format_html_join("", "<li>{}</li>", items))
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return "—" if value in (None, "", [], {}) else str(value)


def _readable_field(name: str, row: Any) -> str:
    return readable(getattr(row, name))


class BaseAdmin(admin.ModelAdmin):
    change_list_template = "admin/exporting_list.html"
    show_full_result_count = False
    list_per_page = 50
    tools: Sequence[tuple[str, str]] = ()  # (label, kind of import)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def view_on_site(self, obj: Any) -> str | None:
        if not hasattr(obj, "get_absolute_url"):
            return None
        return obj.get_absolute_url() or None

    def get_urls(self) -> list[URLPattern]:
        name = f"{self.opts.app_label}_{self.opts.model_name}_export"
        return [
            path("export.<str:form>", self.admin_site.admin_view(self.export), name=name),
            *super().get_urls(),
        ]

    def export(self, request: HttpRequest, form: str) -> Any:
        try:
            rows = self.get_changelist_instance(request).queryset.iterator(1000)
        except IncorrectLookupParameters:
            raise InputError("The list's filters are not valid.") from None
        names: list[Any] = [name for name in self.list_display if name != "next_steps"]
        headings = [str(label_for_field(name, self.model, self)) for name in names]
        values = ([lookup_field(name, row, self)[2] for name in names] for row in rows)
        return exported(
            form if form in EXPORTS else "csv", str(self.opts.verbose_name_plural), headings, values
        )

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """A service's refusal undoes the save, and the form comes back with the reason."""
        try:
            return super().changeform_view(request, *args, **kwargs)
        except (InputError, Refused) as refusal:
            if request.method != "POST":
                raise
            request.refusal = str(refusal)  # type: ignore[attr-defined]
            return super().changeform_view(request, *args, **kwargs)

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **options: Any) -> Any:
        base: Any = super().get_form(request, obj, change, **options)

        class Refusable(base):
            def clean(self) -> Any:
                if refusal := getattr(request, "refusal", ""):
                    raise forms.ValidationError(refusal.splitlines())
                return super().clean()

        return Refusable

    def attempt(self, request: HttpRequest, act: Any, done: str) -> None:
        try:
            self.message_user(request, done.format(act()), messages.SUCCESS)
        except (InputError, Refused) as refusal:
            self.message_user(request, str(refusal), messages.ERROR)

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        row: Any = self.get_object(request, object_id)
        found = {"chain": row.chain} if hasattr(row, "chain") else {"subject": str(row)[:200]}
        return redirect(f"{reverse('admin:accounts_auditentry_changelist')}?{urlencode(found)}")


class ReasonedForm(forms.ModelForm):
    reason = forms.CharField(
        required=False,
        max_length=1000,
        help_text="Kept in the audit trail.",
        widget=forms.TextInput({"class": "vLargeTextField"}),
    )


class RecordAdmin(BaseAdmin):
    """Standing records. They are deactivated, never deleted; `fixed` fields are set once."""

    form = ReasonedForm
    fixed: Sequence[str] = ()

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return (*self.readonly_fields, *self.fixed) if obj else ()

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        save_record(request.user, obj, form.cleaned_data.get("reason", ""))


class IssuedAdmin(BaseAdmin):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        if self.fields:
            return
        hidden = tuple(self.exclude or ())
        stored = [f for f in self.opts.fields if isinstance(f, JSONField) and f.name not in hidden]
        for field in stored:
            shown = admin.display(description=field.verbose_name)(
                partial(_readable_field, field.name)
            )
            setattr(self, f"{field.name}_in_words", shown)
        self.exclude = (*hidden, *(field.name for field in stored))  # type: ignore[misc]
        self.readonly_fields = (*self.readonly_fields, *(f"{f.name}_in_words" for f in stored))  # type: ignore[misc]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
