from django.conf import settings
from django.core.cache import caches
from django.core.files.storage import default_storage
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from ncdex_delivery.accounts.models import Organisation


@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


@never_cache
def readyz(request: HttpRequest) -> JsonResponse:
    """Redis is reported but not required: users can work without it, and its jobs wait."""
    probes = {
        "database": Organisation.objects.exists,
        "storage": lambda: default_storage.exists("probe"),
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
