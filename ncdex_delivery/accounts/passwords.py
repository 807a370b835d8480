"""Asking someone who is signed in for their password again."""

from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth import forms as auth_forms
from django.http import HttpRequest

WRONG = "That is not your password."


def is_own_password(request: HttpRequest, password: str) -> bool:
    """By way of signing in, so that wrong guesses count towards the lock-out."""
    username = request.user.get_username()
    return authenticate(request, username=username, password=password) is not None


def password_field() -> forms.CharField:
    return forms.CharField(
        label="Your password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )


def password_confirmed(request: HttpRequest, form: forms.Form) -> bool:
    """For a valid form. It takes the password out of the answers."""
    confirmed = is_own_password(request, form.cleaned_data.pop("password"))
    if not confirmed:
        form.add_error("password", WRONG)
    return confirmed


class ChangePasswordForm(auth_forms.PasswordChangeForm):
    request: HttpRequest

    def clean_old_password(self) -> str:
        password: str = self.cleaned_data["old_password"]
        if not is_own_password(self.request, password):
            raise forms.ValidationError(WRONG)
        return password
