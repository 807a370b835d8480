from importlib import import_module

from django.apps import AppConfig


class WarehousesConfig(AppConfig):
    """Custody and clearing are one Django app, and custody's modules may not import clearing's."""

    name = "warehouses"

    def import_models(self) -> None:
        super().import_models()
        import_module("warehouses.clearing.models")

    def ready(self) -> None:
        import_module("warehouses.clearing.admin")
