"""Structured logs: one JSON object a line, on standard error."""

import json
import logging
import time
import uuid
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

log = logging.getLogger("ncdex_delivery.request")
_request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
View = Callable[[HttpRequest], HttpResponse]


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "at": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            "request_id": _request_id.get(),
            "exception": self.formatException(record.exc_info) if record.exc_info else None,
            **getattr(record, "fields", {}),
        }
        return json.dumps({key: value for key, value in line.items() if value is not None})


def request_log(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        request_id = uuid.uuid4().hex
        reset = _request_id.set(request_id)
        try:
            response = get_response(request)
            response["X-Request-ID"] = request_id
            fields = {
                "method": request.method,
                # The pattern, not the path: reset links and check addresses are secrets.
                "route": request.resolver_match.route if request.resolver_match else None,
                "status": response.status_code,
                "user": getattr(getattr(request, "user", None), "pk", None),
                "ms": round((time.monotonic() - started) * 1000),
            }
            log.info("request", extra={"fields": fields})
            return response
        finally:
            _request_id.reset(reset)

    return middleware
