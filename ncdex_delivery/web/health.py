from collections.abc import Callable

from django.conf import settings
from django.core.cache import caches
from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from ncdex_delivery import storage
from ncdex_delivery.accounts.models import Organisation


@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


def _probe_storage() -> None:
    """Anyone may ask, and often, so it writes only while there is no file to look for."""
    try:
        samples = storage.sampled_paths()
    except DatabaseError:
        samples = []
    if samples:
        storage.check_holds(samples)
    else:
        storage.check_writable()


@never_cache
def readyz(request: HttpRequest) -> JsonResponse:
    """Redis is reported but not required: users can work without it, and its jobs wait."""
    probes: dict[str, Callable[[], object]] = {
        "database": Organisation.objects.exists,
        "storage": _probe_storage,
    }
    if settings.REDIS_URL:
        probes["redis"] = lambda: bool(caches["shared"].get("probe"))
    found = {}
    for name, probe in probes.items():
        try:
            probe()
            found[name] = "ok"
        except Exception:
            found[name] = "down"
    ready = found["database"] == found["storage"] == "ok"
    return JsonResponse(
        {"status": "ok" if ready else "down", **found}, status=200 if ready else 503
    )
