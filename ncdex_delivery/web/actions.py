"""A page that asks a few things and calls one service."""

import uuid
from collections.abc import Callable
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from ncdex_delivery.accounts import approvals, retries
from ncdex_delivery.accounts.models import OFFICER, Approval
from ncdex_delivery.errors import InputError, Refused, Unconfirmed
from ncdex_delivery.web.forms import Form, show_problems
from ncdex_delivery.web.pages import Page


class Action(Page):
    template_name = "action.html"
    form_class: ClassVar[type[Form]] = Form
    service: ClassVar[Callable[..., Any]]  # takes the user, the row if any, and the form's answers
    asks_to_confirm = False  # the service also takes the warnings that were ticked
    intro = ""
    button = "Save"
    done = "Saved."
    fallback = "home"  # where to go when the row is no longer the user's to see

    def initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def make_form(self, data: Any = None, files: Any = None) -> Form:
        row = self.row if "pk" in self.kwargs else None
        return self.form_class(self.user, row, data, files, initial=self.initial())

    def perform(self, answers: dict[str, Any]) -> Any:
        rows = [self.row] if "pk" in self.kwargs else []
        return type(self).service(self.user, *rows, **answers)

    @property
    def confirmed(self) -> list[str]:
        """By their words, so that a figure that is changed afterwards is asked about afresh."""
        return self.request.POST.getlist("confirmed")

    def said(self, result: Any) -> str:
        return self.done.format(result)

    def back(self) -> str:
        still = "pk" in self.kwargs and self.visible().filter(pk=self.row.pk).exists()
        return (still and self.row.get_absolute_url()) or reverse(self.fallback)

    def destination(self, result: Any) -> str:
        return self.back()

    def show(self, form: forms.Form, **extra: Any) -> HttpResponse:
        context = self.get_context_data(form=form, once=uuid.uuid4().hex, back=self.back(), **extra)
        return self.render_to_response(context)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.show(self.make_form())

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.make_form(request.POST, request.FILES)
        if form.is_valid():
            try:
                return redirect(self._perform_once(form))
            except Unconfirmed as unusual:
                return self.show(form, to_confirm=unusual.warnings)
            except InputError as error:
                show_problems(form, error)
            except Refused as refusal:
                repeated = (
                    "You already sent this form with other answers. Send it again if this is "
                    "a new entry."
                )
                form.add_error(
                    None, repeated if refusal.code == "idempotency_conflict" else str(refusal)
                )
        return self.show(form)

    def _perform_once(self, form: Form) -> str:
        """A second tap on a slow connection sends the same key, and is not a second deposit."""

        @transaction.atomic
        def act() -> tuple[int, str]:
            confirmed = {"confirmed": self.confirmed} if self.asks_to_confirm else {}
            result = self.perform(form.cleaned_data | confirmed)
            if self.done:
                messages.success(self.request, self.said(result))
            return 302, self.destination(result)

        key = self.request.POST.get("once", "")
        if not (key.isalnum() and len(key) == 32):
            return act()[1]
        sent = retries.fingerprint(self.request.path, [self.request.POST, self.request.FILES])
        return retries.once(self.user, f"form:{key}", sent, act)[0].body


class Creation(Action):
    """Goes on to the page of what it made."""

    def destination(self, result: Any) -> str:
        return str(result.get_absolute_url())


class TwoOfficers(Action):
    """Done at once or, where the installation asks for it, once a second officer approves."""

    roles = (OFFICER,)
    kind: ClassVar[str]

    def perform(self, answers: dict[str, Any]) -> Any:
        return approvals.submit(self.user, self.kind, self.row, **answers)

    def said(self, result: Any) -> str:
        if isinstance(result, Approval):
            return f"Nothing has changed yet. It waits for a second officer, as {result}."
        return super().said(result)
