"""A member's clients, and the search for one."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect

from ncdex_delivery.accounts import clients, services
from ncdex_delivery.accounts.filters import ClientFilter
from ncdex_delivery.accounts.models import CUSTODY, MEMBER, OFFICER, Client
from ncdex_delivery.web.actions import Action
from ncdex_delivery.web.forms import Form, LongText
from ncdex_delivery.web.lists import ListPage, Table
from ncdex_delivery.web.pages import Link, Page, link

MOST_SUGGESTED = 15


class ClientSearch(Page):
    roles = CUSTODY
    model = Client

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        text = request.GET.get("q", "").replace("\0", "").strip()
        active = self.visible().filter(active=True, member__active=True).select_related("member")
        found = clients.matching(active, text)[:MOST_SUGGESTED] if text else []
        return JsonResponse({"matches": [[clients.as_typed(c), c.member.name] for c in found]})


class ClientTable(Table):
    reference = tables.Column("Reference", linkify=("client", [tables.A("pk")]))
    name = tables.Column()
    address = tables.Column()
    gstin = tables.Column("GSTIN")
    active = tables.BooleanColumn(yesno="Yes,No")


class Clients(ListPage):
    roles = (MEMBER, OFFICER)
    model = Client
    title = "Clients"
    table_class = ClientTable
    filter_class = ClientFilter
    related = ("member",)
    empty = "No clients yet. A warehouse can take a deposit only for a client of yours."

    def links(self) -> list[Link]:
        steps = [
            link("Add a client", "client-add", primary=True),
            link("Import clients", "upload", "clients"),
        ]
        return steps if self.user.role == MEMBER else []


class ClientForm(Form):
    code = forms.CharField(label="Client code", max_length=20)
    name = forms.CharField(max_length=200)
    address = LongText(help_text="Printed on receipts and reports.")
    gstin = forms.CharField(label="GSTIN", max_length=15, required=False)
    pan = forms.CharField(label="PAN", max_length=10, required=False)


class AddClient(Action):
    roles = (MEMBER,)
    title = "Add a client"
    done = "{} is added."
    fallback = "clients"
    form_class = ClientForm
    service = services.add_client


class ChangeClientForm(ClientForm):
    code = None  # type: ignore[assignment]
    reason = LongText(required=False)

    def prepare(self) -> None:
        self.initial = {name: getattr(self.row, name) for name in clients.DETAILS}


class ChangeClient(Action):
    roles = (MEMBER,)
    model = Client
    form_class = ChangeClientForm
    service = clients.change_client
    title = "Change {}"
    done = "{} is changed."
    fallback = "clients"
    intro = "This corrects its details. To give its goods to someone else, transfer the lots."

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if getattr(request.user, "role", "") == OFFICER:
            return redirect("admin:accounts_client_change", kwargs["pk"])
        return super().dispatch(request, *args, **kwargs)
