"""Checks that come before, and refusals that come after, every view."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django_otp import user_has_device

from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.logs import View, log
from ncdex_delivery.tables import MAX_BYTES
from ncdex_delivery.web.rate_limits import client_address, seconds_to_wait
from ncdex_delivery.web.refusals import refuse

MAX_REQUEST_BYTES = 2 * MAX_BYTES + 2**20  # a file, its attachment, and the form around them
SIGN_IN_ROUTES = {
    "login",
    "password_reset",
    "password_reset_confirm",
    "second-factor",
    "authenticator",
}
PROBES = {"healthz", "readyz"}
BEFORE_SECOND_FACTOR = {"login", "logout", "language", "check", "password_reset_confirm", *PROBES}


def request_limits(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length") or "0"
        if length.isdigit() and int(length) > MAX_REQUEST_BYTES:
            return refuse(request, 413, "too_large", "A file is limited to 50 MB.")
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return refuse(request, 400, "invalid", "The address holds a NUL character.")
        return get_response(request)

    return middleware


def keep_api_method(get_response: View) -> View:
    """A client follows a 301 with a GET, so a write must never be sent one."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.method in ("GET", "HEAD") or not request.path.startswith("/api/"):
            return get_response(request)
        if not request.path.endswith("/"):
            request.path += "/"
            request.path_info += "/"
        response = get_response(request)
        if response.status_code == 301:
            response.status_code = 308
        return response

    return middleware


def _route(request: HttpRequest) -> str:
    return request.resolver_match.view_name if request.resolver_match else ""


class PageAccess(MiddlewareMixin):
    """Rate limits and the second factor, for pages. The API does both by its tokens."""

    def process_view(self, request: Any, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        route = _route(request)
        user = request.user
        if request.path.startswith("/api/") or route in PROBES:
            return None
        if route in SIGN_IN_ROUTES and request.method == "POST":
            wait = seconds_to_wait("sign-in", client_address(request))
        elif user.is_authenticated:
            wait = seconds_to_wait("user", user.pk)
        else:
            wait = seconds_to_wait("anonymous", client_address(request))
        if wait:
            return refuse(request, 429, "throttled", f"Try again in {wait} seconds.", wait)
        if not user.is_authenticated or user.is_verified():
            return None
        has_device = user_has_device(user)
        if not (has_device or (user.role == OFFICER and not settings.DEMO)):
            return None
        request.needs_second_factor = True
        step = "second-factor" if has_device else "authenticator"
        if route == step or route in BEFORE_SECOND_FACTOR:
            return None
        return redirect(f"{reverse(step)}?{urlencode({'next': request.get_full_path()})}")


class PlainRefusals(MiddlewareMixin):
    """A refusal that no form caught is still a message, not a server error."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, InputError):
            return refuse(request, 400, "invalid", str(error))
        if isinstance(error, Refused):
            return refuse(request, 409, error.code, str(error))
        if isinstance(error, OperationalError):
            log.error("the database is busy or away", exc_info=error)
            return refuse(
                request, 503, "busy", "The database is busy or away. Try again shortly.", 5
            )
        return None
