"""An installation's data folder, keys and database."""

import secrets
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from ncdex_delivery.private_files import write_private


def database_exists() -> bool:
    # Merely connecting would create an SQLite file.
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
        return False
    return "contracts_specificationversion" in connection.introspection.table_names()


def migrations_pending() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def prepare() -> None:
    """Make whatever is missing, and bring the database up to this release. Safe to repeat."""
    from ncdex_delivery.pdf.keys import make_signing_key

    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not settings.HAS_SECRET_KEY:
        settings.SECRET_KEY, settings.HAS_SECRET_KEY = secrets.token_urlsafe(48), True
        write_private(settings.KEYS_DIR / "secret-key", settings.SECRET_KEY.encode())
    make_signing_key()
    call_command("migrate", verbosity=0, interactive=False)


def require_installation(*, current: bool = True) -> None:
    if not (settings.HAS_SECRET_KEY and database_exists()):
        command = "demo" if settings.DEMO else "init"
        raise CommandError(
            f"There is no installation in {settings.DATA_DIR}. Run `ncdex-delivery {command}`.",
            returncode=2,
        )
    if current and migrations_pending():
        raise CommandError(
            "The database is from an earlier release. Back it up, then run `ncdex-delivery init`.",
            returncode=2,
        )
