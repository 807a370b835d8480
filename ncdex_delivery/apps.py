from typing import Any

from django.apps import AppConfig, apps
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate


class ProjectConfig(AppConfig):
    name = "ncdex_delivery"

    def ready(self) -> None:
        from ncdex_delivery.db import guards, statements

        connection_created.connect(statements.on_connecting)
        # These signals fire once for each app with models, so any one of them will do.
        sender = apps.get_app_config("contracts")
        pre_migrate.connect(guards.lift_before_migrating, sender)
        post_migrate.connect(guards.install_after_migrating, sender)
        post_migrate.connect(_load_shipped, sender)


def _load_shipped(**options: Any) -> None:
    from ncdex_delivery.contracts.services.shipped import load_after_migrating

    load_after_migrating(**options)
