"""Bodies sent in chunks. Django reads only as far as Content-Length, and gunicorn sets none."""

from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from ncdex_delivery.digests import canonical
from ncdex_delivery.web.middleware import MAX_REQUEST_BYTES
from ncdex_delivery.web.refusals import error_body

BLOCK_BYTES = 2**16
IN_MEMORY_BYTES = 2**20


def measuring_bodies(application: WSGIApplication) -> WSGIApplication:
    def measured(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ.get("CONTENT_LENGTH") or not environ.get("wsgi.input_terminated"):
            return application(environ, start_response)
        with SpooledTemporaryFile(IN_MEMORY_BYTES) as body:
            # Just past the limit is enough for `request_limits` to refuse it.
            while body.tell() <= MAX_REQUEST_BYTES:
                try:
                    block = environ["wsgi.input"].read(BLOCK_BYTES)
                except OSError:
                    return _refuse_broken(start_response)
                if not block:
                    break
                body.write(block)
            environ.update({"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body})
            body.seek(0)
            return application(environ, start_response)

    return measured


def _refuse_broken(start_response: StartResponse) -> list[bytes]:
    start_response("400 Bad Request", [("Content-Type", "application/json")])
    return [canonical(error_body("invalid", "The body broke off before its last chunk.")).encode()]
