"""Signing in, and what users manage for themselves."""

import base64
from functools import cached_property
from typing import Any
from urllib.parse import urlsplit

import segno
from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms as auth_forms
from django.contrib.auth import views as auth_views
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse, reverse_lazy
from django.utils.http import url_has_allowed_host_and_scheme
from django_otp import login as otp_login
from django_otp import user_has_device, verify_token
from django_otp.plugins.otp_totp.models import TOTPDevice

from ncdex_delivery.accounts import approvals, services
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
            services.note(form.user, "password.set", form.user, "Password set")
        messages.success(self.request, "Your password is set.")
        return response


class ChangePassword(PasswordSet, auth_views.PasswordChangeView):
    title = "Change your password"


class ChoosePassword(PasswordSet, auth_views.PasswordResetConfirmView):
    title = "Choose a password"


class ForgotPassword(auth_views.PasswordResetView):
    template_name = "accounts/forgot.html"
    email_template_name = "accounts/reset_email.txt"
    success_url = reverse_lazy("login")

    def get_context_data(self, **extra: Any) -> dict[str, Any]:
        return super().get_context_data(**extra) | {
            "title": "Forgotten password",
            "has_email": settings.HAS_EMAIL,
        }

    def form_valid(self, form: Any) -> HttpResponse:
        # The link is built on our own address, never on the request's Host header.
        form.save(
            domain_override=urlsplit(settings.PUBLIC_URL).netloc,
            use_https=settings.PUBLIC_URL.startswith("https"),
            email_template_name=self.email_template_name,
        )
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


class SecondFactor(Action):
    title, button = "Enter your code", "Continue"
    intro = "From your authenticator app. If you have lost it, ask an officer of the exchange."
    form_class = CodeForm

    @cached_property
    def device(self) -> Any:
        return TOTPDevice.objects.filter(user=self.user, confirmed=True).first()

    def verified(self) -> None:
        pass

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # Not through Action: a wrong code must commit, so that the library can slow down guessing.
        form = self.make_form(request.POST)
        if form.is_valid():
            code = form.cleaned_data["code"].replace(" ", "")
            if self.device and (device := verify_token(self.user, self.device.persistent_id, code)):
                self.verified()
                request.session.cycle_key()
                otp_login(request, device)
                following = request.GET.get("next", "")
                return redirect(
                    following
                    if url_has_allowed_host_and_scheme(following, None)
                    and following.startswith("/")
                    else "home"
                )
            form.add_error("code", "That code is wrong or used. Wait a moment for the next one.")
        return self.show(form)


class Authenticator(SecondFactor):
    template_name = "accounts/authenticator.html"
    title, button, intro = "Set up an authenticator", "Turn on", ""

    @cached_property
    def device(self) -> Any:
        pending = TOTPDevice.objects.filter(user=self.user, confirmed=False)
        return pending.first() or TOTPDevice.objects.create(
            user=self.user, name="App", confirmed=False
        )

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


class OwnTokens(Page):
    def visible(self) -> Any:
        return ApiToken.objects.filter(key__user=self.user).select_related("key").order_by("-pk")


class Account(OwnTokens, Action):
    template_name = "accounts/account.html"
    title, button = "Your account", "Create token"
    form_class = TokenForm

    def links(self) -> list[Link]:
        verb = "Replace" if user_has_device(self.user) else "Set up"
        return [
            link("Change password", "password_change"),
            link(f"{verb} authenticator", "authenticator"),
            link("API reference", "api:docs"),
        ]

    def context(self) -> dict[str, Any]:
        return {"tokens": self.visible()}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # Shown in this response alone: a redirect would have to keep the token somewhere.
        form = self.make_form(request.POST)
        if not form.is_valid():
            return self.show(form)
        return self.show(
            self.make_form(), token=services.create_token(self.user, **form.cleaned_data)
        )


class RevokeToken(OwnTokens, Action):
    title, button, done = "Revoke the token “{}”", "Revoke", "The token is revoked."
    intro = "Whatever uses it stops working at once."
    service = services.revoke_token

    def back(self) -> str:
        return reverse("account")


class ApprovalForm(Form):
    approved = YesOrNo("Decision", "Approve", "Decline")
    reason = LongText(required=False, help_text="Needed if you decline.")


class DecideApproval(Action):
    roles, model, form_class, service = (OFFICER,), Approval, ApprovalForm, approvals.decide
    template_name, title, button, done = (
        "accounts/approval.html",
        "Approval {}",
        "Decide",
        "{0} is {0.status}.",
    )

    def back(self) -> str:
        return reverse("home")
