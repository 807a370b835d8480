"""A sweep that only notes that it ran, and so shows that background work is being done."""

from datetime import UTC, datetime

from django.conf import settings
from django.core.cache import caches

from ncdex_delivery.celery import app

NAME = "heartbeat"


@app.task
def sweep() -> None:
    if settings.REDIS_URL:  # the worker may be on another machine
        caches["shared"].set(NAME, datetime.now(UTC), None)
    else:
        (settings.DATA_DIR / NAME).touch()


def last() -> datetime | None:
    if settings.REDIS_URL:
        return caches["shared"].get(NAME)
    file = settings.DATA_DIR / NAME
    return datetime.fromtimestamp(file.stat().st_mtime, UTC) if file.exists() else None
