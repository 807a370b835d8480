"""Signing in, and what users manage for themselves."""

import base64
import math
from functools import cached_property
from typing import Any, ClassVar

import segno
from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms as auth_forms
from django.contrib.auth import views as auth_views
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.urls import reverse, reverse_lazy
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django_otp import login as otp_login
from django_otp import user_has_device, verify_token
from django_otp.plugins.otp_totp.models import TOTPDevice

from ncdex_delivery.accounts import approvals, mail, passwords, services
from ncdex_delivery.accounts.models import OFFICER, ApiToken, Approval
from ncdex_delivery.web.actions import Action
from ncdex_delivery.web.forms import Form, LongText, YesOrNo
from ncdex_delivery.web.pages import Link, Page, link


class SignInForm(auth_forms.AuthenticationForm):
    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if not user.role:
            raise forms.ValidationError("This account belongs to no active organisation.")


class SignIn(auth_views.LoginView):
    template_name = "accounts/login.html"
    form_class = SignInForm


class PasswordSet:
    """Whichever way a password is set, the audit trail says so."""

    template_name: Any = "accounts/password.html"
    success_url: Any = reverse_lazy("home")
    request: HttpRequest

    def form_valid(self, form: Any) -> Any:
        with transaction.atomic():
            response = super().form_valid(form)  # type: ignore[misc]
            services.note_password_set(form.user)
        messages.success(self.request, "Your password is set.")
        return response


class ChangePassword(PasswordSet, auth_views.PasswordChangeView):
    title = "Change your password"
    form_class = passwords.ChangePasswordForm

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        form.request = self.request
        return form


class ChoosePassword(PasswordSet, auth_views.PasswordResetConfirmView):
    title = "Choose a password"


class ForgotPassword(auth_views.PasswordResetView):
    template_name = "accounts/forgot.html"
    success_url = reverse_lazy("login")

    def get_context_data(self, **extra: Any) -> dict[str, Any]:
        return super().get_context_data(**extra) | {
            "title": "Forgotten password",
            "has_email": settings.HAS_EMAIL,
        }

    def form_valid(self, form: Any) -> HttpResponse:
        mail.ask_for_links(form.get_users(form.cleaned_data["email"]))
        messages.success(self.request, "If that address is a user's, a link is on its way.")
        return redirect(self.success_url)


class CodeForm(Form):
    code = forms.CharField(
        label="Six-digit code",
        max_length=10,
        widget=forms.TextInput(
            {"inputmode": "numeric", "autocomplete": "one-time-code", "autofocus": True}
        ),
    )


def _seconds_throttled(device: TOTPDevice | None) -> int:
    """After a wrong code the library refuses even the right one, for longer each time."""
    if device is None:
        return 0
    allowed, why = device.verify_is_allowed()
    if allowed:
        return 0
    return max(1, math.ceil((why["locked_until"] - timezone.now()).total_seconds()))


class SecondFactor(Action):
    title = "Enter your code"
    button = "Continue"
    intro = "From your authenticator app. If you have lost it, ask an officer of the exchange."
    form_class: ClassVar[type[Form]] = CodeForm

    @cached_property
    def device(self) -> Any:
        return TOTPDevice.objects.filter(user=self.user, confirmed=True).first()

    def verified(self) -> None:
        pass

    def accepted(self, form: Form) -> TOTPDevice | None:
        """The device whose code this is. Otherwise the form says why not."""
        if wait := _seconds_throttled(self.device):
            span = f"{math.ceil(wait / 60)} minutes"
            if wait < 120:
                span = f"{wait} second{pluralize(wait)}"
            form.add_error(
                "code", f"That code was not checked, as the last was wrong. Try again in {span}."
            )
            return None
        code = form.cleaned_data["code"].replace(" ", "")
        device = self.device and verify_token(self.user, self.device.persistent_id, code)
        if not device:
            form.add_error("code", "That code is wrong or used. Wait a moment for the next one.")
        return device

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # Not through Action: a wrong code must commit, so that the library can slow down guessing.
        form = self.make_form(request.POST)
        if not (form.is_valid() and (device := self.accepted(form))):
            return self.show(form)
        self.verified()
        request.session.cycle_key()
        otp_login(request, device)
        following = request.GET.get("next", "")
        ours = url_has_allowed_host_and_scheme(following, None) and following.startswith("/")
        return redirect(following if ours else "home")


