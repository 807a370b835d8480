"""A client is searched for by typing. No page lists them all."""

from typing import Any

from django import forms
from django.urls import reverse
from django.utils.html import format_html

from ncdex_delivery.accounts import clients
from ncdex_delivery.accounts.models import Client

MOST_NAMED = 5


class ClientInput(forms.TextInput):
    """Programs send a client's id. The hidden mark tells a code of digits from one."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> Any:
        search = {
            "list": f"{name}-matches",
            "data-search": reverse("client-search"),
            "autocomplete": "off",
        }
        return format_html(
            '{}<datalist id="{}"></datalist><input type="hidden" name="{}-typed" value="1">',
            super().render(name, value, (attrs or {}) | search, renderer),
            search["list"],
            name,
        )

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        text = str(data.get(name) or "")
        is_id = f"{name}-typed" not in data and text.isdecimal()
        return Client.pk_of(text) if is_id else text


class ClientField(forms.ModelChoiceField):
    widget = ClientInput

    def __init__(self, **options: Any) -> None:
        options.setdefault("help_text", "Type a part of the name or the code, and choose.")
        active = Client.objects.filter(active=True, member__active=True)
        super().__init__(active.select_related("member"), **options)

    def label_from_instance(self, client: Any) -> str:
        return clients.as_typed(client)

    def prepare_value(self, value: Any) -> Any:
        offered: Any = self.queryset
        client = offered.filter(pk=value).first() if isinstance(value, int) else value
        return clients.as_typed(client) if isinstance(client, Client) else client

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str) or not value.strip():
            return super().to_python(value if isinstance(value, int | Client) else None)
        self.validate_no_null_characters(value)
        found = list(clients.named_exactly(self.queryset, value)[:MOST_NAMED])
        if len(found) == 1:
            return found[0]
        if like := found or list(clients.matching(self.queryset, value)[:MOST_NAMED]):
            raise forms.ValidationError(
                f"Choose the client, or type its code: {'; '.join(map(clients.as_typed, like))}."
            )
        raise forms.ValidationError("No client that can be chosen here has such a name or code.")
