"""A page's language: the user's choice, or else the browser's."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.cache import patch_vary_headers
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation.trans_real import parse_accept_lang_header
from django.views.decorators.http import require_POST

from ncdex_delivery.accounts.models import ASSAYER, WAREHOUSE
from ncdex_delivery.languages.catalogue import ENGLISH, LANGUAGES, current
from ncdex_delivery.logs import View

COOKIE = "language"
A_YEAR = 365 * 24 * 3600


def _may_choose(request: HttpRequest) -> bool:
    """Members' and officers' pages are in English only."""
    role = getattr(getattr(request, "user", None), "role", None)
    return not request.path.startswith("/api/") and role in (WAREHOUSE, ASSAYER, None)


def in_language(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        accepted = parse_accept_lang_header(request.headers.get("Accept-Language", ""))
        asked = [request.COOKIES.get(COOKIE), *(tag.partition("-")[0] for tag, _ in accepted)]
        language = next((code for code in asked if code in LANGUAGES), ENGLISH)
        before = current.set(language if language == ENGLISH or _may_choose(request) else ENGLISH)
        try:
            response = get_response(request)
        finally:
            current.reset(before)
        patch_vary_headers(response, ["Accept-Language"])
        return response

    return middleware


def languages(request: HttpRequest) -> dict[str, Any]:
    return {"language": current.get(), "languages": LANGUAGES if _may_choose(request) else {}}


@require_POST
def choose(request: HttpRequest) -> HttpResponse:
    back = request.POST.get("next", "")
    response = redirect(
        back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "home"
    )
    if (language := request.POST.get("language")) in LANGUAGES:
        response.set_cookie(
            COOKIE, language, A_YEAR, secure=request.is_secure(), httponly=True, samesite="Lax"
        )
    return response
