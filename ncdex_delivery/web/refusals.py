"""Saying no, as a page or in the API's one error shape."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from ncdex_delivery.errors import Problem

TITLES = {
    400: "That request cannot be used",
    403: "Not allowed",
    404: "Not found",
    409: "That cannot be done",
    413: "Too large",
    429: "Too many requests",
    500: "Something went wrong",
    503: "Busy",
}


def error_body(code: str, message: str, problems: Iterable[Problem] = ()) -> dict[str, Any]:
    listed = [{"field": p.column, "row": p.row, "message": p.message} for p in problems]
    return {"error": {"code": code, "message": message, "problems": listed}}


def refuse(
    request: HttpRequest, status: int, code: str, message: str, wait: int = 0
) -> HttpResponse:
    response: HttpResponse
    if request.path.startswith("/api/"):
        response = JsonResponse(error_body(code, message), status=status)
    else:
        context = {"title": TITLES[status], "message": message}
        # A failure may be the database's, which the menu would need.
        response = render(request if status < 500 else None, "refusal.html", context, status=status)
    if wait:
        response["Retry-After"] = str(wait)
    return response


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refuse(
        request, 400, "invalid", "The request is malformed, too large, or for another host name."
    )


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refuse(request, 403, "forbidden", str(exception) or "This is not for your role.")


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return refuse(
        request,
        403,
        "forbidden",
        "This form is out of date. Go back, reload the page and send it again.",
    )


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refuse(request, 404, "not_found", "There is nothing here, or it is not yours to see.")


def server_error(request: HttpRequest) -> HttpResponse:
    return refuse(request, 500, "server_error", "The fault is logged. Nothing was half saved.")
