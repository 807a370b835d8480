"""Doing a request once, however often it is sent."""

from collections.abc import Callable, Mapping
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.datastructures import MultiValueDict

from ncdex_delivery.accounts.models import Answer, User
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import first, prepared
from ncdex_delivery.db.saving import insert_all
from ncdex_delivery.digests import digest, sha256
from ncdex_delivery.errors import Refused

KEPT_DAYS = 30


def fingerprint(path: str, data: Any) -> str:
    """Of a request's meaning: the order of keys and a multipart boundary do not count."""

    def essence(value: Any) -> Any:
        if isinstance(value, UploadedFile):
            content = [sha256(chunk) for chunk in value.chunks(2**62)]
            value.seek(0)
            return content
        if isinstance(value, MultiValueDict):
            value = dict(value.lists())
        if isinstance(value, Mapping):
            return {key: essence(item) for key, item in value.items()}
        return [essence(item) for item in value] if isinstance(value, list) else repr(value)

    return digest([path, essence(data)])


@prepared
def _answers(user: int, key: str) -> Any:
    return Answer.objects.filter(user=user, key=key)


@transaction.atomic
def once(
    user: User, key: str, request: str, act: Callable[[], tuple[int, str]]
) -> tuple[Answer, bool]:
    """The answer, and whether it is a replay. It commits with the act, or neither does."""
    lock("request", f"{user.pk}:{key}")
    answer = first(_answers(user.pk, key))
    if answer is None:
        status, body = act()
        answer = Answer(user=user, key=key, fingerprint=request, status=status, body=body)
        insert_all([answer])
        return answer, False
    if answer.fingerprint != request:
        raise Refused("This key was already used for a different request.", "idempotency_conflict")
    return answer, True
