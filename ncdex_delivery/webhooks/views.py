"""Pages on which owners keep their webhooks, and officers approve them."""

from datetime import datetime, time
from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from ncdex_delivery import clock
from ncdex_delivery.accounts import passwords
from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.web.actions import Action
from ncdex_delivery.web.forms import DayField, Form, LongText, YesOrNo, show_problems
from ncdex_delivery.web.lists import Badge, ListPage, Number, Pile, Table
from ncdex_delivery.web.pages import Link, Page, link
from ncdex_delivery.webhooks import outbox, services
from ncdex_delivery.webhooks.filters import WebhookFilter
from ncdex_delivery.webhooks.models import Message, Webhook

Status = Webhook.Status


class WebhookTable(Table):
    number = Number("Webhook")
    organisation = tables.Column()
    url = tables.Column("Address", attrs={"td": {"class": "address"}})
    description = tables.Column()
    status = Badge("Status")
    failing_since = tables.DateTimeColumn()


class Webhooks(ListPage):
    model = Webhook
    title = "Webhooks"
    table_class = WebhookTable
    filter_class = WebhookFilter
    related = ("organisation",)
    empty = "There are none."
    intro = "A webhook sends each of an organisation's events to its back-office, as it happens."

    def links(self) -> list[Link]:
        return [link("Add a webhook", "webhook-add", primary=self.user.role != OFFICER)]


class WebhookPage(Page):
    model = Webhook
    title = "Webhook {}"
    template_name = "webhooks/webhook.html"

    @property
    def own(self) -> bool:
        return bool(self.row.organisation_id == self.user.organisation_id)

    def links(self) -> list[Link]:
        pk = self.row.pk
        status = self.row.status
        found = []
        if self.user.role == OFFICER:
            found.append(link("Decide", "webhook-decide", pk, primary=status == Status.ASKED))
        if self.own and status == Status.ACTIVE:
            found += [link("Replay", "webhook-replay", pk), link("Pause", "webhook-pause", pk)]
        if self.own and status == Status.PAUSED:
            found.append(link("Resume", "webhook-resume", pk, primary=True))
        if self.own:
            found += [
                link("Change", "webhook-change", pk),
                link("New secret", "webhook-rotate", pk),
                link("Remove", "webhook-remove", pk),
            ]
        return found

    def context(self) -> dict[str, Any]:
        log = self.row.messages.select_related("event").prefetch_related("attempts")
        waiting = log.filter(status=Message.Status.WAITING)
        return {
            "log": Pile(self.request, "log", log.order_by("-pk"), 25),
            "waiting": waiting.count(),
            "failed": log.filter(status=Message.Status.FAILED).exclude(event=None).count(),
            "testing": self.row.status == Status.ACTIVE and waiting.filter(event=None).exists(),
            "overlapping": len(self.row.secrets()) > 1,
        }


class KindsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return " ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return list(super().clean(value).replace(",", " ").split())


class ChangeForm(Form):
    description = forms.CharField(max_length=200, required=False, help_text="What receives it.")
    kinds = KindsField(
        label="Kinds of event",
        max_length=4000,
        required=False,
        help_text="Blank for all. Or such as: lot.graded delivery.* obligation.*",
    )

    def prepare(self) -> None:
        if self.row:
            self.initial = {"description": self.row.description, "kinds": self.row.kinds}


class AddForm(ChangeForm):
    url = forms.CharField(label="Address", max_length=500, help_text="Public, and with https://.")
    password = passwords.password_field()
    field_order = ["url"]


class RotateForm(Form):
    overlap_hours = forms.IntegerField(
        label="Hours for which the old secret signs too",
        min_value=0,
        max_value=services.MOST_OVERLAP_HOURS,
        initial=services.OVERLAP_HOURS,
        help_text="Give 0 if it has leaked.",
    )
    password = passwords.password_field()


class OfWebhook(Action):
    model = Webhook
    fallback = "webhooks"

    def visible(self) -> Any:
        return Webhook.objects.filter(organisation=self.user.organisation)


class ShowsSecret(OfWebhook):
    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # Shown in this response alone, as an API token is.
        form = self.make_form(request.POST)
        if form.is_valid() and passwords.password_confirmed(request, form):
            try:
                webhook = self.perform(form.cleaned_data)
                context = {"title": f"The secret of {webhook}", "row": webhook}
                return render(request, "webhooks/secret.html", context)
            except InputError as error:
                show_problems(form, error)
            except Refused as refusal:
                form.add_error(None, str(refusal))
        return self.show(form)


class Add(ShowsSecret):
    title = "Add a webhook"
    button = "Ask for approval"
    form_class = AddForm
    service = services.add
    intro = "An officer approves each address. Events from now on are kept for it until then."


class Rotate(ShowsSecret):
    title = "A new secret for {}"
    button = "Make a new secret"
    form_class = RotateForm
    service = services.rotate_secret


class DecisionForm(Form):
    approved = YesOrNo("Decision", "Approve", "Decline, or take the approval back")
    reason = LongText(required=False, help_text="Needed if you decline. Its owner reads it.")


class Decide(Action):
    roles = (OFFICER,)
    model = Webhook
    form_class = DecisionForm
    service = services.decide
    template_name = "webhooks/decide.html"
    title = "Decide on {}"
    button = "Decide"
    done = "{0} is {0.status}."


class Change(OfWebhook):
    title = "Change {}"
    form_class = ChangeForm
    service = services.change
    intro = "For another address, add another webhook."


class Remove(OfWebhook):
    title = "Remove {}"
    button = "Remove"
    done = "It is removed."
    service = services.remove
    intro = "Its log goes too, and what is waiting is not sent. The events stay in your feed."


class Pause(OfWebhook):
    title = "Pause {}"
    button = "Pause"
    done = "{} is paused."
    service = services.pause
    intro = "Nothing is lost. When you resume it, it goes on from where it stopped."


class Resume(OfWebhook):
    title = "Resume {}"
    button = "Resume"
    done = "{} is active."
    service = services.resume
    intro = "All that happened meanwhile is sent."


class SendTest(OfWebhook):
    title = "Test {}"
    button = "Send a test"
    service = services.send_test
    done = "A test is queued. Its answer is in the log below."


class ReplayForm(Form):
    since = DayField(
        label="Also every event since", required=False, help_text="Delivered before or not."
    )

    def clean_since(self) -> datetime | None:
        day = self.cleaned_data["since"]
        return datetime.combine(day, time(), clock.IST) if day else None


class Replay(OfWebhook):
    title = "Replay {}"
    button = "Send"
    form_class = ReplayForm
    service = services.replay
    intro = "All that failed or is waiting is sent now."
    done = "They are queued."


class MessagePage(Action):
    model = Message
    service = services.replay_message
    template_name = "webhooks/message.html"
    title = "Message {}"
    button = "Send again"
    done = "It is queued."

    def context(self) -> dict[str, Any]:
        webhook = self.row.webhook
        own = webhook.organisation_id == self.user.organisation_id
        return {"body": outbox.body_of(self.row), "may": own and webhook.status == Status.ACTIVE}

    def back(self) -> str:
        return reverse("webhook", args=[self.row.webhook_id])
