"""Bases for the API's views: scoped rows, thin actions, and safe retries."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar, cast

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import CursorPagination
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts import retries
from ncdex_delivery.accounts.models import User
from ncdex_delivery.api.fields import Input
from ncdex_delivery.api.queries import STRICT, query_problems, wants_strict
from ncdex_delivery.db.prepared import attach
from ncdex_delivery.db.rows import Row
from ncdex_delivery.errors import InputError, Problem

MAX_KEY = 200
Serializer = type[serializers.BaseSerializer]


class AlwaysJson(DefaultContentNegotiation):
    """A client that asks for a PDF gets it, or the usual JSON error; never a 406."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


def _as_kept(response: Response) -> tuple[int, str]:
    return response.status_code, JSONRenderer().render(response.data).decode()


class Routes(viewsets.GenericViewSet):
    content_negotiation_class = AlwaysJson
    lookup_value_regex = "[0-9]{1,18}"
    stores_nothing: ClassVar[tuple[str, ...]] = ()  # POSTs that a read-only token may make
    queries: ClassVar[dict[str, Serializer]] = {}  # by action, what is asked other than by filter
    unheeded: Sequence[Problem] = ()

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.unheeded = self._query_problems()
        if self.unheeded and wants_strict(request):
            raise InputError(self.unheeded)
        key = request.headers.get("Idempotency-Key", "").strip()
        if key and request.method == "POST" and hasattr(self, "post"):
            if len(key) > MAX_KEY or not (key.isascii() and key.isprintable()):
                raise InputError(
                    f"Use at most {MAX_KEY} printable ASCII characters.", "Idempotency-Key"
                )
            self.post: Any = partial(self._once, key, self.post)

    def _query_problems(self) -> list[Problem]:
        query = self.request.query_params
        if not query or self.action is None:
            return []
        known: list[str] = []
        filters = None
        if serializer := self.queries.get(self.action):
            known += serializer().fields  # type: ignore[attr-defined]
        if self.action == "list" and (filter_set := getattr(self, "filterset_class", None)):
            known += filter_set.base_filters
            if self._names_a_filter():
                filters = filter_set(query, self.get_queryset()).form
        if self.action == "list" and isinstance(self.paginator, CursorPagination):
            known += ["cursor", "limit"]
        return list(query_problems(query, known, filters))

    def _names_a_filter(self) -> bool:
        filter_set = getattr(self, "filterset_class", None)
        return bool(filter_set and filter_set.base_filters.keys() & self.request.query_params)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        data = getattr(response, "data", None)
        if isinstance(data, dict) and response.status_code < 300:
            if self.unheeded or self.action == "list":
                data["warnings"] = [*data.get("warnings", ()), *map(str, self.unheeded)]
            if wants_strict(request):
                response["Preference-Applied"] = STRICT
        return super().finalize_response(request, response, *args, **kwargs)

    def _once(
        self, key: str, handler: Callable[..., Response], request: Request, **kwargs: Any
    ) -> Response:
        once = partial(
            retries.once, self.user, f"api:{key}", retries.fingerprint(request.path, request.data)
        )
        try:
            answer, replayed = once(lambda: _as_kept(handler(request, **kwargs)))
        except Exception as error:
            # All that it wrote is undone by now. A refusal is an answer too, and is kept.
            refusal = self.handle_exception(error)
            if refusal.status_code >= 500:
                raise
            answer, replayed = once(lambda: _as_kept(refusal))
        return Response(
            json.loads(answer.body),
            answer.status,
            headers={"Idempotent-Replayed": "true"} if replayed else {},
        )

    def given(self, serializer: Serializer) -> dict[str, Any]:
        form = serializer(data=self.request.data, context={"request": self.request})
        form.is_valid(raise_exception=True)
        return dict(form.validated_data)

    def asked(self) -> dict[str, Any]:
        form = self.queries[self.action](
            data=self.request.query_params, context={"request": self.request}
        )
        form.is_valid(raise_exception=True)
        return dict(form.validated_data)

    def answer(
        self, result: Any, serializer: Serializer | None = None, status: int = 200
    ) -> Response:
        serializer = serializer or self.get_serializer_class()
        return Response(
            serializer(
                result, many=isinstance(result, list), context={"request": self.request}
            ).data,
            status,
        )


class Rows(mixins.ListModelMixin, mixins.RetrieveModelMixin, Routes):
    model: ClassVar[type[Row]]
    related: ClassVar[tuple[str, ...]] = ()
    attached: ClassVar[tuple[str, ...]] = ()  # for rows that many share, quicker than `related`
    prefetched: ClassVar[tuple[str, ...]] = ()
    deferred: ClassVar[tuple[str, ...]] = ()

    def visible(self) -> Any:
        return self.model.objects.visible_to(self.user)

    def acted_on(self, pk: str) -> Any:
        return self.model.find(self.user, int(pk))

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.model.objects.none()
        rows = self.visible().select_related(*self.related) if self.related else self.visible()
        return rows.prefetch_related(*self.prefetched).defer(*self.deferred)

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset) if self._names_a_filter() else queryset

    def paginate_queryset(self, queryset: Any) -> Any:
        page = super().paginate_queryset(queryset)
        for path in self.attached:
            attach(page or [], path)
        return page


def calls(
    name: str,
    service: Callable[..., Any],
    summary: str,
    takes: Serializer | None = None,
    gives: Serializer | None = None,
    status: int = 200,
) -> Any:
    """POST {id}/name/: the service gets the user, the row and the body's fields."""

    def view(self: Rows, request: Request, pk: str) -> Response:
        row = self.acted_on(pk)
        return self.answer(service(self.user, row, **self.given(takes or Input)), gives, status)

    view.__name__ = name
    view.__doc__ = summary
    described = extend_schema(request=takes, **({"responses": {status: gives}} if gives else {}))  # type: ignore[arg-type]
    return described(action(["post"], detail=True, url_path=name.replace("_", "-"))(view))


def file_route(media_type: str, detail: bool = True) -> Callable[[Any], Any]:
    """GET {id}/name/ or, for no one row, name/. It gives a file."""
    described = extend_schema(responses={(200, media_type): OpenApiTypes.BINARY})
    return lambda view: described(
        action(["get"], detail=detail, url_path=view.__name__.replace("_", "-"))(view)
    )
