"""Indexes that find a part of a text, for each model's `searched` fields.

Only PostgreSQL has them, and only with its pg_trgm extension. Without them a search gives the
same rows, more slowly, so they are laid after migrating and not by a migration that could fail.
"""

import logging

from django.apps import apps
from django.db import DatabaseError, connection, transaction

log = logging.getLogger(__name__)


def lay() -> None:
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        try:
            with transaction.atomic():
                cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        except DatabaseError as error:
            log.warning("Searches will slow as the stock grows, for want of pg_trgm: %s", error)
            return
        for model in apps.get_models():
            for column in getattr(model, "searched", ()):
                table = model._meta.db_table
                # This is the expression that Django writes for icontains and iexact.
                cursor.execute(
                    f'CREATE INDEX IF NOT EXISTS "{table}_{column}_parts" ON "{table}" '
                    f'USING gin (upper("{column}"::text) gin_trgm_ops)'
                )
