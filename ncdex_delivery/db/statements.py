"""Running SQL that comes again and again with other values. PostgreSQL plans it only once.

Planning takes it several times longer than finding a few rows by an index.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any

from django.db import Error, connections

from ncdex_delivery.db.among import Listed

MOST_KEPT = 300
MOST_VALUES = 100  # with those in lists; a larger batch deserves a plan of its own
# A plan for small tables must not last through a long import, when nothing is analysed.
REPLAN_AFTER = 10_000


def on_connecting(connection: Any, **_: Any) -> None:
    if connection.vendor == "postgresql":
        driver = connection.connection
        # Left to choose, it would plan each list of ids anew.
        driver.execute("SET plan_cache_mode = force_generic_plan")
        driver.prepared_max = MOST_KEPT
        connection.keeping_cursor = connection.Database.Cursor(driver)
        connection.kept_runs = count(1)


@contextmanager
def _cursor_for(values: Sequence[Any]) -> Iterator[Any]:
    connection: Any = connections["default"]
    size = sum(value.size if isinstance(value, Listed) else 1 for value in values)
    # Django's log of queries cannot read a kept statement's text.
    if connection.vendor != "postgresql" or size > MOST_VALUES or connection.queries_logged:
        with connection.cursor() as cursor:
            yield cursor
        return
    connection.close_if_health_check_failed()
    connection.ensure_connection()
    driver = connection.connection
    with connection.wrap_database_errors:
        if next(connection.kept_runs) % REPLAN_AFTER == 0:
            driver.execute("DISCARD PLANS")
        # Only for now, or the driver would also keep the text of all that Django itself sends.
        driver.prepare_threshold = 0
        try:
            yield connection._prepare_cursor(connection.keeping_cursor)
        finally:
            driver.prepare_threshold = None


def read(sql: str, values: Sequence[Any]) -> list[Any]:
    """The rows that it selects or returns."""
    with _cursor_for(values) as cursor:
        cursor.execute(sql, values)
        return list(cursor.fetchall())


def select(sql: str, values: Sequence[Any]) -> list[Any]:
    """`read`, for what changes nothing and so can be asked again.

    As a request's first query it does the work of Django's test of a connection kept open.
    """
    connection: Any = connections["default"]
    if connection.connection and not (connection.health_check_done or connection.in_atomic_block):
        connection.health_check_done = True
        try:
            return read(sql, values)
        except Error:
            if connection.is_usable():
                raise
            connection.close()
    return read(sql, values)


def write(sql: str, table: Sequence[Sequence[Any]]) -> int:
    """Runs it for each row of values. Gives the number of rows written."""
    with _cursor_for(table[0]) as cursor:
        if len(table) == 1:
            cursor.execute(sql, table[0])
        else:
            cursor.executemany(sql, table)
        return int(cursor.rowcount)