class AuthenticatorForm(CodeForm):
    password = passwords.password_field()


class Authenticator(SecondFactor):
    template_name = "accounts/authenticator.html"
    title = "Set up an authenticator"
    button = "Turn on"
    intro = ""
    form_class = AuthenticatorForm

    @cached_property
    def device(self) -> Any:
        """This session's own: a key that another session was shown must never be turned on."""
        pending = TOTPDevice.objects.filter(user=self.user, confirmed=False)
        device = pending.filter(pk=self.request.session.get("enrolling")).first()
        if device is None:
            pending.delete()
            device = TOTPDevice.objects.create(user=self.user, name="App", confirmed=False)
            self.request.session["enrolling"] = device.pk
        return device

    def accepted(self, form: Form) -> TOTPDevice | None:
        return super().accepted(form) if passwords.password_confirmed(self.request, form) else None

    def context(self) -> dict[str, Any]:
        return {
            "qr": segno.make(self.device.config_url).svg_data_uri(scale=4, light="#fff"),
            "secret": base64.b32encode(self.device.bin_key).decode(),
        }

    @transaction.atomic
    def verified(self) -> None:
        TOTPDevice.objects.filter(user=self.user, confirmed=True).delete()
        TOTPDevice.objects.filter(pk=self.device.pk).update(confirmed=True)
        services.note(self.user, "authenticator.set", self.user, "Authenticator set up")
        messages.success(self.request, "You will be asked for a code each time you sign in.")


class TokenForm(Form):
    name = forms.CharField(max_length=100, help_text="What will use it.")
    days = forms.IntegerField(
        label="Days until it expires", min_value=1, max_value=services.MAX_TOKEN_DAYS, initial=90
    )
    read_only = forms.BooleanField(required=False, initial=True)
    password = passwords.password_field()


class OwnTokens(Page):
    def visible(self) -> Any:
        return ApiToken.objects.filter(key__user=self.user).select_related("key").order_by("-pk")


class Account(OwnTokens, Action):
    template_name = "accounts/account.html"
    title = "Your account"
    button = "Create token"
    form_class = TokenForm

    def links(self) -> list[Link]:
        verb = "Replace" if user_has_device(self.user) else "Set up"
        return [
            link("Change password", "password_change"),
            link(f"{verb} authenticator", "authenticator"),
            link("Notices by e-mail", "notices-mail"),
            link("API reference", "api:docs"),
        ]

    def context(self) -> dict[str, Any]:
        return {"tokens": self.visible()}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # Shown in this response alone: a redirect would have to keep the token somewhere.
        form = self.make_form(request.POST)
        if not (form.is_valid() and passwords.password_confirmed(request, form)):
            return self.show(form)
        return self.show(
            self.make_form(), token=services.create_token(self.user, **form.cleaned_data)
        )


class RevokeToken(OwnTokens, Action):
    title = "Revoke the token “{}”"
    button = "Revoke"
    done = "The token is revoked."
    intro = "Whatever uses it stops working at once."
    service = services.revoke_token

    def back(self) -> str:
        return reverse("account")


class ApprovalForm(Form):
    approved = YesOrNo("Decision", "Approve", "Decline")
    reason = LongText(required=False, help_text="Needed if you decline.")


class DecideApproval(Action):
    roles = (OFFICER,)
    model = Approval
    form_class = ApprovalForm
    service = approvals.decide
    template_name = "accounts/approval.html"
    title = "Approval {}"
    button = "Decide"
    done = "{0} is {0.status}."

    def back(self) -> str:
        return reverse("home")
