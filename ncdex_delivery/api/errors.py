"""Every error in one shape: {"error": {"code", "message", "problems"}}."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import OperationalError
from django.http import Http404
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.logs import log
from ncdex_delivery.web.refusals import error_body


class ProblemSerializer(serializers.Serializer):
    field = serializers.CharField(allow_blank=True)
    row = serializers.IntegerField(allow_null=True)
    message = serializers.CharField()


class ErrorDetailSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    problems = ProblemSerializer(many=True)


class ErrorSerializer(serializers.Serializer):
    error = ErrorDetailSerializer()


def _problems(detail: Any, path: str = "") -> Iterator[Problem]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _problems(
                inner, path if key == "non_field_errors" else f"{path}.{key}".lstrip(".")
            )
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _problems(
                inner, path if isinstance(inner, str) else f"{path}.{index}".lstrip(".")
            )
    else:
        yield Problem(str(detail), path)


def handle(error: Exception, context: Any) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        error = InputError(_problems(error.detail))
    if isinstance(error, InputError):
        return Response(error_body("invalid", str(error), error.problems), 400)
    if isinstance(error, Refused):
        return Response(error_body(error.code, str(error)), 409)
    if isinstance(error, OperationalError):
        log.error("the database is busy or away", exc_info=error)
        body = error_body("busy", "The database is busy or away. Try again shortly.")
        return Response(body, 503, headers={"Retry-After": "5"})
    if isinstance(error, Http404):
        error = exceptions.NotFound()
    elif isinstance(error, PermissionDenied | exceptions.PermissionDenied):
        error = exceptions.PermissionDenied(str(error) or None, "forbidden")
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        response.data = error_body(str(error.get_codes()), str(error.detail))
    return response
