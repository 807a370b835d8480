"""Triggers by which the database itself refuses to alter what was issued.

They follow from the models and are laid again after every migration, because SQLite drops a
table's triggers whenever a migration rebuilds it.
"""

from collections.abc import Iterator
from typing import Any, ClassVar

from django.apps import apps
from django.db import connection, models, transaction

from ncdex_delivery.db.rows import Row

REFUSAL = "this record was issued and cannot be changed or deleted"


class Issued(Row):
    """Never deleted, and never changed but for the fields in `may_change`."""

    may_change: ClassVar[tuple[str, ...]] = ()
    frozen_when: ClassVar[str] = ""  # SQL on OLD, for rows that begin as drafts

    class Meta:
        abstract = True


def _triggers() -> Iterator[tuple[str, str, str, str]]:
    for model in apps.get_models():
        if issubclass(model, Issued):
            table = model._meta.db_table
            fields: list[models.Field] = list(model._meta.fields)
            frozen = ", ".join(f'"{f.column}"' for f in fields if f.name not in model.may_change)
            each = "FOR EACH ROW" + (f" WHEN ({model.frozen_when})" if model.frozen_when else "")
            yield f"{table}_no_update", table, f"UPDATE OF {frozen}", each
            yield f"{table}_no_delete", table, "DELETE", each
            if connection.vendor == "postgresql":
                yield f"{table}_no_truncate", table, "TRUNCATE", "FOR EACH STATEMENT"


def missing() -> list[str]:
    query = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
    if connection.vendor == "postgresql":
        query = "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'"
    with connection.cursor() as cursor:
        cursor.execute(query)
        present = {name for (name,) in cursor.fetchall()}
    return [name for name, *_ in _triggers() if name not in present]


def lift() -> None:
    with connection.cursor() as cursor:
        for name, table, *_ in _triggers():
            on = f' ON "{table}"' if connection.vendor == "postgresql" else ""
            cursor.execute(f'DROP TRIGGER IF EXISTS "{name}"{on}')


@transaction.atomic
def install() -> None:
    lift()
    tables = connection.introspection.table_names()
    with connection.cursor() as cursor:
        body = f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        if connection.vendor == "postgresql":
            cursor.execute(
                "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ "
                f"BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END $$"
            )
            body = "EXECUTE FUNCTION refuse_change()"
        for name, table, event, each in _triggers():
            if table in tables:
                cursor.execute(f'CREATE TRIGGER "{name}" BEFORE {event} ON "{table}" {each} {body}')


def lift_before_migrating(plan: Any = None, **_: Any) -> None:
    if plan:
        lift()


def install_after_migrating(plan: Any = None, **_: Any) -> None:
    if plan or missing():
        install()
