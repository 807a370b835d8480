"""Requests counted by the minute: in Redis where there is one, else in this process."""

import ipaddress
import time
from contextlib import suppress

from django.conf import settings
from django.core.cache import caches
from django.http import HttpRequest
from redis import RedisError

from ncdex_delivery.digests import sha256

REDIS_PAUSE_SECONDS = 5
_redis_down_until = 0.0


def client_address(request: HttpRequest) -> str:
    """Only what our own proxies appended is believed; a client can forge the rest."""
    hops = [hop.strip() for hop in request.headers.get("X-Forwarded-For", "").split(",")]
    if 0 < settings.PROXY_COUNT <= len(hops):
        with suppress(ValueError):
            return str(ipaddress.ip_address(hops[-settings.PROXY_COUNT]))
    return str(request.META.get("REMOTE_ADDR", ""))


def _count(cache: str, key: str) -> int:
    try:
        return caches[cache].incr(key)
    except ValueError:
        return 1 if caches[cache].add(key, 1, 120) else caches[cache].incr(key)


def seconds_to_wait(limit: str, who: object) -> int:
    """Count a request. It may go ahead if this is 0."""
    global _redis_down_until
    minute, second = divmod(int(time.time()), 60)
    key = f"{limit}:{sha256(str(who))[:24]}:{minute}"
    count = 0
    if "shared" in settings.CACHES and time.monotonic() >= _redis_down_until:
        try:
            count = _count("shared", key)
        except RedisError:
            _redis_down_until = time.monotonic() + REDIS_PAUSE_SECONDS
    count = count or _count("default", key)
    return 60 - second if count > settings.RATE_LIMITS[limit] else 0
