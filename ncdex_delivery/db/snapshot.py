"""Reading the whole database as of one moment, while others go on writing."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connections, transaction


@contextmanager
def one_moment() -> Iterator[None]:
    connection: Any = connections["default"]
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        # Our usual BEGIN IMMEDIATE would hold up every writer.
        connection.ensure_connection()
        usual = connection.transaction_mode
        connection.transaction_mode = "DEFERRED"
        try:
            with transaction.atomic():
                yield
        finally:
            connection.transaction_mode = usual


def others_are_writing() -> bool:
    """Whether another transaction may hold an id that it has yet to commit.

    Ask before `one_moment`: if none does, that moment shows all who were writing earlier.
    """
    connection: Any = connections["default"]
    if connection.vendor != "postgresql":
        return False  # SQLite's writers take turns, so its ids are in the order of commits
    with connection.cursor() as cursor:
        # A standby is not shown its primary's writers.
        cursor.execute(
            "SELECT pg_is_in_recovery() OR EXISTS (SELECT FROM pg_locks"
            " WHERE mode = 'RowExclusiveLock' AND pid IS DISTINCT FROM pg_backend_pid()"
            " AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))"
        )
        return bool(cursor.fetchone()[0])
