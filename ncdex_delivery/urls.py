from django.contrib import admin
from django.urls import include, path

from ncdex_delivery.web import health

urlpatterns = [
    path("api/v1/", include("warehouses.api_root", namespace="api")),
    path("", include("warehouses.urls")),
    path("", include("assaying.urls")),
    path("", include("ncdex_delivery.accounts.urls")),
    path("", include("ncdex_delivery.contracts.urls")),
    path("notices/", include("ncdex_delivery.notices.urls")),
    path("webhooks/", include("ncdex_delivery.webhooks.urls")),
    path("imports/", include("ncdex_delivery.imports.urls")),
    path("admin/", admin.site.urls),
    path("healthz", health.healthz, name="healthz"),
    path("readyz", health.readyz, name="readyz"),
]

handler400 = "ncdex_delivery.web.refusals.bad_request"
handler403 = "ncdex_delivery.web.refusals.forbidden"
handler404 = "ncdex_delivery.web.refusals.not_found"
handler500 = "ncdex_delivery.web.refusals.server_error"
