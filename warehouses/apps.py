from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate


class WarehousesConfig(AppConfig):
    """Custody and clearing are one Django app, and custody's modules may not import clearing's."""

    name = "warehouses"

    def import_models(self) -> None:
        super().import_models()
        import_module("warehouses.clearing.models")

    def ready(self) -> None:
        import_module("warehouses.clearing.admin")  # the admin site finds only an app's own
        post_migrate.connect(_restate_stock, self)


def _restate_stock(**options: Any) -> None:
    from warehouses.services.lapses import restate_after_migrating

    restate_after_migrating(**options)
