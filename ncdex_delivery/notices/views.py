"""The notices page, and a user's choice of e-mail."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from ncdex_delivery.accounts import passwords
from ncdex_delivery.notices import services
from ncdex_delivery.notices.models import Notice, Recipient
from ncdex_delivery.notices.selectors import notices_of, recipient_of, with_first_lines
from ncdex_delivery.notices.wording import topics_of
from ncdex_delivery.web.actions import Action
from ncdex_delivery.web.forms import Form, offer
from ncdex_delivery.web.lists import Pile
from ncdex_delivery.web.pages import Link, Page, link

FIRST_LINES = 5


class OwnNotices(Page):
    model = Notice

    def visible(self) -> Any:
        return notices_of(self.user)


class Notices(OwnNotices):
    title = "Notices"
    template_name = "notices/list.html"

    def links(self) -> list[Link]:
        return [link("Notices by e-mail", "notices-mail")]

    def context(self) -> dict[str, Any]:
        newest = with_first_lines(self.visible().order_by("-last_line"), FIRST_LINES)
        notices = Pile(self.request, "page", newest, 25)
        seen = recipient_of(self.user).seen_line
        if (last := max((each.last_line for each in notices), default=0)) > seen:
            services.mark_seen(self.user, last)
        return {"notices": notices, "seen": seen}


class NoticePage(OwnNotices):
    template_name = "notices/notice.html"

    def heading(self) -> str:
        return str(self.row.get_topic_display())

    def context(self) -> dict[str, Any]:
        return {"lines": Pile(self.request, "page", self.row.lines.all(), 200)}


class MailForm(Form):
    pace = forms.ChoiceField(label="When", choices=Recipient.Pace, widget=forms.RadioSelect)
    topics = forms.MultipleChoiceField(
        label="About", required=False, widget=forms.CheckboxSelectMultiple
    )
    email = forms.EmailField(label="E-mail address", max_length=254, required=False)
    password = passwords.password_field()

    def prepare(self) -> None:
        recipient = recipient_of(self.user)
        topics = topics_of(self.user.role)
        offer(self, "topics", [(topic.value, topic.label) for topic in topics])
        self.fields["password"].required = False
        self.fields["password"].help_text = "Needed only to change the address."
        self.initial = {
            "pace": recipient.pace,
            "topics": [topic.value for topic in topics if topic not in recipient.unmailed],
            "email": self.user.email,
        }

    def clean(self) -> None:
        if self.cleaned_data.get("email") == "" and self.given("pace") != Recipient.Pace.NEVER:
            self.add_error("email", "Give an address, or choose no e-mail.")


class ChooseMail(Action):
    title = "Notices by e-mail"
    template_name = "notices/mail.html"
    form_class = MailForm

    def context(self) -> dict[str, Any]:
        return {"has_email": settings.HAS_EMAIL, "refusal": recipient_of(self.user).refusal}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.make_form(request.POST)
        if not form.is_valid():
            return self.show(form)
        # Password links go to this address too.
        if "email" in form.changed_data and not passwords.password_confirmed(request, form):
            return self.show(form)
        form.cleaned_data.pop("password", None)
        services.choose_mail(self.user, **form.cleaned_data)
        messages.success(request, self.done)
        return redirect(self.back())

    def back(self) -> str:
        return reverse("notices")
