"""Whether the database has this release's tables.

It is told from the names of the migrations, so a file command need not load every app to ask.
"""

from importlib.util import find_spec
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder


def shipped_migrations() -> set[tuple[str, str]]:
    """By app label and name, as Django records them."""
    found = set()
    for app in settings.APP_PACKAGES:
        label = app.rpartition(".")[2]
        if label in settings.MIGRATION_MODULES:  # its tables are made some other way
            continue
        package = find_spec(app)
        if not (package and package.origin):
            raise ModuleNotFoundError(f"No module named '{app}'", name=app)
        files = Path(package.origin).with_name("migrations").glob("[0-9]*.py")
        found |= {(label, file.stem) for file in files}
    return found


def migrations_pending() -> bool:
    return bool(shipped_migrations() - MigrationRecorder(connection).applied_migrations().keys())
