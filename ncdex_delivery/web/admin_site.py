from typing import Any
from urllib.parse import urlencode

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

OUR_APPS = ("warehouses", "contracts", "assaying", "imports", "accounts")


class OfficersSite(admin.AdminSite):
    site_header = site_title = "ncdex-delivery"
    index_title = "Exchange administration"

    def register(self, model_or_iterable: Any, admin_class: Any = None, **options: Any) -> None:
        """The libraries' own pages would make tokens and devices with no audit entry."""
        models: Any = (
            [model_or_iterable] if isinstance(model_or_iterable, type) else model_or_iterable
        )
        super().register(
            [m for m in models if m._meta.app_label in OUR_APPS], admin_class, **options
        )

    def has_permission(self, request: HttpRequest) -> bool:
        return getattr(request.user, "role", "") == "officer"

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """There is one sign-in page, with its lock-out and its second factor."""
        if request.user.is_authenticated and not self.has_permission(request):
            raise PermissionDenied("The admin site is for the exchange's officers.")
        following = urlencode({"next": request.GET.get("next", reverse("admin:index"))})
        return redirect(f"{reverse('login')}?{following}", preserve_request=True)

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("password_change")

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        apps = {app["app_label"]: app for app in super().get_app_list(request, app_label)}
        return [apps[label] for label in OUR_APPS if label in apps]
