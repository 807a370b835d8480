from typing import Any

from drf_spectacular.contrib.knox_auth_token import KnoxTokenScheme
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter
from rest_framework.serializers import IntegerField, ModelSerializer

from ncdex_delivery.api.errors import ErrorSerializer


class BearerScheme(KnoxTokenScheme):
    target_class = "ncdex_delivery.api.access.BearerToken"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class Schema(AutoSchema):
    """Adds what every route shares: the error shape, the idempotency key and strict handling."""

    def get_override_parameters(self) -> list[Any]:
        about = "Send the same key again to get the first answer, with nothing done twice."
        key = OpenApiParameter(
            "Idempotency-Key", {"type": "string", "maxLength": 200}, "header", description=about
        )
        if self.method == "POST":
            return [key]
        about = "With handling=strict, a query that would give `warnings` is a 400."
        prefer = OpenApiParameter("Prefer", str, "header", description=about)
        query = getattr(self.view, "queries", {}).get(getattr(self.view, "action", ""))
        return [*([query] if query else []), *([prefer] if self.view.action == "list" else [])]  # type: ignore[attr-defined]

    def _insert_field_validators(self, field: Any, schema: dict[str, Any]) -> None:
        # A column's range depends on the database, and the schema must not.
        if not (isinstance(field, IntegerField) and isinstance(field.parent, ModelSerializer)):
            super()._insert_field_validators(field, schema)

    def _get_serializer_field_meta(self, field: Any, direction: Any) -> dict[str, Any]:
        meta: dict[str, Any] = super()._get_serializer_field_meta(field, direction)
        if meta.get("default") == "":  # it stands for a choice that the server makes
            del meta["default"]
        return meta

    def _insert_min_max(self, field: Any, content: dict[str, Any]) -> None:
        if not isinstance(field.parent, ModelSerializer):
            super()._insert_min_max(field, content)

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            schema = self.resolve_serializer(ErrorSerializer, "response").ref
            description = (
                "400 bad input, 401 no token, 403 not your role, 404 not yours, 409 refused, "
                "429 too fast."
            )
            operation["responses"]["4XX"] = {
                "description": description,
                "content": {"application/json": {"schema": schema}},
            }
        return operation
