"""Requests counted by the minute: in Redis where there is one, else in this process."""

import ipaddress
import time
from contextlib import suppress
from functools import cache
from typing import Any

from django.conf import settings
from django.core.cache import caches
from django.http import HttpRequest
from redis import Redis, RedisError

from ncdex_delivery.digests import sha256

KEPT_SECONDS = 120
REDIS_PAUSE_SECONDS = 5
_redis_down_until = 0.0


def client_address(request: HttpRequest) -> str:
    """Only what our own proxies appended is believed; a client can forge the rest."""
    hops = [hop.strip() for hop in request.headers.get("X-Forwarded-For", "").split(",")]
    if 0 < settings.PROXY_COUNT <= len(hops):
        with suppress(ValueError):
            return str(ipaddress.ip_address(hops[-settings.PROXY_COUNT]))
    return str(request.META.get("REMOTE_ADDR", ""))


@cache
def _redis() -> Redis:
    """Django's cache would ask twice for each count."""
    options: Any = settings.CACHES["shared"]["OPTIONS"]
    return Redis.from_url(settings.REDIS_URL, **options)


def _count_in_redis(key: str) -> int:
    both = _redis().pipeline(transaction=False)
    both.incr(f"ncdex:{key}")
    both.expire(f"ncdex:{key}", KEPT_SECONDS)
    return int(both.execute()[0])


def _count_here(key: str) -> int:
    counts = caches["default"]
    return 1 if counts.add(key, 1, KEPT_SECONDS) else counts.incr(key)


def seconds_to_wait(limit: str, who: object) -> int:
    """Count a request. It may go ahead if this is 0."""
    global _redis_down_until
    minute, second = divmod(int(time.time()), 60)
    key = f"{limit}:{sha256(str(who))[:24]}:{minute}"
    count = 0
    if "shared" in settings.CACHES and time.monotonic() >= _redis_down_until:
        try:
            count = _count_in_redis(key)
        except RedisError:
            _redis_down_until = time.monotonic() + REDIS_PAUSE_SECONDS
    count = count or _count_here(key)
    return 60 - second if count > settings.RATE_LIMITS[limit] else 0
