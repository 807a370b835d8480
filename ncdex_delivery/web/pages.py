"""What every page shares: the roles that may open it, and the row that it is about."""

from functools import cached_property
from typing import Any, ClassVar, NamedTuple, cast

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.http import content_disposition_header
from django.views.generic import TemplateView

from ncdex_delivery.accounts.models import EVERYONE, User
from ncdex_delivery.db.rows import Row

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Link(NamedTuple):
    label: str
    url: str
    primary: bool = False


def link(label: str, route: str, *args: object, primary: bool = False, query: str = "") -> Link:
    return Link(label, reverse(route, args=args) + (f"?{query}" if query else ""), primary)


def first_as_primary(links: list[Link]) -> list[Link]:
    return [each._replace(primary=index == 0) for index, each in enumerate(links)]


def download(
    name: str, content: bytes, content_type: str = "application/octet-stream"
) -> HttpResponse:
    """Always as an attachment, so that nothing a user sent can run as a page of ours."""
    disposition = content_disposition_header(True, name) or "attachment"
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


class Page(TemplateView):
    roles: ClassVar[tuple[str, ...]] = EVERYONE
    model: ClassVar[type[Row]]
    title = ""

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        if "pk" in kwargs:
            _ = self.row  # before the role, so that a refusal never shows that a row exists
        if self.user.role not in self.admits():
            raise PermissionDenied("This page is not for your role.")
        response = super().dispatch(request, *args, **kwargs)
        add_never_cache_headers(response)
        return response

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def admits(self) -> tuple[str, ...]:
        return self.roles

    def visible(self) -> Any:
        return self.model.objects.visible_to(self.user)

    @cached_property
    def row(self) -> Any:
        return get_object_or_404(self.visible(), pk=self.kwargs["pk"])

    def heading(self) -> str:
        return self.title.format(self.row) if "pk" in self.kwargs else self.title

    def links(self) -> list[Link]:
        return []

    def context(self) -> dict[str, Any]:
        return {}

    def get_context_data(self, **extra: Any) -> dict[str, Any]:
        row = self.row if "pk" in self.kwargs else None
        return {
            "view": self,
            "title": self.heading(),
            "links": self.links(),
            "row": row,
            **self.context(),
            **extra,
        }
